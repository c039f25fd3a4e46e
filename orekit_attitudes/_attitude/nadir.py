"""Holding measured attitude against an orbit, to catch a wrong convention."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._core.algebra import Bools, Floats, Ints, conjugate, dot, product, rotate
from .._core.errors import warn
from .._core.pointing import Axes, mount
from .._jvm.frames import FrameMotion
from .._jvm.timescales import SECOND, label, to_absolute_date, to_tai, to_utc
from .measured import MeasuredAttitude
from .propagated import as_trajectory
from .trajectory import Trajectory

# Geodetic pointing is up to 0.2 deg from the Earth's centre; 18 s of clock error are 1 deg.
_NADIR = 0.5  # deg
_NOT_EARTH_POINTING = 5.0  # deg
_PROBES = 200


def on_orbit(measured: MeasuredAttitude, trajectory: Trajectory) -> Bools:
    """Which samples the orbit covers."""
    tai, (first, last) = measured._tai, trajectory._span
    inside = np.isin(tai, trajectory._covered(tai))
    if trajectory._bounded:
        inside &= (tai >= first) & (tai <= last)
    return inside


def checked_trajectory(measured: MeasuredAttitude, source: Any, axes: Axes) -> Trajectory:
    """`source` as a trajectory under the samples, once they have passed `check_nadir`."""
    ends = [] if hasattr(source, "getMaxDate") else measured._tai[[0, -1]].tolist()
    trajectory = as_trajectory(source, *map(to_absolute_date, ends))
    check_nadir(measured, trajectory, axes)
    return trajectory


def check_nadir(measured: MeasuredAttitude, trajectory: Trajectory, axes: Axes) -> None:
    """Raise, naming the likely mistake, unless the body mostly points to nadir."""
    if not len(rows := np.flatnonzero(on_orbit(measured, trajectory))):
        samples, orbit = (
            " to ".join(map(label, s)) for s in (measured._tai[[0, -1]], trajectory._span)
        )
        raise ValueError(
            f"the measured attitude ({samples}) has no epoch on the orbit ({orbit} UTC)"
        )
    rows = rows[:: -(-len(rows) // _PROBES)]
    tai, quaternion = measured._tai[rows], measured._quaternion[rows].T
    states, nadir = trajectory._states(tai), mount(axes, True).nadir

    def off_nadir(q: Floats, seconds_later: float = 0.0) -> float:
        position = states.position + seconds_later * states.velocity
        cosine = -dot(rotate(q, nadir), position) / np.linalg.norm(position, axis=0)
        return float(np.degrees(np.median(np.arccos(cosine.clip(-1.0, 1.0)))))

    if (angle := off_nadir(quaternion)) < _NADIR:
        return
    axis = {"+": "-", "-": "+"}[axes[0][0]] + axes[0][1]
    finding = f"body {axis} of the measured attitude is typically {angle:.1f} deg from nadir"
    suspects = [(off_nadir(q, shift), cause) for q, shift, cause in _suspects(tai, quaternion)]
    suspects.append((180.0 - angle, f"its {axis} axis points to the zenith: other body axes"))
    remaining, cause = min(suspects)
    if remaining < min(_NADIR, angle / 3.0):
        raise ValueError(f"{finding}; the likely cause is that {cause}")
    if angle > _NOT_EARTH_POINTING:
        raise ValueError(f"{finding}; check that attitude and orbit are of one satellite")
    warn(finding)


def _suspects(tai: Ints, q: Floats) -> Iterator[tuple[Floats, float, str]]:
    """The quaternions and a time shift with each usual mistake undone, and that mistake."""
    scalar_moved = {
        "the file has the scalar last, not first": np.roll(q, 1, axis=0),
        "the file has the scalar first, not last": np.roll(q, -1, axis=0),
    }
    inverse = "the quaternions are inverse: they turn inertial coordinates into body coordinates"
    yield conjugate(q), 0.0, inverse
    for cause, moved in scalar_moved.items():
        yield moved, 0.0, cause
        yield conjugate(moved), 0.0, f"{cause}, and {inverse}"
    earth_fixed = product(FrameMotion.of("ITRF", tai).quaternion, q)
    yield earth_fixed, 0.0, "the quaternions are against an Earth-fixed frame"
    for scale in ("GPS", "TAI"):
        ahead = float(tai[0] - to_tai(to_utc(tai[:1]), scale)[0]) / SECOND
        yield q, -ahead, f"its dates are {ahead:g} s late, as when {scale} time is read as UTC"
        yield q, ahead, f"its dates are {ahead:g} s early, as when UTC is read as {scale} time"
