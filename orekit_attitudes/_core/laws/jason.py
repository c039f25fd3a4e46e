"""The law of Jason-1, 2 and 3: geodetic pointing, with sinusoidal yaw steering at high beta.

As in the sources of NASA's GEODYN and of RADS, after Marshall (1992). The ramps between the regimes
are left out.
"""

import math
from dataclasses import dataclass

from ..pointing import Axes, PointingLaw, mount
from .cnes import CnesLaw
from .interface import Angles, Mode, Modes, Motion, Place

_RIGHT_ANGLE = math.pi / 2.0


@dataclass(frozen=True)
class SinusoidalYaw:
    """Adds sign(beta) [90 + (90 - abs(beta)) cos W] deg about nadir, which is -Rsat."""

    fixed: CnesLaw
    sign: float  # of beta
    follows_sun = True

    def angles(self, place: Place) -> Angles:
        roll, pitch, yaw = self.fixed.angles(place)
        side = self.sign * _RIGHT_ANGLE
        return roll, pitch, yaw - side - (side - place.beta) * place.cos_w

    def rates(self, place: Place, rate: Motion) -> Angles:
        roll, pitch, yaw = self.fixed.rates(place, rate)
        swing = self.sign * _RIGHT_ANGLE - place.beta
        return roll, pitch, yaw + rate.beta * place.cos_w + swing * place.sin_w * rate.w

    def accelerations(self, place: Place, rate: Motion, change: Motion) -> Angles:
        roll, pitch, yaw = self.fixed.accelerations(place, rate, change)
        swing = self.sign * _RIGHT_ANGLE - place.beta
        yaw = yaw + place.cos_w * (change.beta + swing * rate.w * rate.w)
        return roll, pitch, yaw + place.sin_w * (swing * change.w - 2.0 * rate.beta * rate.w)


@dataclass(frozen=True)
class JasonLaw:
    """Steers where abs(beta) is above `threshold`; below, the yaw is fixed, forward or backward."""

    a: PointingLaw
    threshold: float

    def __post_init__(self) -> None:
        if not 0.0 < self.threshold < _RIGHT_ANGLE:
            raise ValueError("steering_above_beta_deg must be between 0 and 90")

    @property
    def axes(self) -> Axes:
        return self.a.axes

    def modes(self, direction: str) -> Modes | None:
        fixed, body = CnesLaw(self.a), mount(self.axes, True)
        below, above = (Mode("steering", SinusoidalYaw(fixed, sign), body) for sign in (-1.0, 1.0))
        if direction == "steering":
            return Modes((0.0,), (below, above))
        modes = fixed.modes(direction)
        if modes and direction == "beta":
            return Modes((-self.threshold, 0.0, self.threshold), (below, *modes.modes, above))
        return modes

    def describe(self) -> str:
        threshold = f"{math.degrees(self.threshold):g} deg"
        return (
            f"{CnesLaw(self.a).describe()} and sinusoidal yaw steering above a beta of {threshold}"
        )
