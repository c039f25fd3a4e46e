"""A POD simulation to start from: what the attitude law is worth across a SWOT flip.

It simulates range and range rate to the DORIS antenna from an invented ground network, and then
fits the orbit three ways. It runs offline on the built-in data: python examples/pod_simulation.py
"""

import warnings
from collections.abc import Iterable

import numpy as np

import orekit_attitudes as oa
from orekit_attitudes import pod

oa.init()

from org.orekit.attitudes import LofOffset
from org.orekit.frames import FramesFactory, LOFType

POINT = "doris_2ghz"
START, STOP = "2024-01-31T23:30", "2024-02-01T01:30"  # the nominal orbit flips at 00:36
CASES = ("law", "LofOffset", "no lever arm")


def model(case: str = "law") -> pod.Model:
    craft = oa.spacecraft("swot")
    if case == "LofOffset":
        return pod.Model("swot", LofOffset(FramesFactory.getGCRF(), LOFType.LVLH_CCSDS))
    if case == "no lever arm":
        return pod.Model("swot", craft=craft.with_point(POINT, craft.centre_of_mass))
    return pod.Model("swot")


def orbit_errors(
    seed: int | None = None, cases: Iterable[str] = CASES, start: str = START, stop: str = STOP
) -> dict[str, float]:
    """The 3D RMS orbit error of each case, in metres. Without a seed there is no noise."""
    guess = oa.nominal_orbit("swot")
    truth = model().propagate(guess, start, stop)
    tracking = pod.simulate(model(), truth, POINT, seed=seed)
    with warnings.catch_warnings():  # two of the models are wrong on purpose, and fit says so
        warnings.filterwarnings("ignore", "the residuals have an RMS")
        fitted = {case: pod.fit(model(case), tracking, guess).trajectory for case in cases}
    return {case: float(np.linalg.norm(pod.difference(fitted[case], truth).rms)) for case in fitted}


if __name__ == "__main__":
    print("3D RMS orbit error, noise-free, when the fit uses:")
    for name, rms in orbit_errors().items():
        print(f"  {name:<14}{1e3 * rms:10.3f} mm")
