"""Orbit files, clean, re-saved and damaged. All are synthetic."""

import gzip
import re
import warnings

import numpy as np
import pytest
import writers
from hypothesis import given
from hypothesis import strategies as st
from jpype import JException
from support import (
    GCRF,
    after,
    angle,
    assert_follows_the_law,
    date,
    ephemeris,
    numerical,
    s6_orbit,
    states,
    swot_orbit,
)
from writers import RESAVINGS

import orekit_attitudes as oa
from orekit_attitudes._decoding import unpacking

UTC = after(np.arange(0, 2401, 60))
BETWEEN = after(np.arange(7, 2400, 101))
TRUTH = ephemeris(numerical(s6_orbit(), accuracy=1e-8), 5000)
OTHER = swot_orbit()
FILES = {
    "sp3": writers.sp3(TRUTH, UTC),
    "eof": writers.eof(TRUTH, UTC),
    "cpf": writers.cpf(TRUTH, UTC),
    "oem": writers.oem(TRUTH, UTC),
    "oem-xml": writers.oem(TRUTH, UTC, xml=True),
    "tle": writers.tle(name="SWOT") + writers.tle(days=1, name="SWOT"),
}


@pytest.fixture
def read(saved):
    return lambda *contents, **options: oa.read_orbit(saved(contents), **options)


def result(orbit, utc=BETWEEN):
    return oa.sample(oa.PointingLaw(0.01, 0.02, 0.03), orbit, utc)


def assert_is_the_truth(orbit, utc=BETWEEN, tolerance=2e-8):
    series, expected = result(orbit, utc), result(TRUTH, utc)
    assert np.abs(series.position - expected.position).max() < 0.05
    assert angle(series.quaternion, expected.quaternion) < tolerance
    assert series.rate == pytest.approx(expected.rate, abs=2e-9)


@pytest.mark.parametrize(
    "content",
    [
        *(pytest.param(FILES[name], id=name) for name in list(FILES)[:5]),
        *(
            pytest.param(writers.sp3(TRUTH, UTC, scale), id=f"sp3-{scale}")
            for scale in ("GPS", "UTC")
        ),
        *(pytest.param(writers.sp3(TRUTH, UTC, "GPS", v, id_=" 40"), id=f"sp3-{v}") for v in "abd"),
        pytest.param(writers.sp3(TRUTH, UTC, velocity=None), id="sp3-positions"),
        pytest.param(writers.sp3(TRUTH, UTC, frame="GCRF"), id="sp3-inertial"),
        pytest.param(writers.sp3(TRUTH, UTC, used="DORIS"), id="sp3-doris"),
        pytest.param(re.sub(r"(?m)^\+\+.*", "++", FILES["sp3"], count=2), id="sp3-bare-accuracy"),
        pytest.param(writers.cpf(TRUTH, UTC, velocity=1.0), id="cpf-velocities"),
        *(
            pytest.param(writers.oem(TRUTH, UTC, frame=f, scale="GPS"), id=f"oem-{f}")
            for f in ("ITRF", "TEME", "TOD", "ICRF")
        ),
    ],
)
def test_each_form_gives_the_true_attitude(read, content):
    orbit = read(content)
    assert (oa.sample("s6", orbit).utc == UTC).all()
    assert_is_the_truth(orbit)


@pytest.mark.parametrize("resaving", RESAVINGS)
@pytest.mark.parametrize("kind", FILES)
def test_resaved_files_give_the_clean_result(read, kind, resaving):
    clean = result(read(FILES[kind])).quaternion
    assert (result(read(RESAVINGS[resaving](FILES[kind]))).quaternion == clean).all()


@pytest.mark.parametrize(
    ("make", "factor"),
    [(writers.sp3, 10), (writers.eof, 1000), (writers.cpf, 1000), (writers.oem, 0.001)],
)
def test_a_clear_unit_factor_is_mended_and_another_refused(read, make, factor):
    unit = 10.0 if make is writers.sp3 else 1.0
    with pytest.warns(oa.AttitudeWarning, match=f"multiplied by {factor:g} "):
        orbit = read(make(TRUTH, UTC, velocity=unit / factor))
    assert angle(result(orbit).quaternion, result(TRUTH).quaternion) < 2e-7  # three digits are lost
    with pytest.raises(ValueError, match="velocity differs"):
        read(make(TRUTH, UTC, velocity=unit * 1.01))


def test_a_wrongly_named_frame_is_refused(read):
    with pytest.raises(ValueError, match="orbit in th"):
        read(writers.sp3(TRUTH, UTC, frame="GCRF").replace("GCRF ", "ITRF "))


def test_several_satellites(read):
    content = writers.sp3(TRUTH, UTC, others=[("L76", OTHER)])
    for options in ({"mission": "sentinel-6"}, {"satellite": "l40"}, {"satellite": 46984}):
        assert_is_the_truth(read(content, **options))
    assert result(read(content, mission="swot")).position == pytest.approx(
        states(OTHER, BETWEEN)[0], abs=0.05
    )
    with pytest.raises(ValueError, match=r"several satellites \(L76, L40\)"):
        read(content)
    with pytest.raises(ValueError, match="no satellite L99, only L76, L40"):
        read(content, satellite="L99")


def test_tles_use_the_nearest_set_of_the_chosen_satellite(read):
    first, second = writers.tle(40.0), writers.tle(50.0, days=1, name="0 SWOT")
    orbit, utc = (
        read(second + writers.tle(number=25544), first, mission="swot"),
        after([43190, 43210]),
    )
    expected = [
        result(read(each), when).position[0]
        for each, when in zip((first, second), utc, strict=True)
    ]
    assert (result(orbit, utc).position == expected).all()
    assert states(orbit.propagator(), utc)[0] == pytest.approx(np.array(expected), abs=1e-3)
    assert_follows_the_law(orbit.propagator().propagate(date(utc[1])), "swot")
    with pytest.warns(oa.AttitudeWarning, match="99 days from the nearest"):
        result(orbit, after([100.5 * 86400]))


def test_sentinel_6a_and_6b_in_one_file_need_the_satellites_name(read):
    content = writers.tle(number=46984) + writers.tle(number=66514)
    assert "66514" in read(content, mission="s6b").description
    with pytest.raises(ValueError, match="several satellites"):
        read(content, mission="sentinel-6")


@pytest.mark.parametrize("second", [slice(21, None), slice(20, None), slice(9, None), slice(None)])
def test_consecutive_and_overlapping_files_make_one_orbit(read, second):
    orbit = read(writers.eof(TRUTH, UTC[second]), writers.sp3(TRUTH, UTC[:21]))
    assert (oa.sample("s6", orbit).utc == UTC).all() and not len(orbit.gaps)
    assert_is_the_truth(orbit, after(np.arange(0, 2400, 17)))
    propagator = orbit.propagator()
    assert states(propagator, BETWEEN)[0] == pytest.approx(states(TRUTH, BETWEEN)[0], abs=0.05)
    assert_follows_the_law(propagator.propagate(date(after(1230))), "s6")


def test_files_that_disagree_are_refused(read):
    with pytest.raises(ValueError, match="km apart"):
        read(FILES["eof"], FILES["sp3"].replace("TAI", "GPS"))
    with pytest.raises(ValueError, match="satellite L76, but an earlier file holds L40"):
        read(FILES["sp3"], writers.sp3(OTHER, after(np.arange(3000, 4000, 60)), id_="L76"))
    with pytest.raises(ValueError, match="TLEs cannot be joined"):
        read(FILES["sp3"], FILES["tle"])


def with_placeholder(content, index):
    line = re.findall(r"PL40.*", content)[index]
    return content.replace(line, "PL40" + f"{0:14.6f}" * 3 + line[46:])


HOLED = np.delete(UTC, 20)


@pytest.mark.parametrize(
    "contents",
    [
        [writers.sp3(TRUTH, HOLED)],
        [with_placeholder(FILES["sp3"], 20)],
        [with_placeholder(writers.sp3(TRUTH, UTC, velocity=None), 20)],
        [writers.eof(TRUTH, HOLED)],
        [writers.cpf(TRUTH, HOLED)],
        [writers.oem(TRUTH, UTC[:20], UTC[21:])],
        [writers.sp3(TRUTH, UTC[:20]), writers.sp3(TRUTH, UTC[21:])],
    ],
    ids=["sp3", "zeros", "zeros without velocity", "eof", "cpf", "oem", "two files"],
)
def test_gaps_are_left_out_and_reported(read, contents):
    orbit = read(*contents)
    assert (orbit.gaps == [[UTC[19], UTC[21]]]).all()
    with pytest.warns(
        oa.AttitudeWarning, match="03:19:00 to 2024-03-20T03:21:00 UTC.; 11 epochs are left out"
    ):
        series = oa.sample("s6", orbit, step=10)
    assert len(series) == 241 - 11
    # At the end of an arc, a velocity from positions rounded to 1 mm is good to about 0.3 mm/s.
    assert angle(series.quaternion, oa.sample("s6", TRUTH, series.utc).quaternion) < 3e-4 / 7200
    with pytest.raises(ValueError, match="fall in a gap"):
        oa.sample("s6", orbit, UTC[20])
    propagator = orbit.propagator("s6")
    assert (
        propagator.getPosition(date(UTC[30]), GCRF).distance(TRUTH.getPosition(date(UTC[30]), GCRF))
        < 0.01
    )
    with pytest.raises(JException):
        propagator.propagate(date(UTC[20]))


def test_another_file_fills_a_gap(read):
    orbit = read(writers.sp3(TRUTH, HOLED), writers.eof(TRUTH, UTC[12:30]))
    assert not len(orbit.gaps)
    assert_is_the_truth(orbit)


def test_short_stretches(read):
    with pytest.warns(oa.AttitudeWarning, match="2 gaps"):
        series = oa.sample("s6", read(writers.sp3(TRUTH, np.delete(UTC, [3, 5]))), step=30)
    assert UTC[4] in series.utc and after(30) in series.utc
    assert angle(series.quaternion, oa.sample("s6", TRUTH, series.utc).quaternion) < 2e-7
    with pytest.warns(oa.AttitudeWarning, match="3 positions .* too few"):
        assert read(writers.cpf(TRUTH, np.delete(UTC, 3))).start == UTC[4]


def test_a_change_of_step_is_no_gap(read):
    assert not len(read(writers.oem(TRUTH, np.append(after(np.arange(0, 300, 10)), UTC[5:]))).gaps)


def test_a_flip_in_a_gap_is_listed_at_its_end(read):
    source = ephemeris(numerical(swot_orbit(0.1)), 9000)
    orbit = read(writers.sp3(source, after([*range(0, 600, 60), *range(8400, 9000, 60)])))
    with pytest.warns(oa.AttitudeWarning, match="falls in a gap"):
        assert [event.utc for event in oa.events("swot", orbit)] == [after(8400)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (FILES["sp3"].split("\n", 22)[22], "line 1: SP3 records without a header"),
        (re.sub(r"%c L.*\n", "", FILES["sp3"]), "line 22: the header names no time system"),
        (FILES["sp3"].replace("TAI", "MET"), "line 13: the time system 'MET'"),
        ("\n".join(FILES["sp3"].split("\n")[:52]), "line 52: the file is truncated after 10 of 41"),
        (FILES["sp3"][:-30], "line 145: the record is truncated"),
        (FILES["sp3"] * 2, "line 147: data follows the EOF line"),
        (FILES["sp3"].replace("20  3  5 37", "20  3  3 37"), "line 39: the epoch is not later"),
        (
            FILES["sp3"].replace("*  2024  3 20  3  5", "*  2024 13 20  3  5"),
            "line 38: .* not a date",
        ),
        (FILES["eof"][:2000], r"line \d+: the XML is truncated"),
        (FILES["eof"].replace('unit="m"', 'unit="km"'), "line 8: X is in 'km'"),
        (FILES["cpf"].split("\n", 3)[3], "line 1: CPF records without an H2 header"),
        ("\n".join(FILES["cpf"].split("\n")[:20]), "line 20: the file is truncated"),
        (FILES["cpf"][:-6], "line 44: the file is truncated in the middle"),
        ("\n".join(FILES["oem"].split("\n")[:30]), "line 30: the file is truncated"),
        (FILES["oem"].replace("EARTH", "MARS"), "line 7: the centre is 'MARS'"),
        (FILES["oem"].replace("03:05:00.000000 ", "03:05:00.000000 x"), "line 18"),
        (writers.tle()[:-20], "line 1: line 2 is truncated"),
        (FILES["tle"].replace("77.6000", "77.7000"), "line 2: .*checksum"),
        (FILES["tle"].replace(".12500000", ".125x0000"), "line 2: the element set is damaged"),
        (FILES["oem"].replace("\n2024-03-20T03:05", "\n2924-03-20T03:05"), "not a date"),
        ("hello\n", "line 1: not the start of an SP3"),
        ("", "the file is empty"),
        (gzip.compress(FILES["sp3"].encode())[:-20], "truncated or damaged"),
        (FILES["eof"].replace("\n", '\n<!DOCTYPE a [<!ENTITY b "c">]>', 1), "line 2: .*entity"),
        (
            FILES["oem-xml"].replace("\n", '\n<!DOCTYPE a [<!ENTITY b "c">]>', 1).encode("utf-16"),
            "entity",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 60 else "",
)
def test_bad_files_name_file_line_and_cause(read, content, message):
    with pytest.raises(ValueError, match=f"file0.*{message}"):
        read(content)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, writers.unix_compress])
def test_size_limit(read, monkeypatch, pack):
    monkeypatch.setattr(unpacking, "MAX_BYTES", 2 << 20)
    with pytest.raises(ValueError, match="more than 2 MiB"):
        read(pack(b" " * (3 << 20)))


def check_damaged(read, kind, content):
    """A damaged file is refused by name, or what it gives is right."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", oa.AttitudeWarning)
        try:
            orbit = read(content)
        except ValueError as error:
            assert "file0" in str(error) and not re.search("java|Exception|null", str(error))
            return
        series = result(orbit, None) if kind != "tle" else result(orbit)
    clean = FILES[kind]
    if kind == "tle" and orbit.start > UTC[0]:  # the first set is out, which must have been said
        assert "left out" in str(caught[0].message)
        clean = writers.tle(days=1)
    assert angle(series.quaternion, result(read(clean), series.utc).quaternion) < 1e-4


@pytest.mark.parametrize("kind", FILES)
@given(where=st.floats(0, 1))
def test_cut_anywhere(read, kind, where):
    check_damaged(read, kind, FILES[kind][: int(where * len(FILES[kind]))])


@pytest.mark.parametrize("kind", FILES)
@given(
    where=st.floats(0, 0.9999),
    replacement=st.sampled_from(["", "7", "-", " ", "\n", "x", "é", "\0"]),
)
def test_one_character_changed(read, kind, where, replacement):
    i = int(where * len(FILES[kind]))
    check_damaged(read, kind, FILES[kind][:i] + replacement + FILES[kind][i + 1 :])
