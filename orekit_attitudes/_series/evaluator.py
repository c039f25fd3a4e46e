"""From an attitude and arrays of states to a series, with its jumps marked for the files."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._attitudes.geometry import STEERING, Orbit, States, orbit_at
from .._attitudes.kinds.outside import quaternion_and_spin
from .._attitudes.model import UNKNOWN_DIRECTION, AttitudeModel
from .._core.algebra import CHUNK, Floats, Ints, unexplained_turn
from .._core.pointing import CNES_AXES
from .._jvm.timescales import SECOND, to_absolute_date
from .._orbits.source import OrbitSource
from .series import AttitudeSeries, Origin, Timeline, joined, timeline_of

_SMALLEST = 1e-3  # rad
_LONGEST_STEP = 600 * SECOND  # no reader interpolates over a longer one
_INSTANT = 1000  # ns


class Evaluator:
    """Evaluates the chunks of one request, for which `model` has been prepared."""

    def __init__(self, model: AttitudeModel, source: OrbitSource | None = None) -> None:
        self._model, mission = model, model.mission()
        self._axes = mission.axes if mission else CNES_AXES
        satellite = mission.satellite(source.satellite if source else None) if mission else None
        orbit = source.description if source else "states given as arrays"
        self._origin = Origin(mission, satellite, (f"orbit: {orbit}", *model.lines()))

    def __call__(self, states: States) -> AttitudeSeries:
        """The quaternion's sign is left to the caller."""
        geometry = self._model.geometry(states)
        quaternion, spin, angles = self._model.along(geometry)
        found = self._model.configuration(geometry)
        direction = found.direction
        unknown = direction == UNKNOWN_DIRECTION
        if found.measured is not None:  # the real satellite flips when it is told to
            unknown |= found.measured & (direction != STEERING)
        if unknown.any():
            direction = np.where(
                unknown, geometry.nearer_direction(quaternion, self._axes), direction
            )
        if angles is None:
            angles = geometry.angles(quaternion, self._axes, direction)
        return AttitudeSeries(
            self._model.name(),
            quaternion=quaternion.T,
            rate=spin.T,
            roll=angles[0],
            pitch=angles[1],
            yaw=angles[2],
            theta=geometry.theta,
            beta=geometry.beta,
            position=states.position.T,
            velocity=states.velocity.T,
            _timeline=Timeline(
                states.tai, found._replace(direction=direction.astype(np.int8)), self._origin
            ),
        )

    def along(self, source: OrbitSource, tai: Ints) -> AttitudeSeries:
        chunks = np.split(tai, range(CHUNK, len(tai), CHUNK))
        return joined((self(source.states(chunk)) for chunk in chunks), len(tai))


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
        found = timeline.configuration
        found = found._replace(jumps_passed=found.jumps_passed + count + np.cumsum(jumps))
        before, count = _Record(tai[-1], values[-1]), count + int(jumps.sum())
        yield replace(part, _timeline=timeline._replace(configuration=found))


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
