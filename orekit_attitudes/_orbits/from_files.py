"""An orbit made of the stretches of one or several files."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._core import earth
from .._core.algebra import Ints
from .._jvm import java
from .._jvm.frames import as_frame
from .._jvm.timescales import label, to_absolute_date
from .screening import GAP_FACTOR
from .source import OwnSource, States
from .stretch import Stretch

_SAME_ORBIT = 1.0e4  # m; a prediction stays well within this of the precise orbit
_HERMITE_POINTS = 6


class JoinedStretches(OwnSource):
    """Stretches that overlap hand over halfway, away from the ends where each is weakest."""

    def __init__(self, stretches: Sequence[Stretch], description: str) -> None:
        self.description = description
        if not stretches:
            raise ValueError(f"{description}: there is no usable state")
        self._stretches: list[Stretch] = []
        for stretch in sorted(stretches, key=lambda stretch: (stretch.span[0], -stretch.span[1])):
            self._append(stretch)
        spans = np.array([stretch.span for stretch in self._stretches])
        holes = np.column_stack([spans[:-1, 1], spans[1:, 0]])
        is_gap = holes[:, 1] > holes[:, 0]
        self.span, self.gaps = (int(spans[0, 0]), int(spans[-1, 1])), holes[is_gap]
        self._handovers = np.where(is_gap, holes[:, 1], holes.sum(axis=1) // 2)
        self._handovers = np.maximum.accumulate(self._handovers)
        # Two files' solutions join smoothly enough; a file's own segments mark a manoeuvre.
        same_file = [
            a.file == b.file for a, b in zip(self._stretches, self._stretches[1:], strict=False)
        ]
        self._pieces = np.cumsum([False, *(is_gap | np.array(same_file, dtype=bool))])
        self.epochs = np.concatenate(
            [
                stretch.tai[
                    (self._stretch_of(stretch.tai) == i)
                    & (stretch.tai >= first)
                    & (stretch.tai <= last)
                ]
                for i, (stretch, (first, last)) in enumerate(
                    zip(self._stretches, spans, strict=True)
                )
            ]
        )

    def _append(self, stretch: Stretch) -> None:
        if not self._stretches:
            self._stretches.append(stretch)
            return
        last = self._stretches[-1]
        if stretch.span[0] <= last.span[1]:
            _check_agreement(
                last, stretch, (stretch.span[0] + min(last.span[1], stretch.span[1])) // 2
            )
            if stretch.span[1] > last.span[1]:
                self._stretches.append(stretch)
        elif _continues(last, stretch):
            _check_agreement(last, stretch, (last.span[1] + stretch.span[0]) // 2)
            tai, vectors = (
                np.append(last.tai, stretch.tai),
                np.vstack([last.vectors, stretch.vectors]),
            )
            self._stretches[-1] = Stretch(
                stretch.file, tai, vectors, (last.span[0], stretch.span[1])
            )
        else:
            self._stretches.append(stretch)

    def _stretch_of(self, tai: Ints) -> Ints:
        return np.searchsorted(self._handovers, tai, "right")

    def states(self, tai: Ints) -> States:
        stretch_of, vectors = self._stretch_of(tai), np.empty((3, 3, len(tai)))
        for index in np.flatnonzero(np.bincount(stretch_of)):
            rows = stretch_of == index
            vectors[..., rows] = self._stretches[index].states(tai[rows])
        position, velocity, acceleration = vectors
        return States(tai, position, velocity, acceleration, self._pieces[stretch_of])

    def propagators(self) -> list[Any]:
        starts = [self.span[0], *self._handovers.tolist()]
        propagators = []
        for stretch, start in zip(self._stretches, starts, strict=True):
            tai = np.unique(
                [
                    start,
                    *stretch.tai[(stretch.tai > start) & (stretch.tai < stretch.span[1])],
                    stretch.span[1],
                ]
            )
            position, velocity, _ = stretch.states(tai)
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
            propagators.append(segment.getPropagator(java.FrameAlignedProvider(as_frame("GCRF"))))
        return propagators


def _continues(earlier: Stretch, later: Stretch) -> bool:
    """Whether one file goes on where another ends, with no record missing."""
    whole = earlier.span[1] == earlier.tai[-1] and later.span[0] == later.tai[0]
    if earlier.file == later.file or not whole or min(len(earlier.tai), len(later.tai)) < 2:
        return False
    step = max(earlier.tai[-1] - earlier.tai[-2], later.tai[1] - later.tai[0])
    return bool(later.tai[0] - earlier.tai[-1] <= GAP_FACTOR * step)


def _check_agreement(a: Stretch, b: Stretch, tai: int) -> None:
    distance = np.linalg.norm(a.states(np.array([tai]))[0] - b.states(np.array([tai]))[0])
    if distance > _SAME_ORBIT:
        raise ValueError(
            f"{a.file} and {b.file} are {distance / 1e3:.0f} km apart at {label(tai)}; "
            "they are not one satellite, or one has the wrong time scale"
        )
