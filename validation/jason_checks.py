"""Jason's law against the reference vectors, central differences, and Jason-3's DORIS phase."""

import numpy as np
from force_checks import SUN
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.orekit.attitudes import NadirPointing, YawSteering
from org.orekit.bodies import GeodeticPoint
from org.orekit.estimation.measurements import GroundStation, ObservableSatellite, Range
from org.orekit.frames import TopocentricFrame
from org.orekit.orbits import KeplerianOrbit, PositionAngleType
from support import (
    EARTH,
    EPOCH,
    GCRF,
    ITRF,
    MU,
    ROOT,
    after,
    angle,
    column,
    date,
    ephemeris,
    numerical,
    orbit_through,
    quaternions,
    read_rows,
    turn,
    xyz,
)

import orekit_attitudes as oa

ROWS = read_rows(ROOT / "data/reference/jason_vectors.csv")
BETAS = [-60.0, -31.0, 12.0, 40.0]


def jason_orbit(beta_deg, anomaly=0.7):
    """With about this beta, falling by 2.8 deg a day: at EPOCH the Sun is at the equinox."""
    inclination = np.radians(66.04)
    node = np.arcsin(np.sin(np.radians(beta_deg)) / np.sin(inclination)) - 0.0059
    elements = 7714431.0, 1e-3, inclination, 1.1, node, anomaly
    return KeplerianOrbit(*elements, PositionAngleType.TRUE, GCRF, EPOCH, MU)


def vector_series(mission="jason-2"):
    vectors = column(ROWS, "x", "y", "z"), column(ROWS, "vx", "vy", "vz")
    return oa.attitude(mission, [row["utc"] for row in ROWS], *vectors)


def vector_error():
    """Of arrays and of the provider."""
    series, law = vector_series(), oa.GeodeticPointingAttitude("jason-2")
    orbits = map(orbit_through, series.position, series.velocity, map(date, series.utc))
    return max(
        angle(series.quaternion, quaternions(ROWS)),
        *(
            angle(law.getAttitude(orbit, orbit.getDate(), GCRF), q)
            for orbit, q in zip(orbits, quaternions(ROWS), strict=True)
        ),
    )


def spin_errors(beta):
    """Of the provider's spin and spin rate, and of the arrays' spin."""
    law, errors = oa.GeodeticPointingAttitude("jason-3"), []
    orbit = ephemeris(numerical(jason_orbit(beta), accuracy=1e-9, max_step=10.0), 7000)
    for seconds in range(100, 6900, 450):
        early, now, late = (
            law.getAttitude(orbit, date(after(seconds + t)), GCRF) for t in (-0.05, 0, 0.05)
        )
        spin, change = (
            (turn(now, late) - turn(now, early)) / 0.1,
            xyz(late.getSpin().subtract(early.getSpin())) / 0.1,
        )
        in_arrays = oa.sample(law, orbit, after([seconds])).rate[0]
        found = (
            xyz(now.getSpin()) - spin,
            xyz(now.getRotationAcceleration()) - change,
            in_arrays - spin,
        )
        errors.append(np.abs(found).max(axis=1))
    return np.max(errors, axis=0)


def doris_passes(real):
    """For each pass: beta in deg, then the RMS in cm with the law, no arm and other attitudes."""
    rows = read_rows(real.folder / "reference/jason3_doris_residuals.csv")
    orbit = oa.read_orbit(sorted((real.folder / "real/jason").glob("ssaja3*")))
    craft = oa.spacecraft("jason-3").with_centre_of_mass([1.010, 0, -0.002], "RINEX header, 2019")
    craft, law = (
        craft.with_point("none", craft.centre_of_mass),
        oa.GeodeticPointingAttitude("jason-3"),
    )
    # Orekit keeps the Sun on the side of the phasing axis; Jason keeps it on -x.
    ideal = YawSteering(GCRF, NadirPointing(GCRF, EARTH), SUN, Vector3D.MINUS_I)
    held = [oa.GeodeticPointingAttitude("jason-3", direction=d) for d in ("forward", "backward")]
    modifiers = [
        craft.range_modifier("doris_ionosphere_free", provider=p) for p in (law, ideal, *held)
    ]
    modifiers.insert(1, craft.range_modifier("none"))
    propagator, results = orbit.propagator(law), {}
    for name in dict.fromkeys(row["pass"] for row in rows):
        own = [row for row in rows if row["pass"] == name]
        series = oa.sample(law, orbit, [row["utc"] for row in own])
        beacon = EARTH.transform(
            Vector3D(*column(own, *(f"beacon_{a}_m" for a in "xyz"))[0]), ITRF, EPOCH
        )
        station = beacon_at(beacon)
        states = [propagator.propagate(date(row["utc"])) for row in own]
        arms = np.array([[arm_effect(station, state, m) for m in modifiers] for state in states])
        # A rate for the pass, and a bias for each of its segments.
        segments = column(own, "segment")
        seconds = (series.utc - series.utc[0]) / np.timedelta64(1, "s")
        design = np.column_stack([seconds, segments[:, None] == np.unique(segments)])
        left = column(own, "residual_m")[:, None] - arms
        left -= design @ np.linalg.lstsq(design, left)[0]
        results[name] = [np.degrees(series.beta.mean()), *100 * np.sqrt(np.mean(left**2, axis=0))]
    return results


def beacon_at(point: GeodeticPoint):
    station = GroundStation(TopocentricFrame(EARTH, point, "beacon"))
    for name in ("PrimeMeridianOffset", "PolarOffsetX", "PolarOffsetY"):
        getattr(station, f"get{name}Driver")().setReferenceDate(EPOCH)
    return station


def arm_effect(station, state, modifier):
    measurement = Range(station, False, state.getDate(), 0.0, 1.0, 1.0, ObservableSatellite(0))
    plain = measurement.estimateWithoutDerivatives([state]).getEstimatedValue()[0]
    measurement.addModifier(modifier)
    return measurement.estimateWithoutDerivatives([state]).getEstimatedValue()[0] - plain
