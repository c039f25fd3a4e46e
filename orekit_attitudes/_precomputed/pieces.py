"""The attitude of a span as plain arrays, cut wherever anything jumps."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._core.algebra import Floats, Ints, rates_of
from .._jvm.timescales import SECOND
from .._orbits.source import OrbitSource
from .._series.events import changes
from .._series.law_on_arrays import Evaluator
from .._series.series import AttitudeSeries, timeline_of
from .._steering.steering import Steering

_SCAN_STEP = 60 * SECOND
_NODE_STEP = 20 * SECOND  # a second-order shift over half of it is good to 2e-8 rad
_MEASURED_STEP = 10 * SECOND  # at most
_SPLINE_DEGREE = 5
_INSTANT = SECOND // 20  # a shorter piece is one node


class Piece(NamedTuple):
    """Smooth attitude from `first` until the next piece. Arrays have a row for each node."""

    first: int  # TAI
    tilt: float  # of the solar arrays
    measured: bool
    tai: Ints  # evenly spaced, unless measured
    quaternion: Floats
    spin: Floats
    spin_rate: Floats
    position: Floats


def pieces_of(steering: Steering, source: OrbitSource, cuts: Sequence[int]) -> list[Piece]:
    """Over the source's span. `cuts` are dates at which it is known to change."""
    evaluate, (first, last) = Evaluator(steering), source.span

    def labels_at(tai: Ints) -> Floats:
        timeline = timeline_of(evaluate.along(source, tai))
        return np.column_stack([timeline.piece, timeline.tilt_or_zero])

    dated = np.add.outer([*cuts, *steering.jump_dates()], [-1, 0, 1]).ravel()
    scan = np.unique(
        [*range(first, last, _SCAN_STEP), last, *dated[(dated > first) & (dated < last)]]
    )
    early, late = changes(labels_at, scan)
    starts, stops = [first, *late.tolist()], [*early.tolist(), last]
    return [
        _piece(evaluate.along(source, _nodes(steering, start, stop)), start)
        for start, stop in zip(starts, stops, strict=True)
    ]


def _nodes(steering: Steering, first: int, last: int) -> Ints:
    if steering.measured and steering.measured.run_of(np.array([first]))[0] >= 0:
        # With a node at each sample, Orekit's cubics are those of the splines through them.
        samples = steering.measured.samples.tai
        knots = np.unique([first, *samples[slice(*np.searchsorted(samples, [first, last]))], last])
        parts = -(-np.diff(knots) // _MEASURED_STEP)
        numbers = np.append(0, np.cumsum(parts))
        return first + np.interp(np.arange(numbers[-1] + 1), numbers, knots - first).astype(
            np.int64
        ).clip(max=last - first)
    if last - first < _INSTANT:
        return np.array([(first + last) // 2])
    steps = max(-((first - last) // _NODE_STEP), _SPLINE_DEGREE)
    return np.append(first + (np.arange(steps) * ((last - first) / steps)).astype(np.int64), last)


def _piece(series: AttitudeSeries, first: int) -> Piece:
    from scipy.interpolate import make_interp_spline

    timeline = timeline_of(series)
    measured = timeline.measured is not None and bool(timeline.measured[0])
    spin, spin_rate = series.rate, np.zeros_like(series.rate)
    if not measured and len(series) > 1:
        # From the quaternions, because some propagators report only the two-body acceleration.
        seconds = (timeline.tai - first) / SECOND
        spline = make_interp_spline(seconds, series.quaternion, _SPLINE_DEGREE)
        derivatives = (spline(seconds, order).T for order in (1, 2))
        spin, spin_rate = map(np.column_stack, rates_of(series.quaternion.T, *derivatives))
    tilt = float(timeline.tilt_or_zero[0])
    return Piece(
        first, tilt, measured, timeline.tai, series.quaternion, spin, spin_rate, series.position
    )
