"""Providers inside a warm JVM: single calls, one-day propagations, and the array path."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from jpype import JImplements, JOverride
from ratios import alternate, report, timed

import orekit_attitudes as oa

oa.init()

from org.hipparchus.analysis.differentiation import GradientField
from org.hipparchus.ode.nonstiff import DormandPrince853Integrator
from org.orekit.attitudes import LofOffset, NadirPointing, YawCompensation
from org.orekit.bodies import AnalyticalSolarPositionProvider, OneAxisEllipsoid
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


@JImplements("org.orekit.attitudes.AttitudeProvider")
class Forwarding:
    """The least that any Python provider costs."""

    @JOverride
    def getAttitude(self, *arguments: Any) -> Any:
        return LOF.getAttitude(*arguments)

    @JOverride
    def getAttitudeRotation(self, *arguments: Any) -> Any:
        return LOF.getAttitudeRotation(*arguments)


def initial_orbit(mission: str) -> Any:
    pv = oa.nominal_orbit(mission).propagator().getPVCoordinates(START, GCRF)
    return CartesianOrbit(PVCoordinates(pv.getPosition(), pv.getVelocity()), GCRF, START, MU)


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


def one_day(*arguments: Any) -> Any:
    return propagator(*arguments).propagate(START.shiftedBy(86400.0))


def days(title: str, orbit: Any, sides: dict[str, tuple[Any, Any]], rounds: int) -> None:
    for matrix in (False, True):
        work = {name: timed(partial(one_day, orbit, *side, matrix)) for name, side in sides.items()}
        report(
            f"{title}, {'with' if matrix else 'without'} matrix", alternate(work, rounds), "peer"
        )


def sentinel_6(rounds: int) -> None:
    orbit, plates = initial_orbit("s6"), oa.spacecraft("s6").surface_model()
    attitudes = {
        "peer": PEER,
        "ours": oa.Sentinel6Attitude(),
        "LofOffset": LOF,
        "forwarding": Forwarding(),
    }
    days(
        "One day of Sentinel-6", orbit, {name: (a, plates) for name, a in attitudes.items()}, rounds
    )


def swot(rounds: int) -> None:
    craft, law = oa.spacecraft("swot"), oa.SwotAttitude()
    fixed = craft.surface_model(oa.SwotAttitude(arrays_deg=0))
    sides = {"peer": (PEER, fixed), "ours": (law, craft.surface_model(law))}
    sides |= {"LofOffset": (LOF, fixed), "forwarding": (Forwarding(), fixed)}
    days("One day of SWOT", initial_orbit("swot"), sides, rounds)


def no_callback(rounds: int) -> None:
    orbit, plates = initial_orbit("s6"), oa.spacecraft("s6").surface_model()
    span = {"start": START, "stop": START.shiftedBy(86400.0)}
    table = oa.tabulate("s6", propagator(orbit, LOF, plates), **span)
    attitudes = {"peer": PEER, "ours": oa.Sentinel6Attitude(), "tabulated": table}
    days("Tabulated law", orbit, {name: (a, plates) for name, a in attitudes.items()}, rounds)

    def in_two_threads(attitude: Any) -> None:
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda _: one_day(orbit, attitude, plates), range(2)))

    work = {name: timed(partial(in_two_threads, a)) for name, a in attitudes.items()}
    report("Tabulated law, two threads, without matrix", alternate(work, rounds), "peer")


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
    from orekit_attitudes._providers import law_on_fields
    from orekit_attitudes._providers.provider import kernel_of

    kernel = kernel_of(ours)

    def by_arithmetic(source: Any, date: Any, sky: Any) -> None:
        pv, solution = law_on_fields.solve(kernel, source, date, sky)
        law_on_fields.by_field_arithmetic(kernel, pv, date, sky, solution)

    ways = {"Jacobian": partial(law_on_fields.rotation, kernel), "arithmetic": by_arithmetic}
    work = {name: _per_call(way, in_field, kernel.gcrf_sky) for name, way in ways.items()}
    report("Gradient rotation", alternate(work, rounds, 3), "Jacobian", "us")


def arrays(rounds: int) -> None:
    count, orbit = 864_000, initial_orbit("s6")
    day = oa.sample("s6", orbit, step=10)[:8640]
    utc = day.utc[0] + np.arange(count) * np.timedelta64(1, "s")
    position, velocity = (np.tile(each, (100, 1)) for each in (day.position, day.velocity))
    orbits = [orbit.shiftedBy(float(seconds)) for seconds in range(20_000)]
    loop = [(each, each.getDate(), GCRF) for each in orbits]

    def ours() -> float:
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
