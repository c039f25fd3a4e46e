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


def _per_call(call: Callable[[], object], count: int) -> Callable[[], float]:
    def microseconds() -> float:
        return timed(lambda: [call() and None for _ in range(count)])() / count * 1e6

    return microseconds


def calls(rounds: int) -> None:
    orbit, ours = initial_orbit("s6"), oa.Sentinel6Attitude()
    in_field = DerivativeStateUtils.buildOrbitGradient(GradientField.getField(6), orbit)
    for kind, source, count in (("double", orbit, 20_000), ("Gradient", in_field, 2000)):
        for method in ("getAttitudeRotation", "getAttitude"):
            work = {
                name: _per_call(
                    partial(getattr(each, method), source, source.getDate(), GCRF), count
                )
                for name, each in (("peer", PEER), ("ours", ours))
            }
            report(
                f"{method}, {kind}, called from Python", alternate(work, rounds, 2), "peer", "us"
            )

    # Private, because the package itself never takes the slow way for a Gradient.
    from orekit_attitudes._attitude import field_kernel

    kernel, date = ours._kernel, in_field.getDate()

    def by_arithmetic() -> None:
        pv, solution = field_kernel._solve(kernel, in_field, date, kernel.gcrf_sky)
        field_kernel._by_field_arithmetic(kernel, pv, date, kernel.gcrf_sky, solution)

    analytic = partial(field_kernel.rotation, kernel, in_field, date, kernel.gcrf_sky)
    work = {
        "analytic Jacobian": _per_call(analytic, 2000),
        "Field arithmetic": _per_call(by_arithmetic, 2000),
    }
    report("Gradient rotation", alternate(work, rounds, 2), "analytic Jacobian", "us")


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
