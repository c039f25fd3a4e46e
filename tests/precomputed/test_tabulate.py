"""The law as a `TabulatedLofOffset`."""

import pytest
import table_checks
import writers
from support import (
    GCRF,
    after,
    angle,
    date,
    numerical,
    orbit_through,
    swot_orbit,
    xyz,
)

import orekit_attitudes as oa


@pytest.mark.parametrize(("mission", "orbit"), table_checks.TABLE_CASES)
def test_tabulated_law_is_pure_java_and_follows_the_law(mission, orbit):
    table, law = (
        oa.tabulate(mission, numerical(orbit), stop=after(7000)),
        oa.GeodeticPointingAttitude(mission),
    )
    assert table.getClass().getName() == "org.orekit.attitudes.TabulatedLofOffset"
    attitude, spin = table_checks.tabulate_errors(mission, orbit)
    assert attitude < 1e-8 and spin < 1e-9
    # The documented limit: 90 m ahead of the reference orbit, it is still within 1e-6 rad.
    ahead, dates = numerical(orbit), [date(after(t)) for t in range(100, 7000, 200)]
    for when in dates:
        pv = ahead.getPVCoordinates(when.shiftedBy(90 / 7400), GCRF)
        moved = orbit_through(xyz(pv.getPosition()), xyz(pv.getVelocity()), when)
        assert (
            angle(table.getAttitude(moved, when, GCRF), law.getAttitude(moved, when, GCRF)) < 1e-6
        )


def test_a_flip_cannot_be_tabulated():
    with pytest.raises(ValueError, match="jumps after 2024-03-20T0"):
        oa.tabulate("swot", numerical(swot_orbit(0.1)), stop=after(14400))


@pytest.mark.parametrize("seconds", [1, 45])
def test_a_short_span(seconds):
    orbit, when = swot_orbit(-15), date(after(0.7 * seconds))
    providers = oa.tabulate("swot", orbit, stop=after(seconds)), oa.SwotAttitude()
    assert angle(*(each.getAttitude(orbit, when, GCRF) for each in providers)) < 1e-8


def test_measured_attitude_cannot_be_tabulated():
    series = oa.sample("swot", swot_orbit(-15), stop=after(600))
    filled = oa.GapFilledAttitude(oa.MeasuredAttitude(series.utc, series.quaternion), "swot")
    with pytest.raises(ValueError, match="not measured attitude"):
        oa.tabulate(filled, swot_orbit(-15), stop=after(600))


def test_a_gap_cannot_be_tabulated(tmp_path):
    utc = after([*range(0, 1201, 60), *range(3000, 4201, 60)])
    (path := tmp_path / "a.sp3").write_text(writers.sp3(numerical(swot_orbit(-15)), utc))
    with pytest.raises(ValueError, match="has a gap in this span"):
        oa.tabulate("swot", oa.read_orbit(path))
