"""The reference files, which were computed from the note's matrices without Orekit."""

import numpy as np
import pytest
from org.hipparchus.geometry.euclidean.threed import Rotation, Vector3D
from org.orekit.frames import Frame, Transform
from support import (
    EPOCH,
    GCRF,
    ROOT,
    START,
    angle,
    column,
    date,
    figure,
    orbit_through,
    quaternions,
    read_rows,
)

import orekit_attitudes as oa

LAW_ROWS = read_rows(ROOT / "data/reference/law_vectors.csv")
DATED_ROWS = read_rows(ROOT / "data/reference/dated_vectors.csv")


def state_of(row):
    return column([row], "x_m", "y_m", "z_m"), column([row], "vx_m_s", "vy_m_s", "vz_m_s")


def options_of(row):
    pole = Vector3D(*column([row], "pole_x", "pole_y", "pole_z").tolist())
    equator = Frame(GCRF, Transform(EPOCH, Rotation(pole, Vector3D.PLUS_K)), "tilted", True)
    return {"direction": row["direction"], "equator": equator}


@pytest.mark.parametrize("row", LAW_ROWS, ids=lambda row: f"{row['law']}-{row['direction']}")
def test_law_vectors(row):
    options = options_of(row)
    if row["law"] == "sentinel6":
        mission, provider = "sentinel-6", oa.Sentinel6Attitude(**options)
    else:
        options["orbit"] = "science" if "science" in row["law"] else "fast-repeat"
        mission, provider = "swot", oa.SwotAttitude(**options)
    orbit, expected = orbit_through(*state_of(row)), quaternions([row])
    series = oa.attitude(mission, START, *state_of(row), **options)

    assert figure("law", angle(provider.getAttitude(orbit, EPOCH, GCRF), expected)) < 1e-12
    assert angle(provider.getAttitudeRotation(orbit, EPOCH, GCRF), expected) < 1e-12
    assert figure("law", angle(series.quaternion, expected)) < 1e-12
    assert series.theta[0] == pytest.approx(float(row["theta_rad"]), abs=1e-12)


@pytest.mark.parametrize("mission", ["sentinel-6", "swot"])
def test_dated_vectors(mission):
    rows = [row for row in DATED_ROWS if row["mission"] == mission]
    utc = np.array([row["utc"] for row in rows], dtype="datetime64[us]")
    position, velocity = np.transpose([state_of(row) for row in rows], (1, 0, 2))
    series = oa.attitude(mission, utc, position, velocity)

    assert figure("dated", angle(series.quaternion, quaternions(rows))) < 2e-7
    assert np.degrees(series.beta) == pytest.approx(column(rows, "beta_deg"), abs=1e-3)
    assert series.direction.tolist() == [row["direction"] for row in rows]
    if mission == "swot":
        assert np.degrees(series.array_angles) == pytest.approx(
            np.outer(column(rows, "array1_deg"), [1, -1])
        )
    provider = oa.SwotAttitude() if mission == "swot" else oa.Sentinel6Attitude()
    for row, when in zip(rows, map(date, utc), strict=True):
        attitude = provider.getAttitude(orbit_through(*state_of(row), when), when, GCRF)
        assert figure("dated", angle(attitude, quaternions([row]))) < 2e-7
