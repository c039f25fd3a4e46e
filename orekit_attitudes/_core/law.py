"""The mathematics of the CNES law.

F. Mercier, J. Moyard (CNES), *SWOT and Sentinel 6 attitude laws*, sections 2 and 3. Orbital axes
are R (radial), T (along-track) and N (normal), in that order. `m` is `math`, `numpy` or the Field
namespace, whichever suits the components.
"""

from typing import Any

import numpy as np

from .algebra import Floats, Quaternion, Scalar, Vector, rotate
from .pointing import PointingLaw


def orbital_frame(position: Vector, velocity: Vector, m: Any) -> tuple[Any, ...]:
    """R, T, N, the radius, and the inertial velocity along R and along T."""
    x, y, z = position
    vx, vy, vz = velocity
    radius = m.sqrt(x * x + y * y + z * z)
    rx, ry, rz = x / radius, y / radius, z / radius
    hx, hy, hz = ry * vz - rz * vy, rz * vx - rx * vz, rx * vy - ry * vx
    v_along = m.sqrt(hx * hx + hy * hy + hz * hz)
    nx, ny, nz = hx / v_along, hy / v_along, hz / v_along
    along = ny * rz - nz * ry, nz * rx - nx * rz, nx * ry - ny * rx
    return (rx, ry, rz), along, (nx, ny, nz), radius, rx * vx + ry * vy + rz * vz, v_along


def angles(law: PointingLaw, pole: Vector, m: Any) -> tuple[Any, ...]:
    """Roll, pitch and yaw (the note's alpha 2, 3 and 1), then sin theta and cos theta.

    `pole` is the Earth's pole in orbital axes: theta = atan2(k.R, k.T).
    """
    k_r, k_t, _ = pole
    sin_i = m.sqrt(k_r * k_r + k_t * k_t)
    sin, cos = k_r / sin_i, k_t / sin_i
    roll = law.roll * sin + law.roll_bias
    pitch = law.pitch * 2.0 * sin * cos + law.pitch_bias
    yaw = law.yaw * cos + law.yaw_bias
    return roll, pitch, yaw, sin, cos


def pointing_to_orbital(roll: Scalar, pitch: Scalar, yaw: Scalar, m: Any) -> Quaternion:
    """The note's R2 R3 R1: it turns (Rsat, Tsat, Nsat) coordinates into (R, T, N) coordinates."""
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
