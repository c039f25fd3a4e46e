"""Nodes that hold an attitude to 1e-7 rad, and the jumps that no one announced.

Each node is held against the polynomial through its neighbours, which is a sixth difference. Where
that fails the nodes are made four times as dense; where it fails down to a nanosecond, it jumps.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from .._core.algebra import Bools, Floats, Ints
from .._jvm.timescales import SECOND, label
from .._series.series import AttitudeSeries, timeline_of

_STEP = 20 * SECOND
_ORDER = 6
_MIN_STEPS = 8
_INSTANT = SECOND // 20  # a shorter span is one node
# A jump shows tenfold in the middle of a window, but only once in the first or last step.
_INNER_LIMIT, _END_LIMIT = 4e-7, 8e-8  # rad


class Refiner:
    """`strict` refuses what cannot be held. Otherwise the orbit's own noise is smoothed over."""

    def __init__(self, evaluate: Callable[[Ints], AttitudeSeries], strict: bool) -> None:
        self._evaluate, self._strict, self._nodes_left = evaluate, strict, 0

    def smooth_runs(self, first: int, last: int) -> Iterator[list[tuple[int, AttitudeSeries]]]:
        """For each part of the span between two jumps: evenly spaced series, and their starts."""
        self._nodes_left = 30_000 + 30 * (last - first) // _STEP
        spans = [(first, last)]
        while spans:
            first, last = spans.pop()
            if last - first < _INSTANT:
                yield [(first, self._evaluate(np.array([(first + last) // 2])))]
                continue
            jumps: list[int] = []
            found = list(self._refined(first, last, _STEP, jumps))
            if jumps:
                stops = [*(jump - 1 for jump in jumps), last]
                spans += reversed(list(zip([first, *jumps], stops, strict=True)))
            else:
                yield [(int(timeline_of(series).tai[0]), series) for series in found]

    def _refined(
        self, first: int, last: int, step: int, jumps: list[int]
    ) -> Iterator[AttitudeSeries]:
        tai = even_nodes(first, last, min(max(-((first - last) // step), _MIN_STEPS), last - first))
        series = self._evaluate(tai)
        self._nodes_left -= len(tai)
        if len(tai) > last - first:  # a node at each nanosecond
            turns = np.linalg.norm(np.diff(series.quaternion, axis=0), axis=1)
            jumps += tai[1:][turns > max(turns.max() / 4.0, _END_LIMIT / 20.0)].tolist()
            yield series
            return
        rough = self._rough_steps(series.quaternion, step == _STEP)
        if rough.any() and self._nodes_left < 0:
            if self._strict:
                raise ValueError(
                    f"near {label(tai[rough.argmax()])} the attitude of {series.mission} is too "
                    "rough to be held to 1e-7 rad; if the orbit is noisy, give a smooth one"
                )
            rough[:] = False
        edges = [0, *(np.flatnonzero(np.diff(rough)) + 1).tolist(), len(rough)]
        for i, j in pairwise(edges):
            if rough[i]:
                finer = max(int(tai[1] - tai[0]) // 4, 1)
                yield from self._refined(int(tai[i]), int(tai[j]), finer, jumps)
            else:
                yield series if len(edges) == 2 else series[i : j + 1]

    def _rough_steps(self, quaternion: Floats, coarsest: bool) -> Bools:
        from scipy.ndimage import binary_opening

        misses = 2.0 * np.linalg.norm(np.diff(quaternion, _ORDER, axis=0), axis=1)
        limits = np.full(len(misses), _INNER_LIMIT)
        limits[[0, -1]] = _END_LIMIT
        if not self._strict and len(misses) > (4 * _ORDER if coarsest else 12 * _ORDER):
            limits += 10.0 * np.median(misses)
        rough = np.convolve(misses > limits, np.ones(_ORDER)) > 0
        # What is left between rough steps must be long enough for a spline.
        return ~binary_opening(~rough, np.ones(_ORDER))


def even_nodes(first: int, last: int, steps: int) -> Ints:
    return np.append(first + (np.arange(steps) * ((last - first) / steps)).astype(np.int64), last)
