"""Attitude precomputed for an arc."""

import pickle

import force_checks
import numpy as np
import pytest
import table_checks
import writers
from force_checks import AIR, SUN, SWOT
from java.util import ArrayList
from org.hipparchus.analysis.differentiation import Gradient, GradientField
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.hipparchus.ode.nonstiff import ClassicalRungeKuttaIntegrator
from org.orekit.attitudes import FrameAlignedProvider
from org.orekit.forces import BoxAndSolarArraySpacecraft
from org.orekit.forces.drag import DragForce
from org.orekit.forces.empirical import ParametricAcceleration, PolynomialAccelerationModel
from org.orekit.forces.maneuvers import ConstantThrustManeuver
from org.orekit.forces.radiation import SolarRadiationPressure
from org.orekit.orbits import OrbitType, PositionAngleType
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
    assert_follows_the_law,
    date,
    ephemeris,
    numerical,
    orbit_through,
    python_calls,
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
    end = date(after(7200))
    with python_calls() as calls:
        state = ours.propagate(end)
    assert state.getPosition().distance(theirs.propagate(end).getPosition()) < 1e-4
    # The detectors are fetched once, and each of the three jumps restarts the integrator.
    assert calls == {"_detectors": 1, "eventOccurred": 3}


def test_as_a_forces_override_it_calls_python_only_for_detectors(arc):
    model = PolynomialAccelerationModel("push", date(START), 0)
    force = ParametricAcceleration(Vector3D.PLUS_I, arc.provider, model)
    propagator, end = numerical(ORBIT, arc.provider, [force]), date(after(900))
    with python_calls() as calls:
        propagator.propagate(end)
    assert calls == {"_detectors": 2} and force.getParametersDrivers().size() == 1


@pytest.mark.parametrize("max_step", [1000.0, 86400.0])
def test_every_date_is_reached_with_any_largest_step(arc, max_step):
    forces = [SolarRadiationPressure(SUN, EARTH, SWOT.surface_model(arc))]
    propagator = numerical(ORBIT, arc.provider, forces, 1e-3, max_step)
    propagator.setOrbitType(OrbitType.EQUINOCTIAL)
    propagator.setPositionAngleType(PositionAngleType.MEAN)
    for seconds in (7000, 7190, 7200, 7800, 100, -599, -600):
        assert_follows_the_law(propagator.propagate(date(after(seconds))), LAW, 1e-4)
    with pytest.raises(ValueError, match="outside the precomputed attitude"):
        propagator.propagate(date(after(9000)))


@pytest.mark.parametrize(
    "commands", [{after(3660): 30}, {after(-60): 30}, {after(9000): 30}, "auto"]
)
def test_plates_are_right_in_the_margins_and_raise_beyond(commands):
    law, flux = oa.SwotAttitude(arrays_deg=commands), Vector3D(1e-6, 2e-6, 3e-6)
    ours, theirs = map(SWOT.surface_model, (oa.precompute(law, ORBIT, stop=after(3600)), law))

    def push(surfaces, seconds):
        orbit = ORBIT.shiftedBy(float(seconds))
        state = SpacecraftState(orbit, law.getAttitude(orbit, orbit.getDate(), GCRF)).withMass(
            999.0
        )
        return surfaces.radiationPressureAcceleration(state, flux, [1.0])

    for seconds in (-600, -30, 3630, 3900, 4200):
        assert push(ours, seconds) == push(theirs, seconds)
    for seconds in (-610, 4210, 86400):
        with pytest.raises(ValueError, match="outside the precomputed attitude"):
            push(ours, seconds)


def test_an_integrator_restarts_at_a_jump_in_the_margin():
    law, ends = oa.SwotAttitude(arrays_deg={after(1033.3): 30}), StepEnds()
    propagator = numerical(ORBIT, oa.precompute(law, ORBIT, stop=after(900)).provider)
    propagator.getMultiplexer().add(ends)
    propagator.propagate(date(after(1200)))
    assert min(np.abs(np.subtract(ends.seconds, 1033.3))) < 1e-6
    assert min(np.abs(np.subtract(ends.seconds, 900))) > 1e-3


def test_its_java_objects_are_equal_to_themselves_alone(arc):
    first, second = SWOT.surface_model(arc), SWOT.surface_model(arc)
    for each in (first, arc.provider):
        assert each.equals(each) and not each.equals(second) and ArrayList([each]).contains(each)
    assert len({first, first, second}) == 2 and "swot" in str(first)


def test_plates_are_orekits_own_unless_the_arrays_can_move(arc):
    still = oa.precompute(oa.SwotAttitude(arrays_deg=12), REFERENCE)
    assert isinstance(SWOT.surface_model(still), BoxAndSolarArraySpacecraft)
    surfaces = SWOT.surface_model(arc)
    for seconds, tilt in [(-500, 0), (999.999, 0), (1000, 30), (6000, 12), (2000, 30)]:
        orbit = swot_orbit(0.1, -1.2 - seconds * ORBIT.getKeplerianMeanMotion()).shiftedBy(
            float(seconds)
        )
        state = SpacecraftState(orbit, LAW.getAttitude(orbit, orbit.getDate(), GCRF))
        assert force_checks.sun_and_air_error(SWOT, surfaces, tilt, state, LAW) < 1e-9
    (driver,) = surfaces.getDragParametersDrivers()
    assert DragForce(AIR, surfaces).getParametersDrivers().get(0) == driver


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
        with pytest.raises(ValueError, match=r"outside the precomputed attitude.*call precompute"):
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
    assert arc.provider.getFieldEventDetectors(shift.getField()).count() == 1


def test_displacement_is_the_distance_over_the_radius(arc):
    ahead = ORBIT.shiftedBy(
        100 / ORBIT.getPVCoordinates().getVelocity().getNorm()
    ).getPVCoordinates()
    other = numerical(orbit_through(xyz(ahead.getPosition()), xyz(ahead.getVelocity())))
    assert arc.displacement(other, [0, 0, 3.0]) == pytest.approx(3.0 * 100 / ORBIT.getA(), rel=0.05)
    assert arc.displacement(REFERENCE, [0, 0, 3.0]) < 3e-7


def test_displacement_leaves_out_where_only_one_has_flipped(arc):
    other = numerical(swot_orbit(0.12))
    (flip,) = oa.events("swot", other, stop=after(7200))
    assert (np.abs(arc.jumps - flip.utc) > np.timedelta64(120, "s")).all()
    assert arc.displacement(other, [1.0, 0, 0]) == pytest.approx(np.radians(0.02), rel=0.1)
    with pytest.raises(ValueError, match="flies the other way"):
        oa.precompute("swot", ORBIT, stop=after(600)).displacement(swot_orbit(-0.5), [1, 0, 0])


def test_margins_continue_with_the_force_that_acted():
    law, thrust = oa.SwotAttitude(), (10.0, 300.0, FrameAlignedProvider(GCRF), Vector3D.PLUS_J)
    thrusting = numerical(
        ORBIT, None, [ConstantThrustManeuver(date(after(-2000)), 9000.0, *thrust)]
    )
    thrusting.resetInitialState(SpacecraftState(ORBIT).withMass(2000.0))
    made = oa.precompute(law, thrusting, start=after(1000), stop=after(1500))
    for when in map(date, after([400, 2100])):
        assert (
            angle(*(each.getAttitude(thrusting, when, GCRF) for each in (made.provider, law)))
            < 1e-6
        )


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
