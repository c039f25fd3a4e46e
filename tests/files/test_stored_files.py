"""What users stored with an earlier release still reads the same."""

import numpy as np
import pytest
from support import ROOT, angle, column, quaternions, read_rows

import orekit_attitudes as oa

RELEASES = sorted(ROOT.glob("tests/data/release-*"))
FILES = [p for r in RELEASES for p in sorted(r.iterdir()) if p.suffix in (".csv", ".aem", ".obx")]
NOMINAL = 1e-8  # rad; Orekit 13.1.5 and 13.1.9 put the nominal orbit 6e-9 apart


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_attitude_files(path):
    rows = read_rows(path if path.stem in ("fitted", "steering") else path.with_name("gcrf.csv"))
    measured = oa.read_attitude(path)
    assert measured.utc.tolist() == np.array([row["utc"] for row in rows], "M8[ns]").tolist()
    # Earth orientation is revised from one IERS table to the next, and 0.2.0 had no tides in it.
    assert angle(measured.quaternion, quaternions(rows)) < (1e-8 if "itrf" in path.name else 1e-9)


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("tests/data/release-*/orbit.*")), ids=lambda p: p.name
)
def test_orbit_files(path):
    stored = oa.sample("swot", oa.read_orbit(path))
    nominal = oa.sample("swot", oa.nominal_orbit("swot"), stored.utc)
    assert len(stored) == 21
    assert np.abs(stored.position - nominal.position).max() < NOMINAL * 7.3e6


def test_segments_of_an_aem_with_degree_zero():
    path = RELEASES[0] / "teme.aem"
    assert "INTERPOLATION_DEGREE = 0" in path.read_text()
    filled = oa.GapFilledAttitude(oa.read_attitude(path), "swot").filled()
    assert filled.astype("M8[m]").astype(str).tolist() == [["2024-01-01T00:09", "2024-01-01T00:11"]]


@pytest.mark.parametrize("stored", RELEASES, ids=lambda path: path.name)
def test_schedule(stored):
    rows, provider = (
        read_rows(stored / "gcrf.csv"),
        oa.SwotAttitude(direction=stored / "schedule.txt"),
    )
    series = oa.sample(provider, oa.nominal_orbit("swot"), [row["utc"] for row in rows])
    assert angle(series.quaternion, quaternions(rows)) < NOMINAL
    assert np.degrees(series.array_angles[:, 1]) == pytest.approx(column(rows, "array2_deg"))


@pytest.mark.parametrize("stored", RELEASES, ids=lambda path: path.name)
def test_fitted_table(stored):
    rows, table = read_rows(stored / "fitted.csv"), stored / "fitted.toml"
    series = oa.sample(table, oa.nominal_orbit(table), [row["utc"] for row in rows])
    assert angle(series.quaternion, quaternions(rows)) < NOMINAL


@pytest.mark.parametrize(("table", "name"), [("points", "s6a"), ("tracking", "s3a")])
def test_spacecraft_tables(table, name):
    old, new = oa.spacecraft(RELEASES[1] / f"{table}.toml"), oa.spacecraft(name)
    assert (old.mass, old.plates) == (new.mass, new.plates)
    assert all((old.lever_arm(point) == new.lever_arm(point)).all() for point in old.points)


def test_a_table_and_a_schedule_that_steer():
    stored = ROOT / "tests/data/release-0.3.0"
    rows, table = read_rows(stored / "steering.csv"), stored / "steering.toml"
    law = oa.GeodeticPointingAttitude(table, direction=stored / "steering.txt")
    series = oa.sample(law, oa.nominal_orbit(table), [row["utc"] for row in rows])
    assert series.direction.tolist() == 10 * ["forward"] + 11 * ["steering"]
    assert angle(series.quaternion, quaternions(rows)) < NOMINAL
