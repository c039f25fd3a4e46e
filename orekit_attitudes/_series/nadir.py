"""Holding measured attitude against an orbit, to catch a wrong convention."""

from collections.abc import Iterator

import numpy as np

from .._attitudes.geometry import Request
from .._attitudes.measured import Samples
from .._attitudes.model import AttitudeModel
from .._core.algebra import Bools, Floats, Ints, conjugate, product, rotate
from .._core.errors import warn
from .._core.pointing import CNES_AXES, NOT_EARTH_POINTING, mount
from .._jvm.frames import FrameMotion
from .._jvm.timescales import SECOND, label, to_tai, to_utc
from .._orbits.source import OrbitSource
from .._orbits.trajectory import Trajectory, TrajectoryLike, source_over

# Geodetic pointing is up to 0.2 deg from the Earth's centre; 18 s of clock error are 1 deg.
_NADIR = 0.5  # deg
_PROBES = 200


def on_orbit(samples: Samples, source: OrbitSource) -> Bools:
    """Which samples the orbit covers."""
    tai, (first, last) = samples.tai, source.span
    inside = np.isin(tai, source.covered(tai))
    if source.bounded:
        inside &= (tai >= first) & (tai <= last)
    return inside


def checked_source(
    samples: Samples, trajectory: TrajectoryLike, against: AttitudeModel | None = None
) -> OrbitSource:
    """The orbit under the samples, once they have passed `check_nadir`."""
    source = source_over(trajectory, *samples.tai[[0, -1]].tolist())
    check_nadir(samples, source, against)
    return source


def check_measured(model: AttitudeModel, trajectory: TrajectoryLike, source: OrbitSource) -> None:
    """`check_nadir` on any measured attitude in it. `source` is that of `trajectory`."""
    for samples, in_gaps in model.measured_parts():
        # A propagator is followed over the request only, which may well hold no measured epoch.
        if isinstance(trajectory, Trajectory) or on_orbit(samples, source).any():
            check_nadir(samples, source, in_gaps)


def check_nadir(samples: Samples, source: OrbitSource, against: AttitudeModel | None) -> None:
    """Raise, naming the likely mistake, unless the samples mostly have the Earth in its place.

    That is at nadir, or else where the attitude that they are held `against` has it.
    """
    if not len(rows := np.flatnonzero(on_orbit(samples, source))):
        measured, orbit = (" to ".join(map(label, s)) for s in (samples.tai[[0, -1]], source.span))
        raise ValueError(
            f"the measured attitude ({measured}) has no epoch on the orbit ({orbit} UTC)"
        )
    mission = against.mission() if against else None
    if against and not mission:  # which need not point to the Earth at all
        return
    axes = mission.axes if mission else CNES_AXES
    rows = rows[:: -(-len(rows) // _PROBES)]
    tai, quaternion = samples.tai[rows], samples.quaternion[rows].T
    states, body = source.states(tai), mount(axes, True)

    def off_nadir(q: Floats, seconds_later: float = 0.0) -> float:
        position = states.position + seconds_later * states.velocity
        return float(np.degrees(np.median(body.off_nadir(q, position))))

    if (angle := off_nadir(quaternion)) < _NADIR or (
        against and _agree(against, source, tai, quaternion)
    ):
        return
    axis = {"+": "-", "-": "+"}[axes[0][0]] + axes[0][1]
    finding = f"body {axis} of the measured attitude is typically {angle:.1f} deg from nadir"
    suspects = [(off_nadir(q, shift), cause) for q, shift, cause in _suspects(tai, quaternion)]
    if (down := axis_at_nadir(quaternion, states.position)) not in (None, axis):
        seen = (
            f"its {axis} axis points to the zenith"
            if angle > 135.0
            else f"its {down} axis is at nadir"
        )
        suspects.append((0.99 * _NADIR, f"{seen}: other body axes"))
    remaining, cause = min(suspects)
    if remaining < min(_NADIR, angle / 3.0):
        raise ValueError(f"{finding}; the likely cause is that {cause}")
    if angle > np.degrees(NOT_EARTH_POINTING):
        raise ValueError(f"{finding}; check that attitude and orbit are of one satellite")
    warn(finding)


def _agree(model: AttitudeModel, source: OrbitSource, tai: Ints, quaternion: Floats) -> bool:
    """On where the Earth is in body axes, at most of the epochs where the model has a value."""
    first, last = model.bounds() or (tai[0], tai[-1])
    if not (rows := (tai >= first) & (tai <= last)).any():
        return False
    geometry = model.geometry(source.states(tai := tai[rows]))
    own = model.prepared(Request(source, int(tai[0]), int(tai[-1]))).along(geometry).quaternion
    a, b = (
        np.array(rotate(conjugate(q), geometry.frame.radial)) for q in (own, quaternion[:, rows])
    )
    return bool(np.median(np.linalg.norm(a - b, axis=0)) < np.radians(_NADIR))


def axis_at_nadir(quaternion: Floats, position: Floats) -> str | None:
    """The body axis that mostly points to the Earth, if one does. Arrays are (4, n) and (3, n)."""
    down = -np.array(rotate(conjugate(quaternion), position / np.linalg.norm(position, axis=0)))
    i = int(np.abs(typical := np.median(down, axis=1)).argmax())
    sign = "+" if typical[i] > 0.0 else "-"
    return f"{sign}{'xyz'[i]}" if abs(typical[i]) > np.cos(NOT_EARTH_POINTING) else None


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
