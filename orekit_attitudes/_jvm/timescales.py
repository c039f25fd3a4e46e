"""The package's uniform time, and its conversions. Leap seconds are Orekit's.

A value named `tai` counts nanoseconds since 2000-01-01T00:00:00 TAI, as int64. A value named
`seconds` is the same in seconds, as a float: good to 0.1 microsecond.
"""

import re
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core.algebra import Bools, Ints
from .._core.aliases import DateLike, DatesLike
from .._core.dates import Dates, as_date, as_dates
from .._core.errors import warn
from . import java
from .lifetime.data import leap_seconds

SECOND = 1_000_000_000
DAY = 86400 * SECOND
SCALES = ("UTC", "TAI", "GPS", "TT")

Stamps = NDArray[np.bytes_]  # four times as fast to make and to write as strings

_ORIGIN = np.datetime64("2000-01-01", "ns")
# Nanoseconds behind TAI. Galileo, QZSS, NavIC and BeiDou time occur in SP3 headers.
_BEHIND_TAI = {"TAI": 0, "TT": -32_184_000_000, "BDT": 33 * SECOND}
_BEHIND_TAI |= dict.fromkeys(("GPS", "GAL", "QZS", "IRN"), 19 * SECOND)
_GLONASS_AHEAD = 3 * 3600 * SECOND  # of UTC, as in Orekit
# No fixed offset gives these, so each date goes through Orekit.
_IRREGULAR = ("TDB", "TCB", "TCG", "UT1")
READABLE_SCALES = ("UTC", *_BEHIND_TAI, "GLO", *_IRREGULAR)


@cache
def origin() -> Any:
    return java.AbsoluteDate(2000, 1, 1, java.TimeScalesFactory.getTAI())


@cache
def leaps() -> tuple[Ints, Ints]:
    """UTC readings at which TAI - UTC changes, and its values from then on."""
    rows = [
        ((int(leap.getMJD()) - 51544) * DAY, leap.getOffset(leap.getValidityStart()).getSeconds())
        for leap in java.TimeScalesFactory.getUTC().getUTCTAIOffsets()
        if leap.getMJD() >= 41317
    ]
    starts, offsets = np.array(rows, dtype=np.int64).T
    if missed := [mjd for mjd, _ in leap_seconds() if (mjd - 51544) * DAY > starts[-1]]:
        warn(
            "the leap second table of your orekit-data lacks that of "
            f"{np.datetime64('1858-11-17') + missed[0]}, so UTC is {len(missed)} s off today "
            "(7 km along an orbit for each); update or remove its tai-utc.dat"
        )
    return starts, offsets * SECOND


def to_tai(dates: DatesLike, scale: str = "UTC") -> Ints:
    """From calendar readings on a time scale."""
    reading = (as_dates(dates) - _ORIGIN).astype(np.int64)
    if scale in _BEHIND_TAI:
        return reading + _BEHIND_TAI[scale]
    if scale in _IRREGULAR:
        return _through_orekit(reading, scale)
    reading -= _GLONASS_AHEAD if scale == "GLO" else 0
    starts, offsets = leaps()
    if len(reading) and reading.min() >= starts[-1]:
        return reading + offsets[-1]
    return reading + offsets[np.searchsorted(starts, reading, "right") - 1]


def _through_orekit(reading: Ints, name: str) -> Ints:
    arguments = (java.IERSConventions.IERS_2010, True) if name == "UT1" else ()
    scale = getattr(java.TimeScalesFactory, f"get{name}")(*arguments)
    tai = reading
    for _ in range(2):
        ahead = [scale.offsetFromTAI(to_absolute_date(t)).toDouble() for t in tai.tolist()]
        tai = reading - np.round(np.multiply(ahead, SECOND)).astype(np.int64)
    return tai


def instant(date: DateLike) -> int:
    """One date as users give it. A year or a month alone stands for its first instant."""
    if isinstance(date, str) and (short := re.fullmatch(r" *(\d{4})(?:-(\d\d?))? *", date)):
        date = f"{short[1]}-{short[2] or 1}-1"
    if hasattr(date, "durationFrom"):
        return from_absolute_date(date)
    return int(to_tai(np.array([as_date(date)]))[0])


def ordered_span(first: int, last: int) -> tuple[int, int]:
    if last < first:
        raise ValueError(f"stop ({label(last)}) is before start ({label(first)})")
    return first, last


def check_length(first: int, last: int, days: int, who: str) -> None:
    """For work whose memory grows with the span, so that a mistyped year is refused at once."""
    if last - first > days * DAY:
        raise ValueError(
            f"the span from {label(first)} to {label(last)} is {(last - first) / DAY:,.0f} days, "
            f"and {who} takes {days:,} at most; check the dates, or split the span"
        )


def _readings(tai: Ints, scale: str) -> tuple[Dates, Bools]:
    """Calendar readings, which repeat second 59 in a leap second, and where that happens."""
    if scale != "UTC":
        return _ORIGIN + (tai - _BEHIND_TAI[scale]), np.zeros(len(tai), dtype=bool)
    starts, offsets = leaps()
    index = np.maximum(np.searchsorted(starts + offsets - SECOND, tai, "right") - 1, 0)
    reading = tai - offsets[index]
    return _ORIGIN + reading, reading < starts[index]


def to_utc(tai: Ints) -> Dates:
    """`datetime64` has no second 60, so a leap second reads as the last nanosecond of its day."""
    utc, in_leap = _readings(tai, "UTC")
    utc[in_leap] = utc[in_leap].astype("datetime64[s]") + np.timedelta64(SECOND - 1, "ns")
    return utc


def utc_of(tai: int) -> np.datetime64:
    return to_utc(np.array([tai]))[0]


def to_stamps(tai: Ints, scale: str = "UTC", decimals: int = 6) -> Stamps:
    """ISO 8601 text, with second 60 in a leap second. Further decimals are cut off."""
    readings, in_leap = _readings(tai, scale)
    unit, width = {0: ("s", 19), 6: ("us", 26), 9: ("ns", 29)}[decimals]
    stamps = readings.astype(f"datetime64[{unit}]").astype(f"S{width}")
    stamps[in_leap] = [stamp[:17] + b"60" + stamp[19:] for stamp in stamps[in_leap]]
    return stamps


def label(tai: int) -> str:
    """One date for a message."""
    return to_stamps(np.array([tai]), decimals=0)[0].decode()


def to_absolute_date(tai: int) -> Any:
    seconds, nanoseconds = divmod(int(tai), SECOND)
    return origin().shiftedBy(java.TimeOffset(seconds, nanoseconds * SECOND))


def from_absolute_date(date: Any) -> int:
    offset = date.accurateDurationFrom(origin())
    return (
        int(offset.getSeconds()) * SECOND + (int(offset.getAttoSeconds()) + SECOND // 2) // SECOND
    )


def seconds_of(dated: Any) -> float:
    """Of an Orekit date, or of anything that has one; double or Field."""
    seconds = dated.getDate().durationFrom(origin())
    return seconds if isinstance(seconds, float) else seconds.getReal()
