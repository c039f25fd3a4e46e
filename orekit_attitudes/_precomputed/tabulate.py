"""The law as a provider made of Orekit's Java classes alone, which never calls back."""

from __future__ import annotations  # so that help shows the short names of types

from typing import TYPE_CHECKING, Any

import numpy as np

from .._attitudes.geometry import States
from .._attitudes.kinds.outside import OutsideProvider, Substituted
from .._attitudes.table import MAX_DAYS
from .._core.algebra import product, rates_of
from .._core.aliases import DateLike
from .._core.laws.orbital import pointing_to_orbital
from .._core.pointing import mount
from .._jvm import handles, java
from .._jvm.frames import as_frame
from .._jvm.timescales import SECOND, label, to_absolute_date
from .._orbits.source import Epochs
from .._orbits.trajectory import TrajectoryLike, span_on
from .._providers.resolving import MissionLike, model_of, remember
from .._series.sampling import series_at
from .._series.series import timeline_of
from .orekit_provider import Reference

if TYPE_CHECKING:
    from org.orekit.attitudes import BoundedAttitudeProvider

_STEP = 30 * SECOND


def tabulate(
    mission: MissionLike,
    trajectory: TrajectoryLike,
    *,
    start: DateLike | None = None,
    stop: DateLike | None = None,
) -> BoundedAttitudeProvider:
    """Tabulate a law's offset from the orbital frame, as an Orekit `TabulatedLofOffset`.

    Prefer `precompute`, unless orbits kilometres from the reference must share one Java provider:
    here only the offset goes by date, at 1e-8 rad for each metre that an orbit runs ahead. The span
    must have no flip, and needs a margin for the integrator's first trial step. The result has no
    detectors, cannot be pickled, and refuses DSST.

    Parameters
    ----------
    mission : str, path, PointingLaw, one of our providers or AttitudeArc
        A name like "swot", "sentinel-6" or "jason-3"; a mission table; or a law with its options.
    trajectory : Trajectory, or Orekit propagator or other PVCoordinatesProvider
        The orbit. A propagator is run from its initial state and then restored. Its own attitude
        plays no part.
    start, stop : str, datetime, datetime64 or AbsoluteDate, optional
        The span in UTC, such as "2024-01-11T21:17", "2024-01" or "2025"; a month or a year stands
        for its first instant. By default it is the whole orbit, or one day of an orbit without end.

    Returns
    -------
    Orekit BoundedAttitudeProvider

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> orbit = oa.nominal_orbit("swot")
    >>> oa.tabulate("swot", orbit, stop="2024-01-01T02:00").getClass().getSimpleName()
    'TabulatedLofOffset'
    """
    from scipy.interpolate import CubicSpline

    law = (model := model_of(mission)).as_law("only a law can be tabulated, not {}; use precompute")
    source, first, last = span_on(trajectory, start, stop, model, (MAX_DAYS, "tabulate"))
    if last - first < SECOND:
        raise ValueError("the span to tabulate must last a second at least")
    elapsed = np.linspace(0, last - first, (last - first) // _STEP + 4).astype(np.int64)
    tai = np.append(first + elapsed[:-1], last)
    if len(knots := law.knots(first, last)):
        raise ValueError(f"the attitude slews at {label(knots[0])}; use precompute")
    if len(source.covered(tai)) < len(tai):
        raise ValueError("the orbit has a gap in this span; tabulate each side of it")
    series = series_at(model, Epochs(source, tai))
    if len(jumps := timeline_of(series).jumps):
        when = label(tai[jumps[0]])
        raise ValueError(f"the attitude jumps after {when} (a flip, say); tabulate each side")

    table_of_mission = law.mission()
    assert table_of_mission
    body = mount(table_of_mission.axes, series.direction[0] != "backward")
    offset = pointing_to_orbital((series.roll, series.pitch, series.yaw), np)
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
    frame = _watched_qsw(
        Reference(States(tai, series.position.T, series.velocity.T), "a tabulated law")
    )
    return remember(
        java.TabulatedLofOffset(as_frame("GCRF"), frame, java.ArrayList(table), points, use),
        lambda provider: Substituted(law, OutsideProvider(provider, None), "tabulated as a"),
    )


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
