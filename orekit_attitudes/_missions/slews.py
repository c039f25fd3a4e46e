"""A change of flight direction that takes time, as users command it and as a plan holds it."""

from __future__ import annotations  # so that help shows the short names of types

import math
from dataclasses import dataclass
from numbers import Real
from typing import NamedTuple

import numpy as np

from .._core.laws.interface import DIRECTIONS
from .._jvm.timescales import SECOND, label, to_stamps


@dataclass(frozen=True)
class Slew:
    """A change of flight direction that takes time. It stands in a `Schedule` for a direction.

    The slew starts at its date and turns the satellite about body z, from the old attitude to the
    new one. Attitude, spin and spin rate are continuous. No real profile or duration is published:
    the profile, a symmetric polynomial of degree five, is our choice, and the duration is yours.

    Where the beta rule holds before a slew, it waits for the slew. In the last seven days it does
    not turn to the slew's direction until beta is 10 deg past the threshold.

    Parameters
    ----------
    direction : {"forward", "backward", "steering"}
        The direction that holds after the slew.
    seconds : float
        How long it takes.
    sense : {+1, -1}, optional
        The sense of the turn; +1 is right-handed about body +z. A half turn needs it. To or from
        Jason's yaw steering you may leave it out, and the slew takes the shorter way.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> slew = oa.Slew("backward", seconds=600, sense=+1)
    >>> oa.SwotAttitude(direction={"2024-02-02T09:30": slew})
    <SwotAttitude: swot, direction=schedule of 1 change, 1 slew>
    """

    direction: str
    seconds: float
    sense: int | None = None

    def __post_init__(self) -> None:
        direction, seconds = str(self.direction).lower(), self.seconds
        if direction not in DIRECTIONS:
            raise ValueError(
                f"a slew ends 'forward', 'backward' or 'steering', not {self.direction!r}"
            )
        number = isinstance(seconds, Real) and not isinstance(seconds, bool | np.timedelta64)
        if not (number and 1e-6 <= seconds <= 1e7):
            raise ValueError(f"a slew lasts a positive number of seconds, not {seconds!r}")
        if self.sense not in (None, 1, -1):
            raise ValueError(f"the sense of a slew is +1 or -1, not {self.sense!r}")
        object.__setattr__(self, "direction", direction)
        object.__setattr__(self, "seconds", float(seconds))
        object.__setattr__(self, "sense", self.sense and int(math.copysign(1, self.sense)))


class DatedSlew(NamedTuple):
    first: int  # TAI
    last: int
    direction: str
    sense: int | None

    @property
    def seconds(self) -> float:
        return (self.last - self.first) / SECOND

    def describe(self) -> str:
        stamp = to_stamps(np.array([self.first]))[0].decode().removesuffix(".000000")
        way = f"with sense {self.sense:+d} about body z" if self.sense else "the shorter way"
        return f"from {stamp} UTC slew to {self.direction} in {self.seconds:g} s {way} (quintic)"

    def lacks_sense(self) -> ValueError:
        return ValueError(
            f"the slew at {label(self.first)} is a half turn, which has no shorter way; "
            "give it sense=+1 or sense=-1"
        )
