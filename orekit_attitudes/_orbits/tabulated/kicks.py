"""The one test of a record: could a force have taken the satellite through it?

Fly freely from each position to the next. At a record, the velocity on leaving differs from that
on arriving: that is its kick. Thrust gives kicks that add up, and the size of those nearby bounds
how far a force can have moved the satellite, or changed its velocity. A record beyond that bound,
and beyond the noise, is wrong. Vectors are (3, n).
"""

from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..._core.algebra import Bools, Floats, Ints
from ..._jvm.timescales import SECOND
from .flights import MAX_ANGLE, Flights, angles_flown, norm

MAX_IN_A_ROW = 3  # bad records; more are a jump there and back
CLEAR = 10.0  # times the usual size, beyond which something is no noise

_NATURAL = 1e-4  # m/s2: what acts in low orbit beyond two-body gravity and J2
_MAX_SCATTER = 10.0  # m, as of a receiver's own solutions; more is damage


class Kicks:
    """Of two or more records. `rounding`, in metres, is what their digits may have cost."""

    def __init__(self, tai: Ints, position: Floats, rounding: float) -> None:
        self._tai, self._position, self._rounding = tai, position, rounding
        flights = Flights.along(tai, position)
        self.steps, self.departure, self.arrival = (
            flights.seconds,
            flights.departure,
            flights.arrival,
        )
        # Of each record but the first and the last:
        self.kick = self.departure[:, 1:] - self.arrival[:, :-1]
        self.duration = (self.steps[1:] + self.steps[:-1]) / 2.0
        self.off_path = norm(self.kick) / (1.0 / self.steps[1:] + 1.0 / self.steps[:-1])

    @cached_property
    def noise(self) -> float:
        """In metres: no good position is further than this from where its neighbours put it."""
        scatter = np.median(self.off_path) if len(self.off_path) else 0.0
        return self._rounding + CLEAR * min(float(scatter), _MAX_SCATTER)

    @cached_property
    def velocity(self) -> Floats:
        """At each record, as the positions give it if each kick came from a steady force."""
        force = np.pad(
            self.kick / self.duration, ((0, 0), (1, 1)), "edge" if self.kick.size else "constant"
        )
        last = self.arrival[:, -1:] + force[:, -1:] * self.steps[-1] / 2.0
        return np.hstack([self.departure - force[:, :-1] * self.steps / 2.0, last])

    @cached_property
    def velocity_noise(self) -> Floats:
        """For each record, in m/s: how far noise and natural forces can put `velocity` off."""
        beside = sliding_window_view(np.pad(self.steps, 1, "reflect"), 2)
        return 2.0 * self.noise / beside.min(axis=1) + _NATURAL * beside.max(axis=1) / 2.0

    @property
    def velocity_bound(self) -> Floats:
        """For each record: how far thrust too can put it off."""
        sizes = np.pad(norm(self.kick), 2)
        return self.velocity_noise + 1.5 * sliding_window_view(sizes, 3).sum(axis=1)

    def strays(self) -> Bools:
        """The positions that no force can have taken the satellite to, between two others."""
        count = len(self._tai)
        suspect = np.flatnonzero(self.off_path > self.noise / 4.0) + 1
        stray = np.zeros(count, dtype=bool)
        for left_out in range(1, MAX_IN_A_ROW + 1):
            starts = np.unique(np.subtract.outer(suspect, np.arange(1, left_out + 1)))
            starts = starts[(starts >= 0) & (starts + left_out + 1 < count)]
            if len(starts) and left_out + 2 < count:
                stray[self._off_the_bridge(starts, left_out)] = True
        return stray

    def _off_the_bridge(self, starts: Ints, left_out: int) -> Ints:
        """Flies past `left_out` records after each of `starts`, and gives those too far off."""
        tai, ends, last = self._tai, starts + left_out + 1, len(self._tai) - 1
        bridges = Flights.between(tai, self._position, starts, ends)
        before = norm(bridges.departure - self.arrival[:, starts - 1])
        after = norm(self.departure[:, ends.clip(max=last - 1)] - bridges.arrival)
        # The first and the last record show no kick, so the other end of the bridge counts twice.
        kicks = np.where(starts > 0, before, after) + np.where(ends < last, after, before)
        bound = self.noise + bridges.seconds * (0.6 * kicks + _NATURAL * bridges.seconds / 8.0)
        flown = np.append(0.0, np.cumsum(angles_flown(tai, self._position)))
        bound[flown[ends] - flown[starts] > 2.0 * MAX_ANGLE] = np.inf

        bridge = np.repeat(np.arange(len(starts)), left_out)
        rows = np.add.outer(starts, np.arange(1, left_out + 1)).ravel()
        fraction = (tai[rows] - tai[starts[bridge]]) / SECOND / bridges.seconds[bridge]
        distance = norm(self._position[:, rows] - bridges.at(bridge, fraction)[0])
        return rows[distance > bound[bridge]]

    def jumps(self, velocity: Floats | None) -> Floats:
        """For each step, in metres: how far the satellite moves with no change of velocity.

        That is a kick there and a kick back. The file's velocities put both within the step;
        without them, the kick back may come a few records later.
        """
        if velocity is not None:
            early, late = self.departure - velocity[:, :-1], velocity[:, 1:] - self.arrival
            return _cancelled(np.stack([early, late], axis=2)) * self.steps
        sizes, kick = np.zeros(len(self.steps)), np.pad(self.kick, ((0, 0), (1, 8)))
        for width in range(2, 8):
            windows = sliding_window_view(kick, width, axis=1)[:, : len(sizes)]
            first = norm(windows[..., 0]) * self.steps
            sizes = np.maximum(sizes, np.where(_cancelled(windows) > 0.0, first, 0.0))
        return sizes


def _cancelled(kicks: Floats) -> Floats:
    """Half the sum of the sizes of (3, n, width) kicks where they add up to nothing, else zero."""
    total = np.linalg.norm(kicks, axis=0).sum(axis=1)
    return np.where(CLEAR * norm(kicks.sum(axis=2)) < total, total / 2.0, 0.0)
