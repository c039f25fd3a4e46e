"""Fits one day of a real Sentinel-6A precise orbit, with each attitude and with a cannonball.

python validation/real_orbit_fit.py OREKIT_DATA SP3_FILE
"""

import argparse
import math
from typing import Any, NamedTuple

import numpy as np

import orekit_attitudes as oa

oa.init()

from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.hipparchus.optim.nonlinear.vector.leastsquares import GaussNewtonOptimizer
from org.orekit.attitudes import LofOffset, NadirPointing, YawCompensation
from org.orekit.bodies import CelestialBodyFactory, OneAxisEllipsoid
from org.orekit.data import DataSource
from org.orekit.estimation.leastsquares import BatchLSEstimator
from org.orekit.estimation.measurements import ObservableSatellite, Position
from org.orekit.files.sp3 import SP3Parser
from org.orekit.forces import drag, empirical, gravity, radiation
from org.orekit.forces.gravity.potential import GravityFieldFactory
from org.orekit.frames import FramesFactory, LOFType
from org.orekit.models.earth.atmosphere import NRLMSISE00
from org.orekit.models.earth.atmosphere.data import CssiSpaceWeatherData
from org.orekit.orbits import CartesianOrbit, PositionAngleType
from org.orekit.propagation.conversion import (
    DormandPrince853IntegratorBuilder,
    NumericalPropagatorBuilder,
)
from org.orekit.time import TimeScalesFactory
from org.orekit.utils import Constants, IERSConventions, PVCoordinates

CASES = ("law", "LofOffset", "YawCompensation", "cannonball")
MASS = 1180.0  # kg; a round figure below the initial mass, not the mass of that day
CANNONBALL = {"area": 15.0, "reflection": 1.3, "drag": 2.2}  # round figures, not published ones
IERS = IERSConventions.IERS_2010


class Result(NamedTuple):
    rms: float  # m, 3D
    along: float  # m/s2, constant
    along_per_revolution: float  # m/s2, amplitudes
    cross_per_revolution: float


class Day:
    """A day of an SP3 file, and the forces that do not depend on the attitude."""

    def __init__(self, sp3: str, number: int = 0) -> None:
        self.gcrf, itrf = FramesFactory.getGCRF(), FramesFactory.getITRF(IERS, False)
        (satellite,) = (
            SP3Parser(Constants.EGM96_EARTH_MU, 7, lambda _: itrf)
            .parse(DataSource(sp3))
            .getSatellites()
            .values()
        )
        records = list(satellite.getSegments().get(0).getCoordinates())[1440 * number :][:1441:5]
        self.truth = [
            itrf.getTransformTo(self.gcrf, r.getDate()).transformPVCoordinates(r) for r in records
        ]

        field, ut1 = (
            GravityFieldFactory.getNormalizedProvider(70, 70),
            TimeScalesFactory.getUT1(IERS, False),
        )
        self.mu, radius = field.getMu(), field.getAe()
        self.sun, moon = CelestialBodyFactory.getSun(), CelestialBodyFactory.getMoon()
        self.earth = OneAxisEllipsoid(
            Constants.WGS84_EARTH_EQUATORIAL_RADIUS, Constants.WGS84_EARTH_FLATTENING, itrf
        )
        self.air = NRLMSISE00(
            CssiSpaceWeatherData(CssiSpaceWeatherData.DEFAULT_SUPPORTED_NAMES), self.sun, self.earth
        )
        self.gravity = [
            gravity.HolmesFeatherstoneAttractionModel(itrf, field),
            gravity.ThirdBodyAttraction(self.sun),
            gravity.ThirdBodyAttraction(moon),
            gravity.SolidTides(
                itrf, radius, self.mu, field.getTideSystem(), IERS, ut1, self.sun, moon
            ),
            gravity.OceanTides(itrf, radius, self.mu, 30, 30, IERS, ut1),
            gravity.Relativity(self.mu),
        ]

    def fit(self, case: str) -> Result:
        first = self.truth[0]
        guess = PVCoordinates(first.getPosition(), first.getVelocity())
        orbit = CartesianOrbit(guess, self.gcrf, first.getDate(), self.mu)
        integrator = DormandPrince853IntegratorBuilder(1e-3, 60.0, 1e-3)
        builder = NumericalPropagatorBuilder(orbit, integrator, PositionAngleType.TRUE, 1.0)
        builder.setMass(MASS)
        builder.setAttitudeProvider(self._attitude(case))
        terms = self._empirical_terms(orbit)
        for force in (*self.gravity, *self._surface_forces(case), *terms):
            builder.addForceModel(force)

        estimator = BatchLSEstimator(GaussNewtonOptimizer(), builder)
        estimator.setParametersConvergenceThreshold(1e-2)
        estimator.setMaxIterations(20)
        estimator.setMaxEvaluations(20)
        for pv in self.truth:
            estimator.addMeasurement(
                Position(pv.getDate(), pv.getPosition(), 1.0, 1.0, ObservableSatellite(0))
            )
        estimator.estimate()
        residuals = np.array(estimator.getOptimum().getResiduals().toArray())
        along, *pairs = (term.getParametersDrivers().get(0).getValue() for term in terms)
        return Result(
            math.sqrt(3.0 * np.mean(residuals**2)),
            along,
            math.hypot(*pairs[:2]),
            math.hypot(*pairs[2:]),
        )

    def _attitude(self, case: str) -> Any:
        if case == "YawCompensation":
            return YawCompensation(self.gcrf, NadirPointing(self.gcrf, self.earth))
        return oa.Sentinel6Attitude() if case == "law" else LofOffset(self.gcrf, LOFType.LVLH_CCSDS)

    def _surface_forces(self, case: str) -> list[Any]:
        lit = blown = oa.spacecraft("sentinel-6").surface_model()
        if case == "cannonball":
            area, reflection, drag_coefficient = CANNONBALL.values()
            lit = radiation.IsotropicRadiationSingleCoefficient(area, reflection)
            blown = drag.IsotropicDrag(area, drag_coefficient)
        return [
            radiation.SolarRadiationPressure(self.sun, self.earth, lit),
            drag.DragForce(self.air, blown),
        ]

    def _empirical_terms(self, orbit: Any) -> list[Any]:
        """Constant along-track, then sine and cosine along-track and cross-track."""
        epoch, period = orbit.getDate(), 9.9156428 * 86400.0 / 127
        models = [(Vector3D.PLUS_J, empirical.PolynomialAccelerationModel("along", epoch, 0))]
        for name, axis in (("along", Vector3D.PLUS_J), ("cross", Vector3D.PLUS_K)):
            for phase in (0.0, math.pi / 2):  # two fixed phases keep the problem linear
                model = empirical.HarmonicAccelerationModel(f"{name} {phase:.0f}", epoch, period, 1)
                model.getParametersDrivers().get(1).setValue(phase)
                models.append((axis, model))
        for _, model in models:
            model.getParametersDrivers().get(0).setSelected(True)
        orbital = LofOffset(self.gcrf, LOFType.QSW)
        return [empirical.ParametricAcceleration(axis, orbital, model) for axis, model in models]


def table(results: dict[str, Result]) -> str:
    lines = [f"{'':<18}{'3D RMS':>8}{'along':>10}{'along 1/rev':>14}{'cross 1/rev':>14}"]
    lines.append(f"{'':<18}{'cm':>8}{'nm/s2':>10}{'nm/s2':>14}{'nm/s2':>14}")
    for case, (rms, *terms) in results.items():
        along, periodic, cross = (1e9 * term for term in terms)
        lines.append(f"{case:<18}{100 * rms:8.2f}{along:10.2f}{periodic:14.2f}{cross:14.2f}")
    return "\n".join(lines)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Fit one day of a Sentinel-6A precise orbit.")
    parser.add_argument("data", help="a full orekit-data folder or zip")
    parser.add_argument("sp3", help="a Sentinel-6A SP3 file with a record each minute")
    parser.add_argument("--day", type=int, default=0, help="which day of the file, from 0")
    options = parser.parse_args()
    oa.init(data=options.data)
    day = Day(options.sp3, options.day)
    print(table({case: day.fit(case) for case in CASES}))
