"""The law against angles measured in flight. Each result is measured minus law, in degrees."""

import erfa
import h5py
import numpy as np
from org.orekit.attitudes import LofOffset, NadirPointing, YawCompensation
from org.orekit.frames import LOFType
from real_checks import RealData, numbers, read_table
from scipy.spatial.transform import Rotation
from support import EARTH, GCRF, ITRF, MU, date, scipy_rotation

import orekit_attitudes as oa

EARTH_RATE = np.array([0.0, 0.0, 7.292115e-5])
SWOT_AXIS = 7244e3  # m, osculating at those latitudes; 1 m/s of speed is 0.0005 deg of yaw


def north_east_down(latitude, longitude):
    """Turns those axes into Earth-fixed ones."""
    return Rotation.from_euler("ZY", np.column_stack([longitude, -latitude - np.pi / 2]))


def law_in_itrf(mission, utc, position, velocity):
    series = oa.attitude(mission, utc, position, velocity, "ITRF")
    to_itrf = [scipy_rotation(ITRF.getStaticTransformTo(GCRF, date(each))) for each in utc]
    return Rotation.concatenate(to_itrf) * series.rotation


def swot_angles(real: RealData, mission="swot"):
    """(15, 3), about body x, y and z. The states are rebuilt from the Level 2 product."""
    table = read_table(real.path("swot_l2"))
    latitude, longitude, heading, roll, pitch, yaw = np.radians(
        numbers(
            table,
            "latitude_nadir",
            "longitude_nadir",
            "velocity_heading",
            "sc_roll",
            "sc_pitch",
            "sc_yaw",
        ).T
    )
    altitude, climb = numbers(table, "sc_altitude", "orbit_alt_rate").T
    position, local = (
        erfa.gd2gc(1, longitude, latitude, altitude),
        north_east_down(latitude, longitude),
    )
    ahead = local.apply(np.column_stack([np.cos(heading), np.sin(heading), 0 * heading]))
    upward = local.apply([0, 0, -1]) * climb[:, None]
    # The horizontal speed that gives the inertial speed of vis-viva.
    rest = upward + np.cross(EARTH_RATE, position)
    along, speed2 = (
        np.sum(rest * ahead, axis=1),
        MU * (2 / np.linalg.norm(position, axis=1) - 1 / SWOT_AXIS),
    )
    speed = np.sqrt(speed2 - np.sum(rest**2, axis=1) + along**2) - along
    law = law_in_itrf(
        mission, table["time"].astype("M8[ns]"), position, speed[:, None] * ahead + upward
    )
    measured = local * Rotation.from_euler("ZYX", np.column_stack([heading + yaw, pitch, roll]))
    return (law.inv() * measured).as_rotvec(degrees=True)


def second_star_tracker_day(real: RealData):
    """Minutes, and (n, 3) about body x, y and z. The orbit is rebuilt from the product itself."""
    names = "time", "latitude", "longitude", "altitude"
    names += tuple(f"off_nadir_{axis}_angle_pf" for axis in ("roll", "pitch", "yaw"))
    parts = []
    for path in sorted(real.path("s6a_l2").glob("*.nc")):
        with h5py.File(path) as file:
            variables = [file["data_01"][name] for name in names]
            parts.append(
                [
                    v[:] * v.attrs.get("scale_factor", 1) + v.attrs.get("add_offset", 0)
                    for v in variables
                ]
            )
    seconds, latitude, longitude, altitude, *measured = np.hstack(parts)
    latitude, longitude, elapsed = np.radians(latitude), np.radians(longitude), seconds - seconds[0]
    position, local = (
        erfa.gd2gc(1, longitude, latitude, altitude),
        north_east_down(latitude, longitude),
    )
    velocity = np.column_stack(
        [np.polynomial.Chebyshev.fit(elapsed, x, 14).deriv()(elapsed) for x in position.T]
    )
    north, east, _ = local.inv().apply(velocity).T
    exact = local * Rotation.from_rotvec(np.outer(np.arctan2(east, north), [0, 0, 1]))
    utc = np.datetime64("2000-01-01") + (seconds * 1e3).astype("m8[ms]")
    law = (exact.inv() * law_in_itrf("s6a", utc, position, velocity)).as_rotvec(degrees=True)
    return elapsed / 60, np.transpose(measured) - law


def real_quaternions(real):
    """An orbit of Sentinel-3A's on-board attitude, and its `Comparison` with three models."""
    folder = real.folder / "real/s3a_attitude"
    orbit = oa.read_orbit(folder / "orbit_2022-05-13.EOF")
    measured = oa.read_attitude(folder / "navatt_2022-05-13.csv", orbit)
    half_turn = [0.0, 0.0, np.pi]  # Sentinel-3's +x points against its velocity
    steered = YawCompensation(GCRF, NadirPointing(GCRF, EARTH))
    models = {
        "The law": "s3a",
        "`YawCompensation(NadirPointing)`": oa.OffsetAttitude(steered, half_turn),
        "`LofOffset`": oa.OffsetAttitude(LofOffset(GCRF, LOFType.LVLH_CCSDS), half_turn),
    }
    return {name: oa.compare(model, orbit, measured) for name, model in models.items()}


def antenna_error(comparison):
    """The 3D RMS and the largest distance in metres, at the 2 GHz DORIS antenna."""
    moved = comparison.displacement(oa.spacecraft("s3a").lever_arm("doris_2ghz"))
    distances = np.linalg.norm(moved, axis=1)
    return np.sqrt(np.mean(distances**2)), distances.max()


def earth_explorer_quaternions(real):
    """Eight minutes of another day."""
    folder = real.folder / "real/s3a_attitude"
    orbit = oa.read_orbit(folder / "sample_orbit.xml")
    return oa.compare("s3a", orbit, oa.read_attitude(folder / "sample_attitude.xml", orbit))
