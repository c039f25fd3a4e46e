"""States as a file gives them: checked against each other, and cut into arcs."""

from dataclasses import dataclass

import numpy as np

from .._core import checks, earth
from .._core.algebra import Floats, Ints
from .._core.errors import warn
from .._jvm.frames import FrameLike, FrameMotion
from .._jvm.timescales import SECOND, label
from .arcs import MIN_SPLINE_POINTS, Arc, gravity_at, slope, spline_degree
from .evaluate import CHUNK

GAP_FACTOR = 1.5  # of the usual step
_MAX_ANGLE_STEP = 0.7  # rad of orbit between records, beyond which no interpolation is trusted
_UNIT_FACTORS = (1e-4, 1e-3, 1e-2, 0.1, 10.0, 100.0, 1e3, 1e4)


@dataclass(frozen=True)
class Records:
    """One satellite's states as a file gives them. Vectors are (n, 3), in SI units."""

    file: str
    frame: FrameLike
    tai: Ints
    position: Floats  # all zero for a placeholder
    velocity: Floats | None  # likewise
    lines: Ints | None = None
    step: float | None = None  # s, if the header states it
    usable: tuple[int, int] | None = None  # TAI, if narrower than the records

    def error(self, row: int, cause: str) -> ValueError:
        where = f"at {label(self.tai[row])}" if self.lines is None else f"line {self.lines[row]}"
        return ValueError(f"{self.file}, {where}: {cause}")


def arcs_of(records: Records) -> list[Arc]:
    """Raises for records that contradict each other or the Earth's gravity."""
    runs = _runs(records)
    velocity = _checked_velocity(records, runs)
    arcs = []
    for rows in runs:
        tai, position = records.tai[rows], records.position[rows]
        given = velocity is not None and bool(velocity[rows].any(axis=1).all())
        if not given and len(rows) < MIN_SPLINE_POINTS:
            warn(
                f"{records.file}: {len(rows)} positions from {label(tai[0])} are too few or too "
                "far apart to give a velocity, and are left out"
            )
            continue
        moving = velocity[rows] if velocity is not None and given else slope(tai, position)
        vectors = _in_gcrf(records.frame, tai, position, moving)
        _check_dynamics(records, rows, vectors[:, :3])
        first, last = records.usable or (tai[0], tai[-1])
        if (span := (int(max(first, tai[0])), int(min(last, tai[-1]))))[0] <= span[1]:
            arcs.append(Arc(records.file, tai, vectors, span))
    return arcs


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
    if (wrong := (radius < earth.RADIUS - 3e4) | (radius > checks.MAX_RADIUS)).any():
        row = int(rows[wrong.argmax()])
        cause = f"the position is {radius[wrong][0]:.6g} m from the Earth's centre"
        raise records.error(row, f"{cause}; are kilometres and metres mixed up?")
    steps = np.diff(records.tai[rows]) / SECOND
    usual = (
        median_filter(steps, size=9, mode="mirror") if len(steps) > 4 else steps.min(initial=1e9)
    )
    if records.step and len(steps) and steps.min() < GAP_FACTOR * records.step:
        usual = records.step  # unless the file was thinned without mending its header
    too_long = (steps > GAP_FACTOR * usual) | (steps * _mean_motion(radius[1:]) > _MAX_ANGLE_STEP)
    return np.split(rows, np.flatnonzero(too_long | follows_placeholder) + 1)


def _checked_velocity(records: Records, runs: list[Ints]) -> Floats | None:
    """The velocities, held against the positions and with a clear unit factor mended."""
    runs = [rows for rows in runs if len(rows) > 1]
    if records.velocity is None or not runs:
        return records.velocity
    rows = np.concatenate(runs)
    derived = np.concatenate([slope(records.tai[r], records.position[r]) for r in runs])
    tolerance = np.concatenate([_tolerance(records, r, order=1) for r in runs])
    if not (stated := records.velocity[rows].any(axis=1)).any():
        return None
    rows, derived, tolerance = rows[stated], derived[stated], tolerance[stated]
    speed = np.linalg.norm(derived, axis=1)
    ratio = np.median(speed / np.linalg.norm(records.velocity[rows], axis=1))
    factor = next((f for f in _UNIT_FACTORS if abs(ratio / f - 1.0) < 0.05), 1.0)
    error = np.linalg.norm(factor * records.velocity[rows] - derived, axis=1)
    if (error > tolerance).any():
        worst = (error / tolerance).argmax()
        carried = earth.ROTATION_RATE * np.hypot(*records.position[rows[worst], :2])
        rotating = abs(error[worst] - carried) < 0.05 * carried
        raise records.error(
            int(rows[worst]),
            f"the velocity differs by {error[worst]:.4g} m/s from what the positions give"
            + ("; one of them is Earth-fixed and the other inertial" if rotating else ""),
        )
    if factor != 1.0:
        warn(
            f"{records.file}: the velocities are in the wrong unit for the format; "
            f"they are multiplied by {factor:g} to match the positions"
        )
    return factor * records.velocity


def _check_dynamics(records: Records, rows: Ints, position: Floats) -> None:
    """Catches a damaged position and a wrongly named frame, which velocities need not show."""
    if len(rows) < MIN_SPLINE_POINTS:
        return
    tai = records.tai[rows]
    error = np.linalg.norm(slope(tai, position, 2) - gravity_at(tai, position), axis=1)
    wrong = error > _tolerance(records, rows, order=2)
    if wrong.mean() > 0.5 and len(rows) > 50:
        cause = "the positions are no Earth orbit in the stated frame (Earth-fixed for inertial?)"
        raise records.error(int(rows[0]), cause)
    if wrong.any():
        # A spline swings most at its ends, so blame the record that its neighbours contradict.
        inner = slice(2, -2) if wrong[2:-2].any() else slice(None)
        row = int(rows[inner][error[inner].argmax()])
        raise records.error(row, "the positions near here do not lie on one orbit in this frame")


def _tolerance(records: Records, rows: Ints, order: int) -> Floats:
    """On a derivative of the positions: forces left out, interpolation error, and rounding."""
    steps = np.diff(records.tai[rows]) / SECOND
    radius = np.linalg.norm(records.position[rows], axis=1)
    motion, degree = _mean_motion(radius), spline_degree(len(rows))
    truncation = (
        3.0 * order * (motion * steps.max()) ** (degree + 1 - order) * radius * motion**order
    )
    unmodelled = {1: 0.5, 2: 0.05}[order]  # m/s and m/s2: thrust stays below these
    return unmodelled + truncation + 0.1 * order / steps.min() ** order


def _in_gcrf(frame: FrameLike, tai: Ints, position: Floats, velocity: Floats) -> Floats:
    vectors = np.empty((len(tai), 6))
    for start in range(0, len(tai), CHUNK):
        rows = slice(start, start + CHUNK)
        motion = FrameMotion.of(frame, tai[rows])
        vectors[rows] = np.concatenate(motion.to_gcrf(position[rows].T, velocity[rows].T)).T
    return vectors


def _mean_motion(radius: Floats) -> Floats:
    return np.sqrt(earth.MU / radius**3)
