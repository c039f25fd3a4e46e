"""What measurements cost to read and to evaluate, inside a warm JVM."""

import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from ratios import alternate, report, timed

import orekit_attitudes as oa
from orekit_attitudes import pod

oa.init()
ROOT = Path(__file__).parents[1]
sys.path += [str(ROOT / folder) for folder in ("examples", "tests", "validation")]

import writers
from antenna_checks import pattern
from gnss_residuals import YAW_STEERING, measurement
from gnss_simulation import observe
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.orekit.estimation.measurements.modifiers import OnBoardAntennaOneWayGNSSPhaseModifier


def phase(rounds: int) -> None:
    """Two hours at 30 s, with derivatives, as an estimator asks for them."""
    craft, truth = oa.spacecraft("s6a"), oa.nominal_orbit("s6a").propagator()

    def ours(**options: Any) -> Any:
        return craft.gnss_phase_modifier("gnss_1", emitter_attitude=YAW_STEERING, **options)

    phases = observe(truth, ours(), 2.0, 30.0)
    states = [[truth.propagate(each.date)] for each in phases]

    def microseconds(make: Callable[[], Any]) -> Callable[[], float]:
        def run() -> float:
            modifier = make()
            pairs = list(zip([measurement(p, modifier) for p in phases], states, strict=True))
            work = timed(lambda: [each.estimate(0, 0, state) and None for each, state in pairs])
            return work() / len(phases) * 1e6

        return run

    arm, used = Vector3D(*craft.lever_arm("gnss_1")), ours(wind_up=True)
    makers = {
        "Orekit's": lambda: OnBoardAntennaOneWayGNSSPhaseModifier(arm, Vector3D.ZERO, YAW_STEERING),
        "lever arm": ours,
        "pattern": lambda: ours(pattern=pattern()),
        "wind-up, first iteration": lambda: ours(wind_up=True),
        "wind-up, later iterations": lambda: used,
        "both, first iteration": lambda: ours(pattern=pattern(), wind_up=True),
    }
    sides = {name: microseconds(make) for name, make in makers.items()}
    report("A phase measurement", alternate(sides, rounds, 3), "Orekit's", "us")


def mass_history(rounds: int) -> None:
    """A range whose centre of mass goes by date, against one where it is fixed."""
    model, orbit = pod.Model("swot"), oa.nominal_orbit("swot")
    tracking = pod.simulate(model, orbit, "doris_2ghz", range_rate_sigma=None)
    history = Path(__file__).parents[1] / "data/examples/mass.txt"
    states = [[orbit.propagator().propagate(oa.to_absolute_date(utc))] for utc in tracking.utc]

    def side(craft: oa.Spacecraft) -> Callable[[], float]:
        pairs = list(zip(tracking.measurements(craft), states, strict=True))
        return timed(lambda: [each.estimate(0, 0, state) and None for each, state in pairs])

    sides = {"fixed": side(model.craft), "by date": side(model.craft.with_mass_history(history))}
    report(f"{len(states):,} ranges", alternate(sides, rounds, 3), "fixed")


def laser(rounds: int) -> None:
    """Reading passes of 20 normal points, one pass every three hours."""
    valid = "90:001:00000", "00:000:00000"
    with tempfile.TemporaryDirectory() as folder:
        sinex, sides = (Path(folder, "stations.snx"), Path(folder, "ecc.snx")), {}
        sinex[0].write_text(writers.coordinates([("9001", "A", 1, *valid, [4.2e6, 1.2e6, 4.6e6])]))
        sinex[1].write_text(writers.eccentricities([("9001", *valid, "XYZ", [0, 0, 0])]))
        for points in (5_000, 50_000):
            starts, crd = np.datetime64("2022-01-01T00") + 3 * np.arange(points // 20), []
            for start in starts:
                seconds = 3600 * start.item().hour + 15 * np.arange(1, 21)
                crd.append(writers.crd_pass(start, map(writers.normal_point, seconds)))
            (path := Path(folder, f"{points}.npt")).write_text("".join(crd))
            sides[f"{points:,} points"] = timed(partial(pod.read_ranges, path, *sinex))
        report("Reading laser ranges", alternate(sides, rounds), "5,000 points")
