"""The law on one Orekit Field state.

The float kernel checks the state and picks the law and direction, which have no derivatives.
"""

import math
from typing import Any, NamedTuple

from ..._core import earth
from ..._core.algebra import product
from ..._core.laws.derivatives import Pointing, rates, sensitivities
from ..._core.laws.interface import Angles, Place
from ..._core.laws.orbital import Sight, orbital_frame, place_of, pointing_to_orbital
from ..._core.pointing import Mount
from ..._jvm import java
from ..._jvm.field_numbers import elements, field_math, field_rotation, field_vector
from ..._jvm.pole_and_sun import PoleAndSun, pole_and_sun
from ..._jvm.timescales import origin
from .floats import Kernel, lacks_acceleration, pointing_of


class _Solved(NamedTuple):
    """The state's value, as the float kernel has solved it."""

    rotation: Any
    body: Mount
    pointing: Pointing


class FieldSolution(NamedTuple):
    rotation: Any
    sight: Sight
    place: Place
    angles: Angles


def rotation(kernel: Kernel, source: Any, date: Any, directions: PoleAndSun) -> Any:
    pv, solution = solve(kernel, source, date, directions)
    # The Jacobian is in the state alone, and the Sun moves with the date.
    by_state = not solution.pointing.formula.follows_sun or date.hasZeroField()
    if by_state and (first_order := _first_order_rotation(pv, solution)) is not None:
        return first_order
    return by_field_arithmetic(kernel, pv, date, directions, solution).rotation


def attitude(kernel: Kernel, source: Any, date: Any, directions: PoleAndSun) -> Any:
    pv, solution = solve(kernel, source, date, directions)
    turned, sight, place, angles = by_field_arithmetic(kernel, pv, date, directions, solution)
    acceleration = pv.getAcceleration()
    if isinstance(source, java.FieldAbsolutePVCoordinates) and lacks_acceleration(
        source.toPVCoordinates()
    ):
        acceleration = source.getAcceleration()
    frame = orbital_frame(elements(pv.getPosition()), elements(pv.getVelocity()), field_math)
    if sight.sun is not None:
        sun_spin = directions.sun_spin_at(date.toAbsoluteDate().durationFrom(kernel.origin))
        sight = sight._replace(sun_spin=frame.components(sun_spin))
    pointing = Pointing(solution.pointing.formula, frame, sight, place, angles)
    spins = rates(pointing, elements(acceleration), field_math)
    spin, spin_rate = (field_vector(solution.body.to_body(vector)) for vector in spins)
    return java.FieldAttitude(date, directions.frame, turned, spin, spin_rate)


def beta(state: Any) -> Any:
    """Of a `FieldSpacecraftState`."""
    directions = pole_and_sun("GCRF")
    normal = state.getPVCoordinates(directions.frame).getMomentum()
    return (
        java.FieldVector3D.angle(field_sun(directions, state.getDate()), normal)
        .negate()
        .add(0.5 * math.pi)
    )


def field_sun(directions: PoleAndSun, date: Any) -> Any:
    """Moving along the date's derivatives."""
    real = date.toAbsoluteDate()
    seconds = real.durationFrom(origin())
    now, later = (java.Vector3D(*directions.at(seconds + step)[1]) for step in (0.0, 1.0))
    return java.FieldVector3D(date.durationFrom(real), later.subtract(now)).add(now)


def solve(kernel: Kernel, source: Any, date: Any, directions: PoleAndSun) -> tuple[Any, _Solved]:
    # No shift by zero, as in `Kernel.solve_at`. Equal dates have equal derivatives.
    if isinstance(source, java.FieldOrbit) and date == source.getDate():
        pv = source.getPVCoordinates(directions.frame)
        real = java.CartesianOrbit(pv.toTimeStampedPVCoordinates(), directions.frame, earth.MU)
        state = kernel.state_of(real)
    else:
        pv = source.getPVCoordinates(date, directions.frame)
        real = pv.toPVCoordinates()
        state = java.components(real.getPosition()) + java.components(real.getVelocity())
    solution = kernel.solve(state, date.toAbsoluteDate(), directions)
    return pv, _Solved(solution[0], solution[1], pointing_of(solution))


def by_field_arithmetic(
    kernel: Kernel, pv: Any, date: Any, directions: PoleAndSun, solution: _Solved
) -> FieldSolution:
    """For any Field, to any order."""
    formula = solution.pointing.formula
    inertial_to_lof = java.LOFType.QSW.rotationFromInertial(date.getField(), pv)
    pole = directions.at(date.toAbsoluteDate().durationFrom(kernel.origin))[0]
    pole = elements(inertial_to_lof.applyTo(java.Vector3D(*pole)))
    sun = (
        elements(inertial_to_lof.applyTo(field_sun(directions, date)))
        if formula.follows_sun
        else None
    )
    angles = formula.angles(place := place_of(pole, sun, field_math))
    offset = product(pointing_to_orbital(angles, field_math), solution.body.body_to_pointing)
    turned = field_rotation(offset).applyTo(inertial_to_lof)
    return FieldSolution(turned, Sight(pole, sun), place, angles)


def _first_order_rotation(pv: Any, solution: _Solved) -> Any:
    """The same rotation from the analytic Jacobian, or None for a Field other than `Gradient`.

    p.T, p.N and v.N, with T and N frozen, are zero in value and carry just the derivatives that
    turn the body. So the rotation is the float one after a turn of zero size. That is about four
    times as fast as Field arithmetic.
    """
    _, (tx, ty, tz), (nx, ny, nz), *_ = solution.pointing.frame
    vector, dot, position = java.Vector3D, java.FieldVector3D.dotProduct, pv.getPosition()
    # Halved, because the quaternion of a small turn is (1, turn / 2).
    if type(a := dot(position, vector(0.5 * tx, 0.5 * ty, 0.5 * tz))) is not java.Gradient:
        return None
    normal = vector(0.5 * nx, 0.5 * ny, 0.5 * nz)
    b, c = dot(position, normal), dot(pv.getVelocity(), normal)
    per_a, per_b, per_c = sensitivities(solution.pointing)
    half = java.FieldVector3D(a, vector(*per_a), b, vector(*per_b), c, vector(*per_c))
    small = java.FieldRotation(a.newInstance(1.0), half.getX(), half.getY(), half.getZ(), False)
    return small.compose(solution.rotation, java.RotationConvention.FRAME_TRANSFORM)
