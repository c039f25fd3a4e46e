"""No frame or time is guessed."""

import re

import numpy as np
import pytest
import writers
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.orekit.data import DataSource
from org.orekit.files.sp3 import SP3Parser
from org.orekit.frames import FramesFactory
from org.orekit.utils import IERSConventions
from support import CASES, FRAMES, GCRF, after, date, ephemeris, numerical, s6_orbit, states, xyz

import orekit_attitudes as oa

UTC = after(np.arange(0, 1201, 60))
TRUTH = ephemeris(numerical(s6_orbit()), 1300)
MOD = FramesFactory.getMOD(IERSConventions.IERS_2010)


def sampled(files):
    return oa.sample(oa.PointingLaw(0, 0, 0), oa.read_orbit(files))


def case(name):
    return (CASES / name).read_text()


@pytest.mark.parametrize(
    ("name", "frame", "epoch", "first"),
    [
        (
            "frame-epoch.oem",
            "TOD",
            "2020-01-01T00:00:00",
            [-1434011.148, -3218539.547, 6862066.539],
        ),
        ("teme.sp3", "TEME", UTC[0], [-1433710.470, -3220362.269, 6861274.162]),
        ("geo-mean-2000.EOF", "EME2000", UTC[0], [-1435036.801, -3212286.319, 6864781.713]),
    ],
)
def test_cases_are_read_in_their_frame(name, frame, epoch, first):
    expected = (
        FRAMES[frame].getStaticTransformTo(GCRF, date(epoch)).transformPosition(Vector3D(*first))
    )
    series = sampled(CASES / name)
    assert series.position[0] == pytest.approx(xyz(expected), abs=2e-3)
    assert series.position == pytest.approx(sampled(CASES / "teme.sp3").position, abs=0.01)


def test_the_epoch_of_an_earth_fixed_frame_does_not_stop_it(saved):
    content = writers.oem(TRUTH, UTC, frame="ITRF").replace(
        "TIME_S", "REF_FRAME_EPOCH = 2015-001\nTIME_S"
    )
    assert sampled(saved([content])).position == pytest.approx(states(TRUTH, UTC)[0], abs=0.05)


@pytest.mark.parametrize(
    ("frame", "label"),
    [
        *(("ITRF", label) for label in ("IGb14", "SLR08", "ITR97", "WGS84", "ECEF ", "IGc20")),
        *(("EME2000", label) for label in ("J2000", "EME00", "EME2K", "EME2000")),
        *(("GCRF", label) for label in (" GCRF", "ICRF ")),
        ("TOD", "TOD  "),
    ],
)
def test_sp3_labels(saved, frame, label):
    content = writers.sp3(TRUTH, UTC, frame=frame).replace(
        f"{frame:5} FIT TEST", f"{label} FIT  EME"
    )
    assert sampled(saved([content])).position == pytest.approx(states(TRUTH, UTC)[0], abs=0.01)


def test_an_unknown_sp3_label_is_not_taken_for_inertial(saved):
    with pytest.warns(oa.AttitudeWarning, match="'EMERG' is not known"):
        series = sampled(saved([writers.sp3(TRUTH, UTC).replace("ITRF ", "EMERG")]))
    assert series.position == pytest.approx(states(TRUTH, UTC)[0], abs=0.01)
    inertial = writers.sp3(TRUTH, UTC, frame="GCRF")
    with pytest.warns(oa.AttitudeWarning), pytest.raises(ValueError, match="no Earth orbit"):
        sampled(saved([inertial.replace("GCRF ", "M50  ")]))
    with pytest.raises(ValueError, match="line 1: the frame 'ECI' may be"):
        sampled(saved([inertial.replace("GCRF ", "ECI  ")]))


@pytest.mark.parametrize(("name", "frame"), [("MEAN_DATE", MOD), ("TRUE_DATE", FRAMES["TOD"])])
def test_esa_frame_names(saved, monkeypatch, name, frame):
    monkeypatch.setattr(writers, "ITRF", frame)
    content = writers.eof(TRUTH, UTC).replace(
        "</Fixed_Header>", f"</Fixed_Header><Ref_Frame>{name}</Ref_Frame>"
    )
    assert sampled(saved([content])).position == pytest.approx(states(TRUTH, UTC)[0], abs=0.01)
    with pytest.raises(ValueError, match="line 3: Ref_Frame 'HEL_MEAN_2000'"):
        sampled(saved([content.replace(name, "HEL_MEAN_2000")]))


def test_sp3_time_systems_are_read_as_by_orekit():
    with pytest.warns(oa.AttitudeWarning, match="'ccc', which is read as GPS"):
        unstated = sampled(CASES / "ccc.sp3")
    for name, series in (("ccc", unstated), ("glo", sampled(CASES / "glo.sp3"))):
        orekit = (
            SP3Parser().parse(DataSource(str(CASES / f"{name}.sp3"))).getSatellites().get("L40")
        )
        assert date(series.utc[0]) == orekit.getStart()


@pytest.mark.parametrize("scale", ["TT", "TDB", "TCB", "TCG"])
def test_oem_time_systems(saved, scale):
    series = sampled(saved([writers.oem(TRUTH, UTC, scale=scale)]))
    assert np.abs(series.utc - UTC).max() <= np.timedelta64(1, "us")


@pytest.mark.parametrize(
    ("content", "first", "count"),
    [
        (case("minute-60.sp3"), "2024-03-04T08:55", 10),
        (case("minute-60.sp3").replace("  8 60", "  9 60"), "2024-03-04T08:55", 10),
        (case("hour-24.sp3"), "2024-03-04T23:50", 16),
        (case("hour-24.sp3").replace(" 5 24  0", " 4 24  0"), "2024-03-04T23:50", 16),
        (case("hour-24.sp3").replace(" 5 24  0", " 4 23 60"), "2024-03-04T23:50", 16),
        (
            case("hour-24.sp3")
            .replace("*  2024  3  4", "*  2024  3  0")
            .replace("4  3  5", "4  3  1"),
            "2024-02-29T23:50",
            16,
        ),
    ],
    ids=["minute 60", "carried", "hour 24", "not carried", "23:60", "day 0"],
)
def test_dates_as_ilrs_centres_write_them(saved, content, first, count):
    assert (sampled(saved([content])).utc == np.datetime64(first) + np.arange(count)).all()


def test_cpf_leap_second_flag(saved):
    content = case("leap.cpf")
    series = sampled(CASES / "leap.cpf")
    assert len(series) == 120 and str(series.utc[61])[:19] == "2017-01-01T00:00:59"
    assert np.ptp(np.linalg.norm(np.diff(series.position, axis=0), axis=1)) < 1500

    def in_true_utc(match):
        seconds = float(match[1])
        return f"57754 {seconds - 1:.6f}  1" if seconds else "57753 86400.000000  1"

    stepped = re.sub(r"57754 +([\d.]+)  1", in_true_utc, content)
    assert (sampled(saved([stepped])).position == series.position).all()
    with pytest.warns(oa.AttitudeWarning, match="without the flag"):
        assert (
            sampled(saved([content.replace("000  1 ", "000  0 ")])).position == series.position
        ).all()
    with pytest.warns(oa.AttitudeWarning, match="set throughout"):
        later = sampled(saved([re.sub(r"10 0 (57753|57754 +0\.).*\n", "", content)]))
    assert (later.utc == series.utc[61:]).all()


SPELLINGS = [
    *("12 Jan 2024", "2024/01/12 00:00", "2024-012T00:00", "2024-012", "2024-1-12 0:00:00 UTC"),
    *("12-JAN-2024 00:00:00.000", "January 12, 2024 12:00 AM", "2024-Jan-12 01:30+01:30"),
    "20240112T000000Z",
]


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_unambiguous_dates(cli, saved, spelling):
    out = cli("generate", "swot", "--start", spelling, "--stop", spelling)[1]
    assert out.splitlines()[-1].startswith("2024-01-12T00:00:00.000000,")
    measured = oa.read_attitude(saved([f'utc,q0,q1,q2,q3\n"{spelling}",1,0,0,0\n']))
    assert measured.utc == np.datetime64("2024-01-12")


@pytest.mark.parametrize(
    "spelling", ["01/12/2024", "12 Ju 2024", "2023-366", "2024-01-12 13:00 PM"]
)
def test_other_dates_are_refused(cli, spelling):
    code, _, messages = cli("generate", "swot", "--start", spelling)
    assert code == 1 and "is not a date" in messages
