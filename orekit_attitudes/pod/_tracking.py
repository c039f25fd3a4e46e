"""Simulated range and range rate."""

from __future__ import annotations  # so that help shows the short names of types

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._attitudes.geometry import orbits_of
from .._attitudes.table import MAX_DAYS
from .._core.algebra import Floats, Ints
from .._core.aliases import DateLike, StepLike
from .._core.dates import Dates
from .._core.display import data_frame, html_table
from .._jvm import java
from .._jvm.frames import FrameMotion
from .._jvm.timescales import DAY, SECOND, check_length, label, to_absolute_date, to_utc
from .._orbits.epochs import Epochs, seconds_of_step
from .._orbits.source import OrbitSource
from .._orbits.trajectory import TrajectoryLike, source_of
from .._providers.resolving import model_of
from .._series.sampling import series_at
from .._spacecraft.craft import Spacecraft
from ._model import Model
from ._progress import progress
from ._stations import Sites, ground_station, sine_of_elevation, sites_of

if TYPE_CHECKING:
    from org.orekit.estimation.measurements import ObservedMeasurement
    from pandas import DataFrame

_MAX_EPOCHS = 1_000_000
_UNITS = {"range": "m", "range_rate": "m/s"}


@dataclass(frozen=True, eq=False, repr=False)
class Tracking:
    """Measurements from ground stations, as `simulate` gives them. They are plain data.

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

    @property
    def utc(self) -> Dates:
        """The dates (n,) of reception at the stations, as `datetime64[ns]`."""
        return to_utc(self._tai)

    def measurements(
        self, craft: Spacecraft, *, estimate: bool = False
    ) -> list[ObservedMeasurement[Any]]:
        """Make new Orekit measurements, for an estimator of your own.

        Parameters
        ----------
        craft : Spacecraft
            Gives the modifiers that move each measurement from the centre of mass to `point`.
        estimate : bool
            Whether the modifiers have parameter drivers for the point's offset.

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
        stations = {name: ground_station(name, site) for name, site in self.sites.items()}
        satellite, made = java.ObservableSatellite(0), []
        modifiers: dict[str, Any] = {}
        if self.point:
            modifiers["range"] = craft.range_modifier(self.point, estimate=estimate)
            modifiers["range_rate"] = craft.range_rate_modifier(self.point, estimate=estimate)
        columns = self._tai, self.station, self.kind, self.value, self.sigma
        for tai, name, kind, value, sigma in zip(*(each.tolist() for each in columns), strict=True):
            station, date = stations[name], to_absolute_date(tai)
            if kind == "range":
                made.append(java.Range(station, True, date, value, sigma, 1.0, satellite))
            else:
                made.append(java.RangeRate(station, date, value, sigma, 1.0, False, satellite))
            if modifiers:
                made[-1].addModifier(modifiers[kind])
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

    @property
    def _title(self) -> str:
        point, span = self.point or "the centre of mass", " to ".join(map(label, self._span))
        return f"{len(self):,} measurements of {point}, {span} UTC"


def simulate(
    model: Model,
    truth: TrajectoryLike,
    point: str | None,
    *,
    stations: int | Mapping[str, Any] | Iterable[Any] = 30,
    step: StepLike = 60.0,
    mask_deg: float = 10.0,
    range_sigma: float | None = 0.01,
    range_rate_sigma: float | None = 3e-4,
    noise: bool | None = None,
    seed: int | None = None,
    start: DateLike | None = None,
    stop: DateLike | None = None,
) -> Tracking:
    """Simulate range and range rate from ground stations to a point of the spacecraft.

    The measurements have the signal's flight time and the lever arm, but no atmosphere or clocks.

    Parameters
    ----------
    model : Model
        Gives the true attitude and spacecraft.
    truth : Trajectory or Orekit propagator
        The true orbit, as from `Model.propagate`.
    point : str or None
        One of the spacecraft's `points`, or None for its centre of mass.
    stations : int, dict, or list of Orekit GroundStation or TopocentricFrame
        A number gives an invented network, spread evenly over the globe. A dict leads from names to
        WGS84 latitude and longitude in radians and height in metres, or to a `GeodeticPoint`. Of an
        Orekit station, only the name and the site are taken.
    step : float or timedelta
        The seconds between measurements. The first comes half a step after the start.
    mask_deg : float
        The lowest elevation at which a station measures.
    range_sigma, range_rate_sigma : float or None
        The standard deviations in m and m/s. None leaves that kind of measurement out.
    noise : bool, optional
        Whether to add Gaussian noise of those sizes. By default there is noise if you give a seed.
    seed : int, optional
        Makes the noise repeatable.
    start, stop : str, datetime, datetime64 or AbsoluteDate, optional
        The span in UTC. By default it is the whole orbit, or one day of an orbit without end.

    Returns
    -------
    Tracking

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> from orekit_attitudes import pod
    >>> model = pod.Model("swot")
    >>> truth = model.propagate(oa.nominal_orbit("swot"), stop="2024-01-01T00:30")
    >>> pod.simulate(model, truth, "doris_2ghz", noise=True, seed=1).point
    'doris_2ghz'
    """
    given = {"range": range_sigma, "range_rate": range_rate_sigma}
    sigmas = {kind: float(sigma) for kind, sigma in given.items() if sigma is not None}
    if not sigmas or not all(0.0 < sigma < math.inf for sigma in sigmas.values()):
        raise ValueError("a sigma must be positive; for exact measurements, give noise=False")
    if not -90.0 <= mask_deg < 90.0:
        raise ValueError(f"mask_deg must be an elevation below 90 deg, not {mask_deg!r}")
    source, sites = source_of(truth, start, stop), sites_of(stations)
    span = source.chosen_span(start, stop, DAY)
    tai, names = _sightings(source, span, round(seconds_of_step(step) * SECOND), sites, mask_deg)
    count, kinds = len(tai), np.array(list(sigmas))
    tai, names, kinds = tai.repeat(len(kinds)), names.repeat(len(kinds)), np.tile(kinds, count)
    sigma = np.tile(list(sigmas.values()), count)
    blank = Tracking(names, kinds, np.zeros(len(tai)), sigma, point, sites, tai, span)
    value = _computed(model, source, blank)
    if noise or (noise is None and seed is not None):
        value += np.random.default_rng(seed).normal(0.0, sigma)
    return replace(blank, value=value)


def _sightings(
    source: OrbitSource, span: tuple[int, int], step: int, sites: Sites, mask_deg: float
) -> tuple[Ints, NDArray[np.str_]]:
    """The date and the station of each, in time order."""
    check_length(*span, MAX_DAYS, "simulate")
    if len(grid := range(span[0] + step // 2, span[1], step)) > _MAX_EPOCHS:
        raise ValueError(f"{len(grid):,} epochs are over {_MAX_EPOCHS:,}; take a longer step")
    dates, names = [np.empty(0, np.int64)], [np.empty(0, np.str_)]
    for states in Epochs(source, grid).states() if grid and sites else ():
        place, _ = FrameMotion.of("ITRF", states.tai).inverse().to_gcrf(*states[1:3])
        sines = np.array([sine_of_elevation(site, place) for site in sites.values()])
        rows, columns = np.nonzero(math.sin(math.radians(mask_deg)) < sines.T)
        dates.append(states.tai[rows])
        names.append(np.array(list(sites))[columns])
    if not len(tai := np.concatenate(dates)):
        raise ValueError(
            f"no station sees the satellite above {mask_deg:g} deg at any epoch; take more "
            "stations, a longer span or a shorter step"
        )
    return tai, np.concatenate(names)


def _computed(model: Model, source: OrbitSource, tracking: Tracking) -> Floats:
    tai, row_of = np.unique(tracking._tai, return_inverse=True)
    series, states = series_at(model_of(model.attitude), Epochs(source, tai)), []
    rows = series.quaternion.tolist(), series.rate.tolist()
    for orbit, q, spin in zip(orbits_of(source.states(tai)), *rows, strict=True):
        orientation = java.AngularCoordinates(java.Rotation(*q, False), java.Vector3D(*spin))
        attitude = java.Attitude(orbit.getDate(), orbit.getFrame(), orientation)
        states.append([java.SpacecraftState(orbit, attitude)])
    values = np.empty(len(tracking))
    with progress("simulating", " measurements", len(tracking)) as bar:
        for i, each in enumerate(tracking.measurements(model.craft)):
            values[i] = each.estimateWithoutDerivatives(states[row_of[i]]).getEstimatedValue()[0]
            bar.update()
    return values
