"""ORBEX out and in."""

import numpy as np
import pytest
import writers
from support import CASES, ITRF, after, angle, date, s6_orbit, wxyz

import orekit_attitudes as oa

UTC = after(np.arange(0, 300, 30))
SERIES = oa.sample("s6a", s6_orbit(), UTC)
EARTH_FIXED = np.array(
    [wxyz(oa.Sentinel6Attitude().getAttitudeRotation(s6_orbit(), date(t), ITRF)) for t in UTC]
)


def test_columns_time_and_direction(tmp_path):
    oa.write_attitude(SERIES, path := tmp_path / "a.obx")
    lines = path.read_text().splitlines()
    assert lines[:3] == ["%=ORBEX  0.09", "%%", "+FILE/DESCRIPTION"] and lines[-1] == "%END_ORBEX"
    keys = {line[1:21].strip(): line[21:].strip() for line in lines[3:15]}
    assert [keys[key] for key in ("TIME_SYSTEM", "FRAME_TYPE", "EPOCH_INTERVAL", "END_TIME")] == [
        *("GPS", "ECEF", "30.000", "2024 03 20 03 04 48.000000000000")
    ]
    assert lines[-18] == "## 2024 03 20 03 01 18.000000000000   1"
    records = [line for line in lines if line.startswith(" ATT")]
    assert {(line[:23], len(line)) for line in records} == {(" ATT L40              4", 103)}
    q = np.array([[line[i : i + 19] for i in range(24, 100, 20)] for line in records], dtype=float)
    assert angle(q * [1, -1, -1, -1], EARTH_FIXED) < 1e-9
    assert angle(oa.read_attitude(path).quaternion, SERIES.quaternion) < 1e-14


def test_the_id_comes_from_the_orbit_file_or_the_user(cli, tmp_path):
    for options, name in [((), "L40"), (("--object-id", "L99"), "L99")]:
        assert cli("generate", "sentinel-6", CASES / "gps.sp3", *options, "-o", "a.obx")[0] == 0
        assert f" ATT {name}" in (tmp_path / "a.obx").read_text()
    for options in (("--frame", "GCRF"), ("--object-id", "2020-086A"), ("--aem-version", "1")):
        assert cli("generate", "s6a", *options, "-o", "b.obx")[0] == 1


def test_one_of_several_satellites(saved, cli):
    others = np.roll(EARTH_FIXED, 1, axis=1)
    content = writers.orbex(UTC, {"G01": others, "L40": EARTH_FIXED}, scale="UTC")
    path, orbit = saved([content, writers.sp3(s6_orbit(), UTC)])
    for options in ({"satellite": "L40"}, {"orbit": oa.read_orbit(orbit)}):
        assert angle(oa.read_attitude(path, **options).quaternion, SERIES.quaternion) < 1e-9
    assert cli("compare", "s6a", orbit, "--measured", path)[0] == 0
    with pytest.raises(ValueError, match=r"several satellites \(G01, L40\)"):
        oa.read_attitude(path)


def test_no_frame_is_guessed(saved):
    with pytest.raises(ValueError, match="line 5: COORD_SYSTEM B1950 names no inertial frame"):
        oa.read_attitude(
            saved([writers.orbex(UTC, {"L40": EARTH_FIXED}, frame="B1950", kind="ECI")])
        )
