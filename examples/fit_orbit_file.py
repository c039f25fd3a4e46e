"""Fit a precise orbit file with the attitude law and the plates, and print the residuals.

    python examples/fit_orbit_file.py s6a ORBIT_FILE --data OREKIT_DATA

The gravity field is not part of this package. It comes from OREKIT_DATA, a copy of
https://gitlab.orekit.org/orekit/orekit-data (whose field is Potential/eigen-6s.gfc) or any folder
with an ICGEM .gfc file. So do the Sun and the Moon. Tides and drag are left out: add your own.
"""

import argparse
from typing import Any

import numpy as np
from jpype import JException

import orekit_attitudes as oa

oa.init()

from org.hipparchus.optim.nonlinear.vector.leastsquares import GaussNewtonOptimizer
from org.orekit.bodies import (
    AnalyticalSolarPositionProvider,
    CelestialBodyFactory,
    OneAxisEllipsoid,
)
from org.orekit.estimation.leastsquares import BatchLSEstimator
from org.orekit.estimation.measurements import ObservableSatellite, Position
from org.orekit.forces.gravity import HolmesFeatherstoneAttractionModel, ThirdBodyAttraction
from org.orekit.forces.gravity.potential import GravityFieldFactory
from org.orekit.forces.radiation import SolarRadiationPressure
from org.orekit.frames import FramesFactory, LOFType
from org.orekit.orbits import CartesianOrbit, PositionAngleType
from org.orekit.propagation.conversion import (
    DormandPrince853IntegratorBuilder,
    NumericalPropagatorBuilder,
)
from org.orekit.utils import Constants, IERSConventions


def gravity(itrf: Any, degree: int) -> tuple[float, list[Any]]:
    """The Earth's mu, and the forces."""
    try:
        field = GravityFieldFactory.getNormalizedProvider(degree, degree)
    except JException:
        raise SystemExit(
            f"There is no gravity field of degree {degree}. Give --data a copy of "
            "https://gitlab.orekit.org/orekit/orekit-data, or a folder with an ICGEM .gfc file."
        ) from None
    forces = [HolmesFeatherstoneAttractionModel(itrf, field)]
    try:
        forces += map(
            ThirdBodyAttraction, [CelestialBodyFactory.getSun(), CelestialBodyFactory.getMoon()]
        )
    except JException:
        print("The data has no JPL ephemeris, so the pull of the Sun and the Moon is left out.")
    return field.getMu(), forces


def fit(mission: str, path: str, hours: float, degree: int) -> np.ndarray:
    """File minus fit every five minutes, (n, 3): radial, along-track and cross-track, in metres."""
    gcrf, itrf = FramesFactory.getGCRF(), FramesFactory.getITRF(IERSConventions.IERS_2010, False)
    mu, forces = gravity(itrf, degree)
    orbit, craft = oa.read_orbit(path, mission), oa.spacecraft(mission)
    source = orbit.propagator()
    seconds = min(3600.0 * hours, source.getMaxDate().durationFrom(source.getMinDate()))
    dates = [source.getMinDate().shiftedBy(t) for t in np.arange(0.0, seconds, 300.0).tolist()]
    states = [source.getPVCoordinates(date, gcrf) for date in dates]

    arc = oa.precompute(mission, orbit, stop=dates[-1])
    earth = OneAxisEllipsoid(
        Constants.WGS84_EARTH_EQUATORIAL_RADIUS, Constants.WGS84_EARTH_FLATTENING, itrf
    )
    forces.append(
        SolarRadiationPressure(AnalyticalSolarPositionProvider(), earth, craft.surface_model(arc))
    )
    integrator = DormandPrince853IntegratorBuilder(1e-3, 60.0, 1e-4)
    builder = NumericalPropagatorBuilder(
        CartesianOrbit(states[0], gcrf, mu), integrator, PositionAngleType.TRUE, 1.0
    )
    builder.setAttitudeProvider(arc.provider)  # else the attitude is inertial, without a word
    builder.setMass(craft.mass)
    for force in forces:
        builder.addForceModel(force)

    estimator = BatchLSEstimator(GaussNewtonOptimizer(), builder)
    estimator.setParametersConvergenceThreshold(1e-2)
    estimator.setMaxIterations(20)
    estimator.setMaxEvaluations(20)
    for pv in states:
        estimator.addMeasurement(
            Position(pv.getDate(), pv.getPosition(), 1.0, 1.0, ObservableSatellite(0))
        )
    (fitted,) = estimator.estimate()
    return np.array(
        [
            LOFType.QSW.rotationFromInertial(pv)
            .applyTo(pv.getPosition().subtract(fitted.getPosition(pv.getDate(), gcrf)))
            .toArray()
            for pv in states
        ]
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("mission", help="like s6a or swot")
    parser.add_argument("orbit_file", help="SP3, or any format that read_orbit takes")
    parser.add_argument("--data", help="the folder or zip with the gravity field")
    parser.add_argument("--hours", type=float, default=12.0, help="from the file's start (12)")
    parser.add_argument("--degree", type=int, default=70, help="of the gravity field (70)")
    options = parser.parse_args()
    oa.init(data=options.data)
    residuals = fit(options.mission, options.orbit_file, options.hours, options.degree)
    print(f"RMS of {len(residuals)} positions, in cm:")
    for name, values in zip(("radial", "along-track", "cross-track"), residuals.T, strict=True):
        print(f"  {name:<12}{100 * np.sqrt(np.mean(values**2)):8.2f}")
