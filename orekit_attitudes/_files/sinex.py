"""Station coordinates and eccentricities in SINEX, such as the ILRS's SLRF2014 and SLRF2020.

Orekit's parser does not serve: it keeps a station's last solution only, and mixes up stations whose
lines are interleaved. Dates here are seconds of UTC from 2000, without leap seconds.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple, TypeVar

import erfa
import numpy as np

from .._core import earth
from .._core.algebra import Floats
from .._core.aliases import PathLike
from .._decoding.text import Text, read_text

_YEAR = 365.25 * 86400.0
_UNITS = {f"{kind}{a}": unit for kind, unit in (("STA", "M"), ("VEL", "M/Y")) for a in "XYZ"}
_DATE = re.compile(r"(\d\d|\d{4}):([0-3]\d\d):(\d{5})")
# Large eccentricities fill their eight columns and touch, so blanks do not always part them.
_ECCENTRICITY = re.compile(r"(.*?) (UNE|XYZ)(.{9})(.{9})(.{9})(?: +(\S+))?")


class NoPlaceError(Exception):
    """Says why a station has no position at a date."""


class _Solution(NamedTuple):
    first: float
    last: float
    point: str
    epoch: float
    position: Floats
    velocity: Floats  # m/s


class _Eccentricity(NamedTuple):
    first: float
    last: float
    point: str
    occupation: str  # the ILRS's eight digits for a system on a site, if they are given
    axes: str
    offset: tuple[float, ...]


_Dated = TypeVar("_Dated", _Solution, _Eccentricity)


class Network:
    def __init__(self, coordinates: PathLike, eccentricities: PathLike) -> None:
        self._solutions = _solutions_in(read_text(coordinates, "^%=SNX", "SINEX file"))
        self._eccentricities = _eccentricities_in(read_text(eccentricities, "^%=SNX", "SINEX file"))

    def place(self, code: str, occupation: str, first: float, last: float) -> Floats:
        """The Earth-fixed position of a station's instrument during a pass."""
        solution, *others = _holding(self._solutions.get(code, []), first, last, "coordinates")
        if others:
            raise NoPlaceError("the station has several solutions for that date")
        offsets = self._eccentricities.get(code, [])
        offsets = [each for each in offsets if each.point == solution.point] or offsets
        offsets = _holding(offsets, first, last, "eccentricity")
        offsets = [each for each in offsets if each.occupation == occupation] or offsets
        if len({each[-2:] for each in offsets}) > 1:
            raise NoPlaceError("the station has several eccentricities for that date")
        marker = solution.position + (first - solution.epoch) * solution.velocity
        if offsets[0].axes == "XYZ":
            return marker + offsets[0].offset
        longitude, latitude, _ = erfa.gc2gde(earth.RADIUS, earth.FLATTENING, marker)
        up, east = erfa.s2c(longitude, latitude), erfa.s2c(longitude + math.pi / 2, 0.0)
        return marker + offsets[0].offset @ np.array([up, np.cross(up, east), east])


def _holding(entries: list[_Dated], first: float, last: float, what: str) -> list[_Dated]:
    """A span may start or end within a pass, since it runs from a first range to a last."""
    found = [each for each in entries if each.first <= last and first <= each.last]
    if not found:
        raise NoPlaceError(f"the station has no {what}{' for that date' if entries else ''}")
    return [each for each in found if each.first <= (first + last) / 2 <= each.last] or found


def _solutions_in(text: Text) -> dict[str, list[_Solution]]:
    spans: dict[tuple[str, ...], tuple[float, float]] = {}
    for number, line in _block(text, "SOLUTION/EPOCHS", needed=False):
        fields = text.at_least(6, number, line.split())
        spans[tuple(fields[:3])] = _span(text, number, fields[4:6])
    values: dict[tuple[str, ...], dict[str, float]] = defaultdict(dict)
    starts: dict[tuple[str, ...], tuple[int, float]] = {}  # the line and the epoch of a position
    for number, line in _block(text, "SOLUTION/ESTIMATE"):
        _, kind, *fields = text.at_least(10, number, line.split())
        if kind in _UNITS:
            if fields[4] != _UNITS[kind]:
                raise text.error(number, f"{kind} is in {fields[4]}, not {_UNITS[kind].lower()}")
            (value,), key = text.numbers(number, [fields[6].replace("D", "E")]), tuple(fields[:3])
            if values[key].setdefault(kind, value) != value:
                raise text.error(number, f"{kind} of {' '.join(key)} has two values")
            if key not in starts or kind == "STAX":
                starts[key] = number, _seconds(text, number, fields[3])
    solutions = defaultdict(list)
    for key, found in values.items():
        (number, epoch), name = starts[key], "station {}, point {}, solution {}".format(*key)
        needed = list(_UNITS)[: 6 if any(kind.startswith("VEL") for kind in found) else 3]
        if missing := [kind for kind in needed if kind not in found]:
            raise text.error(number, f"{name} has no {missing[0]}")
        if spans and key not in spans:
            raise text.error(number, f"{name} has no line in SOLUTION/EPOCHS")
        position, velocity = np.reshape([found.get(kind, 0.0) for kind in _UNITS], (2, 3))
        if abs(np.linalg.norm(position) - earth.RADIUS) > 5e4:
            raise text.error(number, f"{name} is not on the Earth's surface")
        span = spans.get(key, (-math.inf, math.inf))
        solutions[key[0]].append(_Solution(*span, key[1], epoch, position, velocity / _YEAR))
    return dict(solutions)


def _eccentricities_in(text: Text) -> dict[str, list[_Eccentricity]]:
    found = defaultdict(list)
    for number, line in _block(text, "SITE/ECCENTRICITY"):
        fields = line.split()
        text.at_least(8, number, fields)
        touching = len(fields) < 10 or any(each.count(".") != 1 for each in fields[7:10])
        if touching and (columns := _ECCENTRICITY.fullmatch(line)):
            fields = [*columns[1].split(), *columns.groups("")[1:]]
        if len(fields) < 10 or fields[6] not in ("UNE", "XYZ"):
            raise text.error(number, "expected a site, two dates, UNE or XYZ, and three numbers")
        span, offset = _span(text, number, fields[4:6]), text.numbers(number, fields[7:10])
        occupation = "".join(fields[10:11])
        found[fields[0]].append(
            _Eccentricity(*span, fields[1], occupation, fields[6], tuple(offset))
        )
    return dict(found)


def _block(text: Text, name: str, needed: bool = True) -> Iterator[tuple[int, str]]:
    """Its data lines, in upper case. Joined files may have it several times."""
    inside, seen = False, False
    for number, line in text.lines(comments=("*",)):
        if (line := line.upper()).startswith(f"+{name}"):
            inside = seen = True
        elif inside and line.startswith(f"-{name}"):
            inside = False
        elif inside:
            yield number, line
    if inside:
        raise text.error_at_end(f"the file is truncated in its {name} block")
    if needed and not seen:
        cause = f"there is no {name} block; give the SINEX coordinates, and then the eccentricities"
        raise text.error(None, cause)


def _span(text: Text, number: int, dates: list[str]) -> tuple[float, float]:
    """A date of zeros leaves that end open."""
    first, last = (
        _seconds(text, number, date) if date.strip("0:") else end
        for date, end in zip(dates, (-math.inf, math.inf), strict=True)
    )
    return first, last + 1.0


def _seconds(text: Text, number: int, date: str) -> float:
    if not (match := _DATE.fullmatch(date)):
        raise text.error(number, f"expected a date like 15:001:00000, found {date[:20]!r}")
    year, day, second = map(int, match.groups())
    year += 0 if year > 99 else 2000 if year <= 50 else 1900
    days = (np.datetime64(f"{year:04d}", "D") - np.datetime64("2000", "D")).astype(int) + day - 1
    return float(days * 86400 + second)
