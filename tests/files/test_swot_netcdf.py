"""SWOT's orbit product, on synthetic files of its layout."""

import gzip

import numpy as np
import pytest
import writers
from support import after, angle, ephemeris, numerical, swot_orbit

import orekit_attitudes as oa

UTC = after(np.arange(0, 601, 10))
TRUTH = ephemeris(numerical(swot_orbit(), accuracy=1e-8), 700)
FILE = writers.swot_netcdf(TRUTH, UTC)


@pytest.mark.parametrize(
    "contents",
    [
        [FILE],
        [gzip.compress(FILE)],
        [writers.archive("zip", {"a.nc": FILE, "a.nc.md5": "0123"})],
        [writers.swot_netcdf(TRUTH, UTC[25:]), writers.swot_netcdf(TRUTH, UTC[:35])],
    ],
    ids=["plain", "gzip", "zip", "daily files"],
)
def test_it_gives_the_true_attitude(saved, contents):
    orbit = oa.read_orbit(saved(contents))
    series = oa.sample("swot", orbit)
    assert (series.utc == UTC).all() and "swot" in repr(orbit.propagator().getAttitudeProvider())
    assert angle(series.quaternion, oa.sample("swot", TRUTH, UTC).quaternion) < 1e-9


@pytest.mark.parametrize("name", ["time_tai", "position", "velocity"])
def test_fill_values_are_gaps(saved, name):
    def fill(variables):
        variables[name][30:32] = writers.FILL

    orbit = oa.read_orbit(saved([writers.swot_netcdf(TRUTH, UTC, change=fill)]))
    assert (orbit.gaps == [UTC[[29, 32]]]).all()


def test_marked_records_are_reported_once(saved):
    quality = [3] * 50 + [4] * 2 + [3] * 4 + [6, 6, 7, 7, 8]
    message = "2 in a manoeuvre, from 2024-03-20T03:08:20; 5 extrapolated"
    with pytest.warns(oa.AttitudeWarning, match=message) as caught:
        orbit = oa.read_orbit(saved([writers.swot_netcdf(TRUTH, UTC, quality)]))
    assert len(caught) == 1 and len(oa.sample("swot", orbit)) == len(UTC)


def test_refusals(saved):
    for cause, content in {
        "truncated or damaged": FILE[:3000],
        "no variable position": writers.swot_netcdf(TRUTH, UTC, change=lambda v: v.pop("position")),
        "shape": writers.swot_netcdf(TRUTH, UTC, change=lambda v: v.update(velocity=v["time"])),
        "'J2000' is no Earth-fixed": writers.swot_netcdf(TRUTH, UTC, reference_frame="J2000"),
    }.items():
        with pytest.raises(ValueError, match=f"file0: .*{cause}"):
            oa.read_orbit(saved([content]))
