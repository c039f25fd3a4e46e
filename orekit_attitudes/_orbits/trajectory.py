"""An orbit as users hold it, and the way from whatever they give to a source of states."""

from __future__ import annotations  # so that help shows the short names of types

from typing import TYPE_CHECKING, Any, TypeAlias, Union

import numpy as np

from .._attitudes.model import AttitudeModel
from .._core.aliases import DateLike
from .._core.dates import Dates
from .._jvm import java
from .._jvm.timescales import (
    DAY,
    check_length,
    from_absolute_date,
    label,
    to_absolute_date,
    to_utc,
    utc_of,
)
from .._providers.public import as_provider
from .._providers.resolving import MissionLike, model_of
from .orekit_sources import endless, has_ends, orekit_source
from .source import OrbitSource, OwnSource

if TYPE_CHECKING:
    from org.orekit.propagation import Propagator
    from org.orekit.utils import PVCoordinatesProvider


class Trajectory:
    """An orbit, as `read_orbit` and `nominal_orbit` give it.

    Give it to `sample`, `precompute`, `events` or `compare`, or take an Orekit `propagator()`.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> orbit = oa.nominal_orbit("swot")
    >>> orbit.description
    'nominal orbit of swot (arbitrary node and phase)'
    """

    def __init__(
        self, source: OwnSource, mission: MissionLike | None, mass: float | None = None
    ) -> None:
        self._source, self._mission, self._mass = source, mission, mass

    @property
    def description(self) -> str:
        """What the orbit is, as outputs and messages name it."""
        return self._source.description

    @description.setter
    def description(self, text: str) -> None:
        self._source.description = text

    @property
    def start(self) -> np.datetime64:
        """The first UTC epoch; for TLEs, that of the first set."""
        return utc_of(self._source.span[0])

    @property
    def stop(self) -> np.datetime64:
        """The last UTC epoch; for TLEs, that of the last set."""
        return utc_of(self._source.span[1])

    @property
    def gaps(self) -> Dates:
        """The UTC epochs (m, 2) on both sides of each gap."""
        return to_utc(self._source.gaps.ravel()).reshape(-1, 2)

    def propagator(self, provider: MissionLike | None = None) -> Propagator:
        """Make an Orekit propagator along this orbit.

        Parameters
        ----------
        provider : str, path, PointingLaw, attitude provider or AttitudeArc, optional
            The attitude to attach. By default the law of the orbit's mission.

        Returns
        -------
        Orekit Propagator
            It is bounded if the orbit comes from the records of a file.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> orbit = oa.nominal_orbit("swot")
        >>> orbit.propagator().getAttitudeProvider()
        <GeodeticPointingAttitude: swot>
        """
        chosen = self._mission if provider is None else provider
        if chosen is None:
            raise ValueError(f"{self.description} is of no known mission; give a provider")
        attitude = as_provider(chosen)
        missions = (
            model_of(each).mission() for each in (self._mission, attitude) if each is not None
        )
        masses = (mission.mass for mission in missions if mission and mission.mass)
        parts = self._source.propagators(self._mass or next(masses, java.Propagator.DEFAULT_MASS))
        whole = parts[0] if len(parts) == 1 else java.AggregateBoundedPropagator(parts)
        for each in dict.fromkeys((whole, parts[0])):  # the first gives the initial state
            _attach(attitude, each)
        if not self._source.bounded:
            endless().put(whole, to_absolute_date(self._source.span[0]))
        return whole

    def __repr__(self) -> str:
        span = " to ".join(map(label, self._source.span))
        return f"<Trajectory: {self.description}, {span} UTC, gaps: {len(self._source.gaps)}>"


def _attach(provider: Any, propagator: Any) -> None:
    if bounds := model_of(provider).bounds():
        # Each propagation asks for the attitude where the last one ended, so end one inside.
        start = to_absolute_date(bounds[0])
        if isinstance(propagator, java.BoundedPropagator):
            ends = propagator.getMinDate(), start, propagator.getMaxDate()
            start = sorted(ends, key=from_absolute_date)[1]
        propagator.propagate(start, start)
    propagator.setAttitudeProvider(provider)


TrajectoryLike: TypeAlias = Union[Trajectory, "PVCoordinatesProvider"]


def source_of(
    trajectory: TrajectoryLike, start: DateLike | None = None, stop: DateLike | None = None
) -> OrbitSource:
    """`start` and `stop` bound what will be asked of an Orekit object."""
    if isinstance(trajectory, Trajectory):
        return trajectory._source  # noqa: SLF001
    return orekit_source(trajectory, start, stop)


def span_on(
    trajectory: TrajectoryLike,
    start: DateLike | None,
    stop: DateLike | None,
    attitude: AttitudeModel | None = None,
    limit: tuple[int, str] | None = None,
    open_end: int = DAY,
) -> tuple[OrbitSource, int, int]:
    """The source of states, and the TAI span of a request on it.

    A date that is left out is the attitude's, if that has a span, or else the orbit's. An orbit
    without end is followed for `open_end`. `limit` is the most days, and who takes no more.
    """
    if own := attitude and attitude.default_span():
        start = to_absolute_date(own[0]) if start is None else start
        stop = to_absolute_date(own[1]) if stop is None else stop
    source = source_of(trajectory, start, stop)
    first, last = source.chosen_span(start, stop, open_end)
    if limit:
        check_length(first, last, *limit)
    return source, first, last


def carried_attitude(trajectory: Trajectory) -> MissionLike | None:
    return trajectory._mission  # noqa: SLF001


def without_attitude(trajectory: Trajectory) -> Trajectory:
    return Trajectory(trajectory._source, None, trajectory._mass)  # noqa: SLF001


def source_over(trajectory: TrajectoryLike, first: int, last: int) -> OrbitSource:
    """Over its own span if it has one, else over these TAI dates."""
    ends = () if has_ends(trajectory) else (first, last)
    return source_of(trajectory, *map(to_absolute_date, ends))
