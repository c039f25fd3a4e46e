"""The law against the reference files, Orekit's frames and central differences."""

from functools import cache
from itertools import product

import numpy as np
from org.hipparchus.geometry.euclidean.threed import Rotation, Vector3D
from org.orekit.attitudes import LofOffset
from org.orekit.frames import Frame, LOFType, Transform
from org.orekit.propagation import SpacecraftState
from org.orekit.utils import AbsolutePVCoordinates
from support import (
    EPOCH,
    FRAMES,
    GCRF,
    ROOT,
    START,
    after,
    angle,
    column,
    date,
    ephemeris,
    largest,
    numerical,
    orbit_through,
    quaternions,
    read_rows,
    s6_orbit,
    turn,
    xyz,
)

import orekit_attitudes as oa

LAW_ROWS = read_rows(ROOT / "data/reference/law_vectors.csv")
DATED_ROWS = read_rows(ROOT / "data/reference/dated_vectors.csv")


def state_of(row):
    return column([row], "x_m", "y_m", "z_m"), column([row], "vx_m_s", "vy_m_s", "vz_m_s")


def options_of(row):
    pole = Vector3D(*column([row], "pole_x", "pole_y", "pole_z").tolist())
    equator = Frame(GCRF, Transform(EPOCH, Rotation(pole, Vector3D.PLUS_K)), "tilted", True)
    return {"direction": row["direction"], "equator": equator}


LARGE = {
    "roll": 11.0,
    "pitch": -17.0,
    "yaw": 23.0,
    "roll_bias": 3.0,
    "pitch_bias": 5.0,
    "yaw_bias": -7.0,
}


SPIN_CASES = list(
    product(
        ["sentinel-6", oa.PointingLaw.from_degrees(**LARGE)],
        ["forward", "backward"],
        ["GCRF", "ITRF"],
    )
)


@cache
def j2_orbit():
    return ephemeris(numerical(s6_orbit(), accuracy=1e-9, max_step=20.0), 7000)


def law_vector_errors(row):
    """In rad: of the provider's two methods, of the array path, and of theta."""
    options = options_of(row)
    if row["law"] == "sentinel6":
        mission, provider = "sentinel-6", oa.Sentinel6Attitude(**options)
    else:
        options["orbit"] = "science" if "science" in row["law"] else "fast-repeat"
        mission, provider = "swot", oa.SwotAttitude(**options)
    orbit, expected = orbit_through(*state_of(row)), quaternions([row])
    series = oa.attitude(mission, START, *state_of(row), **options)
    return (
        angle(provider.getAttitude(orbit, EPOCH, GCRF), expected),
        angle(provider.getAttitudeRotation(orbit, EPOCH, GCRF), expected),
        angle(series.quaternion, expected),
        abs(series.theta[0] - float(row["theta_rad"])),
    )


def dated_series(mission):
    rows = [row for row in DATED_ROWS if row["mission"] == mission]
    utc = np.array([row["utc"] for row in rows], dtype="datetime64[us]")
    return rows, oa.attitude(
        mission, utc, *np.transpose([state_of(row) for row in rows], (1, 0, 2))
    )


def dated_vector_error(mission):
    rows, series = dated_series(mission)
    provider = oa.SwotAttitude() if mission == "swot" else oa.Sentinel6Attitude()
    errors = [angle(series.quaternion, quaternions(rows))]
    for row, when in zip(rows, map(date, series.utc), strict=True):
        attitude = provider.getAttitude(orbit_through(*state_of(row), when), when, GCRF)
        errors.append(angle(attitude, quaternions([row])))
    return max(errors)


def against_lvlh():
    """Attitude, spin and spin rate of a law with zero amplitudes."""
    providers = (
        oa.GeodeticPointingAttitude(oa.PointingLaw(0, 0, 0)),
        LofOffset(GCRF, LOFType.LVLH_CCSDS),
    )

    def errors(when):
        a, b = (each.getAttitude(j2_orbit(), date(when), GCRF) for each in providers)
        spin_rate = a.getRotationAcceleration().distanceInf(b.getRotationAcceleration())
        return angle(a, b), a.getSpin().distanceInf(b.getSpin()), spin_rate

    return largest(errors, zip(after([100, 1700, 4100])))


def frame_errors(name):
    """Attitude and spin asked for in a frame, against those in GCRF."""
    frame, when, provider = FRAMES[name], EPOCH.shiftedBy(1234.0), oa.Sentinel6Attitude()
    expected = provider.getAttitude(j2_orbit(), when, GCRF)
    source = AbsolutePVCoordinates(frame, j2_orbit().getPVCoordinates(when, frame))
    attitude = provider.getAttitude(source, when, frame)
    assert attitude.getReferenceFrame() == frame
    in_gcrf = attitude.withReferenceFrame(GCRF)
    errors = (
        angle(in_gcrf, expected),
        angle(provider.getAttitudeRotation(source, when, frame), attitude),
        angle(provider.getAttitudeRotation(SpacecraftState(source), []), attitude),
    )
    return max(errors), in_gcrf.getSpin().distanceInf(expected.getSpin())


def spin_errors(law, direction, frame):
    """Spin and spin rate against central differences."""
    provider, step = oa.GeodeticPointingAttitude(law, direction=direction), 0.25

    def errors(seconds):
        early, now, late = (
            provider.getAttitude(j2_orbit(), EPOCH.shiftedBy(seconds + dt), FRAMES[frame])
            for dt in (-step, 0.0, step)
        )
        spin = (turn(now, late) - turn(now, early)) / (2 * step)
        change = (xyz(late.getSpin()) - xyz(early.getSpin())) / (2 * step)
        return np.abs([xyz(now.getSpin()) - spin, xyz(now.getRotationAcceleration()) - change]).max(
            axis=1
        )

    return largest(errors, zip(np.arange(100.0, 6900.0, 450.0)))
