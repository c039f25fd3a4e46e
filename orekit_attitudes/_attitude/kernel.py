"""The law on one Orekit state, in floats: a few reads from Java, arithmetic, one write."""

import math
from bisect import bisect_right
from typing import Any

from .._core import checks
from .._core.algebra import Vector, product, quaternion_of_axes
from .._core.beta import beta_angle
from .._core.errors import warn
from .._core.law import angles, orbital_frame, pointing_to_orbital
from .._core.law_derivatives import rates
from .._core.pointing import mount
from .._jvm import java
from .._jvm.timescales import SECOND, label, origin
from .sky import Sky, sky_in
from .steering import Steering


class Kernel:
    """Rotations turn body coordinates into those of `sky.frame`."""

    def __init__(self, steering: Steering) -> None:
        self.origin = origin()
        self.gcrf_sky = sky_in("GCRF", steering.equator)
        # In frames fixed to GCRF the law is worked directly, which saves two frame changes a call.
        self.skies = {s.frame: s for s in (self.gcrf_sky, sky_in("EME2000", steering.equator))}
        self._steering = steering
        self._changes = [tai / SECOND for tai in steering.changes]
        self._regimes = [
            (
                phase.law,
                forward,
                [mount(phase.law.axes, False), mount(phase.law.axes, True)],
                phase.elements and checks.Corridor(steering.mission.name, phase.elements),
            )
            for phase, forward, _ in steering.regimes
        ]
        self._orbit_was_reported = False

    def rotation(self, source: Any, date: Any, sky: Sky) -> Any:
        pv = _coordinates(source, date, sky.frame)
        q0, q1, q2, q3 = self.solve(pv.getPosition(), pv.getVelocity(), date, sky)[0]
        return java.Rotation(q0, q1, q2, q3, False)

    def attitude(self, source: Any, date: Any, sky: Sky) -> Any:
        pv = _coordinates(source, date, sky.frame)
        solution = self.solve(pv.getPosition(), pv.getVelocity(), date, sky)
        (q0, q1, q2, q3), law, body, frame, pole, pointing, corridor = solution
        if corridor and not corridor.holds(checks.inverse_axis(*frame[3:]), pole[2]):
            self._report_orbit(corridor, pv, date, sky)
        acceleration = java.components(pv.getAcceleration())
        if not math.isfinite(sum(acceleration)):
            raise ValueError(f"the acceleration at {date} holds NaN or infinity")
        if isinstance(source, java.AbsolutePVCoordinates) and lacks_acceleration(source):
            acceleration = (0.0, 0.0, 0.0)
        spin, spin_rate = rates(law, frame, pole, pointing, acceleration, math)
        return java.Attitude(
            date,
            sky.frame,
            java.Rotation(q0, q1, q2, q3, False),
            java.Vector3D(*body.to_body(spin)),
            java.Vector3D(*body.to_body(spin_rate)),
        )

    def solve(self, p: Any, v: Any, date: Any, sky: Sky) -> tuple[Any, ...]:
        """The quaternion, then what it was made from: law, mount, orbital frame, the pole in that
        frame, the angles, and the mission's corridor."""
        position, velocity = (p.getX(), p.getY(), p.getZ()), (v.getX(), v.getY(), v.getZ())
        seconds = date.durationFrom(self.origin)
        (kx, ky, kz), (sx, sy, sz) = sky.at(seconds)
        try:
            frame = r, t, n, radius, _, v_along = orbital_frame(position, velocity, math)
        except ZeroDivisionError:
            raise _refusal(position, velocity, seconds) from None
        (rx, ry, rz), (tx, ty, tz), (nx, ny, nz) = r, t, n
        cos_i = kx * nx + ky * ny + kz * nz
        if not (  # checks.usable, for floats
            checks.MIN_RADIUS < radius < checks.MAX_RADIUS
            and checks.MIN_SPEED < v_along < checks.MAX_SPEED
            and abs(cos_i) < checks.MAX_COS_INCLINATION
        ):
            raise _refusal(position, velocity, seconds)
        law, forward, mounts, corridor = self._regimes[bisect_right(self._changes, seconds)]
        body = mounts[sx * nx + sy * ny + sz * nz >= 0.0 if forward is None else forward]
        pole = kx * rx + ky * ry + kz * rz, kx * tx + ky * ty + kz * tz, cos_i
        pointing = roll, pitch, yaw, _, _ = angles(law, pole, math)
        offset = product(pointing_to_orbital(roll, pitch, yaw, math), body.body_to_pointing)
        quaternion = product(quaternion_of_axes(r, t, n), offset)
        return quaternion, law, body, frame, pole, pointing, corridor

    def beta(self, state: Any) -> float:
        """Of a `SpacecraftState`, double or Field."""
        sky = self.skies.get(state.getFrame(), self.gcrf_sky)
        pv = state.getPVCoordinates(sky.frame)
        if type(pv) is not java.TimeStampedPVCoordinates:
            pv = pv.toTimeStampedPVCoordinates()
        sun = sky.at(pv.durationFrom(self.origin))[1]
        return beta_angle(sun, java.components(pv.getMomentum()))

    def seconds(self, state: Any) -> float:
        """The date of a `SpacecraftState`, double or Field."""
        date = state.getDate()
        real_date = date if type(date) is java.AbsoluteDate else date.toAbsoluteDate()
        return real_date.durationFrom(self.origin)

    def tilt(self, state: Any) -> float:
        """The size of the solar array angle at a `SpacecraftState`, double or Field."""
        regimes = self._steering.regimes
        if any(regime.tilt is not None for regime in regimes):
            tilt = regimes[bisect_right(self._changes, self.seconds(state))].tilt
            if tilt is not None:
                return tilt
        assert self._steering.mission.arrays
        return self._steering.mission.arrays.tilt(self.beta(state))

    def _report_orbit(self, corridor: checks.Corridor, pv: Any, date: Any, sky: Sky) -> None:
        if not self._orbit_was_reported:
            self._orbit_was_reported = True
            pole = sky.at(date.durationFrom(self.origin))[0]
            position, velocity = map(java.components, (pv.getPosition(), pv.getVelocity()))
            warn(corridor.complaint(position, velocity, pole))


def lacks_acceleration(coordinates: Any) -> bool:
    """Orekit stores a missing acceleration as zero.

    In a rotating frame, that zero would reach the law as a Coriolis term a hundred times J2's.
    """
    return bool(coordinates.getAcceleration().getNorm1() == 0.0)


def _coordinates(source: Any, date: Any, frame: Any) -> Any:
    # Asked by date, an orbit first shifts itself, even by zero.
    if isinstance(source, java.Orbit) and date == source.getDate():
        return source.getPVCoordinates(frame)
    return source.getPVCoordinates(date, frame)


def _refusal(position: Vector, velocity: Vector, seconds: float) -> ValueError:
    return checks.refusal(position, velocity, label(round(seconds * SECOND)))
