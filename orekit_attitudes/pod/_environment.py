"""The Earth's shape, the Sun, the Moon and the air, and the limits of the data behind them."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, Any

from .._core import earth
from .._core.errors import warn
from .._jvm import java
from .._jvm.bridge import jpype
from .._jvm.frames import as_frame
from .._jvm.timescales import DAY, from_absolute_date, instant, label, to_absolute_date

if TYPE_CHECKING:
    from org.orekit.bodies import OneAxisEllipsoid


@cache
def ellipsoid() -> OneAxisEllipsoid:
    return java.OneAxisEllipsoid(earth.RADIUS, earth.FLATTENING, as_frame("ITRF"))


def sun_and_moon() -> tuple[Any, Any]:
    with needing("a JPL ephemeris of the Sun and the Moon"):
        return java.CelestialBodyFactory.getSun(), java.CelestialBodyFactory.getMoon()


def check_ephemeris(first: int, last: int) -> None:
    def holds(tai: int) -> bool:
        try:
            sun_and_moon()[1].getPosition(to_absolute_date(tai), as_frame("GCRF"))
        except jpype.JException:
            return False
        return True

    for tai in (first, last):
        if not holds(tai):
            # Orekit does not say where its files end, so look from a date that all JPL's cover.
            days = range(known := instant("2010-01-01"), tai, DAY if tai > known else -DAY)
            count = bisect_left(days, True, key=lambda day: not holds(day))
            end = "ends" if tai > known else "starts"
            limit = f", which {end} about {label(days[count - 1])[:10]}" if count else ""
            raise ValueError(
                f"{label(tai)} is outside the JPL ephemeris of the Sun and the Moon in "
                f"orekit-data{limit}; add a JPL file that covers the date to that folder"
            )


@cache
def space_weather() -> tuple[Any, int]:
    """Orekit's table, and the TAI date of its last observed day."""
    context = java.DataContext.getDefault()
    names = java.CssiSpaceWeatherData.DEFAULT_SUPPORTED_NAMES
    loader = java.CssiSpaceWeatherDataLoader(utc := context.getTimeScales().getUTC())
    with needing("space weather"):
        table = java.CssiSpaceWeatherData(names, loader, context.getDataProvidersManager(), utc)
    return table, from_absolute_date(loader.getLastObservedDate() or table.getMinDate())


def check_space_weather(first: int, last: int) -> None:
    table, observed = space_weather()
    ends = [from_absolute_date(date) for date in (table.getMinDate(), table.getMaxDate())]
    advice = "put a newer SpaceWeather-All-v1.2.txt from CelesTrak into orekit-data"
    for tai in (first, last):
        if not ends[0] <= tai <= ends[1]:
            raise ValueError(
                f"{label(tai)} is outside the space weather in orekit-data, which runs from "
                f"{label(ends[0])[:10]} to {label(ends[1])[:10]}; {advice}"
            )
    if last > observed + DAY:
        warn(
            f"the space weather in orekit-data was observed until {label(observed)[:10]}. After "
            f"that the drag rests on predictions, which miss every storm; {advice}"
        )


@contextmanager
def needing(what: str) -> Iterator[None]:
    try:
        yield
    except jpype.JException:
        raise ValueError(
            f"the precise forces need {what}, and Orekit's data has none. Download orekit-data "
            "from https://gitlab.orekit.org/orekit/orekit-data, and call oa.init(data=...) with "
            'its folder or zip before anything else; or use forces="simple"'
        ) from None
