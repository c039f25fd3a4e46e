"""TLE and OMM, against python-sgp4 and Orekit's parser."""

import json

import numpy as np
import pytest
from org.orekit.propagation.analytical.tle import TLE, TLEPropagator
from sgp4.api import Satrec
from support import CASES, FRAMES, states

import orekit_attitudes as oa

ONE, TWO = (CASES / "other-sat-bad-checksum.tle").read_text().splitlines()[:2]
UTC = np.array(["2024-03-04T12:00", "2024-03-14T12:00"], "M8[s]")
EXPECTED = states(TLEPropagator.selectExtrapolator(TLE(ONE, TWO)), UTC, FRAMES["TEME"])[0]
(FIELDS,) = json.loads((CASES / "omm.json").read_text())
OTHER = {**FIELDS, "NORAD_CAT_ID": 270000123, "OBJECT_NAME": "OTHER", "OBJECT_ID": "", "BSTAR": "?"}


def positions(files, **options):
    orbit = oa.read_orbit(files, "s6a", **options)
    return states(orbit.propagator(), UTC, FRAMES["TEME"])[0]


def summed(line):
    return line[:68] + str(sum(int(c) if c.isdigit() else c == "-" for c in line[:68]) % 10)


@pytest.mark.parametrize("name", ["other-sat-bad-checksum.tle", "amsat.tle", "omm.json", "omm.kvn"])
def test_cases(name):
    assert positions(CASES / name) == pytest.approx(EXPECTED, abs=1e-4)


@pytest.mark.parametrize("satellite", ["A1234", "a1234", 101234])
def test_alpha_5(satellite):
    assert "101234" in oa.read_orbit(CASES / "alpha5-by-field.tle", satellite=satellite).description


@pytest.mark.parametrize(
    ("one", "two"),
    [
        *((summed(ONE.replace(" 12000-4", b)), TWO) for b in (" 00000 0", "+12000-1", "-12000-1")),
        (summed(ONE.replace(" 12000-4", " 01200 0").replace(" .00000010", "0.00000010")), TWO),
        (summed(ONE.replace(" 00000-0", " " * 8).replace("20086A", " " * 6)), TWO),
        (summed(ONE.replace("46984U", "46984 ").replace("24064", "24 64")), TWO),
        (ONE, TWO.replace("0007500", "   7500")),
        (ONE[:68], TWO[:68]),
    ],
)
def test_what_python_sgp4_reads(saved, one, two):
    expected = [Satrec.twoline2rv(one, two).sgp4_tsince(minutes)[1] for minutes in (0, 14400)]
    assert positions(saved([f"{one}\n{two}\n"])) == pytest.approx(
        1e3 * np.array(expected), abs=0.05
    )


@pytest.mark.parametrize(
    ("damaged", "cause"),
    [
        (f"{ONE}\n{TWO.replace('123.4', '124.4')}", "checksum"),
        (ONE, "line 2 is missing"),
        (TWO, "line 1 is missing"),
        (f"{ONE}\n{summed(TWO.replace('46984', '46985'))}", "damaged"),
        (f"{summed(ONE.replace('-4 0', '-4 4'))}\n{TWO}", "SGP4-XP"),
    ],
)
def test_a_damaged_set_of_the_wanted_satellite(saved, damaged, cause):
    with pytest.warns(oa.AttitudeWarning, match=f"line 3: .*{cause}.*left out") as caught:
        assert positions(saved([f"{ONE}\n{TWO}\n{damaged}\n"])) == pytest.approx(EXPECTED, abs=1e-4)
    assert len(caught) == 1
    another = "\n".join(summed(line.replace("46984", "25544")) for line in (ONE, TWO))
    with pytest.raises(ValueError, match=f"line 3: .*{cause}"):
        positions(saved([f"{another}\n{damaged}\n"]))


def as_csv(sets, quote=""):
    rows = [FIELDS, *(each.values() for each in sets)]
    return "".join(",".join(f"{quote}{cell}{quote}" for cell in row) + "\r\n" for row in rows)


def as_kvn(sets):
    lines = (
        ["CCSDS_OMM_VERS = 2.0", "CREATION_DATE =", *(f"{k} = {v}" for k, v in s.items())]
        for s in sets
    )
    return "".join("\n".join(each).replace("66.04", "66.04 [deg]") + "\n\n" for each in lines)


def as_xml(sets):
    bodies = ("".join(f"<{key}>{value}</{key}>" for key, value in each.items()) for each in sets)
    start = '<omm id="CCSDS_OMM_VERS" version="2.0"><header><ORIGINATOR/></header><body>'
    return "<ndm>" + "".join(f"{start}{body}</body></omm>\n" for body in bodies) + "</ndm>"


def as_space_track_json(sets):
    more = {"CCSDS_OMM_VERS": "3.0", "TLE_LINE1": ONE, "DECAY_DATE": None}
    return json.dumps([{**more, **{k: str(v) for k, v in each.items()}} for each in sets], indent=1)


@pytest.mark.parametrize(
    "write", [json.dumps, as_space_track_json, as_csv, lambda s: as_csv(s, '"'), as_kvn, as_xml]
)
def test_omm(saved, write):
    assert positions(saved([write([OTHER, FIELDS])])) == pytest.approx(EXPECTED, abs=1e-4)
    with pytest.warns(oa.AttitudeWarning, match="MEAN_ANOMALY is no number.*left out"):
        positions(saved([write([FIELDS, {**FIELDS, "MEAN_ANOMALY": "9O"}])]))
    big = {**OTHER, "BSTAR": FIELDS["BSTAR"]}
    assert positions(saved([write([big])]), satellite=270000123) == pytest.approx(
        EXPECTED, abs=1e-4
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("= SGP4", "= DSST", "MEAN_ELEMENT_THEORY = DSST"),
        ("= TEME", "= EME2000", "REF_FRAME = EME2000"),
        ("12:00:00.000000", "12:00", "with seconds"),
        ("12.8093", "128.093", "not the elements"),
        ("e-05\nMEAN_MOTION_DOT = 1e-07\nMEAN_MOTION_DDOT = 0\n", "", "ends within BSTAR"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*no line end")
def test_an_omm_that_sgp4_cannot_use_is_refused(saved, old, new, cause):
    with pytest.raises(ValueError, match=f"file0, line 1: .*{cause}"):
        positions(saved([(CASES / "omm.kvn").read_text().replace(old, new)]))
