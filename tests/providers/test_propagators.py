"""Providers attached to each kind of Orekit propagator, most of them across a SWOT flip."""

import math

import numpy as np
import pytest
import writers
from java.util import ArrayList
from org.hipparchus.analysis.differentiation import GradientField
from org.hipparchus.ode.nonstiff import (
    ClassicalRungeKuttaFieldIntegrator,
    ClassicalRungeKuttaIntegrator,
)
from org.hipparchus.util import Binary64, Binary64Field
from org.orekit.attitudes import AttitudesSequence, LofOffset
from org.orekit.data import DataSource
from org.orekit.files.sp3 import SP3Parser
from org.orekit.forces.gravity import J2OnlyPerturbation
from org.orekit.frames import LOFType
from org.orekit.orbits import CartesianOrbit, FieldCartesianOrbit, OrbitType, PositionAngleType
from org.orekit.propagation import (
    FieldSpacecraftState,
    PropagationType,
    PropagatorsParallelizer,
    SpacecraftState,
)
from org.orekit.propagation.analytical import EcksteinHechlerPropagator, KeplerianPropagator
from org.orekit.propagation.analytical.tle import TLE, TLEPropagator
from org.orekit.propagation.conversion import (
    DormandPrince853IntegratorBuilder,
    KeplerianPropagatorBuilder,
    NumericalPropagatorBuilder,
)
from org.orekit.propagation.events import DateDetector, EventsLogger
from org.orekit.propagation.events.handlers import ContinueOnEvent
from org.orekit.propagation.numerical import FieldNumericalPropagator
from org.orekit.propagation.sampling import OrekitStepHandler
from org.orekit.propagation.semianalytical.dsst import DSSTPropagator
from org.orekit.time import FieldAbsoluteDate
from org.orekit.utils import AngularDerivativesFilter, DerivativeStateUtils
from support import (
    EPOCH,
    FRAMES,
    GCRF,
    J2,
    MU,
    RADIUS,
    START,
    StepEnds,
    after,
    angle,
    assert_follows_the_law,
    date,
    ephemeris,
    numerical,
    s6_orbit,
    swot_orbit,
    turn,
    xyz,
)

import orekit_attitudes as oa

NEAR_FLIP = swot_orbit(0.1)
SPAN = 14400.0


def flies_forward(state):
    return (
        state.getAttitude().getRotation().applyTo(state.getPVCoordinates().getVelocity()).getX() > 0
    )


def dsst():
    propagator = DSSTPropagator(ClassicalRungeKuttaIntegrator(3600.0), PropagationType.MEAN)
    propagator.setInitialState(SpacecraftState(NEAR_FLIP), PropagationType.MEAN)
    return propagator


def sp3_ephemeris(tmp_path):
    path = tmp_path / "orbit.sp3"
    path.write_text(
        writers.sp3(ephemeris(numerical(NEAR_FLIP), SPAN + 60), after(np.arange(0, SPAN + 1, 60)))
    )
    return SP3Parser().parse(DataSource(str(path))).getSatellites().get("L40").getPropagator()


MAKERS = {
    "Keplerian": lambda _: KeplerianPropagator(NEAR_FLIP),
    "Eckstein-Hechler": lambda _: EcksteinHechlerPropagator(
        NEAR_FLIP, RADIUS, MU, -J2, 0.0, 0.0, 0.0, 0.0
    ),
    "TLE": lambda _: TLEPropagator.selectExtrapolator(
        TLE(*writers.tle(node_deg=0.07).split("\n")[:2])
    ),
    "numerical": lambda _: numerical(NEAR_FLIP),
    "generated ephemeris": lambda _: ephemeris(numerical(NEAR_FLIP, oa.SwotAttitude()), SPAN),
    "DSST": lambda _: dsst(),
    "SP3": sp3_ephemeris,
}


@pytest.mark.parametrize("kind", MAKERS)
def test_flip_on_each_propagator_leaves_the_orbit_alone(kind, tmp_path):
    propagator, plain = MAKERS[kind](tmp_path), MAKERS[kind](tmp_path)
    propagator.setAttitudeProvider(oa.SwotAttitude())
    if not kind.endswith(("ephemeris", "SP3")):
        plain.setAttitudeProvider(LofOffset(GCRF, LOFType.VVLH))
    early, late = (propagator.propagate(EPOCH.shiftedBy(t)) for t in (300.0, SPAN))

    assert flies_forward(early) and not flies_forward(late)
    assert_follows_the_law(early, "swot")
    assert_follows_the_law(late, "swot")
    assert late.getPosition().distance(plain.propagate(EPOCH.shiftedBy(SPAN)).getPosition()) < 1e-3


def test_detectors_added_by_hand_do_not_refit_a_tle(tmp_path):
    propagator, logger, provider = MAKERS["TLE"](tmp_path), EventsLogger(), oa.SwotAttitude()
    for detector in provider.getEventDetectors().toArray():
        propagator.addEventDetector(logger.monitorDetector(detector))
    end = propagator.propagate(EPOCH.shiftedBy(SPAN))
    assert logger.getLoggedEvents().size() == 1
    assert end.getPosition() == MAKERS["TLE"](tmp_path).propagate(end.getDate()).getPosition()


@pytest.mark.parametrize(("beta", "span"), [(0.1, SPAN), (-0.1, -SPAN), (6.1, SPAN), (-24.9, SPAN)])
def test_a_step_ends_at_each_jump_and_the_integrator_restarts(beta, span):
    schedule = oa.Schedule({after(span * 0.9): "forward", after(span * 0.9 + 7): "auto"})
    provider, ends = oa.SwotAttitude(direction=schedule), StepEnds()
    propagator = numerical(swot_orbit(beta), provider)
    propagator.getMultiplexer().add(ends)
    assert_follows_the_law(propagator.propagate(EPOCH.shiftedBy(span)), provider)

    start, stop = sorted(after([0, span]))
    events = oa.events("swot", numerical(swot_orbit(beta)), start=start, stop=stop)
    assert len(events) == 1
    commands = sorted([span * 0.9, span * 0.9 + 7], key=abs)
    for jump in ((events[0].utc - START) / np.timedelta64(1, "s"), *commands):
        i = np.abs(np.array(ends.seconds) - jump).argmin()
        assert ends.seconds[i] == pytest.approx(jump, abs=1e-2)
    # Had it only interpolated there, the old step would end on the old 60 s grid.
    assert abs(ends.seconds[i + 1] - ends.seconds[i]) == pytest.approx(60.0)


def test_providers_without_jumps_have_no_detectors():
    for provider in (oa.Sentinel6Attitude(), oa.SwotAttitude("science", "forward", arrays_deg=12)):
        assert provider.getEventDetectors().count() == 0


def test_state_transition_matrix_across_a_flip():
    harvested = []
    for provider in (oa.SwotAttitude(), None):
        propagator = numerical(NEAR_FLIP, provider)
        harvester = propagator.setupMatricesComputation("stm", None, None)
        state = propagator.propagate(EPOCH.shiftedBy(6000.0))
        harvested.append(np.array(harvester.getStateTransitionMatrix(state).getData()))
        if provider:
            assert not flies_forward(state)
    assert harvested[0] == pytest.approx(harvested[1], rel=1e-8, abs=1e-10)


def test_field_numerical_propagator_across_a_flip_and_a_command():
    field = Binary64Field.getInstance()
    provider = oa.SwotAttitude(arrays_deg={after(1000.5): 12})
    propagator = FieldNumericalPropagator(
        field, ClassicalRungeKuttaFieldIntegrator(field, Binary64(30.0))
    )
    propagator.setAttitudeProvider(provider)
    propagator.setInitialState(FieldSpacecraftState(FieldCartesianOrbit(field, NEAR_FLIP)))
    propagator.addForceModel(J2OnlyPerturbation(MU, RADIUS, J2, FRAMES["TOD"]))
    state = propagator.propagate(
        FieldAbsoluteDate(field, EPOCH.shiftedBy(6000.0))
    ).toSpacecraftState()

    assert not flies_forward(state)
    assert_follows_the_law(state, "swot")
    assert propagator.getCalls() > 6000 / 30 * 4 + 1  # it restarted
    assert provider.getFieldEventDetectors(field).count() == 2


@pytest.mark.parametrize("kind", ["numerical", "Keplerian"])
def test_propagator_builders(kind):
    if kind == "numerical":
        integrator = DormandPrince853IntegratorBuilder(1e-3, 120.0, 1e-3)
        builder = NumericalPropagatorBuilder(s6_orbit(), integrator, PositionAngleType.TRUE, 1.0)
    else:
        builder = KeplerianPropagatorBuilder(s6_orbit(), PositionAngleType.TRUE, 1.0)
    builder.setAttitudeProvider(oa.Sentinel6Attitude())
    assert_follows_the_law(builder.buildPropagator().propagate(EPOCH.shiftedBy(900.0)), "s6a")


def test_attitudes_sequence():
    law, plain = oa.Sentinel6Attitude(), LofOffset(GCRF, LOFType.LVLH_CCSDS)
    sequence = AttitudesSequence()
    switch = DateDetector(date(after(1000))).withHandler(ContinueOnEvent())
    sequence.addSwitchingCondition(
        plain, law, switch, True, True, 100.0, AngularDerivativesFilter.USE_RR, None
    )
    propagator = numerical(s6_orbit(), sequence)
    before = propagator.propagate(date(after(500)))
    assert angle(before, plain.getAttitude(before.getOrbit(), before.getDate(), GCRF)) < 1e-12
    assert_follows_the_law(propagator.propagate(date(after(2000))), "s6a")


def test_propagators_parallelizer_shares_one_provider():
    provider, seen = oa.SwotAttitude(), []
    orbits = [NEAR_FLIP, swot_orbit(-0.5, anomaly=math.pi)]
    propagators = ArrayList([numerical(orbit, provider) for orbit in orbits])
    parallel = PropagatorsParallelizer(propagators, lambda steps: seen.append(len(steps)))
    for orbit, state in zip(orbits, parallel.propagate(EPOCH, date(after(6000))), strict=True):
        assert_follows_the_law(state, "swot")
        alone = numerical(orbit, provider).propagate(state.getDate())
        assert xyz(state.getPosition()) == pytest.approx(xyz(alone.getPosition()), abs=1e-6)
    assert set(seen) == {2}


@pytest.mark.parametrize("orbit_type", [OrbitType.CARTESIAN, OrbitType.EQUINOCTIAL], ids=str)
def test_propagated_states_spin_with_their_own_acceleration(orbit_type):
    propagator = numerical(s6_orbit(), oa.Sentinel6Attitude(), max_step=10.0)
    propagator.setOrbitType(orbit_type)
    for seconds in range(400, 6000, 700):
        early, now, late = (
            propagator.propagate(date(after(seconds + t))) for t in (-0.25, 0, 0.25)
        )
        expected = (turn(now, late) - turn(now, early)) / 0.5
        assert xyz(now.getAttitude().getSpin()) == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize("by_hand", [False, True])
def test_an_array_move_leaves_field_derivatives_alone(by_hand):
    field = GradientField.getField(6)

    def derivatives(provider):
        integrator = ClassicalRungeKuttaFieldIntegrator(field, field.getOne().multiply(60.0))
        propagator = FieldNumericalPropagator(field, integrator)
        propagator.setOrbitType(OrbitType.CARTESIAN)
        orbit = DerivativeStateUtils.buildOrbitGradient(field, CartesianOrbit(swot_orbit(6.1)))
        propagator.setInitialState(FieldSpacecraftState(orbit))
        propagator.addForceModel(J2OnlyPerturbation(MU, RADIUS, J2, FRAMES["TOD"]))
        if provider and by_hand:
            propagator.addEventDetector(provider.getFieldEventDetectors(field).toArray()[0])
        elif provider:
            propagator.setAttitudeProvider(provider)
        position = propagator.propagate(orbit.getDate().shiftedBy(6000.0)).getPosition()
        return np.array([each.getGradient() for each in position.toArray()]), propagator.getCalls()

    (plain, calls), (crossing, more) = derivatives(None), derivatives(oa.SwotAttitude())
    assert more > calls
    assert (np.linalg.norm(crossing - plain, axis=0) < 1e-5 * np.linalg.norm(plain, axis=0)).all()


def test_inside_an_analytical_step_handler_the_detectors_are_all_there():
    provider, outer, counts, ends = (
        oa.SwotAttitude(),
        KeplerianPropagator(NEAR_FLIP),
        [],
        StepEnds(),
    )

    def handle(step):
        detectors = provider.getEventDetectors().toArray()
        counts.append(len(detectors))
        inner = numerical(NEAR_FLIP)
        inner.addEventDetector(detectors[0])
        inner.getMultiplexer().add(ends)
        inner.propagate(EPOCH.shiftedBy(6000.0))

    outer.getMultiplexer().add(OrekitStepHandler @ handle)
    outer.propagate(EPOCH.shiftedBy(10.0))
    (flip,) = oa.events(provider, numerical(NEAR_FLIP), stop=after(6000))
    i = np.abs(after(ends.seconds) - flip.utc).argmin()
    assert counts == [2] and ends.seconds[i + 1] - ends.seconds[i] == pytest.approx(60.0)
