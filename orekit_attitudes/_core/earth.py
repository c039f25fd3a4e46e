"""The Earth's figure and leading gravity terms (WGS84; J2 from EGM96)."""

import numpy as np

from .algebra import Floats, Scalar, dot

MU = 3.986004418e14  # m3/s2
RADIUS = 6378137.0  # m
FLATTENING = 1.0 / 298.257223563
J2 = 1.08262668e-3
ROTATION_RATE = 7.292115e-5  # rad/s


def mean_motion(radius: Scalar) -> Scalar:
    """In rad/s, of a circular orbit."""
    return np.sqrt(MU / radius**3)


def gravity(position: Floats, pole: Floats) -> Floats:
    """Two-body plus J2 acceleration. All arrays are (3, n), in one inertial frame."""
    radius2 = dot(position, position)
    height = dot(position, pole)
    oblate = 1.5 * J2 * RADIUS**2 / radius2
    radial = 1.0 + oblate * (1.0 - 5.0 * height**2 / radius2)
    pull = -MU / (radius2 * np.sqrt(radius2))
    acceleration = (pull * radial) * position
    acceleration += (2.0 * pull * oblate * height) * pole
    return acceleration
