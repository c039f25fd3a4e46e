"""A fit is right or says why not, on noisy data and with a wrong model."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from force_checks import SUN
from org.hipparchus.geometry.euclidean.threed import RotationOrder, Vector3D
from org.orekit.attitudes import AttitudesSequence, LofOffset
from org.orekit.estimation.measurements.modifiers import OutlierFilter
from org.orekit.forces.radiation import KnockeRediffusedForceModel
from org.orekit.frames import LOFType
from org.orekit.propagation.events import DateDetector
from org.orekit.propagation.events.handlers import ContinueOnEvent
from org.orekit.utils import AngularDerivativesFilter
from pod_support import POINT, error, positions, push
from support import FRAMES, GCRF, RADIUS, after, date, orbit_through, s6_orbit, swot_orbit, xyz

import orekit_attitudes as oa
from orekit_attitudes import pod
from orekit_attitudes.pod import _fitter

BARE = pod.Model("swot", surfaces=(), max_step=120)


@pytest.fixture(scope="module")
def truth():
    return BARE.propagate(swot_orbit(), stop=after(3600))


@pytest.fixture(scope="module")
def tracking(truth):
    return pod.simulate(BARE, truth, POINT, seed=1)


@pytest.mark.parametrize(("surface", "axis"), [("drag", 1), ("radiation", 2)])
def test_a_factor_goes_below_zero_rightly(surface, axis):
    """The truth has the opposite force, made by hand of the plain one."""
    law, start = oa.SwotAttitude(direction="forward", arrays_deg=0), swot_orbit(75.0)
    model, bare = (pod.Model("swot", law, surfaces=s, max_step=60) for s in (surface, ()))
    plain, none = (each.propagate(start, stop=after(3000)) for each in (model, bare))
    data = positions(none, 3000, 60, 1e-3, noise=False)
    for i, each in enumerate(data):
        there = plain.propagator().getPosition(each.getDate(), GCRF)
        data[i] = type(each)(
            each.getDate(), Vector3D(2.0, each.getPosition(), -1.0, there), 1e-3, 1.0,
            each.getSatellites().get(0),
        )  # fmt: skip
    fit = pod.fit(model, data, start, estimate=surface)
    assert fit.parameters[surface][0] == pytest.approx(-1.0, abs=0.01)
    assert error(fit.model.propagate(fit.trajectory, stop=after(3000)), fit.trajectory) < 1e-3
    propagator = fit.model.builder(fit.trajectory).buildPropagator()
    propagator.setupMatricesComputation("stm", None, None)  # so that the Field form runs too
    end = propagator.propagate(date(after(3000))).getPosition()
    assert end.distance(data[-1].getPosition()) < 1e-3


def test_a_users_bounded_driver_is_held_and_the_rest_solved_again():
    truth = pod.Model("swot", surfaces=(), extra_forces=[push(-5e-8)[0]]).propagate(
        swot_orbit(), stop=after(3000)
    )
    force, driver = push(1e-8, selected=True)
    driver.setMinValue(0.0)
    with pytest.warns(oa.AttitudeWarning, match=r"holds 'push\[0\]' at 0") as caught:
        fit = pod.fit(pod.Model("swot", surfaces=(), extra_forces=[force]), truth, step=60)
    assert len(caught) == 1 and driver.getValue() == 0.0
    without = pod.fit(pod.Model("swot", surfaces=()), truth, step=60)
    assert fit.rms == pytest.approx(without.rms, rel=1e-3)


def test_absurd_residuals_get_one_warning_with_the_worst(truth, tracking):
    wrong = replace(tracking, value=tracking.value * np.where(tracking.kind == "range", 1, -1))
    with pytest.warns(oa.AttitudeWarning, match=r"e\+07 sigma.*range rate of station") as caught:
        pod.fit(BARE, wrong, truth)
    assert len(caught) == 1 and "guess" not in str(caught[0].message)
    pod.fit(BARE, replace(tracking, sigma=tracking.sigma / 5), truth)  # a few sigma: no warning


def test_the_guess_is_blamed_only_when_it_is_far(tracking):
    with pytest.raises(ValueError, match=r"did not converge.*The guess is far"):
        pod.fit(BARE, tracking, swot_orbit(anomaly=3.5), max_iterations=3)


def test_reject_finds_blunders_of_every_size(truth, tracking):
    rows = np.flatnonzero(tracking.kind == "range")[[0, 20, 21, 50, -1]]
    value = tracking.value.copy()
    value[rows] += [1e5, 0.08, -3.0, 700.0, -1e4]
    fit = pod.fit(BARE, replace(tracking, value=value), swot_orbit(anomaly=0.7001), reject=4.0)
    found = fit.residuals
    assert set(zip(found.utc[~found.used], found.station[~found.used], strict=True)) == set(
        zip(tracking.utc[rows], tracking.station[rows], strict=True)
    )
    assert np.sort(found.value[~found.used]) == pytest.approx(
        [-1e4, -3.0, 0.08, 700.0, 1e5], abs=0.04
    )
    assert error(fit.trajectory, truth) < 0.02


def test_reject_follows_the_scatter_when_the_sigmas_are_too_small(truth, tracking):
    fit = pod.fit(BARE, replace(tracking, sigma=tracking.sigma / 8), truth, reject=4.0)
    assert fit.residuals.used.mean() > 0.99


def test_an_outlier_filter_gets_its_warm_up(truth):
    data = positions(truth, 3600, 120, 1.0, blunders={10: 300.0, 25: 400.0})
    for each in data:
        each.addModifier(OutlierFilter(4, 80.0))
    fit = pod.fit(BARE, data, truth)
    assert (~fit.residuals.used).sum() == 6 and error(fit.trajectory, truth) < 1.5
    assert (pod.residuals(BARE, fit.trajectory, data).used == fit.residuals.used).all()
    with pytest.raises(ValueError, match="still warming up"):
        pod.fit(BARE, data, truth, max_iterations=3)


@pytest.mark.parametrize("way", ["disabled", "no weight"])
def test_a_measurement_that_is_switched_off(truth, way):
    data = positions(truth, 3600, 300, 1.0, blunders={3: 500.0})
    right = pod.fit(BARE, data[:3] + data[4:], truth)
    if way == "disabled":
        data[3].setEnabled(False)
    else:
        bad = data[3]
        data[3] = type(bad)(bad.getDate(), bad.getPosition(), 1.0, 0.0, bad.getSatellites().get(0))
    fit = pod.fit(BARE, data, truth)
    assert fit.rms == pytest.approx(right.rms) and len(fit.residuals) == 3 * len(data)
    assert np.linalg.norm(fit.residuals.value[~fit.residuals.used]) == pytest.approx(866, abs=5)


def test_a_prior_is_one_more_measurement():
    model = pod.Model("swot", max_step=60)
    truth = model.propagate(swot_orbit(75.0), stop=after(600))
    data = pod.simulate(model, truth, POINT, seed=2)
    value, sigma = pod.fit(model, data, truth, estimate="radiation").parameters["radiation"]
    weights = np.array([sigma, 0.3]) ** -2.0
    held = pod.fit(model, data, truth, estimate="radiation", prior={"radiation": 0.3})
    assert sigma > 1.0 and held.parameters["radiation"] == pytest.approx(
        (weights @ [value, 1.0] / weights.sum(), weights.sum() ** -0.5), rel=2e-3
    )
    with pytest.raises(ValueError, match="prior names 'drag'"):
        pod.fit(model, data, truth, estimate="radiation", prior={"drag": 0.3})


def earth_radiation(factor):
    plates = oa.spacecraft("s6a").surface_model()
    force = KnockeRediffusedForceModel(SUN, plates, RADIUS, np.radians(30))
    force.getParametersDrivers().get(0).setValue(factor)
    return force, force.getParametersDrivers().get(0)


def test_our_drivers_never_tie_with_a_users():
    (force, driver), (renamed, other) = earth_radiation(0.5), earth_radiation(0.5)
    other.setName("another name")
    model, same = (pod.Model("s6a", extra_forces=[f], max_step=120) for f in (force, renamed))
    orbit, right = (each.propagate(s6_orbit(), stop=after(3000)) for each in (model, same))
    assert error(orbit, right) == 0.0
    assert pod.fit(model, right, estimate="radiation").parameters["radiation"][0] == pytest.approx(
        1, abs=1e-3
    )
    assert (driver.getValue(), driver.isSelected()) == (0.5, False)
    twice = pod.Model("s6a", extra_forces=[force, earth_radiation(0.7)[0]])
    with pytest.raises(ValueError, match="two of the extra_forces have a driver called"):
        twice.propagate(s6_orbit(), stop=after(60))


@pytest.mark.parametrize("stop", [ValueError, KeyboardInterrupt])
def test_a_fit_that_fails_or_is_interrupted_leaves_the_drivers(truth, stop, monkeypatch):
    force, driver = push(3e-7, selected=True)

    def fail(*_):
        assert abs(driver.getValue()) < 1e-9  # by now the fit has moved it
        raise stop

    monkeypatch.setattr(_fitter, "_staleness", fail)
    reference = driver.getReferenceDate()
    with pytest.raises(stop):
        pod.fit(pod.Model("swot", surfaces=(), extra_forces=[force]), truth)
    assert (driver.getValue(), driver.getReferenceDate()) == (3e-7, reference)


def test_a_propagation_keeps_the_spans_of_a_selected_driver():
    force, driver = push(1e-7, selected=True)
    driver.addSpanAtDate(date(after(100)))
    driver.setValue(-2e-7, date(after(150)))
    pod.Model("swot", extra_forces=[force]).propagate(swot_orbit(), stop=after(200))
    assert list(driver.getValues()) == pytest.approx([1e-7, -2e-7])


def test_the_attitude_is_made_again_when_the_orbit_has_moved():
    """The rough fit lacks a strong force, so the orbit under the first attitude is 2 km off."""
    model = pod.Model("swot", surfaces=(), extra_forces=[push(3e-3)[0]], max_step=60)
    truth = model.propagate(swot_orbit(), stop=after(3000))
    craft = model.craft.with_point("far", [0.0, 0.0, 100.0])
    model = pod.Model("swot", None, craft, surfaces=(), extra_forces=[push(3e-3)[0]], max_step=60)
    fit = pod.fit(model, pod.simulate(model, truth, "far"), truth)
    assert fit.rms["range"] < 1e-3


def test_positions_with_a_guess_in_another_frame_get_a_warning(truth):
    guess = swot_orbit().inFrame(FRAMES["EME2000"])
    with pytest.warns(oa.AttitudeWarning, match="EME2000, but Position and PV"):
        pod.fit(BARE, positions(truth, 900, 100, 1.0), guess)


@pytest.mark.parametrize("early", [0.0, 0.002])
def test_a_flip_at_a_measurement(early):
    law = oa.SwotAttitude(direction={after(-9000): "forward", after(450 - early): "backward"})
    model = pod.Model("swot", law, surfaces=())
    truth = model.propagate(swot_orbit(), stop=after(900))
    data = pod.simulate(model, truth, POINT, stations=100)
    assert after(450) in data.utc
    assert error(pod.fit(model, data, truth).trajectory, truth) < 1e-3


def sequence():
    before = LofOffset(GCRF, LOFType.LVLH_CCSDS)
    later = LofOffset(GCRF, LOFType.LVLH_CCSDS, RotationOrder.XYZ, 0.0, 0.0, 1.0)
    made, switch = (
        AttitudesSequence(),
        DateDetector(date(after(400))).withHandler(ContinueOnEvent()),
    )
    made.addSwitchingCondition(
        before, later, switch, True, False, 120.0, AngularDerivativesFilter.USE_RR, None
    )
    made.resetActiveProvider(before)
    return made


@pytest.mark.filterwarnings("ignore:the spin that")
def test_a_sequence_that_switched_before_the_span(truth):
    data = pod.simulate(pod.Model("swot", sequence()), truth, POINT, stop=after(1500), stations=60)
    model = pod.Model("swot", sequence(), surfaces=())
    assert error(pod.fit(model, data, truth, start=after(600)).trajectory, truth) < 1e-3


def test_slips_get_a_message_that_says_what_to_write(truth, tracking):
    zero, nan = (
        replace(tracking, sigma=0 * tracking.sigma),
        replace(tracking, value=np.nan * tracking.value),
    )
    for call, words in (
        (lambda: pod.fit("swot", truth), r"pod.Model\('swot'\)"),
        (lambda: pod.simulate("swot", truth, None), r"pod.Model\('swot'\)"),
        (lambda: pod.residuals("swot", truth, tracking), r"pod.Model\('swot'\)"),
        (lambda: pod.fit(BARE, "orbit.sp3"), r"oa.read_orbit\('orbit.sp3'\)"),
        (lambda: pod.fit(BARE, [tracking, truth], truth), "tracking.measurements"),
        (lambda: pod.fit(BARE, truth, max_iterations=20.0), "a whole number"),
        (lambda: pod.fit(BARE, truth, estimate="drag"), "among the model's surfaces"),
        (lambda: pod.fit(BARE, truth, empirical_hours=6), "needs 'empirical' in estimate"),
        (lambda: pod.fit(BARE, truth, prior=0.3), "a dict such as"),
        (lambda: pod.fit(BARE, truth, reject=True), "a number of sigmas"),
        (lambda: pod.Model("swot", max_step=0.001), "from 0.01 to 1e5"),
        (lambda: pod.fit(BARE, zero, truth), "the range of station .* has a sigma of 0"),
        (lambda: pod.fit(BARE, nan, truth), "the range of station .* not a finite number"),
        (
            lambda: pod.fit(
                pod.Model("s6a"), oa.nominal_orbit("s6a"), stop="2024-01-01T00:20", estimate="drag"
            ),
            "ends at 1000 km",
        ),
    ):
        with pytest.raises((TypeError, ValueError), match=words):
            call()


def test_limits_come_before_any_measurement_is_made(monkeypatch):
    monkeypatch.setattr(pod.Tracking, "measurements", None)
    monkeypatch.setattr("orekit_attitudes._orbits.source.Epochs.between", None)
    orbit = oa.nominal_orbit("swot")
    with pytest.raises(ValueError, match="366 days"):
        pod.fit(BARE, orbit, stop="2025-01-01")
    with pytest.raises(ValueError, match="more than Java's heap can hold"):
        pod.simulate(BARE, orbit, None, stations=2000, mask_deg=-90, step=20)


def test_two_satellites_in_two_threads():
    def factor(mission, scale):
        model = pod.Model(mission, surfaces="radiation", max_step=60)
        light = pod.Model(
            mission, craft=model.craft.with_mass(model.craft.mass / scale), surfaces="radiation"
        )
        truth = light.propagate(oa.nominal_orbit(mission), stop="2024-01-01T01:00")
        return pod.fit(model, truth, estimate="radiation", step=120).parameters["radiation"][0]

    with ThreadPoolExecutor(2) as pool:
        found = list(pool.map(factor, ("swot", "s6a"), (1.3, 0.8)))
    assert found == pytest.approx([1.3, 0.8], abs=0.02)


@pytest.mark.slow
def test_monte_carlo_with_weak_factors_blunders_and_a_wrong_mass():
    law, start = oa.SwotAttitude(direction="forward", arrays_deg=0), swot_orbit(75.0)
    craft, pv = oa.spacecraft("swot"), start.getPVCoordinates()
    real = pod.Model("swot", law, craft.with_mass(craft.mass / 1.2), max_step=120)
    truth = real.propagate(start, stop=after(1800))
    model = pod.Model("swot", oa.precompute(law, truth), max_step=120)
    exact = pod.simulate(real, truth, None, range_rate_sigma=None, stations=40)
    right = [*xyz(pv.getPosition()), *xyz(pv.getVelocity()), 1.2, 1.2]
    random, misses = np.random.default_rng(0), []
    for _ in range(100):
        value = exact.value + random.normal(0.0, exact.sigma)
        rows = random.choice(len(value), 3, replace=False)
        value[rows] += random.choice([-1, 1], 3) * 10 ** random.uniform(-0.7, 5, 3)
        guess = orbit_through(right[:3] + random.normal(0, 300, 3), right[3:6])
        fit = pod.fit(
            model, replace(exact, value=value), guess, estimate=["drag", "radiation"], reject=4.5
        )
        assert 3 <= (~fit.residuals.used).sum() <= 4
        values, sigmas = np.transpose(list(fit.parameters.values()))
        misses.append((values - right) / sigmas)
    assert sigmas[6] > 1.0  # so that the factor often falls below zero
    assert np.abs(misses).max() < 4.5
    assert np.sqrt(np.mean(np.square(misses), axis=0)) == pytest.approx(1.0, abs=0.25)
