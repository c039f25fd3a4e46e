"""The law on one Orekit state, in floats: a few reads from Java, arithmetic, one write.

A call into Java costs as much as thirty float operations, hence the care about their number.
"""

import math
import struct
import threading
from bisect import bisect_right
from math import cos, hypot, sin, sqrt
from typing import Any, NamedTuple, TypeAlias

from ..._core import checks
from ..._core.algebra import Vector, product, quaternion_of_axes
from ..._core.beta import beta_angle
from ..._core.checks import MAX_COS_INCLINATION, MAX_RADIUS, MAX_SPEED, MIN_RADIUS, MIN_SPEED
from ..._core.errors import warn
from ..._core.laws.derivatives import Pointing, rates
from ..._core.laws.interface import Mode, Place
from ..._core.laws.orbital import OrbitalFrame, Sight, place_of
from ..._jvm import java
from ..._jvm.bridge import jpype
from ..._jvm.pole_and_sun import PoleAndSun, beta_of
from ..._jvm.timescales import SECOND, label, origin
from ..._missions.flight_plan import FlightPlan

_six_doubles = struct.Struct("6d").unpack
_new = tuple.__new__  # three times faster than a named tuple's own constructor


# The attitude of one state: its Orekit rotation, the body's mount, the corridor of the mission's
# orbit, the Sun in inertial axes, and the parts of a `Pointing`. Most calls want the first alone,
# and a plain tuple costs them least.
Solution: TypeAlias = tuple[Any, ...]


class _Rule(NamedTuple):
    """A regime, made ready for the lookup at each call."""

    sines: list[float]  # of the levels of beta
    modes: tuple[Mode, ...]
    corridor: checks.Corridor | None


class _Scratch(threading.local):
    """What a thread reuses from call to call.

    Orekit asks about one state several times running: for the rotation, the rates, the
    derivatives and each surface force. Answers are reused only for the very same input.
    """

    def __init__(self) -> None:
        self.state, self.derivative = jpype.JDouble[6], jpype.JDouble[6]
        self.solved: Any = None
        self.solution: Any = None
        self.on_orbit: tuple[Any, Any] = None, None


class Kernel:
    """Rotations turn body coordinates into those of `directions.frame`."""

    def __init__(self, plan: FlightPlan) -> None:
        self.origin = origin()
        self._changes = [tai / SECOND for tai in plan.changes]
        self._rules = [
            _Rule(
                list(map(math.sin, regime.modes.levels)),
                regime.modes.modes,
                (own := regime.phase.elements) and checks.Corridor(plan.mission.name, own),
            )
            for regime in plan.regimes
        ]
        self._orbit_was_reported = False
        self._scratch = _Scratch()
        self._to_arrays = java.OrbitType.CARTESIAN.mapOrbitToArray
        self._orbit, self._attitude = java.Orbit, java.Attitude
        self._rotation, self._vector = java.Rotation, java.Vector3D

    def attitude(self, source: Any, date: Any, directions: PoleAndSun) -> Any:
        derivative = self._scratch.derivative
        solution = self.solve_at(source, date, directions, derivative)
        rotation, body, corridor, _, formula, frame, pole, sun, place, angles = solution
        acceleration = ax, ay, az = _six_doubles(derivative)[3:]
        if corridor and not corridor.holds(checks.inverse_axis(frame), pole[2]):
            self._report_orbit(corridor, *self._scratch.solved)
        if not math.isfinite(ax + ay + az):
            raise ValueError(f"the acceleration at {date} holds NaN or infinity")
        sun_spin = sun and frame.components(directions.sun_spin_at(date.durationFrom(self.origin)))
        pointing = formula, frame, (pole, sun, sun_spin), place, angles
        spin, spin_rate = rates(pointing, acceleration, math)  # type: ignore[arg-type]
        vector, to_body = self._vector, body.to_body
        return self._attitude(
            date, directions.frame, rotation, vector(*to_body(spin)), vector(*to_body(spin_rate))
        )

    def solve_at(
        self, source: Any, date: Any, directions: PoleAndSun, derivative: Any = None
    ) -> Solution:
        """`solve` on a PV provider. A Java array `derivative` gets velocity and acceleration."""
        # Asked by date, an orbit shifts itself even by zero, and a Cartesian one then forgets
        # all but its Keplerian acceleration.
        if not isinstance(source, self._orbit) or source.durationFrom(date):
            pv = source.getPVCoordinates(date, directions.frame)
        elif source.getFrame() == directions.frame:
            scratch = self._scratch
            self._to_arrays(source, None, scratch.state, derivative)
            solution = self.solve(_six_doubles(scratch.state), date, directions)
            scratch.on_orbit = source, solution
            return solution
        else:
            pv = source.getPVCoordinates(directions.frame)
        state = java.components(pv.getPosition()) + java.components(pv.getVelocity())
        if derivative is not None:
            missing = isinstance(source, java.AbsolutePVCoordinates) and lacks_acceleration(source)
            acceleration = (0.0, 0.0, 0.0) if missing else java.components(pv.getAcceleration())
            derivative[:] = state[3:] + acceleration
        return self.solve(state, date, directions)

    def solve(self, state: tuple[float, ...], date: Any, directions: PoleAndSun) -> Solution:
        """For a position and velocity.

        This is `orbital_frame`, `place_of`, `pointing_to_orbital` and two products, written out:
        between two forces the processor's caches are cold, and each call costs more than its sums.
        The tests hold it against the array form, which calls those functions.
        """
        seconds, scratch = date.durationFrom(self.origin), self._scratch
        if scratch.solved == (key := (seconds, state, directions)):
            return scratch.solution
        (kx, ky, kz), sun = directions.at(seconds)
        x, y, z, vx, vy, vz = state
        if not MIN_RADIUS < (radius := sqrt(x * x + y * y + z * z)) < MAX_RADIUS:
            raise _refusal(state, seconds)
        rx, ry, rz = x / radius, y / radius, z / radius
        hx, hy, hz = ry * vz - rz * vy, rz * vx - rx * vz, rx * vy - ry * vx
        if not MIN_SPEED < (v_along := sqrt(hx * hx + hy * hy + hz * hz)) < MAX_SPEED:
            raise _refusal(state, seconds)
        n = nx, ny, nz = hx / v_along, hy / v_along, hz / v_along
        t = tx, ty, tz = ny * rz - nz * ry, nz * rx - nx * rz, nx * ry - ny * rx
        k_r, k_t = kx * rx + ky * ry + kz * rz, kx * tx + ky * ty + kz * tz
        if not abs(k_n := kx * nx + ky * ny + kz * nz) < MAX_COS_INCLINATION:
            raise _refusal(state, seconds)
        r, pole = (rx, ry, rz), (k_r, k_t, k_n)
        frame = _new(OrbitalFrame, (r, t, n, radius, rx * vx + ry * vy + rz * vz, v_along))

        sines, modes, corridor = self._rules[bisect_right(self._changes, seconds)]
        sin_beta = (sun[0] * nx + sun[1] * ny + sun[2] * nz) / hypot(*sun) if sines else 0.0
        _, formula, body = modes[bisect_right(sines, sin_beta)]
        if formula.follows_sun:
            place = place_of(pole, seen := frame.components(sun), math)
        else:
            sin_i, seen = sqrt(k_r * k_r + k_t * k_t), None
            place = Place(k_r / sin_i, k_t / sin_i)
        roll, pitch, yaw = angles = formula.angles(place)

        c2, s2, c3, s3 = cos(0.5 * roll), sin(0.5 * roll), cos(0.5 * pitch), sin(0.5 * pitch)
        c1, s1, p0, p1, p2, p3 = cos(0.5 * yaw), sin(0.5 * yaw), c2 * c3, s2 * s3, s2 * c3, c2 * s3
        to_orbital = p0 * c1 - p1 * s1, p1 * c1 + p0 * s1, p2 * c1 + p3 * s1, p3 * c1 - p2 * s1
        q0, q1, q2, q3 = product(quaternion_of_axes(r, t, n), product(to_orbital, body[0]))
        rotation = self._rotation(q0, q1, q2, q3, False)
        solution = rotation, body, corridor, sun, formula, frame, pole, seen, place, angles
        scratch.solution, scratch.solved = solution, key
        return solution

    def state_of(self, orbit: Any, derivative: Any = None) -> tuple[float, ...]:
        """Position and velocity in one call, instead of nine. `derivative` is filled likewise."""
        buffer = self._scratch.state
        self._to_arrays(orbit, None, buffer, derivative)
        return _six_doubles(buffer)

    def beta(self, state: Any) -> float:
        """Of a `SpacecraftState`, double or Field."""
        # A force or a detector mostly asks about the orbit whose attitude was just computed.
        orbit, solution = self._scratch.on_orbit
        if orbit is not None and state.isOrbitDefined() and orbit == state.getOrbit():
            return beta_angle(solution[3], solution[5].normal)
        return beta_of(state)

    def _report_orbit(
        self, corridor: checks.Corridor, seconds: float, state: Vector, directions: PoleAndSun
    ) -> None:
        if not self._orbit_was_reported:
            self._orbit_was_reported = True
            warn(corridor.complaint(state[:3], state[3:], directions.at(seconds)[0]))


def pointing_of(solution: Solution) -> Pointing:
    formula, frame, pole, sun, place, angles = solution[4:]
    return Pointing(formula, frame, Sight(pole, sun), place, angles)


def lacks_acceleration(coordinates: Any) -> bool:
    """Orekit stores a missing acceleration as zero.

    In a rotating frame, that zero would reach the law as a Coriolis term a hundred times J2's.
    """
    return bool(coordinates.getAcceleration().getNorm1() == 0.0)


def _refusal(state: tuple[float, ...], seconds: float) -> ValueError:
    return checks.refusal(state[:3], state[3:], label(round(seconds * SECOND)))
