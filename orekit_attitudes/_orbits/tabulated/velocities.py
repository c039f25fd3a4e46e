"""Velocities for a file that gives none."""

import numpy as np

from ..._core.algebra import Floats, Ints
from ..._jvm.timescales import SECOND
from .flights import norm, runs_of
from .kicks import CLEAR, Kicks
from .splined import DEGREE, spline

MIN_POSITIONS = 6

_QUIET = 1e-6  # m/s2
_NOISY = 5e-4  # m/s of scatter over the step
_SMOOTHING = 120.0  # s between knots


def velocity_of(tai: Ints, position: Floats, kicks: Kicks) -> Floats:
    """The slope of a spline, which stops short of each burn, jump and change of step."""
    force, ratio = norm(kicks.kick) / kicks.duration, kicks.steps[1:] / kicks.steps[:-1]
    rough = (force > CLEAR * (np.median(force) + _QUIET)) | (ratio > 4.5) | (ratio < 1.0 / 4.5)
    velocity, scatter = kicks.velocity.copy(), float(np.median(kicks.off_path)) / 2.0
    for start, stop in runs_of(~rough):
        rows = slice(start, stop + 2)  # the rough record at each end is still on this curve
        if stop + 2 - start >= MIN_POSITIONS:
            velocity[:, rows] = _slope(tai[rows], position[:, rows], scatter)
    return velocity


def _slope(tai: Ints, position: Floats, scatter: float) -> Floats:
    """Of a spline through the positions, or past them if they scatter."""
    from scipy.interpolate import make_lsq_spline

    seconds = (tai - tai[0]) / SECOND
    step = float(np.median(np.diff(seconds)))
    stride = round(_SMOOTHING / step)
    if stride < 4 or len(tai) < 3 * MIN_POSITIONS or scatter < _NOISY * step:
        return spline(tai, position)(seconds, 1).T
    ends = np.ones(DEGREE + 1)
    knots = np.concatenate([0.0 * ends, seconds[stride:-stride:stride], seconds[-1] * ends])
    return make_lsq_spline(seconds, position.T, knots, DEGREE)(seconds, 1).T
