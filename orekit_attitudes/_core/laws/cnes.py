"""The CNES law.

F. Mercier, J. Moyard (CNES), *SWOT and Sentinel 6 attitude laws*, sections 2 to 4. Roll, pitch and
yaw are its alpha 2, 3 and 1; `orbital.py` has its frame and its three rotations.
"""

from dataclasses import dataclass

from ..pointing import Axes, PointingLaw, mount
from .interface import Angles, Mode, Modes, Motion, Place


@dataclass(frozen=True)
class CnesLaw:
    """Both a `Law` and its only `Formula`."""

    a: PointingLaw
    follows_sun = False

    def angles(self, place: Place) -> Angles:
        a, sin, cos = self.a, place.sin_theta, place.cos_theta
        roll = a.roll * sin + a.roll_bias
        pitch = a.pitch * 2.0 * sin * cos + a.pitch_bias
        yaw = a.yaw * cos + a.yaw_bias
        return roll, pitch, yaw

    def rates(self, place: Place, rate: Motion) -> Angles:
        a, sin, cos, d = self.a, place.sin_theta, place.cos_theta, rate.theta
        cos2 = cos * cos - sin * sin
        return a.roll * cos * d, 2.0 * a.pitch * cos2 * d, -a.yaw * sin * d

    def accelerations(self, place: Place, rate: Motion, change: Motion) -> Angles:
        a, sin, cos = self.a, place.sin_theta, place.cos_theta
        dd, d2 = change.theta, rate.theta * rate.theta
        pitch = 2.0 * a.pitch * ((cos * cos - sin * sin) * dd - 4.0 * sin * cos * d2)
        return a.roll * (cos * dd - sin * d2), pitch, -a.yaw * (sin * dd + cos * d2)

    @property
    def axes(self) -> Axes:
        return self.a.axes

    def modes(self, direction: str) -> Modes | None:
        forward = Mode("forward", self, mount(self.axes, True))
        backward = Mode("backward", self, mount(self.axes, False))
        return {
            "forward": Modes((), (forward,)),
            "backward": Modes((), (backward,)),
            "beta": Modes((0.0,), (backward, forward)),
        }.get(direction)

    def describe(self) -> str:
        degrees = self.a.to_degrees()
        shown = (f"{k} {v:.6g}" for k, v in degrees.items() if v or "bias" not in k)
        return f"{' '.join(shown)} deg with forward Rsat Tsat Nsat along body {' '.join(self.axes)}"
