"""Satellites are neither merged nor split, and nothing ordinary is refused."""

import numpy as np
import pytest
import writers
from support import CASES, angle

import orekit_attitudes as oa

TWO = (CASES / "omm-two-float-number.csv").read_text()
LAW = oa.PointingLaw(0, 0, 0)


def positions(paths, mission=None, **options):
    orbit = oa.read_orbit(paths, mission, **options)
    return oa.sample(LAW, orbit, ["2024-03-01T00:05", "2024-03-01T00:25"]).position


@pytest.mark.parametrize("number", [None, "", "0", "99999", "90001", "NaN", "-1", "UNKNOWN"])
def test_two_satellites_are_never_merged(saved, number):
    text = TWO if number is None else TWO.replace("41335.0", number).replace("43437.0", number)
    paths, late = saved([text]), ["2024-03-01T03:00"]
    for mission in ("s3a", "s3b"):
        found, right = (
            oa.sample(LAW, oa.read_orbit(each, mission), late).position
            for each in (paths, CASES / "omm-two-control.json")
        )
        assert (found == right).all()
    with pytest.raises(ValueError, match="several satellites"):
        oa.read_orbit(paths)


def test_tles_with_a_placeholder_go_by_name(saved):
    first, second = writers.tle(number=99999, name="ONE"), writers.tle(50, 99999, 0.1, "TWO")
    both, alone = saved([first + second, first])
    assert oa.read_orbit(both, satellite="one").stop == oa.read_orbit(alone).stop


def test_a_set_that_has_lost_its_number_stays_with_its_satellite(saved):
    text = TWO.replace("SENTINEL-3B,2018-039A", "Sentinel-3A,2016-011A").replace("43437.0", "")
    orbit = oa.read_orbit(saved([text]))
    assert orbit.stop - orbit.start == np.timedelta64(2, "h")


def test_a_line_break_in_a_quoted_cell(saved):
    broken = saved([TWO.replace("SENTINEL-3A", '"SENTINEL\n3A"')])
    assert (positions(broken, "s3a") == positions(CASES / "omm-two-control.json", "s3a")).all()


@pytest.mark.parametrize("name", ["oem-name-case.oem", "oem-stop-time-of-file.oem"])
def test_segments_of_one_satellite(name):
    assert positions(CASES / name) == pytest.approx(positions(CASES / "orbit.oem"), abs=1e-3)


def test_one_name_with_two_designators_is_two_satellites(saved):
    head, tail = (CASES / "oem-name-case.oem").read_text().rsplit("2022-173A", 1)
    paths = saved([f"{head}2022-173B{tail}"])
    with pytest.raises(ValueError, match="several satellites"):
        oa.read_orbit(paths)
    assert str(oa.read_orbit(paths, satellite="2022-173B").start).startswith("2024-03-01T00:15")


def test_two_satellites_in_two_formats(saved):
    other = (
        (CASES / "handover-a.sp3")
        .read_text()
        .replace("L76", "L40")
        .replace("2024  3  1", "2024  3  2")
    )
    with pytest.raises(ValueError, match="an earlier file holds SWOT"):
        oa.read_orbit([CASES / "orbit.oem", *saved([other])])


def test_an_instrument_is_not_the_body(saved):
    path, orbit = CASES / "aem-body-then-instrument.aem", oa.read_orbit(CASES / "orbit.oem")
    with pytest.warns(oa.AttitudeWarning, match="INSTRUMENT_1 are left out"):
        measured = oa.read_attitude(path, orbit)
    assert (measured.quaternion == oa.read_attitude(CASES / "control.aem").quaternion[:6]).all()
    with pytest.raises(ValueError, match="that of STARTRACKER_2, not of the body"):
        oa.read_attitude(saved([path.read_text().replace("SC_BODY_1", "STARTRACKER_2")]))


@pytest.mark.parametrize(
    ("name", "count", "cause"),
    [("sp3-1hz-jump.sp3", 121, "the orbit jumps"), ("sp3-repeated-epoch.sp3", 21, "two positions")],
)
def test_read_and_reported(name, count, cause):
    with pytest.warns(oa.AttitudeWarning, match=cause) as caught:
        series = oa.sample("swot", oa.read_orbit(CASES / name))
    assert (len(series), len(caught)) == (count, 1)
    truth = oa.sample("swot", oa.read_orbit(CASES / "orbit.oem"), series.utc)
    assert angle(series.quaternion, truth.quaternion) < 1e-6


def test_gfzs_label_is_earth_fixed():
    series = oa.sample("swot", oa.read_orbit(CASES / "sp3-gfz-cts.sp3"))
    truth = oa.sample("swot", oa.read_orbit(CASES / "orbit.oem"), series.utc)
    assert series.position == pytest.approx(truth.position, abs=0.05)


def test_orbex_dialects():
    control = oa.read_attitude(CASES / "control.obx")
    with pytest.warns(oa.AttitudeWarning, match="no TIME_SYSTEM; GPS") as caught:
        found = [oa.read_attitude(CASES / f"orbex-{n}.obx") for n in ("eci-igs20", "pride-leo")]
    for each in found:
        assert (each.utc == control.utc).all() and angle(each.quaternion, control.quaternion) < 1e-8
    assert len(caught) == 1


def test_a_cpf_of_legs_alone_is_refused_as_that():
    with pytest.raises(ValueError, match="direction flags 1 and 2"):
        oa.read_orbit(CASES / "cpf-legs-only.cpf")
