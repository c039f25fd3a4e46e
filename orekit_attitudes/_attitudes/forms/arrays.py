"""One formula of a law on arrays of states."""

import numpy as np

from ..._core import checks
from ..._core.algebra import Floats, product
from ..._core.laws.derivatives import Pointing, spin_alone
from ..._core.laws.interface import Mode
from ..._core.laws.orbital import Sight, place_of, pointing_to_orbital
from ..._jvm.pole_and_sun import PoleAndSun
from ..geometry import Geometry


def follow(mode: Mode, geometry: Geometry, directions: PoleAndSun) -> list[Floats]:
    """The four components of the quaternion, the three of the spin, and roll, pitch and yaw."""
    (_, formula, body), frame, sight = mode, geometry.frame, Sight(geometry.orbital_pole)
    if formula.follows_sun:
        sun = geometry.sun, directions.sun_spin_along(geometry.tai)
        sight = Sight(sight.pole, *map(frame.components, sun))
    angles = formula.angles(place := place_of(sight.pole, sight.sun, np))
    to_orbital = pointing_to_orbital(angles, np)
    offset = product(to_orbital, body.body_to_pointing)
    pointing = Pointing(formula, frame, sight, place, angles)
    spin = spin_alone(pointing, geometry.acceleration, to_orbital, np)
    return [*product(geometry.orbital_to_gcrf, offset), *body.to_body(spin), *angles]


def complaint(geometry: Geometry, corridor: checks.Corridor | None) -> str | None:
    """What is suspect about the states, if anything."""
    vectors = geometry.position, geometry.velocity, geometry.pole
    if (mistake := checks.velocity_mistake(*vectors)) or corridor is None:
        return mistake
    inside = corridor.holds(checks.inverse_axis(geometry.frame), geometry.orbital_pole[2])
    return None if inside.all() else corridor.complaint(*(v[:, inside.argmin()] for v in vectors))
