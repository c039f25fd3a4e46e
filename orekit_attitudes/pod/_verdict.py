"""The warnings with which a fit says that it should not be trusted."""

import numpy as np

from .._core.errors import warn
from ._estimating import Estimation
from ._fitter import Solution
from ._observations import Observations

# Real fits with honest sigmas stay within a few of them.
_HIGH_RMS, _HIGH_MISS = 20.0, 100.0  # sigmas
_MANY = 0.2  # of the measurements


def warn_if_doubtful(solution: Solution, data: Observations) -> None:
    estimation = solution.estimation
    pairs = zip(estimation.parameters, estimation.adjustment.held, strict=True)
    if held := [f"{each.name!r} at {each.value:.3g}" for each, side in pairs if side]:
        warn(
            f"the fit would take a parameter beyond its bound, so it holds {', '.join(held)} and "
            "solves for the rest. The data determines it weakly, or the model lacks a force; "
            "prior=... keeps it near its first value"
        )
    if complaint := _complaint(estimation):
        advice = data.cause_of_misfit(solution.dynamics) or (
            "The orbit is worse than its formal errors say. Check the measurements, their sigmas "
            "and the model; reject=... leaves blunders out"
        )
        warn(f"{complaint}. {advice}")


def _complaint(estimation: Estimation) -> str:
    rows, sizes, rms = estimation.rows, np.abs(estimation.misses), estimation.adjustment.rms
    if rms > _HIGH_RMS or sizes.max() > _HIGH_MISS:
        worst: dict[int, float] = {}
        for row in np.argsort(-sizes)[:18]:
            worst.setdefault(rows.owner[row], sizes[row])
        listed = ", ".join(f"{rows.describe(i)} ({x:.3g})" for i, x in list(worst.items())[:3])
        return f"the residuals have an RMS of {rms:.3g} sigma, and the worst are {listed}"
    count = len(rows.measurements)
    left_out = int((~estimation.used).sum()) - rows.weightless
    if left_out > _MANY * count:
        return f"{left_out:,} of {count:,} measurements were rejected, too many to be blunders"
    return ""
