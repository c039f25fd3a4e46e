"""Laser ranges as tracking. Orekit has the range and all its corrections."""

from __future__ import annotations  # so that help shows the short names of types

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import erfa
import numpy as np

from .._core import earth
from .._core.algebra import Floats, Ints
from .._core.aliases import PathLike
from .._core.errors import warn
from .._decoding.unpacking import paths_of, short_names
from .._files.crd import Pass, passes_in
from .._files.satellites import SatelliteChooser, by_satellite
from .._files.sinex import Network, NoPlaceError
from .._jvm import java
from .._jvm.bridge import implements, override
from .._jvm.frames import as_frame
from .._jvm.timescales import DAY, SECOND, seconds_of, to_absolute_date, to_tai
from ._stations import ground_station
from ._tracking import Tracking

_SIGMA = 0.02  # m
# By CRD's epoch event: the part of the time of flight from the time tag to the reception.
_UNTIL_RECEPTION = {0.0: 0.0, 1.0: 0.5, 2.0: 1.0}
_TWO_WAY = 2
_POSSIBLE_WEATHER = np.array([[500.0, 200.0, 0.0], [1100.0, 340.0, 110.0]])  # mbar, K and per cent


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LaserRanges(Tracking):
    _site: Floats  # (n, 3): latitude, longitude and height at the date of each range
    _air: Floats  # (n, 4): mbar, K, per cent and nm; NaN where the troposphere is applied already

    def _to_centre_of_mass(self) -> list[Any]:
        satellite, shapiro = java.ObservableSatellite(0), java.ShapiroRangeModifier(earth.MU)
        station_at, made = cache(ground_station), []
        columns = self._tai, self.station, self.value, self.sigma, self._site, self._air
        for tai, name, value, sigma, site, air in zip(*(x.tolist() for x in columns), strict=True):
            station = station_at(name, tuple(site), _solid_tides())
            made.append(
                java.Range(station, True, to_absolute_date(tai), value, sigma, 1.0, satellite)
            )
            made[-1].addModifier(shapiro)
            if not math.isnan(air[0]):
                made[-1].addModifier(_troposphere(site[2], *air))
        return made


class _Ranges(NamedTuple):
    """Of one pass."""

    source: Pass
    tai: Ints  # of reception
    tagged: Ints  # the date in the file
    metres: Floats
    site: Floats
    air: Floats
    wavelength: Floats


class _UnusableError(Exception):
    """Says why a pass is left out."""


def read_ranges(
    crd_files: PathLike | Iterable[PathLike],
    coordinates_snx: PathLike,
    eccentricities_snx: PathLike,
    point: str | None = None,
    satellite: str | int | None = None,
) -> Tracking:
    """Read laser ranges, as the ILRS publishes them, for `fit` and `residuals`.

    Their model has the troposphere, the stations' velocities and solid tides, and the Shapiro
    delay. It leaves out loading, post-seismic motion, station biases and the reflector's own range
    correction. One warning lists the passes that cannot be used, each with its cause.

    Parameters
    ----------
    crd_files : path or list of paths
        Normal points or full-rate ranges in CRD 1 or 2. The files may be joined, compressed or
        overlapping: a pass that is there twice counts once.
    coordinates_snx, eccentricities_snx : path
        SINEX files of the stations, such as SLRF2020 and `ecc_xyz.snx`.
    point : str, optional
        The reflector among the spacecraft's `points`, such as Sentinel-3A's "laser_reflector".
        Without it the ranges count to the centre of mass, which is wrong by decimetres.
    satellite : str or int, optional
        The satellite to read, if the files hold several, by its name or a number of its H3 record.

    Returns
    -------
    Tracking
        Two-way ranges with a sigma of 2 cm, from stations with names such as "7090 YARL".

    Examples
    --------
    >>> from orekit_attitudes import pod
    >>> files = [f"data/examples/{name}" for name in ("ranges.npt", "stations.snx", "ecc.snx")]
    >>> sorted(pod.read_ranges(*files, "laser_reflector").sites)
    ['9001 EAST', '9002 NORT', '9003 WEST']
    """
    paths = paths_of(crd_files)
    passes, names = _of_one_satellite(
        [p for path in paths for p in passes_in(path)], paths, satellite
    )
    network, usable, notes = Network(coordinates_snx, eccentricities_snx), [], _Notes()
    for each in passes:
        try:
            usable.append(_ranges_of(each, network))
        except (_UnusableError, NoPlaceError) as cause:
            notes.add(f"left out, because {cause}", each)
        else:
            if each.is_cut_short:
                notes.add("kept, but its file ends before its H8 record", each)
    if not (usable := _without_superseded(usable, notes)):
        raise ValueError(f"{short_names(paths)}: no pass can be used. {notes}")
    ranges = _joined(usable, point, names, notes)
    if notes.passes:
        warn(f"of the {len(passes):,} passes in {short_names(paths)}: {notes}")
    return ranges


class _Notes:
    def __init__(self) -> None:
        self.passes: dict[str, dict[str, list[np.datetime64]]] = {}

    def add(self, what: str, one: Pass) -> None:
        name = f"{one.station.code} {one.station.name}"
        self.passes.setdefault(what, {}).setdefault(name, []).append(one.start)

    def __str__(self) -> str:
        def listed(name: str, starts: list[np.datetime64]) -> str:
            if len(starts) <= 3:
                return f"{name} at {', '.join(map(str, sorted(starts)))}"
            return f"{len(starts):,} of {name} from {min(starts)} to {max(starts)}"

        sentences = []
        for what, found in self.passes.items():
            count, which = sum(map(len, found.values())), map(listed, found, found.values())
            sentences.append(f"{count:,} {what} ({'; '.join(which)})")
        return ". ".join(sentences)


def _of_one_satellite(
    passes: list[Pass], paths: list[PathLike], wanted: str | int | None
) -> tuple[list[Pass], tuple[str, ...]]:
    """Its passes, and all that they call it."""
    if not passes:
        raise ValueError(f"{short_names(paths)}: there is no pass")
    groups = by_satellite(passes, lambda each: (each.target[0], ""))
    names = {
        title: tuple(dict.fromkeys(name for each in group.items for name in each.target))
        for title, group in groups.items()
    }
    chosen = SatelliteChooser(None, wanted).choose(short_names(paths), "CRD", names)
    return groups[chosen].items, names[chosen]


def _ranges_of(one: Pass, network: Network) -> _Ranges:
    if not one.ranges:
        raise _UnusableError(
            "all its ranges are flagged as noise" if one.noise else "it has no range"
        )
    seconds, flight, events = np.transpose(one.ranges)
    if one.flags.range_type != _TWO_WAY:
        raise _UnusableError("the ranges are not two-way")
    if not _UNTIL_RECEPTION.keys() >= set(events):
        raise _UnusableError("the epoch event is not one of a two-way range")
    if one.flags.centre_of_mass_applied:
        raise _UnusableError("a centre-of-mass correction is applied already")
    if not one.flags.system_delay_applied:
        raise _UnusableError("the station's system delay is not applied")
    tagged = _tai_of(one, seconds)
    tai = tagged + np.round([_UNTIL_RECEPTION[e] for e in events] * flight * SECOND).astype(
        np.int64
    )
    start = float((one.start - np.datetime64("2000-01-01", "s")).astype(np.int64))
    first, last = start + (tagged[[0, -1]] - to_tai(np.array([one.start]))) / SECOND
    place = network.place(one.station.code, one.station.occupation, first, last)
    longitude, latitude, height = erfa.gc2gde(earth.RADIUS, earth.FLATTENING, place)
    wavelength = np.array([one.wavelengths.get(name, math.nan) for name in one.configurations])
    air = np.full((len(tai), 4), np.nan)
    if not one.flags.troposphere_applied:
        if not ((wavelength > 300.0) & (wavelength < 2000.0)).all():
            raise _UnusableError("no C0 record gives its wavelength")
        air = np.column_stack([*_weather_at(one, tagged), wavelength])
    site = np.tile([latitude, longitude, height], (len(tai), 1))
    return _Ranges(one, tai, tagged, erfa.CMPS * flight / 2.0, site, air, np.nan_to_num(wavelength))


def _tai_of(one: Pass, seconds: Floats) -> Ints:
    """The seconds of day start again at midnight."""
    midnight = one.start.astype("datetime64[D]")
    days = np.round(((one.start - midnight).astype(np.int64) - seconds) / 86400.0).astype(np.int64)
    return to_tai(midnight + days) + np.round(seconds * SECOND).astype(np.int64)


def _weather_at(one: Pass, tai: Ints) -> list[Floats]:
    table, (lowest, highest) = np.reshape(one.weather, (-1, 4)), _POSSIBLE_WEATHER
    is_possible = ((table[:, 1:] >= lowest) & (table[:, 1:] <= highest)).all(axis=1)
    if not len(table := table[is_possible & (table[:, 0] >= 0.0)]):
        raise _UnusableError(f"there is no {'possible ' * bool(one.weather)}weather record")
    dates = _tai_of(one, table[:, 0]) - tai[0]
    return [np.interp(tai - tai[0], np.sort(dates), x[dates.argsort()]) for x in table.T[1:]]


def _without_superseded(passes: list[_Ranges], notes: _Notes) -> list[_Ranges]:
    """Normal points replace their full-rate ranges, and a release replaces earlier ones."""
    by_station, worse = defaultdict(list), set()
    for each in sorted(passes, key=lambda each: each.tai.min()):
        by_station[each.source.station.code].append(each)
    for own in by_station.values():
        starts = [each.tai.min() for each in own]
        for i, one in enumerate(own):
            for other in own[i + 1 : bisect_right(starts, one.tai.max())]:
                if _rank(one) != _rank(other):
                    worse.add(id(min(one, other, key=_rank)))
    for each in passes:
        if id(each) in worse:
            notes.add("left out for its normal points or a later release of it", each.source)
    return [each for each in passes if id(each) not in worse]


def _rank(ranges: _Ranges) -> tuple[bool, float]:
    return ranges.source.is_normal_points, ranges.source.flags.release


def _joined(
    passes: list[_Ranges], point: str | None, names: tuple[str, ...], notes: _Notes
) -> LaserRanges:
    """In time order, with each range once."""
    _, *columns = zip(*passes, strict=True)
    tai, tagged, metres, site, air, wavelength = map(np.concatenate, columns)
    owner = np.repeat(np.arange(len(passes)), [len(each.tai) for each in passes])
    stations = [each.source.station for each in passes]
    titles = {each.code: f"{each.code} {each.name}".strip() for each in reversed(stations)}
    station = np.array([titles[each.code] for each in stations])[owner]
    order = np.lexsort((tagged, wavelength, station))
    earlier, later = order[:-1], order[1:]
    repeats = (station[earlier] == station[later]) & (wavelength[earlier] == wavelength[later])
    repeats &= tagged[later] - tagged[earlier] < 1000
    differs = repeats & (np.abs(metres[later] - metres[earlier]) > 1e-3)
    for index in np.unique(owner[later[differs]]):
        notes.add("given twice with different ranges, of which one is kept", passes[index].source)
    rows = np.setdiff1d(order, later[repeats])
    rows = rows[np.lexsort((wavelength[rows], station[rows], tai[rows]))]
    firsts = rows[np.unique(station[rows], return_index=True)[1]]
    return LaserRanges(
        station[rows],
        np.full(len(rows), "range"),
        metres[rows],
        np.full(len(rows), _SIGMA),
        point,
        {str(station[row]): tuple(site[row].tolist()) for row in firsts},
        tai[rows],
        (int(tai[rows[0]]), int(tai[rows[-1]])),
        names,
        _site=site[rows],
        _air=air[rows],
    )


def _troposphere(height: float, mbar: float, kelvins: float, humidity: float, nm: float) -> Any:
    vapour = java.CIPM2007().waterVaporPressure(100.0 * mbar, kelvins, humidity / 100.0)
    air = java.PressureTemperatureHumidity(height, 100.0 * mbar, kelvins, vapour, np.nan, np.nan)
    provider = java.ConstantPressureTemperatureHumidityProvider(air)
    model = java.MendesPavlisModel(provider, 1e-9 * nm, java.Unit.METRE)
    return java.RangeTroposphericDelayModifier(model)


@cache
def _solid_tides() -> Any:
    constants = java.Constants
    return java.TidalDisplacement(
        earth.RADIUS,
        constants.JPL_SSD_SUN_EARTH_PLUS_MOON_MASS_RATIO,
        constants.JPL_SSD_EARTH_MOON_MASS_RATIO,
        _Body(lambda *date: -erfa.epv00(*date)[0]["p"]),
        _Body(lambda *date: erfa.moon98(*date)["p"]),
        java.IERSConventions.IERS_2010,
        False,  # the ITRF has the permanent tide taken out
    )


@implements("org.orekit.utils.PVCoordinatesProvider")
class _Body:
    """The Sun or the Moon from ERFA, so that the tides need no JPL file. It gives no velocity."""

    def __init__(self, position_at: Any) -> None:
        self._position_at = position_at

    @override
    def getPVCoordinates(self, date: Any, frame: Any) -> Any:
        days = (seconds_of(date) + erfa.TTMTAI) * SECOND / DAY - 0.5  # of TT, from J2000
        position = java.Vector3D(*(erfa.DAU * self._position_at(erfa.DJ00, days)).tolist())
        turned = as_frame("GCRF").getStaticTransformTo(frame, date).transformPosition(position)
        return java.TimeStampedPVCoordinates(date, turned, java.Vector3D.ZERO)
