"""CNES qbody and Copernicus AUX_PROQUA: one dated quaternion a line, scalar first, body to J2000.

The layouts come from public parsers; no real file was at hand.
"""

import re

from ..._attitudes.measured import Samples
from ..._decoding.text import Text
from ..satellites import SatelliteChooser
from .quaternion_rows import QuaternionRows, samples_from

# By the number of fields after date and time: the time scale, and the quaternion's fields.
_LAYOUTS = {
    4: ("UTC", (0, 1, 2, 3)),  # qbody
    12: ("UTC", (1, 4, 7, 10)),  # qbody of Jason-2, Jason-3 and SWOT
    6: ("GPS", (0, 1, 2, 3)),  # AUX_PROQUA, followed by mode and source
}
_SOURCES = ("r", "i", "s")  # real, interpolated, simulated


def recognises(text: Text) -> bool:
    return bool(
        re.search(r"^[ \t]*\d{4}/\d\d/\d\d\s+\d\d:\d\d(:[\d.]+)?\s", text.head, re.MULTILINE)
    )


def read(text: Text, chooser: SatelliteChooser) -> Samples:
    lines, stamps, rows = [], [], []
    width = None
    for number, line in text.lines(comments=("#",)):
        fields = line.split()
        stamp, fields = " ".join(fields[:2]), fields[2:]
        if components := _components(text, number, fields, width := width or len(fields)):
            lines.append(number)
            stamps.append(stamp)
            rows.append(text.numbers(number, components, missing=True))
    text.check_last_number()
    scale = _LAYOUTS[width or 4][0]
    return samples_from(text, [QuaternionRows.parsed(text, lines, stamps, rows, scale, "EME2000")])


def _components(text: Text, line: int, fields: list[str], width: int) -> list[str] | None:
    """None for a simulated quaternion, which is no measurement."""
    if not fields or (width == 6 and len(fields) == 2 and fields[1].lower() in _SOURCES):
        return [""] * 4
    if width not in _LAYOUTS:
        cause = f"{width} fields follow the date: qbody has 4 or 12, and AUX_PROQUA 6"
        raise text.error(line, cause)
    if len(fields) != width:
        raise text.error(line, f"truncated or damaged: {len(fields)} fields, not {width}")
    if width == 6 and fields[5].lower() not in _SOURCES:
        raise text.error(line, f"the AUX_PROQUA source is r, i or s, not {fields[5]!r}")
    simulated = width == 6 and fields[5].lower() == "s"
    return None if simulated else [fields[i] for i in _LAYOUTS[width][1]]
