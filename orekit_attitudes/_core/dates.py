"""Calendar dates as users give them. Leap seconds are the business of `_jvm.timescales`."""

import re
from datetime import UTC, date, datetime
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .aliases import DateLike, DatesLike

Dates: TypeAlias = NDArray[np.datetime64]

# UTC has whole leap seconds from 1972; nanosecond counts overflow soon after 2200.
_FIRST, _LAST = np.datetime64("1972-01-01", "s"), np.datetime64("2200-01-01", "s")
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_YEAR, _DAY, _NAME = r"(?P<year>\d{4})", r"(?P<day>\d\d?)", r"(?P<name>[a-z]{3,9})\.?"
_TIME = (
    r"(?:(?:T|_| +)(?P<hour>\d\d?):(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,9})\d*)?)?(?: ?(?P<half>[ap])m)?)?"
)
_ZONE = r" ?(?:Z|UTC|(?P<offset>[+-]\d\d:?[0-5]\d))?"
# The year comes first or the month is named: 03/04/2024 is two dates.
_SPELLINGS = [
    re.compile(spelling + _ZONE, re.IGNORECASE | re.ASCII)
    for spelling in (
        rf"{_YEAR}[-/.](?P<month>\d\d?)[-/.]{_DAY}{_TIME}",
        rf"{_YEAR}[-/](?P<ordinal>\d{{3}}){_TIME}",
        rf"{_DAY}[-/ ]{_NAME}[-/ ]{_YEAR},?{_TIME}",
        rf"{_YEAR}[-/ ]{_NAME}[-/ ]{_DAY}{_TIME}",
        rf"{_NAME} +{_DAY},? {_YEAR},?{_TIME}",
        rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)T(?P<hour>\d\d)(?P<minute>\d\d)(?P<second>\d\d)",
    )
]
_UNIX_DAY = date(1970, 1, 1).toordinal()


class Reading(NamedTuple):
    """A date as a clock shows it, on no particular time scale."""

    nanoseconds: int  # from 1970, with second 60 counted as 59
    second: int | None  # as written


def read_date(text: str) -> Reading:
    """From any spelling that has one meaning."""
    match = next(filter(None, (spelling.fullmatch(text.strip()) for spelling in _SPELLINGS)), None)
    if not match:
        raise ValueError(
            f"{text[:40]!r} is not a date, or is ambiguous; write it like 2024-01-11T21:17:00"
        )
    parts = {key: value for key, value in match.groupdict().items() if value}
    try:
        seconds = 86400 * _day_of(parts) + _second_of_day(parts)
    except ValueError:
        raise ValueError(f"{text[:40]!r} is not a date") from None
    if not _FIRST <= np.datetime64(seconds, "s") < _LAST:
        raise ValueError(f"{text[:40]} is not a date between 1972 and 2199")
    nanoseconds = seconds * 10**9 + int(parts.get("fraction", "").ljust(9, "0"))
    return Reading(nanoseconds, int(parts["second"]) if "second" in parts else None)


def _day_of(parts: dict[str, str]) -> int:
    year = int(parts["year"])
    if "ordinal" in parts:
        day = date(year, 1, 1).toordinal() + int(parts["ordinal"]) - 1
        if date.fromordinal(day).year != year:
            raise ValueError
        return day - _UNIX_DAY
    if "name" in parts:
        month = [name.startswith(parts["name"].lower()) for name in _MONTHS].index(True) + 1
    else:
        month = int(parts["month"])
    return date(year, month, int(parts["day"])).toordinal() - _UNIX_DAY


def _second_of_day(parts: dict[str, str]) -> int:
    hour, minute, second = (int(parts.get(key, 0)) for key in ("hour", "minute", "second"))
    if hour > (12 if "half" in parts else 23) or minute > 59 or second > 60:
        raise ValueError
    if "half" in parts:
        hour = hour % 12 + 12 * (parts["half"].lower() == "p")
    if offset := parts.get("offset"):
        minute -= int(offset[0] + "1") * (60 * int(offset[1:3]) + int(offset[-2:]))
    return 3600 * hour + 60 * minute + min(second, 59)


def as_dates(values: DatesLike) -> Dates:
    """`datetime64[ns]`, one-dimensional. Times with a zone are moved to UTC."""
    array = np.atleast_1d(values if isinstance(values, np.ndarray) else np.array(values, ndmin=1))
    if array.ndim != 1:
        raise ValueError(f"dates must have shape (n,), not {array.shape}")
    if array.dtype.kind != "M":
        each = [_checked(np.array([_parse(value)]))[0] for value in array.tolist()]
        return np.array(each, dtype="datetime64[ns]")
    return _checked(array)


def as_date(value: DateLike) -> np.datetime64:
    return _checked(np.array([_parse(value)]))[0]


def _checked(array: Dates) -> Dates:
    if array.size:
        for extreme in (array.min(), array.max()):
            if not _FIRST <= extreme.astype("datetime64[s]") < _LAST:
                raise ValueError(f"{extreme} is not a date between 1972 and 2199")
    return array.astype("datetime64[ns]")


def _parse(value: object) -> np.datetime64:
    if isinstance(value, np.datetime64):
        return value
    if hasattr(value, "durationFrom"):  # an AbsoluteDate prints itself in UTC
        value = str(value)
    if isinstance(value, str):
        if (reading := read_date(value)).second != 60:
            return np.datetime64(reading.nanoseconds, "ns")
    elif isinstance(value, datetime) and value.tzinfo:
        return np.datetime64(value.astimezone(UTC).replace(tzinfo=None))
    elif isinstance(value, date):
        return np.datetime64(value)
    raise ValueError(f"{value!r} is not a date; write it like 2024-01-11T21:17:00 (UTC)")
