"""The beta angle, and the rules that follow from it (CNES note, section 4)."""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from .algebra import Floats, Vector, dot


def beta_angle(sun: Vector, normal: Vector) -> float:
    """asin(s.N), from vectors of any length along the Sun and the orbit normal."""
    sine = dot(sun, normal) / (math.hypot(*sun) * math.hypot(*normal))
    return math.asin(sine) if -1.0 < sine < 1.0 else math.copysign(0.5 * math.pi, sine)


def beta_angles(sun: Floats, normal: Vector) -> Floats:
    """`beta_angle` for arrays (3, n), with unit normals."""
    return np.arcsin(np.clip(dot(sun, normal) / np.sqrt(dot(sun, sun)), -1.0, 1.0))


@dataclass(frozen=True)
class ArrayRule:
    """The solar arrays' tilt, which is `tilts[i]` up to and including abs(beta) = `limits[i]`."""

    limits: tuple[float, ...]
    tilts: tuple[float, ...]

    def tilt(self, beta: float) -> float:
        return self.tilts[bisect_left(self.limits, abs(beta))]

    def tilt_each(self, beta: Floats) -> Floats:
        return np.array(self.tilts)[np.searchsorted(self.limits, np.abs(beta))]


def tilted(normal: Vector, tilt: float | Floats) -> Vector:
    """Body coordinates of an array's normal, from its coordinates at zero tilt.

    Array 1 turns by -tilt about +x and array 2 by +tilt about -x: the same rotation.
    """
    x, y, z = normal
    cos, sin = np.cos(tilt), np.sin(tilt)
    return x + 0.0 * cos, cos * y + sin * z, cos * z - sin * y
