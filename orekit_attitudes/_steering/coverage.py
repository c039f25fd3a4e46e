"""Measured attitude between its samples: cubic splines over each run without a gap."""

from bisect import bisect_right
from typing import Any

import numpy as np

from .._core.algebra import Bools, Floats, Ints, Quaternion, Scalar, rates_of
from .._core.errors import warn
from .._jvm.timescales import SECOND
from .measured import Samples, turn_between

# More turn than this, beyond what a low orbit makes, is a flip or a slew whose path is unknown.
_MAX_SLEW, _ORBITAL_RATE = np.radians(60.0), 1.2e-3
_MAX_TURN = np.radians(150.0)  # near a half turn, the way round is unknown too

DEFAULT_MAX_GAP = 120.0  # s


def bridged_steps(samples: Samples, max_gap: float) -> Bools:
    """Whether each step, from one sample to the next, may be interpolated."""
    steps = np.diff(samples.tai) / SECOND
    limit = np.minimum(_MAX_SLEW + _ORBITAL_RATE * steps, _MAX_TURN)
    return (steps <= max_gap) & (turn_between(samples.quaternion) <= limit) & ~samples.opens[1:]


class Coverage:
    def __init__(self, samples: Samples, max_gap: float) -> None:
        from scipy.interpolate import CubicSpline

        if not max_gap > 0.0:
            raise ValueError(f"max_gap must be a positive number of seconds, not {max_gap!r}")
        self.samples, self._max_gap = samples, max_gap
        tai, quaternion = samples.tai, samples.quaternion
        bridged = bridged_steps(samples, max_gap)
        runs = np.flatnonzero(np.diff(bridged, prepend=False, append=False)).reshape(-1, 2)
        if not len(runs):
            raise ValueError(
                f"no two measured samples are within {max_gap:g} s of each other; "
                "raise the longest gap to bridge"
            )
        if 2 * bridged.sum() < len(bridged):
            warn(f"most measured samples are more than {max_gap:g} s apart, and the law fills in")
        self.spans: Ints = tai[runs]  # (runs, 2), both ends inclusive
        self._starts, self._stops = (self.spans.T / SECOND).tolist()
        self._knots = tai[:-1][bridged]
        self._knot_seconds = self._knots / SECOND
        splines = (
            CubicSpline((tai[i : j + 1] - tai[i]) / SECOND, quaternion[i : j + 1]) for i, j in runs
        )
        # (power, component, knot), highest power first
        self._cubics = np.concatenate([spline.c for spline in splines], axis=1).transpose(0, 2, 1)

    def describe(self) -> str:
        count, source = len(self.samples.tai), self.samples.source
        return f"{count} samples from {source} with the law in gaps over {self._max_gap:g} s"

    def run_of(self, tai: Ints) -> Ints:
        """The number of each epoch's run, or -1 in a gap."""
        run = np.searchsorted(self.spans[:, 0], tai, "right") - 1
        return np.where(tai <= self.spans[run, 1], run, -1)

    def along(self, tai: Ints) -> Floats:
        """Quaternion and spin, (7, n), at epochs in runs."""
        knot = np.searchsorted(self._knots, tai, "right") - 1
        q, *derivatives = cubic(self._cubics[..., knot], (tai - self._knots[knot]) / SECOND)
        return np.array([*(q / np.linalg.norm(q, axis=0)), *rates_of(q, *derivatives)[0]])

    def cubic_at(self, seconds: float) -> tuple[list[list[float]], float] | None:
        """The coefficients in force and the time since their knot, or None in a gap."""
        run = bisect_right(self._starts, seconds) - 1
        if run < 0 or seconds > self._stops[run]:
            return None
        knot = self._knot_seconds.searchsorted(seconds, "right") - 1
        return self._cubics[..., knot].tolist(), seconds - float(self._knot_seconds[knot])

    def gaps(self, first: int, last: int) -> Ints:
        """(m, 2): the parts of a span that no run covers."""
        edges = np.concatenate([[first], self.spans.ravel().clip(first, last), [last]])
        edges = edges.reshape(-1, 2)
        return edges[edges[:, 1] > edges[:, 0]]


def cubic(coefficients: Any, t: Scalar) -> tuple[Quaternion, Quaternion, Quaternion]:
    """A quaternion of nearly unit length and its two derivatives, for floats, arrays or Field."""
    terms = list(zip(*coefficients, strict=True))
    return (
        [((a * t + b) * t + c) * t + d for a, b, c, d in terms],
        [(3.0 * a * t + 2.0 * b) * t + c for a, b, c, _ in terms],
        [6.0 * a * t + 2.0 * b for a, b, _, _ in terms],
    )
