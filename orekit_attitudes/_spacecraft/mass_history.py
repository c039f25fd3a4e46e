"""IDS mass history files, such as `s6amass.txt` and `swomass.txt`."""

import numpy as np

from .._core.algebra import Floats
from .._core.aliases import DateLike, PathLike
from .._core.dates import as_date
from .._decoding.text import read_text

_DAY_ZERO = np.datetime64("1950-01-01")


def offsets_at(path: PathLike, utc: DateLike) -> Floats:
    """Of the mass and of the centre of mass (x, y, z), from their initial values.

    Each line holds until the next. Before the first, the initial values hold.
    """
    text = read_text(path, r"^\s*\d{4,5}(\s+[-+.\de]+){5}\s*$", "mass history")
    seconds = (as_date(utc).astype("datetime64[us]") - _DAY_ZERO) / np.timedelta64(1, "s")
    offsets, latest = np.zeros(4), None
    for number, line in text.lines(comments=("C", "c", "/")):
        if len(fields := line.split()) != 6:
            cause = "expected day, seconds, mass offset and three centre-of-mass offsets"
            raise text.error(number, f"{cause}, found {len(fields)} fields")
        day, second, *values = text.numbers(number, fields)
        if not (8035 <= day < 40000 and 0 <= second <= 86401):
            raise text.error(number, "expected days from 1950-01-01 and seconds of that day")
        if latest is not None and day * 86400 + second < latest:
            raise text.error(number, "the date is earlier than that of the line before")
        latest = day * 86400 + second
        if latest <= seconds:
            offsets = np.array(values)
    if latest is None:
        raise text.error(None, "the mass history holds no record")
    return offsets
