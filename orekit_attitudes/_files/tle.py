"""Two-line element sets, with or without name lines. Orekit parses each set."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from .._attitude.analytic import TleTrajectory
from .._core.text import Text
from .._jvm import java
from .satellites import SatelliteChooser

_LINE = re.compile(r"^[ \t]*([12]) [ \dA-Z][ \d]{3}\d[A-Z ] ", re.MULTILINE)
_ELEMENT_COLUMNS = (8, 16), (17, 25), (26, 33), (34, 42), (43, 51), (52, 63)


def recognises(text: Text) -> bool:
    return bool(_LINE.search(text.head))


def read(texts: Sequence[Text], chooser: SatelliteChooser, files: str) -> TleTrajectory:
    sets: dict[str, list[Any]] = {}
    names: dict[str, set[str]] = {}
    for text in texts:
        for name, tle in _sets(text):
            number = str(tle.getSatelliteNumber())
            sets.setdefault(number, []).append(tle)
            names.setdefault(number, set()).update([name] if name else [])
    number = chooser.choose(files, "TLE", names)
    return TleTrajectory(sets[number], f"TLEs of {number} in {files}")


def _sets(text: Text) -> Iterator[tuple[str, Any]]:
    lines, name = text.lines(comments=("#",)), ""
    for number, line in lines:
        if not line.startswith(("1 ", "2 ")):
            name = line.removeprefix("0 ")
            continue
        if line[0] == "2":
            raise text.error(number, "a second line without its first")
        second_number, second = next(lines, (number, ""))
        if not second.startswith("2 "):
            raise text.error(second_number, "the element set is truncated: line 2 is missing")
        for where, each in ((number, line), (second_number, second)):
            if len(each) < 69:
                raise text.error(where, f"the line is truncated: {len(each)} of 69 characters")
        with java.errors_about(f"{text.name}, line {number}"):
            # A blank for a zero keeps the checksum, and Orekit would drop a decimal place.
            numbers = line[20:32], *(second[start:stop] for start, stop in _ELEMENT_COLUMNS)
            whole = not any(" " in number.lstrip() for number in numbers)
            if not (java.TLE.isFormatOK(line[:69], second[:69]) and whole):  # raises on a checksum
                raise text.error(
                    number, "the element set is damaged: a field is out of its columns"
                )
            tle = java.TLE(line[:69], second[:69])
        yield name, tle
        name = ""
    if name.isdigit():
        raise text.error_at_end("the element set is truncated")
