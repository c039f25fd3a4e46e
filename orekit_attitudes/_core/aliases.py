"""What users may give for a path, a date, a step and a frame."""

import os
from datetime import date, timedelta
from typing import TYPE_CHECKING, TypeAlias, Union

import numpy as np

if TYPE_CHECKING:
    from collections.abc import Iterable

    from org.orekit.frames import Frame
    from org.orekit.time import AbsoluteDate

# Union, because Orekit's names exist only for the type checker until the JVM runs.
PathLike: TypeAlias = str | os.PathLike[str]
DateLike: TypeAlias = Union[str, date, np.datetime64, "AbsoluteDate"]
DatesLike: TypeAlias = Union[DateLike, "Iterable[DateLike]"]
StepLike: TypeAlias = float | timedelta | np.timedelta64
FrameLike: TypeAlias = Union[str, "Frame"]
