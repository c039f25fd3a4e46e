"""The package's one warning category."""

import inspect
import warnings
from types import FrameType


class AttitudeWarning(UserWarning):
    """The input is suspect or was mended; the result is still computed."""


def warn(message: str) -> None:
    """Issue an `AttitudeWarning` that points at the first caller outside this package."""
    level = 1
    frame: FrameType | None = inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("orekit_attitudes."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AttitudeWarning, stacklevel=level)
