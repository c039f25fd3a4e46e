"""Offsets, and the places where they and slews must work as a law does."""

import pickle

import field_checks
import numpy as np
import pytest
from org.orekit.attitudes import LofOffset
from org.orekit.frames import LOFType
from org.orekit.propagation.analytical import KeplerianPropagator
from support import (
    EPOCH,
    FRAMES,
    GCRF,
    after,
    angle,
    date,
    numerical,
    orbit_through,
    swot_orbit,
    turn,
    xyz,
)

import orekit_attitudes as oa
from orekit_attitudes import plots

BIAS, ORBIT = np.radians([0.3, -0.2, 0.5]), swot_orbit(-15.0)
SAMPLED = after(np.cumsum(np.random.default_rng(0).uniform(100, 300, 24)) - 1200)
CYCLE = np.outer(np.sin((SAMPLED - SAMPLED[0]) / np.timedelta64(900, "s")), BIAS)
SPAN = {"start": after(0), "stop": after(1500)}


def slew():
    return oa.SwotAttitude(direction={after(-200.5): oa.Slew("forward", 700, -1)})


def measured():
    samples = oa.sample(oa.OffsetAttitude("swot", -BIAS), ORBIT, after(np.arange(-900, 3000, 10)))
    return oa.MeasuredAttitude(samples.utc, samples.quaternion)


KINDS = {
    "slew": slew,
    "bias": lambda: oa.OffsetAttitude("swot", BIAS),
    "cycle on a slew": lambda: oa.OffsetAttitude(slew(), CYCLE, SAMPLED),
    "bias on a bias": lambda: oa.OffsetAttitude(oa.OffsetAttitude("swot", BIAS), BIAS[::-1]),
    "bias on measured": lambda: oa.OffsetAttitude(oa.GapFilledAttitude(measured(), slew()), BIAS),
}


@pytest.fixture(params=KINDS)
def provider(request):
    return KINDS[request.param]()


@pytest.mark.parametrize("inner", ["swot", slew(), LofOffset(GCRF, LOFType.LVLH_CCSDS)])
def test_compare_gives_the_offset_back(inner):
    constant = oa.compare(inner, ORBIT, oa.OffsetAttitude(inner, BIAS), **SPAN)
    assert np.abs(constant.residual - BIAS).max() < 1e-12
    series = oa.sample(oa.OffsetAttitude(inner, CYCLE[::-1], SAMPLED[::-1]), ORBIT, SAMPLED)
    assert np.abs(oa.compare(inner, ORBIT, series).residual - CYCLE).max() < 1e-12


def test_the_offset_is_right_handed_in_body_axes():
    turned, law = (oa.sample(each, ORBIT, **SPAN) for each in (KINDS["bias"](), "swot"))
    assert np.abs(turn(law.quaternion, turned.quaternion) - BIAS).max() < 1e-12
    assert (turned.array_angles == law.array_angles).all()


def test_outside_its_samples_it_refuses_with_the_dates():
    with pytest.raises(ValueError, match=str(SAMPLED[-1])[:16]):
        oa.sample(KINDS["cycle on a slew"](), ORBIT, after(9000))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([[0.0, 5.0, 0.0]], "degrees"),
        ([CYCLE], "dates"),
        ([CYCLE[:-1], SAMPLED], "shape"),
        ([CYCLE * np.nan, SAMPLED], "finite"),
        ([CYCLE[:2], SAMPLED[[0, 0]]], "twice"),
    ],
)
def test_bad_offsets(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        oa.OffsetAttitude("swot", *arguments)


def test_events_are_those_inside_it():
    orbit, span = oa.nominal_orbit("swot"), {"start": "2024-01-25", "stop": "2024-02-10"}
    inner, outer = (oa.events(each, orbit, **span) for each in ("swot", KINDS["bias"]()))
    assert len(inner) > 2 and [(e.utc, e.kind) for e in outer] == [(e.utc, e.kind) for e in inner]


@pytest.mark.parametrize("frame", ["GCRF", "ITRF"])
def test_spin_and_spin_rate_against_differences(provider, frame):
    source = KeplerianPropagator(ORBIT)
    a, b, c = (provider.getAttitude(source, date(after(t)), FRAMES[frame]) for t in (4.99, 5, 5.01))
    assert turn(a, c) / 0.02 == pytest.approx(xyz(b.getSpin()), abs=1e-9)
    change = (xyz(c.getSpin()) - xyz(a.getSpin())) / 0.02
    assert change == pytest.approx(xyz(b.getRotationAcceleration()), abs=1e-9)


def test_series_pickles_and_propagators_agree(provider):
    series = oa.sample(provider, ORBIT, after(123.4))
    for each in (provider, pickle.loads(pickle.dumps(provider))):
        attitude = each.getAttitude(ORBIT, date(after(123.4)), GCRF)
        assert angle(attitude, series.quaternion[0]) < 1e-10
        assert xyz(attitude.getSpin()) == pytest.approx(series.rate[0], abs=1e-10)
    propagator = numerical(ORBIT, provider)
    propagator.setupMatricesComputation("matrix", None, None)
    state = propagator.propagate(date(after(300)))
    assert angle(state, oa.sample(provider, state.getOrbit(), after(300)).quaternion[0]) < 1e-11


@pytest.mark.parametrize("kind", ["Gradient", "UnivariateDerivative2"])
def test_field_derivatives_against_differences(provider, kind):
    orbit, step = field_checks.field_orbit(kind), np.eye(6)[4] * 0.1
    result = field_checks.numbers(provider.getAttitude(orbit, orbit.getDate(), GCRF))
    before, at, later = (
        field_checks.aligned(
            field_checks.numbers(provider.getAttitude(orbit_through(s[:3], s[3:]), EPOCH, GCRF)),
            result,
        )
        for s in (field_checks.STATE - step, field_checks.STATE, field_checks.STATE + step)
    )
    assert [x.getReal() for x in result] == pytest.approx(at, abs=1e-11)
    slopes = [field_checks.slope(x, 4) for x in result]
    assert slopes == pytest.approx((later - before) / 0.2, abs=1e-10)


def test_precomputed(provider):
    arc, utc = oa.precompute(provider, ORBIT, **SPAN), after(np.linspace(0, 1500, 77))
    attitudes = [arc.provider.getAttitude(ORBIT, date(each), GCRF) for each in utc]
    expected = oa.sample(provider, ORBIT, utc).quaternion
    assert max(map(angle, attitudes, expected)) < 1e-7 and not len(arc.jumps)


@pytest.mark.parametrize("suffix", ["csv", "aem", "obx"])
def test_files_say_what_they_hold(suffix, tmp_path):
    series = oa.sample(KINDS["cycle on a slew"](), ORBIT, step=10, **SPAN)
    oa.write_attitude(series, path := tmp_path / f"out.{suffix}")
    assert angle(oa.read_attitude(path).quaternion, series.quaternion) < 1e-9
    text = path.read_text()
    assert "slew" in text and "offset" in text and text.count("META_START") <= 1


def test_angles_by_time_show_the_slew():
    series = oa.sample(slew(), ORBIT, step=10, start=after(-300), stop=after(600))
    yaw = plots.angles(series, by="time")[2].lines[0].get_ydata()
    assert len(yaw) == len(series) and np.nanmax(yaw) - np.nanmin(yaw) > 170
