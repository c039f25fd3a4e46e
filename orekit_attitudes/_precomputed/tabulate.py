"""The law as a provider made of Orekit's Java classes alone, which never calls back."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.algebra import Floats, product, rates_of
from .._core.aliases import DateLike
from .._core.law import pointing_to_orbital
from .._core.pointing import mount
from .._jvm import handles, java
from .._jvm.bridge import jpype
from .._jvm.callers import dsst_asks, dsst_refusal
from .._jvm.frames import as_frame
from .._jvm.timescales import DAY, SECOND, label, to_absolute_date
from .._orbits.epochs import Epochs
from .._orbits.trajectory import TrajectoryLike, source_of
from .._series.sampling import series_at
from .._series.series import timeline_of
from .._steering.steering import MissionLike, steering_of

if TYPE_CHECKING:
    from org.orekit.attitudes import BoundedAttitudeProvider

_STEP = 30 * SECOND
_FAR = 1.0e6  # m from the reference orbit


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
    if steering.measured:
        raise ValueError("only a law can be tabulated, not measured attitude")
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

    body = mount(steering.mission.axes, bool(timeline_of(series).forward[0]))
    offset = pointing_to_orbital(series.roll, series.pitch, series.yaw, np)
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
    return java.TabulatedLofOffset(
        as_frame("GCRF"), _guarded_qsw(dates, series.position), java.ArrayList(table), points, use
    )


def _guarded_qsw(dates: list[Any], position: Floats) -> Any:
    """Orekit's QSW frame, which calls Python only for a state far from the reference orbit."""
    references = [
        (date, java.Vector3D(*p)) for date, p in zip(dates, position.tolist(), strict=True)
    ]
    make, double = java.MethodHandles, jpype.JDouble
    near = handles.method(java.Precision, "equals", double, double, double)
    near = make.insertArguments(near, 1, double(0.0), double(_FAR))
    near = handles.chain(
        handles.method(java.Vector3D, "distance", java.Vector3D, java.Vector3D), near
    )
    alarm = handles.method(java.Runnable, "run").bindTo(java.Runnable @ _refuse_dsst)

    def guarded(method: Any, handle: Any) -> Any:
        if method.getName() != "transformFromInertial":
            return None
        date_type, pv_type = method.getParameterTypes()
        steps = [handles.method(jpype.JClass(pv_type), "getPosition")]
        if date_type == java.FieldAbsoluteDate.class_:
            steps.append(handles.method(java.FieldVector3D, "toVector3D"))
        reference = handles.chain(
            handles.by_date(references, date_type), make.identity(java.Vector3D)
        )
        test = make.filterArguments(near, 0, reference, handles.chain(*steps))
        otherwise = make.dropArguments(alarm, 0, date_type, pv_type)
        check = make.guardWithTest(test, make.empty(otherwise.type()), otherwise)
        return make.foldArguments(handle.bindTo(java.LOFType.QSW), check)

    return handles.proxy([java.LOF], java.LOFType.QSW, guarded)


def _refuse_dsst() -> None:
    if dsst_asks():
        raise dsst_refusal("a tabulated law")
