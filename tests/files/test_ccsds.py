"""CCSDS as it is written, against Orekit's parsers where they read it."""

import re

import ccsds_ndm
import numpy as np
import pytest
import writers
from java.lang import StringBuilder
from org.orekit.data import DataSource
from org.orekit.files.ccsds.ndm import ParserBuilder, WriterBuilder
from org.orekit.files.ccsds.utils.generation import XmlGenerator
from support import CASES, FRAMES, GCRF, MU, after, angle, s6_orbit, wxyz, xyz

import orekit_attitudes as oa

CONTROL = (CASES / "oem-control.xml").read_text()
UTC = after(np.arange(0, 300, 30))
SERIES = oa.sample("s6", s6_orbit(), UTC)


def positions(files):
    return oa.sample("s6", oa.read_orbit(files)).position


@pytest.mark.parametrize(
    "content",
    [
        *((CASES / name).read_text() for name in ("oem-in-ndm.xml", "oem-empty-comment.xml")),
        (CASES / "late-comment.oem").read_text(),
        (CASES / "late-comment.oem")
        .read_text()
        .replace("\n2024-03-04T23:53", "\nCOMMENT\n2024-064T23:53")
        + "COVARIANCE_START\nEPOCH = 2024-064T23:53:00\n1.0\n-0.1 1.0\nCOVARIANCE_STOP\n",
        (CASES / "oem-in-ndm.xml").read_text().split("\n", 1)[1],
        re.sub(r"<(/?)(?=\w)", r"<\1n:", CONTROL).replace("<n:oem", '<n:oem xmlns:n="urn:ccsds"'),
        re.sub(r"<X>([^<]*)", r'<X units="m">\1e3', CONTROL),
    ],
    ids=["ndm", "empty comment", "late comment", "covariance", "undeclared", "prefixes", "units"],
)
def test_forms_of_one_oem(saved, content):
    found = positions(saved([content]))
    assert len(found) == 8 and found == pytest.approx(
        positions(CASES / "oem-control.xml"), abs=1e-8
    )


@pytest.mark.parametrize("frame", ["EME2000", "TOD", "TEME", "ITRF-97", "ITRF2014", "GRC", "TDR"])
def test_oem_against_orekit(saved, frame):
    content = writers.oem(s6_orbit(), UTC, frame=frame if frame in FRAMES else "ITRF")
    (path,) = saved([re.sub(r"REF_FRAME = .*", f"REF_FRAME = {frame}", content)])
    found = positions(path)
    path.write_text(path.read_text().replace("EARTH", "CENTRE"))  # else Orekit needs an ephemeris
    (segment,) = (
        ParserBuilder()
        .withMu(MU)
        .withSimpleEOP(False)
        .buildOemParser()
        .parseMessage(DataSource(str(path)))
        .getSegments()
    )
    axes = segment.getMetadata().getReferenceFrame().asFrame()
    for pv, ours in zip(segment.getCoordinates(), found, strict=True):
        theirs = axes.getStaticTransformTo(GCRF, pv.getDate()).transformPosition(pv.getPosition())
        assert ours == pytest.approx(xyz(theirs), abs=1e-3)


def test_aem_1_with_rates(cli):
    outputs = [
        cli("compare", "s6a", CASES / "gps.sp3", "--measured", CASES / name)
        for name in ("q-rate.aem", "q-rate-with-seq.aem")
    ]
    assert outputs[0] == outputs[1] and outputs[0][0] == 0


@pytest.mark.parametrize(
    ("version", "keys", "width"),
    [
        ("1.0", "EULER_ANGLE\nEULER_ROT_SEQ = 312", 3),
        ("1.0", "EULER_ANGLE/RATE\nEULER_ROT_SEQ = 313\nRATE_FRAME = REF_FRAME_B", 6),
        ("2.0", "EULER_ANGLE/DERIVATIVE\nEULER_ROT_SEQ = ZYX", 6),
        ("2.0", "SPIN", 4),
        ("2.0", "SPIN/NUTATION", 7),
        ("2.0", "SPIN/NUTATION_MOM", 7),
    ],
)
@pytest.mark.parametrize("body_first", [False, True])
def test_angles_and_spins_against_orekit(saved, version, keys, width, body_first):
    content = writers.aem(UTC, SERIES.quaternion, version, body_first=body_first, frame="GCRF")
    content = re.sub(
        r"QUATERNION(\nQUATERNION_TYPE.*)?", keys, content.replace("CENTER_NAME = EARTH\n", "")
    )
    numbers = iter(np.random.default_rng(0).uniform(5, 80, (len(UTC), width)).round(6).astype(str))
    content = re.sub(r"(?m)^(2024\S+) .*", lambda m: " ".join([m[1], *next(numbers)]), content)
    (path,) = saved([content])
    message = ParserBuilder().buildAemParser().parseMessage(DataSource(str(path)))
    expected = [
        wxyz(each.getRotation()) for each in message.getSegments()[0].getAngularCoordinates()
    ]
    assert angle(oa.read_attitude(path).quaternion, expected) < 1e-13

    xml = StringBuilder()
    WriterBuilder().buildAemWriter().writeMessage(
        XmlGenerator(xml, 2, "a", 86400.0, True, None), message
    )
    (path,) = saved([str(xml.toString())])
    (segment,) = ParserBuilder().buildAemParser().parseMessage(DataSource(str(path))).getSegments()
    expected = [wxyz(each.getRotation()) for each in segment.getAngularCoordinates()]
    assert angle(oa.read_attitude(path).quaternion, expected) < 1e-13


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ((CASES / "mrt.oem").read_text(), "line 9: TIME_SYSTEM = MRT"),
        (CONTROL.replace("<REF_FRAME>EME2000</REF_FRAME>", ""), "line 4: .*no REF_FRAME"),
        (CONTROL.replace("EME2000", "MCI"), "line 4: MCI is not"),
        (CONTROL.replace("<Y>5318.327014397</Y>", ""), "line 6: the record has no Y"),
        (
            (CASES / "frame-epoch.oem").read_text().replace("E_EPOCH", "E_EPOC"),
            "line 9: REF_FRAME_EPOC",
        ),
        (
            (CASES / "late-comment.oem")
            .read_text()
            .replace(" 825", "")
            .replace(" 826.0", " 8 6.0"),
            "line 18",
        ),
    ],
    ids=lambda value: value if len(value) < 60 else "",
)
def test_refusals_name_line_and_cause(saved, content, message):
    with pytest.raises(ValueError, match=f"file0, {message}"):
        oa.read_orbit(saved([content]))


def test_a_long_aem_is_read_in_blocks_with_true_line_numbers(saved, monkeypatch):
    monkeypatch.setattr("orekit_attitudes._files.ccsds._BLOCK", 200)
    content = writers.aem(UTC, SERIES.quaternion, frame="GCRF")
    assert angle(oa.read_attitude(saved([content])).quaternion, SERIES.quaternion) < 1e-11
    with pytest.raises(ValueError, match="line 26: expected a number"):
        oa.read_attitude(saved([content.replace("03:04:00.000000 ", "03:04:00.000000 x")]))


@pytest.mark.parametrize("version", [1, 2])
def test_other_readers_take_our_aem_with_a_one_record_segment(tmp_path, version):
    series = oa.sample(oa.Sentinel6Attitude(direction={UTC[-1]: "backward"}), s6_orbit(), UTC)
    oa.write_attitude(series, path := tmp_path / "a.aem", aem_version=version)
    text = path.read_text()
    assert text.startswith(f"CCSDS_AEM_VERS = {version}.0") and "DEGREE = 0" not in text
    assert ("DERIVATIVE" in text) == (version == 2)
    assert version == 1 or len(ccsds_ndm.from_str(text).segments) == 2  # it has version 2 only
    segments = ParserBuilder().buildAemParser().parseMessage(DataSource(str(path))).getSegments()
    rotations = [wxyz(c.getRotation()) for each in segments for c in each.getAngularCoordinates()]
    assert angle(rotations[:-1], series.quaternion) < 1e-14  # the last is the companion
    assert angle(oa.read_attitude(path).quaternion, series.quaternion) < 1e-14
