"""The attitude of an arc, made once along a reference orbit and then served by date."""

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
    """Attitude from `start` to `stop`, and ten minutes beyond each. Made by `precompute`.

    Give `provider` to a propagator, and the arc itself to `Spacecraft.surface_model`. It can be
    pickled, and shared by threads.
    """

    def __init__(self, table: ArcTable) -> None:
        self._table, (start, stop, _), pieces = table, table.reach, table.pieces
        jumps = tuple(piece.first for piece in pieces if piece.jumps)
        self._jumps = [jump for jump in jumps if start < jump <= stop]
        tai, places = map(np.concatenate, zip(*(piece.places for piece in pieces), strict=True))
        reference, plain = Reference(tai, places, WHAT), by_date(pieces, table.reach)
        self._provider = provider_of(plain, jumps, reference, f"provider of {self._summary()}")
        served = Foreign(WHAT, self._provider, jumps, has_law=not table.steering.is_foreign)
        self._steering = replace(table.steering, measured=None, foreign=served)

    @property
    def provider(self) -> "BoundedAttitudeProvider":
        """Made of Orekit's own classes. It gives integrators a detector for the jumps."""
        return self._provider

    @property
    def start(self) -> np.datetime64:
        return utc_of(self._table.reach.start)

    @property
    def stop(self) -> np.datetime64:
        return utc_of(self._table.reach.stop)

    @property
    def jumps(self) -> Dates:
        """(m,): UTC of flips, array moves, changes of law and edges of measured attitude."""
        return to_utc(np.array(self._jumps, dtype=np.int64))

    def displacement(self, trajectory: TrajectoryLike, lever_arm: ArrayLike) -> float:
        """The most, in metres, that the arc misplaces a point on another orbit, a fitted one say.

        That is against the attitude made anew on that orbit, each minute of the arc that it
        covers. Epochs at which only one of the two has flipped are left out.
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
    """A law or a `GapFilledAttitude` along a reference orbit, to reuse in each iteration of a fit.

    The arguments are those of `sample`. The result goes by date alone: on another orbit it is off
    by about that orbit's distance from the reference, over the radius. `displacement` measures it.
    """
    steering, source = steering_of(mission), source_of(trajectory, start, stop)
    span = first, last = source.chosen_span(start, stop, DAY)
    if len(gaps := source.gaps_between(first, last)):
        raise ValueError(f"the orbit has {describe_gaps(gaps)}; precompute each side of it")
    check_measured(steering, trajectory, source)
    reach = Reach.of(first, last, steering.foreign.bounds if steering.foreign else None)
    pieces = pieces_of(steering, WithMargins(source, span, MARGIN + SECOND), reach)
    return AttitudeArc(ArcTable(steering, reach, pieces))
