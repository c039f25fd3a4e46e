"""The package's one warning category, and how its warnings are issued."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import Literal, TypeAlias

Check: TypeAlias = Literal["Earth pointing", "wind-up cycles"]

_suspended: ContextVar[tuple[Check, ...]] = ContextVar("suspended checks", default=())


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


@contextmanager
def suspending(check: Check) -> Iterator[None]:
    """In this thread alone. A warning filter would hold for all, and use up a single warning."""
    token = _suspended.set((*_suspended.get(), check))
    try:
        yield
    finally:
        _suspended.reset(token)


def is_suspended(check: Check) -> bool:
    return check in _suspended.get()
