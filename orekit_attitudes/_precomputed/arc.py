"""The attitude of an arc, made once along a reference orbit and then served by date."""

from __future__ import annotations  # so that help shows the short names of types

from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._core.algebra import checked_vector, rotate
from .._core.aliases import DateLike
from .._core.dates import Dates
from .._jvm import java
from .._jvm.frames import as_frame
from .._jvm.timescales import DAY, SECOND, label, to_absolute_date, to_utc, utc_of
from .._orbits.epochs import Epochs, describe_gaps
from .._orbits.margins import WithMargins
from .._orbits.trajectory import TrajectoryLike, source_of, source_over
from .._series.nadir import check_measured
from .._series.sampling import series_at
from .._series.series import timeline_of
from .._steering.description import options_of
from .._steering.foreign import Foreign
from .._steering.steering import MissionLike, Steered, Steering, steering_of
from .orekit_provider import WHAT, by_date, provider_of
from .pieces import Piece, pieces_of
from .reach import MARGIN, Reach
from .reference import Reference

if TYPE_CHECKING:
    from org.orekit.attitudes import BoundedAttitudeProvider


class ArcTable(NamedTuple):
    """All that an arc is made from."""

    steering: Steering
    reach: Reach
    pieces: list[Piece]


class AttitudeArc(Steered):
    """Attitude by date from `start` to `stop`, and ten minutes beyond, as from `precompute`.

    Give `provider` to Orekit, and the arc itself to this package, as to `Spacecraft.surface_model`.
    It can be pickled, and shared by threads.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> orbit = oa.nominal_orbit("swot")
    >>> arc = oa.precompute("swot", orbit, start="2024-01-31T12:00", stop="2024-02-01T12:00")
    >>> len(arc.jumps)
    1
    """

    def __init__(self, table: ArcTable) -> None:
        self._table, (start, stop, _), pieces = table, table.reach, table.pieces
        jumps = tuple(piece.first for piece in pieces if piece.jumps)
        self._jumps = [jump for jump in jumps if start < jump <= stop]
        tai, places = map(np.concatenate, zip(*(piece.places for piece in pieces), strict=True))
        reference, plain = Reference(tai, places, WHAT), by_date(pieces, table.reach)
        self._provider = provider_of(plain, jumps, reference, f"provider of {self._summary()}")
        served = Foreign(
            WHAT, self._provider, jumps, (start, stop), has_law=not table.steering.is_foreign
        )
        self._steering = replace(table.steering, measured=None, foreign=served)

    @property
    def provider(self) -> BoundedAttitudeProvider:
        """The provider to give to Orekit. It runs in Java, and has a detector for the jumps."""
        return self._provider

    @property
    def start(self) -> np.datetime64:
        """UTC, without the margin."""
        return utc_of(self._table.reach.start)

    @property
    def stop(self) -> np.datetime64:
        """UTC, without the margin."""
        return utc_of(self._table.reach.stop)

    @property
    def jumps(self) -> Dates:
        """(m,): UTC of flips, array moves, and all other jumps from `start` to `stop`."""
        return to_utc(np.array(self._jumps, dtype=np.int64))

    def displacement(self, trajectory: TrajectoryLike, lever_arm: ArrayLike) -> float:
        """Measure how far the arc misplaces a point on another orbit, such as a fitted one.

        That is against the attitude made anew on that orbit, each minute of the arc that it covers.
        Epochs at which only one of the two has flipped are left out.

        Parameters
        ----------
        trajectory : Trajectory, or Orekit propagator or other PVCoordinatesProvider
            The orbit. A propagator is run from its initial state and left as it was; its own
            attitude plays no part.
        lever_arm : array_like, shape (3,)
            From the centre of mass, in metres along the body axes, as from `Spacecraft.lever_arm`.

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
        arm, (first, last, _) = checked_vector(lever_arm, "lever_arm"), self._table.reach
        source = source_over(trajectory, first, last)
        if source.bounded:
            first, last = max(first, source.span[0]), min(last, source.span[1])
        if last < first:
            raise ValueError(f"the orbit ({source.description}) has no date in common with the arc")
        epochs = Epochs(source, np.append(np.arange(first, last, 60 * SECOND), last))
        anew, gcrf = series_at(self._table.steering, epochs), as_frame("GCRF")
        dates = map(to_absolute_date, timeline_of(anew).tai.tolist())
        ours = np.array(
            [java.quaternion(self._provider.getAttitudeRotation(None, d, gcrf)) for d in dates]
        )
        alike = np.abs(np.sum(ours * anew.quaternion, axis=1)) > 0.5
        if not alike.any():
            raise ValueError("on this orbit the satellite flies the other way; make the arc anew")
        moved = np.subtract(rotate(ours.T, arm), rotate(anew.quaternion.T, arm))
        return float(np.linalg.norm(moved, axis=0)[alike].max())

    def __reduce__(self) -> tuple[Any, ...]:
        steering = self._table.steering
        if steering.foreign:  # the pieces are all that another process needs of it
            steering = replace(steering, foreign=steering.foreign._replace(provider=None))
        return AttitudeArc, (self._table._replace(steering=steering),)

    def __repr__(self) -> str:
        return f"<AttitudeArc: {self._summary()}; give Orekit its .provider>"

    def _summary(self) -> str:
        steering, span = self._table.steering, " to ".join(map(label, self._table.reach[:2]))
        parts = steering.mission.name, *options_of(steering), f"{span} UTC"
        return f"{', '.join(parts)}, jumps: {len(self._jumps)}"


def table_of(arc: AttitudeArc) -> ArcTable:
    return arc._table  # noqa: SLF001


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
        A name like "swot", "sentinel-6" or "jason-3"; a mission table; or any Orekit provider, in
        Java or Python.
    trajectory : Trajectory, or Orekit propagator or other PVCoordinatesProvider
        The orbit. A propagator is run from its initial state and left as it was; its own attitude
        plays no part.
    start, stop : str, datetime, datetime64 or AbsoluteDate, optional
        UTC, like "2024-01-11T21:17", "2024-01" or "2025"; a month or a year stands for its first
        instant. By default the whole orbit, or one day of an orbit without end.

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
    start, stop = (steering := steering_of(mission)).span_or(start, stop)
    source = source_of(trajectory, start, stop)
    span = first, last = source.chosen_span(start, stop, DAY)
    if len(gaps := source.gaps_between(first, last)):
        raise ValueError(f"the orbit has {describe_gaps(gaps)}; precompute each side of it")
    check_measured(steering, trajectory, source)
    reach = Reach.of(first, last, steering.foreign.bounds if steering.foreign else None)
    pieces = pieces_of(steering, WithMargins(source, span, MARGIN + SECOND), reach)
    return AttitudeArc(ArcTable(steering, reach, pieces))
