"""An orbit continued a little beyond both ends of a span."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from .._attitudes.geometry import States
from .._core import earth
from .._core.algebra import Floats, Ints
from .._jvm.pole_and_sun import pole_and_sun
from .._jvm.timescales import SECOND
from .source import OrbitSource

_BEFORE, _AFTER = -1, -2  # as `States.segment`


class WithMargins(OrbitSource):
    """Beyond the span, which is all that the source is asked: two-body, J2 and what else acted."""

    def __init__(self, source: OrbitSource, span: tuple[int, int], margin: int) -> None:
        self._source, self._inner = source, span
        self.description, self.span = source.description, (span[0] - margin, span[1] + margin)
        self._margin = margin

    @cached_property
    def _before(self) -> Callable[[Ints], Floats]:
        return self._continuation(self._inner[0], -self._margin)

    @cached_property
    def _after(self) -> Callable[[Ints], Floats]:
        return self._continuation(self._inner[1], self._margin)

    @property
    def start(self) -> int:
        return self._inner[0]

    def nearest(self, tai: Ints) -> Ints:
        return self._source.nearest(tai)

    def states(self, tai: Ints) -> States:
        first, last = self._inner
        vectors, segment = np.empty((9, len(tai))), np.zeros(len(tai), dtype=np.int64)
        if (inside := (tai >= first) & (tai <= last)).any():
            vectors[:, inside], segment[inside] = self._inside(tai[inside])
        for rows, along, mark in (
            (tai < first, self._before, _BEFORE),
            (tai > last, self._after, _AFTER),
        ):
            if rows.any():
                vectors[:, rows], segment[rows] = along(tai[rows]), mark
        return States(tai, vectors[:3], vectors[3:6], vectors[6:], segment)

    def _inside(self, tai: Ints) -> tuple[Floats, Ints | int]:
        _, position, velocity, acceleration, segment = self._source.states(tai)
        if acceleration is None:
            acceleration = earth.gravity(position, pole_and_sun("GCRF").along(tai)[0])
        return np.vstack([position, velocity, acceleration]), 0 if segment is None else segment

    def _continuation(self, end: int, margin: int) -> Callable[[Ints], Floats]:
        from scipy.integrate import solve_ivp

        at_end, pole = (
            self._inside(np.array([end]))[0],
            pole_and_sun("GCRF").along(np.array([end]))[0],
        )
        rest = at_end[6:] - earth.gravity(at_end[:3], pole)

        def motion(_: object, state: Floats) -> Floats:
            return np.vstack([state[3:], earth.gravity(state[:3], pole) + rest])

        solution = solve_ivp(
            *(motion, (0.0, margin / SECOND), at_end[:6, 0], "DOP853"),
            dense_output=True,
            vectorized=True,
            rtol=1e-12,
        ).sol

        def along(tai: Ints) -> Floats:
            state = solution((tai - end) / SECOND)
            return np.vstack([state, motion(None, state)[3:]])

        return along
