"""From a file's records to stretches: lone faults are mended; wrong throughout is refused."""

from collections.abc import Iterator, Sequence

import numpy as np

from .._core import checks, earth
from .._core.algebra import CHUNK, Bools, Floats, Ints
from .._core.aliases import FrameLike
from .._core.errors import warn
from .._jvm.frames import FrameMotion
from .._jvm.timescales import SECOND, label
from . import outliers
from .records import Findings, Records
from .stretch import MIN_SPLINE_POINTS, Stretch, gravity_at, velocity_of
from .velocities import checked_velocity

GAP_FACTOR = 1.5  # of the usual step
_MAX_ANGLE_STEP = 0.7  # rad of orbit between records, beyond which no interpolation is trusted
_MAX_BRIDGED = 3  # bad records in a row; more make a gap
_LONE = 0.2  # the share of records beyond which the fault is the file's
# Beyond two-body and J2, in m/s2: the bounds of natural forces and of steady thrust.
_NATURAL, _THRUST = 2e-3, 0.05
_MAX_BURN = 300.0  # m/s
_HARMLESS_JUMP = 1.0  # m, as between two days' solutions
# m flown in a millisecond. Where the step changes, an epoch may be rounded to a whole second.
_ROUNDED_EPOCH = 7.5

_STRAY = "a position that its neighbours contradict is left out"


def stretches_of(segments: Sequence[Records]) -> list[Stretch]:
    """Of one file."""
    findings = Findings()
    stretches = [stretch for records in segments for stretch in _stretches(records, findings)]
    findings.report()
    return stretches


def _stretches(records: Records, findings: Findings) -> Iterator[Stretch]:
    runs = [kept for rows in _runs(records) for kept in _sound(records, rows, findings)]
    velocity = checked_velocity(records, runs, findings)
    for rows in runs:
        tai, position = records.tai[rows], records.position[rows]
        moving = np.zeros_like(position) if velocity is None else velocity[rows]
        if (missing := ~moving.any(axis=1)).any():
            if len(rows) < MIN_SPLINE_POINTS:
                warn(
                    f"{records.file}: {len(rows)} positions from {label(tai[0])} are too few or "
                    "too far apart to give a velocity, and are left out"
                )
                continue
            moving[missing] = velocity_of(tai, position)[missing]
        vectors = _in_gcrf(records.frame, tai, position, moving)
        _check_dynamics(records, rows, vectors[:, :3], findings)
        first, last = records.usable or (tai[0], tai[-1])
        if (span := (int(max(first, tai[0])), int(min(last, tai[-1]))))[0] <= span[1]:
            yield Stretch(records.file, tai, vectors, span)


def _runs(records: Records) -> list[Ints]:
    """The rows of each stretch without a gap or a placeholder."""
    from scipy.ndimage import median_filter

    steps = np.diff(records.tai)
    repeated = (steps == 0) & (records.position[1:] == records.position[:-1]).all(axis=1)
    if (wrong := (steps <= 0) & ~repeated).any():
        raise records.error(int(wrong.argmax()) + 1, "the epoch is not later than the one before")
    rows = np.flatnonzero(np.append(True, ~repeated))
    present = records.position[rows].any(axis=1)
    follows_placeholder = np.diff(np.flatnonzero(present)) > 1
    if not len(rows := rows[present]):
        return []
    radius = np.linalg.norm(records.position[rows], axis=1)
    if (wrong := ~_in_space(radius)).all() or np.isfinite(radius[wrong]).sum() > _few(len(rows)):
        cause = f"the position is {radius[wrong][0]:.6g} m from the Earth's centre"
        raise records.error(int(rows[wrong][0]), f"{cause}; are kilometres and metres mixed up?")
    radius[wrong] = np.median(radius[~wrong])
    steps = np.diff(records.tai[rows]) / SECOND
    usual = (
        median_filter(steps, size=9, mode="mirror") if len(steps) > 4 else steps.min(initial=1e9)
    )
    if records.step and len(steps) and steps.min() < GAP_FACTOR * records.step:
        usual = records.step  # unless the file was thinned without mending its header
    too_long = (steps > GAP_FACTOR * usual) | (
        steps * earth.mean_motion(radius[1:]) > _MAX_ANGLE_STEP
    )
    return np.split(rows, np.flatnonzero(too_long | follows_placeholder) + 1)


def _sound(records: Records, rows: Ints, findings: Findings) -> list[Ints]:
    """A run without its bad positions, cut where too many in a row are missing."""
    radius = np.linalg.norm(records.position[rows], axis=1)
    good = _in_space(radius)
    findings.add(records, rows[~good], "an impossible or missing position is left out")
    if good.sum() >= outliers.MIN_RECORDS:
        stray = _strays(records, rows[good])
        if stray.sum() > _few(len(rows)):
            raise records.error(int(rows[good][stray][0]), "the positions do not lie on one orbit")
        findings.add(records, rows[good][stray], _STRAY)
        good[good] = ~stray
    kept = np.flatnonzero(good)
    angle = np.diff(records.tai[rows[kept]]) / SECOND * earth.mean_motion(radius[kept[1:]])
    cuts = (np.diff(kept) > _MAX_BRIDGED + 1) | (angle > _MAX_ANGLE_STEP)
    return np.split(rows[kept], np.flatnonzero(cuts) + 1) if len(kept) else []


def _strays(records: Records, rows: Ints) -> Bools:
    tai, position = records.tai[rows], records.position[rows]
    stray = outliers.stray_positions(tai, position, outliers.rounding(tai, position))
    if records.velocity is not None:
        # A burn in the first or last step moves one record only, but its velocity too.
        for end, inward in ((0, 1), (-1, -1)):
            if stray[end]:
                inner = rows[~stray][::inward][:8]
                step = abs(records.tai[inner[0]] - tai[end]) / SECOND
                moved, changed = (
                    outliers.miss(records.tai, values, inner, rows[end])
                    for values in (records.position, records.velocity)
                )
                stray[end] = not moved < 1.5 * step * min(changed, _MAX_BURN)
    return stray


def _check_dynamics(records: Records, rows: Ints, position: Floats, findings: Findings) -> None:
    """Holds GCRF positions against gravity, which shows a wrongly named frame and any jump."""
    if len(rows) < 3:
        return
    tai = records.tai[rows]
    steps = np.diff(tai)[:, None] / SECOND
    before, after, gravity = steps[:-1], steps[1:], gravity_at(tai, position)
    # Numerov's rule for uneven steps: the change of mean velocity that gravity does not explain.
    early, late = (
        (a**2 + a * b - b**2) / (12.0 * a) for a, b in ((before, after), (after, before))
    )
    span = (before + after) / 2.0
    pulled = early * gravity[:-2] + (span - early - late) * gravity[1:-1] + late * gravity[2:]
    kick = np.diff(np.diff(position, axis=0) / steps, axis=0) - pulled
    size, span = np.linalg.norm(kick, axis=1), span[:, 0]

    longest, shortest = np.maximum(before, after)[:, 0], np.minimum(before, after)[:, 0]
    angle = longest * earth.mean_motion(np.linalg.norm(position[1:-1], axis=1))
    truncation = 0.05 * angle**3 * np.linalg.norm(pulled, axis=1)
    noise = outliers.noise(tai, records.position[rows])[1:-1]
    jump = _HARMLESS_JUMP + 8.0 * noise + _ROUNDED_EPOCH * (longest > shortest)
    slack = truncation + jump / shortest
    if np.mean(size > slack + _THRUST * span) > 0.5 and len(rows) > 4:
        cause = "the positions are no Earth orbit in the stated frame (Earth-fixed for inertial?)"
        raise records.error(int(rows[0]), cause)
    for start, stop in outliers.clusters(size > slack + _NATURAL * span, 3):
        # Thrust adds up to a change of velocity; a displaced stretch kicks there and back.
        near = slice(max(start - 1, 0), stop + 1)
        net, total = np.linalg.norm(kick[near].sum(axis=0)), size[near].sum()
        strong = (size > slack + _THRUST * span)[near].any()
        if (net > 0.5 * total and net < _MAX_BURN) or (stop - start > 8 and not strong):
            continue
        row = rows[1 + start + size[start:stop].argmax()]
        if strong:
            raise records.error(
                row, "the positions near here do not lie on one orbit in this frame"
            )
        findings.add(records, np.array([row]), "the orbit jumps by metres, and is read as it is")


def _in_gcrf(frame: FrameLike, tai: Ints, position: Floats, velocity: Floats) -> Floats:
    vectors = np.empty((len(tai), 6))
    for start in range(0, len(tai), CHUNK):
        rows = slice(start, start + CHUNK)
        motion = FrameMotion.of(frame, tai[rows])
        vectors[rows] = np.concatenate(motion.to_gcrf(position[rows].T, velocity[rows].T)).T
    return vectors


def _in_space(radius: Floats) -> Bools:
    return (radius > earth.RADIUS - 3e4) & (radius < checks.MAX_RADIUS)


def _few(count: int) -> float:
    return max(1.0, _LONE * count)
