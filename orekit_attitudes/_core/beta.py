"""The beta angle, and how solar arrays move: by beta (CNES note, section 4) or with the Sun."""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from .algebra import Floats, Quaternion, Vector, checked_vector, dot, rotate
from .table import Section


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

    @property
    def levels(self) -> list[float]:
        """The values of beta at which the arrays move."""
        return [sign * limit for limit in self.limits for sign in (-1.0, 1.0)]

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


@dataclass(frozen=True)
class SunTracking:
    """Unit vectors in body axes. `cells` is their normal at angle zero, before the cant."""

    axis: tuple[float, ...]
    cells: tuple[float, ...]
    cant: float  # of the cells' normal, toward `axis`

    def canted(self, normal: Vector) -> Vector:
        hinge = np.cross(self.cells, self.axis) * math.sin(self.cant / 2.0)
        return rotate((math.cos(self.cant / 2.0), *hinge), normal)

    def array_to_body(self, sun: Floats) -> Quaternion:
        """For the Sun's direction in body axes, (3, n)."""
        half = np.arctan2(dot(sun, np.cross(self.axis, self.cells)), dot(sun, self.cells)) / 2.0
        return np.cos(half), *np.multiply.outer(self.axis, np.sin(half))


def tracking_of(table: Section) -> SunTracking | None:
    section = table.section("spacecraft").section("sun_tracking")
    if not section.values:
        return None
    section.allow("axis", "cells", "cant_deg", "source")
    if table.section("arrays").values:
        raise section.error("the arrays follow either the Sun or the beta rule of [arrays]")
    vectors = [section.items(key, float) for key in ("axis", "cells")]
    cant = section.get("cant_deg", float, 0.0)
    with section.blamed():
        axis, cells = map(checked_vector, vectors, ("axis", "cells"))
    lengths = np.linalg.norm([axis, cells], axis=1)
    if not (abs(axis @ cells) < 1e-6 * lengths.prod() and abs(cant) < 90.0):
        raise section.error("axis and cells must be at right angles, and cant_deg below 90")
    return SunTracking(tuple(axis / lengths[0]), tuple(cells / lengths[1]), math.radians(cant))
