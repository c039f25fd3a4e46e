"""Sentinel-6A's GPS and Galileo pseudoranges, through Orekit's `OneWayGNSSRange` and our modifier.

Ionosphere-free code above 15 deg, with the Copernicus orbit held fixed, CODE's orbits and clocks,
and one receiver clock for each epoch and constellation.
"""

from functools import cached_property

import numpy as np
from org.orekit.bodies import AnalyticalSolarPositionProvider
from org.orekit.data import DataSource
from org.orekit.estimation.measurements import ObservableSatellite
from org.orekit.estimation.measurements.gnss import OneWayGNSSRange
from org.orekit.files.sp3 import SP3Parser
from org.orekit.gnss.attitude import GenericGNSS
from org.orekit.orbits import CartesianOrbit
from org.orekit.time import AbsoluteDate, TimeScalesFactory
from real_checks import RealData
from support import GCRF, ITRF, MU

import orekit_attitudes as oa
from orekit_attitudes import pod

LIGHT = 299792458.0
SECOND_FREQUENCY = {"G": 1227.60 / 1575.42, "E": 1176.45 / 1575.42}  # L2 and E5a, over L1
POINT = "gnss_1_phase_centre"


def ionosphere_free(name, first, second):
    squared = SECOND_FREQUENCY[name[0]] ** 2
    return (first - squared * second) / (1 - squared)


def by_satellite(path):
    rows = [line.split() for line in path.read_text().splitlines()[1:] if line.strip()]
    return {row[0] + row[1]: np.array(row[2:], dtype=float) for row in rows}


class Pseudoranges:
    def __init__(self, real: RealData):
        self.folder = real.path("s6a_gnss")
        self.midnight = AbsoluteDate(2024, 1, 11, TimeScalesFactory.getGPS())
        self.receiver = oa.read_orbit(real.path("S6ACPOD"))
        self.offsets = by_satellite(next(self.folder.glob("SAT_APO*")))
        lines = next(self.folder.glob("PREPRO*")).read_text().splitlines()[1:]
        rows = (r for r in map(str.split, lines) if r[4] == "1" and float(r[2]) > 15)
        self.rows = sorted(rows, key=lambda row: float(row[0]))
        _, self.clock_of = np.unique([f"{r[0]} {r[1][0]}" for r in self.rows], return_inverse=True)

    @cached_property
    def observations(self):
        """For each: the date, the emitter's name and orbit, its clock, and the code."""
        sp3 = SP3Parser(MU, 11, lambda _: ITRF).parse(
            DataSource(str(next(self.folder.glob("COD0*"))))
        )
        biases, emitters, found = by_satellite(next(self.folder.glob("SAT_BIA*"))), {}, []
        for seconds, name, _, _, _, _, _, first, second, *_ in self.rows:
            if name not in emitters:
                ephemeris = sp3.getSatellites().get(name)
                records = list(ephemeris.getSegments().get(0).getCoordinates())[:9]
                clocks = [(r.durationFrom(self.midnight), r.getClockCorrection()) for r in records]
                emitters[name] = ephemeris.getPropagator(), np.transpose(clocks)
            (orbit, clocks), when = emitters[name], self.midnight.shiftedBy(float(seconds))
            pv = orbit.getPVCoordinates(when, GCRF)
            relativistic = -2 * pv.getPosition().dotProduct(pv.getVelocity()) / LIGHT**2
            bias = 1e-9 * ionosphere_free(name, *(biases[name][2:4] - biases[name][:2]))
            clock = np.interp(float(seconds), *clocks) + relativistic - bias
            code = ionosphere_free(name, float(first), float(second))
            emitter = CartesianOrbit(pv, GCRF, MU)  # Keplerian motion will do for the light time
            found.append((when, name, emitter, float(clock), code))
        return found

    def residuals(self, arm=None, attitude=None):
        """Observed minus computed, less the clocks. The rows are in time order already."""
        craft, satellite = oa.spacecraft("s6a"), ObservableSatellite(0)
        if arm is not None:
            craft = craft.with_point(POINT, craft.centre_of_mass + arm)
        span = AbsoluteDate.PAST_INFINITY, AbsoluteDate.FUTURE_INFINITY
        yaw_steering, codes = GenericGNSS(*span, AnalyticalSolarPositionProvider(), GCRF), []
        for when, name, emitter, clock, code in self.observations:
            offset = 1e-3 * ionosphere_free(name, *self.offsets[name].reshape(2, 3))
            codes.append(OneWayGNSSRange(emitter, clock, when, code, 1.0, 1.0, satellite))
            codes[-1].addModifier(
                craft.gnss_range_modifier(
                    POINT, emitter_offset=offset, emitter_attitude=yaw_steering
                )
            )
        found = pod.residuals(pod.Model("s6a", attitude), self.receiver, codes)
        return less_clocks(found.value[:, None], self.clock_of)[:, 0]

    def cases(self):
        backward = oa.Sentinel6Attitude(direction="backward")
        return {
            "law": self.residuals(),
            "no lever arm": self.residuals(np.zeros(3)),
            "flying backward": self.residuals(attitude=backward),
        }

    def free_arm(self):
        """The arm from the centre of mass, and its standard error.

        One emitter's errors are far from independent, so that is the jackknife's over emitters.
        """
        arm, emitters = oa.spacecraft("s6a").lever_arm(POINT), np.array([r[1] for r in self.rows])
        left = self.residuals()
        table = np.transpose([left, *(left - self.residuals(arm + metre) for metre in np.eye(3))])

        def offset(rows):
            kept = less_clocks(table[rows], self.clock_of[rows])
            return np.linalg.lstsq(kept[:, 1:], kept[:, 0])[0]

        others = [offset(emitters != name) for name in np.unique(emitters)]
        sigma = np.sqrt((len(others) - 1) * np.var(others, axis=0))
        return arm + offset(slice(None)), sigma


def less_clocks(table, clock_of):
    counts = np.maximum(np.bincount(clock_of), 1)
    return (
        table - np.transpose([np.bincount(clock_of, each) / counts for each in table.T])[clock_of]
    )


def rms(values):
    return np.sqrt(np.mean(np.square(values), axis=0))
