"""The residuals of data against an orbit that is held fixed."""

from __future__ import annotations  # so that help shows the short names of types

from typing import Any

import numpy as np

from .._core.aliases import DateLike, StepLike
from .._core.errors import warn
from .._jvm import java
from .._jvm.timescales import SECOND, from_absolute_date, label, to_absolute_date
from .._orbits.trajectory import TrajectoryLike, source_over
from ._data import DataLike, is_orbit, observations_of
from ._difference import shared_span
from ._held_orbit import HeldOrbit
from ._model import Model, dynamics_of
from ._parameters import SavedDrivers
from ._residuals import Residuals, residuals_of


def residuals(
    model: Model,
    orbit: TrajectoryLike,
    data: DataLike,
    *,
    start: DateLike | None = None,
    stop: DateLike | None = None,
    step: StepLike = 300.0,
) -> Residuals:
    """Hold an orbit fixed, and compute the observed minus the computed values of some data.

    Nothing is estimated. Measurements outside the orbit, or in a gap of it, are left out with a
    warning.

    Parameters
    ----------
    model : Model
        Gives the attitude and the spacecraft. Its forces play no part.
    orbit : Trajectory or Orekit propagator
        The orbit, as from `read_orbit`. Its own attitude plays no part.
    data : Tracking or list of them, Trajectory or Orekit propagator, or list of Orekit measurements
        As for `fit`.
    start, stop : str, datetime, datetime64 or AbsoluteDate, optional
        These UTC dates limit the data.
    step : float or timedelta
        The seconds between the positions that are taken from an orbit given as `data`.

    Returns
    -------
    Residuals

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> from orekit_attitudes import pod
    >>> model, orbit = pod.Model("swot"), oa.nominal_orbit("swot")
    >>> tracking = pod.simulate(model, orbit, "doris_2ghz", stop="2024-01-01T00:30")
    >>> bool(abs(pod.residuals(model, orbit, tracking).value).max() < 1e-6)
    True
    """
    dynamics = dynamics_of(model)
    if is_orbit(data):
        start, stop = shared_span(data, orbit, start, stop)  # type: ignore[arg-type]
    observations = observations_of(data, start, stop, step, 1.0)
    observations.check(dynamics, orbit)
    (first, last), given = observations.span, observations.made(dynamics.craft).measurements
    source = source_over(orbit, first - SECOND, last)
    tai = np.array([from_absolute_date(each.getDate()) for each in given], np.int64)
    inside = np.isin(tai, source.covered(tai.clip(*source.span) if source.bounded else tai))
    if not inside.all() or not len(given):
        where = f"the orbit ({source.description}, {' to '.join(map(label, source.span))} UTC)"
        if not inside.any():
            raise ValueError(f"no measurement has a date within {where}")
        warn(
            f"{(~inside).sum():,} measurements are outside {where} or in its gaps, and are left out"
        )
    kept = [each for each, is_inside in zip(given, inside, strict=True) if is_inside]
    held = HeldOrbit(dynamics.attitude, source, tai[inside].min(), tai[inside].max())
    saved = SavedDrivers(drivers := observations.users_drivers())
    try:
        for driver in drivers:  # as Orekit's estimators do
            driver.setReferenceDate(driver.getReferenceDate() or to_absolute_date(first))
        return residuals_of(
            (found, bool(m.isEnabled() and any(m.getBaseWeight()) and not _is_rejected(found)))
            for m, found in zip(kept, held.estimates(kept), strict=True)
        )
    finally:
        saved.restore()


def _is_rejected(estimated: Any) -> bool:
    return bool(estimated.getStatus() == java.Status.REJECTED)
