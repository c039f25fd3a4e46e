"""The law as a `TabulatedLofOffset`."""

import pytest
import table_checks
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
