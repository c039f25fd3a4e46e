"""The Field overloads: values against double, derivatives against finite differences."""

import numpy as np
import pytest
from field_checks import (
    DERIVATIVE_CASES,
    LAW,
    STATE,
    STEPS,
    VARIABLES,
    aligned,
    derivative_error,
    field_orbit,
    numbers,
    rotation_numbers,
)
from org.hipparchus.analysis.differentiation import (
    Gradient,
)
from org.orekit.orbits import FieldCartesianOrbit
from org.orekit.propagation import FieldSpacecraftState, SpacecraftState
from org.orekit.time import FieldAbsoluteDate
from support import (
    EPOCH,
    FRAMES,
    GCRF,
    angle,
    orbit_through,
    swot_orbit,
    xyz,
)

import orekit_attitudes as oa


@pytest.mark.parametrize("frame", ["GCRF", "EME2000", "ITRF"])
@pytest.mark.parametrize("kind", VARIABLES)
def test_values_equal_the_double_ones(kind, frame):
    provider, orbit, frame = oa.SwotAttitude(), field_orbit(kind), FRAMES[frame]
    expected = provider.getAttitude(orbit.toOrbit(), EPOCH, frame)
    attitude = provider.getAttitude(orbit, orbit.getDate(), frame).toAttitude()
    rotation = provider.getAttitudeRotation(orbit, orbit.getDate(), frame).toRotation()

    assert max(angle(attitude, expected), angle(rotation, expected)) < 1e-13
    assert xyz(attitude.getSpin()) == pytest.approx(xyz(expected.getSpin()), abs=1e-16)
    assert xyz(attitude.getRotationAcceleration()) == pytest.approx(
        xyz(expected.getRotationAcceleration()), abs=1e-18
    )
    from_state = provider.getAttitudeRotation(FieldSpacecraftState(orbit), []).toRotation()
    assert angle(from_state, provider.getAttitude(orbit.toOrbit(), EPOCH, GCRF)) < 1e-13


@pytest.mark.parametrize(("kind", "frame"), DERIVATIVE_CASES)
def test_first_derivatives_against_finite_differences(kind, frame):
    assert derivative_error(kind, frame) < 1e-12


def test_second_derivatives_against_finite_differences():
    provider, orbit = oa.GeodeticPointingAttitude(LAW), field_orbit("UnivariateDerivative2")
    result = rotation_numbers(provider.getAttitudeRotation(orbit, orbit.getDate(), GCRF))
    low, middle, high = (
        aligned(numbers(provider.getAttitude(orbit_through(s[:3], s[3:]), EPOCH, GCRF)), result)[:4]
        for s in (STATE + step * np.eye(6)[4] for step in (-2.0, 0.0, 2.0))
    )
    second = [element.getSecondDerivative() for element in result]
    assert second == pytest.approx((low - 2 * middle + high) / 4, rel=1e-5, abs=1e-15)


def test_analytic_jacobian_equals_field_arithmetic():
    provider, orbit = oa.GeodeticPointingAttitude(LAW), field_orbit("Gradient")
    analytic = provider.getAttitudeRotation(orbit, orbit.getDate(), GCRF)
    arithmetic = provider.getAttitude(orbit, orbit.getDate(), GCRF).getRotation()
    a, b = (
        np.array([[q.getValue(), *(q.getGradient() * STEPS)] for q in rotation_numbers(rotation)])
        for rotation in (analytic, arithmetic)
    )
    assert np.abs(a * np.sign(a[:, 0] @ b[:, 0]) - b)[:, 1:].max() < 1e-19


def test_derivative_in_the_date_is_the_spin():
    provider, orbit = oa.SwotAttitude(), swot_orbit()
    shift = Gradient.variable(1, 0, 0.0)
    field_source = FieldCartesianOrbit(shift.getField(), orbit)
    rotation = provider.getAttitudeRotation(field_source, FieldAbsoluteDate(EPOCH, shift), GCRF)
    q, rate = np.array(
        [[e.getValue(), e.getPartialDerivative(0)] for e in rotation_numbers(rotation)]
    ).T
    spin = 2 * (q[0] * rate[1:] - rate[0] * q[1:] - np.cross(q[1:], rate[1:]))
    assert spin == pytest.approx(xyz(provider.getAttitude(orbit, EPOCH, GCRF).getSpin()), abs=1e-14)


def test_detector_derivatives_against_finite_differences():
    provider, orbit = oa.SwotAttitude("science"), field_orbit("Gradient")
    (detector,) = provider.getEventDetectors().toArray()
    (in_field,) = provider.getFieldEventDetectors(orbit.getDate().getField()).toArray()

    def g(state, seconds=0.0):
        return detector.g(SpacecraftState(orbit_through(state[:3], state[3:]).shiftedBy(seconds)))

    result = in_field.g(FieldSpacecraftState(orbit))
    changes = [(g(STATE + step) - g(STATE - step)) / 2 for step in np.diag(STEPS)]
    assert result.getValue() == pytest.approx(g(STATE), abs=1e-14)
    assert result.getGradient() * STEPS == pytest.approx(changes, abs=1e-13)
    still = FieldCartesianOrbit(orbit.getDate().getField(), orbit.toOrbit())
    moving = in_field.g(FieldSpacecraftState(still.shiftedBy(Gradient.variable(6, 0, 0.0))))
    assert moving.getPartialDerivative(0) == pytest.approx(g(STATE, 1.0) - g(STATE), rel=1e-6)
