"""The law as a provider made of Orekit's Java classes alone, which never calls back."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.algebra import product, rates_of
from .._core.aliases import DateLike
from .._core.laws.orbital import pointing_to_orbital
from .._core.laws.seam import Angles
from .._core.pointing import mount
from .._jvm import handles, java
from .._jvm.frames import as_frame
from .._jvm.timescales import DAY, SECOND, label, to_absolute_date
from .._orbits.epochs import Epochs
from .._orbits.trajectory import TrajectoryLike, source_of
from .._series.sampling import series_at
from .._series.series import timeline_of
from .._steering.steering import MissionLike, steering_of
from .reference import Reference

if TYPE_CHECKING:
    from org.orekit.attitudes import BoundedAttitudeProvider

_STEP = 30 * SECOND


def tabulate(
    mission: MissionLike,
    trajectory: TrajectoryLike,
    *,
    start: DateLike | None = None,
    stop: DateLike | None = None,
) -> "BoundedAttitudeProvider":
    """The law's offset from the orbital frame along a reference orbit, as a `TabulatedLofOffset`.

    The arguments are those of `sample`. Only the offset goes by date, so it is 1e-8 rad off for
    each metre that an orbit runs ahead of the reference. It holds from `start` to `stop` only, a
    span without a flip, has no detectors for solar array moves, and refuses DSST's averaging.
    """
    from scipy.interpolate import CubicSpline

    steering = steering_of(mission)
    if steering.measured or steering.is_foreign:
        what = "measured attitude" if steering.measured else steering.mission.name
        raise ValueError(f"only a law can be tabulated, not {what}; use precompute")
    source = source_of(trajectory, start, stop)
    first, last = source.chosen_span(start, stop, DAY)
    if last - first < SECOND:
        raise ValueError("the span to tabulate must last a second at least")
    elapsed = np.linspace(0, last - first, (last - first) // _STEP + 4).astype(np.int64)
    tai = np.append(first + elapsed[:-1], last)
    if len(source.covered(tai)) < len(tai):
        raise ValueError("the orbit has a gap in this span; tabulate each side of it")
    series = series_at(steering, Epochs(source, tai))
    if len(jumps := timeline_of(series).jumps):
        when = label(tai[jumps[0]])
        raise ValueError(f"the attitude jumps after {when} (a flip, say); tabulate each side")

    body = mount(steering.mission.axes, series.direction[0] != "backward")
    offset = pointing_to_orbital(Angles(series.roll, series.pitch, series.yaw), np)
    offset, seconds = np.array(product(offset, body.body_to_pointing)), (tai - first) / SECOND
    spline = CubicSpline(seconds, offset, axis=1)
    rate, _ = rates_of(offset, spline(seconds, 1), spline(seconds, 2))
    dates = list(map(to_absolute_date, tai.tolist()))
    table = [
        java.TimeStampedAngularCoordinates(
            date, java.Rotation(*q, False), java.Vector3D(*w), java.Vector3D.ZERO
        )
        for date, q, w in zip(dates, offset.T.tolist(), np.transpose(rate).tolist(), strict=True)
    ]
    points, use = 2, java.AngularDerivativesFilter.USE_RR
    frame = _watched_qsw(Reference(tai, series.position, "a tabulated law"))
    return java.TabulatedLofOffset(as_frame("GCRF"), frame, java.ArrayList(table), points, use)


def _watched_qsw(reference: Reference) -> Any:
    """Orekit's QSW frame, which shows its states to `reference`."""
    make = java.MethodHandles

    def watched(method: Any, handle: Any) -> Any:
        if method.getName() != "transformFromInertial":
            return None
        date_type, pv_type = method.getParameterTypes()
        in_field = date_type == java.FieldAbsoluteDate.class_
        kind = java.TimeStampedFieldPVCoordinates if in_field else java.TimeStampedPVCoordinates
        check = handles.chain(handles.constructor(kind, date_type, pv_type), reference.check(kind))
        return make.foldArguments(handle.bindTo(java.LOFType.QSW), check)

    return handles.proxy([java.LOF], java.LOFType.QSW, watched, "QSW")
