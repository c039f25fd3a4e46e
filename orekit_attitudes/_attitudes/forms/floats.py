"""The law on one Orekit state, in floats: a few reads from Java, arithmetic, one write.

A call into Java costs as much as thirty float operations, hence the care about their number.
"""

import math
import struct
import threading
from bisect import bisect_right
from typing import Any, TypeAlias

from ..._core import checks
from ..._core.algebra import Vector, product, quaternion_of_axes
from ..._core.beta import beta_angle
from ..._core.errors import warn
from ..._core.laws.derivatives import Pointing, rates
from ..._core.laws.orbital import Sight, orbital_frame, place_of, pointing_to_orbital
from ..._jvm import java
from ..._jvm.bridge import jpype
from ..._jvm.pole_and_sun import PoleAndSun, beta_of
from ..._jvm.timescales import SECOND, label, origin
from ..._missions.flight_plan import FlightPlan

_six_doubles = struct.Struct("6d").unpack


# The attitude of one state: its Orekit rotation, the body's mount, the corridor of the mission's
# orbit, the Sun in inertial axes, and the parts of a `Pointing`. Most calls want the first alone,
# and a plain tuple costs them least.
Solution: TypeAlias = tuple[Any, ...]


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
        self._changes, self._regimes = [tai / SECOND for tai in plan.changes], plan.regimes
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
        """For a position and velocity."""
        seconds, scratch = date.durationFrom(self.origin), self._scratch
        if scratch.solved == (key := (seconds, state, directions)):
            return scratch.solution
        inertial_pole, sun = directions.at(seconds)
        try:
            frame = orbital_frame(state[:3], state[3:], math)
        except ZeroDivisionError:
            raise _refusal(state, seconds) from None
        pole = frame.components(inertial_pole)
        if not checks.usable(frame.radius, frame.v_along, pole[2]):
            raise _refusal(state, seconds)
        regime = self._regimes[bisect_right(self._changes, seconds)]
        (levels, modes), corridor = regime.modes, regime.corridor
        _, formula, body = modes[
            bisect_right(levels, beta_angle(sun, frame.normal)) if levels else 0
        ]
        seen = frame.components(sun) if formula.follows_sun else None
        angles = formula.angles(place := place_of(pole, seen, math))
        offset = product(pointing_to_orbital(angles, math), body.body_to_pointing)
        rotation = self._rotation(*product(quaternion_of_axes(*frame[:3]), offset), False)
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
