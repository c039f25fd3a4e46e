"""The difference of two orbits, radially, along the track and across it."""

from __future__ import annotations  # so that help shows the short names of types

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .._core.algebra import Floats
from .._core.aliases import DateLike, StepLike
from .._core.dates import Dates
from .._core.display import Statistics, data_frame, statistics_rows
from .._core.laws.orbital import orbital_frame
from .._jvm.timescales import DAY, instant, label, to_absolute_date, to_utc
from .._orbits.orekit_sources import has_ends
from .._orbits.source import Epochs
from .._orbits.trajectory import Trajectory, TrajectoryLike, source_of, span_on

if TYPE_CHECKING:
    from pandas import DataFrame

AXES = "radial", "along-track", "cross-track"


@dataclass(frozen=True, eq=False, repr=False)
class Difference(Statistics):
    """One orbit minus another at n epochs, as `difference` gives it.

    Attributes
    ----------
    utc : ndarray of datetime64, shape (n,)
        The epochs.
    values : ndarray, shape (n, 3)
        The radial, along-track and cross-track differences of position, in metres.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> from orekit_attitudes import pod
    >>> orbit = oa.nominal_orbit("swot")
    >>> pod.difference(orbit, orbit).values.shape
    (1441, 3)
    """

    utc: Dates
    values: Floats

    def to_dataframe(self) -> DataFrame:
        """Give the differences as a pandas table.

        Returns
        -------
        pandas.DataFrame
            Indexed by UTC, in metres.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> from orekit_attitudes import pod
        >>> orbit = oa.nominal_orbit("swot")
        >>> pod.difference(orbit, orbit).to_dataframe().columns.tolist()
        ['radial_m', 'along_track_m', 'cross_track_m']
        """
        names = (f"{axis.replace('-', '_')}_m" for axis in AXES)
        return data_frame(self.utc, dict(zip(names, self.values.T, strict=True)))

    @property
    def _values(self) -> Floats:
        return self.values

    def _table(self) -> tuple[str, list[list[str]]]:
        rows = statistics_rows("mm", AXES, 1e3 * self.values, 2)
        return f"orbit difference at {len(self.utc):,} epochs", rows


def difference(
    orbit: TrajectoryLike,
    reference: TrajectoryLike,
    *,
    start: DateLike | None = None,
    stop: DateLike | None = None,
    step: StepLike = 60.0,
) -> Difference:
    """Compute one orbit minus another, along the axes of the second one's orbital frame.

    Parameters
    ----------
    orbit, reference : Trajectory or Orekit propagator
        The two orbits. Epochs in a gap of either are left out.
    start, stop : str, datetime, datetime64 or AbsoluteDate, optional
        The span in UTC. By default it is the span that they share, or one day if neither has an
        end.
    step : float or timedelta
        The seconds between epochs.

    Returns
    -------
    Difference

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> from orekit_attitudes import pod
    >>> orbit = oa.nominal_orbit("swot")
    >>> pod.difference(orbit, orbit.propagator(), stop="2024-01-01T01:00").rms.round(2)
    array([0., 0., 0.])
    """
    shared = shared_span(orbit, reference, start, stop)
    ours, theirs = span_on(orbit, *shared)[0], span_on(reference, *shared)
    dates, values = [], []
    for states in Epochs.between(*theirs, step).states():
        if (kept := np.isin(states.tai, ours.covered(states.tai))).any():
            tai, position = states.tai[kept], states.position[:, kept]
            frame = orbital_frame(position, states.velocity[:, kept], np)
            dates.append(tai)
            values.append(np.column_stack(frame.components(ours.states(tai).position - position)))
    if not dates:
        raise ValueError(f"every epoch falls in a gap of {ours.description}")
    return Difference(to_utc(np.concatenate(dates)), np.vstack(values))


def shared_span(
    orbit: TrajectoryLike, reference: TrajectoryLike, start: DateLike | None, stop: DateLike | None
) -> tuple[DateLike, DateLike]:
    """The user's dates; else those that the orbits share, or one day if neither has an end."""
    spans = [source_of(each).span for each in (orbit, reference) if _is_bounded(each)]
    if start is None:
        first = max(span[0] for span in spans) if spans else source_of(reference).start
    else:
        first = instant(start)
    last = min((span[1] for span in spans), default=first + DAY) if stop is None else instant(stop)
    if last < first and start is None and stop is None:
        listed = " and ".join(" to ".join(map(label, span)) for span in spans)
        raise ValueError(f"the two orbits have no date in common: they run from {listed} UTC")
    return to_absolute_date(first), to_absolute_date(last)


def _is_bounded(orbit: TrajectoryLike) -> bool:
    return source_of(orbit).bounded if isinstance(orbit, Trajectory) else has_ends(orbit)
