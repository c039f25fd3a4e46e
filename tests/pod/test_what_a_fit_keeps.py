"""The fitted model, the covariance, pickles, and residuals on an orbit that is held."""

import pickle

import numpy as np
import pytest
import writers
from org.orekit.attitudes import LofOffset
from org.orekit.frames import LOFType
from pod_support import POINT, error, push
from support import GCRF, after, date, swot_orbit

import orekit_attitudes as oa
from orekit_attitudes import plots, pod

MODEL = pod.Model("swot", max_step=60)
MOVED = MODEL.craft.with_point(POINT, MODEL.craft.points[POINT] + [0.0, 0.04, 0.0])
REAL = pod.Model("swot", craft=MOVED.with_mass(MOVED.mass / 1.3), max_step=60)


@pytest.fixture(scope="module")
def truth():
    return REAL.propagate(swot_orbit(), stop=after(10800))


@pytest.fixture(scope="module")
def tracking(truth):
    """The first and the last measurement are minutes from the ends of the span."""
    return pod.simulate(REAL, truth, POINT, stop=after(7200), step=240, stations=80)


@pytest.fixture(scope="module")
def fit(truth, tracking):
    return pod.fit(MODEL, tracking, truth, estimate=["radiation", "drag", "offset y"])


def test_the_fitted_model_gives_the_orbit_again_and_predicts(fit, truth):
    predicted = fit.model.propagate(fit.trajectory, stop=after(10800))
    assert error(predicted, fit.trajectory, step=7) < 2e-3 and error(predicted, truth) < 0.01
    assert error(MODEL.propagate(fit.trajectory, stop=after(10800)), truth) > 0.1
    assert fit.model.craft.points[POINT] == pytest.approx(MOVED.points[POINT], abs=1e-3)
    assert "times 1.3" in repr(fit.model) and "times" not in repr(MODEL)


def test_the_covariance_is_orekits_in_the_order_of_the_parameters(fit):
    orekits = np.array(fit.estimator.getPhysicalCovariances(1e-16).getData())
    sigmas = np.array([sigma for _, sigma in fit.parameters.values()])
    assert np.sqrt(np.diag(fit.covariance)) == pytest.approx(sigmas)
    assert fit.correlation == pytest.approx(orekits / np.outer(sigmas, sigmas), abs=1e-3)


def test_cheap_partials_give_the_formal_errors_of_a_plain_estimator(fit, tracking):
    from org.hipparchus.optim.nonlinear.vector.leastsquares import GaussNewtonOptimizer
    from org.orekit.estimation.leastsquares import BatchLSEstimator

    builder = fit.model.builder(fit.trajectory)
    for driver in builder.getPropagationParametersDrivers().getDrivers():
        driver.setSelected(str(driver.getName()).startswith("global"))
    assert all(type(f).__name__.startswith("org.orekit.") for f in builder.getAllForceModels())
    plain = BatchLSEstimator(GaussNewtonOptimizer(), builder)
    for each in tracking.measurements(fit.model.craft):
        plain.addMeasurement(each)
    (
        plain.setParametersConvergenceThreshold(1.0),
        plain.setMaxIterations(5),
        plain.setMaxEvaluations(5),
    )
    plain.estimate()
    ours = pod.fit(fit.model, tracking, fit.trajectory, estimate=["radiation", "drag"])
    sigmas = np.sqrt(np.diag(np.array(plain.getPhysicalCovariances(1e-16).getData())))
    assert np.sqrt(np.diag(ours.covariance)) == pytest.approx(sigmas, rel=1e-3)


def test_a_pickle_keeps_all_but_the_estimator(fit):
    back = pickle.loads(pickle.dumps(fit))
    assert back.estimator is None and back.parameters == fit.parameters and back.rms == fit.rms
    assert error(back.model.propagate(back.trajectory, stop=after(1800)), fit.trajectory) < 2e-3


def test_a_pickle_of_a_fit_with_orekits_own_objects_loses_only_its_model(truth):
    model = pod.Model("swot", LofOffset(GCRF, LOFType.LVLH_CCSDS), extra_forces=[push(0.0)[0]])
    back = pickle.loads(pickle.dumps(fit := pod.fit(model, truth, stop=after(900))))
    assert error(back.trajectory, fit.trajectory) == 0.0
    with pytest.raises(ValueError, match="lost its model"):
        _ = back.model


def test_a_fitted_model_says_when_a_users_driver_has_changed(truth):
    force, driver = push(0.0, selected=True)
    fit = pod.fit(pod.Model("swot", extra_forces=[force]), truth, stop=after(900), step=60)
    driver.setValue(1e-6)
    with pytest.warns(oa.AttitudeWarning, match="changed since the fit"):
        fit.model.propagate(truth, stop=after(60))


@pytest.mark.slow
def test_twelve_spans_of_empirical_terms_go_on_in_the_fitted_model():
    force, driver = push(0.0)
    sizes = np.random.default_rng(0).normal(0, 2e-8, 12)
    for i, size in enumerate(sizes):
        if i:
            driver.addSpanAtDate(date(after(3600 * i)))
        driver.setValue(size, date(after(3600 * i + 1)))
    bare = {"surfaces": (), "max_step": 120}
    truth = pod.Model("swot", extra_forces=[force], **bare).propagate(
        swot_orbit(), stop=after(46800)
    )
    options = {"stop": after(43200), "position_sigma": 1e-3, "step": 120}
    fit = pod.fit(
        pod.Model("swot", **bare), truth, estimate="empirical", empirical_hours=1, **options
    )
    found = [fit.parameters[f"empirical along {i + 1}"][0] for i in range(12)]
    assert len(fit.parameters) == 66 and found == pytest.approx(sizes, abs=3e-10)
    assert error(fit.model.propagate(fit.trajectory, stop=after(46800)), truth) < 5e-3


def test_residuals_on_the_fitted_orbit_are_those_of_the_fit(fit, tracking):
    early, late = tracking.select(stop=after(3000)), tracking.select(start=after(3001))
    for data in (tracking, [late, early], tracking.measurements(fit.model.craft)):
        held = pod.residuals(fit.model, fit.trajectory, data)
        assert held.value == pytest.approx(fit.residuals.value, abs=2e-5)
        assert held.elevation == pytest.approx(fit.residuals.elevation, abs=1e-5)
        assert (held.station == fit.residuals.station).all()


def test_residuals_of_an_orbit_are_its_difference(fit, truth):
    other = MODEL.propagate(truth, stop=after(3000))
    held = pod.residuals(MODEL, other, truth)
    assert held.value.reshape(-1, 3) == pytest.approx(pod.difference(truth, other, step=300).values)
    assert np.isnan(held.elevation).all() and "elevation" not in held.to_dataframe()
    with pytest.raises(ValueError, match="no elevation"):
        plots.residuals(held, by="elevation")


def test_a_wrong_lever_arm_shows_against_the_direction_in_body_axes(truth, tracking):
    found = pod.residuals(MODEL, truth, tracking)
    ranges = found.kind == "range"
    toward_y = (np.cos(found.elevation) * np.sin(found.azimuth))[ranges]
    assert found.value[ranges] == pytest.approx(-0.04 * toward_y, abs=1e-5)
    assert (found.elevation > 0.4).all()  # +z points to the Earth
    assert plots.residuals(found, by="azimuth")[1].get_xlabel() == "azimuth in body axes (deg)"


def test_measurements_in_a_gap_or_beyond_the_orbit_are_left_out(truth, tracking, saved):
    utc = after([*range(0, 1801, 60), *range(3600, 5401, 60)])
    orbit = oa.read_orbit(saved([writers.sp3(truth.propagator(), utc)]))
    with pytest.warns(oa.AttitudeWarning, match="are left out") as caught:
        found = pod.residuals(REAL, orbit, tracking)
    seconds = (tracking.utc - utc[0]) / np.timedelta64(1, "s")
    assert len(caught) == 1 and np.abs(found.value).max() < 3e-3
    assert len(found) == ((seconds <= 1800) | ((seconds >= 3600) & (seconds <= 5400))).sum()
