"""IDS mass history files, such as `s6amass.txt` and `swomass.txt`."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .._core.aliases import DateLike, PathLike
from .._core.dates import as_date
from .._decoding.text import read_text
from .._jvm.timescales import SECOND, to_tai

Offsets = tuple[float, ...]  # of the mass, and of the centre of mass along x, y and z

_DAY_ZERO = np.datetime64("1950-01-01", "us")


@dataclass(frozen=True)
class MassHistory:
    """Offsets from the initial values. `offsets[i + 1]` holds from `utc[i]` until the next date."""

    name: str
    utc: tuple[np.datetime64, ...]
    offsets: tuple[Offsets, ...]

    def at(self, utc: DateLike) -> Offsets:
        return self.offsets[bisect_right(self.utc, as_date(utc))]

    def at_seconds(self, seconds: float) -> Offsets:
        return self.offsets[bisect_right(self._seconds, seconds)]

    @cached_property
    def changes_mass(self) -> bool:
        return any(each[0] for each in self.offsets)

    @cached_property
    def moves_centre(self) -> bool:
        return any(any(each[1:]) for each in self.offsets)

    def without_mass(self) -> "MassHistory":
        return replace(self, offsets=tuple((0.0, *each[1:]) for each in self.offsets))

    def without_centre(self) -> "MassHistory":
        return replace(self, offsets=tuple((each[0], 0.0, 0.0, 0.0) for each in self.offsets))

    @cached_property
    def _seconds(self) -> list[float]:
        return (to_tai(np.array(self.utc)) / SECOND).tolist()


def read_history(path: PathLike, name: str) -> MassHistory:
    text = read_text(path, r"^\s*\d{4,5}(\s+[-+.\de]+){5}\s*$", "mass history")
    dates, offsets = list[np.datetime64](), list[Offsets]([(0.0,) * 4])
    for number, line in text.lines(comments=("C", "c", "/")):
        if len(fields := line.split()) != 6:
            cause = "expected day, seconds, mass offset and three centre-of-mass offsets"
            raise text.error(number, f"{cause}, found {len(fields)} fields")
        day, second, *values = text.numbers(number, fields)
        if not (8035 <= day < 40000 and 0 <= second <= 86401):
            raise text.error(number, "expected days from 1950-01-01 and seconds of that day")
        date = _DAY_ZERO + np.timedelta64(round((day * 86400 + second) * 1e6), "us")
        if dates and date < dates[-1]:
            raise text.error(number, "the date is earlier than that of the line before")
        dates.append(date)
        offsets.append(tuple(values))
    if not dates:
        raise text.error(None, "the mass history holds no record")
    text.check_last_number(lone_is_cut=False)
    return MassHistory(name, tuple(dates), tuple(offsets))
