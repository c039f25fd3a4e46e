"""Keeping the orbit of a numerical propagation as plain data, broken at each burn."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.algebra import Floats, Ints
from .._jvm import java
from .._jvm.timescales import SECOND, from_absolute_date, label, to_absolute_date
from .._orbits.tabulated.joining import JoinedStretches
from .._orbits.tabulated.stretch import Stretch
from .._precomputed.refining import even_nodes

if TYPE_CHECKING:
    from org.orekit.propagation import SpacecraftState

_STEP = 20 * SECOND
# Smaller jumps of the acceleration and of the velocity cost under 0.1 mm between records.
_THRUST, _KICK = 2e-6, 1e-5  # m/s2 and m/s
_ROUNDING = 1000  # ns; the integrator counts time in floats


class Recording:
    """Records every 20 s or less, and on both sides of each jump of the acceleration."""

    def __init__(self, first: int, last: int) -> None:
        if last - first < SECOND:
            raise ValueError("the span must last a second at least")
        self._nodes = even_nodes(first, last, max(-((first - last) // _STEP), 8)).tolist()
        self._rows: dict[int, tuple[float, ...]] = {}
        self._breaks: dict[int, tuple[tuple[float, ...], tuple[float, ...]]] = {}  # before, after
        self.started: int | None = None  # TAI of the first step that it saw
        self.last_state: Any = None

    def follow(self, propagator: Any) -> None:
        """Record the steps that it will take, forward in time."""
        reached, after_event = None, True

        def handle_step(step: Any) -> None:
            nonlocal reached, after_event
            if reached is None:
                reached = from_absolute_date(step.getPreviousState().getDate())
                self.started = reached if self.started is None else self.started
            elif after_event:
                self._compare(reached, self.last_state, step.getPreviousState())
            self.last_state, after_event = step.getCurrentState(), step.isCurrentStateInterpolated()
            start, reached = reached, from_absolute_date(self.last_state.getDate())
            low = bisect_left(self._nodes, start - _ROUNDING)
            for tai in self._nodes[low : bisect_right(self._nodes, reached + _ROUNDING)]:
                self._rows[tai] = _row(step.getInterpolatedState(to_absolute_date(tai)))

        propagator.getMultiplexer().add(java.OrekitStepHandler @ handle_step)

    def run(self, propagator: Any, stop: int) -> None:
        self.follow(propagator)
        with java.errors_about("the propagation failed"):
            reached = from_absolute_date(propagator.propagate(to_absolute_date(stop)).getDate())
        if abs(reached - stop) > _ROUNDING:
            raise ValueError(
                f"an event stopped the propagation at {label(reached)}, short of {label(stop)}"
            )

    def source(self, description: str) -> RecordedOrbit:
        nodes, stretches, masses = self._nodes, [], []
        ends = {tai: (self._rows[tai],) * 2 for tai in (nodes[0], nodes[-1])} | self._breaks
        for first, last in pairwise(sorted(ends)):
            # A record just beside a break would only magnify rounding.
            lead, trail = (SECOND // 10 if tai in self._breaks else 1 for tai in (first, last))
            inner = nodes[bisect_left(nodes, first + lead) : bisect_right(nodes, last - trail)]
            rows = np.transpose(
                [ends[first][1], *map(self._rows.__getitem__, inner), ends[last][0]]
            )
            tai = np.array([first, *inner, last])
            stretches.append(Stretch(description, tai, rows[:3], rows[3:6], (first, last)))
            masses.append(rows[6])
        dates = np.concatenate([each.tai for each in stretches])
        return RecordedOrbit(stretches, description, dates, np.concatenate(masses))

    def _compare(self, tai: int, before: SpacecraftState, after: SpacecraftState) -> None:
        old, new = before.getPVCoordinates(), after.getPVCoordinates()
        jumps = old.getAcceleration().distance(new.getAcceleration()) > _THRUST
        jumps |= old.getVelocity().distance(new.getVelocity()) > _KICK
        if jumps and self._nodes[0] + _ROUNDING < tai < self._nodes[-1] - _ROUNDING:
            # Events of one date, as when one burn ends and the next starts, make one break.
            tai = next((other for other in self._breaks if abs(other - tai) < _ROUNDING), tai)
            self._breaks[tai] = self._breaks.get(tai, (_row(before),))[0], _row(after)


class RecordedOrbit(JoinedStretches):
    """An orbit that also knows the mass at each record."""

    def __init__(self, stretches: list[Stretch], description: str, tai: Ints, mass: Floats) -> None:
        super().__init__(stretches, description)
        self._dates, self._masses = tai, mass

    def propellant_used(self, tai: int) -> float:
        return float(self._masses[0] - np.interp(tai, self._dates, self._masses))

    def propagators(self, mass: float) -> list[Any]:
        """Each has the mass at its start, so during a burn it is that from before."""
        with java.errors_about(self.description):
            return [
                each
                for first, last, stretch in self._parts
                for each in stretch.propagators(
                    first, min(last + 1, stretch.span[1]), mass - self.propellant_used(first)
                )
            ]


def _row(state: SpacecraftState) -> tuple[float, ...]:
    pv = state.getPVCoordinates()
    return *java.components(pv.getPosition()), *java.components(pv.getVelocity()), state.getMass()
