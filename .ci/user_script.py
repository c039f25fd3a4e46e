"""What a user writes, to be type-checked against the installed package and Orekit's stubs."""

import orekit_attitudes as oa

oa.init()

from org.orekit.attitudes import Attitude
from org.orekit.propagation import Propagator
from org.orekit.time import AbsoluteDate, TimeScalesFactory

propagator: Propagator = oa.nominal_orbit("swot").propagator()
propagator.setAttitudeProvider(oa.SwotAttitude())
date = AbsoluteDate(2024, 1, 1, TimeScalesFactory.getUTC())
attitude: Attitude = propagator.propagate(date).getAttitude()
beta: float = oa.sample("swot", propagator, date).beta[0]
print(attitude.getSpin(), beta)
