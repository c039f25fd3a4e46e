"""Sentinel-6A's real carrier phase, and a lever arm that its real quaternions have turned."""

import gnss_residuals as recipe
import numpy as np
from numpy.polynomial import Polynomial
from org.orekit.attitudes import LofOffset
from org.orekit.data import DataSource
from org.orekit.files.sp3 import SP3Parser
from org.orekit.frames import FramesFactory, LOFType
from org.orekit.time import AbsoluteDate, TimeScalesFactory
from org.orekit.utils import IERSConventions
from pseudorange_checks import LIGHT, POINT, by_satellite, ionosphere_free, rms
from support import (
    FRAMES,
    GCRF,
    ITRF,
    MU,
    column,
    date,
    orbit_through,
    read_rows,
    scipy_rotation,
    xyz,
)

import orekit_attitudes as oa
from orekit_attitudes import pod

# Clocks are known every 5 minutes only; these have second differences under 15 mm RMS.
QUIET = ("E07", "E15", "E21", "E27", "E30", "G11", "G14", "G24")
PLAIN = LofOffset(GCRF, LOFType.LVLH_CCSDS)


def real_phases(real):
    folder, midnight = real.path("s6a_gnss"), AbsoluteDate(2024, 1, 11, TimeScalesFactory.getGPS())
    sp3 = SP3Parser(MU, 11, lambda _: ITRF).parse(DataSource(str(next(folder.glob("COD0*")))))
    rows = [line.split() for line in next(folder.glob("CORR*")).read_text().splitlines()[1:]]
    phases = []
    for name in QUIET:
        # A fit, since interpolation at the edge of the file would amplify its rounding.
        records = list(sp3.getSatellites().get(name).getSegments().get(0).getCoordinates())[:24]
        times = [each.durationFrom(midnight) for each in records]
        places = [
            xyz(ITRF.getStaticTransformTo(GCRF, r.getDate()).transformPosition(r.getPosition()))
            for r in records
        ]
        curves = [Polynomial.fit(times, each, 9) for each in np.transpose(places)]
        clocks = [each.getClockCorrection() for each in records]
        for row in (row for row in rows if row[1] + row[2] == name and row[5] == "1"):
            seconds = float(row[0])
            position, velocity = (np.array([c.deriv(k)(seconds) for c in curves]) for k in (0, 1))
            clock = np.interp(seconds, times, clocks) - 2 * position @ velocity / LIGHT**2
            raw, when = (
                float(row[24]) - float(row[18]) - float(row[20]),
                midnight.shiftedBy(seconds),
            )
            phases.append(
                recipe.Phase(when, name, orbit_through(position, velocity, when), float(clock), raw)
            )
    return phases


def phase_residuals(real):
    """The count, then the RMS in m with the law, wind-up too, no arm and `LofOffset`."""
    phases, craft = real_phases(real), oa.spacecraft("s6a")
    craft = craft.with_point("none", craft.centre_of_mass)
    offsets = by_satellite(next(real.path("s6a_gnss").glob("SAT_APO*")))
    fixed, figures = oa.read_orbit(real.path("S6ACPOD")), [len(phases)]
    for point, options in (
        (POINT, {}),
        (POINT, {"wind_up": True}),
        ("none", {}),
        (POINT, {"provider": PLAIN}),
    ):
        values = []
        for name in QUIET:
            offset = 1e-3 * ionosphere_free(name, *offsets[name].reshape(2, 3))
            modifier = craft.gnss_phase_modifier(
                point, emitter_offset=offset, emitter_attitude=recipe.YAW_STEERING, **options
            )
            own = [each for each in phases if each.name == name]
            values += list(recipe.misses(pod.Model("s6a"), fixed, own, modifier))
        figures.append(rms(recipe.less_clocks_and_ambiguities(phases, np.array(values))))
    return figures


def turned_arm_errors(real):
    """3D RMS in m of the law and `LofOffset`: if the vectors are in J2000, and if mean of date."""
    rows = read_rows(real.folder / "reference/s6a_rotated_arm.csv")
    body, inertial = (
        column(rows, *(f"{kind}_{a}_m" for a in "xyz")) for kind in ("body", "inertial")
    )
    orbit, errors = oa.read_orbit(real.path("S6ACPOD")), []
    for frame in (FRAMES["EME2000"], FramesFactory.getMOD(IERSConventions.IERS_2010)):
        to_gcrf = scipy_rotation(
            GCRF.getStaticTransformTo(frame, date(rows[0]["utc"])).getRotation()
        )
        for attitude in ("s6a", PLAIN):
            turned = oa.sample(attitude, orbit, [row["utc"] for row in rows]).rotation.apply(body)
            errors.append(rms(np.linalg.norm(turned - to_gcrf.apply(inertial), axis=1)))
    return errors
