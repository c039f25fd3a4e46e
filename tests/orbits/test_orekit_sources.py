"""Sampling neither misreads nor changes the user's propagator."""

import numpy as np
import pytest
import writers
from force_checks import SUN
from java.util import ArrayList
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.hipparchus.ode.nonstiff import ClassicalRungeKuttaIntegrator
from org.orekit.attitudes import LofOffset
from org.orekit.bodies import AnalyticalSolarPositionProvider
from org.orekit.forces.gravity.potential import GravityFieldFactory, TideSystem
from org.orekit.forces.maneuvers import SmallManeuverAnalyticalModel
from org.orekit.forces.radiation import SolarRadiationPressure
from org.orekit.frames import LOFType
from org.orekit.orbits import KeplerianOrbit, PositionAngleType
from org.orekit.propagation import PropagationType, SpacecraftState
from org.orekit.propagation.analytical import (
    AdapterPropagator,
    AggregateBoundedPropagator,
    BrouwerLyddanePropagator,
    EcksteinHechlerPropagator,
    KeplerianPropagator,
)
from org.orekit.propagation.analytical.tle import TLE, TLEPropagator
from org.orekit.propagation.semianalytical.dsst import DSSTPropagator
from org.orekit.propagation.semianalytical.dsst.forces import DSSTZonal
from support import (
    EARTH,
    GCRF,
    J2,
    MU,
    RADIUS,
    StepEnds,
    after,
    angle,
    burn,
    date,
    numerical,
    swot_orbit,
    xyz,
)

import orekit_attitudes as oa

ORBIT, ANY = swot_orbit(0.1), oa.PointingLaw(0, 0, 0)
ECCENTRIC = KeplerianOrbit(
    8e6, 0.05, 1.3, 1.5, 0.2, 0.7, PositionAngleType.TRUE, GCRF, ORBIT.getDate(), MU
)
DEEP_SPACE = (
    1,
    "U",
    2022,
    1,
    "A",
    0,
    1,
    ORBIT.getDate(),
    1.5e-4,
    0.0,
    0.0,
    0.01,
    1.0,
    1.0,
    1.0,
    1.0,
    1,
    0.0,
)


def mean_dsst():
    propagator = DSSTPropagator(ClassicalRungeKuttaIntegrator(600.0), PropagationType.MEAN)
    propagator.setInitialState(SpacecraftState(ORBIT), PropagationType.MEAN)
    return propagator


MAKERS = {
    "Keplerian": lambda: KeplerianPropagator(ORBIT),
    "Eckstein-Hechler": lambda: EcksteinHechlerPropagator(
        ORBIT, RADIUS, MU, -J2, 0.0, 0.0, 0.0, 0.0
    ),
    "TLE": lambda: TLEPropagator.selectExtrapolator(TLE(*writers.tle(0.07).split("\n")[:2])),
    "numerical": lambda: numerical(ORBIT),
    "Brouwer-Lyddane": lambda: BrouwerLyddanePropagator(
        ECCENTRIC, RADIUS, MU, -J2, 2.5e-6, 1.6e-6, 2.3e-7, 0.0
    ),
    "deep-space TLE": lambda: TLEPropagator.selectExtrapolator(TLE(*DEEP_SPACE)),
    "DSST": mean_dsst,
}


def with_burns(kind):
    propagator = MAKERS[kind]()
    for seconds in (-1000, 1000):
        propagator.addEventDetector(burn(seconds, [1, 0.5, 0]))
    return propagator


def at(propagator, seconds):
    return xyz(propagator.propagate(date(after(seconds))).getPosition(GCRF))


@pytest.mark.parametrize("kind", MAKERS)
def test_every_call_sees_each_burn_once(kind):
    propagator, expected = with_burns(kind), {t: at(with_burns(kind), t) for t in (-3000, 3000)}
    assert np.linalg.norm(expected[3000] - at(MAKERS[kind](), 3000)) > 500
    for seconds in ([2000, 3000], [0, 3000], [0, 3000], [-3000, 3000], [-2000, -3000]):
        found = oa.sample(ANY, propagator, after(seconds)).position[-1]
        assert found == pytest.approx(expected[seconds[-1]], abs=1e-3)
    assert (at(propagator, 3000) == expected[3000]).all()
    # Now it has been through the burn in the user's own hands.
    assert oa.sample(ANY, propagator, after([0, 3000])).position[1] == pytest.approx(
        expected[3000], abs=1e-3
    )
    assert at(propagator, 3000) == pytest.approx(expected[3000], abs=1e-6)


@pytest.mark.parametrize("kind", MAKERS)
def test_inside_an_adapter(kind):
    def adapted():
        adapter = AdapterPropagator(with_burns(kind))
        adapter.addEffect(
            SmallManeuverAnalyticalModel(
                MAKERS[kind]().propagate(date(after(2000))), GCRF, Vector3D.PLUS_K, 300.0
            )
        )
        return adapter

    adapter, expected = adapted(), at(adapted(), 3000)
    assert np.linalg.norm(expected - at(with_burns(kind), 3000)) > 500
    for _ in range(3):
        found = oa.sample(ANY, adapter, after([3000, 0, 3000])).position
        assert found[::2] == pytest.approx(np.array([expected] * 2), abs=1e-3)
    assert (at(adapter, 3000) == expected).all()


@pytest.mark.parametrize("kind", MAKERS)
def test_as_ephemerides_inside_an_aggregate(kind):
    def part(first, last):
        generator = (propagator := with_burns(kind)).getEphemerisGenerator()
        propagator.propagate(date(after(first)), date(after(last)))
        return generator.getGeneratedEphemeris()

    whole = AggregateBoundedPropagator(ArrayList([part(0, 1500), part(1500, 3000)]))
    whole.getPropagatorsMap().get(date(after(10))).getMultiplexer().add(ends := StepEnds())
    found = oa.sample(ANY, whole, after([2000, 1200, 500])).position
    assert not ends.seconds
    assert found == pytest.approx(np.array([at(whole, t) for t in (2000, 1200, 500)]), abs=1e-6)


@pytest.mark.parametrize("kind", MAKERS)
def test_with_matrices_set_up(kind):
    matrices = []
    for sampled in (True, False):
        harvester = (propagator := with_burns(kind)).setupMatricesComputation("stm", None, None)
        if sampled:
            oa.sample(ANY, propagator, after([-1200, 1200]))
        matrices.append(harvester.getStateTransitionMatrix(propagator.propagate(date(after(300)))))
    assert matrices[0] is not None and matrices[0] == matrices[1]


@pytest.mark.parametrize("has_run", [False, True])
def test_a_parameters_jacobian_follows_the_attitude_that_is_set_afterwards(has_run):
    columns = []
    for used in (True, False):
        surfaces = oa.spacecraft("s6a").surface_model()
        surfaces.getRadiationParametersDrivers().get(0).setSelected(True)
        propagator = numerical(ORBIT, None, [SolarRadiationPressure(SUN, EARTH, surfaces)])
        harvester = propagator.setupMatricesComputation("stm", None, None)
        if has_run:
            propagator.propagate(date(after(60)))
        arc = oa.precompute("swot", propagator if used else ORBIT, stop=after(2000))
        assert arc.start == after(60 * (used and has_run))
        propagator.setAttitudeProvider(oa.SwotAttitude())
        columns.append(harvester.getParametersJacobian(propagator.propagate(date(after(2000)))))
    assert columns[0].getNorm1() > 0 and columns[0] == columns[1]


def test_the_other_functions_give_the_first_answer_again():
    utc, span = after(np.arange(2000, 9000, 100)), {"start": after(2000), "stop": after(2500)}
    propagator = with_burns("Keplerian")
    measured = oa.MeasuredAttitude(
        utc, oa.sample("swot", with_burns("Keplerian"), [after(0), *utc])[1:].quaternion
    )
    law = oa.SwotAttitude(direction="forward")

    def answers():
        table = oa.tabulate(law, propagator, **span)
        return (
            [event.utc for event in oa.events("swot", propagator)],
            oa.fit_law(propagator).law,
            table.getTable().get(3).getRotation().getQ1(),
        )

    assert answers() == answers()
    assert oa.compare("swot", propagator, measured).largest.max() < 1e-12


def test_a_propagator_that_cannot_be_restored_says_so():
    parent = KeplerianPropagator(ORBIT)
    parent.propagate(date(after(3000)))
    view = parent.getEphemerisGenerator().getGeneratedEphemeris()
    view.addEventDetector(burn(1000, [1, 0, 0]))
    with pytest.warns(oa.AttitudeWarning, match="cannot be restored"):
        oa.sample("swot", view)
    (adapter := AdapterPropagator(parent)).addEventDetector(burn(1000, [1, 0, 0]))
    with pytest.warns(oa.AttitudeWarning, match="AdapterPropagator .*give an Ephemeris") as caught:
        oa.precompute("swot", adapter, stop=after(600))
    assert len(caught) == 1


@pytest.mark.parametrize("kind", ["Keplerian", "numerical"])
def test_step_handlers_and_ephemeris_generators_see_nothing(kind):
    propagator, ends = with_burns(kind), StepEnds()
    propagator.getMultiplexer().add(ends)
    generator = propagator.getEphemerisGenerator()
    propagator.propagate(date(after(500)))
    steps = len(ends.seconds)
    oa.sample("swot", propagator, after([-200, 2000]))
    assert len(ends.seconds) == steps
    assert generator.getGeneratedEphemeris().getMaxDate() == date(after(500))
    assert (at(propagator, 600) != 0).all() and len(ends.seconds) > steps


def test_osculating_dsst_on_both_sides_of_its_epoch():
    c, s = [[1.0], [0.0, 0.0], [-J2, 0.0, 0.0]], [[0.0], [0.0, 0.0], [0.0, 0.0, 0.0]]

    def dsst():
        propagator = DSSTPropagator(
            ClassicalRungeKuttaIntegrator(3600.0), PropagationType.OSCULATING
        )
        propagator.addForceModel(
            DSSTZonal(
                GravityFieldFactory.getUnnormalizedProvider(RADIUS, MU, TideSystem.UNKNOWN, c, s)
            )
        )
        propagator.setInitialState(SpacecraftState(ORBIT), PropagationType.MEAN)
        return propagator

    expected = [at(dsst(), seconds) for seconds in (-86400, 86400)]
    assert oa.sample("swot", dsst(), after([-86400, 86400])).position == pytest.approx(
        np.array(expected), abs=1e-3
    )


@pytest.mark.parametrize("name", ["one file", "two stretches", "nominal", "TLEs"])
def test_a_trajectory_takes_any_provider(saved, name):
    utc = after(np.arange(0, 7200, 60))
    contents = {
        "one file": [writers.sp3(ORBIT, utc)],
        "two stretches": [writers.sp3(ORBIT, utc[:20]), writers.sp3(ORBIT, utc[30:])],
        "TLEs": [writers.tle(days=-1), writers.tle(days=1)],
    }
    orbit = oa.nominal_orbit("swot") if name == "nominal" else oa.read_orbit(saved(contents[name]))
    table, when = oa.tabulate("swot", orbit, start=after(2000), stop=after(2600)), date(after(2300))
    assert (
        angle(orbit.propagator(table).propagate(when), orbit.propagator("swot").propagate(when))
        < 1e-8
    )
    plain = LofOffset(GCRF, LOFType.VVLH)
    state = orbit.propagator(plain).propagate(when)
    assert angle(state, plain.getAttitude(state.getOrbit(), when, state.getFrame())) < 1e-10


def test_a_source_with_no_date_needs_a_start():
    with pytest.raises(ValueError, match="no date of its own; give start"):
        oa.sample("swot", AnalyticalSolarPositionProvider())
