"""A POD simulation to start from: what the attitude law is worth across a SWOT flip.

It simulates range and range rate to the DORIS antenna from an invented ground network, then fits
the orbit three ways. It runs offline on the built-in data: python examples/pod_simulation.py
"""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

import orekit_attitudes as oa

oa.init()

from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.hipparchus.optim.nonlinear.vector.leastsquares import GaussNewtonOptimizer
from org.orekit.attitudes import LofOffset
from org.orekit.bodies import AnalyticalSolarPositionProvider, GeodeticPoint, OneAxisEllipsoid
from org.orekit.estimation.leastsquares import BatchLSEstimator
from org.orekit.estimation.measurements import GroundStation, ObservableSatellite, Range, RangeRate
from org.orekit.forces.drag import DragForce
from org.orekit.forces.gravity import J2OnlyPerturbation
from org.orekit.forces.radiation import SolarRadiationPressure
from org.orekit.frames import FramesFactory, LOFType, TopocentricFrame
from org.orekit.models.earth.atmosphere import HarrisPriester
from org.orekit.orbits import CartesianOrbit, PositionAngleType
from org.orekit.propagation.conversion import (
    DormandPrince853IntegratorBuilder,
    NumericalPropagatorBuilder,
)
from org.orekit.time import AbsoluteDate, TimeScalesFactory
from org.orekit.utils import Constants, IERSConventions, PVCoordinates

HOURS = 2.0
POINT = "doris_2ghz"
SIGMAS = {Range: 0.01, RangeRate: 3e-4}  # m and m/s
CASES = ("law", "LofOffset", "no lever arm")

GCRF = FramesFactory.getGCRF()
ITRF = FramesFactory.getITRF(IERSConventions.IERS_2010, True)
MU, RADIUS = Constants.EGM96_EARTH_MU, Constants.EGM96_EARTH_EQUATORIAL_RADIUS
EARTH = OneAxisEllipsoid(RADIUS, Constants.WGS84_EARTH_FLATTENING, ITRF)
SUN = AnalyticalSolarPositionProvider()  # good enough for a force; the law has its own Sun
LOF = LofOffset(GCRF, LOFType.LVLH_CCSDS)
CRAFT, LAW = oa.spacecraft("swot"), oa.SwotAttitude()


class Fit(NamedTuple):
    error: np.ndarray  # (n, 3): fitted minus true position, radial, along-track, cross-track, in m
    seconds: np.ndarray
    misplaced: list[float]  # m: how far each precomputed arc put the antenna off, on its own fit

    @property
    def rms(self) -> float:
        return float(np.sqrt(np.mean(np.sum(self.error**2, axis=1))))


def builder(orbit: Any, attitude: Any, arrays: Any = LAW) -> Any:
    """`arrays` tells the angle of the solar arrays: the law, or a precomputed arc."""
    # With steps of 60 s, eclipse crossings alone leave about a millimetre of integration noise.
    integrator = DormandPrince853IntegratorBuilder(1e-3, 20.0, 1e-5)
    result = NumericalPropagatorBuilder(orbit, integrator, PositionAngleType.TRUE, 1.0)
    result.setAttitudeProvider(attitude)  # else the attitude is inertial, and Orekit says nothing
    result.setMass(CRAFT.mass)
    surfaces = CRAFT.surface_model(arrays)
    result.addForceModel(J2OnlyPerturbation(MU, RADIUS, -Constants.EGM96_EARTH_C20, ITRF))
    result.addForceModel(SolarRadiationPressure(SUN, EARTH, surfaces))
    result.addForceModel(DragForce(HarrisPriester(SUN, EARTH), surfaces))
    return result


def ephemeris(propagator: Any) -> Any:
    generator = propagator.getEphemerisGenerator()
    propagator.propagate(propagator.getInitialState().getDate().shiftedBy(HOURS * 3600.0))
    return generator.getGeneratedEphemeris()


def true_orbit() -> Any:
    """An arc of the nominal orbit with a flip near its middle."""
    nominal = oa.nominal_orbit("swot")
    events = oa.events(LAW, nominal, start="2024-01-31", stop="2024-02-02")
    flip = next(event.utc for event in events if event.kind == "flip").astype("datetime64[m]")
    start = AbsoluteDate(f"{flip}:00", TimeScalesFactory.getUTC()).shiftedBy(-HOURS * 1800.0)
    orbit = CartesianOrbit(nominal.propagator().getPVCoordinates(start, GCRF), GCRF, MU)
    return ephemeris(builder(orbit, LAW).buildPropagator())


def network(count: int = 30) -> list[Any]:
    """Stations spread evenly over the globe, oceans included."""
    stations = []
    for i in range(count):
        site = GeodeticPoint(math.asin((2 * i + 1) / count - 1), 2.39996 * i, 0.0)
        station = GroundStation(TopocentricFrame(EARTH, site, f"station {i}"))
        # Orekit needs these dates even though the offsets are zero.
        station.getPrimeMeridianOffsetDriver().setReferenceDate(AbsoluteDate.J2000_EPOCH)
        station.getPolarOffsetXDriver().setReferenceDate(AbsoluteDate.J2000_EPOCH)
        station.getPolarOffsetYDriver().setReferenceDate(AbsoluteDate.J2000_EPOCH)
        stations.append(station)
    return stations


def measurement(
    kind: Any, station: Any, date: Any, value: float, craft: Any = CRAFT, **options: Any
) -> Any:
    """With no `craft` there is no lever arm. `options` go to its modifier."""
    satellite = ObservableSatellite(0)
    if kind is Range:
        result = Range(station, True, date, value, SIGMAS[kind], 1.0, satellite)
    else:
        result = RangeRate(station, date, value, SIGMAS[kind], 1.0, False, satellite)
    if craft:
        modifier = craft.range_modifier if kind is Range else craft.range_rate_modifier
        result.addModifier(modifier(POINT, **options))
    return result


def observe(truth: Any, seed: int | None = None, craft: Any = CRAFT) -> list[tuple[Any, ...]]:
    """Each minute, from every station above 10 deg. Without a seed there is no noise."""
    noise, stations, observations = np.random.default_rng(seed), network(), []
    for seconds in np.arange(30.0, HOURS * 3600.0, 60.0):
        state = truth.propagate(truth.getMinDate().shiftedBy(seconds))
        for station in stations:
            site = station.getBaseFrame()
            if site.getElevation(state.getPosition(), GCRF, state.getDate()) > math.radians(10.0):
                for kind, sigma in SIGMAS.items():
                    model = measurement(kind, station, state.getDate(), 0.0, craft)
                    value = model.estimateWithoutDerivatives([state]).getEstimatedValue()[0]
                    value += 0.0 if seed is None else noise.normal(0.0, sigma)
                    observations.append((kind, station, state.getDate(), value))
    return observations


def precomputed(orbit: Any) -> oa.AttitudeArc:
    """The law along the orbit that starts there. A plain attitude will do to propagate it."""
    reference = builder(orbit, LOF, oa.SwotAttitude(arrays_deg=0)).buildPropagator()
    return oa.precompute(LAW, reference, stop=orbit.getDate().shiftedBy(HOURS * 3600.0))


def estimate(start: Any, measurements: Iterable[Any], threshold: float = 1e-3) -> Any:
    """Leaves the estimated initial state in the builder `start`, and gives the estimator."""
    estimator = BatchLSEstimator(GaussNewtonOptimizer(), start)
    estimator.setParametersConvergenceThreshold(threshold)
    estimator.setMaxIterations(15)
    estimator.setMaxEvaluations(15)
    for each in measurements:
        estimator.addMeasurement(each)
    estimator.estimate()
    return estimator


def fit(truth: Any, observations: list[tuple[Any, ...]], case: str) -> Fit:
    """Estimates the initial state, from a guess 10 m off."""
    pv = truth.getInitialState().getPVCoordinates()
    guess = PVCoordinates(pv.getPosition().add(Vector3D(6.0, 8.0, 0.0)), pv.getVelocity())
    orbit, misplaced = CartesianOrbit(guess, GCRF, pv.getDate(), MU), []
    craft = None if case == "no lever arm" else CRAFT
    # An arc goes by date, so with the law it is made again after a rough first fit.
    for threshold in (1.0, 1e-3) if case == "law" else (1e-3,):
        arc = precomputed(orbit)
        start = builder(orbit, LOF if case == "LofOffset" else arc.provider, arc)
        estimate(start, (measurement(*each, craft) for each in observations), threshold)
        fitted = ephemeris(start.buildPropagator())
        orbit = start.buildPropagator().getInitialState().getOrbit()
        misplaced.append(arc.displacement(fitted, CRAFT.lever_arm(POINT)))

    seconds, errors = np.arange(0, HOURS * 3600, 60), []
    for date in map(pv.getDate().shiftedBy, seconds.tolist()):
        true = truth.getPVCoordinates(date, GCRF)
        error = fitted.getPosition(date, GCRF).subtract(true.getPosition())
        errors.append(LOFType.QSW.rotationFromInertial(true).applyTo(error).toArray())
    return Fit(np.array(errors), seconds, misplaced)


def calibrate(truth: Any, observations: list[tuple[Any, ...]]) -> tuple[np.ndarray, np.ndarray]:
    """The antenna's offset from the table's point and its formal errors, fitted with the orbit."""
    arc, craft = oa.precompute(LAW, truth), oa.spacecraft("swot")  # a new craft has new drivers
    start = builder(truth.getInitialState().getOrbit(), arc.provider, arc)
    estimator = estimate(start, (measurement(*each, craft, estimate=True) for each in observations))
    drivers = craft.range_modifier(POINT, estimate=True).getParametersDrivers()
    variances = np.diag(np.array(estimator.getPhysicalCovariances(1e-12).getData()))
    return np.array([driver.getValue() for driver in drivers]), np.sqrt(variances[-3:])


def simulate(seed: int | None = None, cases: Iterable[str] = CASES) -> dict[str, float]:
    """The 3D RMS orbit error of each case, in metres."""
    truth = true_orbit()
    observations = observe(truth, seed)
    return {case: fit(truth, observations, case).rms for case in cases}


if __name__ == "__main__":
    print("3D RMS orbit error, noise-free, when the fit uses:")
    for name, rms in simulate().items():
        print(f"  {name:<14}{1e3 * rms:10.3f} mm")
