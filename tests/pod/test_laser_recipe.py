"""The laser recipe's reading of real normal points. Its fit needs orekit-data: see validation."""

import laser_ranges
import pytest


@pytest.fixture(scope="module")
def files(real):
    folder = real.folder / "real/s3a_slr"
    points, *sinex = (next(folder.glob(pattern)) for pattern in ("*.npt", "SLRF*", "ecc*"))
    return points, laser_ranges.Network(*sinex, tides=False)


def test_every_point_is_dated_at_its_reception(files):
    ranges = laser_ranges.read_ranges(*files)
    assert len(ranges) == 255 and len({str(r.getStation().getBaseFrame()) for r in ranges}) == 7
    first = next(line.split() for line in files[0].read_text().splitlines() if line[:2] == "11")
    seconds = ranges[0].getDate().durationFrom(laser_ranges.oa.to_absolute_date("2022-01-21"))
    assert seconds == pytest.approx(float(first[1]) + float(first[2]), abs=1e-9)
    assert ranges[0].getObservedValue()[0] == pytest.approx(float(first[2]) * 299792458 / 2)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (" 0 0 0 0 1 0 2 0", " 0 0 1 0 1 0 2 0", "centre-of-mass correction is applied"),
        (" 0 0 0 0 1 0 2 0", " 0 0 0 0 0 0 2 0", "system delay"),
        (" std 2 ", " std 3 ", "epoch event"),
        (" 7090 ", " 9999 ", "no coordinates"),
    ],
)
def test_passes_that_cannot_be_used_are_named(files, old, new, cause, saved, capsys):
    ranges = laser_ranges.read_ranges(*saved([files[0].read_text().replace(old, new)]), files[1])
    assert len(ranges) < 255 and cause in capsys.readouterr().out


def test_a_troposphere_that_is_applied_is_not_applied_again(files, saved):
    text = files[0].read_text().replace(" 0 0 0 0 1 0 2 0", " 0 1 0 0 1 0 2 0")
    counts = [
        laser_ranges.read_ranges(p, files[1])[0].getModifiers().size()
        for p in (files[0], *saved([text]))
    ]
    assert counts == [2, 1]
