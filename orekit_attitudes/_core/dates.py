"""Calendar dates as users give them. Leap seconds are the business of `_jvm.timescales`."""

import re
from datetime import UTC, date, datetime
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Dates: TypeAlias = NDArray[np.datetime64]
DateLike: TypeAlias = Any  # datetime64, datetime, ISO 8601 text or Orekit AbsoluteDate

# UTC has whole leap seconds from 1972; nanosecond counts overflow soon after 2200.
_FIRST, _LAST = np.datetime64("1972-01-01", "s"), np.datetime64("2200-01-01", "s")
_ISO = re.compile(r"(\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?)(Z|[+-]\d\d:?\d\d)?")


def as_dates(values: Any) -> Dates:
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


def _parse(value: DateLike) -> np.datetime64:
    if isinstance(value, np.datetime64):
        return value
    if hasattr(value, "durationFrom"):  # an AbsoluteDate prints itself in UTC
        value = str(value)
    if isinstance(value, str) and (match := _ISO.fullmatch(value.strip())):
        try:
            local = np.datetime64(match[1][:29])
            offset = datetime.strptime(match[2] or "Z", "%z").utcoffset()
            return local - np.timedelta64(offset, "s")
        except ValueError:
            pass
    elif isinstance(value, datetime) and value.tzinfo:
        return np.datetime64(value.astimezone(UTC).replace(tzinfo=None))
    elif isinstance(value, date):
        return np.datetime64(value)
    raise ValueError(f"{value!r} is not a date; write it like 2024-01-11T21:17:00 (UTC)")
