"""Lever-arm modifiers against finite differences, and in a simulated orbit determination."""

from functools import cache
from itertools import product

import numpy as np
from org.hipparchus.optim.nonlinear.vector.leastsquares import GaussNewtonOptimizer
from org.orekit.bodies import GeodeticPoint
from org.orekit.estimation.leastsquares import BatchLSEstimator
from org.orekit.estimation.measurements import (
    GroundStation,
    ObservableSatellite,
    QuadraticClockModel,
    Range,
    RangeRate,
)
from org.orekit.estimation.measurements.gnss import AmbiguityCache, OneWayGNSSPhase, OneWayGNSSRange
from org.orekit.forces.gravity import J2OnlyPerturbation
from org.orekit.frames import TopocentricFrame
from org.orekit.orbits import PositionAngleType
from org.orekit.propagation.conversion import (
    DormandPrince853IntegratorBuilder,
    NumericalPropagatorBuilder,
)
from support import (
    EARTH,
    EPOCH,
    FRAMES,
    GCRF,
    J2,
    MU,
    RADIUS,
    ephemeris,
    numerical,
    orbit_through,
    swot_orbit,
    xyz,
)

import orekit_attitudes as oa

CRAFT, POINT, SATELLITE = oa.spacecraft("swot"), "doris_2ghz", ObservableSatellite(0)
TIMES = [100.0, 350.0, 480.0, 700.0]
RATE_CASES = list(product([15.0, -15.0], [False, True]))


@cache
def overpass(beta):
    orbit = ephemeris(numerical(swot_orbit(beta), oa.SwotAttitude(), accuracy=1e-8), 900)
    middle = EPOCH.shiftedBy(450.0)
    below = EARTH.transform(orbit.getPosition(middle, GCRF), GCRF, middle)
    return orbit, station_at(below.getLatitude() + 0.03, below.getLongitude() + 0.05)


def station_at(latitude, longitude):
    site = GeodeticPoint(latitude, longitude, 100.0)
    station = GroundStation(TopocentricFrame(EARTH, site, f"site at {longitude:.2f}"))
    for name in ("PrimeMeridianOffset", "PolarOffsetX", "PolarOffsetY"):
        getattr(station, f"get{name}Driver")().setReferenceDate(EPOCH)
    return station


def ground(kind, station, when, two_way, observed=0.0):
    if kind is Range:
        return Range(station, two_way, when, observed, 1.0, 1.0, SATELLITE)
    return RangeRate(station, when, observed, 1.0, 1.0, two_way, SATELLITE)


def value(measurement, state):
    return measurement.estimateWithoutDerivatives([state]).getEstimatedValue()[0]


def correction(measurement, modifier, state):
    def both_ways():
        with_derivatives = measurement.estimate(0, 0, [state]).getEstimatedValue()[0]
        return np.array([value(measurement, state), with_derivatives])

    plain = both_ways()
    measurement.addModifier(modifier)
    change = both_ways() - plain
    assert abs(change[0] - change[1]) < 1e-7
    return change[0]


def range_rate_error(beta, two_way):
    """The range-rate correction against the derivative of the range correction."""
    orbit, station = overpass(beta)

    def at(kind, seconds):
        state = orbit.propagate(EPOCH.shiftedBy(seconds))
        modifier = CRAFT.range_modifier if kind is Range else CRAFT.range_rate_modifier
        return correction(ground(kind, station, state.getDate(), two_way), modifier(POINT), state)

    return max(
        abs(at(RangeRate, t) - (at(Range, t + 0.1) - at(Range, t - 0.1)) / 0.2) for t in TIMES
    )


KINDS = ["range", "two-way range", "range rate", "two-way range rate", "GNSS range", "GNSS phase"]


def of_kind(kind, station, state, observed=0.0, toward=(4e6, 0, 0)):
    """A measurement at the state's date, and the name of its modifier."""
    when, common = state.getDate(), (1.0, 1.0, SATELLITE)
    if not kind.startswith("GNSS"):
        measurement = ground(
            RangeRate if "rate" in kind else Range, station, when, "two" in kind, observed
        )
        return measurement, "range_rate_modifier" if "rate" in kind else "range_modifier"
    emitter = orbit_through(3.5 * xyz(state.getPosition()) + toward, [0, 3800.0, 0], when)
    if "range" in kind:
        return OneWayGNSSRange(emitter, 0.0, when, observed, *common), "gnss_range_modifier"
    clock = QuadraticClockModel(EPOCH, 0.0, 0.0, 0.0)
    phase = OneWayGNSSPhase(emitter, "G01", clock, when, observed, 0.19, *common, AmbiguityCache())
    return phase, "gnss_phase_modifier"


SHIFT = np.array([0.03, -0.02, 0.05])


def displaced(shift=SHIFT):
    return CRAFT.with_point(POINT, CRAFT.points[POINT] + shift)


def partial_error(kind):
    """The derivatives in the antenna's offset against central differences, relative."""
    orbit, station = overpass(-15.0)
    state = orbit.propagate(EPOCH.shiftedBy(350.0))

    def modified(craft, **options):
        measurement, name = of_kind(kind, station, state)
        measurement.addModifier(modifier := getattr(craft, name)(POINT, **options))
        return measurement, modifier.getParametersDrivers()

    measurement, drivers = modified(oa.spacecraft("swot"), estimate=True)
    estimated = measurement.estimate(0, 0, [state])
    found = [estimated.getParameterDerivatives(driver)[0] for driver in drivers]
    ends = [[value(modified(displaced(s))[0], state) for s in (-step, step)] for step in np.eye(3)]
    expected = np.diff(ends)[:, 0] / 2
    return np.linalg.norm(found - expected) / np.linalg.norm(expected)


def displaced_measurements(kind, craft):
    """Noise-free, of an antenna moved by SHIFT, with modifiers of `craft` that estimate it."""
    orbit, station = overpass(15.0)
    sites, directions = (
        [station, *nearby(station)],
        np.random.default_rng(0).normal(0, 9e6, (99, 3)),
    )
    for i, seconds in enumerate(range(150, 750, 20)):
        state = orbit.propagate(EPOCH.shiftedBy(float(seconds)))
        truth, name = of_kind(kind, sites[i % 3], state, toward=directions[i])
        truth.addModifier(getattr(displaced(), name)(POINT))
        measurement, _ = of_kind(kind, sites[i % 3], state, value(truth, state), directions[i])
        measurement.addModifier(getattr(craft, name)(POINT, estimate=True))
        yield measurement


def nearby(station):
    site = station.getBaseFrame().getPoint()
    return [
        station_at(site.getLatitude() + a, site.getLongitude() + b)
        for a, b in ((0.1, -0.3), (-0.1, 0.3))
    ]


def known_orbit():
    """A builder of the overpass, with nothing of the orbit to estimate."""
    start = overpass(15.0)[0].getInitialState().getOrbit()
    builder = NumericalPropagatorBuilder(
        start, DormandPrince853IntegratorBuilder(1e-6, 60.0, 1e-8), PositionAngleType.TRUE, 1.0
    )
    builder.addForceModel(J2OnlyPerturbation(MU, RADIUS, J2, FRAMES["TOD"]))
    builder.setAttitudeProvider(oa.SwotAttitude())
    return builder


def estimate(builder, measurements, threshold=1e-3):
    """The modifiers are checked in a bare estimator, with a fixed or a Keplerian orbit."""
    estimator = BatchLSEstimator(GaussNewtonOptimizer(), builder)
    estimator.setParametersConvergenceThreshold(threshold)
    estimator.setMaxIterations(15)
    estimator.setMaxEvaluations(15)
    for each in measurements:
        estimator.addMeasurement(each)
    estimator.estimate()
    return estimator


def offset_of(craft):
    return np.array(
        [d.getValue() for d in craft.range_modifier(POINT, estimate=True).getParametersDrivers()]
    )


def offset_error(kind):
    """Of the displacement that batch least squares finds from one kind of measurement."""
    craft, builder = oa.spacecraft("swot"), known_orbit()
    builder.deselectDynamicParameters()
    estimate(builder, displaced_measurements(kind, craft))
    return np.linalg.norm(offset_of(craft) - SHIFT)
