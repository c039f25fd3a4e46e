"""The orbital frame, the satellite's place in it, and the three rotations that lead out of it.

As in section 2 of the CNES note. Orbital axes are R (radial), T (along-track) and N (normal), in
that order.
"""

from typing import NamedTuple

import numpy as np

from ..algebra import Floats, Quaternion, Scalar, Vector, rotate
from .interface import Angles, Maths, Place

_new = tuple.__new__  # three times faster than a named tuple's own constructor


class OrbitalFrame(NamedTuple):
    """Unit vectors in inertial axes, and the state along them."""

    radial: Vector
    along: Vector
    normal: Vector
    radius: Scalar
    v_radial: Scalar
    v_along: Scalar

    def components(self, vector: Vector) -> Vector:
        """Along R, T and N."""
        (rx, ry, rz), (tx, ty, tz), (nx, ny, nz), _, _, _ = self
        x, y, z = vector
        return x * rx + y * ry + z * rz, x * tx + y * ty + z * tz, x * nx + y * ny + z * nz


class Sight(NamedTuple):
    """Unit vectors in orbital axes. The Sun's are None unless the formula follows it."""

    pole: Vector
    sun: Vector | None = None
    sun_spin: Vector | None = None  # its apparent yearly motion; for rates alone


def orbital_frame(position: Vector, velocity: Vector, m: Maths) -> OrbitalFrame:
    x, y, z = position
    vx, vy, vz = velocity
    radius = m.sqrt(x * x + y * y + z * z)
    rx, ry, rz = x / radius, y / radius, z / radius
    hx, hy, hz = ry * vz - rz * vy, rz * vx - rx * vz, rx * vy - ry * vx
    v_along = m.sqrt(hx * hx + hy * hy + hz * hz)
    nx, ny, nz = hx / v_along, hy / v_along, hz / v_along
    along = ny * rz - nz * ry, nz * rx - nx * rz, nx * ry - ny * rx
    v_radial = rx * vx + ry * vy + rz * vz
    return _new(OrbitalFrame, ((rx, ry, rz), along, (nx, ny, nz), radius, v_radial, v_along))


def place_of(pole: Vector, sun: Vector | None, m: Maths) -> Place:
    """From vectors in orbital axes. The Sun's may be of any length."""
    k_r, k_t, _ = pole
    sin_i = m.sqrt(k_r * k_r + k_t * k_t)
    if sun is None:
        return Place(k_r / sin_i, k_t / sin_i)
    s_r, s_t, s_n = sun
    in_plane = m.sqrt(square := s_r * s_r + s_t * s_t)
    beta = m.asin(s_n / m.sqrt(square + s_n * s_n))
    return Place(k_r / sin_i, k_t / sin_i, s_r / in_plane, s_t / in_plane, beta)


def pointing_to_orbital(angles: Angles, m: Maths) -> Quaternion:
    """The note's R2 R3 R1: it turns (Rsat, Tsat, Nsat) coordinates into (R, T, N) coordinates."""
    roll, pitch, yaw = angles
    c2, s2 = m.cos(0.5 * roll), m.sin(0.5 * roll)
    c3, s3 = m.cos(0.5 * pitch), m.sin(0.5 * pitch)
    c1, s1 = m.cos(0.5 * yaw), m.sin(0.5 * yaw)
    q0, q1, q2, q3 = c2 * c3, s2 * s3, s2 * c3, c2 * s3  # about T, then about the new N
    return q0 * c1 - q1 * s1, q1 * c1 + q0 * s1, q2 * c1 + q3 * s1, q3 * c1 - q2 * s1


def angles_of(q: Quaternion) -> Floats:
    """Roll, pitch and yaw, (3, n): the inverse of `pointing_to_orbital`, for arrays."""
    r_sat, t_sat, n_sat = (rotate(q, axis) for axis in np.eye(3))
    roll = np.arctan2(-r_sat[2], r_sat[0])
    pitch = np.arctan2(r_sat[1], np.hypot(r_sat[0], r_sat[2]))
    return np.array([roll, pitch, np.arctan2(-n_sat[1], t_sat[1])])
