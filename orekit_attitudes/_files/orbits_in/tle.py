"""Two-line element sets, with or without name lines, among any other text.

Orekit's parser does not serve: it refuses old spellings that python-sgp4 reads.
"""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from ..._decoding.text import Text
from ..._jvm.timescales import DAY, instant
from .element_sets import ALPHA_5, Elements, ElementSet

_NUMBER = r"[ \dA-HJ-NP-Z][ \d]{3}\d"
_START = re.compile(rf"([12]) ({_NUMBER})[A-Z ]?(?: |$)")
_RECOGNISED = re.compile(rf"^[ \t]*[12] {_NUMBER}[A-Z ] ", re.MULTILINE)
_ANGLE, _POWER = r"([ \d]{3}\.[ \d]{4})", r"([-+ \d][ \d]{4}[-+ \d][-+ \d][ \d])"
_FIRST = re.compile(
    rf"1 .{{5}}([A-Z ]) (.{{8}}) ([ \d]\d)([ \d]{{3}})\.([ \d]{{8}}) ([-+ 0][. ][ \d]{{8}}) "
    rf"{_POWER} {_POWER} ([ \d]) ([ \d]{{4}})"
)
_SECOND = re.compile(
    rf"2 .{{5}} {_ANGLE} {_ANGLE} ([ \d]{{7}}) {_ANGLE} {_ANGLE} "
    rf"([ \d]{{2}}\.[ \d]{{8}})([ \d]{{5}})"
)


def recognises(text: Text) -> bool:
    return bool(_RECOGNISED.search(text.head))


def sets_in(text: Text) -> Iterator[ElementSet]:
    lines, name, i = list(text.lines(comments=("#",))), "", 0
    while i < len(lines):
        number, line = lines[i]
        following = lines[i + 1][1] if i + 1 < len(lines) else ""
        start, second = _START.match(line), _START.match(following)
        i += 1
        if not start or (len(line) < 30 and following.startswith("1 ")):
            name = line.removeprefix("0 ")
            continue
        paired = start[1] == "1" and second and second[1] == "2"
        if paired and second:
            i += 1
            numbers = tuple(dict.fromkeys(_satellite(each[2]) for each in (start, second)))
            parse = partial(_parse, line, following)
        else:
            numbers = (_satellite(start[2]),)
            parse = partial(_parse, *((line, "") if start[1] == "1" else ("", line)))
        yield ElementSet(f"{text.name}, line {number}", numbers, (name,), _designator(line), parse)
        name = ""


def _designator(first: str) -> str:
    """Like 2022-173A, as an OMM has it. That of a damaged line cannot be trusted."""
    launch = re.fullmatch(r"(\d\d)(\d{3})([A-Z]+) *", first[9:17])
    sound = launch and first[68:69] in ("", *_checksums(first))
    return f"{_year(launch[1])}-{launch[2]}{launch[3]}" if launch and sound else ""


def _satellite(field: str) -> int:
    digits = field.replace(" ", "0")
    return ALPHA_5.index(digits[0]) * 10_000 + int(digits[1:])


def _parse(first: str, second: str) -> Elements:
    for which, line in enumerate((first, second), 1):
        if not line:
            raise ValueError(f"the element set is truncated: line {which} is missing")
        # Some sources print no checksums. One lost from line 2 alone may have taken a digit along.
        if len(line) < 69 and (len(line) < 61 or (which == 2 and len(first) >= 69)):
            raise ValueError(f"line {which} is truncated: {len(line)} of 69 characters")
        if line[68:69].strip() and line[68] not in _checksums(line):
            raise ValueError(f"line {which} of the element set fails its checksum")
    one, two = _FIRST.match(first.ljust(68)), _SECOND.match(second.ljust(68))
    if not (one and two) or _satellite(first[2:7]) != _satellite(second[2:7]):
        raise ValueError("the element set is damaged: a field is out of its columns")

    classification, designator, year, day, fraction, slope, jerk, drag, kind, count = one.groups()
    *angles_and_eccentricity, motion, revolution = (f.replace(" ", "0") for f in two.groups())
    inclination, node, eccentricity, perigee, anomaly = map(float, angles_and_eccentricity)
    launch = re.fullmatch(r"(\d\d)([ \d]{2}\d) *([A-Z]*) *", designator)
    if not 1 <= _whole(day) <= 366:
        raise ValueError("the epoch's day of year is impossible")
    midnight = np.datetime64(str(_year(year)), "D") + np.timedelta64(_whole(day) - 1, "D")
    return Elements(
        instant(midnight) + _whole(fraction) * (DAY // 10**8),
        *(float(motion), eccentricity / 1e7, inclination, node, perigee, anomaly, _power(drag)),
        _whole(slope[2:]) * (-1e-8 if slope[0] == "-" else 1e-8),
        _power(jerk),
        _whole(kind),
        (_year(launch[1]), _whole(launch[2]), launch[3]) if launch else (2000, 0, ""),
        classification.strip() or "U",
        _whole(count),
        int(revolution),
    )


def _checksums(line: str) -> tuple[str, str]:
    """Today's, and the old one that counted 2 for a plus sign."""
    total = sum(int(c) for c in line[:68] if c in "0123456789") + line.count("-", 0, 68)
    return str(total % 10), str((total + 2 * line.count("+", 0, 68)) % 10)


def _whole(field: str) -> int:
    return int(field.replace(" ", "0"))


def _year(field: str) -> int:
    return (_whole(field) - 57) % 100 + 1957


def _power(field: str) -> float:
    """Like ` 12345-4`, which is 0.12345e-4. Old sets leave signs blank, or run to e-10."""
    parts = re.fullmatch(r"([-+ 0])([ \d]{5})([-+ 0][ \d])|()(\d{5})([-+]\d\d)", field)
    if not parts:
        raise ValueError("the element set is damaged: a field is out of its columns")
    sign, digits, exponent = (part.replace(" ", "0") for part in parts.groups() if part is not None)
    return float(f"{sign}0.{digits}e{exponent}")
