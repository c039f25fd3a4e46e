"""The law on one Orekit Field state.

The float kernel checks the state and picks the law and direction, which have no derivatives.
"""

import math
from typing import Any

from .._core import earth
from .._core.algebra import product
from .._core.law import angles, orbital_frame, pointing_to_orbital
from .._core.law_derivatives import rates, sensitivities
from .._jvm import java
from .._jvm.field_numbers import elements, field_math, field_rotation, field_vector
from .._jvm.timescales import origin
from .._steering.sky import Sky
from .law_on_floats import Kernel, Solution, lacks_acceleration


def rotation(kernel: Kernel, source: Any, date: Any, sky: Sky) -> Any:
    pv, solution = solve(kernel, source, date, sky)
    if (first_order := _first_order_rotation(pv, solution)) is not None:
        return first_order
    return by_field_arithmetic(kernel, pv, date, sky, solution)[0]


def attitude(kernel: Kernel, source: Any, date: Any, sky: Sky) -> Any:
    pv, solution = solve(kernel, source, date, sky)
    turned, pole, pointing = by_field_arithmetic(kernel, pv, date, sky, solution)
    acceleration = pv.getAcceleration()
    if isinstance(source, java.FieldAbsolutePVCoordinates) and lacks_acceleration(
        source.toPVCoordinates()
    ):
        acceleration = source.getAcceleration()
    frame = orbital_frame(elements(pv.getPosition()), elements(pv.getVelocity()), field_math)
    spins = rates(solution.law, frame, pole, pointing, elements(acceleration), field_math)
    spin, spin_rate = (field_vector(solution.body.to_body(vector)) for vector in spins)
    return java.FieldAttitude(date, sky.frame, turned, spin, spin_rate)


def beta(kernel: Kernel, state: Any) -> Any:
    """Of a `FieldSpacecraftState`."""
    sky = kernel.gcrf_sky
    normal = state.getPVCoordinates(sky.frame).getMomentum()
    return (
        java.FieldVector3D.angle(field_sun(sky, state.getDate()), normal)
        .negate()
        .add(0.5 * math.pi)
    )


def field_sun(sky: Sky, date: Any) -> Any:
    """Moving along the date's derivatives."""
    real = date.toAbsoluteDate()
    seconds = real.durationFrom(origin())
    now, later = (java.Vector3D(*sky.at(seconds + step)[1]) for step in (0.0, 1.0))
    return java.FieldVector3D(date.durationFrom(real), later.subtract(now)).add(now)


def solve(kernel: Kernel, source: Any, date: Any, sky: Sky) -> tuple[Any, Solution]:
    # No shift by zero, as in `Kernel.solve_at`. Equal dates have equal derivatives.
    if isinstance(source, java.FieldOrbit) and date == source.getDate():
        pv = source.getPVCoordinates(sky.frame)
        real = java.CartesianOrbit(pv.toTimeStampedPVCoordinates(), sky.frame, earth.MU)
        state = kernel.state_of(real)
    else:
        pv = source.getPVCoordinates(date, sky.frame)
        real = pv.toPVCoordinates()
        state = java.components(real.getPosition()) + java.components(real.getVelocity())
    return pv, kernel.solve(state, date.toAbsoluteDate(), sky)


def by_field_arithmetic(
    kernel: Kernel, pv: Any, date: Any, sky: Sky, solution: Solution
) -> tuple[Any, ...]:
    """The rotation for any Field, to any order; then the pole and the angles, for `rates`."""
    law, body = solution.law, solution.body
    inertial_to_lof = java.LOFType.QSW.rotationFromInertial(date.getField(), pv)
    pole = sky.at(date.toAbsoluteDate().durationFrom(kernel.origin))[0]
    pole = elements(inertial_to_lof.applyTo(java.Vector3D(*pole)))
    pointing = roll, pitch, yaw, _, _ = angles(law, pole, field_math)
    offset = product(pointing_to_orbital(roll, pitch, yaw, field_math), body.body_to_pointing)
    return field_rotation(offset).applyTo(inertial_to_lof), pole, pointing


def _first_order_rotation(pv: Any, solution: Solution) -> Any:
    """The same rotation from the analytic Jacobian, or None for a Field other than `Gradient`.

    p.T, p.N and v.N, with T and N frozen, are zero in value and carry just the derivatives that
    turn the body. So the rotation is the float one after a turn of zero size.
    """
    _, (tx, ty, tz), (nx, ny, nz), *_ = solution.frame
    vector, dot, position = java.Vector3D, java.FieldVector3D.dotProduct, pv.getPosition()
    # Halved, because the quaternion of a small turn is (1, turn / 2).
    if type(a := dot(position, vector(0.5 * tx, 0.5 * ty, 0.5 * tz))) is not java.Gradient:
        return None
    normal = vector(0.5 * nx, 0.5 * ny, 0.5 * nz)
    b, c = dot(position, normal), dot(pv.getVelocity(), normal)
    per_a, per_b, per_c = sensitivities(
        solution.law, solution.frame, solution.pole, solution.pointing
    )
    half = java.FieldVector3D(a, vector(*per_a), b, vector(*per_b), c, vector(*per_c))
    small = java.FieldRotation(a.newInstance(1.0), half.getX(), half.getY(), half.getZ(), False)
    return small.compose(solution.rotation, java.RotationConvention.FRAME_TRANSFORM)
