"""Beta rules, schedules, events and mission tables."""

import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from support import GCRF, ROOT, START, after, angle, date, numerical, s6_orbit, swot_orbit

import orekit_attitudes as oa
from orekit_attitudes._missions.tables import load_mission


@pytest.mark.parametrize(
    ("beta", "tilt"), [(0, 0), (6, 0), (6.0001, 12), (25, 12), (25.0001, 30), (89, 30)]
)
def test_array_limits_are_inclusive(beta, tilt):
    rule = load_mission("swot").arrays
    for signed in np.radians([beta, -beta]):
        assert math.degrees(rule.tilt(signed)) == pytest.approx(tilt)
        assert np.degrees(rule.tilt_each(np.array([signed]))) == pytest.approx([tilt])


@pytest.mark.parametrize(
    ("beta", "tilt"), [(3, 0), (15, 12), (40, 30), (-3, 0), (-15, 12), (-40, 30)]
)
def test_cell_normals_follow_each_arrays_own_axis(beta, tilt):
    series = oa.sample("swot", swot_orbit(beta), START)
    assert series.direction[0] == ("forward" if beta > 0 else "backward")
    assert np.degrees(series.array_angles[0]) == pytest.approx([-tilt, tilt])
    for axis, alpha, normal in zip(
        [1, -1], series.array_angles[0], series.array_normals[0], strict=True
    ):
        assert normal == pytest.approx(Rotation.from_rotvec([axis * alpha, 0, 0]).apply([0, 0, -1]))
    assert series.rotation.inv().apply([1, 0, 0])[0, 1] < 0  # the Sun, at the equinox, is on -y


def test_schedule_holds_from_its_date_and_the_rule_before_it():
    schedule = oa.Schedule([(after(200), "auto"), (after(100), "backward")], {after(150): 5.0})
    provider, orbit = oa.SwotAttitude(direction=schedule), swot_orbit(15)
    utc = after([99.999, 100, 150, 200])
    series = oa.sample(provider, orbit, utc)
    assert series.direction.tolist() == ["forward", "backward", "backward", "forward"]
    assert np.degrees(series.array_angles[:, 1]) == pytest.approx([12, 12, 5, 5])
    for when, expected in zip(map(date, utc), series.quaternion, strict=True):
        assert angle(provider.getAttitude(orbit, when, GCRF), expected) < 1e-13


def test_direction_schedule_works_for_any_mission():
    provider = oa.Sentinel6Attitude(direction={date(after(100)): "backward"})
    (event,) = oa.events(provider, s6_orbit(), stop=after(1000))
    assert (event.utc, event.kind, event.direction, event.array_angles) == (
        after(100),
        "flip",
        "backward",
        None,
    )
    turned = oa.sample(provider, s6_orbit(), after(500)).rotation
    assert (
        angle(
            turned * Rotation.from_rotvec([0, 0, np.pi]),
            oa.sample("s6", s6_orbit(), after(500)).rotation,
        )
        < 1e-14
    )


def test_events_of_a_year_sit_on_the_thresholds():
    events = oa.events("swot", oa.nominal_orbit("swot"))
    flips = [event for event in events if event.kind == "flip"]
    assert all(
        60 <= days <= 90 for days in np.diff([e.utc for e in flips]) / np.timedelta64(1, "D")
    )
    assert len(flips) in (4, 5) and len(events) >= 5 * (len(flips) - 1)
    for event in events:
        limits = [0] if event.kind == "flip" else [6, 25]
        assert min(abs(abs(math.degrees(event.beta)) - limit) for limit in limits) < 1e-8


def test_no_events_is_an_empty_list():
    assert oa.events("s6", numerical(s6_orbit()), stop=after(1000)) == []


def test_stored_schedule_opens():
    schedule = oa.Schedule.from_file(ROOT / "data/examples/schedule.txt")
    assert schedule.direction[1] == (np.datetime64("2024-03-12T06:00:00"), "backward")
    assert schedule.arrays_deg[0] == (np.datetime64("2024-03-01T00:00:00"), 12.0)
    by_path = oa.SwotAttitude(direction=ROOT / "data/examples/schedule.txt")
    assert oa.sample(by_path, swot_orbit(), "2024-03-12T06:00:00").direction[0] == "backward"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("2024-01-02 sideways", "expected 'UTC direction"),
        ("02/01/2024 direction forward", "not a date"),
        ("2024-01-02 direction back", "'forward', 'backward'"),
        ("2024-01-02 arrays_deg 12,5", "expected a number"),
        ("2024-01-02 arrays_deg -12", "0 to 90"),
        ("2024-01-01 direction backward", "two commands"),
    ],
)
def test_bad_schedule_names_its_line(tmp_path, line, cause):
    (tmp_path / "s.txt").write_text(f"2024-01-01 00:00:00 direction forward # ok\n{line}\n")
    with pytest.raises(ValueError, match=f"s.txt, line 2: .*{cause}"):
        oa.Schedule.from_file(tmp_path / "s.txt")


@pytest.mark.parametrize(
    "alias", ["Sentinel-6", "S6A", "sentinel-6b", "jason-cs", "sentinel_6", "Sentinel 6A"]
)
def test_aliases(alias):
    assert oa.sample(alias, s6_orbit(), START).mission == "sentinel-6"


def test_stored_table_opens():
    path = ROOT / "data/examples/mission.toml"
    series = oa.sample(path, oa.nominal_orbit(path), stop="2024-01-01T02:00")
    assert np.degrees(series.yaw.max()) == pytest.approx(4.0, abs=0.01)
    assert oa.spacecraft(path).lever_arm("reflector") == pytest.approx([0.0, 0.5, 0.9])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("format = 1", "format = 2", "format 1 only"),
        ("yaw_deg", "jaw_deg", r"\[orbit.law\] unknown key 'jaw_deg'"),
        ("yaw_deg = 4.0", 'yaw_deg = "4"', "expected a number"),
        ("yaw_deg = 4.0", "yaw_deg = nan", "expected a number"),
        ("yaw_deg = 4.0", "", "yaw_deg is missing"),
        ("yaw_deg = 4.0", "yaw_deg = 4,0", "line"),
        ('"forward"', '"left"', "forward, backward or beta"),
        ("7_200_000", "7200", "not the elements"),
    ],
)
def test_bad_table_names_its_key(tmp_path, old, new, cause):
    path = tmp_path / "m.toml"
    path.write_text((ROOT / "data/examples/mission.toml").read_text().replace(old, new))
    with pytest.raises(ValueError, match=f"m.toml: .*{cause}"):
        oa.GeodeticPointingAttitude(path)
