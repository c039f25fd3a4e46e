"""Exact geodetic pointing with yaw steering: the attitude that the law approximates."""

import erfa
import numpy as np

from . import earth
from .algebra import Floats, cross, dot, quaternions_of_axes


def geodetic_pointing(position: Floats, velocity: Floats, pole: Floats) -> Floats:
    """Quaternions (4, n) that turn body coordinates into those of the inertial vectors (3, n).

    Body z is down the WGS84 normal, and body x along the horizontal part of the satellite's
    Earth-relative velocity. Polar motion is ignored.
    """
    height = dot(position, pole)
    outward = position - height * pole
    distance = np.linalg.norm(outward, axis=0)
    in_meridian = np.column_stack([distance, np.zeros_like(distance), height])
    _, latitude, _ = erfa.gc2gde(earth.RADIUS, earth.FLATTENING, in_meridian)
    z = -(np.cos(latitude) * outward / np.maximum(distance, 1e-9) + np.sin(latitude) * pole)
    relative = velocity - earth.ROTATION_RATE * np.array(cross(pole, position))
    x = relative - dot(relative, z) * z
    x /= np.linalg.norm(x, axis=0)
    return quaternions_of_axes(x, cross(z, x), z)
