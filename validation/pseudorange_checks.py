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
        self.receiver = oa.read_orbit(real.path("S6ACPOD")).propagator()
        self.offsets = by_satellite(next(self.folder.glob("SAT_APO*")))
        lines = next(self.folder.glob("PREPRO*")).read_text().splitlines()[1:]
        self.rows = [r for r in map(str.split, lines) if r[4] == "1" and float(r[2]) > 15]
        _, self.clock_of = np.unique([f"{r[0]} {r[1][0]}" for r in self.rows], return_inverse=True)

    @cached_property
    def observations(self):
        """For each: the receiver's state, the emitter's name and orbit, its clock, and the code."""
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
            found.append((self.receiver.propagate(when), name, emitter, float(clock), code))
        return found

    def residuals(self, point=POINT, provider=None, estimate=False):
        """Observed minus computed, less the clocks; with `estimate`, also the three partials."""
        craft, satellite = oa.spacecraft("s6a"), ObservableSatellite(0)
        craft = craft.with_point("none", craft.centre_of_mass)
        span = AbsoluteDate.PAST_INFINITY, AbsoluteDate.FUTURE_INFINITY
        yaw_steering, rows = GenericGNSS(*span, AnalyticalSolarPositionProvider(), GCRF), []
        for state, name, emitter, clock, code in self.observations:
            offset = 1e-3 * ionosphere_free(name, *self.offsets[name].reshape(2, 3))
            modifier = craft.gnss_range_modifier(
                point,
                emitter_offset=offset,
                emitter_attitude=yaw_steering,
                provider=provider,
                estimate=estimate,
            )
            measurement = OneWayGNSSRange(
                emitter, clock, state.getDate(), code, 1.0, 1.0, satellite
            )
            measurement.addModifier(modifier)
            result = (
                measurement.estimate(0, 0, [state])
                if estimate
                else measurement.estimateWithoutDerivatives([state])
            )
            partials = (
                result.getParameterDerivatives(d)[0] for d in modifier.getParametersDrivers()
            )
            rows.append([code - result.getEstimatedValue()[0], *partials])
        return less_clocks(np.array(rows), self.clock_of)

    def cases(self):
        backward = oa.Sentinel6Attitude(direction="backward")
        return {
            "law": self.residuals()[:, 0],
            "no lever arm": self.residuals("none")[:, 0],
            "flying backward": self.residuals(provider=backward)[:, 0],
        }

    def free_arm(self):
        """The arm from the centre of mass, and its standard error.

        One emitter's errors are far from independent, so that is the jackknife's over emitters.
        """
        table, emitters = self.residuals(estimate=True), np.array([row[1] for row in self.rows])

        def offset(rows):
            kept = less_clocks(table[rows], self.clock_of[rows])
            return np.linalg.lstsq(kept[:, 1:], kept[:, 0])[0]

        others = [offset(emitters != name) for name in np.unique(emitters)]
        sigma = np.sqrt((len(others) - 1) * np.var(others, axis=0))
        return oa.spacecraft("s6a").lever_arm(POINT) + offset(slice(None)), sigma


def less_clocks(table, clock_of):
    counts = np.maximum(np.bincount(clock_of), 1)
    return (
        table - np.transpose([np.bincount(clock_of, each) / counts for each in table.T])[clock_of]
    )


def rms(values):
    return np.sqrt(np.mean(np.square(values), axis=0))
