"""Derivatives of the law in `law.py`: in time, and with respect to the state.

The pole is held fixed. It moves at about 1e-11 rad/s, which reaches the spin scaled by the yaw
amplitude.
"""

import math
from typing import Any

from .algebra import Quaternion, Scalar, Vector, conjugate, dot, rotate
from .pointing import PointingLaw


def rates(
    law: PointingLaw,
    frame: tuple[Any, ...],
    pole: Vector,
    pointing: tuple[Any, ...],
    acceleration: Vector,
    m: Any,
) -> tuple[Vector, Vector]:
    """Spin and spin rate in (Rsat, Tsat, Nsat) axes.

    `frame` and `pointing` come from `orbital_frame` and `angles`. The spin is exact for the given
    acceleration. The spin rate also needs the jerk along N, which no state carries: it is taken as
    -3 (r'/r) a_N, as in Orekit's local orbital frames.
    """
    _, (tx, ty, tz), (nx, ny, nz), radius, v_radial, v_along = frame
    k_r, k_t, k_n = pole
    roll, pitch, yaw, sin, cos = pointing
    ax, ay, az = acceleration
    a_t, a_n = ax * tx + ay * ty + az * tz, ax * nx + ay * ny + az * nz

    # The orbital frame turns about N with the satellite, and about R with the orbit plane.
    w_r, w_n = a_n / v_along, v_along / radius
    dw_r = -2.0 * w_r * (v_radial / radius + a_t / v_along)
    dw_n = (a_t - 2.0 * w_n * v_radial) / radius

    # Theta runs from the node, which moves when the plane turns.
    sin2_i = k_r * k_r + k_t * k_t
    node = k_n * k_r / sin2_i
    d_node = k_t * (w_n * k_n - w_r * (k_r + 2.0 * node * k_n)) / sin2_i
    d_theta, dd_theta = w_n - w_r * node, dw_n - dw_r * node - w_r * d_node
    d_theta2, sin2, cos2 = d_theta * d_theta, 2.0 * sin * cos, cos * cos - sin * sin

    rate, change = law.roll * cos * d_theta, law.roll * (cos * dd_theta - sin * d_theta2)
    w_t, w_n, w_r, dw_t, dw_n, dw_r = _turn(0.0, w_n, w_r, 0.0, dw_n, dw_r, roll, rate, change, m)
    rate = 2.0 * law.pitch * cos2 * d_theta
    change = 2.0 * law.pitch * (cos2 * dd_theta - 2.0 * sin2 * d_theta2)
    w_n, w_r, w_t, dw_n, dw_r, dw_t = _turn(w_n, w_r, w_t, dw_n, dw_r, dw_t, pitch, rate, change, m)
    rate, change = -law.yaw * sin * d_theta, -law.yaw * (sin * dd_theta + cos * d_theta2)
    w_r, w_t, w_n, dw_r, dw_t, dw_n = _turn(w_r, w_t, w_n, dw_r, dw_t, dw_n, yaw, rate, change, m)
    return (w_r, w_t, w_n), (dw_r, dw_t, dw_n)


def spin_alone(
    law: PointingLaw,
    frame: tuple[Any, ...],
    pole: Vector,
    pointing: tuple[Any, ...],
    acceleration: Vector,
    to_orbital: Quaternion,
    m: Any,
) -> Vector:
    """The first result of `rates`, at a third of the cost, given `pointing_to_orbital`."""
    _, _, normal, radius, _, v_along = frame
    k_r, k_t, k_n = pole
    _, _, yaw, sin, cos = pointing
    w_r, w_n = dot(acceleration, normal) / v_along, v_along / radius
    d_theta = w_n - w_r * k_n * k_r / (k_r * k_r + k_t * k_t)
    d_pitch = 2.0 * law.pitch * (cos * cos - sin * sin) * d_theta
    # Roll is about T, pitch about the axis that yaw turns into Nsat, and yaw about Rsat.
    w_1, w_2, w_3 = rotate(conjugate(to_orbital), (w_r, law.roll * cos * d_theta, w_n))
    return w_1 - law.yaw * sin * d_theta, w_2 + d_pitch * m.sin(yaw), w_3 + d_pitch * m.cos(yaw)


def _turn(
    w_1: Scalar,
    w_2: Scalar,
    w_3: Scalar,
    dw_1: Scalar,
    dw_2: Scalar,
    dw_3: Scalar,
    angle: Scalar,
    rate: Scalar,
    change: Scalar,
    m: Any,
) -> tuple[Scalar, ...]:
    """Spin and spin rate of a frame turned about axis 1 of a frame that has `w` and `dw`."""
    c, s = m.cos(angle), m.sin(angle)
    w_2, w_3 = c * w_2 + s * w_3, c * w_3 - s * w_2
    dw_2, dw_3 = c * dw_2 + s * dw_3 + rate * w_3, c * dw_3 - s * dw_2 - rate * w_2
    return w_1 + rate, w_2, w_3, dw_1 + change, dw_2, dw_3


def sensitivities(
    law: PointingLaw, frame: tuple[Any, ...], pole: Vector, pointing: tuple[Any, ...]
) -> list[Vector]:
    """How the body turns, in inertial axes, per unit of dp.T, of dp.N and of dv.N. Floats only.

    No other change of position p or velocity v turns it.
    """
    (rx, ry, rz), (tx, ty, tz), (nx, ny, nz), radius, v_radial, v_along = frame
    k_r, k_t, k_n = pole
    roll, pitch, _, sin, cos = pointing
    c2, s2, c3, s3 = math.cos(roll), math.sin(roll), math.cos(pitch), math.sin(pitch)

    # Per radian of theta: each angle's slope, about that angle's own axis.
    slope2, slope3, slope1 = (
        law.roll * cos,
        2.0 * law.pitch * (cos * cos - sin * sin),
        -law.yaw * sin,
    )
    g_r, g_t = slope3 * s2 + slope1 * c2 * c3, slope2 + slope1 * s3
    g_n = slope3 * c2 - slope1 * s2 * c3

    node = k_n / (k_r * k_r + k_t * k_t)
    turns = []
    for r, t, n in (  # the turn of the orbital frame
        (0.0, 0.0, 1.0 / radius),
        (-v_radial / (radius * v_along), -1.0 / radius, 0.0),
        (1.0 / v_along, 0.0, 0.0),
    ):
        theta = n - node * (k_r * r + k_t * t)
        r, t, n = r + theta * g_r, t + theta * g_t, n + theta * g_n
        turns.append((r * rx + t * tx + n * nx, r * ry + t * ty + n * ny, r * rz + t * tz + n * nz))
    return turns
