"""Fits of real precise orbits, which need a full orekit-data. Each takes about half a minute.

python validation/orbit_fits.py OREKIT_DATA REAL_FOLDER
"""

import argparse
import json
import math
import tempfile
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from jpype import JImplements, JOverride

import orekit_attitudes as oa
from orekit_attitudes import pod

oa.init()

from org.hipparchus.geometry.euclidean.threed import RotationOrder, Vector3D
from org.orekit.attitudes import Attitude, LofOffset
from org.orekit.bodies import CelestialBodyFactory, OneAxisEllipsoid
from org.orekit.forces import drag, empirical, radiation
from org.orekit.frames import FramesFactory, LOFType
from org.orekit.models.earth.atmosphere import NRLMSISE00
from org.orekit.models.earth.atmosphere.data import CssiSpaceWeatherData
from org.orekit.time import AbsoluteDate, TimeScalesFactory
from org.orekit.utils import Constants, IERSConventions

FILES = {
    "s6a": "ssas6a30*",
    "swot": "SWOT_VOR*",
    "s3a": "ssas3a20*",
    "jason-3": "jason/ssaja320.b19*",
}
S6A_MASS = 1180.0  # kg; a round figure below the initial mass, not the mass of that day
S3A_MASS = 1130.0  # likewise
TRIAL_FIELD = "gravity/mixed-2020.gfc"


class Result(NamedTuple):
    """Accelerations are in nm/s2; those once per revolution are amplitudes."""

    rms: float  # cm, 3D
    along: float
    along_per_revolution: float
    cross_per_revolution: float
    cross: float = math.nan  # along the orbit normal


class RealArc:
    """The first hours of a precise orbit."""

    def __init__(
        self, folder: Path, mission: str, hours: int = 24, degree: int = 70, day: int | None = None
    ) -> None:
        """With `day`, of December 2019, the arc starts at 00:00 TAI and not with the file."""
        self.mission, self.degree, craft = mission, degree, oa.spacecraft(mission)
        self.craft = craft.with_mass(S6A_MASS) if mission == "s6a" else craft
        self.orbit = oa.read_orbit(sorted(folder.glob(FILES[mission])))
        first, tai = self.orbit.propagator().getMinDate(), TimeScalesFactory.getTAI()
        self.start = first if day is None else AbsoluteDate(2019, 12, day, tai)
        self.stop = self.start.shiftedBy(3600.0 * hours)

    def one_day(self, case: str) -> Result:
        """With radiation pressure and drag. `case` is the attitude, or "cannonball"."""
        if case == "cannonball":
            return self._fit(lof_offset(), self.craft, surfaces=(), extra_forces=cannonball())
        return self._fit(lof_offset() if case == "LofOffset" else None, self.craft)

    def cross_track(self, craft: oa.Spacecraft | None, law: Any = None, **options: Any) -> Result:
        """With only the Sun's pressure on `craft`, if any, and a constant cross-track term."""
        term = empirical.PolynomialAccelerationModel("cross", self.start, 0)
        term.getParametersDrivers().get(0).setSelected(True)
        orbital = LofOffset(FramesFactory.getGCRF(), LOFType.QSW)
        cross = empirical.ParametricAcceleration(Vector3D.PLUS_K, orbital, term)
        law = law or oa.GeodeticPointingAttitude(self.mission, **options)
        result = self._fit(
            law, craft, surfaces=["radiation"] if craft else [], extra_forces=[cross]
        )
        return result._replace(cross=1e9 * term.getParametersDrivers().get(0).getValue())

    def _fit(self, attitude: Any, craft: oa.Spacecraft | None, **options: Any) -> Result:
        model = pod.Model(self.mission, attitude, craft, "precise", self.degree, **options)
        fit = pod.fit(model, self.orbit, estimate=["empirical"], start=self.start, stop=self.stop)
        term = {name.removeprefix("empirical "): 1e9 * x for name, (x, _) in fit.parameters.items()}
        waves = (math.hypot(term[f"{a} sin"], term[f"{a} cos"]) for a in ("along", "cross"))
        return Result(100 * fit.rms["position"], term["along"], *waves)


def lof_offset() -> Any:
    return LofOffset(FramesFactory.getGCRF(), LOFType.LVLH_CCSDS)


def cannonball() -> list[Any]:
    """With round figures, not published ones."""
    sun, itrf = (
        CelestialBodyFactory.getSun(),
        FramesFactory.getITRF(IERSConventions.IERS_2010, False),
    )
    earth = OneAxisEllipsoid(
        Constants.WGS84_EARTH_EQUATORIAL_RADIUS, Constants.WGS84_EARTH_FLATTENING, itrf
    )
    air = NRLMSISE00(CssiSpaceWeatherData(CssiSpaceWeatherData.DEFAULT_SUPPORTED_NAMES), sun, earth)
    lit = radiation.IsotropicRadiationSingleCoefficient(15.0, 1.3)
    return [
        radiation.SolarRadiationPressure(sun, earth, lit),
        drag.DragForce(air, drag.IsotropicDrag(15.0, 2.2)),
    ]


def laser_fits(folder: Path) -> Iterator[dict[str, Any]]:
    """The RMS of a day of Sentinel-3A's normal points, and the reflector's y and z, in cm."""
    points, tle = (next(folder.glob(f"s3a_slr/*.{suffix}")) for suffix in ("npt", "tle"))
    stations = {"SLRF2014": "s3a_slr", "SLRF2020": "slrf2020"}
    craft, reflector = oa.spacecraft("s3a").with_mass(S3A_MASS), "laser_reflector"
    cases = [(a, s, "trial") for s in stations for a in ("law", "LofOffset")]
    cases += ("law", "SLRF2014", "EIGEN-6S"), ("no lever arm", "SLRF2014", "trial")
    for attitude, frame, field in cases:
        sinex, has_arm = sorted(folder.glob(f"{stations[frame]}/*.snx")), attitude != "no lever arm"
        ranges = pod.read_ranges(points, *sinex, reflector if has_arm else None)
        flown = orbital_axes() if attitude == "LofOffset" else None
        gravity = folder / TRIAL_FIELD if field == "trial" else None
        model = pod.Model("s3a", flown, craft, "precise", 100, gravity=gravity)
        estimate = ["drag", "empirical", *(["offset y", "offset z"] if has_arm else [])]
        fit = pod.fit(model, ranges, oa.read_orbit(tle), estimate=estimate)
        _, y, z = 100 * fit.model.craft.lever_arm(reflector) if has_arm else [math.nan] * 3
        rms = 100 * fit.rms["range"]
        yield {"laser": f"{attitude}, {frame}, {field} field", "rms": rms, "y": y, "z": z}


def daily_rms(model: pod.Model, orbit: oa.Trajectory, days: int, **options: Any) -> list[float]:
    """In cm, of one fit for each day from the orbit's first whole minute."""
    starts = orbit.start.astype("datetime64[m]") + 1 + np.arange(days + 1) * np.timedelta64(1, "D")
    return [
        100
        * pod.fit(model, orbit, estimate="empirical", start=a, stop=b, **options).rms["position"]
        for a, b in pairwise(starts)
    ]


def floor_fits(folder: Path) -> Iterator[dict[str, Any]]:
    orbit = oa.read_orbit(next(folder.glob(FILES["s6a"])))
    craft, field = oa.spacecraft("s6a").with_mass(S6A_MASS), {"gravity": folder / TRIAL_FIELD}
    for name, options, hours in (
        ("EIGEN-6S, the pole of IERS 2010", {"mean_pole": "iers2010"}, None),
        ("EIGEN-6S, the secular pole (the default)", {}, None),
        ("The same, with terms renewed every 6 h", {}, 6),
        ("The trial field, the secular pole", field, None),
        ("The same, with terms renewed every 6 h", field, 6),
    ):
        model = pod.Model("s6a", craft=craft, forces="precise", **options)
        rms = daily_rms(model, orbit, 6, empirical_hours=hours)
        yield {"floor": name, "mean": np.mean(rms), "best": min(rms), "worst": max(rms)}


def pole_fits(folder: Path) -> Iterator[dict[str, Any]]:
    """Jason-1's table has no plates, so it borrows those of Jason-3."""
    jason_1 = oa.spacecraft("jason-3").with_mass(oa.spacecraft("jason-1").mass)
    for name, file, craft in (
        ("Jason-1", "jason/ssaja1*", jason_1),
        ("Jason-2", "grgja2*", None),
        ("Jason-3", "jason/ssaja320.b19350*", None),
    ):
        orbit, means = oa.read_orbit(next(folder.glob(file))), {}
        for pole in ("iers2010", "secular"):
            model = pod.Model(name, craft=craft, forces="precise", mean_pole=pole)
            means[pole] = np.mean(daily_rms(model, orbit, 3))
        yield {"pole": f"{name}, {orbit.start.astype('datetime64[M]')}", **means}


def burn_fits(folder: Path) -> Iterator[dict[str, Any]]:
    """Four hours across a real burn of Jason-3."""
    orbit = oa.read_orbit(next(folder.glob("manoeuvres/ssaja3*")))
    burns = pod.read_burns(folder / "manoeuvres/ja3man.txt")
    span: Any = {"start": "2019-12-03T13:26", "stop": "2019-12-03T17:26"}
    for name, flown, estimate in (
        ("No burn", [], []),
        ("The burn as listed", burns, []),
        ("Its delta-v estimated", burns, ["burns"]),
    ):
        model = pod.Model("jason-3", forces="precise", burns=flown)
        fit = pod.fit(model, orbit, estimate=estimate, **span)
        sizes = (b.delta_v[1] for b in fit.model.burns if str(b.utc).startswith("2019-12-03"))
        yield {"burn": name, "rms": 100 * fit.rms["position"], "along": 1e3 * next(sizes, math.nan)}


def orbital_axes() -> Any:
    """`LofOffset` with Sentinel-3's axes: x against the velocity, and z to the Earth."""
    gcrf = FramesFactory.getGCRF()
    return LofOffset(gcrf, LOFType.LVLH_CCSDS, RotationOrder.ZYX, math.pi, 0.0, 0.0)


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
    for case in ("law", "LofOffset", "cannonball"):
        yield f"Sentinel-6A: {case}", lambda case=case: s6a.one_day(case)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Fit real orbits, and print a JSON line for each.")
    parser.add_argument("data", help="a full orekit-data folder or zip")
    parser.add_argument("real", type=Path, help="the folder with the agencies' files")
    options = parser.parse_args()
    oa.init(data=options.data)
    warnings.filterwarnings("ignore", "the residuals have an RMS")  # of the models made wrong
    for table in (laser_fits, floor_fits, pole_fits, burn_fits):
        for result in table(options.real):
            print(json.dumps(result), flush=True)
    for name, fit in fits(options.real):
        print(json.dumps({"name": name, **fit()._asdict()}), flush=True)
