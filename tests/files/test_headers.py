"""Every file says what it holds; measured attitude is written too; and the forms of AEM."""

import re

import numpy as np
import pandas
import pytest
import table_checks
from support import ROOT, after, angle

import orekit_attitudes as oa

ORBIT, SCHEDULE = ROOT / "data/examples/orbit.sp3", ROOT / "data/examples/schedule.txt"
KINDS = ["csv", "aem", "obx"]


def remarks(path):
    return re.findall(r"(?m)^(?:# |COMMENT |\*)(.*)", path.read_text())


@pytest.mark.parametrize("kind", KINDS)
def test_python_and_the_command_state_the_same(cli, tmp_path, kind):
    series = oa.sample(oa.SwotAttitude(direction=SCHEDULE), oa.read_orbit(ORBIT))
    oa.write_attitude(series[5:], ours := tmp_path / f"python.{kind}")
    assert cli("generate", "swot", ORBIT, "--schedule", SCHEDULE, "-o", f"command.{kind}")[0] == 0
    assert set(remarks(tmp_path / f"command.{kind}")) - set(remarks(ours)) == {
        "schedule: schedule.txt"
    }
    text = "\n".join(remarks(ours))
    for fact in (f"orekit-attitudes {oa.__version__}", "yaw 4.0807 deg", "in orbit.sp3", "by beta"):
        assert fact in text
    for when, direction in oa.Schedule.from_file(SCHEDULE).direction:
        assert f"from {when.astype('M8[s]')} UTC direction {direction}" in text


@pytest.mark.parametrize("kind", KINDS)
def test_a_users_names_stay_plain_text(tmp_path, kind):
    (table := tmp_path / "a.toml").write_text('based_on = "jason-3"\nname = "=a,\\"b\\nMETA_START"')
    orbit = oa.nominal_orbit(table)
    orbit.description = "mine\n+EPHEMERIS/DATA\nq0,q1"
    series = oa.sample(table, orbit, stop="2024-01-01T00:10")
    oa.write_attitude(series, path := tmp_path / f"a.{kind}")
    assert (
        "orbit: mine_+EPHEMERIS/DATA_q0_q1" in remarks(path)
        and "above a beta of 30" in path.read_text()
    )
    assert angle(oa.read_attitude(path).quaternion, series.quaternion) < 1e-12


def test_a_long_schedule_does_not_hide_the_csv_header(tmp_path):
    commands = {after(1e5 * i): ("forward", "backward")[i % 2] for i in range(1, 900)}
    series = oa.sample(oa.SwotAttitude(direction=commands), oa.read_orbit(ORBIT))
    oa.write_attitude(series, path := tmp_path / "a.csv")
    assert len(oa.read_attitude(path)) == len(pandas.read_csv(path, comment="#")) == len(series)


@pytest.mark.parametrize("kind", KINDS)
def test_measured_attitude_is_converted(tmp_path, kind):
    measured = oa.read_attitude(ROOT / "data/examples/measured.qbody")
    oa.write_attitude(measured, path := tmp_path / f"a.{kind}", frame="ITRF")
    again = oa.read_attitude(path)
    assert (again.utc == measured.utc).all() and angle(
        again.quaternion, measured.quaternion
    ) < 1e-12
    assert "from measured.qbody" in path.read_text() and not re.search(
        "wx|roll|DERIV", path.read_text()
    )
    if kind == "aem":  # no reader interpolates across its gap
        assert len(table_checks.orekit_segments(path)) == 2
    with pytest.raises(TypeError, match="or a MeasuredAttitude, not SwotAttitude"):
        oa.write_attitude(oa.SwotAttitude(), path)


def test_aem_without_rates(cli, tmp_path):
    assert cli("generate", "swot", ORBIT, "--no-aem-rates", "-o", "a.aem")[0] == 0
    keys = dict(re.findall(r"(\w+) = (.*)", (tmp_path / "a.aem").read_text()))
    wanted = "CCSDS_AEM_VERS", "ATTITUDE_TYPE", "INTERPOLATION_METHOD", "INTERPOLATION_DEGREE"
    assert [keys[key] for key in wanted] == ["2.0", "QUATERNION", "LAGRANGE", "5"]
    assert "for .aem files only" in cli("generate", "swot", "--no-aem-rates", "-o", "a.csv")[2]
    hermite, lagrange, linear = table_checks.aem_form_errors()
    assert max(hermite, lagrange) < 1e-9 and round(np.degrees(linear), 2) == 0.01


def test_orbex_has_four_blanks_after_the_id(tmp_path):
    oa.write_attitude(oa.sample("swot", oa.read_orbit(ORBIT)), path := tmp_path / "a.obx")
    assert "DESCRIPTION\n L76    SWOT\n" in path.read_text()
