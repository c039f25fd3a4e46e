"""What a law is. Floats, Field elements, arrays, events and arcs know no more of one than this.

A law is a few smooth formulas for roll, pitch and yaw, and the values of beta at which it jumps
from one to the next. Its jumps by date are the `[[orbit]]` entries of its mission's table.
"""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from ..algebra import Scalar
from ..pointing import Axes, Mount, PointingLaw

DIRECTIONS = ("forward", "backward", "steering")

# Roll about T, pitch about the new N and yaw about the new R, as in the CNES note; or a derivative.
Angles = tuple[Scalar, Scalar, Scalar]


class Maths(Protocol):
    """`math`, `numpy` or the Field namespace, whichever suits the scalars."""

    def sqrt(self, x: Scalar, /) -> Scalar: ...
    def sin(self, x: Scalar, /) -> Scalar: ...
    def cos(self, x: Scalar, /) -> Scalar: ...
    def asin(self, x: Scalar, /) -> Scalar: ...


@dataclass(slots=True)  # made at each call, at half the cost of a named tuple
class Place:
    """Where the satellite is on its orbit, counted from the node and from the Sun.

    With k the Earth's pole and s the Sun: theta = atan2(k.R, k.T), W = atan2(s.R, s.T) and
    beta = asin(s.N). The Sun's part is left at zero unless the formula `follows_sun`.
    """

    sin_theta: Scalar
    cos_theta: Scalar
    sin_w: Scalar = 0.0
    cos_w: Scalar = 0.0
    beta: Scalar = 0.0


@dataclass(slots=True)
class Motion:
    """A first or second derivative of the three angles of a `Place`."""

    theta: Scalar
    w: Scalar = 0.0
    beta: Scalar = 0.0


class Formula(Protocol):
    """Smooth angles. Plain arithmetic, so that it runs on floats, arrays and Field elements."""

    @property
    def follows_sun(self) -> bool: ...
    def angles(self, place: Place) -> Angles: ...
    def rates(self, place: Place, rate: Motion) -> Angles: ...
    def accelerations(self, place: Place, rate: Motion, change: Motion) -> Angles: ...


class Mode(NamedTuple):
    direction: str  # one of DIRECTIONS
    formula: Formula
    body: Mount


class Modes(NamedTuple):
    """Mode i + 1 holds from beta = `levels[i]` upward."""

    levels: tuple[float, ...]
    modes: tuple[Mode, ...]


class Law(Protocol):
    """Immutable, comparable and picklable."""

    @property
    def a(self) -> PointingLaw:
        """Its amplitudes and biases, which the note calls a."""

    @property
    def axes(self) -> Axes: ...

    def modes(self, direction: str) -> Modes | None:
        """For one of DIRECTIONS, or "beta" for the law's own rule. None if it cannot fly so."""

    def describe(self) -> str:
        """Its figures, in plain words for the header of a file."""
