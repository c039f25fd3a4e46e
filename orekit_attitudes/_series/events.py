"""Listing the flips and solar array moves of a time span."""

from __future__ import annotations  # so that help shows the short names of types

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._attitudes.model import UNKNOWN_DIRECTION, may_jump
from .._core.algebra import CHUNK, Floats, Ints
from .._core.aliases import DateLike
from .._core.display import data_frame, html_table
from .._core.errors import warn
from .._core.laws.interface import DIRECTIONS
from .._core.pointing import CNES_AXES
from .._jvm.timescales import DAY, SECOND, utc_of
from .._orbits.source import OrbitSource, describe_gaps
from .._orbits.trajectory import TrajectoryLike, span_on
from .._providers.resolving import MissionLike, model_of

if TYPE_CHECKING:
    from pandas import DataFrame

_SCAN_STEP = 600 * SECOND  # beta moves by less than 0.1 deg in this time
_RESOLUTION = 1000  # ns
_OPEN_END = 30 * DAY
_MAX_DAYS = 20_000


@dataclass(frozen=True)
class Event:
    """A flip, a move of the solar arrays or another jump, as `events` lists them.

    Attributes
    ----------
    utc : datetime64
        Its date.
    kind : {"flip", "arrays", "jump"}
        "flip" is any change of direction, also into or out of yaw steering, and "arrays" is a move
        of the solar arrays. "jump" is any other jump of the attitude, such as a change of law or an
        edge of measured attitude.
    beta : float
        The beta angle, in radians.
    direction : {"forward", "backward", "steering"}
        The flight direction after the event.
    array_angles : (float, float) or None
        The angles of arrays 1 and 2 after the event, in radians.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> orbit = oa.nominal_orbit("swot")
    >>> event = oa.events("swot", orbit, start="2024-01-31", stop="2024-02-02")[0]
    >>> event.kind, event.direction
    ('flip', 'backward')
    """

    utc: np.datetime64
    kind: str
    beta: float
    direction: str
    array_angles: tuple[float, float] | None


class EventList(list[Event]):
    """A list that also shows as a table."""

    def to_dataframe(self) -> DataFrame:
        """A pandas `DataFrame` indexed by UTC, with the columns of the `events` command."""
        return data_frame(np.array([each.utc for each in self], "datetime64[ns]"), self._columns())

    def _repr_html_(self) -> str:
        columns = self._columns()
        cells = (
            [
                str(event.utc.astype("datetime64[s]")),
                *(x if isinstance(x, str) else f"{round(x, 3):zg}" for x in row),
            ]
            for event, *row in zip(self, *columns.values(), strict=True)
        )
        return html_table(f"{len(self)} event{'s' * (len(self) != 1)}", cells, ["utc", *columns])

    def _columns(self) -> dict[str, Any]:
        columns: dict[str, Any] = {
            "event": [each.kind for each in self],
            "beta_deg": np.degrees([each.beta for each in self]),
            "direction": [each.direction for each in self],
        }
        if self and all(each.array_angles for each in self):
            angles = np.degrees(np.array([each.array_angles for each in self])).round(12)
            columns["array1_deg"], columns["array2_deg"] = angles.T
        return columns


def events(
    mission: MissionLike,
    trajectory: TrajectoryLike,
    *,
    start: DateLike | None = None,
    stop: DateLike | None = None,
) -> EventList:
    """List the flips, the solar array moves and all other jumps of the attitude in a span.

    They come by rule or by schedule, and are good to a microsecond on the given orbit. An orbit
    from a TLE puts them about an hour off.

    Parameters
    ----------
    mission : str, path, PointingLaw, one of our providers or AttitudeArc
        A name like "swot", "sentinel-6" or "jason-3"; a mission table; or a law with its options.
    trajectory : Trajectory, or Orekit propagator or other PVCoordinatesProvider
        The orbit. A propagator is run from its initial state and then restored. Its own attitude
        plays no part.
    start, stop : str, datetime, datetime64 or AbsoluteDate, optional
        The span in UTC. By default it is the whole orbit; for TLEs, it is the span of the sets, and
        at least 30 days.

    Returns
    -------
    list of Event
        The events are in time order. The list also has `to_dataframe()`.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> found = oa.events("jason-3", oa.nominal_orbit("jason-3"), start="2024", stop="2024-03")
    >>> found.to_dataframe().direction.tolist()
    ['forward', 'backward', 'steering']
    """
    if (model := model_of(mission)).mission() is None and not model.jumps().are_all_listed:
        raise ValueError(
            f"the rules of {model.name()} are not known here; precompute(...).jumps has "
            "the dates at which it jumps"
        )
    source, first, last = span_on(trajectory, start, stop, model, (_MAX_DAYS, "events"), _OPEN_END)
    if stop is None and start is None and not (source.bounded or model.default_span()):
        last = max(last, source.span[1])  # as far as the last of several TLEs

    def labels_at(tai: Ints) -> Floats:
        chunks = np.split(tai, range(CHUNK, len(tai), CHUNK))
        found = (model.configuration(model.geometry(source.states(chunk))) for chunk in chunks)
        return np.vstack(
            [np.c_[f.direction, f.tilt_or_zero, f.jumps_passed, f.formula] for f in found]
        )

    scan = _scan_epochs(source, model.jumps().dates, first, last)
    early, late = changes(labels_at, scan, labels_at(scan), source.gaps[:, 0])
    if (hidden := np.isin(early, source.gaps[:, 0])).any():
        gaps = describe_gaps(np.column_stack([early, late])[hidden])
        warn(f"a flip or an array move falls in {gaps} of the orbit; it is listed at the gap's end")
    if not len(late):
        return EventList()
    before = model.configuration(model.geometry(source.states(early)))
    after = model.configuration(geometry := model.geometry(source.states(late)))
    flips, moves = before.direction != after.direction, before.tilt_or_zero != after.tilt_or_zero
    before = before._replace(orbit_segment=after.orbit_segment)
    others = may_jump(before.labels, after.labels) & ~flips & ~moves
    direction = after.direction
    if (direction == UNKNOWN_DIRECTION).any():
        direction = geometry.nearer_direction(model.along(geometry).quaternion, CNES_AXES)
    return EventList(
        Event(
            utc_of(late[i]),
            ("flip", "arrays", "jump")[kind],
            float(geometry.beta[i]),
            DIRECTIONS[direction[i]],
            None if after.tilt is None else (0.0 - float(after.tilt[i]), float(after.tilt[i])),
        )
        for i, kind in np.argwhere(np.column_stack([flips, moves, others]))
    )


def changes(
    labels_at: Callable[[Ints], Floats],
    tai: Ints,
    labels: Floats,
    before_gaps: ArrayLike = (),
    resolution: int = _RESOLUTION,
) -> tuple[Ints, Ints]:
    """The epochs on both sides of each change of a row of labels, `resolution` apart at most.

    `tai` is a rising grid to start from, with its `labels`. Nothing is looked for after the epochs
    `before_gaps`.
    """
    while True:
        rows = np.flatnonzero(np.diff(labels, axis=0).any(axis=1))
        early, late = tai[rows], tai[rows + 1]
        if not (wide := (late - early > resolution) & ~np.isin(early, before_gaps)).any():
            return early, late
        middle, kept = (early + (late - early) // 2)[wide], np.union1d(rows, rows + 1)
        tai = np.append(tai[kept], middle)
        labels, tai = np.vstack([labels[kept], labels_at(middle)])[tai.argsort()], np.sort(tai)


def _scan_epochs(source: OrbitSource, commands: tuple[int, ...], first: int, last: int) -> Ints:
    """A regular grid, plus both sides of every command and every gap."""
    dated = np.array(commands, dtype=np.int64)
    grid = np.arange(first, last, _SCAN_STEP)
    tai = np.unique(
        np.concatenate([grid, [last], dated - 1, dated, dated + 1, source.gaps.ravel()])
    )
    tai = source.covered(tai[(tai >= first) & (tai <= last)])
    if not len(tai):
        raise ValueError("the whole span falls in a gap of the orbit")
    return tai
