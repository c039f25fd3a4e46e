"""Range and range rate from ground stations: as plain data, and as observations of a fit."""

from __future__ import annotations  # so that help shows the short names of types

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from .._core.algebra import Floats, Ints
from .._core.aliases import DateLike
from .._core.dates import Dates
from .._core.display import data_frame, html_table
from .._files.satellites import check_same_satellite
from .._jvm import java
from .._jvm.timescales import label, to_absolute_date, to_utc
from .._spacecraft.craft import Spacecraft
from .._spacecraft.modifiers import offset_drivers
from ._dynamics import Dynamics
from ._observations import Made, Observations, check_room, span_of
from ._parameters import Parameter
from ._stations import Sites, ground_station

if TYPE_CHECKING:
    from org.orekit.estimation.measurements import ObservedMeasurement
    from org.orekit.utils import ParameterDriver
    from pandas import DataFrame

_UNITS = {"range": "m", "range_rate": "m/s"}
_OFFSETS = "offset x", "offset y", "offset z"


@dataclass(frozen=True, eq=False, repr=False)
class Tracking:
    """Measurements from ground stations, as `simulate` and `read_ranges` give them.

    They are plain data, which can be pickled.

    Attributes
    ----------
    station : ndarray of str, shape (n,)
        The name of each measurement's station.
    kind : ndarray of str, shape (n,)
        "range" for a two-way range, given as half the path; "range_rate" for a one-way range rate.
    value, sigma : ndarray, shape (n,)
        The measurement and its standard deviation, in m or m/s.
    point : str or None
        The point of the spacecraft that was tracked; None is the centre of mass.
    sites : dict
        Each station's WGS84 latitude and longitude in radians, and its height in metres.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> from orekit_attitudes import pod
    >>> orbit = oa.nominal_orbit("swot")
    >>> tracking = pod.simulate(pod.Model("swot"), orbit, "doris_2ghz", stop="2024-01-01T00:30")
    >>> sorted(set(tracking.kind.tolist()))
    ['range', 'range_rate']
    """

    station: NDArray[np.str_]
    kind: NDArray[np.str_]
    value: Floats
    sigma: Floats
    point: str | None
    sites: Sites
    _tai: Ints
    _span: tuple[int, int]
    _satellite: tuple[str, ...] = ()  # what its files call it

    @property
    def utc(self) -> Dates:
        """The dates (n,) of reception at the stations, as `datetime64[ns]`."""
        return to_utc(self._tai)

    def select(
        self,
        stations: str | int | Iterable[str | int] | None = None,
        start: DateLike | None = None,
        stop: DateLike | None = None,
    ) -> Self:
        """Keep the measurements of some stations, or of some dates.

        Parameters
        ----------
        stations : str or int, or a list of them, optional
            Their names. A laser station such as "7090 YARL" also goes by 7090 or "YARL".
        start, stop : str, datetime, datetime64 or AbsoluteDate, optional
            The span in UTC.

        Returns
        -------
        Tracking

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> from orekit_attitudes import pod
        >>> orbit = oa.nominal_orbit("swot")
        >>> tracking = pod.simulate(pod.Model("swot"), orbit, None, stop="2024-01-01T00:30")
        >>> len(tracking.select(start="2024-01-01T00:20")) < len(tracking)
        True
        """
        first, last = span_of(self._span, start, stop)
        rows = (self._tai >= first) & (self._tai <= last)
        if stations is not None:
            asked = (
                stations
                if isinstance(stations, Iterable) and not isinstance(stations, str)
                else [stations]
            )
            rows &= np.isin(self.station, [name for each in asked for name in self._named(each)])
        if not rows.any():
            raise ValueError(f"there are too few measurements: none of the {self._title} is left")
        arrays: dict[str, Any] = {
            name: x[rows] for name, x in vars(self).items() if isinstance(x, np.ndarray)
        }
        sites = {name: self.sites[name] for name in dict.fromkeys(self.station[rows].tolist())}
        return replace(self, **arrays, sites=sites, _span=(first, last))

    def measurements(
        self, craft: Spacecraft, *, estimate: bool | Sequence[ParameterDriver] = False
    ) -> list[ObservedMeasurement[Any]]:
        """Make new Orekit measurements, for an estimator of your own.

        Parameters
        ----------
        craft : Spacecraft
            Gives the modifiers that move each measurement from the centre of mass to `point`.
        estimate : bool, or three Orekit ParameterDriver
            Whether the modifiers have parameter drivers for the point's offset; or those drivers.

        Returns
        -------
        list of Orekit Range and RangeRate

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> from orekit_attitudes import pod
        >>> model, orbit = pod.Model("swot"), oa.nominal_orbit("swot")
        >>> tracking = pod.simulate(model, orbit, "doris_2ghz", stop="2024-01-01T00:30")
        >>> tracking.measurements(model.craft)[0].getMeasurementType()
        'Range'
        """
        made = self._to_centre_of_mass()
        if self.point:
            modifiers = {
                "range": craft.range_modifier(self.point, estimate=estimate),
                "range_rate": craft.range_rate_modifier(self.point, estimate=estimate),
            }
            for each, kind in zip(made, self.kind.tolist(), strict=True):
                each.addModifier(modifiers[kind])
        return made

    def to_dataframe(self) -> DataFrame:
        """Give the measurements as a pandas table.

        Returns
        -------
        pandas.DataFrame
            Indexed by UTC, in SI units.

        Examples
        --------
        >>> import orekit_attitudes as oa
        >>> from orekit_attitudes import pod
        >>> model, orbit = pod.Model("swot"), oa.nominal_orbit("swot")
        >>> tracking = pod.simulate(model, orbit, None, stop="2024-01-01T00:30")
        >>> tracking.to_dataframe().columns.tolist()
        ['station', 'kind', 'value', 'sigma']
        """
        names = "station", "kind", "value", "sigma"
        return data_frame(self.utc, {name: getattr(self, name) for name in names})

    def __len__(self) -> int:
        return len(self._tai)

    def __repr__(self) -> str:
        return f"<Tracking: {self._title}>"

    def _repr_html_(self) -> str:
        rows = []
        for kind in dict.fromkeys(self.kind.tolist()):
            own = self.kind == kind
            sigma = f"{self.sigma[own].max():g} {_UNITS[kind]}"
            rows.append([kind, f"{own.sum():,}", str(len(set(self.station[own]))), sigma])
        return html_table(self._title, rows, ("kind", "measurements", "stations", "sigma"))

    def _to_centre_of_mass(self) -> list[Any]:
        """Orekit's measurements, without the lever arm. Another kind of tracking has its own."""
        stations = {name: ground_station(name, site) for name, site in self.sites.items()}
        satellite, made = java.ObservableSatellite(0), []
        columns = self._tai, self.station, self.kind, self.value, self.sigma
        for tai, name, kind, value, sigma in zip(*(each.tolist() for each in columns), strict=True):
            station, date = stations[name], to_absolute_date(tai)
            if kind == "range":
                made.append(java.Range(station, True, date, value, sigma, 1.0, satellite))
            else:
                made.append(java.RangeRate(station, date, value, sigma, 1.0, False, satellite))
        return made

    def _named(self, station: str | int) -> list[str]:
        key = str(station).upper()
        if not (names := [n for n in self.sites if key in (n.upper(), *n.upper().split())]):
            raise ValueError(f"there is no station {station!r}, only {', '.join(self.sites)}")
        return names

    @property
    def _title(self) -> str:
        point, span = self.point or "the centre of mass", " to ".join(map(label, self._span))
        return f"{len(self):,} measurements of {point}, {span} UTC"


class Tracked(Observations):
    """One `Tracking` or several. An offset can be estimated if they are all of one point."""

    def __init__(
        self, parts: Sequence[Tracking], start: DateLike | None, stop: DateLike | None
    ) -> None:
        tai, spans, self._satellites = zip(*map(_private_parts_of, parts), strict=True)
        first, last = self.span = span_of((min(spans)[0], max(s[1] for s in spans)), start, stop)
        ends = [to_absolute_date(first), to_absolute_date(last)]
        self._parts = [
            part.select(None, *ends)
            for part, dates in zip(parts, tai, strict=True)
            if ((dates >= first) & (dates <= last)).any()
        ]
        if not self._parts:
            span = " and ".join(map(label, self.span))
            raise ValueError(f"there are too few measurements: none is between {span} UTC")
        check_room(sum(map(len, self._parts)))
        points = {part.point for part in parts}
        self._point = points.pop() if len(points) == 1 else None
        self.choices = _OFFSETS if self._point else ()

    def made(self, craft: Spacecraft, choices: Collection[str] = (), rough: bool = False) -> Made:
        drivers = offset_drivers("tracked") if set(choices) & set(_OFFSETS) else []
        parameters = [Parameter(name, name, d) for name, d in zip(_OFFSETS, drivers, strict=False)]
        for each in parameters:
            each.driver.setSelected(each.name in choices)
        parts = [replace(part, point=None) for part in self._parts] if rough else self._parts
        made = [m for part in parts for m in part.measurements(craft, estimate=drivers or False)]
        return Made(made, parameters)

    def check(self, dynamics: Dynamics, orbit: Any) -> None:
        for names in filter(None, self._satellites):
            check_same_satellite("measurements", names, dynamics.mission)

    def fitted(self, craft: Spacecraft, parameters: Sequence[Parameter]) -> Spacecraft:
        if not (parameters and self._point):
            return craft
        position = craft.points[self._point] + [each.value for each in parameters]
        return craft.with_point(self._point, position, "estimated in a fit")


def _private_parts_of(tracking: Tracking) -> tuple[Ints, tuple[int, int], tuple[str, ...]]:
    return tracking._tai, tracking._span, tracking._satellite  # noqa: SLF001
