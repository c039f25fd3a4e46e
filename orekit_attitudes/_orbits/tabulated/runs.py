"""Cutting a file's records at their gaps."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..._core import checks, earth
from ..._core.algebra import Bools, Floats, Ints
from ..._jvm.timescales import SECOND
from .flights import MAX_ANGLE
from .records import MAX_JUMP, Findings, Records

GAP_FACTOR = 1.5  # of the usual step


def runs_in(records: Records, findings: Findings) -> list[Ints]:
    """The rows of each run without a gap, a placeholder or a repeated epoch."""
    rows = _rising(records, findings)
    present = records.position[rows].any(axis=1)
    follows_placeholder = np.diff(np.flatnonzero(present)) > 1
    if not len(rows := rows[present]):
        return []
    radius = np.linalg.norm(records.position[rows], axis=1)
    if (wrong := ~in_space(radius)).all() or np.isfinite(radius[wrong]).sum() > few(len(rows)):
        cause = f"the position is {radius[wrong][0]:.6g} m from the Earth's centre"
        raise records.error(int(rows[wrong][0]), f"{cause}; are kilometres and metres mixed up?")
    radius[wrong] = np.median(radius[~wrong])
    steps = np.diff(records.tai[rows]) / SECOND
    cuts = follows_placeholder | (steps == 0) | (steps * earth.mean_motion(radius[1:]) > MAX_ANGLE)
    if records.regular and (steps > 0).any():
        cuts[steps > 0] |= _longer_than_usual(steps[steps > 0], records.step)
    return np.split(rows, np.flatnonzero(cuts) + 1)


def in_space(radius: Floats) -> Bools:
    return (radius > earth.RADIUS - 3e4) & (radius < checks.MAX_RADIUS)


def few(count: int) -> float:
    """The most records that may be wrong before the fault is the whole file's."""
    return max(1.0, 0.2 * count)


def _rising(records: Records, findings: Findings) -> Ints:
    """All rows but mere repeats. One epoch with two velocities is an impulse, and no fault."""
    steps, moved = np.diff(records.tai), np.linalg.norm(np.diff(records.position, axis=0), axis=1)
    if (wrong := (steps < 0) | ((steps == 0) & ~(moved < MAX_JUMP))).any():
        raise records.error(int(wrong.argmax()) + 1, "the epoch is not later than the one before")
    twice = np.flatnonzero((steps == 0) & (moved > 2e-3)) + 1
    findings.add(records, twice, "an epoch has two positions; the later holds from there")
    repeat = (steps == 0) & (moved == 0.0)
    if records.velocity is not None:
        repeat &= ~np.diff(records.velocity, axis=0).any(axis=1)
    return np.flatnonzero(np.append(True, ~repeat))


def _longer_than_usual(steps: Floats, stated: float | None) -> Bools:
    if stated and steps.min() < GAP_FACTOR * stated:  # else it was thinned, but not its header
        return steps > GAP_FACTOR * stated
    around = sliding_window_view(np.pad(steps, 4, mode="reflect"), 9)
    usual = np.median(around, axis=1) if len(steps) > 4 else steps.min()
    return steps > GAP_FACTOR * usual
