"""Derivatives of any law's attitude: in time, and with respect to the state.

The pole is held fixed. It moves at about 1e-11 rad/s, which reaches the spin scaled by the yaw
amplitude. The Sun moves.
"""

import math
from typing import NamedTuple

from ..algebra import Quaternion, Scalar, Vector, conjugate, cross, difference, dot, rotate
from .interface import Angles, Formula, Maths, Motion, Place
from .orbital import OrbitalFrame, Sight

_THETA_ALONE = Motion(1.0)


class Pointing(NamedTuple):
    """A formula at one state, or at an array of them."""

    formula: Formula
    frame: OrbitalFrame
    sight: Sight
    place: Place
    angles: Angles


def rates(pointing: Pointing, acceleration: Vector, m: Maths) -> tuple[Vector, Vector]:
    """Spin and spin rate in (Rsat, Tsat, Nsat) axes.

    The spin is exact for the given acceleration. The spin rate also needs the jerk along N, which
    no state carries: it is taken as -3 (r'/r) a_N, as in Orekit's local orbital frames.
    """
    formula, frame, sight, place, (roll, pitch, yaw) = pointing
    _, (tx, ty, tz), (nx, ny, nz), radius, v_radial, v_along = frame
    ax, ay, az = acceleration
    a_t, a_n = ax * tx + ay * ty + az * tz, ax * nx + ay * ny + az * nz

    # The orbital frame turns about N with the satellite, and about R with the orbit plane.
    w_r, w_n = a_n / v_along, v_along / radius
    dw_r = -2.0 * w_r * (v_radial / radius + a_t / v_along)
    dw_n = (a_t - 2.0 * w_n * v_radial) / radius
    rate, change = _motion_and_change(sight, (w_r, 0.0, w_n), (dw_r, 0.0, dw_n), m)

    d_roll, d_pitch, d_yaw = formula.rates(place, rate)
    dd_roll, dd_pitch, dd_yaw = formula.accelerations(place, rate, change)
    (w_t, w_n, w_r), (dw_t, dw_n, dw_r) = _turn(
        (0.0, w_n, w_r), (0.0, dw_n, dw_r), roll, d_roll, dd_roll, m
    )
    (w_n, w_r, w_t), (dw_n, dw_r, dw_t) = _turn(
        (w_n, w_r, w_t), (dw_n, dw_r, dw_t), pitch, d_pitch, dd_pitch, m
    )
    return _turn((w_r, w_t, w_n), (dw_r, dw_t, dw_n), yaw, d_yaw, dd_yaw, m)


def spin_alone(
    pointing: Pointing, acceleration: Vector, to_orbital: Quaternion, m: Maths
) -> Vector:
    """The first result of `rates`, at a third of the cost, given `pointing_to_orbital`."""
    formula, frame, sight, place, (_, _, yaw) = pointing
    w_r, w_n = dot(acceleration, frame.normal) / frame.v_along, frame.v_along / frame.radius
    k_r, k_t, k_n = sight.pole
    rate = Motion(w_n - w_r * k_n * k_r / (k_r * k_r + k_t * k_t))
    if sight.sun is not None:
        rate = _motion_and_change(sight, (w_r, 0.0, w_n), (0.0, 0.0, 0.0), m)[0]
    d_roll, d_pitch, d_yaw = formula.rates(place, rate)
    # Roll is about T, pitch about the axis that yaw turns into Nsat, and yaw about Rsat.
    w_1, w_2, w_3 = rotate(conjugate(to_orbital), (w_r, d_roll, w_n))
    return w_1 + d_yaw, w_2 + d_pitch * m.sin(yaw), w_3 + d_pitch * m.cos(yaw)


def sensitivities(pointing: Pointing) -> list[Vector]:
    """How the body turns, in inertial axes, per unit of dp.T, of dp.N and of dv.N. Floats only.

    No other change of position p or velocity v turns it.
    """
    formula, frame, (pole, sun, _), place, (roll, pitch, _) = pointing
    (rx, ry, rz), (tx, ty, tz), (nx, ny, nz), radius, v_radial, v_along = frame
    c2, s2, c3, s3 = math.cos(roll), math.sin(roll), math.cos(pitch), math.sin(pitch)
    k_r, k_t, k_n = pole
    node, turns = k_n / (k_r * k_r + k_t * k_t), []
    per_theta = formula.rates(place, _THETA_ALONE)
    for r, t, n in (  # the turn of the orbital frame
        (0.0, 0.0, 1.0 / radius),
        (-v_radial / (radius * v_along), -1.0 / radius, 0.0),
        (1.0 / v_along, 0.0, 0.0),
    ):
        theta = n - node * (k_r * r + k_t * t)
        d2, d3, d1 = per_theta[0] * theta, per_theta[1] * theta, per_theta[2] * theta
        if sun is not None:
            w, _, beta, _ = _seen(sun, (r, t, n), (0.0, 0.0, 0.0), math)
            d2, d3, d1 = formula.rates(place, Motion(theta, w, beta))
        # Each angle turns the body about its own axis.
        r, t, n = r + d3 * s2 + d1 * c2 * c3, t + d2 + d1 * s3, n + d3 * c2 - d1 * s2 * c3
        turns.append((r * rx + t * tx + n * nx, r * ry + t * ty + n * ny, r * rz + t * tz + n * nz))
    return turns


def _motion_and_change(sight: Sight, w: Vector, dw: Vector, m: Maths) -> tuple[Motion, Motion]:
    """Of the place, when the orbital frame has the spin `w` and the spin rate `dw`."""
    # `_seen` for the pole, shortened since the frame never turns about T.
    ((k_r, k_t, k_n), sun, sun_spin), (w_r, _, w_n), (dw_r, _, dw_n) = sight, w, dw
    sin2_i = k_r * k_r + k_t * k_t
    node = k_n * k_r / sin2_i
    d_node = k_t * (w_n * k_n - w_r * (k_r + 2.0 * node * k_n)) / sin2_i
    d_theta, dd_theta = w_n - w_r * node, dw_n - dw_r * node - w_r * d_node
    if sun is None or sun_spin is None:
        return Motion(d_theta), Motion(dd_theta)
    # Against the Sun the frame turns less, by a spin that is fixed in inertial axes.
    carried = cross(sun_spin, w)
    w, dw = difference(w, sun_spin), difference(dw, carried)
    d_w, dd_w, d_beta, dd_beta = _seen(sun, w, dw, m)
    return Motion(d_theta, d_w, d_beta), Motion(dd_theta, dd_w, dd_beta)


def _seen(u: Vector, w: Vector, dw: Vector, m: Maths) -> tuple[Scalar, Scalar, Scalar, Scalar]:
    """Two derivatives of atan2(u.R, u.T), then two of asin(u.N), for a fixed direction u."""
    (u_r, u_t, u_n), (w_r, w_t, w_n), (dw_r, dw_t, dw_n) = u, w, dw
    in_plane = m.sqrt(square := u_r * u_r + u_t * u_t)
    tangent = u_n / in_plane
    # The spin in the orbit plane: along the direction's projection, and across it.
    along, across = (u_r * w_r + u_t * w_t) / in_plane, (u_r * w_t - u_t * w_r) / in_plane
    rate = w_n - tangent * along
    d_along = (u_r * dw_r + u_t * dw_t) / in_plane - rate * across
    d_across = (u_r * dw_t - u_t * dw_r) / in_plane + rate * along
    change = dw_n - tangent * d_along - across * along * (1.0 + u_n * u_n / square)
    return rate, change, across, d_across


def _turn(
    w: Vector, dw: Vector, angle: Scalar, rate: Scalar, change: Scalar, m: Maths
) -> tuple[Vector, Vector]:
    """Spin and spin rate of a frame turned about axis 1 of a frame that has `w` and `dw`."""
    (w_1, w_2, w_3), (dw_1, dw_2, dw_3), c, s = w, dw, m.cos(angle), m.sin(angle)
    w_2, w_3 = c * w_2 + s * w_3, c * w_3 - s * w_2
    dw_2, dw_3 = c * dw_2 + s * dw_3 + rate * w_3, c * dw_3 - s * dw_2 - rate * w_2
    return (w_1 + rate, w_2, w_3), (dw_1 + change, dw_2, dw_3)
