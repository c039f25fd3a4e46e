"""The attitude of an arc, made once along a reference orbit and then served by date."""

from __future__ import annotations  # so that help shows the short names of types

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._attitudes.geometry import Request
from .._attitudes.table import MARGIN, MAX_DAYS, Validity
from .._core.algebra import checked_vector, rotate
from .._core.aliases import DateLike
from .._core.dates import Dates
from .._jvm.timescales import DAY, SECOND, check_length, to_utc, utc_of
from .._orbits.epochs import Epochs, describe_gaps
from .._orbits.margins import WithMargins
from .._orbits.trajectory import TrajectoryLike, source_of, source_over
from .._providers.resolving import HasModel, MissionLike, model_of
from .._series.nadir import check_measured
from .._series.sampling import series_at, span_or
from .pieces import tabulated
from .precomputed import Precomputed

if TYPE_CHECKING:
    from org.orekit.attitudes import BoundedAttitudeProvider


class AttitudeArc(HasModel):
    """A precomputed attitude, which holds from `start` to `stop` and ten minutes beyond.

    Give `provider` to Orekit, and this object itself to the functions of this package.
    It can be pickled, and shared by threads.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> orbit = oa.nominal_orbit("swot")
    >>> arc = oa.precompute("swot", orbit, start="2024-01-31T12:00", stop="2024-02-01T12:00")
    >>> len(arc.jumps)
    1
    """

    _model: Precomputed

    def __init__(self, model: Precomputed) -> None:
        self._model, self._validity = model, model.table.validity

    @property
    def provider(self) -> BoundedAttitudeProvider:
        """The provider to give to Orekit. It runs in Java, and has a detector for the jumps."""
        return self._model.provider

    @property
    def start(self) -> np.datetime64:
        """The start in UTC, without the margin."""
        return utc_of(self._validity.start)

    @property
    def stop(self) -> np.datetime64:
        """The stop in UTC, without the margin."""
        return utc_of(self._validity.stop)

    @property
    def jumps(self) -> Dates:
        """The UTC dates (m,) of flips, array moves and all other jumps from `start` to `stop`."""
        return to_utc(np.array(self._model.jumps_inside, dtype=np.int64))

    def displacement(self, trajectory: TrajectoryLike, lever_arm: ArrayLike) -> float:
        """Measure how far this attitude misplaces a point on another orbit, such as a fitted one.

        It is compared with the attitude computed on that orbit, at each minute that they share.
        Epochs at which only one of the two has flipped are left out.

        Parameters
        ----------
        trajectory : Trajectory, or Orekit propagator or other PVCoordinatesProvider
            The orbit. A propagator is run from its initial state and then restored. Its own
            attitude plays no part.
        lever_arm : array_like, shape (3,)
            The vector from the centre of mass to the point, in metres along the body axes, as
            `Spacecraft.lever_arm` gives it.

        Returns
        -------
        float
            The largest distance, in metres.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> orbit = oa.nominal_orbit("swot")
        >>> arc = oa.precompute("swot", orbit, stop="2024-01-01T01:00")
        >>> arc.displacement(orbit, [0, 0, 3]) < 1e-6
        True
        """
        arm, (first, last, _) = checked_vector(lever_arm, "lever_arm"), self._validity
        source = source_over(trajectory, first, last)
        if source.bounded:
            first, last = max(first, source.span[0]), min(last, source.span[1])
        if last < first:
            raise ValueError(
                f"the orbit ({source.description}) has no date in common with this attitude"
            )
        epochs = Epochs(source, np.append(np.arange(first, last, 60 * SECOND), last))
        anew, ours = series_at(self._model.inner, epochs), series_at(self._model, epochs).quaternion
        alike = np.abs(np.sum(ours * anew.quaternion, axis=1)) > 0.5
        if not alike.any():
            raise ValueError("on this orbit the satellite flies the other way; precompute again")
        moved = np.subtract(rotate(ours.T, arm), rotate(anew.quaternion.T, arm))
        return float(np.linalg.norm(moved, axis=0)[alike].max())

    def __reduce__(self) -> tuple[Any, ...]:
        return AttitudeArc, (self._model,)

    def __repr__(self) -> str:
        return f"<AttitudeArc: {self._model.summary()}; give Orekit its .provider>"


def precompute(
    mission: MissionLike,
    trajectory: TrajectoryLike,
    *,
    start: DateLike | None = None,
    stop: DateLike | None = None,
) -> AttitudeArc:
    """Compute the attitude once along a reference orbit, for Orekit to look up quickly.

    On that orbit the result holds to 1e-7 rad. It goes by date alone, so on another orbit it is off
    by about their distance over the radius; `AttitudeArc.displacement` measures that.

    Parameters
    ----------
    mission : str, path, PointingLaw, attitude provider or AttitudeArc
        The attitude. Give a name such as "swot" or "jason-3", a mission table, or any Orekit
        provider, written in Java or in Python.
    trajectory : Trajectory, or Orekit propagator or other PVCoordinatesProvider
        The orbit. A propagator is run from its initial state and then restored. Its own attitude
        plays no part.
    start, stop : str, datetime, datetime64 or AbsoluteDate, optional
        The span in UTC, such as "2024-01-11T21:17", "2024-01" or "2025"; a month or a year stands
        for its first instant. By default it is the whole orbit, or one day of an orbit without end.

    Returns
    -------
    AttitudeArc

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> orbit = oa.nominal_orbit("swot")
    >>> arc = oa.precompute("swot", orbit, stop="2024-01-01T02:00")
    >>> propagator = orbit.propagator()
    >>> propagator.setAttitudeProvider(arc.provider)
    >>> surfaces = oa.spacecraft("swot").surface_model(arc)
    """
    model = model_of(mission)
    start, stop = span_or(model, start, stop)
    source = source_of(trajectory, start, stop)
    span = first, last = source.chosen_span(start, stop, DAY)
    check_length(first, last, MAX_DAYS, "precompute")
    if len(gaps := source.gaps_between(first, last)):
        raise ValueError(f"the orbit has {describe_gaps(gaps)}; precompute each side of it")
    check_measured(model, trajectory, source)
    validity, margin = Validity.of(*span, model.bounds), MARGIN + SECOND
    from_start = WithMargins(source, (min(source.start, first), last), margin)
    prepared = model.prepared(Request(from_start, *validity.served))
    table = tabulated(prepared, WithMargins(source, span, margin), validity)
    return AttitudeArc(Precomputed(model, table))
