"""Attitude that goes by date is refused where DSST averages with the date held fixed."""

import numpy as np
import pytest
from force_checks import AIR, SWOT
from org.hipparchus.ode.nonstiff import ClassicalRungeKuttaIntegrator
from org.orekit.orbits import OrbitType
from org.orekit.propagation import PropagationType, SpacecraftState
from org.orekit.propagation.semianalytical.dsst import DSSTPropagator
from org.orekit.propagation.semianalytical.dsst.forces import DSSTAtmosphericDrag
from support import MU, after, assert_follows_the_law, date, numerical, swot_orbit

import orekit_attitudes as oa

ORBIT, LAW = swot_orbit(15), oa.SwotAttitude(arrays_deg=12)
SERIES = oa.sample(LAW, ORBIT, after(np.arange(-60, 7300, 30)))


def filled():
    return oa.GapFilledAttitude(oa.MeasuredAttitude(SERIES.utc, SERIES.quaternion), LAW)


def tabulated():
    return oa.tabulate(LAW, ORBIT, start=after(-60), stop=after(7300))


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


def test_the_law_itself_works():
    assert dsst(LAW).getOrbit().getA() < ORBIT.getA()


def test_equinoctial_elements_alone_are_no_dsst():
    propagator = numerical(ORBIT, filled())
    propagator.setOrbitType(OrbitType.EQUINOCTIAL)
    assert_follows_the_law(propagator.propagate(date(after(300))), LAW, tolerance=1e-3)
