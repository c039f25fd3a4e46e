"""What users may give for a path, a date, a step and a frame; and what Orekit may give."""

import os
from datetime import date, timedelta
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, Union

import numpy as np

if TYPE_CHECKING:
    from collections.abc import Iterable

    from org.hipparchus.geometry.euclidean.threed import FieldRotation, Rotation
    from org.orekit.attitudes import Attitude, FieldAttitude
    from org.orekit.frames import Frame
    from org.orekit.propagation import FieldSpacecraftState, SpacecraftState
    from org.orekit.time import AbsoluteDate, FieldAbsoluteDate
    from org.orekit.utils import FieldPVCoordinatesProvider, PVCoordinatesProvider

# Union, because Orekit's names exist only for the type checker until the JVM runs.
PathLike: TypeAlias = str | os.PathLike[str]
DateLike: TypeAlias = Union[str, date, np.datetime64, "AbsoluteDate"]
DatesLike: TypeAlias = Union[DateLike, "Iterable[DateLike]"]
StepLike: TypeAlias = float | timedelta | np.timedelta64
# The literals are for an editor's completion. Any str is taken, and checked when the call is made.
FrameName: TypeAlias = Literal["GCRF", "EME2000", "TOD", "TEME", "ITRF"] | str
FrameLike: TypeAlias = Union[FrameName, "Frame"]
TimeScaleName: TypeAlias = Literal["UTC", "TAI", "GPS", "TT"] | str
PhaseName: TypeAlias = Literal["auto", "fast-repeat", "science"] | str
DirectionName: TypeAlias = Literal["auto", "forward", "backward", "steering"] | str
BandName: TypeAlias = Literal["visible", "infrared"] | str

# JPype sends the double and the Field overload to one method.
AnyAttitude: TypeAlias = "Attitude | FieldAttitude[Any]"
AnyDate: TypeAlias = "AbsoluteDate | FieldAbsoluteDate[Any]"
AnyPVProvider: TypeAlias = "PVCoordinatesProvider | FieldPVCoordinatesProvider[Any]"
AnyRotation: TypeAlias = "Rotation | FieldRotation[Any]"
AnyState: TypeAlias = "SpacecraftState | FieldSpacecraftState[Any]"
