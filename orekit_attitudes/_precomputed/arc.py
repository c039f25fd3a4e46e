"""The attitude of an arc, made once along a reference orbit and then served by date."""

from __future__ import annotations  # so that help shows the short names of types

import pickle
from bisect import bisect_right
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._attitudes.geometry import Geometry, Request
from .._attitudes.kinds.outside import asked
from .._attitudes.measured import Samples
from .._attitudes.model import AttitudeModel, Configuration, Jumps, Values, Wrapper
from .._attitudes.table import MARGIN, MAX_DAYS, ArcTable, Validity
from .._core.algebra import Ints, checked_vector, rotate
from .._core.aliases import DateLike
from .._core.dates import Dates
from .._core.mission import Mission
from .._jvm.timescales import SECOND, label, seconds_of, to_utc, utc_of
from .._orbits.margins import WithMargins
from .._orbits.source import Epochs, describe_gaps
from .._orbits.trajectory import TrajectoryLike, source_over, span_on
from .._providers.resolving import HasModel, MissionLike, model_of, remember
from .._series.nadir import check_measured
from .._series.sampling import series_at
from .orekit_provider import WHAT, Reference, by_date, provider_of
from .refining import tabulated

if TYPE_CHECKING:
    from org.orekit.attitudes import BoundedAttitudeProvider
    from org.orekit.frames import Frame

    from .._core.aliases import AnyAttitude, AnyDate, AnyPVProvider, AnyRotation, AnyState


class Precomputed(Wrapper):
    """Its Java `provider` is made here, unless it is one that has come back."""

    def __init__(self, inner: AttitudeModel, table: ArcTable, provider: Any = None) -> None:
        self.inner, self.table = inner, table
        self._firsts = np.array([piece.first for piece in table.pieces])
        self._first_seconds = (self._firsts / SECOND).tolist()
        if provider is None:
            plain, text = by_date(table.pieces, table.validity), f"provider of {self.summary()}"
            provider = provider_of(
                plain, self.jumps().dates, Reference(table.reference, WHAT), text
            )
            remember(provider, partial(Precomputed, inner, table))
        self.provider = provider

    def bounds(self) -> tuple[int, int]:
        return self.table.validity.declared

    def default_span(self) -> tuple[int, int]:
        return self.table.validity[:2]

    def jumps(self) -> Jumps:
        return Jumps(tuple(piece.first for piece in self.table.pieces if piece.jumps))

    def jumps_inside(self) -> list[int]:
        start, stop = self.default_span()
        return [jump for jump in self.jumps().dates if start < jump <= stop]

    def attitude(self, source: AnyPVProvider, date: AnyDate, frame: Frame) -> AnyAttitude:
        return self.provider.getAttitude(source, date, frame)

    def rotation(self, source: AnyPVProvider, date: AnyDate, frame: Frame) -> AnyRotation:
        return self.provider.getAttitudeRotation(source, date, frame)

    def along(self, geometry: Geometry) -> Values:
        return asked(self, geometry)

    def configuration(self, geometry: Geometry) -> Configuration:
        """Beyond the table, where there is no attitude, that of the law inside."""
        first, last = self.table.validity.served
        table, beyond = self.table.configuration, self.inner.configuration(geometry)
        inside = (geometry.tai >= first) & (geometry.tai <= last)
        rows = (self._firsts.searchsorted(geometry.tai, "right") - 1).clip(min=0)
        return Configuration._make(
            own
            if own is None
            else np.where(inside, own[rows], own[rows] if other is None else other)
            for own, other in zip(table, beyond, strict=True)
        )._replace(orbit_segment=geometry.segment, jumps_passed=table.jumps_passed[rows])

    def knots(self, first: int, last: int) -> Ints:
        tai = np.concatenate([p.nodes.tai[: None if p.uneven else 0] for p in self.table.pieces])
        return tai[(tai >= first) & (tai <= last)]

    def tilt_at(self, state: AnyState) -> float:
        row = bisect_right(self._first_seconds, seconds_of(state)) - 1
        return self.table.pieces[max(row, 0)].tilt

    def lines(self) -> list[str]:
        return [*self.inner.lines(), "law: precomputed along a reference orbit"]

    def prepared(self, request: Request) -> AttitudeModel:
        return self

    def reserved(self) -> AbstractContextManager[object]:
        return nullcontext()

    def moving_plates(self, by_state: Callable[[], Any], by_date: Callable[[ArcTable], Any]) -> Any:
        return by_date(self.table)

    def as_law(self, refusal: str) -> AttitudeModel:
        return self.inner.as_law(refusal)

    def measured_parts(self) -> Iterator[tuple[Samples, AttitudeModel]]:
        return iter(())  # `precompute` has checked them

    def without_measured(self) -> AttitudeModel:
        bare = self.inner.without_measured()
        return self if bare is self.inner else bare

    def summary(self) -> str:
        span = " to ".join(map(label, self.table.validity[:2]))
        parts = self.name(), *self.options(), f"{span} UTC", f"jumps: {len(self.jumps_inside())}"
        return ", ".join(parts)

    def __reduce__(self) -> tuple[Any, ...]:
        """The table is all that another process needs of the attitude inside."""
        inner = self.inner if can_pickle(self.inner) else _LeftBehind(self.inner)
        return Precomputed, (inner, self.table)


def can_pickle(thing: object) -> bool:
    try:
        pickle.dumps(thing)
    except (TypeError, AttributeError, pickle.PicklingError):
        return False
    return True


class _LeftBehind(AttitudeModel):
    """What a pickled table remembers of an attitude that cannot be pickled."""

    def __init__(self, model: AttitudeModel) -> None:
        self._name, self._mission, self._tilts = model.name(), model.mission(), model.tilts()
        self._lines, self._options = model.lines(), model.options()
        self._has_measured = model.without_measured() is not model

    def name(self) -> str:
        return self._name

    def mission(self) -> Mission | None:
        return self._mission

    def tilts(self) -> frozenset[float]:
        return self._tilts

    def lines(self) -> list[str]:
        return self._lines

    def options(self) -> list[str]:
        return self._options

    def attitude(self, source: AnyPVProvider, date: AnyDate, frame: Frame) -> AnyAttitude:
        raise ValueError(f"a pickle does not keep the {self.name()} itself; precompute again")

    def along(self, geometry: Geometry) -> Values:
        return asked(self, geometry)

    def without_measured(self) -> AttitudeModel:
        return self._with() if self._has_measured else self  # another one, which has no value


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
        return to_utc(np.array(self._model.jumps_inside(), dtype=np.int64))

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
    source, first, last = span_on(trajectory, start, stop, model, (MAX_DAYS, "precompute"))
    if len(gaps := source.gaps_between(first, last)):
        raise ValueError(f"the orbit has {describe_gaps(gaps)}; precompute each side of it")
    check_measured(model, trajectory, source)
    validity, margin = Validity.of(first, last, model.bounds()), MARGIN + SECOND
    from_start = WithMargins(source, (min(source.start, first), last), margin)
    prepared = model.prepared(Request(from_start, *validity.served))
    table = tabulated(prepared, WithMargins(source, (first, last), margin), validity)
    return AttitudeArc(Precomputed(model, table))
