"""An orbit made of the stretches of one or several files."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..._attitudes.geometry import States
from ..._core.algebra import Ints
from ..._core.errors import warn
from ..._jvm import java
from ..._jvm.timescales import label
from ..source import OwnSource
from .flights import MAX_ANGLE, angles_flown, norm
from .runs import GAP_FACTOR
from .stretch import Stretch

_SAME_ORBIT = 1.0e4  # m; a prediction stays well within this of the precise orbit
_SAME_SOLUTION = 0.01  # m


class _Part(NamedTuple):
    """A stretch holds from `first` to `last`, both included."""

    first: int
    last: int
    stretch: Stretch


class JoinedStretches(OwnSource):
    """Stretches that overlap hand over halfway. A file inside another holds over its whole span."""

    def __init__(self, stretches: Sequence[Stretch], description: str) -> None:
        self.description = description
        if not stretches:
            raise ValueError(f"{description}: there is no usable state")
        nested: list[str] = []
        self._parts = parts = _merged(_timeline(stretches, nested))
        if nested:
            warn(nested[0] + (f" ({len(nested)} such overlaps)" if len(nested) > 1 else ""))
        self._firsts = np.array([part.first for part in parts])
        holes = np.column_stack([[part.last for part in parts[:-1]], self._firsts[1:]]).astype(int)
        is_gap = holes[:, 1] - holes[:, 0] > 1
        self.span, self.gaps = (parts[0].first, parts[-1].last), holes[is_gap]
        # Two files' solutions join smoothly enough; a file's own segments mark a manoeuvre.
        same_file = np.array([a.stretch.file == b.stretch.file for a, b in pairwise(parts)], bool)
        self._pieces = np.cumsum([False, *(is_gap | same_file)])
        self.epochs = np.concatenate(
            [s.tai[(s.tai >= first) & (s.tai <= last)] for first, last, s in parts]
        )

    def states(self, tai: Ints) -> States:
        part_of = (np.searchsorted(self._firsts, tai, "right") - 1).clip(min=0)
        vectors = np.empty((3, 3, len(tai)))
        for index in np.flatnonzero(np.bincount(part_of)):
            rows = part_of == index
            vectors[..., rows] = self._parts[index].stretch.states(tai[rows])
        position, velocity, acceleration = vectors
        return States(tai, position, velocity, acceleration, self._pieces[part_of])

    def propagators(self, mass: float) -> list[Any]:
        with java.errors_about(self.description):
            # Each reaches the next one's first nanosecond, where it can.
            return [
                each
                for first, last, stretch in self._parts
                for each in stretch.propagators(first, min(last + 1, stretch.span[1]), mass)
            ]


def _timeline(stretches: Sequence[Stretch], nested: list[str]) -> list[_Part]:
    """In time order, and without overlap. Adds to `nested` where an inner file differs."""
    outer, inner = _outer_and_inner(stretches)
    parts = [_Part(*outer[0].span, outer[0])]
    for stretch in outer[1:]:
        (first, last), before = stretch.span, parts[-1]
        if first <= before.last:
            _distance(before.stretch, stretch, first, before.last)
            first = max((first + before.last) // 2, before.first)
            parts[-1] = before._replace(last=first - 1)
        parts.append(_Part(first, last, stretch))
    for part in _timeline(inner, nested) if inner else []:
        for first, last, under in parts:
            shared = max(first, part.first), min(last, part.last)
            if shared[0] < shared[1]:
                distance = _distance(under, part.stretch, *shared)
                if distance > _SAME_SOLUTION:
                    nested.append(
                        f"{part.stretch.file} lies inside {under.file} and holds from "
                        f"{label(part.first)} to {label(part.last)}; they are up to "
                        f"{distance:.3g} m apart"
                    )
        before_it = [each._replace(last=min(each.last, part.first - 1)) for each in parts]
        after_it = [each._replace(first=max(each.first, part.last + 1)) for each in parts]
        parts = [each for each in (*before_it, part, *after_it) if each.first <= each.last]
    return [part for part in parts if part.first <= part.last]


def _outer_and_inner(stretches: Sequence[Stretch]) -> tuple[list[Stretch], list[Stretch]]:
    """Inner ones are of a file inside a longer file, or else lie inside another stretch."""
    spans: dict[str, tuple[int, int]] = {}
    for each in stretches:
        first, last = spans.get(each.file, each.span)
        spans[each.file] = min(first, each.span[0]), max(last, each.span[1])
    enclosed = {
        file
        for file, span in spans.items()
        if any(
            other != span and other[0] <= span[0] and span[1] <= other[1]
            for other in spans.values()
        )
    }
    outer: list[Stretch] = []
    inner: list[Stretch] = []
    for each in sorted(stretches, key=lambda stretch: (stretch.span[0], -stretch.span[1])):
        inside = each.file in enclosed or (outer and each.span[1] <= outer[-1].span[1])
        # A lone record before an impulse at its epoch has no time of its own.
        if not (outer and each.span == (outer[-1].span[0],) * 2):
            (inner if inside else outer).append(each)
    return outer, inner


def _merged(parts: list[_Part]) -> list[_Part]:
    """One stretch of two, where a file goes on from another with no record missing."""
    merged = parts[:1]
    for part in parts[1:]:
        a, b = merged[-1].stretch, part.stretch
        whole = merged[-1].last == a.tai[-1] and part.first == b.tai[0]
        if whole and a.file != b.file and _continues(a, b):
            _distance(a, b, *[(merged[-1].last + part.first) // 2] * 2)
            position, velocity = (
                np.hstack([a.position, b.position]),
                np.hstack([a.velocity, b.velocity]),
            )
            both = Stretch(
                b.file, np.append(a.tai, b.tai), position, velocity, (a.span[0], b.span[1])
            )
            merged[-1] = _Part(merged[-1].first, part.last, both)
        else:
            merged.append(part)
    return merged


def _continues(earlier: Stretch, later: Stretch) -> bool:
    if min(len(earlier.tai), len(later.tai)) < 2:
        return False
    usual = max(np.diff(earlier.tai[-5:]).max(), np.diff(later.tai[:5]).max())
    tai = np.array([earlier.tai[-1], later.tai[0]])
    position = np.column_stack([earlier.position[:, -1], later.position[:, 0]])
    return bool(tai[1] - tai[0] <= GAP_FACTOR * usual and angles_flown(tai, position) < MAX_ANGLE)


def _distance(a: Stretch, b: Stretch, first: int, last: int) -> float:
    """The largest of a few in a span. Raises if it shows two orbits."""
    tai = first + (last - first) // 6 * np.arange(1, 6)
    distances = norm(a.states(tai)[0] - b.states(tai)[0])
    if distances[2] > _SAME_ORBIT:
        raise ValueError(
            f"{a.file} and {b.file} are {distances[2] / 1e3:.0f} km apart at {label(tai[2])}; "
            "they are not one satellite, or one has the wrong time scale"
        )
    return float(distances.max())
