"""Surface forces, against a flat-plate sum written here."""

import force_checks
import numpy as np
import pytest
from force_checks import SWOT, radiation_sum, set_up
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.orekit.forces import BoxAndSolarArraySpacecraft
from org.orekit.utils import ParameterDriversList
from support import (
    after,
    xyz,
)

import orekit_attitudes as oa


@pytest.mark.parametrize(("mission", "how", "tilt", "anomaly"), force_checks.PLATE_CASES)
def test_accelerations_against_a_flat_plate_sum(mission, how, tilt, anomaly):
    assert force_checks.plate_error(mission, how, tilt, anomaly) < 1e-9


@pytest.mark.parametrize("band", ["visible", "infrared"])
@pytest.mark.parametrize(("mission", "how", "tilt"), force_checks.CASES[2:7:2])
def test_earth_radiation(mission, how, tilt, band):
    assert force_checks.earth_radiation_error(mission, how, tilt, band) < 1e-9


def test_orekits_own_model_is_handed_over_when_nothing_moves():
    assert isinstance(
        oa.spacecraft("s6").surface_model(oa.Sentinel6Attitude()), BoxAndSolarArraySpacecraft
    )
    assert isinstance(
        SWOT.surface_model(oa.SwotAttitude(arrays_deg=12)), BoxAndSolarArraySpacecraft
    )


def test_arrays_follow_a_schedule():
    surfaces = SWOT.surface_model(oa.SwotAttitude(arrays_deg={after(10): 47.0}))
    flux, state = np.array([1e-6, 2e-6, 3e-6]), set_up("swot", 15, 0.0)[2]
    for seconds, tilt in [(9.0, 12), (10.0, 47), (0.0, 12)]:
        later = state.shiftedBy(seconds)
        acceleration = surfaces.radiationPressureAcceleration(later, Vector3D(*flux), [1.0])
        assert xyz(acceleration) == pytest.approx(
            radiation_sum(SWOT, tilt, later, flux), rel=1e-9, abs=0
        )


@pytest.mark.parametrize(("beta", "commands", "configurations"), force_checks.SPLIT_CASES)
@pytest.mark.slow
def test_crossing_a_move_and_a_flip_equals_splitting_there_by_hand(beta, commands, configurations):
    whole, frozen = force_checks.split_distances(beta, commands, configurations)
    assert whole < 1e-3 and frozen > 0.01


@pytest.mark.parametrize("beta", force_checks.MATRIX_BETAS, ids=["flip", "array move", "commands"])
@pytest.mark.slow
def test_state_transition_matrix_and_factors_against_finite_differences(beta):
    matrix, factors = force_checks.matrix_errors(beta)
    assert matrix < 1e-6 and factors < 1e-3


def test_without_the_detectors_a_short_command_is_stepped_over():
    with_them, without = force_checks.short_command_errors()
    assert with_them < 0.1 and without > 0.9


@pytest.mark.parametrize("mission", ["s6a", "swot", "jason-3"])
@pytest.mark.parametrize("on_arc", [False, True])
def test_the_way_round_factors_that_are_tied_by_name(mission, on_arc):
    law, orbit = oa.GeodeticPointingAttitude(mission), oa.nominal_orbit(mission)
    attitude = oa.precompute(law, orbit, stop="2024-01-01T00:10") if on_arc else law
    first, second = (oa.spacecraft(mission).surface_model(attitude) for _ in range(2))
    second.getRadiationParametersDrivers().get(0).setName("radiation factor of the second")
    tied = ParameterDriversList()  # as an estimator gathers them
    for each in (first, second):
        tied.add(each.getRadiationParametersDrivers().get(0))
        tied.add(each.getDragParametersDrivers().get(0))
    assert tied.getNbParams() == 3
