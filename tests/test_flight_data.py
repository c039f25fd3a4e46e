"""The law and the modifiers against what was measured in flight.

The expected figures are those of a first analysis of the same files, made without this package.
"""

import flight_checks
import jason_checks
import numpy as np
import phase_checks
import pytest
from pseudorange_checks import Pseudoranges, rms

import orekit_attitudes as oa

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def pseudoranges(real):
    return Pseudoranges(real)


def test_swots_precise_orbit_against_exact_pointing(real):
    assert (real.precise_swot_against_exact_pointing() < [0.00025, 0.00045, 0.0185]).all()


def test_swots_measured_angles(real):
    assert flight_checks.swot_angles(real).mean(axis=0).round(3).tolist() == [
        -0.007,
        -0.011,
        -0.041,
    ]
    assert np.abs(flight_checks.swot_angles(real, oa.PointingLaw(0, 0, 0))[:, 2]).min() > 3.9


def test_the_second_star_tracker_day_is_a_tenth_of_a_degree_off(real):
    pitch = flight_checks.second_star_tracker_day(real)[1][:, 1]
    # The product's own pitch is -0.102 to -0.046 deg, and the law is within 0.005 of its zero.
    assert [pitch.min(), pitch.max()] == pytest.approx([-0.102, -0.046], abs=0.005)


def test_pseudoranges(pseudoranges):
    law, no_arm, backward = map(rms, pseudoranges.cases().values())
    assert len(pseudoranges.rows) == 2281 and law <= 0.45
    assert [no_arm, backward] == pytest.approx([0.764, 1.128], abs=0.002)


def test_the_arm_that_the_pseudoranges_give(pseudoranges):
    arm, sigma = pseudoranges.free_arm()
    assert arm == pytest.approx([1.10, 0.09, -1.34], abs=0.01)
    assert (np.abs(arm - oa.spacecraft("s6a").lever_arm("gnss_1_phase_centre")) < 3 * sigma).all()


def test_main_job_on_sentinel_3a(real, cli):
    code, _, messages = cli("generate", "s3a", real.path("ssas3a20"), "-o", "s3a.aem")
    assert code == 0 and "13,109 epochs" in messages and "warning" not in messages


def test_carrier_phase(real):
    count, law, _, no_arm, _ = phase_checks.phase_residuals(real)
    assert count == 131 and [law, no_arm] == pytest.approx([0.0023, 0.037], abs=1e-4)


def test_a_lever_arm_turned_by_real_quaternions(real):
    errors = phase_checks.turned_arm_errors(real)
    assert errors == pytest.approx([0.0083, 0.0408, 0.0008, 0.0489], abs=1e-4)


def test_jason_3s_doris_phase(real):
    passes = jason_checks.doris_passes(real)
    assert passes["COBB 2024-05-13"] == pytest.approx([-35, 0.67, 21.0, 3.37, 27.3, 7.0], abs=0.07)
    assert passes["HROC 2024-05-17"][1:] == pytest.approx([1.42, 6.1, 14.5, 12.9, 1.42], abs=0.06)
    assert all(figures[1] < 1.5 for figures in passes.values())


@pytest.mark.parametrize(
    ("name", "mission", "directions"),
    [
        ("ssaja102", "jason-1", []),
        ("ssaja320.b19340", "jason-3", ["steering"]),
        ("ssaja320.b19350", "jason-3", []),
        ("ssaja320.b24132", "jason-3", ["backward"]),
    ],
)
def test_main_job_on_jason(real, cli, name, mission, directions):
    path = real.path(f"jason/{name}")
    code, _, messages = cli("generate", mission, path, "-o", "a.aem")
    assert code == 0 and "14,30" in messages and "warning" not in messages
    _, listed, _ = cli("events", mission, path)
    assert [line.split(",")[3] for line in listed.splitlines()[1:]] == directions


def test_sentinel_3as_own_quaternions(real):
    """The figures of a first trial, made without these checks."""
    law, steered, plain = flight_checks.real_quaternions(real).values()
    assert np.degrees(law.rms) == pytest.approx([0.0015, 0.0018, 0.0044], abs=1e-4)
    assert np.degrees(plain.rms) == pytest.approx([0.038, 0.118, 2.77], rel=0.01)
    assert law.rms[2] < steered.rms[2] < np.radians(0.01)
    assert flight_checks.antenna_error(law)[0] < 1e-4 < 5e-3 < flight_checks.antenna_error(plain)[0]


def test_a_real_earth_explorer_attitude_file(real):
    found = flight_checks.earth_explorer_quaternions(real)
    assert len(found.utc) > 400 and np.degrees(found.largest).max() < 0.011
