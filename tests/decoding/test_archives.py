"""Any input inside a zip or tar archive, and `.gz` after any output."""

import gzip

import numpy as np
import pytest
import writers
from support import CASES, ROOT, after, s6_orbit

import orekit_attitudes as oa
from orekit_attitudes._decoding import unpacking

UTC = after(np.arange(0, 1201, 60))
EARLY, LATE = writers.sp3(s6_orbit(), UTC[:10]), writers.sp3(s6_orbit(), UTC[10:])
LITTER = {"README.txt": "Read me", "__MACOSX/._a.sp3": b"\0\5", "preview.png": b"\x89PNG\0\xff"}
KINDS = ["zip", "w", "w:gz", "w:bz2", "w:xz"]


@pytest.mark.parametrize("name", ["orbit.EOF.zip", "orbit-EOF.TGZ"])
def test_cases(name):
    inside, plain = (oa.sample("s6", oa.read_orbit(CASES / each)) for each in (name, "gps.sp3"))
    assert inside.position == pytest.approx(plain.position, abs=2e-3)


@pytest.mark.parametrize("kind", KINDS)
def test_the_orbits_of_an_archive_join(saved, kind):
    inner = writers.archive("w:gz", {"b.sp3": LATE})
    packed = writers.archive(
        kind, {"d/a.sp3.gz": gzip.compress(EARLY.encode()), "b.tgz": inner, **LITTER}
    )
    assert (oa.sample("s6", oa.read_orbit(saved([packed]))).utc == UTC).all()


@pytest.mark.parametrize("kind", KINDS[:3])
def test_every_other_input(saved, kind):
    def packed(content):
        return saved([writers.archive(kind, {"input": content, **LITTER})])[0]

    def example(name):
        return packed((ROOT / "data/examples" / name).read_text())

    assert len(oa.read_attitude(example("attitude.aem"))) == 6
    assert len(oa.Schedule.from_file(example("schedule.txt")).direction) == 3
    craft = oa.spacecraft(example("mission.toml"))
    assert craft.with_mass_history(packed("27000 0.0 -1.5 0 0 0\n"), "2024-01-01").mass == 998.5
    assert "46984" in oa.read_orbit(packed((CASES / "omm.json").read_text())).description


def test_a_damaged_member_is_named(saved):
    with pytest.warns(oa.AttitudeWarning, match=r"\(b.sp3\) is no SP3"):
        oa.read_orbit(saved([writers.archive("zip", {"a.sp3": EARLY, "b.sp3": "404 Not Found"})]))
    with pytest.raises(ValueError, match=r"file0 \(b.sp3\), line \d+: .*truncated"):
        oa.read_orbit(saved([writers.archive("zip", {"a.sp3": EARLY, "b.sp3": LATE[:-200]})]))


def test_refusals(saved, monkeypatch):
    monkeypatch.setattr(unpacking, "MAX_BYTES", 2 << 20)
    nested = EARLY
    for _ in range(6):
        nested = writers.archive("zip", {"a": nested})
    for cause, content in {
        "more than 2 MiB": writers.archive("zip", dict.fromkeys("abc", " " * (1 << 20))),
        "nested too deeply": nested,
        "truncated or damaged": writers.archive("zip", {"a": EARLY})[:-30],
        "a workbook": writers.archive("zip", {"[Content_Types].xml": "<a/>"}),
        "the archive holds no SP3": writers.archive("zip", LITTER),
    }.items():
        with pytest.raises(ValueError, match=f"file0: [^:]*{cause}"):
            oa.read_orbit(saved([content]))


@pytest.mark.parametrize("kind", ["csv", "aem", "obx"])
def test_gz_after_an_attitude_file(tmp_path, kind):
    oa.write_attitude(oa.sample("s6", s6_orbit(), UTC), path := tmp_path / f"a.{kind}.GZ")
    assert gzip.decompress(path.read_bytes()).isascii() and list(tmp_path.iterdir()) == [path]
    assert (oa.read_attitude(path).utc == UTC).all()


def test_gz_after_any_other_output(cli, tmp_path):
    assert cli("fit", ROOT / "data/examples/orbit.sp3", "-o", "a.toml.gz")[0] == 0
    assert cli("generate", "a.toml.gz", "-o", "a.csv.gz", "--plot", "a.svg.gz")[0] == 0
    for name, start in {"a.toml.gz": b"format", "a.svg.gz": b"<?xml"}.items():
        assert gzip.decompress((tmp_path / name).read_bytes()).startswith(start)
