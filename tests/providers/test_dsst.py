"""Attitude that goes by date is refused where DSST averages with the date held fixed."""

import numpy as np
import pytest
from force_checks import AIR, SUN, SWOT
from org.hipparchus.ode.nonstiff import ClassicalRungeKuttaIntegrator
from org.orekit.attitudes import AttitudesSequence
from org.orekit.orbits import EquinoctialOrbit, OrbitType
from org.orekit.propagation import PropagationType, SpacecraftState
from org.orekit.propagation.semianalytical.dsst import DSSTPropagator
from org.orekit.propagation.semianalytical.dsst.forces import (
    DSSTAtmosphericDrag,
    DSSTSolarRadiationPressure,
)
from org.orekit.utils import PVCoordinates
from support import (
    EARTH,
    EPOCH,
    GCRF,
    MU,
    after,
    angle,
    assert_follows_the_law,
    date,
    numerical,
    s6_orbit,
    swot_orbit,
)

import orekit_attitudes as oa

ORBIT, LAW = swot_orbit(15), oa.SwotAttitude(arrays_deg=12)
SERIES = oa.sample(LAW, ORBIT, after(np.arange(-60, 7300, 30)))


def filled():
    return oa.GapFilledAttitude(oa.MeasuredAttitude(SERIES.utc, SERIES.quaternion), LAW)


def tabulated():
    return oa.tabulate(LAW, ORBIT, start=after(-60), stop=after(7300))


def precomputed():
    return oa.precompute(LAW, ORBIT, stop=after(7200)).provider


def dsst(provider, drag=True, matrix=False):
    propagator = DSSTPropagator(
        ClassicalRungeKuttaIntegrator(3600.0), PropagationType.MEAN, provider
    )
    if drag:
        propagator.addForceModel(DSSTAtmosphericDrag(AIR, SWOT.surface_model(LAW), MU))
    propagator.setInitialState(SpacecraftState(ORBIT), PropagationType.MEAN)
    if matrix:
        propagator.setupMatricesComputation("stm", None, None)
    return propagator.propagate(date(after(7200)))


@pytest.mark.parametrize("make", [filled, tabulated])
def test_it_is_refused_by_name_where_it_would_be_wrong(make):
    for matrix in (False, True):
        with pytest.raises(ValueError, match=r"DSST averages round the orbit.*the law itself"):
            dsst(make(), matrix=matrix)
    assert_follows_the_law(dsst(make(), drag=False), LAW, tolerance=1e-7)


@pytest.mark.parametrize("make", [filled, tabulated, precomputed])
def test_inside_a_sequence_too(make):
    (sequence := AttitudesSequence()).resetActiveProvider(make())
    for matrix in (False, True):
        with pytest.raises(ValueError, match="DSST averages round the orbit"):
            dsst(sequence, matrix=matrix)


def test_two_satellites_far_from_the_reference_are_no_dsst():
    provider = precomputed()
    for beta, anomaly in ((15, 2.0), (16, 3.0), (15, 2.0)):
        orbit = swot_orbit(beta, anomaly).getPVCoordinates()
        faster = orbit.getVelocity().scalarMultiply(1 + 1e-6 * beta)
        orbit = EquinoctialOrbit(PVCoordinates(orbit.getPosition(), faster), GCRF, EPOCH, MU)
        assert angle(provider.getAttitude(orbit, EPOCH, GCRF), SERIES.quaternion[2]) < 1e-7


def test_the_law_itself_works():
    assert dsst(LAW).getOrbit().getA() < ORBIT.getA()


def test_equinoctial_elements_alone_are_no_dsst():
    propagator = numerical(ORBIT, filled())
    propagator.setOrbitType(OrbitType.EQUINOCTIAL)
    assert_follows_the_law(propagator.propagate(date(after(300))), LAW, tolerance=1e-3)


def test_a_sampled_offset_is_refused_and_a_constant_one_works():
    with pytest.raises(ValueError, match="DSST averages round the orbit"):
        dsst(oa.OffsetAttitude(LAW, [[0, 0, 0], [0, 0, 0.1]], after([-9000, 9000])))
    turned = dsst(oa.OffsetAttitude(LAW, [0.0, 0.0, 1.0]))
    assert abs(turned.getOrbit().getA() - dsst(LAW).getOrbit().getA()) > 1e-4


def test_a_solar_array_that_goes_by_date_is_refused():
    law = oa.GeodeticPointingAttitude("jason-3", direction="steering")
    orbit = EquinoctialOrbit(s6_orbit())
    plates = oa.spacecraft("jason-3").surface_model(oa.precompute(law, orbit, stop=after(7200)))
    propagator = DSSTPropagator(ClassicalRungeKuttaIntegrator(3600.0), PropagationType.MEAN, law)
    propagator.addForceModel(DSSTSolarRadiationPressure(SUN, EARTH, plates, MU))
    propagator.setInitialState(SpacecraftState(orbit).withMass(500.0), PropagationType.MEAN)
    with pytest.raises(ValueError, match="DSST averages round the orbit"):
        propagator.propagate(date(after(3600)))
