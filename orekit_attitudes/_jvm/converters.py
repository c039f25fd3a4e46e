"""The public converters between NumPy's dates and Orekit's."""

from __future__ import annotations  # so that help shows the short names of types

from collections.abc import Iterable
from datetime import date
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from .._core.aliases import DateLike
from .._core.dates import Dates, as_dates
from . import java, timescales

if TYPE_CHECKING:
    from org.orekit.time import AbsoluteDate


@overload
def to_absolute_date(utc: DateLike) -> AbsoluteDate: ...  # type: ignore[overload-overlap]
@overload
def to_absolute_date(utc: Iterable[DateLike]) -> list[AbsoluteDate]: ...
def to_absolute_date(utc: Any) -> Any:
    """Convert UTC dates to Orekit's `AbsoluteDate`, to the nanosecond.

    Parameters
    ----------
    utc : date, or array_like of dates
        A `datetime64`, a `datetime` or text such as "2024-01-11T21:17"; or many of them.

    Returns
    -------
    Orekit AbsoluteDate, or a list of them
        One date gives one date, and many give a list.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> first, second = oa.to_absolute_date(["2016-12-31T23:59:59", "2017-01-01"])
    >>> second.durationFrom(first)  # a leap second lies between them
    2.0
    """
    if isinstance(utc, str | date | np.datetime64) or not isinstance(utc, Iterable):
        return timescales.to_absolute_date(timescales.instant(utc))
    dates = utc if isinstance(utc, np.ndarray) else list(utc)
    return list(map(timescales.to_absolute_date, timescales.to_tai(dates).tolist()))


@overload
def to_datetime64(dates: AbsoluteDate) -> np.datetime64: ...
@overload
def to_datetime64(dates: Iterable[AbsoluteDate]) -> Dates: ...
def to_datetime64(dates: Any) -> Any:
    """Convert Orekit's `AbsoluteDate` to `datetime64[ns]` in UTC.

    NumPy has no second 60, so a date in a leap second gives the last nanosecond of that day.

    Parameters
    ----------
    dates : Orekit AbsoluteDate, or an iterable of them
        A Java list or array will do.

    Returns
    -------
    datetime64, or ndarray of datetime64
        One date gives one date, and many give an array of shape (n,).

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> print(oa.to_datetime64(oa.to_absolute_date("2024-01-11").shiftedBy(0.5)))
    2024-01-11T00:00:00.500000000
    """
    many = isinstance(dates, Iterable) and not isinstance(dates, str)
    given = list(dates) if many else [dates]
    for each in given:
        if not isinstance(each, java.AbsoluteDate):
            raise TypeError(f"expected an Orekit AbsoluteDate, not {type(each).__name__}")
        if not -8.8e8 < timescales.seconds_of(each) < 6.3e9:
            raise ValueError("an AbsoluteDate is not between 1972 and 2199")
    tai = np.array(list(map(timescales.from_absolute_date, given)), dtype=np.int64)
    utc = as_dates(timescales.to_utc(tai))
    return utc if many else utc[0]
