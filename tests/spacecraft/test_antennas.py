"""Axes, patterns and wind-up."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext

import antenna_checks as checks
import gnss_residuals as recipe
import numpy as np
import pytest
from antenna_checks import KINDS, keplerian, passes, pattern, wind_up_of, wound, wu
from jason_checks import jason_orbit
from jpype import JImplements, JOverride
from measurement_checks import correction, overpass
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.orekit.attitudes import Attitude, FixedRate, SpinStabilized
from org.orekit.gnss.antenna import FrequencyPattern, TwoDVariation
from support import EPOCH, GCRF, after, numerical, s6_orbit, swot_orbit

import orekit_attitudes as oa

LAW = oa.Sentinel6Attitude()


@pytest.mark.parametrize("kind", KINDS)
def test_a_pattern_along_z_against_orekits_own_modifiers(kind):
    assert checks.against_orekit(kind) < 2e-5


@pytest.mark.parametrize("mounting", ["-z", "tilted"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_pattern_against_numpy(kind, mounting):
    assert checks.against_numpy(kind, mounting) < 2e-5


def test_a_pattern_while_estimating_on_an_arc():
    arc = oa.precompute("swot", overpass(15.0)[0])
    assert checks.against_numpy("GNSS phase", "tilted", estimate=True, provider=arc) < 2e-5
    (state, make), *_ = checks.sightings("GNSS range")
    modifier = checks.mounted("-z").gnss_range_modifier("antenna", pattern=pattern(), estimate=True)
    before, (*_, z) = (
        correction(measurement := make()[0], modifier, state),
        modifier.getParametersDrivers(),
    )
    slope = measurement.estimate(0, 0, [state]).getParameterDerivatives(z)[0]
    z.setValue(0.5)
    assert correction(make()[0], modifier, state) - before == pytest.approx(0.5 * slope, abs=1e-7)


def test_the_tables_axes():
    (state, make), *_ = checks.sightings("GNSS range")
    shift = FrequencyPattern(Vector3D(0.01, 0.02, 0.09), None)
    for mission, point, moved in (
        ("s6a", "gnss_1", [0.01, -0.02, -0.09]),
        ("jason-3", "doris_ionosphere_free", [0.01, 0.02, 0.09]),
    ):
        craft = oa.spacecraft(mission)
        craft = craft.with_point(point, craft.points[point], phase_centre=False)
        expected = craft.with_point(point, craft.points[point] + moved).gnss_range_modifier(point)
        found = correction(make()[0], craft.gnss_range_modifier(point, pattern=shift), state)
        assert found == pytest.approx(correction(make()[0], expected, state), abs=1e-7)


def test_an_offset_that_would_count_twice_and_missing_axes(tmp_path):
    craft = oa.spacecraft("s6a").with_point("lrr", [1, 0, 0])
    with pytest.warns(oa.AttitudeWarning, match="85.3 mm counts twice"):
        craft.gnss_phase_modifier("gnss_1_phase_centre", pattern=pattern())
    craft.gnss_phase_modifier("gnss_1_phase_centre", pattern=FrequencyPattern.ZERO_CORRECTION)
    for options in ({"pattern": pattern()}, {"wind_up": True}):
        with pytest.raises(ValueError, match=r"axes of 'lrr'.*boresight=\.\.\., azimuth_zero="):
            craft.gnss_phase_modifier("lrr", **options)
    with pytest.raises(ValueError, match="wind_up needs emitter_attitude"):
        craft.gnss_phase_modifier("gnss_1", wind_up=True)
    with pytest.raises(TypeError, match="FrequencyPattern, not list"):
        craft.range_modifier("gnss_1", pattern=[1])
    for axes, cause in (("", "both boresight and"), ("azimuth_zero = [0, 0, -2]", "not parallel")):
        table = 'based_on = "swot"\n[spacecraft.points.a]\nposition_m = [0, 0, 1]\n'
        table += f"boresight = [0, 0, 1]\n{axes}"
        (path := tmp_path / "a.toml").write_text(table)
        with pytest.raises(ValueError, match=f"a.toml.*{cause}"):
            oa.spacecraft(path)


def test_the_ionosphere_free_doris_point_follows_both_phase_centres():
    craft = oa.spacecraft("jason-3").with_centre_of_mass([1.010, 0, -0.002])
    assert craft.lever_arm("doris_ionosphere_free") == pytest.approx(
        [1.4028, -0.1325, 0.9323], abs=5e-5
    )
    same = craft.with_point("doris_400mhz", craft.points["doris_2ghz"])
    assert same.points["doris_ionosphere_free"] == pytest.approx(craft.points["doris_2ghz"])
    for name in ("s6a", "swot", "s3a", "s3b", "jason-1", "jason-2"):
        assert "401.25" in oa.spacecraft(name).sources["doris_ionosphere_free"]


def test_sentinel_6as_reflector_table(real):
    rows = np.loadtxt(real.path("reflector/532"), skiprows=4, comments="END")
    table = FrequencyPattern(
        Vector3D.ZERO, TwoDVariation(0.0, np.radians(5), np.radians(5), rows[:, 1:] / 1e3)
    )
    craft = checks.mounted("+z")
    for state, make in checks.sightings("two-way range"):
        plain, modified = (
            correction(make()[0], craft.range_modifier("antenna", pattern=p), state)
            for p in (None, table)
        )
        assert rows[:, 1:].min() <= 1e3 * (modified - plain) < -40


@pytest.mark.parametrize("mounting", ["-z", "tilted"])
def test_wind_up_against_wus_formula(mounting):
    assert checks.against_wu(mounting) < 1e-4


@pytest.mark.parametrize("given", [False, True], ids=["from the state", "from a provider"])
def test_a_turn_about_the_boresight_takes_off_one_cycle(given):
    orbit, period = s6_orbit(), 200.0
    start = LAW.getAttitude(orbit, EPOCH, GCRF).getRotation()
    still, turning = (
        FixedRate(Attitude(EPOCH, GCRF, start, Vector3D(0.0, 0.0, -rate), Vector3D.ZERO))
        for rate in (0.0, 2 * np.pi / period)
    )
    phases = max(passes(keplerian(orbit, LAW).buildPropagator(), 0.12, 100.0), key=len)[:3:2]
    changes = []
    for attitude in (turning, still):
        modifier = wound(provider=attitude if given else None)
        receiver = keplerian(orbit, attitude).buildPropagator()
        with pytest.warns(oa.AttitudeWarning) if attitude is still else nullcontext():
            changes.append(np.diff(wind_up_of(phases, receiver, modifier))[0])
    assert changes[0] - changes[1] == pytest.approx(-1.0, abs=1e-4)


CASES = {
    "forward": (s6_orbit(), LAW),
    "backward": (s6_orbit(), oa.Sentinel6Attitude(direction="backward")),
    "steering": (jason_orbit(-31), oa.GeodeticPointingAttitude("jason-3")),
    "spinning": (s6_orbit(), SpinStabilized(LAW, EPOCH, Vector3D.PLUS_K, 0.01)),
}


@pytest.mark.parametrize(
    ("case", "given"),
    [*((name, False) for name in list(CASES)[:3]), ("steering", True), ("spinning", True)],
)
def test_wind_up_is_continuous_whatever_was_evaluated_before(case, given):
    orbit, attitude = CASES[case]
    receiver, options = (
        keplerian(orbit, attitude).buildPropagator(),
        {"provider": attitude if given else None},
    )
    shared, random = wound(**options), np.random.default_rng(0)
    for phases in passes(receiver, step=100.0)[::2]:
        in_order = wind_up_of(phases, receiver, wound(**options))
        difference = in_order - wu(phases, receiver, attitude, "-z")
        assert difference == pytest.approx(round(difference[0]), abs=1e-4)
        order = random.permutation(len(phases))
        for _ in range(2):
            shuffled = wind_up_of([phases[i] for i in order], receiver, shared)
            assert shuffled == pytest.approx(in_order[order], abs=1e-6)
        alone = [wind_up_of([each], receiver, wound(**options))[0] for each in phases[::3]]
        assert alone == pytest.approx(in_order[::3], abs=1e-6)


def test_what_another_attitude_left_behind_does_not_count():
    receivers = [keplerian(*CASES[case]).buildPropagator() for case in ("backward", "forward")]
    modifier, phases = wound(), max(passes(receivers[0], step=100.0), key=len)
    wind_up_of(phases, receivers[0], modifier)
    assert wind_up_of(phases, receivers[1], modifier) == pytest.approx(
        wind_up_of(phases, receivers[1], wound()), abs=1e-6
    )


def test_threads_share_a_modifier_on_an_arc_that_ends_within_the_passes():
    receiver = keplerian(s6_orbit(), LAW).buildPropagator()
    arc, groups = oa.precompute(LAW, s6_orbit(), stop=after(300)), passes(receiver, 0.1)
    modifier = wound(provider=arc)

    def run(phases):
        return wind_up_of(phases, keplerian(s6_orbit(), LAW).buildPropagator(), modifier)

    with ThreadPoolExecutor(4) as pool:
        for phases, found in zip(groups * 2, pool.map(run, groups * 2), strict=True):
            difference = found - wu(phases, receiver, LAW, "-z")
            assert difference == pytest.approx(round(difference[0]), abs=1e-4)


def test_a_flip_adds_half_a_cycle():
    law = oa.SwotAttitude(direction={after(-9000): "forward", after(400): "backward"})
    receiver, held = (numerical(swot_orbit(), each) for each in (law, oa.SwotAttitude()))
    for phases in (each for each in passes(receiver, 0.25, 60.0) if len(each) == 14):
        with pytest.warns(oa.AttitudeWarning, match="wind-up cannot be known"):
            flipped = wind_up_of(phases, receiver, wound(provider=law))
        plain = wind_up_of(phases, held, wound())
        assert (flipped - plain) - (flipped - plain)[0] == pytest.approx(
            0.5 * (np.arange(14) >= 6), abs=1e-4
        )


def test_a_fit_needs_the_wind_up_that_is_in_the_data():
    with_it, without = checks.fit_errors()
    assert with_it < 1e-5 and without > 2e-3


def test_a_modifier_shows_its_point():
    text = repr(
        oa.spacecraft("s6a").gnss_phase_modifier(
            "gnss_1", wind_up=True, emitter_attitude=recipe.YAW_STEERING
        )
    )
    assert text == "<OneWayGNSSPhase modifier: gnss_1 at (0.9474, 0.0074, -1.1176) m, with wind-up>"


def test_a_date_beside_a_known_one_needs_no_walk_to_the_culmination():
    asked = []

    @JImplements("org.orekit.attitudes.AttitudeProvider")
    class Counting:
        @JOverride
        def getAttitude(self, source, when, frame):
            asked.append(when)
            return LAW.getAttitude(source, when, frame)

    receiver = keplerian(s6_orbit(), LAW).buildPropagator()
    first, second = max(passes(receiver, step=60.0), key=len)[:2]
    modifier = wound(provider=Counting())
    wind_up_of([first], receiver, modifier)
    asked.clear()
    wind_up_of([second], receiver, modifier)
    assert max(abs(when.durationFrom(second.date)) for when in asked) < 61.0


@pytest.mark.parametrize("seed", [1, 2])
def test_wind_up_does_not_slip_on_a_tilted_antenna_that_steers(seed):
    law = oa.GeodeticPointingAttitude("jason-3", direction="steering")
    receiver = keplerian(s6_orbit(2.1 * seed), law).buildPropagator()
    for phases in passes(receiver, step=60.0):
        found = wind_up_of(phases, receiver, wound("tilted"), "tilted")
        expected = wu(phases, receiver, law, "tilted")
        assert found - found[0] == pytest.approx(expected - expected[0], abs=1e-4)
