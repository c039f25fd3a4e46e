"""The warning for dates without Earth orientation parameters, where Orekit silently uses zeros."""

from functools import cache

from .._core.errors import warn
from . import java
from .timescales import from_absolute_date, label, leaps

_warned = False


@cache
def _coverage() -> tuple[int, int] | None:
    leaps()  # which warns of a stale table
    history = java.FramesFactory.getEOPHistory(java.IERSConventions.IERS_2010, False)
    if history.getEntries().isEmpty():
        return None
    return from_absolute_date(history.getStartDate()), from_absolute_date(history.getEndDate())


def check_coverage(first: int, last: int) -> None:
    """Warn, once in a process, if these TAI dates leave the table."""
    global _warned
    span = _coverage()
    if _warned or (span and span[0] <= first and last <= span[1]):
        return
    _warned = True
    table = f"{label(span[0])[:10]} to {label(span[1])[:10]}" if span else "which is empty"
    warn(
        f"{label(first if span and first < span[0] else last)[:10]} is outside the Earth "
        f"orientation (EOP) table, {table}. Orekit takes zeros there, which turns Earth-fixed "
        "frames by up to 0.004 deg; update astropy-iers-data or your orekit-data"
    )
