"""What a user meets in a notebook: displays, tables, short dates, and arcs for providers."""

from datetime import timedelta

import numpy as np
import pandas
import pytest
from support import GCRF, after, angle, date, ephemeris, numerical, swot_orbit

import orekit_attitudes as oa

ORBIT = ephemeris(numerical(swot_orbit(0.1), accuracy=1e-8), 7200)
LAW = oa.SwotAttitude(arrays_deg={after(1000): 30})
SERIES = oa.sample(LAW, ORBIT)
MEASURED = oa.MeasuredAttitude(SERIES.utc[:30], SERIES.quaternion[:30])


def test_reprs_show_what_sets_an_object_apart():
    objects = [
        oa.SwotAttitude(),
        oa.SwotAttitude(equator="EME2000"),
        oa.SwotAttitude("science"),
        LAW,
        oa.GeodeticPointingAttitude(oa.PointingLaw(0, 0, 0.1)),
        oa.GeodeticPointingAttitude(oa.PointingLaw(0, 0, 0.2)),
        *(oa.GapFilledAttitude(MEASURED, "swot", max_gap=gap) for gap in (100, 200)),
        *(oa.spacecraft(name).surface_model() for name in ("s6a", "s3a", "jason-2", "jason-3")),
    ]
    assert len(set(map(repr, objects))) == len(objects)
    assert repr(objects[8]).startswith("<Surfaces of sentinel-6: 12 plates")


def test_tables_for_jupyter_and_pandas():
    events, comparison = oa.events(LAW, ORBIT), oa.compare(oa.PointingLaw(0, 0, 0), ORBIT, MEASURED)
    craft = oa.spacecraft("swot").with_point("lrr", [1, 2, 3])
    shown = {"flips: 1": SERIES, "<td>backward</td>": events, "body z": comparison, "3.0000": craft}
    for text, each in shown.items():
        assert each._repr_html_().startswith("<table>") and text in each._repr_html_()

    table = events.to_dataframe()
    assert isinstance(events, list) and list(table.index) == [event.utc for event in events]
    assert table[["event", "array2_deg"]].values.tolist() == [["arrays", 30], ["flip", 30]]
    none = oa.events("swot", ORBIT, stop=after(10))
    assert none == [] and none.to_dataframe().empty and "0 events" in none._repr_html_()
    assert (comparison.to_dataframe().values == np.degrees(comparison.residual)).all()
    state = SERIES.to_dataframe()[["x_m", "y_m", "z_m", "vx_m_s", "vy_m_s", "vz_m_s", "theta_deg"]]
    expected = np.column_stack([SERIES.position, SERIES.velocity, np.degrees(SERIES.theta)])
    assert (state.values == expected).all()


@pytest.mark.parametrize(
    "step", [timedelta(days=10), np.timedelta64(240, "h"), pandas.Timedelta("10D")]
)
def test_short_dates_and_timedeltas(step):
    utc = oa.sample("swot", oa.nominal_orbit("swot"), start="2024-12", stop="2025", step=step).utc
    assert list(utc) == list(np.arange("2024-12-01", "2025-01-01", 10, "M8[D]"))


def test_the_command_takes_them_too_and_both_names_of_the_phase(cli):
    span = "--start", "2024", "--stop", "2024-02", "--step", 86400
    new, old, auto = (
        cli("generate", "swot", *span, *more)[1]
        for more in (["--mission-phase", "fast-repeat"], ["--orbit", "fast-repeat"], [])
    )
    assert new == old != auto and "2024-02-01T00:00:00" in new
    assert "not a date" in cli("generate", "swot", "--start", "2024-13")[2]


def test_an_arc_goes_wherever_a_provider_does():
    arc, when = oa.precompute(LAW, ORBIT, start=after(600), stop=after(6000)), date(after(3000))
    assert "give Orekit its .provider" in repr(arc)
    series, expected = oa.sample(arc, ORBIT), SERIES[10:101]
    assert (series.utc == expected.utc).all() and (series.direction == expected.direction).all()
    assert (series.array_angles == expected.array_angles).all()
    for each in (
        series,
        oa.attitude(arc, expected.utc, expected.position, expected.velocity),
        oa.sample(oa.precompute(arc, ORBIT), ORBIT),
        oa.sample(oa.GapFilledAttitude(MEASURED, arc), ORBIT, expected.utc),
        oa.sample(oa.GeodeticPointingAttitude(arc), ORBIT, expected.utc),
    ):
        assert angle(each.quaternion, expected.quaternion) < 1e-7
    assert [event.kind for event in oa.events(arc, ORBIT)] == ["arrays", "flip"]
    assert oa.compare(arc, ORBIT, MEASURED).largest.max() < 1e-7
    assert oa.tabulate(arc, ORBIT, stop=after(900)).getMinDate() == date(after(600))
    served = arc.provider.getAttitude(ORBIT, when, GCRF)
    for propagator in (
        oa.nominal_orbit(arc).propagator(),
        oa.nominal_orbit("swot").propagator(arc),
    ):
        assert (
            angle(propagator.propagate(when).getAttitude().withReferenceFrame(GCRF), served) < 1e-12
        )
    assert "attitude of" in repr(oa.spacecraft("swot").range_modifier("doris_2ghz", provider=arc))
