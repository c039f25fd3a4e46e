"""Fits of real precise orbits, which need a full orekit-data. Each takes about a minute.

python validation/orbit_fits.py OREKIT_DATA REAL_FOLDER
"""

import argparse
import json
import math
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from jpype import JImplements, JOverride

import orekit_attitudes as oa

oa.init()

from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.hipparchus.optim.nonlinear.vector.leastsquares import GaussNewtonOptimizer
from org.orekit.attitudes import Attitude, LofOffset, NadirPointing, YawCompensation
from org.orekit.bodies import CelestialBodyFactory, OneAxisEllipsoid
from org.orekit.estimation.leastsquares import BatchLSEstimator
from org.orekit.estimation.measurements import ObservableSatellite, Position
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
from org.orekit.time import AbsoluteDate, TimeScalesFactory
from org.orekit.utils import Constants, IERSConventions, PVCoordinates

FILES = {
    "s6a": "ssas6a30*",
    "swot": "SWOT_VOR*",
    "s3a": "ssas3a20*",
    "jason-3": "jason/ssaja320.b19*",
}
S6A_MASS = 1180.0  # kg; a round figure below the initial mass, not the mass of that day
IERS = IERSConventions.IERS_2010


class Result(NamedTuple):
    """Accelerations are in nm/s2; those once per revolution are amplitudes."""

    rms: float  # cm, 3D
    along: float
    along_per_revolution: float
    cross_per_revolution: float
    cross: float = math.nan  # along the orbit normal


class RealArc:
    """The first hours of a precise orbit, and the forces that do not depend on the attitude."""

    def __init__(
        self, folder: Path, mission: str, hours: int = 24, degree: int = 70, day: int | None = None
    ) -> None:
        """With `day`, of December 2019, the arc starts at 00:00 TAI and not with the file."""
        self.mission, self.craft = mission, oa.spacecraft(mission)
        self.mass = S6A_MASS if mission == "s6a" else self.craft.mass
        self.orbit = oa.read_orbit(sorted(folder.glob(FILES[mission])))
        self.gcrf, itrf = FramesFactory.getGCRF(), FramesFactory.getITRF(IERS, False)
        source, tai = self.orbit.propagator(), TimeScalesFactory.getTAI()
        start = source.getMinDate() if day is None else AbsoluteDate(2019, 12, day, tai)
        self.dates = [start.shiftedBy(300.0 * i) for i in range(12 * hours + 1)]
        self.truth = [source.getPVCoordinates(each, self.gcrf) for each in self.dates]

        field = GravityFieldFactory.getNormalizedProvider(degree, degree)
        self.mu, radius, ut1 = field.getMu(), field.getAe(), TimeScalesFactory.getUT1(IERS, False)
        self.sun, moon = CelestialBodyFactory.getSun(), CelestialBodyFactory.getMoon()
        self.earth = OneAxisEllipsoid(
            Constants.WGS84_EARTH_EQUATORIAL_RADIUS, Constants.WGS84_EARTH_FLATTENING, itrf
        )
        weather = CssiSpaceWeatherData(CssiSpaceWeatherData.DEFAULT_SUPPORTED_NAMES)
        self.air = NRLMSISE00(weather, self.sun, self.earth)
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

    def precomputed(self, law: Any = None, **options: Any) -> oa.AttitudeArc:
        law = law or oa.GeodeticPointingAttitude(self.mission, **options)
        return oa.precompute(law, self.orbit, start=self.dates[0], stop=self.dates[-1])

    def one_day(self, case: str) -> Result:
        """With radiation pressure and drag. `case` is the attitude, or "cannonball"."""
        law, plain = (
            oa.GeodeticPointingAttitude(self.mission),
            LofOffset(self.gcrf, LOFType.LVLH_CCSDS),
        )
        if case == "cannonball":  # round figures, not published ones
            lit = radiation.IsotropicRadiationSingleCoefficient(15.0, 1.3)
            return self._fit(plain, lit, drag.IsotropicDrag(15.0, 2.2))
        if case == "arc":
            arc = self.precomputed()
            attitude, surfaces = arc.provider, self.craft.surface_model(arc)
        elif case == "law":
            attitude, surfaces = law, self.craft.surface_model(law)
        else:  # Orekit's own laws, with Orekit's own plates
            peer = YawCompensation(self.gcrf, NadirPointing(self.gcrf, self.earth))
            attitude = plain if case == "LofOffset" else peer
            surfaces = self.craft.surface_model(oa.SwotAttitude(arrays_deg=30))
        return self._fit(attitude, surfaces, surfaces)

    def cross_track(self, craft: oa.Spacecraft | None, law: Any = None, **options: Any) -> Result:
        """With only the Sun's pressure on `craft`, if any, and a constant cross-track term."""
        arc = self.precomputed(law, **options)
        return self._fit(arc.provider, craft and craft.surface_model(arc), None, cross=True)

    def _fit(self, attitude: Any, lit: Any, blown: Any, cross: bool = False) -> Result:
        guess = PVCoordinates(self.truth[0].getPosition(), self.truth[0].getVelocity())
        orbit = CartesianOrbit(guess, self.gcrf, self.dates[0], self.mu)
        integrator = DormandPrince853IntegratorBuilder(1e-3, 60.0, 1e-3)
        builder = NumericalPropagatorBuilder(orbit, integrator, PositionAngleType.TRUE, 1.0)
        builder.setMass(self.mass)
        builder.setAttitudeProvider(attitude)
        terms = self._empirical_terms(cross)
        forces = [*self.gravity, *terms]
        forces += [radiation.SolarRadiationPressure(self.sun, self.earth, lit)] if lit else []
        forces += [drag.DragForce(self.air, blown)] if blown else []
        for force in forces:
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
        along, a, b, c, d, *rest = (1e9 * t.getParametersDrivers().get(0).getValue() for t in terms)
        rms = 100 * math.sqrt(3.0 * np.mean(residuals**2))
        return Result(rms, along, math.hypot(a, b), math.hypot(c, d), *rest)

    def _empirical_terms(self, cross: bool) -> list[Any]:
        """Constant along-track; sine and cosine along and across it; constant cross-track."""
        epoch = self.dates[0]
        theta = np.unwrap(oa.sample(self.mission, self.orbit, self.dates).theta)
        period = math.tau * self.dates[-1].durationFrom(epoch) / (theta[-1] - theta[0])
        models = [(Vector3D.PLUS_J, empirical.PolynomialAccelerationModel("along", epoch, 0))]
        for name, axis in (("along", Vector3D.PLUS_J), ("cross", Vector3D.PLUS_K)):
            for phase in (0.0, math.pi / 2):  # two fixed phases keep the problem linear
                model = empirical.HarmonicAccelerationModel(f"{name} {phase:.0f}", epoch, period, 1)
                model.getParametersDrivers().get(1).setValue(phase)
                models.append((axis, model))
        if cross:
            models.append(
                (Vector3D.PLUS_K, empirical.PolynomialAccelerationModel("cross", epoch, 0))
            )
        for _, model in models:
            model.getParametersDrivers().get(0).setSelected(True)
        orbital = LofOffset(self.gcrf, LOFType.QSW)
        return [empirical.ParametricAcceleration(axis, orbital, model) for axis, model in models]


def without_cant() -> oa.Spacecraft:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "flat.toml")
        path.write_text('based_on = "s3a"\nspacecraft.sun_tracking.cant_deg = 0\n')
        return oa.spacecraft(path)


def doubled(craft: oa.Spacecraft) -> oa.Spacecraft:
    return craft.with_plates(replace(p, area=2 * p.area) if p.on_array else p for p in craft.plates)


@JImplements("org.orekit.attitudes.AttitudeProvider")
class InverseYaw:
    """Jason's steering, turned the other way from forward flight."""

    def __init__(self) -> None:
        self._laws = [
            oa.GeodeticPointingAttitude("jason-3", direction=d) for d in ("steering", "forward")
        ]

    @JOverride
    def getAttitude(self, source: Any, date: Any, frame: Any) -> Any:
        steered, forward = (law.getAttitudeRotation(source, date, frame) for law in self._laws)
        rotation = forward.applyTo(steered.applyInverseTo(forward))
        return Attitude(date, frame, rotation, Vector3D.ZERO, Vector3D.ZERO)


def fits(folder: Path) -> Iterator[tuple[str, Callable[[], Result]]]:
    swot, s3a = (RealArc(folder, mission, hours=13, degree=100) for mission in ("swot", "s3a"))
    yield "SWOT: no plates", lambda: swot.cross_track(None)
    yield "SWOT: the rule", lambda: swot.cross_track(swot.craft)
    yield "SWOT: arrays at 0", lambda: swot.cross_track(swot.craft, arrays_deg=0)
    yield "SWOT: arrays at 12", lambda: swot.cross_track(swot.craft, arrays_deg=12)
    yield "SWOT: twice the area", lambda: swot.cross_track(doubled(swot.craft))
    yield "Sentinel-3A: no plates", lambda: s3a.cross_track(None)
    yield "Sentinel-3A: canted", lambda: s3a.cross_track(s3a.craft)
    yield "Sentinel-3A: not canted", lambda: s3a.cross_track(without_cant())
    steering, fixed = (
        RealArc(folder, "jason-3", hours=13, degree=100, day=day) for day in (25, 14)
    )
    jason, backwards = steering.craft, InverseYaw()
    yield "Jason-3 at 42 deg: no plates", lambda: steering.cross_track(None)
    yield "Jason-3 at 42 deg: the law, steering", lambda: steering.cross_track(jason)
    yield "Jason-3 at 42 deg: fixed yaw", lambda: steering.cross_track(jason, direction="forward")
    yield "Jason-3 at 42 deg: twice the array", lambda: steering.cross_track(doubled(jason))
    yield "Jason-3 at 42 deg: yaw of the wrong sign", lambda: steering.cross_track(jason, backwards)
    yield "Jason-3 at 28 deg: the law, fixed yaw", lambda: fixed.cross_track(jason)
    yield "Jason-3 at 28 deg: steering", lambda: fixed.cross_track(jason, direction="steering")
    s6a = RealArc(folder, "s6a")
    for case in ("law", "arc", "LofOffset", "cannonball"):
        yield f"Sentinel-6A: {case}", lambda case=case: s6a.one_day(case)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Fit real orbits, and print a JSON line for each.")
    parser.add_argument("data", help="a full orekit-data folder or zip")
    parser.add_argument("real", type=Path, help="the folder with the agencies' files")
    options = parser.parse_args()
    oa.init(data=options.data)
    for name, fit in fits(options.real):
        print(json.dumps({"name": name, **fit()._asdict()}), flush=True)
