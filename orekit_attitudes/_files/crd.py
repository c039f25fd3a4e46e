"""Laser ranges in the ILRS's CRD format, versions 1 and 2: normal points and full rate.

Orekit's parser does not serve: it stops at the first H9 of joined files, and names no line.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

import numpy as np

from .._core.aliases import PathLike
from .._decoding.text import Text, read_texts

_RECORD = re.compile(r"[HC]\d|\d\d")
_NOISE = 1.0  # a full-rate record's filter flag


class Station(NamedTuple):
    code: str
    name: str
    occupation: str  # the code, the system's number and the count of its stays there


class Flags(NamedTuple):
    """Of a pass's H4 record."""

    release: float
    troposphere_applied: float
    centre_of_mass_applied: float
    amplitude_applied: float
    system_delay_applied: float
    spacecraft_delay_applied: float
    range_type: float


@dataclass
class Pass:
    station: Station
    target: tuple[str, ...]  # its name and its numbers
    is_normal_points: bool
    start: np.datetime64  # UTC
    flags: Flags
    wavelengths: dict[str, float]  # nm, by system configuration
    # Seconds of day, time of flight and epoch event; and each one's configuration.
    ranges: list[list[float]] = field(default_factory=list)
    configurations: list[str] = field(default_factory=list)
    weather: list[list[float]] = field(default_factory=list)  # seconds of day, mbar, K and per cent
    noise: int = 0  # the count of records that are flagged so
    is_cut_short: bool = False


def passes_in(path: PathLike) -> Iterator[Pass]:
    for text in read_texts(path, _recognises, "CRD file"):
        if not _recognises(text):
            raise text.error_at_start("this is no CRD file, which starts with a line like H1 CRD")
        yield from _passes(text)


def _recognises(text: Text) -> bool:
    return bool(re.search(r"^\s*h1\s+crd\s", text.head, re.I | re.M))


def _passes(text: Text) -> list[Pass]:
    passes, current = list[Pass](), None
    station, target, wavelengths = None, None, dict[str, float]()
    for number, line in text.lines(comments=("00", "#")):
        kind, *fields = line.upper().split()
        if not _RECORD.fullmatch(kind):
            raise text.error(number, f"{line[:20]!r} starts no CRD record")
        if kind in ("H1", "H2", "H3", "H4", "H8", "H9"):
            current = None
        if kind == "H1":
            if fields[:2] not in (["CRD", v] for v in ("1", "2", "01", "02")):
                raise text.error(number, "expected H1 CRD, and the version 1 or 2")
            station, target, wavelengths = None, None, {}
        elif kind == "H2":
            station = _station(text, number, fields)
        elif kind == "H3":
            name, identifier, _, norad = text.at_least(4, number, fields)
            target = name.lower(), *(each for each in (identifier, norad) if each.isdigit())
        elif kind == "H4":
            if not (station and target):
                raise text.error(number, "the pass has no H2 or no H3 record before it")
            wavelengths = dict(wavelengths)  # a pass may define its own
            current = Pass(station, target, *_session(text, number, fields), wavelengths)
            passes.append(current)
        elif kind == "C0":
            _, nanometres, configuration = text.at_least(3, number, fields)
            (wavelengths[configuration],) = text.numbers(number, [nanometres], missing=True)
        elif kind in ("10", "11", "20"):
            if current is None:
                raise text.error(number, "the record is in no pass; is an H4 record lost?")
            _add(current, kind, text, number, fields)
    if current:
        current.is_cut_short = True
    return passes


def _add(current: Pass, kind: str, text: Text, number: int, fields: list[str]) -> None:
    if kind == "20":
        current.weather.append(text.numbers(number, text.at_least(4, number, fields), missing=True))
        return
    second, flight, configuration, event, flag = text.at_least(5, number, fields)
    values = text.numbers(number, (second, flight, event))
    if kind == "10" and text.numbers(number, [flag], missing=True) == [_NOISE]:
        current.noise += 1
    elif not (0.0 <= values[0] < 2 * 86400.0 and 0.0 < values[1] < 3.0):
        raise text.error(number, "expected the seconds of the day, and a time of flight in seconds")
    else:
        current.ranges.append(values)
        current.configurations.append(configuration)


def _station(text: Text, number: int, fields: list[str]) -> Station:
    if not (found := re.match(r"(.*?) ?\b(\d{4}) (\S+) (\S+)", " ".join(fields))):
        raise text.error(number, "expected a station's name and its code of four digits")
    name, code, system, stay = found.groups()
    return Station(code, name, f"{code}{system:0>2}{stay:0>2}")


def _session(text: Text, number: int, fields: list[str]) -> tuple[bool, np.datetime64, Flags]:
    kind, *start = text.numbers(number, text.at_least(20, number, fields)[:7])
    try:
        year, month, day, hour, minute, second = map(int, start)
        date = np.datetime64(datetime(year, month, day, hour, minute, min(second, 59)), "s")
    except (ValueError, OverflowError):
        raise text.error(number, "the start of the pass is no date") from None
    return kind == 1.0, date, Flags(*text.numbers(number, fields[13:20]))
