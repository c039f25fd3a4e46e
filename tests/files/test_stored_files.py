"""What users stored with release 0.1.0 still reads the same."""

import numpy as np
import pytest
from support import ROOT, angle, column, quaternions, read_rows

import orekit_attitudes as oa

STORED = ROOT / "tests/data/release-0.1.0"
NOMINAL = 1e-8  # rad; Orekit 13.1.5 and 13.1.9 put the nominal orbit 6e-9 apart
ROWS = read_rows(STORED / "gcrf.csv")


@pytest.mark.parametrize("name", ["gcrf.csv", "itrf.csv", "teme.aem"])
def test_attitude_files(name):
    measured = oa.read_attitude(STORED / name)
    assert measured.utc.tolist() == np.array([row["utc"] for row in ROWS], "M8[ns]").tolist()
    # Earth orientation is revised a little from one IERS table to the next.
    assert angle(measured.quaternion, quaternions(ROWS)) < (1e-8 if "itrf" in name else 1e-9)


def test_segments_of_an_aem_with_degree_zero():
    assert "INTERPOLATION_DEGREE = 0" in (STORED / "teme.aem").read_text()
    filled = oa.GapFilledAttitude(oa.read_attitude(STORED / "teme.aem"), "swot").filled()
    assert filled.astype("M8[m]").astype(str).tolist() == [["2024-01-01T00:09", "2024-01-01T00:11"]]


def test_schedule():
    provider = oa.SwotAttitude(direction=STORED / "schedule.txt")
    series = oa.sample(provider, oa.nominal_orbit("swot"), [row["utc"] for row in ROWS])
    assert angle(series.quaternion, quaternions(ROWS)) < NOMINAL
    assert np.degrees(series.array_angles[:, 1]) == pytest.approx(column(ROWS, "array2_deg"))


def test_fitted_table():
    rows, table = read_rows(STORED / "fitted.csv"), STORED / "fitted.toml"
    series = oa.sample(table, oa.nominal_orbit(table), [row["utc"] for row in rows])
    assert angle(series.quaternion, quaternions(rows)) < NOMINAL
