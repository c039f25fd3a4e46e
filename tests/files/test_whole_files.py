"""What we write is read whole, and what is cut or re-saved is refused for its true cause."""

import re
import tempfile
from pathlib import Path

import numpy as np
import pytest
import writers
from hypothesis import given
from hypothesis import strategies as st
from org.orekit.data import DataSource
from org.orekit.files.ccsds.ndm import ParserBuilder
from support import (
    CASES,
    GCRF,
    ITRF,
    ROOT,
    after,
    angle,
    date,
    ephemeris,
    numerical,
    s6_orbit,
    swot_orbit,
)

import orekit_attitudes as oa

FORMS = [{}, {"aem_rates": False}, {"aem_version": 1, "frame": "EME2000"}]


@given(st.integers(1, 14), st.sampled_from([0.5, 7.3, 60]), st.sets(st.integers(0, 26), max_size=5))
def test_orekit_reads_every_epoch_of_every_aem(count, step, half_steps):
    turns = zip(sorted(half_steps), ["backward", "forward"] * 3, strict=False)
    law = oa.SwotAttitude(direction={after(i * step / 2): way for i, way in turns} or "auto")
    series = oa.sample(law, orbit := swot_orbit(), after(step * np.arange(count)))
    for form in FORMS:
        with tempfile.TemporaryDirectory() as folder:
            oa.write_attitude(series, path := Path(folder, "out.aem"), **form)
            message = ParserBuilder().buildAemParser().parseMessage(DataSource(str(path)))
            assert (oa.read_attitude(path).utc == series.utc).all()
        (satellite,) = message.getSatellites().values()
        whole = satellite.getAttitudeProvider()
        for utc, quaternion in zip(series.utc, series.quaternion, strict=True):
            assert angle(whole.getAttitude(orbit, date(utc), GCRF), quaternion) < 1e-9


@pytest.mark.parametrize("suffix", ["obx", "aem"])
@pytest.mark.parametrize("name", ["ATT", "L76", "EPH"])
def test_any_id_reads_back(name, suffix, tmp_path):
    series = oa.sample("swot", swot_orbit(), after([0, 60, 120]))
    oa.write_attitude(series, path := tmp_path / f"out.{suffix}", object_id=name)
    assert angle(oa.read_attitude(path).quaternion, series.quaternion) < 1e-9


@pytest.mark.parametrize("label", ["ITRF", "ITRF2020", "IGS20", "IGb20"])
def test_the_current_labels_are_one_frame(label, saved):
    text = writers.oem(s6_orbit(), after(np.arange(0, 1800, 60)), frame="ITRF")
    orbit = oa.read_orbit(saved([re.sub(r"(REF_FRAME = )\S+", rf"\1{label}", text)]))
    found, true = (x.getPosition(date(after(900)), ITRF) for x in (orbit.propagator(), s6_orbit()))
    assert found.distance(true) < 5e-4


def test_a_last_number_cut_short(saved):
    quaternions = (ROOT / "data/examples/measured.qbody").read_text().rstrip()
    oem = writers.oem(s6_orbit(), after(np.arange(0, 1800, 60))).rstrip()
    for read, text in ((oa.read_attitude, quaternions), (oa.read_orbit, oem)):
        read(saved([text]))  # a missing line end is no fault
        with pytest.raises((ValueError, oa.AttitudeWarning), match=r"cut|truncated"):
            read(saved([text[:-3]]))


def test_positions_alone_at_long_steps_warn(saved):
    orbit = ephemeris(numerical(s6_orbit()), 7200)

    def text(step):
        return writers.sp3(orbit, after(np.arange(0, 7200, step)), velocity=None)

    oa.read_orbit(saved([text(60)]))
    with pytest.warns(oa.AttitudeWarning, match="300 s") as warned:
        oa.read_orbit(saved([text(300)]))
    assert len(warned) == 1


@pytest.mark.parametrize(
    ("old", "new", "cause"), [(" +", " ", "columns"), (r"(?<=\d)\.(?=\d)", ",", "decimal comma")]
)
def test_a_resaved_sp3(old, new, cause, saved):
    with pytest.raises(ValueError, match=cause):
        oa.read_orbit(saved([re.sub(old, new, (CASES / "handover-a.sp3").read_text())]))


def test_a_table_nested_too_deep(tmp_path):
    (path := tmp_path / "deep.toml").write_text("name = " + "[" * 5000 + "]" * 5000 + "\n")
    with pytest.raises(ValueError, match="nested"):
        oa.spacecraft(path)
