"""Telling a bad record of an orbit from noise and from a manoeuvre, by its neighbours.

All rests on high divided differences, scaled so that white noise keeps its size. An orbit leaves
only its noise in them. Leaving a bad record out smooths them; a manoeuvre stays rough.
"""

from collections.abc import Iterable, Iterator
from itertools import combinations

import numpy as np

from .._core.algebra import Bools, Floats, Ints
from .._jvm.timescales import SECOND

MIN_RECORDS = 6
_WINDOW = 9  # records
_CHUNK = 4096
_CONTRAST = 30.0  # times smoother without a bad record; a manoeuvre gains less than half of that
_SPEED = 7.5e3  # m/s, in low orbit
_MAX_SCATTER = 10.0  # m, as of a receiver's own solutions; more is damage
_FLOOR = 1e-3  # m; a model's own seams are of this size


def roughness(tai: Ints, values: Floats, width: int = _WINDOW) -> Floats:
    """Of each window of `width` consecutive values (n, 3)."""
    result = np.empty(len(tai) - width + 1)
    for first in _chunks(len(result)):
        rows = first[:, None] + np.arange(width)
        weights = _weights(_offsets(tai, rows))
        difference = np.einsum("nw,nwi->ni", weights, values[rows] - values[first, None])
        result[first] = np.linalg.norm(difference, axis=1)
    return result


def derivative(tai: Ints, values: Floats) -> tuple[Floats, Floats]:
    """At each record, from the polynomial through its neighbours; and its gain on their noise."""
    width = min(_WINDOW, len(tai))
    slope, gain = np.empty_like(values), np.empty(len(tai))
    for own in _chunks(len(tai)):
        rows = (own - width // 2).clip(0, len(tai) - width)[:, None] + np.arange(width)
        is_own = rows == own[:, None]
        weights = _weights(_offsets(tai, rows))
        ahead = np.where(is_own, np.inf, (tai[own, None] - tai[rows]) / SECOND)
        factors = weights / weights[is_own][:, None] / ahead
        slope[own] = np.einsum("nw,nwi->ni", factors, values[rows] - values[own, None])
        gain[own] = np.hypot(np.linalg.norm(factors, axis=1), factors.sum(axis=1))
    return slope, gain


def roughness_near(tai: Ints, values: Floats) -> Floats:
    """For each record, the largest roughness of the windows that hold it or nearly do."""
    width = min(_WINDOW, len(tai))
    return _largest_of(np.pad(roughness(tai, values, width), width + 1), width + 4)


def rounding(tai: Ints, position: Floats) -> Floats:
    """For each record, in metres: what the printed digits of its neighbours may have cost."""
    sample = position[:: len(position) // 200 + 1]
    quantum = next((q for q in 10.0 ** np.arange(2, -4, -1) if _multiples(sample, q)), 0.0)
    # An epoch off the file's grid was rounded, and the satellite moves on in half a digit.
    fractions = tai % SECOND
    kinds, counts = np.unique(fractions, return_counts=True)
    grid = kinds[counts.argmax()] if 2 * counts.max() > len(tai) else 0
    digit = next(ns for ns in 10 ** np.arange(6, -1, -1) if not ((tai - tai[0]) % ns).any())
    each = np.maximum(quantum / 2, (fractions != grid) * _SPEED * digit / SECOND / 2)
    return _largest_of(np.pad(np.maximum(each, _FLOOR), _WINDOW - 1), 2 * _WINDOW - 1)


def noise(tai: Ints, position: Floats) -> Floats:
    """For each record, in metres: its rounding or the file's usual scatter, whichever is more."""
    if len(tai) < 2 * _WINDOW:  # one fault would pass for the scatter
        return rounding(tai, position)
    scatter = min(np.quantile(roughness(tai, position), 0.25), _MAX_SCATTER)
    return np.maximum(rounding(tai, position), scatter)


def miss(tai: Ints, values: Floats, rows: Ints, row: int) -> float:
    """How far one value is from the polynomial through `rows`."""
    window = np.append(row, rows)
    weights = _weights(_offsets(tai, window[None]))[0]
    return float(np.linalg.norm(weights @ values[window] / weights[0]))


def stray_positions(tai: Ints, position: Floats, digits: Floats) -> Bools:
    """The records without which the others are far smoother. `digits` is from `rounding`."""
    stray = np.zeros(len(tai), dtype=bool)
    while (rows := np.flatnonzero(~stray)).size >= MIN_RECORDS:
        width = min(_WINDOW, len(rows) - 2)
        rough = roughness(tai[rows], position[rows], width)
        # In a short file one bad record is in most windows, so they do not show the noise.
        usual = np.median(rough) if len(rough) > 6 * width else 0.0
        limit = np.maximum(_CONTRAST * digits[rows[: len(rough)]], _CONTRAST / 3 * usual)
        found = []
        for start, stop in clusters(rough > limit, 2 * width):
            near = rows[max(start - width, 0) : stop + 2 * width]
            found += near[_culprits(tai[near], position[near], width, limit[start])].tolist()
        if not found:
            break
        stray[found] = True
    return stray


def clusters(flags: Bools, reach: int) -> list[tuple[int, int]]:
    """Start and stop of each group of flags that are within `reach` of each other."""
    where = np.flatnonzero(flags)
    groups = np.split(where, np.flatnonzero(np.diff(where) > reach) + 1)
    return [(int(group[0]), int(group[-1]) + 1) for group in groups if len(group)]


def _culprits(tai: Ints, position: Floats, width: int, smooth: float) -> list[int]:
    """The fewest records whose absence brings the roughness to `smooth`, or at least far down."""

    def without(rows: list[int]) -> Floats:
        return roughness(np.delete(tai, rows), np.delete(position, rows, axis=0), width)

    def best(choices: Iterable[list[int]]) -> list[int]:
        return min(choices, key=lambda rows: float(np.sum(without(rows) ** 2)))

    def with_one_more(rows: list[int]) -> list[int]:
        worst = np.delete(np.arange(len(tai)), rows)[without(rows).argmax() :][:width].tolist()
        rows = best([*rows, row] for row in worst)
        # Two faults side by side mislead a search that takes one at a time.
        for other in rows[:-1]:
            if abs(other - rows[-1]) < 5:
                rest = [row for row in rows[:-1] if row != other]
                near = set(range(max(other - 4, 0), min(other + 5, len(tai)))) - set(rest)
                return best([*rest, *pair] for pair in combinations(sorted(near), 2))
        return rows

    enough, out, found = without([]).max() / _CONTRAST, list[int](), list[int]()
    # Each record left out also lets the rest fit more easily, so few may go.
    for _ in range(min(max(3, len(tai) // 10), max(1, (len(tai) - width) // 3), 20)):
        out = with_one_more(out)
        if (left := without(out).max()) <= enough:
            found, enough = list(out), left / _CONTRAST
            if left <= smooth:
                break
    # Records close together could as well lie in a burn, or beyond one at an end of the arc.
    if len(found) > 1 and np.ptp(found) < width:
        at_an_end = min(found) < 3 or max(found) >= len(tai) - 3
        if at_an_end or enough * _CONTRAST**2.5 > without([]).max():
            return []
    return found


def _chunks(count: int) -> Iterator[Ints]:
    return (np.arange(start, min(start + _CHUNK, count)) for start in range(0, count, _CHUNK))


def _offsets(tai: Ints, rows: Ints) -> Ints:
    return tai[rows] - tai[rows[:, :1]]


def _weights(offsets: Ints) -> Floats:
    """Barycentric weights of unit length, for windows (n, width)."""
    evenly = (offsets == offsets[0]).all()
    times = offsets[:1] / offsets[0, -1] if evenly else offsets / offsets[:, -1:]
    weights = 1.0 / (times[:, :, None] - times[:, None, :] + np.eye(times.shape[1])).prod(axis=2)
    return np.broadcast_to(weights / np.linalg.norm(weights, axis=1, keepdims=True), offsets.shape)


def _largest_of(values: Floats, width: int) -> Floats:
    return np.lib.stride_tricks.sliding_window_view(values, width).max(axis=1)


def _multiples(values: Floats, quantum: float) -> bool:
    return bool(np.abs(values / quantum - np.round(values / quantum)).max() < 1e-4)
