"""Spans, their limits, the jumps that `events` lists, and the other side of a comparison."""

import numpy as np
import pytest
from org.orekit.attitudes import LofOffset
from org.orekit.frames import LOFType
from support import EPOCH, GCRF, START, after, angle, date, s6_orbit

import orekit_attitudes as oa


@pytest.mark.parametrize("call", [oa.precompute, oa.tabulate])
def test_a_mistyped_year_is_refused(call):
    with pytest.raises(ValueError, match="takes 200 at most"):
        call("s6a", oa.nominal_orbit("s6a"), start="2024-01-01", stop="2124-01-01")


def test_a_stop_without_a_start():
    orbit = oa.nominal_orbit("swot")
    a, b = (oa.sample("swot", x, stop="2024-01-01T01:00").utc for x in (orbit, orbit.propagator()))
    assert len(a) == 61 and (a == b).all()


def test_steering_through_a_beta_of_zero_is_an_event():
    orbit = oa.nominal_orbit("jason-3")
    law = oa.GeodeticPointingAttitude("jason-3", direction="steering")
    event = oa.events(law, orbit, start="2024-01-01", stop="2024-03-15")[0]
    before, later = oa.sample(law, orbit, event.utc + np.array([-1, 1], "m8[s]")).quaternion
    assert event.kind == "jump" and abs(event.beta) < 1e-6 and angle(before, later) > 0.01


def test_the_edges_of_measured_attitude_are_events():
    series = oa.sample("s6a", s6_orbit(), after(np.arange(600, 1201, 10)))
    filled = oa.GapFilledAttitude(oa.MeasuredAttitude(series.utc, series.quaternion), "s6a")
    events = oa.events(filled, s6_orbit(), start=after(0), stop=after(1800))
    assert [(e.kind, e.utc.astype("M8[s]")) for e in events] == [
        ("jump", t) for t in after([600, 1200])
    ]


def test_compare_takes_a_series_a_provider_or_a_precomputed_attitude():
    lof, span = LofOffset(GCRF, LOFType.LVLH_CCSDS), {"start": after(0), "stop": after(7000)}
    series = oa.sample(lof, s6_orbit(), **span)
    for other, options in ((series, {}), (lof, span), (oa.precompute(lof, s6_orbit(), **span), {})):
        largest = np.degrees(oa.compare("s6a", s6_orbit(), other, **options).largest)
        assert largest == pytest.approx([0.111, 0.138, 4.225], abs=0.01)


def test_other_body_axes_are_named():
    series = oa.sample(LofOffset(GCRF, LOFType.QSW), s6_orbit(), after(np.arange(0, 3600, 30)))
    with pytest.raises(ValueError, match="its -x axis is at nadir"):
        oa.compare("s6a", s6_orbit(), oa.MeasuredAttitude(series.utc, series.quaternion))


def test_a_table_changes_one_key_of_a_law(tmp_path):
    path = tmp_path / "biased.toml"
    path.write_text('based_on = "sentinel-6"\n[[orbit]]\n[orbit.law]\nyaw_bias_deg = 0.5\n')
    expected = oa.PointingLaw.from_degrees(-0.111, 0.138, 4.225, yaw_bias=0.5)
    assert oa.GeodeticPointingAttitude(path).law == expected != oa.Sentinel6Attitude().law


def test_dates_convert_both_ways():
    assert oa.to_absolute_date(START).equals(EPOCH) and oa.to_datetime64(EPOCH) == START
    utc = np.array(["2016-12-31T23:59:59.000000001", "2017-01-01"], "M8[ns]")
    first, second = dates = oa.to_absolute_date(utc)
    assert second.equals(date(utc[1])) and second.durationFrom(first) == pytest.approx(2 - 1e-9)
    assert (oa.to_datetime64(dates) == utc).all()
