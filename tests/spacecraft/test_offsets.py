"""Estimating an antenna's offset."""

import pickle

import measurement_checks as checks
import numpy as np
import pytest
from measurement_checks import KINDS, POINT, SHIFT
from org.hipparchus.linear import MatrixUtils
from org.orekit.estimation.sequential import ConstantProcessNoise, KalmanEstimatorBuilder
from org.orekit.utils import ParameterDriversList

import orekit_attitudes as oa


@pytest.fixture
def craft():
    return oa.spacecraft("swot")


def drivers_of(craft, point=POINT):
    return list(craft.range_modifier(point, estimate=True).getParametersDrivers())


@pytest.mark.parametrize("kind", KINDS)
def test_partial_derivatives_against_finite_differences(kind):
    assert checks.partial_error(kind) < 1e-6


@pytest.mark.parametrize("kind", KINDS)
def test_batch_least_squares_finds_the_displacement(kind):
    assert checks.offset_error(kind) < 1e-4


@pytest.mark.parametrize("kind", ["range", "range rate", "GNSS range", "GNSS phase"])
def test_the_kalman_filter_finds_it(craft, kind):
    def noise(variances):
        count = len(variances)
        return ConstantProcessNoise(
            MatrixUtils.createRealDiagonalMatrix(variances),
            MatrixUtils.createRealMatrix(count, count),
        )

    drivers = ParameterDriversList()
    for driver in drivers_of(craft):
        drivers.add(driver)
    kalman = KalmanEstimatorBuilder().addPropagationConfiguration(
        checks.known_orbit(), noise([1e-20] * 6)
    )
    kalman = kalman.estimatedMeasurementsParameters(drivers, noise([1e8] * 3)).build()  # sigma is 1
    for measurement in checks.displaced_measurements(kind, craft):
        kalman.estimationStep(measurement)
    assert checks.offset_of(craft) == pytest.approx(SHIFT, abs=1e-4)


def test_one_component_alone(craft):
    x, y, _ = drivers_of(craft)
    for driver, value in ((x, SHIFT[0]), (y, SHIFT[1])):
        driver.setValue(value)
        driver.setSelected(False)
    (builder := checks.known_orbit()).deselectDynamicParameters()
    estimator = checks.estimate(builder, checks.displaced_measurements("range", craft))
    assert estimator.getMeasurementsParametersDrivers(True).getNbParams() == 1
    assert checks.offset_of(craft) == pytest.approx(SHIFT, abs=1e-4)


def test_drivers_belong_to_a_point_of_one_spacecraft_object(craft):
    drivers = drivers_of(craft)
    assert [(d.getName()[-1], d.isSelected(), d.getValue()) for d in drivers] == [
        (a, True, 0) for a in "xyz"
    ]
    for modifier in (
        craft.range_rate_modifier,
        craft.gnss_range_modifier,
        craft.gnss_phase_modifier,
    ):
        assert list(modifier(POINT, estimate=True).getParametersDrivers()) == drivers
        assert modifier(POINT).getParametersDrivers().isEmpty()
    assert drivers_of(craft, "doris_400mhz")[0].getName() != drivers[0].getName()
    drivers[0].setValue(1.0)
    for copy in (craft.with_mass(2000), pickle.loads(pickle.dumps(craft))):
        assert not np.any(checks.offset_of(copy))


def test_two_satellites_of_one_mission_have_their_own_names():
    with pytest.warns(oa.AttitudeWarning, match="6B"):
        later = oa.spacecraft("s6b")
    crafts = oa.spacecraft("sentinel-6"), oa.spacecraft("s6a"), later, later.with_mass(1000)
    names = [drivers_of(each)[0].getName() for each in crafts]
    assert names == [f"sentinel-6{letter} {POINT} offset x" for letter in ("", "", "b", "b")]
    tied = ParameterDriversList()  # as an estimator gathers them
    for each in (*drivers_of(crafts[1]), *drivers_of(later)):
        tied.add(each)
    assert tied.getNbParams() == 6


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("which", [0, -1])
def test_only_the_time_span_of_a_measurement_has_a_derivative(craft, which, kind):
    measurements = list(checks.displaced_measurements(kind, craft))
    first, last = measurements[0].getDate(), measurements[-1].getDate()
    driver = drivers_of(craft)[2]
    driver.addSpanAtDate(first.shiftedBy(last.durationFrom(first) / 2))
    own, other = (first, last)[:: 1 if which == 0 else -1]
    state = checks.known_orbit().buildPropagator().propagate(own)
    estimated = measurements[which].estimate(0, 0, [state])
    assert abs(estimated.getParameterDerivatives(driver, own)[0]) > (
        1e-5 if "rate" in kind else 0.01
    )
    assert list(estimated.getParameterDerivatives(driver, other)) == [0.0]
