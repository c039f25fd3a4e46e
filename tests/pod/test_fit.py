"""Fits of simulated data, held against the truth that made them."""

import numpy as np
import pod_monte_carlo
import pod_simulation
import pytest
from dask.distributed import Client
from force_checks import SUN
from org.hipparchus.linear import MatrixUtils
from org.orekit.estimation.sequential import ConstantProcessNoise, KalmanEstimatorBuilder
from org.orekit.forces.drag import DragForce, IsotropicDrag
from org.orekit.models.earth.atmosphere import HarrisPriester
from support import (
    EARTH,
    EPOCH,
    GCRF,
    after,
    ephemeris,
    orbit_through,
    s6_orbit,
    swot_orbit,
    xyz,
)

import orekit_attitudes as oa
from orekit_attitudes import plots, pod

POINT = "doris_2ghz"
ACROSS_THE_FLIP = {"start": "2024-02-01T00:15", "stop": "2024-02-01T00:55"}
MODEL = pod.Model("swot", oa.SwotAttitude(direction={after(1200): oa.Slew("backward", 600, 1)}))


def off_by(metres):
    pv = swot_orbit().getPVCoordinates()
    return orbit_through(xyz(pv.getPosition()) + metres, xyz(pv.getVelocity()))


@pytest.fixture(scope="module")
def truth():
    return MODEL.propagate(swot_orbit(), stop=after(3000))


@pytest.fixture(scope="module")
def tracking(truth):
    return pod.simulate(MODEL, truth, POINT)


def test_from_ten_kilometres_off_and_twice_alike(truth, tracking):
    first, second = (pod.fit(MODEL, tracking, off_by(6000.0)) for _ in range(2))
    assert pod.difference(first.trajectory, truth).largest.max() < 1e-3
    assert first.parameters == second.parameters and len(first.residuals) == len(tracking)
    assert first.rms["range"] < 1e-3 and "position x" in first._repr_html_()
    assert len(plots.residuals(first.residuals)) == 2


def test_formal_errors_are_orekits_and_hold_the_true_offset(truth):
    shift = np.array([0.03, -0.02, 0.05])
    moved = pod.Model(
        "swot", MODEL.attitude, MODEL.craft.with_point(POINT, MODEL.craft.points[POINT] + shift)
    )
    offsets, data = (
        ["offset x", "offset y", "offset z"],
        pod.simulate(moved, truth, POINT, step=15, seed=3),
    )
    fit = pod.fit(MODEL, data, truth, estimate=offsets)
    values, sigmas = np.transpose([fit.parameters[name] for name in offsets])
    covariance = np.array(fit.estimator.getPhysicalCovariances(1e-14).getData())
    assert sigmas == pytest.approx(np.sqrt(np.diag(covariance))[-3:], rel=1e-3)
    assert (np.abs(values - shift) < 3 * sigmas).all() and sigmas.max() < 0.01
    assert fit.rms["range"] == pytest.approx(0.01, rel=0.3)
    exact = pod.fit(MODEL, pod.simulate(moved, truth, POINT), truth, estimate=offsets)
    assert [exact.parameters[name][0] for name in offsets] == pytest.approx(shift, abs=2e-4)
    drivers = MODEL.craft.range_modifier(POINT, estimate=True).getParametersDrivers()
    assert [driver.getValue() for driver in drivers] == [0, 0, 0]


def spanned(driver, count, seconds):
    for i in range(1, count):
        driver.addSpanAtDate(EPOCH.shiftedBy(seconds * i))
    return driver


@pytest.mark.slow
def test_twelve_drag_factors():
    model = pod.Model("swot", oa.SwotAttitude(direction="forward", arrays_deg=0), surfaces=["drag"])
    propagator, factors = model.builder(swot_orbit()).buildPropagator(), np.linspace(1.0, 2.1, 12)
    (drag,) = (force for force in propagator.getAllForceModels() if isinstance(force, DragForce))
    driver = spanned(drag.getParametersDrivers().get(0), 12, 900.0)
    for i, factor in enumerate(factors):
        driver.setValue(factor, EPOCH.shiftedBy(900.0 * i + 1))
    truth = ephemeris(propagator, 10800)
    fit = pod.fit(model, truth, estimate=["drag"], drag_hours=0.25, step=60, position_sigma=1e-3)
    assert [fit.parameters[f"drag {i + 1}"][0] for i in range(12)] == pytest.approx(
        factors, abs=0.01
    )
    assert pod.difference(fit.trajectory, truth).largest.max() < 1e-4


def test_spans_that_orekit_would_mix_up_are_refused(truth):
    drag = DragForce(HarrisPriester(SUN, EARTH), IsotropicDrag(10.0, 2.2))
    spanned(drag.getParametersDrivers().get(1), 11, 200.0).setSelected(True)
    with pytest.raises(ValueError, match="10 spans at most"):
        pod.fit(pod.Model("swot", surfaces=(), extra_forces=[drag]), truth, step=60)


def test_too_few_undetermined_and_no_convergence(truth, tracking):
    with pytest.raises(ValueError, match="too few measurements: 4 values"):
        pod.fit(MODEL, tracking.measurements(MODEL.craft)[:4], truth)
    high = pod.Model("s6a")  # Harris and Priester's air ends below it
    with pytest.raises(ValueError, match="cannot determine 'drag'"):
        pod.fit(high, s6_orbit(), estimate=["drag"], start=EPOCH, stop=after(1800))
    with pytest.raises(ValueError, match="did not converge"):
        pod.fit(MODEL, tracking, swot_orbit(anomaly=3.5), max_iterations=3)
    with pytest.raises(ValueError, match="need a guess"):
        pod.fit(MODEL, tracking)


@pytest.mark.parametrize("lever_arm", [True, False])
def test_its_plain_objects_serve_a_kalman_filter(truth, tracking, lever_arm):
    covariance = MatrixUtils.createRealDiagonalMatrix([100.0] * 3 + [1e-4] * 3)
    noise = ConstantProcessNoise(covariance, MatrixUtils.createRealMatrix(6, 6))
    builder, craft = MODEL.builder(off_by(1.0)), MODEL.craft
    kalman = KalmanEstimatorBuilder().addPropagationConfiguration(builder, noise).build()
    craft = craft if lever_arm else craft.with_point(POINT, craft.centre_of_mass)
    for measurement in tracking.measurements(craft)[:120]:
        (propagator,) = kalman.estimationStep(measurement)
    state = propagator.getInitialState()
    error = state.getPosition().distance(truth.propagator().getPosition(state.getDate(), GCRF))
    assert error < 1e-3 if lever_arm else error > 0.1


@pytest.mark.slow
def test_the_example_recovers_the_orbit_only_with_the_law():
    for span in ({"start": pod_simulation.START, "stop": pod_simulation.STOP}, ACROSS_THE_FLIP):
        events = oa.events("swot", oa.nominal_orbit("swot"), **span)
        assert [event.kind for event in events] == ["flip"]
    law, *others = pod_simulation.orbit_errors(**ACROSS_THE_FLIP).values()
    assert law < 1e-3 and min(others) > 0.1


@pytest.mark.slow
def test_monte_carlo_on_a_local_dask_cluster():
    provider = oa.SwotAttitude(direction={after(0): "backward"})

    def direction_on_a_worker(provider):
        return oa.sample(provider, oa.nominal_orbit("swot"), "2024-05-01").direction[0]

    with pod_monte_carlo.local_cluster(2) as cluster, Client(cluster) as client:
        assert client.submit(direction_on_a_worker, provider).result() == "backward"
        errors = pod_monte_carlo.monte_carlo(client, runs=2, cases=["law"], **ACROSS_THE_FLIP)
    assert errors["law"][0] != errors["law"][1]
    assert errors["law"].min() > 1e-4 and errors["law"].max() < 0.02
