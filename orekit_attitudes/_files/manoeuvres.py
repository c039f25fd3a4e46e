"""IDS manoeuvre histories, such as `ja3man.txt`. Fields are told by blanks, not by columns."""

import calendar
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .._core.aliases import PathLike
from .._decoding.text import Text, read_text
from .._decoding.unpacking import paths_of
from .._jvm.timescales import SECOND, label, to_tai

_LINE = r"^\s*[A-Z][A-Z0-9]{3,4}(\s+\d{1,4}){8}\s"
_BEFORE_BURNS, _OF_A_BURN = 11, 15  # fields
# By a line's type: the places of the radial, the along-track and the cross-track delta-v.
_AXES = {5: [2, 1, 0], 6: [0, 1, 2], 7: [0, 1, 2]}
_NAMES = {r"JASO(\d)": r"Jason-\1", r"SEN(\d[A-D])": r"Sentinel-\1", "SWOT1": "SWOT"}


class Manoeuvre(NamedTuple):
    tai: int  # of its middle
    seconds: float
    delta_v: tuple[float, ...]  # radial, along and across the track


def read_manoeuvres(files: PathLike | Iterable[PathLike]) -> tuple[str, list[Manoeuvre]]:
    """The satellite's name, and its burns in time order."""
    code, found = "", dict[int, Manoeuvre]()
    for path in paths_of(files):
        text = read_text(path, _LINE, "IDS manoeuvre history")
        if not re.search(_LINE, text.head, re.I | re.M):
            raise text.error_at_start("this is no IDS manoeuvre history")
        for number, line in text.lines(comments=("#",)):
            name, *fields = line.upper().split()
            burns = list(_burns(text, number, fields))
            if name != (code := code or name):
                raise text.error(number, f"this line is of {name}, but earlier ones are of {code}")
            for burn in burns:
                if found.setdefault(burn.tai, burn) != burn:
                    raise text.error(number, f"the burn of {label(burn.tai)} UTC has two sizes")
    for pattern, name in _NAMES.items():
        code = re.sub(f"^{pattern}$", name, code)
    return code, sorted(found.values())


def _burns(text: Text, number: int, fields: Sequence[str]) -> Iterator[Manoeuvre]:
    values, start = text.numbers(number, fields), _BEFORE_BURNS - 1
    if len(values) < start:
        raise text.error(number, "expected a satellite, two dates, a type and a count of burns")
    kind, count = values[start - 2 : start]
    if len(values) - start != count * _OF_A_BURN:
        expected = f"{_OF_A_BURN} numbers for each of {count:g} burns"
        raise text.error(number, f"expected {expected}, found {len(values) - start}")
    if count and kind not in _AXES:
        raise text.error(number, f"the axes of type {fields[start - 2]} are not known")
    for row in np.reshape(values[start:], (-1, _OF_A_BURN)):
        year, day, hour, minute, second, seconds = row[:6].tolist()
        is_date = 1972 <= year < 2200 and 1 <= day <= 365 + calendar.isleap(int(year))
        is_date &= 0 <= hour < 24 and 0 <= minute < 60 and 0 <= second <= 60
        if not is_date or (row[:4] % 1).any() or seconds < 0.0:
            raise text.error(number, "expected a burn's year, day of the year, time and duration")
        whole = np.datetime64(f"{year:.0f}", "s") + int(((day - 1) * 24 + hour) * 60 + minute) * 60
        tai = int(to_tai(np.array([whole]), "TAI")[0]) + round(second * SECOND)
        yield Manoeuvre(tai, seconds, tuple(row[6:9][_AXES[int(kind)]].tolist()))
