"""Listing the flips and solar array moves of a time span."""

from dataclasses import dataclass, replace

import numpy as np

from .._core.algebra import CHUNK, Floats, Ints
from .._core.aliases import DateLike
from .._core.errors import warn
from .._jvm.timescales import DAY, SECOND, to_absolute_date
from .._orbits.epochs import describe_gaps
from .._orbits.source import OrbitSource
from .._orbits.trajectory import TrajectoryLike, source_of
from .._steering.steering import MissionLike, steering_of
from .law_on_arrays import Evaluator
from .series import AttitudeSeries, joined, timeline_of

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
    steering = replace(steering_of(mission), measured=None)
    source = source_of(trajectory, start, stop)
    if stop is None and start is None and not source.bounded:
        first, last = source.span
        stop = to_absolute_date(max(last, first + _OPEN_END))
    first, last = source.chosen_span(start, stop, _OPEN_END)
    evaluate = Evaluator(steering)

    def series_at(tai: Ints) -> AttitudeSeries:
        chunks = np.split(tai, range(CHUNK, len(tai), CHUNK))
        return joined([evaluate(source.states(chunk)) for chunk in chunks])

    tai = _scan_epochs(source, steering.changes, first, last)
    configuration = _configuration(series_at(tai))
    changed = np.flatnonzero(np.diff(configuration, axis=0).any(axis=1))
    early, late, before = tai[changed], tai[changed + 1], configuration[changed]
    hidden = np.isin(early, source.gaps[:, 0])
    if hidden.any():
        gaps = describe_gaps(np.column_stack([early, late])[hidden])
        warn(f"a flip or an array move falls in {gaps} of the orbit; it is listed at the gap's end")
    if not len(changed):
        return []
    while (open_ := ~hidden & (late - early > _RESOLUTION)).any():
        rows = np.flatnonzero(open_)
        middle = (early[rows] + late[rows]) // 2
        same = (_configuration(series_at(middle)) == before[rows]).all(axis=1)
        early[rows[same]], late[rows[~same]] = middle[same], middle[~same]

    after = series_at(late)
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
    tilt = np.zeros(len(series)) if timeline.tilt is None else timeline.tilt
    return np.column_stack([timeline.forward, tilt])
