"""What a user writes, to be type-checked against the installed package and Orekit's stubs."""

import orekit_attitudes as oa
from orekit_attitudes import pod

oa.init()

from org.orekit.attitudes import Attitude
from org.orekit.forces.drag import DragSensitive
from org.orekit.forces.radiation import RadiationSensitive
from org.orekit.propagation import Propagator
from org.orekit.time import AbsoluteDate, TimeScalesFactory

propagator: Propagator = oa.nominal_orbit("swot").propagator()
propagator.setAttitudeProvider(oa.SwotAttitude())
date = AbsoluteDate(2024, 1, 1, TimeScalesFactory.getUTC())
attitude: Attitude = propagator.propagate(date).getAttitude()
beta: float = oa.sample("swot", propagator, date).beta[0]
surfaces = oa.spacecraft("swot").surface_model(oa.SwotAttitude())
drag: DragSensitive = surfaces
light: RadiationSensitive = surfaces
print(attitude.getSpin(), beta)


def mistakes() -> None:
    """Never run. mypy must catch each, or it reports the ignore as unused."""
    oa.nominal_orbit(3.5)  # type: ignore[arg-type]
    oa.sample("swot", "orbit.sp3")  # type: ignore[arg-type]
    oa.sample("swot", propagator, start=3.5)  # type: ignore[arg-type]
    oa.SwotAttitude(equator=date)  # type: ignore[arg-type]
    oa.spacecraft("swot").surface_model("swot")  # type: ignore[arg-type]
    pod.Model("swot", forces="full")  # type: ignore[arg-type]
