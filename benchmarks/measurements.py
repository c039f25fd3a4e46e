"""What a GNSS phase measurement costs with each modifier, inside a warm JVM."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ratios import alternate, report, timed

import orekit_attitudes as oa
from orekit_attitudes import pod

oa.init()
sys.path += [str(Path(__file__).parents[1] / folder) for folder in ("examples", "validation")]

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
