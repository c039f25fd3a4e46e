"""Hold an orbit file fixed, and print the residuals of GNSS carrier phase.

    python examples/gnss_residuals.py s6a ORBIT_FILE EMITTERS.sp3 PHASES.csv

PHASES.csv has the columns utc, emitter (like G01) and phase_m: ionosphere-free, in metres, without
cycle slips, and dated in true time. EMITTERS.sp3 gives the emitters' orbits and clocks. Their
antenna offsets are left out: give yours as `emitter_offset`.

The receiver's clock at each epoch and the ambiguity of each pass are linear, so they are solved
here with SciPy. Do not make them time spans of one Orekit driver: in Orekit 13 all spans but the
first get a zero derivative. Inside an Orekit estimator, add one `Bias` for each epoch instead.
"""

import argparse
import csv
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

import orekit_attitudes as oa
from orekit_attitudes import pod

oa.init()

from org.orekit.bodies import AnalyticalSolarPositionProvider
from org.orekit.data import DataSource
from org.orekit.estimation.measurements import ObservableSatellite, QuadraticClockModel
from org.orekit.estimation.measurements.gnss import AmbiguityCache, OneWayGNSSPhase
from org.orekit.files.sp3 import SP3Parser
from org.orekit.frames import FramesFactory
from org.orekit.gnss.attitude import GenericGNSS
from org.orekit.time import AbsoluteDate, TimeScalesFactory
from org.orekit.utils import Constants

GCRF, LIGHT = FramesFactory.getGCRF(), Constants.SPEED_OF_LIGHT
# Wind-up is the same in cycles on L1 and L2, so in their combination it has this wavelength.
WAVELENGTH = LIGHT / (1575.42e6 + 1227.60e6)
ALWAYS = AbsoluteDate.PAST_INFINITY, AbsoluteDate.FUTURE_INFINITY
YAW_STEERING = GenericGNSS(*ALWAYS, AnalyticalSolarPositionProvider(), GCRF)
NEW_PASS = 600.0  # s without the emitter


class Phase(NamedTuple):
    date: Any
    name: str  # of the emitter
    emitter: Any  # its orbit
    clock: float  # its offset in seconds, with the relativistic term
    metres: float


def read_phases(phases: str, emitters: str) -> list[Phase]:
    found, products = [], SP3Parser().parse(DataSource(emitters)).getSatellites()
    orbits = {name: products[name].getPropagator() for name in products}
    clocks = {name: products[name].extractClockModel() for name in products}
    with open(phases, newline="", encoding="utf-8-sig") as file:
        for row in csv.DictReader(file):
            date, name = AbsoluteDate(row["utc"], TimeScalesFactory.getUTC()), row["emitter"]
            pv = orbits[name].getPVCoordinates(date, GCRF)
            relativistic = -2.0 * pv.getPosition().dotProduct(pv.getVelocity()) / LIGHT**2
            clock = clocks[name].getOffset(date).getOffset() + relativistic
            found.append(Phase(date, name, orbits[name], clock, float(row["phase_m"])))
    return found


def measurement(phase: Phase, modifier: Any, ambiguities: Any = None) -> Any:
    clock = QuadraticClockModel(phase.date, phase.clock, 0.0, 0.0)
    result = OneWayGNSSPhase(
        *(phase.emitter, phase.name, clock, phase.date, phase.metres / WAVELENGTH, WAVELENGTH),
        *(0.01, 1.0, ObservableSatellite(0), ambiguities or AmbiguityCache()),
    )
    result.addModifier(modifier)
    return result


def misses(model: pod.Model, orbit: Any, phases: list[Phase], modifier: Any) -> np.ndarray:
    """Observed minus computed in metres, with no receiver clock and no ambiguity."""
    found = pod.residuals(model, orbit, [measurement(each, modifier) for each in phases])
    if len(found) < len(phases):
        raise ValueError("the orbit does not cover every phase")
    seconds = [each.date.durationFrom(phases[0].date) for each in phases]
    return WAVELENGTH * found.value[np.argsort(seconds, kind="stable").argsort()]  # as given


def less_clocks_and_ambiguities(phases: list[Phase], values: np.ndarray) -> np.ndarray:
    """What is left of values (n,) or (n, k), with a clock for each epoch and constellation."""
    seconds = np.array([each.date.durationFrom(phases[0].date) for each in phases])
    names = np.array([each.name for each in phases])
    order, passes = np.lexsort([seconds, names]), np.empty(len(phases), dtype=int)
    opens = (names[order][1:] != names[order][:-1]) | (np.diff(seconds[order]) > NEW_PASS)
    passes[order] = np.cumsum([0, *opens])
    _, clocks = np.unique(
        [f"{t} {name[0]}" for t, name in zip(seconds, names, strict=True)], return_inverse=True
    )
    of_clock, of_pass = (sparse.eye_array(n.max() + 1, format="csr")[n] for n in (clocks, passes))

    def less_clocks(columns: np.ndarray) -> np.ndarray:
        return columns - of_clock @ (of_clock.T @ columns / np.bincount(clocks)[:, None])

    design, left = less_clocks(of_pass.toarray()), less_clocks(values.reshape(len(phases), -1))
    return (left - design @ np.linalg.lstsq(design, left)[0]).reshape(values.shape)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    for argument in ("mission", "orbit_file", "emitters", "phases"):
        parser.add_argument(argument)
    parser.add_argument("--point", default="gnss_1_phase_centre", help="the receiver's antenna")
    options = parser.parse_args()
    observed = read_phases(options.phases, options.emitters)
    antenna = oa.spacecraft(options.mission).gnss_phase_modifier(
        options.point, wind_up=True, emitter_attitude=YAW_STEERING
    )
    fixed = oa.read_orbit(options.orbit_file, options.mission)
    raw = misses(pod.Model(options.mission, surfaces=()), fixed, observed, antenna)
    residuals = less_clocks_and_ambiguities(observed, raw)
    print(f"RMS of {len(observed)} phases: {1e3 * np.sqrt(np.mean(residuals**2)):.2f} mm")
