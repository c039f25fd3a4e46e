"""The difference of two orbits, radially, along the track and across it."""

from __future__ import annotations  # so that help shows the short names of types

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .._core.algebra import Floats
from .._core.aliases import DateLike, StepLike
from .._core.dates import Dates
from .._core.display import data_frame, html_table, statistics_rows, text_table
from .._core.laws.orbital import orbital_frame
from .._jvm.timescales import DAY, instant, label, to_absolute_date, to_utc
from .._orbits.epochs import Epochs
from .._orbits.orekit_sources import has_ends
from .._orbits.trajectory import Trajectory, TrajectoryLike, source_of

if TYPE_CHECKING:
    from pandas import DataFrame

AXES = "radial", "along-track", "cross-track"


@dataclass(frozen=True, eq=False, repr=False)
class Difference:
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

    @property
    def mean(self) -> Floats:
        """The mean along each axis, in metres."""
        return self.values.mean(axis=0)

    @property
    def rms(self) -> Floats:
        """The RMS along each axis, in metres. Its norm is the 3D RMS."""
        return np.sqrt(np.mean(self.values**2, axis=0))

    @property
    def largest(self) -> Floats:
        """The size of the largest difference along each axis, in metres."""
        return np.abs(self.values).max(axis=0)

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

    def __repr__(self) -> str:
        return text_table(self._title, statistics_rows("mm", AXES, 1e3 * self.values, 2))

    def _repr_html_(self) -> str:
        header, *rows = statistics_rows("mm", AXES, 1e3 * self.values, 2)
        return html_table(self._title, rows, header)

    @property
    def _title(self) -> str:
        return f"orbit difference at {len(self.utc):,} epochs"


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
    both = orbit, reference
    first, last = shared_span(*both, start, stop)
    start, stop = to_absolute_date(first), to_absolute_date(last)
    ours, theirs = (source_of(each, start, stop) for each in both)
    ours.check_span(first, last)
    dates, values = [], []
    for states in Epochs.between(theirs, start, stop, step).states():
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
) -> tuple[int, int]:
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
    return first, last


def _is_bounded(orbit: TrajectoryLike) -> bool:
    return source_of(orbit).bounded if isinstance(orbit, Trajectory) else has_ends(orbit)
