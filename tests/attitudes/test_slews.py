"""Flips that take time."""

import antenna_checks
import numpy as np
import pytest
from support import GCRF, after, angle, date, s6_orbit, scipy_rotation, swot_orbit, turn

import orekit_attitudes as oa

SECONDS = 601.5


def slewing(sense=1):
    return oa.SwotAttitude(direction={after(300.25): oa.Slew("backward", SECONDS, sense)})


def at(provider, seconds, orbit=None):
    return oa.sample(provider, orbit or swot_orbit(), after(np.atleast_1d(seconds)))


@pytest.mark.parametrize("sense", [1, -1])
def test_it_turns_about_body_z_in_its_sense_and_symmetrically(sense):
    seconds = 300.25 + SECONDS * np.array([-0.1, 0.0, 0.2, 0.5, 0.8, 1.0, 1.1])
    series, forward = at(slewing(sense), seconds), at(oa.SwotAttitude(direction="forward"), seconds)
    turned = turn(forward.quaternion, series.quaternion)[:5] * sense
    assert np.abs(turned[:, :2]).max() < 1e-12 and np.abs(turned[:2]).max() < 1e-12
    assert [turned[3, 2], turned[2, 2] + turned[4, 2]] == pytest.approx([np.pi / 2, np.pi])
    backward = at(oa.SwotAttitude(direction="backward"), seconds[5:])
    assert angle(series.quaternion[5:], backward.quaternion) < 1e-12


@pytest.mark.parametrize("edge", [300.25, 300.25 + SECONDS])
def test_spin_and_spin_rate_are_continuous(edge):
    ends = [slewing().getAttitude(swot_orbit(), date(after(edge + h)), GCRF) for h in (-1e-4, 1e-4)]
    assert angle(*ends) < 1e-6 and ends[0].getSpin().distance(ends[1].getSpin()) < 1e-9
    assert ends[0].getRotationAcceleration().distance(ends[1].getRotationAcceleration()) < 1e-9


@pytest.mark.parametrize(("old", "new"), [("forward", "steering"), ("steering", "backward")])
def test_jason_takes_the_shorter_way(old, new):
    commands = {after(-10): old, after(100): oa.Slew(new, 900)}
    seconds, law = (
        np.arange(0.0, 1200.0),
        oa.GeodeticPointingAttitude("jason-3", direction=commands),
    )
    series = at(law, seconds, s6_orbit())
    steps = turn(series.quaternion[:-1], series.quaternion[1:])
    assert np.abs(steps - (series.rate[1:] + series.rate[:-1]) / 2).max() < 1e-7
    assert abs(steps[:, 2].sum()) < np.pi
    for row, direction in ((0, old), (-1, new)):
        held = at(oa.GeodeticPointingAttitude("jason-3", direction=direction), seconds, s6_orbit())
        assert angle(series.quaternion[row], held.quaternion[row]) < 1e-12


def test_the_flips_of_the_rule_become_slews():
    orbit, span = oa.nominal_orbit("swot"), {"start": "2024-01-25", "stop": "2024-04-25"}
    flips = [event for event in oa.events("swot", orbit, **span) if event.kind == "flip"]
    law = oa.SwotAttitude(direction={e.utc: oa.Slew(e.direction, 600, +1) for e in flips})
    assert len(flips) == 2
    for flip in flips:
        series = oa.sample(law, orbit, flip.utc + np.arange(-600, 1200).astype("m8[s]"))
        assert angle(series.quaternion[:-1], series.quaternion[1:]) < 0.011
        assert series.direction[-1] == flip.direction != series.direction[0]
    found = [e.utc for e in oa.events(law, orbit, **span) if e.kind == "flip"]
    assert found == [flip.utc for flip in flips]


def test_the_file_form(tmp_path):
    (path := tmp_path / "slew.txt").write_text(f"{after(300.25)}  slew backward 601.5 -1  # x\n")
    read = oa.SwotAttitude(direction=path)
    assert angle(at(read, [400, 800]).quaternion, at(slewing(-1), [400, 800]).quaternion) < 1e-15


@pytest.mark.parametrize(
    ("commands", "cause"),
    [
        (lambda: {after(0): oa.Slew("backward", 0, 1)}, "positive"),
        (lambda: {after(0): oa.Slew("backward", float("nan"), 1)}, "positive"),
        (lambda: {after(0): oa.Slew("backward", 60, 2)}, "sense"),
        (lambda: {after(0): oa.Slew("backward", 60)}, "sense"),
        (
            lambda: {after(0): oa.Slew("backward", 60, 1), after(59): oa.Slew("forward", 9, 1)},
            "slew",
        ),
        (lambda: {after(0): oa.Slew("backward", 60, 1), after(30): "forward"}, "slew"),
    ],
)
def test_refusals(commands, cause):
    with pytest.raises(ValueError, match=cause):
        at(oa.SwotAttitude(direction=commands()), 10)


def test_wind_up_is_continuous_and_the_senses_end_a_cycle_apart():
    changes = []
    for sense in (1, -1):
        law = oa.Sentinel6Attitude(direction={after(300): oa.Slew("backward", 600, sense)})
        receiver = antenna_checks.keplerian(s6_orbit(), law).buildPropagator()
        phases = max(antenna_checks.passes(receiver, 0.35, 30.0), key=len)
        cycles = antenna_checks.wind_up_of(phases, receiver, antenna_checks.wound())
        expected = antenna_checks.wu(phases, receiver, law, "-z")
        assert cycles - cycles[0] == pytest.approx(expected - expected[0], abs=1e-5)
        changes.append(cycles[-1] - cycles[0])
    assert abs(changes[0] - changes[1]) == pytest.approx(1.0, abs=1e-5)


def test_the_antenna_follows_it():
    arm, series = oa.spacecraft("swot").lever_arm("doris_2ghz"), at(slewing(), [599.9, 600, 600.1])
    position, velocity = series.point(arm)
    assert position - series.position == pytest.approx(scipy_rotation(series.quaternion).apply(arm))
    change = (position - series.position)[2] - (position - series.position)[0]
    assert velocity[1] - series.velocity[1] == pytest.approx(change / 0.2, abs=1e-7)
