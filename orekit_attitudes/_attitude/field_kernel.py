"""The law on one Orekit Field state.

The float kernel checks the state and picks the law and direction, which have no derivatives.
"""

import math
from typing import Any

from .._core.algebra import product
from .._core.law import angles, orbital_frame, pointing_to_orbital
from .._core.law_derivatives import rates, sensitivities
from .._jvm import java
from .field import elements, field_math, field_rotation, field_vector
from .kernel import Kernel, lacks_acceleration
from .sky import Sky


def rotation(kernel: Kernel, source: Any, date: Any, sky: Sky) -> Any:
    pv, solution = _solve(kernel, source, date, sky)
    position = pv.getPosition()
    if type(sample := position.getX()) is java.Gradient:
        return _first_order_rotation(position, pv.getVelocity(), sample, solution)
    return _by_field_arithmetic(kernel, pv, date, sky, solution)[0]


def attitude(kernel: Kernel, source: Any, date: Any, sky: Sky) -> Any:
    pv, solution = _solve(kernel, source, date, sky)
    _, law, body, *_ = solution
    turned, pole, pointing = _by_field_arithmetic(kernel, pv, date, sky, solution)
    acceleration = pv.getAcceleration()
    if isinstance(source, java.FieldAbsolutePVCoordinates) and lacks_acceleration(
        source.toPVCoordinates()
    ):
        acceleration = source.getAcceleration()
    frame = orbital_frame(elements(pv.getPosition()), elements(pv.getVelocity()), field_math)
    spins = rates(law, frame, pole, pointing, elements(acceleration), field_math)
    spin, spin_rate = (field_vector(body.to_body(vector)) for vector in spins)
    return java.FieldAttitude(date, sky.frame, turned, spin, spin_rate)


def beta(kernel: Kernel, state: Any) -> Any:
    """Of a `FieldSpacecraftState`, with the Sun moving along the date's derivatives."""
    sky, date = kernel.gcrf_sky, state.getDate()
    seconds = kernel.seconds(state)
    now, later = (java.Vector3D(*sky.at(seconds + step)[1]) for step in (0.0, 1.0))
    shift = date.durationFrom(date.toAbsoluteDate())
    sun = java.FieldVector3D(shift, later.subtract(now)).add(now)
    normal = state.getPVCoordinates(sky.frame).getMomentum()
    return java.FieldVector3D.angle(sun, normal).negate().add(0.5 * math.pi)


def _solve(kernel: Kernel, source: Any, date: Any, sky: Sky) -> tuple[Any, tuple[Any, ...]]:
    # Asked by date, an orbit first shifts itself, even by zero. Equal dates have equal derivatives.
    if isinstance(source, java.FieldOrbit) and date == source.getDate():
        pv = source.getPVCoordinates(sky.frame)
    else:
        pv = source.getPVCoordinates(date, sky.frame)
    real = pv.toPVCoordinates()
    return pv, kernel.solve(real.getPosition(), real.getVelocity(), date.toAbsoluteDate(), sky)


def _by_field_arithmetic(
    kernel: Kernel, pv: Any, date: Any, sky: Sky, solution: tuple[Any, ...]
) -> tuple[Any, ...]:
    """The rotation for any Field, to any order; then the pole and the angles, for `rates`."""
    _, law, body, *_ = solution
    inertial_to_lof = java.LOFType.QSW.rotationFromInertial(date.getField(), pv)
    pole = sky.at(date.toAbsoluteDate().durationFrom(kernel.origin))[0]
    pole = elements(inertial_to_lof.applyTo(java.Vector3D(*pole)))
    pointing = roll, pitch, yaw, _, _ = angles(law, pole, field_math)
    offset = product(pointing_to_orbital(roll, pitch, yaw, field_math), body.body_to_pointing)
    return field_rotation(offset).applyTo(inertial_to_lof), pole, pointing


def _first_order_rotation(
    position: Any, velocity: Any, sample: Any, solution: tuple[Any, ...]
) -> Any:
    """The same rotation for `Gradient`, from the analytic Jacobian: far fewer calls into Java.

    p.T, p.N and v.N, with T and N frozen, are zero in value and carry just the derivatives that
    turn the body. So each quaternion component is its value plus a combination of the three.
    """
    quaternion, law, _, frame, pole, pointing, _ = solution
    along, normal = java.Vector3D(*frame[1]), java.Vector3D(*frame[2])
    dot = java.FieldVector3D.dotProduct
    a, b, c = dot(position, along), dot(position, normal), dot(velocity, normal)
    slopes = [
        product((0.0, 0.5 * x, 0.5 * y, 0.5 * z), quaternion)
        for x, y, z in sensitivities(law, frame, pole, pointing)
    ]
    combine = sample.linearCombination
    q0, q1, q2, q3 = (
        combine(per_a, a, per_b, b, per_c, c).withValue(value)
        for value, per_a, per_b, per_c in zip(quaternion, *slopes, strict=True)
    )
    return java.FieldRotation(q0, q1, q2, q3, False)
