"""Orbits as SP3 and OEM, read back by Orekit's parsers and by ours."""

import numpy as np
import pytest
import writers
from org.orekit.data import DataSource
from org.orekit.files.sp3 import SP3Parser
from support import ITRF, after, date, s6_orbit, xyz

import orekit_attitudes as oa
from orekit_attitudes import pod

BURNS = [pod.Burn(after(1807), [0.1, 1.0, 0.2]), pod.Burn(after(3000), [0.0, 2.0, 0.0], 400)]


@pytest.fixture(scope="module")
def orbit():
    return pod.Model("s6a", surfaces=()).propagate(s6_orbit(), after(0.25), after(3613))


def test_orekit_reads_the_sp3_to_its_rounding(orbit, tmp_path):
    oa.write_orbit(orbit, path := tmp_path / "a.sp3")
    product = SP3Parser().parse(DataSource(str(path)))
    header, (segment,) = product.getHeader(), product.getEphemeris("L40").getSegments()
    assert (header.getVersion(), header.getNumberOfEpochs()) == ("d", 61)
    assert (header.getGpsWeek(), header.getSecondsOfWeek()) == (2306, 3 * 86400 + 10818.25)
    assert (header.getModifiedJulianDay(), segment.getStart()) == (60389, date(after(0.25)))
    for record in segment.getCoordinates():
        pv = orbit.propagator().getPVCoordinates(record.getDate(), ITRF)
        assert xyz(record.getPosition()) == pytest.approx(xyz(pv.getPosition()), abs=8e-4, rel=0)
        assert xyz(record.getVelocity()) == pytest.approx(xyz(pv.getVelocity()), abs=2e-5, rel=0)


@pytest.mark.parametrize(
    ("name", "rounding"), [("a.sp3", 1e-3), ("a.oem", 1e-7), ("a.OEM.gz", 1e-7)]
)
@pytest.mark.parametrize("as_propagator", [False, True])
def test_we_read_it_back_with_its_satellite(orbit, name, rounding, as_propagator, tmp_path):
    oa.write_orbit(orbit.propagator() if as_propagator else orbit, tmp_path / name, 30, after(100))
    back = oa.read_orbit(tmp_path / name)
    assert back.start == after(100) and back.stop == after(3610 if "sp3" in name else 3613)
    assert pod.difference(back, orbit, step=30).largest.max() < rounding + 1e-4 * as_propagator


def test_an_oem_keeps_an_orbit_through_burns_and_an_sp3_flags_them(tmp_path):
    orbit = pod.Model("s6a", burns=BURNS, surfaces=()).propagate(s6_orbit(), stop=after(3600))
    oa.write_orbit(orbit, tmp_path / "a.oem")
    back = oa.read_orbit(tmp_path / "a.oem")
    assert not len(back.gaps) and pod.difference(back, orbit, step=0.9).largest.max() < 2e-3
    assert "Sentinel-6A" in back.description
    oa.write_orbit(orbit, tmp_path / "a.sp3")
    records = [line for line in (tmp_path / "a.sp3").read_text().splitlines() if line[0] == "P"]
    assert [i for i, line in enumerate(records) if line[78:79] == "M"] == [31, 47, 54]


@pytest.mark.parametrize("name", ["a.sp3", "a.oem"])
@pytest.mark.parametrize("gap", [(1200, 2400), (1210, 1240)])
def test_a_gap_is_marked_even_between_two_epochs(orbit, name, gap, tmp_path, saved):
    parts = after(np.arange(10, gap[0] + 1, 10)), after(np.arange(gap[1], 3600, 10))
    gapped = oa.read_orbit(saved([writers.oem(orbit.propagator(), *parts)]))
    with pytest.warns(oa.AttitudeWarning, match="has a gap"):
        oa.write_orbit(gapped, tmp_path / name, start=after(60))
    ((before, later),) = oa.read_orbit(tmp_path / name).gaps
    assert after(gap[0] - 60) < before <= after(gap[0]) and after(gap[1]) <= later <= after(
        gap[1] + 120
    )


@pytest.mark.parametrize("name", ["a.sp3", "a.oem"])
def test_a_users_text_stays_text(name, tmp_path):
    orbit = oa.nominal_orbit("swot")
    orbit.description = "mine\nEOF\nMETA_START [km] " + "long " * 60
    oa.write_orbit(orbit, tmp_path / name, stop="2024-01-01T01:00", object_name="a\nb = c")
    assert oa.read_orbit(tmp_path / name).stop == np.datetime64("2024-01-01T01:00")
    assert name == "a.oem" or max(map(len, (tmp_path / name).read_text().splitlines())) <= 80


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("a.txt", {}, "must end in .sp3 or .oem"),
        ("a.sp3", {"object_id": "swot"}, "a letter and two digits"),
        ("a.oem", {"stop": after(9000)}, "outside the orbit"),
        ("a.oem", {"step": 1e-3}, "takes from 2 to 1,000,000"),
    ],
)
def test_a_refusal_leaves_the_old_file(orbit, name, options, cause, tmp_path):
    (tmp_path / name).write_text("old")
    with pytest.raises(ValueError, match=cause):
        oa.write_orbit(orbit, tmp_path / name, **options)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
