"""Splines, for the even and smooth records on which they beat a flight from one to the next."""

from collections.abc import Iterator
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial import polynomial

from ..._core.algebra import Floats, Ints
from ..._jvm.timescales import SECOND
from .flights import angles_flown, norm, runs_of

DEGREE = 7
HERMITE_POINTS = 4  # as Orekit is told to take

_MAX_ANGLE = 0.1  # rad of orbit in a step
_AGREEMENT = 4e-3, 2e-3  # m and m/s
_PROBE = 0.25  # of a step; in its middle, a constant error of the velocities would not show


class SplinedRun(NamedTuple):
    """The records from `start` to `stop`, both included. The splines run in seconds from start."""

    start: int
    stop: int
    motion: Any  # position and velocity side by side, which share the cost of the basis
    acceleration: Any

    @classmethod
    def through(cls, start: int, tai: Ints, position: Floats, velocity: Floats) -> Self:
        from scipy.interpolate import BSpline

        motion = spline(tai, np.vstack([position, velocity]))
        acceleration = BSpline(motion.t, motion.c[:, 3:], motion.k).derivative()
        return cls(start, start + len(tai) - 1, motion, acceleration)

    def states(self, seconds: Floats) -> Floats:
        """Position, velocity and acceleration, (3, 3, n)."""
        return np.vstack([self.motion(seconds).T, self.acceleration(seconds).T]).reshape(3, 3, -1)


def spline(tai: Ints, values: Floats) -> Any:
    """Through values (k, n), in seconds from the first."""
    from scipy.interpolate import make_interp_spline

    return make_interp_spline((tai - tai[0]) / SECOND, values.T, k=min(DEGREE, len(tai) - 1))


def splined_runs(tai: Ints, position: Floats, velocity: Floats) -> list[SplinedRun]:
    """The runs of even steps on which the splines agree with Orekit's own interpolation.

    That takes the nearest few records, so the two part wherever a burn or a jump makes a spline
    ring, and wherever the velocities do not match the positions.
    """
    runs, candidates = [], list(_even_runs(tai, position))
    while candidates:
        start, stop = candidates.pop()
        if stop - start > DEGREE:
            rows = slice(start, stop + 1)
            dates, vectors = tai[rows], (position[:, rows], velocity[:, rows])
            run = SplinedRun.through(start, dates, *vectors)
            probes = (dates[:-1] - dates[0] + _PROBE * np.diff(dates)) / SECOND
            ours = run.states(probes)
            theirs = _hermite((dates[1] - dates[0]) / SECOND, *vectors)
            agree = np.all([norm(ours[i] - theirs[i]) < _AGREEMENT[i] for i in (0, 1)], axis=0)
            if agree.all():
                runs.append(run)
            else:
                candidates += [(start + i, start + j) for i, j in runs_of(agree)]
    return sorted(runs, key=lambda run: run.start)


def _even_runs(tai: Ints, position: Floats) -> Iterator[tuple[int, int]]:
    steps, short = np.diff(tai), angles_flown(tai, position) < _MAX_ANGLE
    alike = (np.abs(np.diff(steps)) <= 1000) & short[:-1] & short[1:]  # to a microsecond
    return ((start, stop + 1) for start, stop in runs_of(alike))


def _hermite(step: float, position: Floats, velocity: Floats) -> tuple[Floats, Floats]:
    """Position and velocity at the probe of each step, as Orekit gives them."""

    def basis(x: Floats) -> Floats:
        powers = np.eye(2 * HERMITE_POINTS)
        return np.vstack([polynomial.polyval(x, polynomial.polyder(powers, k)).T for k in (0, 1)])

    points = np.arange(float(HERMITE_POINTS))
    weights = basis(points[:-1] + _PROBE) @ np.linalg.inv(basis(points))
    windows = [sliding_window_view(x, HERMITE_POINTS, axis=1) for x in (position, velocity * step)]
    found = np.concatenate([windows[0] - windows[0][..., :1], windows[1]], axis=2) @ weights.T
    found[..., :3] += windows[0][..., :1]
    # A step is the middle one of its window, except the first and the last.
    moved, slope = (
        np.hstack([found[:, :1, i], found[:, :, i + 1], found[:, -1:, i + 2]]) for i in (0, 3)
    )
    return moved, slope / step
