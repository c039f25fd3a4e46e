"""Attitude out and in. All files are synthetic."""

import csv
import io
import re
import warnings
from decimal import Decimal

import numpy as np
import pytest
import table_checks
import writers
from hypothesis import given
from hypothesis import strategies as st
from java.lang import StringBuilder
from org.orekit.data import DataSource
from org.orekit.files.ccsds.ndm import ParserBuilder, WriterBuilder
from org.orekit.files.ccsds.utils.generation import XmlGenerator
from scipy.spatial.transform import Rotation
from support import (
    EPOCH,
    FRAMES,
    GCRF,
    ROOT,
    after,
    angle,
    column,
    date,
    quaternions,
    read_rows,
    s6_orbit,
    scipy_rotation,
    xyz,
)
from table_checks import orekit_segments
from writers import RESAVINGS

import orekit_attitudes as oa
from orekit_attitudes._files.attitude_out.rows import rows as format_rows

UTC = after(np.arange(0, 1280, 32))
SERIES = oa.sample("s6", s6_orbit(), UTC)
GCRF_TO_J2000 = scipy_rotation(FRAMES["EME2000"].getStaticTransformTo(GCRF, EPOCH))
Q = (GCRF_TO_J2000 * SERIES.rotation).as_quat(scalar_first=True)
FILES = {
    "aem": writers.aem(UTC, Q),
    "earth explorer": writers.earth_explorer_attitude(UTC, Q, "TAI"),
    "qbody": writers.qbody(UTC, Q),
    "proqua": writers.proqua(UTC, Q),
    "orbex": writers.orbex(UTC, {"L40": Q}, frame="J2000", kind="ECI"),
}


@pytest.fixture
def read(saved):
    return lambda *contents, **options: oa.read_attitude(saved(contents), **options)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    oa.write_attitude(SERIES, path := tmp_path_factory.mktemp("csv") / "a.csv")
    return {**FILES, "csv": path.read_text()}


def assert_is_the_series(measured, tolerance=1e-11):
    assert (measured.utc == UTC).all()
    assert angle(measured.quaternion, SERIES.quaternion) < tolerance
    assert np.sum(measured.quaternion[1:] * measured.quaternion[:-1], axis=1).min() > 0


@pytest.mark.parametrize(("frame", "scale"), table_checks.AEM_CASES)
def test_orekit_reads_our_aem_back_and_never_across_a_flip(frame, scale):
    before, later = table_checks.aem_segments(frame, scale)
    (flip,) = oa.events("swot", table_checks.flipping())
    gap = later.getStart().durationFrom(before.getStop())
    assert 0 < date(flip.utc).durationFrom(before.getStop()) < gap == 20
    attitude, spin = table_checks.aem_errors(frame, scale)
    assert attitude < 1e-9 and spin < 1e-10


def test_a_segment_of_one_epoch_is_readable(tmp_path):
    provider = oa.Sentinel6Attitude(direction={UTC[-1]: "backward"})
    oa.write_attitude(oa.sample(provider, s6_orbit(), UTC), path := tmp_path / "a.aem")
    assert [s.getAngularCoordinates().size() for s in orekit_segments(path)] == [39, 2]
    assert len(oa.read_attitude(path)) == 40


def test_csv_in_another_frame_equals_the_provider_there(tmp_path):
    oa.write_attitude(SERIES, path := tmp_path / "a.csv", frame="ITRF", time_scale="GPS")
    row = read_rows(path)[7]
    expected = oa.Sentinel6Attitude().getAttitude(s6_orbit(), date(UTC[7]), FRAMES["ITRF"])
    assert (row["gps"], row["frame"]) == (writers.stamp(UTC[7], "GPS"), "ITRF")
    assert angle(quaternions([row]), expected) < 1e-10
    assert column([row], "wx_rad_s", "wy_rad_s", "wz_rad_s") == pytest.approx(
        xyz(expected.getSpin()), abs=1e-13
    )
    path.write_text("".join(line for line in path.read_text().splitlines(True) if line[0] != "#"))
    assert_is_the_series(oa.read_attitude(path))


@pytest.mark.parametrize("kind", ["csv", "aem"])
def test_leap_second_is_written_and_read(tmp_path, kind):
    series = oa.sample(
        "s6", s6_orbit(epoch=date("2016-12-31T23:59:58")), stop="2017-01-01T00:00:01", step=0.5
    )
    oa.write_attitude(series, path := tmp_path / f"a.{kind}")
    assert "2016-12-31T23:59:60.500000" in path.read_text()
    assert angle(oa.read_attitude(path).quaternion, series.quaternion) < 1e-14


@given(
    name=st.text(max_size=300)
    | st.sampled_from(["a\nMETA_STOP", 'x","=1+1', "a [km]", "\u2028q0,q1"])
)
def test_a_users_text_stays_in_its_field(tmp_path, name):
    for kind in ("aem", "csv"):
        oa.write_attitude(SERIES, tmp_path / "plain.csv".replace("csv", kind))
        oa.write_attitude(SERIES, path := tmp_path / f"a.{kind}", object_name=name, object_id=name)
        assert len(path.read_text().splitlines()) == len(
            (tmp_path / f"plain.{kind}").read_text().splitlines()
        )
        assert_is_the_series(oa.read_attitude(path))
    assert all(
        len(row) == 1 for row in csv.reader(path.read_text().splitlines()) if row[0][0] == "#"
    )


@given(
    seed=st.integers(0, 99),
    kind=st.sampled_from(["csv", "aem"]),
    frame=st.sampled_from(list(FRAMES)),
    scale=st.sampled_from(["UTC", "TAI", "GPS", "TT"]),
)
def test_round_trips(tmp_path, seed, kind, frame, scale):
    random = np.random.default_rng(seed)
    utc = after(np.sort(random.uniform(0, 7000, 9)).round(6))
    series = oa.sample(oa.PointingLaw(*random.uniform(-1, 1, 6)), s6_orbit(), utc)
    oa.write_attitude(series, path := tmp_path / f"a.{kind}", frame=frame, time_scale=scale)
    measured = oa.read_attitude(path)
    assert (measured.utc == utc).all()
    assert angle(measured.quaternion, series.quaternion) < 1e-8  # an AEM's ITRF is ITRF2020


@pytest.mark.parametrize("kind", ["csv", "aem"])
def test_files_stored_by_release_0_1_open(kind):
    measured = oa.read_attitude(ROOT / f"data/examples/attitude.{kind}")
    assert (len(measured), str(measured.utc[-1])) == (6, "2024-01-01T00:05:00.000000000")
    assert (
        angle(
            measured.quaternion,
            oa.sample("swot", oa.nominal_orbit("swot"), measured.utc).quaternion,
        )
        < 1e-8
    )


@given(st.lists(st.floats(-1e9, 1e9), min_size=1, max_size=20), st.sampled_from([5, 7, 9, 15]))
def test_numbers_are_written_to_their_last_decimal(values, decimals):
    values = [*values, 0.9999999999999999, -9.9999999999, 10.0]
    lines = format_rows([(np.array(values), decimals), (["a"] * len(values), None)], ",").split()
    for value, line in zip(values, lines, strict=True):
        assert re.fullmatch(rb"-?(0|[1-9]\d*)\.\d{%d},a" % decimals, line)
        assert abs(Decimal(line[:-2].decode()) - Decimal(value)) < 0.6 * 10.0**-decimals


def test_failed_writing_keeps_the_old_file(tmp_path, monkeypatch):
    (path := tmp_path / "a.csv").write_text("old")
    monkeypatch.setattr("orekit_attitudes._files.attitude_out.csv.rows", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        oa.write_attitude(SERIES, path)
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


def tgz(**members):
    return writers.archive("w:gz", {f"../product.{end}": text for end, text in members.items()})


@pytest.mark.parametrize(
    "content",
    [
        *(
            pytest.param(writers.aem(UTC, Q, "1.0", d, o, b), id=f"aem1-{d}-{o}-{b}")
            for d in ("A2B", "B2A")
            for o in ("FIRST", "LAST")
            for b in (False, True)
        ),
        *(
            pytest.param(writers.aem(UTC, Q, "2.0", body_first=b, scale="TAI"), id=f"aem2-{b}")
            for b in (False, True)
        ),
        pytest.param(writers.aem(UTC, SERIES.quaternion, frame="ICRF"), id="aem-icrf"),
        pytest.param(FILES["qbody"], id="qbody"),
        pytest.param(writers.qbody(UTC, Q, wide=True), id="qbody-wide"),
        pytest.param(
            writers.qbody(UTC, Q * np.random.default_rng(0).choice([-1, 1], (40, 1))), id="signs"
        ),
        pytest.param(writers.qbody(np.repeat(UTC, 2), np.repeat(Q, 2, axis=0)), id="repeats"),
        pytest.param(tgz(HDR="<xml/>", DBL=FILES["proqua"]), id="proqua"),
    ],
)
def test_each_form_of_measured_attitude(read, content, tmp_path):
    assert_is_the_series(read(content, orbit=s6_orbit()))
    assert [path.name for path in tmp_path.iterdir()] == ["file0"]


@pytest.mark.parametrize("resaving", RESAVINGS)
@pytest.mark.parametrize("kind", [*FILES, "csv"])
def test_resaved_files(read, files, kind, resaving):
    assert_is_the_series(read(RESAVINGS[resaving](files[kind])))


@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize(
    ("delimiter", "point"), [(",", "."), (",", ","), (";", ","), (";", "."), ("\t", ",")]
)
def test_csv_saved_by_a_spreadsheet(read, files, delimiter, point, quoting):
    rows, buffer = list(csv.reader(files["csv"].splitlines())), io.StringIO()
    writer = csv.writer(buffer, delimiter=delimiter, quoting=quoting)
    for row in [["Anhänge"], *rows, []]:
        if row[:1] and row[0].startswith("2024"):
            numbers = (f"{float(cell):.9G}".replace(".", point) for cell in row[1:-1])
            row = [row[0][:19].replace("T", " "), *numbers, row[-1]]
        writer.writerow(row + [""] * (15 - len(row)))
    assert_is_the_series(read(buffer.getvalue().encode("cp1252")), tolerance=3e-9)


def test_overlapping_files(read):
    assert_is_the_series(read(writers.proqua(UTC[15:], Q[15:]), writers.qbody(UTC[:25], Q[:25])))
    shifted = read(
        writers.qbody(UTC[15:] + np.timedelta64(1, "ms"), Q[15:]), writers.qbody(UTC[:25], Q[:25])
    )
    assert np.diff(shifted.utc).min() == np.timedelta64(32, "s") and len(shifted) == 40
    with pytest.warns(oa.AttitudeWarning, match="different values at 10 epochs"):
        assert_is_the_series(
            read(writers.qbody(UTC[:25], Q[np.r_[:15, :10]]), writers.qbody(UTC[15:], Q[15:]))
        )


def test_simulated_proqua_records_are_no_measurements(read):
    assert (read(writers.proqua(UTC, Q, "ri" * 15 + "s" * 10)).utc == UTC[:30]).all()


EARTH_FIXED = np.array(
    [
        scipy_rotation(
            oa.Sentinel6Attitude().getAttitude(s6_orbit(), date(t), FRAMES["ITRF"])
        ).as_quat(scalar_first=True)
        for t in UTC
    ]
)
UPSIDE_DOWN = (scipy_rotation(Q) * Rotation.from_rotvec([np.pi, 0, 0])).as_quat(scalar_first=True)


@pytest.mark.parametrize(
    ("utc", "q", "cause"),
    [
        (UTC, Q * [1, -1, -1, -1], "that the quaternions are inverse"),
        (UTC, Q[:, [1, 2, 3, 0]], "scalar last, not first$"),
        (UTC, (Q * [1, -1, -1, -1])[:, [1, 2, 3, 0]], "scalar last, not first, and .* inverse"),
        (UTC, EARTH_FIXED, "Earth-fixed frame"),
        (UTC, UPSIDE_DOWN, "zenith"),
        (UTC + np.timedelta64(37, "s"), Q, "37 s late, as when TAI"),
        (UTC + np.timedelta64(18, "s"), Q, "18 s late, as when GPS"),
        (UTC + np.timedelta64(999, "s"), Q, "of one satellite"),
    ],
)
def test_a_wrong_convention_is_named(read, utc, q, cause):
    with pytest.raises(ValueError, match=rf"body \+z .* from nadir.*{cause}"):
        read(writers.qbody(utc, q), orbit=s6_orbit())


def test_bad_files_name_file_line_and_cause(read, files):
    for message, content in {
        "line 41: truncated or damaged": FILES["qbody"][:-20],
        "line 41: the file is truncated in the middle": FILES["qbody"][:-5],
        "line 2: the file is truncated in the middle": FILES["proqua"].split(" 4 r")[0],
        "line 2: 5 fields follow the date": FILES["qbody"].replace("\t", " 1 "),
        "line 2: the quaternion has length": writers.qbody(UTC, 1.1 * Q),
        "line 18: the quaternion has length": writers.aem(UTC, 1.1 * Q),
        "the file is truncated": "\n".join(FILES["aem"].split("\n")[:40]),
        "line 15: QUATERNION_TYPE is FIRST or LAST": FILES["aem"].replace("FIRST", "FIST"),
        "line 10: ATTITUDE_DIR is A2B or B2A": FILES["aem"].replace("A2B", "2B"),
        "LVLH is not an inertial": FILES["aem"].replace("EME2000", "LVLH"),
        "the archive holds no AEM": tgz(HDR="<xml/>", TXT="notes"),
        r"line \d+: '03/04/2024.*ambiguous": files["csv"].replace("2024-03-20T", "03/04/2024 "),
        r"line \d+: the date .*with seconds": files["csv"].replace(":32.000000", ""),
        r"line \d+: truncated or damaged: \d+ cells": files["csv"][:-60],
        "format 2 is newer": files["csv"].replace("format 1", "format 2"),
        "one time column": files["csv"].replace("utc,", "time,"),
        "line 1: not the start": writers.tle(),
        "line 6: Reference_Frame 'BM2000' is not": FILES["earth explorer"].replace("GM2", "BM2"),
        "line 8: the Quaternions has no Q4": FILES["earth explorer"].replace("Q4>", "Q0>"),
        "line 8: the Time 'UT1=": FILES["earth explorer"].replace("TAI=", "UT1="),
        "has angles": FILES["earth explorer"].replace("of_Quaternions", "of_Attitude_Angles"),
    }.items():
        with pytest.raises(ValueError, match=f"file0.*{message}"):
            read(content)


@pytest.mark.parametrize("kind", [*FILES, "csv"])
@given(
    where=st.floats(0, 0.9999), damage=st.sampled_from([None, "", " ", "\n", "x", ",", '"', "\0"])
)
def test_damaged_files_are_refused_or_right(read, files, kind, where, damage):
    i = int(where * len(files[kind]))
    content = files[kind][:i] + ("" if damage is None else damage + files[kind][i + 1 :])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", oa.AttitudeWarning)
        try:
            measured = read(content)
        except ValueError as error:
            assert "file0" in str(error)
            return
    # A lost digit or sign can leave a valid record, which is then the only one affected.
    known = np.isin(measured.utc, UTC)
    expected = SERIES[np.searchsorted(UTC, measured.utc[known])].rotation
    wrong = (expected.inv() * scipy_rotation(measured.quaternion[known])).magnitude() > 1e-9
    assert wrong.sum() + (~known).sum() <= (damage in ("", " "))


def test_aem_in_xml(read, tmp_path):
    (kvn := tmp_path / "a.aem").write_text(
        writers.aem(UTC, Q, direction="B2A").replace("CENTER_NAME = EARTH\n", "")
    )
    message, xml = (
        ParserBuilder().buildAemParser().parseMessage(DataSource(str(kvn))),
        StringBuilder(),
    )
    WriterBuilder().buildAemWriter().writeMessage(
        XmlGenerator(xml, 2, "a", 86400.0, False, None), message
    )
    assert_is_the_series(read(str(xml.toString())))


@pytest.mark.parametrize("mark", ["", "NaN"])
def test_earth_explorer_records_without_components_are_a_gap(read, mark):
    lines = FILES["earth explorer"].split("\n")
    records = [i for i, line in enumerate(lines) if line == "<Quaternions>"]
    for i in range(records[10], records[15]):
        lines[i] = re.sub(r"(?<=<Q\d>)[^<]+", mark, lines[i])
    with pytest.warns(oa.AttitudeWarning, match=f"line {records[10] + 1}: the first of 5 rows"):
        measured = read("\n".join(lines))
    assert (oa.GapFilledAttitude(measured, "s6").filled() == [UTC[[9, 15]]]).all()


@pytest.mark.parametrize("kind", ["aem", "qbody", "proqua", "orbex", "csv"])
@pytest.mark.parametrize("mark", ["", "NaN"])
def test_rows_without_components_are_a_gap(read, files, kind, mark):
    lines = files[kind].split("\n")
    records = [i for i, line in enumerate(lines) if line.startswith(("2024", " ATT"))]
    for i in records[10:15]:
        lines[i] = re.sub(r"(?<![\d:])-?0\.\d{12,}", mark, lines[i], count=4)
    message = f"line {records[10] + 1}: the first of 5 rows"
    with pytest.warns(oa.AttitudeWarning, match=message) as caught:
        measured = read("\n".join(lines))
    assert len(caught) == 1
    assert (oa.GapFilledAttitude(measured, "s6").filled() == [UTC[[9, 15]]]).all()


def test_nan_in_arrays_is_a_gap():
    with pytest.warns(oa.AttitudeWarning, match=r"1 rows .* quaternion\[3\]"):
        measured = oa.MeasuredAttitude(UTC, np.where(np.arange(40)[:, None] == 3, np.nan, Q))
    assert (measured.utc == np.delete(UTC, 3)).all()
