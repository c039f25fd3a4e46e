import gzip
import os
import subprocess
import sys

import numpy as np
import pytest
import writers
from support import (
    FRAMES,
    ROOT,
    after,
    angle,
    column,
    date,
    ephemeris,
    numerical,
    quaternions,
    read_rows,
    s6_orbit,
    xyz,
)

import orekit_attitudes as oa

UTC = after(np.arange(0, 7201, 60))
TRUTH = ephemeris(numerical(s6_orbit()), 7200)
SP3 = writers.sp3(TRUTH, UTC)
HEADER = "utc,q0,q1,q2,q3,wx_rad_s,wy_rad_s,wz_rad_s,roll_deg,pitch_deg,yaw_deg,beta_deg,direction"
COMMAND = [sys.executable, "-m", "orekit_attitudes"]


@pytest.fixture(autouse=True)
def inputs(tmp_path):
    (tmp_path / "orbit.sp3").write_text(SP3)
    (tmp_path / "swot.tle").write_text(writers.tle(node_deg=0.07))
    law = oa.PointingLaw.from_degrees(-0.111, 0.138, 4.225, yaw_bias=0.01)
    oa.write_attitude(oa.sample(law, TRUTH, np.delete(UTC, range(30, 50))), tmp_path / "m.aem")


def test_generate_from_sp3(cli):
    code, out, err = cli("generate", "Sentinel-6", "orbit.sp3", "-o", "a.csv")
    rows, expected = read_rows("a.csv"), oa.sample("s6", TRUTH, UTC)
    assert (code, out, ",".join(rows[0])) == (0, "", HEADER)
    assert "a.csv: 121 epochs" in err
    assert [np.datetime64(row["utc"]) for row in rows] == list(UTC)
    assert angle(quaternions(rows), expected.quaternion) < 1e-9
    assert column(rows, "wx_rad_s", "wy_rad_s", "wz_rad_s") == pytest.approx(
        expected.rate, abs=1e-10
    )
    assert column(rows, "pitch_deg") == pytest.approx(np.degrees(expected.pitch), abs=1e-8)


def test_generate_on_the_nominal_orbit_says_so(cli):
    code, out, err = cli("generate", "swot", "--start", "2023-05-01", "--step", 7)
    lines = out.splitlines()
    assert (code, err) == (0, "") and "# orbit: nominal orbit of swot" in out
    start = lines.index(f"{HEADER},array1_deg,array2_deg") + 1
    q = np.array([line.split(",")[1:5] for line in lines[start:]], dtype=float)
    assert len(q) == 86400 // 7 + 1 and np.sum(q[1:] * q[:-1], axis=1).min() > 0.99


def test_options_may_stand_between_the_files(cli, tmp_path):
    (tmp_path / "more.gz").write_bytes(gzip.compress(SP3.encode()))
    options = "--start", "2024-03-20T03:00:30", "--stop", "2024-03-20T03:03:00"
    assert cli("generate", "s6a", *options, "orbit.sp3", "-o", "a.csv", "more.gz")[0] == 0
    assert [row["utc"][11:19] for row in read_rows("a.csv")] == ["03:01:00", "03:02:00", "03:03:00"]


def test_point_columns_in_the_output_frame(cli):
    assert (
        cli("generate", "s6a", "orbit.sp3", "--point", "gnss_1", "--frame", "itrf", "-o", "a.csv")[
            0
        ]
        == 0
    )
    row, when = read_rows("a.csv")[9], date(UTC[9])
    from org.hipparchus.geometry.euclidean.threed import Vector3D
    from org.orekit.propagation import SpacecraftState
    from org.orekit.utils import PVCoordinates

    orbit = TRUTH.propagate(when).getOrbit()
    state = SpacecraftState(
        orbit, oa.Sentinel6Attitude().getAttitude(orbit, when, orbit.getFrame())
    )
    point = PVCoordinates(Vector3D(*oa.spacecraft("s6a").lever_arm("gnss_1")), Vector3D.ZERO)
    point = state.toTransform().getInverse().transformPVCoordinates(point)
    point = orbit.getFrame().getTransformTo(FRAMES["ITRF"], when).transformPVCoordinates(point)
    assert column([row], *(f"gnss_1_{a}_m" for a in "xyz")) == pytest.approx(
        xyz(point.getPosition()), abs=2e-4
    )
    assert column([row], *(f"gnss_1_v{a}_m_s" for a in "xyz")) == pytest.approx(
        xyz(point.getVelocity()), abs=2e-7
    )


def test_events_from_a_tle_and_with_a_schedule(cli, tmp_path):
    code, out, _ = cli("events", "swot", "swot.tle")
    assert code == 0
    assert [line.split(",", 1)[1] for line in out.splitlines()[1:]] == [
        "flip,0.000,backward,0,0",
        "arrays,-6.000,backward,-12,12",
        "arrays,-25.000,backward,-30,30",
    ]
    (tmp_path / "s.txt").write_text("2024-03-01 direction forward\n2024-03-21 direction backward\n")
    out = cli("events", "swot", "swot.tle", "--schedule", "s.txt", "--arrays-deg", 12)[1]
    assert [line[:28] for line in out.splitlines()[1:]] == ["2024-03-21T00:00:00.000,flip"]


def test_generate_with_measured_attitude(cli):
    code, _, err = cli(
        "generate", "s6a", "orbit.sp3", "--measured", "m.aem", "-o", "a.csv", "--plot", "a.png"
    )
    rows = read_rows("a.csv")
    assert code == 0 and "101 of them measured" in err and os.path.getsize("a.png") > 10_000
    assert [row["source"] for row in rows] == ["measured"] * 30 + ["law"] * 20 + ["measured"] * 71
    bias = column(rows, "yaw_deg") - np.degrees(oa.sample("s6", TRUTH, UTC).yaw)
    assert bias == pytest.approx([0.01 * (row["source"] == "measured") for row in rows], abs=1e-6)
    cli("generate", "s6a", "orbit.sp3", "--measured", "m.aem", "--max-gap", 1300, "-o", "a.csv")
    assert {row["source"] for row in read_rows("a.csv")} == {"measured"}


def test_compare(cli):
    code, out, _ = cli(
        "compare",
        "s6a",
        "orbit.sp3",
        "--measured",
        "m.aem",
        "--point",
        "doris_2ghz",
        "--plot",
        "r.svg",
    )
    assert code == 0 and os.path.exists("r.svg")
    assert out.splitlines()[4].split() == ["body", "z", "-0.01000", "0.01000", "0.01000"]
    assert f"moves by {np.radians(0.01) * np.hypot(97.7, 406.6):.3f} mm rms" in out


def test_a_fitted_table_feeds_generate(cli):
    assert (
        cli("fit", "orbit.sp3", "--measured", "m.aem", "--name", "mine", "-o", "mine.toml")[0] == 0
    )
    assert cli("generate", "mine.toml", "orbit.sp3", "-o", "a.csv")[0] == 0
    assert (
        angle(quaternions(read_rows("a.csv"))[:30], oa.read_attitude("m.aem").quaternion[:30])
        < 1e-7
    )
    assert cli("generate", "mine.toml")[0] == 0
    assert "yaw_deg = 4.2" in cli("fit", "orbit.sp3")[1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("generate envisat", "unknown mission"),
        ("generate orbit.sp3", "not a mission"),
        ("generate s6a absent.sp3", "absent.sp3: No such file"),
        ("generate s6a m.aem", "not the start of an SP3"),
        ("generate s6a orbit.sp3 --stop 2025-01-01", "outside the orbit"),
        ("generate s6a --start yesterday", "not a date"),
        ("generate s6a --step -1", "step must be"),
        ("generate s6a --step fast", "invalid float"),
        ("generate s6a --step 0.001", "limit of 50,000,000"),
        ("generate s6a --point lrr", "it has doris_2ghz"),
        ("generate s6a --point gnss_1 -o a.aem", "no place for --point"),
        ("generate s6a -o orbit.sp3", "must end in .csv, .aem or .obx"),
        ("generate s6a orbit.sp3 --format csv -o ./orbit.sp3", "is an input"),
        ("generate s6a orbit.sp3 --measured m.aem -o m.aem", "is an input"),
        ("generate s6a -o absent/a.csv --plot a.png", "absent/a.csv: No such file"),
        ("generate s6a -o a.csv --plot absent/a.png", "absent/a.png: No such file"),
        ("generate s6a -o a.csv --plot a.gif", "must end in .png"),
        ("generate s6a --data orbit.sp3", "neither an orekit-data folder nor a zip"),
        ("generate swot --orbit low", "fast-repeat, science"),
        ("compare s6a orbit.sp3", "--measured"),
        ("frobnicate", "invalid choice"),
    ],
)
def test_bad_input_takes_a_line_or_two_and_changes_no_file(cli, tmp_path, arguments, cause):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    code, out, err = cli(*arguments.split())
    assert code in (1, 2) and out == "" and cause in err and len(err.splitlines()) <= 2
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_warning_is_one_line(cli):
    code, _, err = cli("generate", "swot", "orbit.sp3")
    assert (
        code == 0
        and err.startswith("orekit-attitudes: warning: the orbit")
        and err.count("\n") == 1
    )


@pytest.mark.parametrize("command", ["", "generate", "events", "compare", "fit"])
def test_help_has_examples(cli, command):
    code, out, _ = cli(*command.split(), "--help")
    assert code == 0 and f"examples:\n  orekit-attitudes {command}" in out


def test_a_table_file_is_a_mission(cli):
    assert (
        "reflector_x_m"
        in cli("generate", ROOT / "data/examples/mission.toml", "--point", "reflector")[1]
    )


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("signal_number", [2, 15])
def test_progress_shows_on_a_terminal_and_an_interrupt_leaves_no_file(tmp_path, signal_number):
    before, (screen, terminal) = set(tmp_path.iterdir()), os.openpty()
    import termios

    termios.tcsetwinsize(terminal, (24, 80))
    arguments = "generate", "swot", "--step", "0.01", "-o", tmp_path / "a.aem"
    with subprocess.Popen([*COMMAND, *arguments], stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while b"epochs/s" not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(signal_number)
    os.close(screen)
    assert process.returncode == 130 and set(tmp_path.iterdir()) == before


def test_generate_checks_measured_attitude_against_nadir(cli, tmp_path):
    inverse = oa.sample("s6", TRUTH, UTC).quaternion * [1, -1, -1, -1]
    (tmp_path / "q.txt").write_text(writers.qbody(UTC, inverse))
    code, _, err = cli("generate", "s6a", "orbit.sp3", "--measured", "q.txt", "-o", "a.csv")
    assert code == 1 and "quaternions are inverse" in err and not os.path.exists("a.csv")
