"""Listing the flips and solar array moves of a time span."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from .._core.algebra import Floats, Ints
from .._core.aliases import DateLike
from .._core.errors import warn
from .._jvm.timescales import DAY, SECOND, to_absolute_date
from .._orbits.epochs import describe_gaps
from .._orbits.source import OrbitSource
from .._orbits.trajectory import TrajectoryLike, source_of
from .._steering.steering import MissionLike, steering_of
from .law_on_arrays import Evaluator
from .series import AttitudeSeries, timeline_of

_SCAN_STEP = 600 * SECOND  # beta moves by less than 0.1 deg in this time
_RESOLUTION = 1000  # ns
_OPEN_END = 30 * DAY


@dataclass(frozen=True)
class Event:
    """A jump, and what holds after it. Angles are in radians."""

    utc: np.datetime64
    kind: str
    """Either "flip" or "arrays"."""
    beta: float
    direction: str
    array_angles: tuple[float, float] | None


def events(
    mission: MissionLike,
    trajectory: TrajectoryLike,
    *,
    start: DateLike | None = None,
    stop: DateLike | None = None,
) -> list[Event]:
    """The flips and array moves from `start` to `stop`, by rule or by schedule, in time order.

    The arguments are those of `sample`. For TLEs the default span is that of the sets, and at
    least 30 days. Dates are good to a microsecond on the given orbit.
    """
    if (steering := steering_of(mission)).is_foreign:
        raise ValueError(
            f"the rules of {steering.mission.name} are not known here; precompute(...).jumps has "
            "the dates at which it jumps"
        )
    steering = replace(steering, measured=None, foreign=None)
    source = source_of(trajectory, start, stop)
    if stop is None and start is None and not source.bounded:
        first, last = source.span
        stop = to_absolute_date(max(last, first + _OPEN_END))
    first, last = source.chosen_span(start, stop, _OPEN_END)
    evaluate = Evaluator(steering)

    def labels_at(tai: Ints) -> Floats:
        return _configuration(evaluate.along(source, tai))

    scan = _scan_epochs(source, steering.changes, first, last)
    early, late = changes(labels_at, scan, source.gaps[:, 0])
    if (hidden := np.isin(early, source.gaps[:, 0])).any():
        gaps = describe_gaps(np.column_stack([early, late])[hidden])
        warn(f"a flip or an array move falls in {gaps} of the orbit; it is listed at the gap's end")
    if not len(late):
        return []
    before, after = labels_at(early), evaluate.along(source, late)
    arrays = after.array_angles
    return [
        Event(
            after.utc[i],
            ("flip", "arrays")[kind],
            float(after.beta[i]),
            str(after.direction[i]),
            None if arrays is None else (float(arrays[i, 0]), float(arrays[i, 1])),
        )
        for i, kind in np.argwhere(_configuration(after) != before)
    ]


def changes(
    labels_at: Callable[[Ints], Floats], tai: Ints, before_gaps: ArrayLike = ()
) -> tuple[Ints, Ints]:
    """The epochs on both sides of each change of a row of labels, a microsecond apart at most.

    `tai` is a rising grid to start from. Nothing is looked for after the epochs `before_gaps`.
    """
    labels = labels_at(tai)
    while True:
        rows = np.flatnonzero(np.diff(labels, axis=0).any(axis=1))
        early, late = tai[rows], tai[rows + 1]
        if not (wide := (late - early > _RESOLUTION) & ~np.isin(early, before_gaps)).any():
            return early, late
        middle, kept = (early + (late - early) // 2)[wide], np.union1d(rows, rows + 1)
        tai = np.append(tai[kept], middle)
        labels, tai = np.vstack([labels[kept], labels_at(middle)])[tai.argsort()], np.sort(tai)


def _scan_epochs(source: OrbitSource, commands: tuple[int, ...], first: int, last: int) -> Ints:
    """A regular grid, plus both sides of every command and every gap."""
    dated = np.array(commands, dtype=np.int64)
    grid = np.arange(first, last, _SCAN_STEP)
    tai = np.unique(np.concatenate([grid, [last], dated, dated - 1, source.gaps.ravel()]))
    tai = source.covered(tai[(tai >= first) & (tai <= last)])
    if not len(tai):
        raise ValueError("the whole span falls in a gap of the orbit")
    return tai


def _configuration(series: AttitudeSeries) -> Floats:
    timeline = timeline_of(series)
    return np.column_stack([timeline.direction, timeline.tilt_or_zero])
