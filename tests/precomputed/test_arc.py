"""Attitude precomputed for an arc."""

import pickle
import sys

import force_checks
import numpy as np
import pytest
import table_checks
import writers
from force_checks import AIR, SUN, SWOT
from org.hipparchus.analysis.differentiation import Gradient, GradientField
from org.hipparchus.ode.nonstiff import ClassicalRungeKuttaIntegrator
from org.orekit.forces import BoxAndSolarArraySpacecraft
from org.orekit.forces.drag import DragForce
from org.orekit.forces.radiation import SolarRadiationPressure
from org.orekit.propagation import PropagationType, SpacecraftState
from org.orekit.propagation.analytical.tle import TLE, TLEPropagator
from org.orekit.propagation.semianalytical.dsst import DSSTPropagator
from org.orekit.time import FieldAbsoluteDate
from support import (
    EARTH,
    FRAMES,
    GCRF,
    START,
    StepEnds,
    after,
    angle,
    date,
    ephemeris,
    numerical,
    orbit_through,
    swot_orbit,
    wxyz,
    xyz,
)

import orekit_attitudes as oa

ORBIT, REFERENCE = swot_orbit(0.1), table_checks.flipping()
LAW = oa.SwotAttitude(arrays_deg={after(1000): 30, after(5000): 12})


@pytest.fixture(scope="module")
def arc():
    return oa.precompute(LAW, REFERENCE)


def with_forces(provider, surfaces):
    forces = SolarRadiationPressure(SUN, EARTH, surfaces), DragForce(AIR, surfaces)
    return numerical(ORBIT, provider, forces, 1e-8, max_step=20.0)


@pytest.mark.parametrize("case", table_checks.ARC_CASES)
def test_it_equals_the_provider_on_the_reference_orbit(case):
    attitude, spin = table_checks.arc_errors(case)
    assert attitude < 1e-7 and spin < 1e-8


def test_jumps_are_the_events_and_integrators_restart_there(arc):
    assert arc.jumps.tolist() == pytest.approx(
        [e.utc.item() for e in oa.events(LAW, REFERENCE)], abs=1000, rel=0
    )
    propagator, ends = numerical(ORBIT, arc.provider), StepEnds()
    propagator.getMultiplexer().add(ends)
    propagator.propagate(date(after(7200)))
    for jump in (arc.jumps - START) / np.timedelta64(1, "s"):
        i = np.abs(np.array(ends.seconds) - jump).argmin()
        assert np.diff([jump, *ends.seconds[i : i + 2]]) == pytest.approx([0, 60], abs=1e-6)
    assert arc.provider.getParametersDrivers().isEmpty()


def test_ephemerides_and_tles_cross_its_jumps_unharmed(arc):
    generated = ephemeris(numerical(ORBIT, arc.provider), 7200)
    assert (
        angle(
            generated.propagate(date(after(7000))),
            LAW.getAttitude(REFERENCE, date(after(7000)), GCRF),
        )
        < 1e-7
    )
    plain, ours = (TLEPropagator.selectExtrapolator(TLE(*writers.tle().splitlines())) for _ in "ab")
    ours.setAttitudeProvider(arc.provider)
    assert (
        ours.propagate(date(after(7000))).getPosition()
        == plain.propagate(date(after(7000))).getPosition()
    )


@pytest.mark.parametrize("matrix", [False, True])
def test_a_propagation_is_that_of_the_provider_and_stays_in_java(arc, matrix):
    ours, theirs = (
        with_forces(arc.provider, SWOT.surface_model(arc)),
        with_forces(LAW, SWOT.surface_model(LAW)),
    )
    if matrix:
        ours.setupMatricesComputation("stm", None, None)
    calls, end = [], date(after(7200))
    sys.setprofile(lambda frame, event, _: event == "call" and calls.append(frame.f_code.co_name))
    try:
        state = ours.propagate(end)
    finally:
        sys.setprofile(None)
    assert state.getPosition().distance(theirs.propagate(end).getPosition()) < 1e-4
    assert arc.provider.getClass().getName().startswith("org.orekit.")
    assert not [name for name in calls if name.endswith(("Transform", "Acceleration", "Attitude"))]


def test_plates_are_orekits_own_unless_the_arrays_move(arc):
    still = oa.precompute("swot", REFERENCE)
    assert len(still.jumps) == 1 and isinstance(
        SWOT.surface_model(still), BoxAndSolarArraySpacecraft
    )
    surfaces = SWOT.surface_model(arc)
    for seconds, tilt in [(-500, 0), (999.999, 0), (1000, 30), (6000, 12), (2000, 30)]:
        orbit = swot_orbit(0.1, -1.2 - seconds * ORBIT.getKeplerianMeanMotion()).shiftedBy(
            float(seconds)
        )
        state = SpacecraftState(orbit, LAW.getAttitude(orbit, orbit.getDate(), GCRF))
        assert force_checks.sun_and_air_error(SWOT, surfaces, tilt, state, LAW) < 1e-9
    (driver,) = surfaces.getDragParametersDrivers()
    assert DragForce(AIR, surfaces).getParametersDrivers().get(0) == driver
    with pytest.raises(ValueError, match="precomputed arc itself"):
        SWOT.surface_model(arc.provider)


def test_margins_hold_beyond_the_orbit_and_then_the_error_says_what_to_do(arc):
    beyond = numerical(ORBIT)
    for seconds in (-600, -0.1, 7200.1, 7800):
        when = date(after(seconds))
        assert angle(*(each.getAttitude(beyond, when, GCRF) for each in (arc.provider, LAW))) < 1e-7
    assert (arc.provider.getMinDate(), arc.provider.getMaxDate()) == (
        date(after(-600)),
        date(after(7800)),
    )
    for seconds in (-9000, -620, 7900):
        with pytest.raises(ValueError, match=r"outside the precomputed arc.*call precompute"):
            numerical(ORBIT, arc.provider).propagate(date(after(seconds)))


def test_dsst_is_refused(arc):
    propagator = DSSTPropagator(
        ClassicalRungeKuttaIntegrator(600.0), PropagationType.MEAN, arc.provider
    )
    propagator.setInitialState(SpacecraftState(ORBIT), PropagationType.MEAN)
    with pytest.raises(ValueError, match="give DSST the law itself"):
        propagator.propagate(date(after(1200)))


@pytest.mark.parametrize("frame", ["EME2000", "ITRF"])
def test_field_dates_and_other_frames(arc, frame):
    when, frame = date(after(777)), FRAMES[frame]
    expected = LAW.getAttitude(REFERENCE, when, frame)
    for shift in (GradientField.getField(1).getZero(), Gradient.variable(1, 0, 0.0)):
        rotation = arc.provider.getAttitudeRotation(None, FieldAbsoluteDate(when, shift), frame)
        assert angle(rotation.toRotation(), expected) < 1e-7
    rate = np.linalg.norm(
        [getattr(rotation, f"getQ{i}")().getPartialDerivative(0) for i in range(4)]
    )
    assert 2 * rate == pytest.approx(expected.getSpin().getNorm(), abs=1e-8)
    assert arc.provider.getFieldEventDetectors(shift.getField()).count() == 2


def test_displacement_is_the_distance_over_the_radius(arc):
    ahead = ORBIT.shiftedBy(
        100 / ORBIT.getPVCoordinates().getVelocity().getNorm()
    ).getPVCoordinates()
    other = numerical(orbit_through(xyz(ahead.getPosition()), xyz(ahead.getVelocity())))
    assert arc.displacement(other, [0, 0, 3.0]) == pytest.approx(3.0 * 100 / ORBIT.getA(), rel=0.05)
    assert arc.displacement(REFERENCE, [0, 0, 3.0]) < 3e-7


def test_pickling(arc):
    copy, when = pickle.loads(pickle.dumps(arc)), date(after(4321))
    rotations = [wxyz(each.provider.getAttitudeRotation(None, when, GCRF)) for each in (arc, copy)]
    assert (rotations[0] == rotations[1]).all() and repr(copy) == repr(arc)
    assert not isinstance(SWOT.surface_model(copy), BoxAndSolarArraySpacecraft)


def test_files_short_spans_and_gaps(saved):
    utc = after(np.arange(0, 3001, 60))
    orbit = oa.read_orbit(saved([writers.sp3(REFERENCE, np.delete(utc, 30), id_="L76")]))
    for stop in (0, 0.01, 3, 1740):
        short, when = oa.precompute("swot", orbit, stop=after(stop)), date(after(stop))
        state = orbit.propagator(short.provider).propagate(when)
        assert angle(state, LAW.getAttitude(REFERENCE, when, GCRF)) < 1e-7 and not len(short.jumps)
    with pytest.raises(ValueError, match=r"a gap .*precompute each side"):
        oa.precompute("swot", orbit)
