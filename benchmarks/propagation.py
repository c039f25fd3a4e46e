"""Providers inside a warm JVM: single calls, one-day propagations, and the array path."""

import gc
import pickle
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from ratios import alternate, report, timed

import orekit_attitudes as oa

oa.init()

from java.lang import Runtime
from java.util import ArrayList
from org.hipparchus.analysis.differentiation import GradientField
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.hipparchus.ode.nonstiff import DormandPrince853Integrator
from org.orekit.attitudes import LofOffset, NadirPointing, YawCompensation
from org.orekit.bodies import AnalyticalSolarPositionProvider, OneAxisEllipsoid
from org.orekit.forces import BoxAndSolarArraySpacecraft, PointingPanel
from org.orekit.forces.drag import DragForce
from org.orekit.forces.gravity import HolmesFeatherstoneAttractionModel
from org.orekit.forces.gravity.potential import GravityFieldFactory, TideSystem
from org.orekit.forces.radiation import SolarRadiationPressure
from org.orekit.frames import FramesFactory, LOFType
from org.orekit.models.earth.atmosphere import SimpleExponentialAtmosphere
from org.orekit.orbits import CartesianOrbit, OrbitType
from org.orekit.propagation import SpacecraftState, ToleranceProvider
from org.orekit.propagation.numerical import NumericalPropagator
from org.orekit.time import AbsoluteDate, TimeScalesFactory
from org.orekit.utils import Constants, DerivativeStateUtils, IERSConventions, PVCoordinates

MU, RADIUS = Constants.EGM96_EARTH_MU, Constants.EGM96_EARTH_EQUATORIAL_RADIUS
GCRF, ITRF = FramesFactory.getGCRF(), FramesFactory.getITRF(IERSConventions.IERS_2010, True)
EARTH = OneAxisEllipsoid(RADIUS, Constants.WGS84_EARTH_FLATTENING, ITRF)
PEER = YawCompensation(GCRF, NadirPointing(GCRF, EARTH))
LOF = LofOffset(GCRF, LOFType.LVLH_CCSDS)
START = AbsoluteDate(2024, 1, 31, 12, 0, 0.0, TimeScalesFactory.getUTC())  # SWOT flips that day


def initial_orbit(mission: str, start: Any = START) -> Any:
    pv = oa.nominal_orbit(mission).propagator().getPVCoordinates(start, GCRF)
    return CartesianOrbit(PVCoordinates(pv.getPosition(), pv.getVelocity()), GCRF, start, MU)


def synthetic_gravity() -> Any:
    """70x70, at the sizes of Kaula's rule."""
    random = np.random.default_rng(0)
    c, s = (
        [(random.normal(0, 1e-5, n + 1) * (n > 1) / max(n, 1) ** 2).tolist() for n in range(71)]
        for _ in "cs"
    )
    c[0][0], c[2][0] = 1.0, Constants.EGM96_EARTH_C20 / 5**0.5
    field = GravityFieldFactory.getNormalizedProvider(RADIUS, MU, TideSystem.TIDE_FREE, c, s)
    return HolmesFeatherstoneAttractionModel(ITRF, field)


def propagator(orbit: Any, attitude: Any, surfaces: Any, matrix: bool = False) -> Any:
    tolerances = ToleranceProvider.getDefaultToleranceProvider(1e-4).getTolerances(
        orbit, OrbitType.CARTESIAN
    )
    result = NumericalPropagator(DormandPrince853Integrator(1e-3, 60.0, *tolerances), attitude)
    result.setOrbitType(OrbitType.CARTESIAN)
    result.setInitialState(SpacecraftState(orbit).withMass(1500.0))
    result.addForceModel(synthetic_gravity())
    result.addForceModel(SolarRadiationPressure(AnalyticalSolarPositionProvider(), EARTH, surfaces))
    result.addForceModel(DragForce(SimpleExponentialAtmosphere(EARTH, 1e-14, 9e5, 2e5), surfaces))
    if matrix:
        result.setupMatricesComputation("stm", None, None)
    return result


def one_day(orbit: Any, *arguments: Any) -> Any:
    return propagator(orbit, *arguments).propagate(orbit.getDate().shiftedBy(86400.0))


def days(title: str, orbit: Any, sides: dict[str, tuple[Any, Any]], rounds: int) -> None:
    """Each side is an attitude provider and a surface model."""

    def in_two_threads(*side: Any) -> None:
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda _: one_day(orbit, *side), range(2)))

    for how, work in {
        "plain": partial(one_day, orbit),
        "with matrix": lambda *side: one_day(orbit, *side, True),
        "in two threads": in_two_threads,
    }.items():
        timers = {name: timed(partial(work, *side)) for name, side in sides.items()}
        report(f"{title}, {how}", alternate(timers, rounds), "peer")


def reference(orbit: Any) -> dict[str, Any]:
    """The arguments for a day's table."""
    plates = oa.spacecraft("s6").surface_model()
    span = {"start": orbit.getDate(), "stop": orbit.getDate().shiftedBy(86400.0)}
    return {"trajectory": propagator(orbit, LOF, plates), **span}


def sentinel_6(rounds: int) -> None:
    orbit, plates = initial_orbit("s6"), oa.spacecraft("s6").surface_model()
    attitudes = {
        "peer": PEER,
        "arc": oa.precompute("s6", **reference(orbit)).provider,
        "provider": oa.Sentinel6Attitude(),
        "tabulate": oa.tabulate("s6", **reference(orbit)),
        "LofOffset": LOF,
    }
    days("A day of Sentinel-6", orbit, {n: (a, plates) for n, a in attitudes.items()}, rounds)


def swot(rounds: int) -> None:
    craft, law, orbit = oa.spacecraft("swot"), oa.SwotAttitude(), initial_orbit("swot")
    moving = oa.SwotAttitude(arrays_deg={START.shiftedBy(43200.0): 12})
    slewing = oa.SwotAttitude(direction={"2024-02-01T00:30": oa.Slew("backward", 600, 1)})
    laws = {
        "arc": law,
        "arc, arrays moving": moving,
        "arc, slew and offset": oa.OffsetAttitude(slewing, [0.0, 1e-3, 0.0]),
    }
    sides = {"peer": (PEER, craft.surface_model(oa.SwotAttitude(arrays_deg=0)))}
    for name, each in laws.items():
        arc = oa.precompute(each, **reference(orbit))
        sides[name] = arc.provider, craft.surface_model(arc)
    sides["provider"] = law, craft.surface_model(law)
    days("A day of SWOT with a flip", orbit, sides, rounds)


def _tracking(mission: str, start: Any, rounds: int) -> None:
    """The peer has the same body, and Orekit's own pointing panel of the array's area."""
    craft, law = oa.spacecraft(mission), oa.GeodeticPointingAttitude(mission)
    orbit = initial_orbit(mission, start)
    body = craft.with_plates(plate for plate in craft.plates if not plate.on_array)
    cells, sun = craft.plates[-2], AnalyticalSolarPositionProvider()
    panels = ArrayList(body.surface_model().getPanels())
    panels.add(PointingPanel(Vector3D.PLUS_J, sun, cells.area, 2.2, 0.0, *cells.visible[::-2]))
    arc = oa.precompute(law, **reference(orbit))
    sides = {
        "peer": (PEER, BoxAndSolarArraySpacecraft(panels)),
        "arc": (arc.provider, craft.surface_model(arc)),
    }
    directions = " and ".join(np.unique(oa.sample(arc, **reference(orbit)).direction))
    days(f"A day of {mission}, {directions}", orbit, sides, rounds)


def sentinel_3(rounds: int) -> None:
    _tracking("sentinel-3a", START, rounds)


def jason(rounds: int) -> None:
    _tracking("jason-3", START.shiftedBy(2.5 * 86400.0), rounds)  # it begins to steer that day


def making(rounds: int) -> None:
    """The memory is what the arc keeps, in Java and in Python."""
    runtime, kept = Runtime.getRuntime(), {"1 day": [], "10 days": []}
    orbit = oa.nominal_orbit("swot")

    def make(name: str) -> Any:
        stop = START.shiftedBy(86400.0 * int(name.split()[0]))
        return oa.precompute("swot", orbit, start=START, stop=stop)

    def in_java() -> int:
        gc.collect()
        runtime.gc()
        return runtime.totalMemory() - runtime.freeMemory()

    report(
        "Making an arc, time",
        alternate({n: timed(partial(make, n)) for n in kept}, rounds),
        "1 day",
    )
    arcs = []  # none is dropped, so that no collection falls into a measurement
    for name in list(kept) * rounds:
        before = in_java()
        arcs.append(make(name))
        kept[name].append((in_java() - before + len(pickle.dumps(arcs[-1]))) / 2**20)
    report("Making an arc, memory", kept, "1 day", "MiB")


def _per_call(call: Callable[..., object], orbits: list[Any], last: Any) -> Callable[[], float]:
    """Each call has a new state, so that no answer is reused."""
    arguments = [(orbit, orbit.getDate(), last) for orbit in orbits]
    work = timed(lambda: [call(*each) and None for each in arguments])
    return lambda: work() / len(orbits) * 1e6


def calls(rounds: int) -> None:
    orbit, ours, field = initial_orbit("s6"), oa.Sentinel6Attitude(), GradientField.getField(6)
    orbits = [orbit.shiftedBy(float(seconds)) for seconds in range(20_000)]
    in_field = [DerivativeStateUtils.buildOrbitGradient(field, each) for each in orbits[:4000]]
    for kind, sources in (("double", orbits), ("Gradient", in_field)):
        for method in ("getAttitudeRotation", "getAttitude"):
            sides = {"peer": PEER, "ours": ours}
            work = {name: _per_call(getattr(p, method), sources, GCRF) for name, p in sides.items()}
            report(f"{method}, {kind}, from Python", alternate(work, rounds, 3), "peer", "us")

    # Private, because the package itself never takes the slow way for a Gradient.
    from orekit_attitudes._attitudes.forms import fields
    from orekit_attitudes._jvm.pole_and_sun import pole_and_sun

    kernel = ours._model._kernel  # noqa: SLF001

    def by_arithmetic(source: Any, date: Any, directions: Any) -> None:
        pv, solution = fields.solve(kernel, source, date, directions)
        fields.by_field_arithmetic(kernel, pv, date, directions, solution)

    ways = {"Jacobian": partial(fields.rotation, kernel), "arithmetic": by_arithmetic}
    work = {name: _per_call(way, in_field, pole_and_sun("GCRF")) for name, way in ways.items()}
    report("Gradient rotation", alternate(work, rounds, 3), "Jacobian", "us")


def arrays(rounds: int) -> None:
    count, orbit = 864_000, initial_orbit("s6")
    day = oa.sample("s6", orbit, step=10)[:8640]
    utc = day.utc[0] + np.arange(count) * np.timedelta64(1, "s")
    position, velocity = (np.tile(each, (100, 1)) for each in (day.position, day.velocity))
    orbits = [orbit.shiftedBy(float(seconds)) for seconds in range(20_000)]
    loop = [(each, each.getDate(), GCRF) for each in orbits]

    def ours() -> float:
        utc[:] += np.timedelta64(11, "D")  # new dates, so that the pole and the Sun are not cached
        return timed(lambda: oa.attitude("s6", utc, position, velocity))() / count * 1e6

    def peer() -> float:
        return (
            timed(lambda: [PEER.getAttitude(*each) and None for each in loop])() / len(loop) * 1e6
        )

    report(
        "Per epoch, 864,000 epochs",
        alternate({"oa.attitude": ours, "peer in a loop": peer}, rounds),
        "oa.attitude",
        "us",
    )
