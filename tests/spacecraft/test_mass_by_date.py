"""A mass history, and the warnings about a mass or an attitude that was never set."""

import pickle

import measurement_checks as checks
import numpy as np
import pytest
from force_checks import SUN
from org.orekit.forces.radiation import SolarRadiationPressure
from support import EARTH, EPOCH, ROOT, numerical, swot_orbit

import orekit_attitudes as oa

CRAFT = oa.spacecraft("swot")
# EPOCH is 10,800 s into day 27107 from 1950.
HISTORY = "27000 0.0 -10.0 0.01 0.0 0.0\n27107 11200.0 -20.0 0.0 -0.02 0.03\n"


@pytest.mark.parametrize("kind", checks.KINDS)
def test_lever_arms_follow_each_measurement(kind, saved):
    craft = pickle.loads(pickle.dumps(CRAFT.with_mass_history(*saved([HISTORY]))))
    orbit, station = checks.overpass(15.0)
    name = checks.of_kind(kind, station, orbit.propagate(EPOCH))[1]
    modifier = getattr(craft, name)(checks.POINT)
    for seconds, kg, shift in [(450, -20, [0, -0.02, 0.03]), (350, -10, [0.01, 0, 0])]:
        state = orbit.propagate(EPOCH.shiftedBy(float(seconds)))
        fixed = getattr(CRAFT.with_centre_of_mass(CRAFT.centre_of_mass + shift), name)(checks.POINT)
        found, expected = (
            checks.correction(checks.of_kind(kind, station, state)[0], each, state)
            for each in (modifier, fixed)
        )
        assert found == pytest.approx(expected, abs=1e-9)
        assert craft.mass_at(state.getDate()) == craft.at(state.getDate()).mass == CRAFT.mass + kg


def test_what_goes_by_date_asks_for_one():
    craft = CRAFT.with_mass_history(ROOT / "data/examples/mass.txt")
    for undated in (lambda: craft.mass, lambda: craft.lever_arm("doris_2ghz")):
        with pytest.raises(ValueError, match="date"):
            undated()
    assert craft.mass_at("2020-01-01") == CRAFT.mass  # before its first record


def test_a_last_number_cut_short(saved):
    with pytest.raises(ValueError, match="line 2: the file is truncated"):
        CRAFT.with_mass_history(
            *saved(["27000 0.0 -1.0 0.000 0.000 0.017\n27100 0.0 -2.0 0.000 0.000 0.01"])
        )


def test_a_missions_propagators_carry_its_mass():
    for orbit in (
        oa.nominal_orbit("swot"),
        oa.read_orbit(ROOT / "data/examples/orbit.sp3", "swot"),
    ):
        assert (
            orbit.propagator().propagate(oa.to_absolute_date(orbit.start)).getMass() == CRAFT.mass
        )


@pytest.mark.parametrize(("is_set", "mass", "cause"), [(0, 2e3, "attitude"), (1, 1e3, "1000 kg")])
def test_plates_warn_once_of_what_was_forgotten(is_set, mass, cause):
    law = oa.SwotAttitude()
    pressure = SolarRadiationPressure(SUN, EARTH, CRAFT.surface_model(law))
    propagator = numerical(swot_orbit(), law if is_set else None, [pressure], mass=mass)
    with pytest.warns(oa.AttitudeWarning, match=cause) as warned:
        propagator.propagate(EPOCH.shiftedBy(600.0))
    assert len(warned) == 1 and np.isfinite(propagator.getInitialState().getMass())


def test_whole_masses_in_the_column_of_offsets_are_refused(saved):
    lines = (
        "26700 43200.000 2100.000 0.000 0.000 0.001\n27100 1000.000 2077.756 0.000 0.000 0.017\n"
    )
    with pytest.raises(ValueError, match="looks like a whole mass"):
        oa.spacecraft("swot").with_mass_history(*saved([lines]))
