"""Figures from real agency files, each against something made without this package."""

import csv
import tempfile
import warnings
from functools import cached_property
from pathlib import Path
from typing import Any

import erfa
import h5py
import numpy as np
from org.orekit.attitudes import NadirPointing, YawCompensation
from org.orekit.data import DataSource
from org.orekit.files.sp3 import SP3Parser
from org.orekit.propagation.analytical.tle import TLE, TLEPropagator
from scipy.spatial.transform import Rotation
from support import EARTH, GCRF, ITRF, date, scipy_rotation, wxyz

import orekit_attitudes as oa

# From SWOT's science products: `sc_yaw` for the first three, swath polarisation for the others.
SWOT_DIRECTIONS = {
    "2023-04-19T12:08:10": "forward",
    "2023-04-26T11:02:35": "forward",
    "2023-05-07T09:19:59": "forward",
    "2024-02-05T08:33:56": "forward",
    "2024-05-09T11:58:18": "backward",
    "2025-02-20T18:02:06": "backward",
}


def read_table(path: Path) -> dict[str, np.ndarray]:
    with open(path) as file:
        names, *rows = csv.reader(file)
    return dict(zip(names, np.array(rows).T, strict=True))


def numbers(table: dict[str, np.ndarray], *names: str) -> np.ndarray:
    return np.column_stack([table[name].astype(float) for name in names])


def rotations(table: dict[str, np.ndarray]) -> Rotation:
    return Rotation.from_quat(numbers(table, "q0", "q1", "q2", "q3"), scalar_first=True)


def along(provider: Any, source: Any, utc: np.ndarray) -> Rotation:
    # Not getAttitudeRotation: in Orekit 13.1, that of YawCompensation leaves the yaw out.
    attitudes = (provider.getAttitude(source, date(each), GCRF) for each in utc)
    return scipy_rotation([wxyz(attitude.getRotation()) for attitude in attitudes])


def exact_pointing(source: Any, utc: np.ndarray) -> Rotation:
    """Body z down Orekit's ellipsoid normal, body x toward the Earth-relative velocity."""
    matrices = []
    for when in map(date, utc):
        pv, to_gcrf = source.getPVCoordinates(when, ITRF), ITRF.getStaticTransformTo(GCRF, when)
        z = EARTH.transform(pv.getPosition(), ITRF, when).getNadir()
        y = z.crossProduct(pv.getVelocity()).normalize()
        matrices.append([to_gcrf.transformVector(a).toArray() for a in (y.crossProduct(z), y, z)])
    return Rotation.from_matrix(np.transpose(matrices, (0, 2, 1)))


def degrees_between(a: Rotation, b: Rotation) -> np.ndarray:
    """(n, 3): about body x, y and z, which are roll, pitch and yaw."""
    return (a.inv() * b).as_rotvec(degrees=True)


class RealData:
    """A folder with `real/` and `reference/`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def path(self, start: str) -> Path:
        (found,) = (self.folder / "real").glob(f"{start}*")
        return found

    @cached_property
    def sentinel_6(self) -> oa.AttitudeSeries:
        return oa.sample("sentinel-6", oa.read_orbit(self.path("ssas6a30")))

    @cached_property
    def orekits_ephemeris(self) -> Any:
        """The same file through Orekit alone."""
        sp3 = SP3Parser().parse(DataSource(str(self.path("ssas6a30"))))
        return sp3.getSatellites().get("L40").getPropagator()

    def against_reference_attitude(self) -> tuple[float, float, float]:
        """Largest errors of the array path and of the provider (rad), and of beta (deg)."""
        table, series = (
            read_table(self.folder / "reference/s6a_poe_attitude.csv"),
            self.sentinel_6[::97],
        )
        provider = along(oa.Sentinel6Attitude(), self.orekits_ephemeris, table["utc"])
        errors = [
            (rotations(table).inv() * r).magnitude().max() for r in (series.rotation, provider)
        ]
        return *errors, np.abs(np.degrees(series.beta) - table["beta_deg"].astype(float)).max()

    def against_yaw_compensation(self) -> np.ndarray:
        series = self.sentinel_6[1:-1:7]
        peer = along(
            YawCompensation(GCRF, NadirPointing(GCRF, EARTH)), self.orekits_ephemeris, series.utc
        )
        return np.abs(degrees_between(peer, series.rotation)).max(axis=0)

    def against_exact_pointing(self) -> np.ndarray:
        series = self.sentinel_6[::7]
        exact = exact_pointing(self.orekits_ephemeris, series.utc)
        return np.abs(degrees_between(exact, series.rotation)).max(axis=0)

    def swot_against_exact_pointing(self) -> np.ndarray:
        orbit = oa.read_orbit(self.path("swot.tle"))
        series = oa.sample("swot", orbit, start="2023-10-15", step=100)
        exact = exact_pointing(orbit.propagator(), series.utc)
        return np.abs(degrees_between(exact, series.rotation)).max(axis=0)

    def precise_swot_against_exact_pointing(self) -> np.ndarray:
        orbit = oa.read_orbit(self.path("SWOT_VOR"))
        series = oa.sample(oa.SwotAttitude(direction="forward"), orbit)[::20]
        exact = exact_pointing(orbit.propagator(), series.utc)
        return np.abs(degrees_between(exact, series.rotation)).max(axis=0)

    def swot_against_reference_attitude(self) -> tuple[float, float]:
        """Largest errors of the attitude (rad) and of beta (deg)."""
        table = read_table(self.folder / "reference/swot_poe_attitude.csv")
        series = oa.sample("swot", oa.read_orbit(self.path("SWOT_VOR")), table["utc"])
        beta = np.degrees(series.beta) - table["beta_deg"].astype(float)
        return (rotations(table).inv() * series.rotation).magnitude().max(), np.abs(beta).max()

    def against_own_records(self) -> tuple[float, float]:
        """Our propagator in Orekit's ITRF with tides, against the file: RMS and largest, in m."""
        propagator = oa.read_orbit(self.path("ssas6a30")).propagator()
        (satellite,) = (
            SP3Parser().parse(DataSource(str(self.path("ssas6a30")))).getSatellites().values()
        )
        distances = [
            propagator.getPVCoordinates(pv.getDate(), ITRF).getPosition().distance(pv.getPosition())
            for pv in list(satellite.getSegments().get(0).getCoordinates())[::7]
        ]
        return np.sqrt(np.mean(np.square(distances))), max(distances)

    def thinned_swot(self, step: int) -> np.ndarray:
        """RMS of position (m) and velocity (m/s) at the records that the thinning took out."""
        with tempfile.TemporaryDirectory() as folder, h5py.File(self.path("SWOT_VOR")) as whole:
            with h5py.File(path := Path(folder, "thinned.nc"), "w") as thinned:
                for name in ("time_tai", "position", "velocity"):
                    thinned[name] = whole[name][:: step // 10]
            truth = oa.sample("swot", oa.read_orbit(self.path("SWOT_VOR")))
            truth = truth[np.arange(len(truth)) % (step // 10) > 0]
            found = oa.sample("swot", oa.read_orbit(path), truth.utc)
        errors = found.position - truth.position, found.velocity - truth.velocity
        return np.sqrt(np.mean(np.sum(np.square(errors), axis=2), axis=1))

    def against_star_tracker(self) -> np.ndarray:
        """RMS in deg."""
        return np.sqrt(np.mean(self.star_tracker_day()[1] ** 2, axis=0))

    def star_tracker_day(self) -> tuple[np.ndarray, np.ndarray]:
        """Minutes, and measured minus law in deg. The product is taken from exact pointing."""
        table = read_table(self.path("s6a_star_tracker"))
        orbit = oa.read_orbit(self.path("s6a_2021-06"))
        law = oa.sample("sentinel-6", orbit, table["utc"]).rotation
        law_offsets = degrees_between(exact_pointing(orbit.propagator(), table["utc"]), law)
        difference = numbers(table, "roll_deg", "pitch_deg", "yaw_deg") - law_offsets
        utc = table["utc"].astype("datetime64[ms]")
        return (utc - utc[0]) / np.timedelta64(1, "m"), difference

    def eof_against_cpf(self) -> float:
        """Largest angle in deg."""
        precise, predicted = (
            oa.read_orbit(self.path(name)) for name in ("S6A_AX", "sentinel6a_cpf")
        )
        a, b = (
            oa.sample("s6a", orbit, start=predicted.start, stop=precise.stop, step=10).rotation
            for orbit in (precise, predicted)
        )
        return np.degrees((a.inv() * b).magnitude().max())

    def fitted_amplitudes(self, name: str) -> np.ndarray:
        law = oa.fit_law(oa.read_orbit(self.path(name))).law
        return np.degrees([law.roll, law.pitch, law.yaw])

    def swot_event_error(self) -> float:
        """Largest error of a date in seconds; infinite if the events differ in kind."""
        table = read_table(self.folder / "reference/swot_events.csv")
        lines = self.path("swot.tle").read_text().splitlines()
        i = next(i for i, line in enumerate(lines) if line[18:23] == "23317")
        propagator = TLEPropagator.selectExtrapolator(TLE(*lines[i : i + 2]))
        events = oa.events("swot", propagator, start="2023-11-01", stop="2023-11-27")
        found = [(event.direction, round(np.degrees(event.array_angles[0]))) for event in events]
        if found != list(
            zip(table["direction_after"], table["array1_deg_after"].astype(float), strict=True)
        ):
            return np.inf
        errors = np.array([event.utc for event in events]) - table["utc"].astype("datetime64[ns]")
        return np.abs(errors).max() / np.timedelta64(1, "s")

    def swot_directions_right(self) -> int:
        return int(
            np.sum(self._swot(list(SWOT_DIRECTIONS)).direction == list(SWOT_DIRECTIONS.values()))
        )

    def sun_on_plus_y(self) -> tuple[float, float]:
        """The furthest the Sun gets toward +y in a year, and what yaw and roll allow, in deg."""
        series = self._swot(start="2023-03-01", stop="2024-03-01", step=600)
        days = (series.utc - np.datetime64("2000-01-01T12:00")) / np.timedelta64(1, "D")
        nodes = np.arange(days[0], days[-1] + 1, 0.5)
        sun = [np.interp(days, nodes, x) for x in -erfa.epv00(2451545.0, nodes)[0]["p"].T]
        toward_y = series.rotation.inv().apply(np.transpose(sun / np.linalg.norm(sun, axis=0)))[
            :, 1
        ]
        return np.degrees(np.arcsin(toward_y.max())), np.hypot(4.0807, 0.0704)

    def _swot(self, utc: Any = None, **span: Any) -> oa.AttitudeSeries:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*days from the nearest element set")
            return oa.sample("swot", oa.read_orbit(self.path("swot.tle")), utc, **span)
