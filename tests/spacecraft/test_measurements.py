"""Lever-arm modifiers, against the same measurement made to a displaced orbit."""

import measurement_checks
import numpy as np
import pytest
from java.util import ArrayList
from measurement_checks import CRAFT, POINT, SATELLITE, TIMES, correction, ground, value
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.hipparchus.linear import MatrixUtils
from org.hipparchus.util import MerweUnscentedTransform
from org.orekit.attitudes import LofOffset
from org.orekit.estimation.measurements import (
    QuadraticClockModel,
    Range,
    RangeRate,
)
from org.orekit.estimation.measurements.generation import (
    EventBasedScheduler,
    GatheringSubscriber,
    Generator,
    RangeBuilder,
    RangeRateBuilder,
    SignSemantic,
)
from org.orekit.estimation.measurements.gnss import AmbiguityCache, OneWayGNSSPhase, OneWayGNSSRange
from org.orekit.estimation.sequential import (
    ConstantProcessNoise,
    SemiAnalyticalUnscentedKalmanEstimatorBuilder,
)
from org.orekit.frames import LOFType
from org.orekit.orbits import EquinoctialOrbit
from org.orekit.propagation import PropagationType, SpacecraftState
from org.orekit.propagation.analytical import KeplerianPropagator
from org.orekit.propagation.conversion import (
    ClassicalRungeKuttaIntegratorBuilder,
    DSSTPropagatorBuilder,
)
from org.orekit.propagation.events import ElevationDetector
from org.orekit.propagation.events.handlers import ContinueOnEvent
from org.orekit.time import FixedStepSelector
from org.orekit.utils import AbsolutePVCoordinates, PVCoordinates
from support import (
    EPOCH,
    GCRF,
    UTC,
    numerical,
    orbit_through,
    scipy_rotation,
    xyz,
)

import orekit_attitudes as oa


@pytest.fixture(scope="module", params=[15.0, -15.0], ids=["forward", "backward"])
def overpass(request):
    return measurement_checks.overpass(request.param)


def at_the_point(state):
    arm, rotation, pv = CRAFT.lever_arm(POINT), scipy_rotation(state), state.getPVCoordinates()
    turning = rotation.apply(np.cross(xyz(state.getAttitude().getSpin()), arm))
    position, velocity = (
        xyz(pv.getPosition()) + rotation.apply(arm),
        xyz(pv.getVelocity()) + turning,
    )
    moved = PVCoordinates(Vector3D(*position), Vector3D(*velocity), pv.getAcceleration())
    return SpacecraftState(AbsolutePVCoordinates(GCRF, state.getDate(), moved))


@pytest.mark.parametrize("two_way", [False, True])
@pytest.mark.parametrize(("kind", "tolerance"), [(Range, 1e-4), (RangeRate, 1e-6)])
def test_ground_corrections_move_the_measurement_to_the_point(overpass, kind, tolerance, two_way):
    # The tolerance is v/c of the correction: modifiers do not solve the light time again.
    orbit, station = overpass
    modifier = (CRAFT.range_modifier if kind is Range else CRAFT.range_rate_modifier)(POINT)
    for seconds in TIMES:
        state = orbit.propagate(EPOCH.shiftedBy(seconds))
        measurement = ground(kind, station, state.getDate(), two_way)
        expected = value(measurement, at_the_point(state)) - value(measurement, state)
        assert abs(expected) > 100 * tolerance
        assert correction(measurement, modifier, state) == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize(("beta", "two_way"), measurement_checks.RATE_CASES)
def test_range_rate_correction_is_the_derivative_of_the_range_correction(beta, two_way):
    assert measurement_checks.range_rate_error(beta, two_way) < 1e-6


@pytest.mark.parametrize("phase", [False, True])
def test_gnss_corrections(overpass, phase):
    state, wavelength = overpass[0].propagate(EPOCH.shiftedBy(300.0)), 0.19
    emitter = orbit_through(
        3.5 * xyz(state.getPosition()) + [4e6, 0, 0], [0, 3800.0, 0], state.getDate()
    )

    def measurement():
        if phase:
            clock = QuadraticClockModel(EPOCH, 0.0, 0.0, 0.0)
            common = wavelength, 1.0, 1.0, SATELLITE, AmbiguityCache()
            return OneWayGNSSPhase(emitter, "G01", clock, state.getDate(), 0.0, *common)
        return OneWayGNSSRange(emitter, 0.0, state.getDate(), 0.0, 1.0, 1.0, SATELLITE)

    make, unit = (
        (CRAFT.gnss_phase_modifier, wavelength) if phase else (CRAFT.gnss_range_modifier, 1.0)
    )
    expected = (value(measurement(), at_the_point(state)) - value(measurement(), state)) * unit
    assert expected > 3.0  # this antenna is on the far side
    assert correction(measurement(), make(POINT), state) * unit == pytest.approx(expected, abs=1e-4)
    nearer = make(
        POINT, emitter_offset=[0, 0, 1], emitter_attitude=LofOffset(GCRF, LOFType.LVLH_CCSDS)
    )
    assert correction(measurement(), nearer, state) * unit == pytest.approx(
        expected - 1.0, abs=0.01
    )


def test_inertial_attitude_warns_once(overpass):
    orbit, station = overpass
    measurement = ground(Range, station, EPOCH.shiftedBy(300.0), True)
    measurement.addModifier(CRAFT.range_modifier(POINT))
    state = SpacecraftState(orbit.propagate(measurement.getDate()).getOrbit())
    with pytest.warns(oa.AttitudeWarning, match="setAttitudeProvider") as caught:
        value(measurement, state), value(measurement, state)
    assert len(caught) == 1


def test_a_modifier_on_the_wrong_measurement_is_refused(overpass):
    orbit, station = overpass
    measurement = ground(RangeRate, station, EPOCH.shiftedBy(300.0), True)
    measurement.addModifier(CRAFT.range_modifier(POINT))
    with pytest.raises(TypeError, match="for Range measurements, not for RangeRate"):
        value(measurement, orbit.propagate(measurement.getDate()))


def test_measurement_generation(overpass):
    orbit, station = overpass
    generator, gathered, propagator = (
        Generator(),
        GatheringSubscriber(),
        numerical(orbit.getInitialState().getOrbit(), oa.SwotAttitude()),
    )
    satellite = generator.addPropagator(propagator)
    for builder, modifier in [
        (RangeBuilder, CRAFT.range_modifier),
        (RangeRateBuilder, CRAFT.range_rate_modifier),
    ]:
        builder = builder(None, station, True, 1.0, 1.0, satellite)
        builder.addModifier(modifier(POINT))
        visible = ElevationDetector(station.getBaseFrame()).withHandler(ContinueOnEvent())
        semantic = SignSemantic.FEASIBLE_MEASUREMENT_WHEN_POSITIVE
        generator.addScheduler(
            EventBasedScheduler(
                builder, FixedStepSelector(100.0, UTC), propagator, visible, semantic
            )
        )
    generator.addSubscriber(gathered)
    generator.generate(EPOCH.shiftedBy(10.0), EPOCH.shiftedBy(850.0))

    assert gathered.getGeneratedMeasurements().size() >= 14
    for each in gathered.getGeneratedMeasurements():
        kind = type(each.getObservedMeasurement())
        expected = value(
            ground(kind, station, each.getDate(), True),
            at_the_point(orbit.propagate(each.getDate())),
        )
        assert each.getEstimatedValue()[0] == pytest.approx(
            expected, abs=1e-4 if kind is Range else 1e-6
        )


@pytest.mark.parametrize("kind", measurement_checks.KINDS)
def test_a_modifier_with_a_provider_needs_no_attitude_in_the_state(overpass, kind):
    orbit, station = overpass
    state = orbit.propagate(EPOCH.shiftedBy(300.0))
    bare = SpacecraftState(state.getOrbit())

    def change(state, **options):
        measurement, modifier = measurement_checks.of_kind(kind, station, state)
        return correction(measurement, getattr(CRAFT, modifier)(POINT, **options), state)

    assert change(bare, provider=oa.SwotAttitude()) == pytest.approx(change(state), abs=1e-7)


def test_the_semi_analytical_unscented_filter_drops_the_attitude(overpass):
    orbit, station = overpass
    start, law = EquinoctialOrbit(orbit.getInitialState().getOrbit()), oa.SwotAttitude()
    state = KeplerianPropagator(start, law).propagate(EPOCH.shiftedBy(450.0))
    exact = value(ground(Range, station, state.getDate(), True), at_the_point(state))

    def residual(**options):
        builder = DSSTPropagatorBuilder(
            start,
            ClassicalRungeKuttaIntegratorBuilder(600.0),
            1.0,
            PropagationType.MEAN,
            PropagationType.MEAN,
        )
        builder.setAttitudeProvider(law)
        noise = ConstantProcessNoise(MatrixUtils.createRealDiagonalMatrix([1e-6] + [1e-20] * 5))
        kalman = SemiAnalyticalUnscentedKalmanEstimatorBuilder().addPropagationConfiguration(
            builder, noise
        )
        kalman = kalman.unscentedTransformProvider(MerweUnscentedTransform(6)).build()
        measurement, seen = Range(station, True, state.getDate(), exact, 1.0, 1.0, SATELLITE), []
        measurement.addModifier(CRAFT.range_modifier(POINT, **options))
        last = ground(Range, station, state.getDate().shiftedBy(10.0), True, exact)  # ends the run
        kalman.setObserver(
            lambda e: seen.append(e.getPredictedMeasurement().getEstimatedValue()[0])
        )
        kalman.processMeasurements(ArrayList([measurement, last]))
        return abs(seen[0] - exact)

    with pytest.warns(oa.AttitudeWarning, match="provider="):
        assert residual() > 0.5
    assert residual(provider=law) < 1e-3
