"""A trajectory made of the arcs of one or several files."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._core import earth
from .._core.algebra import Ints
from .._jvm import java
from .._jvm.frames import as_frame
from .._jvm.timescales import label, to_absolute_date
from .arcs import Arc
from .evaluate import States
from .screening import GAP_FACTOR
from .trajectory import Trajectory

_SAME_ORBIT = 1.0e4  # m; a prediction stays well within this of the precise orbit
_HERMITE_POINTS = 6


class TabulatedTrajectory(Trajectory):
    """Arcs that overlap hand over halfway, away from the ends where each is weakest."""

    def __init__(self, arcs: Sequence[Arc], description: str) -> None:
        self.description = description
        if not arcs:
            raise ValueError(f"{description}: there is no usable state")
        self._arcs: list[Arc] = []
        for arc in sorted(arcs, key=lambda arc: (arc.span[0], -arc.span[1])):
            self._append(arc)
        spans = np.array([arc.span for arc in self._arcs])
        holes = np.column_stack([spans[:-1, 1], spans[1:, 0]])
        is_gap = holes[:, 1] > holes[:, 0]
        self._span, self._gaps = (int(spans[0, 0]), int(spans[-1, 1])), holes[is_gap]
        self._handovers = np.where(is_gap, holes[:, 1], holes.sum(axis=1) // 2)
        self._handovers = np.maximum.accumulate(self._handovers)
        # Two files' solutions join smoothly enough; a file's own segments mark a manoeuvre.
        same_file = [a.file == b.file for a, b in zip(self._arcs, self._arcs[1:], strict=False)]
        self._pieces = np.cumsum([False, *(is_gap | np.array(same_file, dtype=bool))])
        self._epochs = np.concatenate(
            [
                arc.tai[(self._arc_of(arc.tai) == i) & (arc.tai >= first) & (arc.tai <= last)]
                for i, (arc, (first, last)) in enumerate(zip(self._arcs, spans, strict=True))
            ]
        )

    def _append(self, arc: Arc) -> None:
        if not self._arcs:
            self._arcs.append(arc)
            return
        last = self._arcs[-1]
        if arc.span[0] <= last.span[1]:
            _check_agreement(last, arc, (arc.span[0] + min(last.span[1], arc.span[1])) // 2)
            if arc.span[1] > last.span[1]:
                self._arcs.append(arc)
        elif _continues(last, arc):
            _check_agreement(last, arc, (last.span[1] + arc.span[0]) // 2)
            tai, vectors = np.append(last.tai, arc.tai), np.vstack([last.vectors, arc.vectors])
            self._arcs[-1] = Arc(arc.file, tai, vectors, (last.span[0], arc.span[1]))
        else:
            self._arcs.append(arc)

    def _arc_of(self, tai: Ints) -> Ints:
        return np.searchsorted(self._handovers, tai, "right")

    def _states(self, tai: Ints) -> States:
        arc_of, vectors = self._arc_of(tai), np.empty((3, 3, len(tai)))
        for index in np.flatnonzero(np.bincount(arc_of)):
            rows = arc_of == index
            vectors[..., rows] = self._arcs[index].states(tai[rows])
        position, velocity, acceleration = vectors
        return States(tai, position, velocity, acceleration, self._pieces[arc_of])

    def _propagators(self, provider: Any) -> list[Any]:
        starts = [self._span[0], *self._handovers.tolist()]
        propagators = []
        for arc, start in zip(self._arcs, starts, strict=True):
            tai = np.unique(
                [start, *arc.tai[(arc.tai > start) & (arc.tai < arc.span[1])], arc.span[1]]
            )
            position, velocity, _ = arc.states(tai)
            coordinates = [
                java.TimeStampedPVCoordinates(
                    to_absolute_date(t), java.Vector3D(*p), java.Vector3D(*v)
                )
                for t, p, v in zip(
                    tai.tolist(), position.T.tolist(), velocity.T.tolist(), strict=True
                )
            ]
            points = min(_HERMITE_POINTS, len(tai))
            segment = java.OrekitEphemerisSegment(
                java.ArrayList(coordinates), as_frame("GCRF"), earth.MU, points
            )
            propagators.append(segment.getPropagator(provider))
        return propagators


def _continues(earlier: Arc, later: Arc) -> bool:
    """Whether one file goes on where another ends, with no record missing."""
    whole = earlier.span[1] == earlier.tai[-1] and later.span[0] == later.tai[0]
    if earlier.file == later.file or not whole or min(len(earlier.tai), len(later.tai)) < 2:
        return False
    step = max(earlier.tai[-1] - earlier.tai[-2], later.tai[1] - later.tai[0])
    return bool(later.tai[0] - earlier.tai[-1] <= GAP_FACTOR * step)


def _check_agreement(a: Arc, b: Arc, tai: int) -> None:
    distance = np.linalg.norm(a.states(np.array([tai]))[0] - b.states(np.array([tai]))[0])
    if distance > _SAME_ORBIT:
        raise ValueError(
            f"{a.file} and {b.file} are {distance / 1e3:.0f} km apart at {label(tai)}; "
            "they are not one satellite, or one has the wrong time scale"
        )
