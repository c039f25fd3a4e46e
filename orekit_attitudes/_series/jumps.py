"""Finding the jumps of an attitude that does not announce them, so that files end a segment."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from .._attitudes.geometry import Orbit, orbit_at
from .._attitudes.kinds.orekit_law import quaternion_and_spin
from .._attitudes.model import AttitudeModel
from .._core.algebra import Floats, unexplained_turn
from .._jvm.timescales import SECOND, to_absolute_date
from .series import AttitudeSeries, timeline_of

_SMALLEST = 1e-3  # rad
_LONGEST_STEP = 600 * SECOND  # no reader interpolates over a longer one
_INSTANT = 1000  # ns


class _Record(NamedTuple):
    tai: int
    values: Floats  # quaternion and spin


def with_jumps_marked(
    model: AttitudeModel, orbit: Orbit, parts: Iterable[AttitudeSeries]
) -> Iterator[AttitudeSeries]:
    before, count = None, 0
    for part in parts:
        timeline, values = timeline_of(part), np.hstack([part.quaternion, part.rate])
        before = before or _Record(timeline.tai[0], values[0])
        tai, values = np.append(before.tai, timeline.tai), np.vstack([before.values, values])
        steps = np.diff(tai)
        jumps = unexplained_turn(values[:-1].T, values[1:].T, steps / SECOND) > _SMALLEST
        jumps &= (steps > 0) & (steps <= _LONGEST_STEP)
        for i in np.flatnonzero(jumps):
            ends = _Record(tai[i], values[i]), _Record(tai[i + 1], values[i + 1])
            jumps[i] = _holds_a_jump(model, orbit, *ends)
        timeline.piece[:, 1] += count + np.cumsum(jumps)
        before, count = _Record(tai[-1], values[-1]), count + int(jumps.sum())
        yield part


def _holds_a_jump(model: AttitudeModel, orbit: Orbit, early: _Record, late: _Record) -> bool:
    """A quick turn shrinks with the step, and a jump does not."""

    def turn(ends: tuple[_Record, _Record]) -> float:
        (first, a), (last, b) = ends
        return float(unexplained_turn(a[:, None], b[:, None], (last - first) / SECOND)[0])

    while late.tai - early.tai > _INSTANT:
        tai = early.tai + (late.tai - early.tai) // 2
        values = quaternion_and_spin(model, orbit_at(orbit, to_absolute_date(tai)))
        middle = _Record(tai, np.array(values))
        early, late = max((early, middle), (middle, late), key=turn)
        if turn((early, late)) <= _SMALLEST:
            return False
    return True
