"""The package's one warning category, and how its warnings are issued."""

import inspect
import warnings
from types import FrameType


class AttitudeWarning(UserWarning):
    """The category of all this package's warnings.

    The input is suspect or was mended; the result is still computed.

    Examples
    --------
    >>> import warnings
    >>> import orekit_attitudes as oa
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", oa.AttitudeWarning)  # stop instead
    ...     craft = oa.spacecraft("swot")
    """

    def __init__(self, *args: object) -> None:  # so that it has a signature to show
        super().__init__(*args)


def warn(message: str) -> None:
    """Issue an `AttitudeWarning` that points at the first caller outside this package."""
    level = 1
    frame: FrameType | None = inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("orekit_attitudes."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AttitudeWarning, stacklevel=level)
