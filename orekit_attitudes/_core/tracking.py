"""A solar array that turns about a body axis to follow the Sun."""

import math
from dataclasses import dataclass

import numpy as np

from .algebra import Floats, Quaternion, Vector, checked_vector, dot, rotate
from .table import Section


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
