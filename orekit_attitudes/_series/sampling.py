"""Attitude series from arrays of states, and from trajectories."""

from __future__ import annotations  # so that help shows the short names of types

from collections.abc import Iterator

from numpy.typing import ArrayLike

from .._attitudes.geometry import Request, States
from .._attitudes.model import AttitudeModel
from .._core.algebra import Ints
from .._core.aliases import DateLike, DatesLike, FrameLike, PhaseName, StepLike
from .._jvm.frames import as_frame
from .._jvm.timescales import to_absolute_date, to_tai
from .._missions.flight_plan import ArraysLike, DirectionLike
from .._orbits.given import GivenStates
from .._orbits.source import Epochs, OrbitSource
from .._orbits.trajectory import TrajectoryLike, source_of, span_on
from .._providers.resolving import MissionLike, model_of
from .evaluator import Evaluator, with_jumps_marked
from .nadir import check_measured
from .series import AttitudeSeries, joined


def attitude(
    mission: MissionLike,
    utc: DatesLike,
    position: ArrayLike,
    velocity: ArrayLike,
    frame: FrameLike = "GCRF",
    *,
    acceleration: ArrayLike | None = None,
    orbit: PhaseName = "auto",
    direction: DirectionLike = "auto",
    arrays_deg: ArraysLike = None,
    equator: FrameLike | None = None,
) -> AttitudeSeries:
    """Compute the attitude at your own arrays of states.

    Parameters
    ----------
    mission : str, path, PointingLaw, attitude provider or AttitudeArc
        The attitude. Give a name such as "swot" or "jason-3", a mission table, or any Orekit
        provider, written in Java or in Python.
    utc : array_like of dates, shape (n,)
        The epochs.
    position, velocity : array_like, shape (n, 3)
        The states as seen in `frame`, in m and m/s.
    frame : str or Orekit Frame
        "GCRF", "EME2000", "TOD", "TEME" or "ITRF". The result is against GCRF in every case.
    acceleration : array_like, shape (n, 3), optional
        The acceleration in m/s2, which the rate needs. By default it is that of two-body gravity
        and J2.
    orbit, direction, arrays_deg, equator
        The options of `GeodeticPointingAttitude`, unless `mission` is a provider.

    Returns
    -------
    AttitudeSeries

    Examples
    --------
    >>> import numpy as np
    >>> import orekit_attitudes as oa
    >>> series = oa.attitude("sentinel-6", "2024-01-01", [7714431, 0, 0], [0, 2919, 6569])
    >>> np.degrees(series.yaw).round(3)
    array([4.225])
    """
    model = model_of(mission, orbit, direction, arrays_deg, equator)
    given = GivenStates(_epochs_of(utc), as_frame(frame), position, velocity, acceleration)
    return joined(_evaluated(model, given.request, given.chunks()), len(given.tai))


def sample(
    mission: MissionLike,
    trajectory: TrajectoryLike,
    utc: DatesLike | None = None,
    *,
    start: DateLike | None = None,
    stop: DateLike | None = None,
    step: StepLike | None = None,
) -> AttitudeSeries:
    """Compute the attitude along an orbit, as NumPy arrays.

    Epochs in a gap of the orbit are left out, with a warning.

    Parameters
    ----------
    mission : str, path, PointingLaw, attitude provider or AttitudeArc
        The attitude. Give a name such as "swot" or "jason-3", a mission table, or any Orekit
        provider, written in Java or in Python.
    trajectory : Trajectory, or Orekit propagator or other PVCoordinatesProvider
        The orbit. A propagator is run from its initial state and then restored. Its own attitude
        plays no part.
    utc : array_like of dates, shape (n,), optional
        The epochs, in place of `start`, `stop` and `step`.
    start, stop : str, datetime, datetime64 or AbsoluteDate, optional
        The span in UTC, such as "2024-01-11T21:17", "2024-01" or "2025"; a month or a year stands
        for its first instant. By default it is the whole orbit, or one day of an orbit without end.
    step : float or timedelta, optional
        The seconds between epochs. By default the epochs are the orbit file's own, or else a minute
        apart.

    Returns
    -------
    AttitudeSeries

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> orbit = oa.nominal_orbit("swot")
    >>> series = oa.sample("swot", orbit, start="2024-01", stop="2024-02", step=3600)
    >>> series.quaternion.shape
    (745, 4)
    """
    model = model_of(mission)
    epochs = chosen_epochs(model, trajectory, utc, start, stop, step)
    check_measured(model, trajectory, epochs.source)
    return series_at(model, epochs)


def chosen_epochs(
    model: AttitudeModel,
    trajectory: TrajectoryLike,
    utc: DatesLike | None,
    start: DateLike | None,
    stop: DateLike | None,
    step: StepLike | None,
) -> Epochs:
    if utc is None:
        return Epochs.between(*span_on(trajectory, start, stop, model), step)
    if start is not None or stop is not None or step is not None:
        raise ValueError("give either utc, or start, stop and step")
    tai = _epochs_of(utc)
    first, last = int(tai.min()), int(tai.max())
    source = source_of(trajectory, to_absolute_date(first), to_absolute_date(last))
    source.check_span(first, last)
    return Epochs(source, tai)


def stream(model: AttitudeModel, epochs: Epochs) -> Iterator[AttitudeSeries]:
    """The series in chunks, whose quaternion sign is left to the caller."""
    return _evaluated(model, epochs.request, epochs.states(), epochs.source)


def series_at(model: AttitudeModel, epochs: Epochs) -> AttitudeSeries:
    return joined(stream(model, epochs), len(epochs))


def _epochs_of(utc: DatesLike) -> Ints:
    tai = to_tai(utc)
    if not len(tai):
        raise ValueError("utc holds no epoch")
    return tai


def _evaluated(
    model: AttitudeModel,
    request: Request,
    chunks: Iterator[States],
    source: OrbitSource | None = None,
) -> Iterator[AttitudeSeries]:
    model = model.prepared(request)
    parts = map(Evaluator(model, source), chunks)
    return parts if model.jumps().are_all_listed else with_jumps_marked(model, request.orbit, parts)
