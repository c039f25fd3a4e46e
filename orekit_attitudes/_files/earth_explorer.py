"""Earth Explorer orbit files (.EOF)."""

from xml.parsers import expat

import numpy as np

from .._attitude.records import Records
from .._core.errors import warn
from .._core.text import Text
from .fields import parse_stamps
from .satellites import SatelliteChooser

_UNITS = {"X": "m", "Y": "m", "Z": "m", "VX": "m/s", "VY": "m/s", "VZ": "m/s"}
_FRAMES = {"EARTH_FIXED": "ITRF", "GM2000": "EME2000", "MEAN_2000": "EME2000", "TRUE_DATE": "TOD"}


def recognises(text: Text) -> bool:
    return text.head.startswith("<") and ("Earth_Explorer" in text.head or "OSV>" in text.head)


def read(text: Text, chooser: SatelliteChooser) -> list[Records]:
    header, vectors = _elements(text)
    if not vectors:
        raise text.error(None, "the Earth Explorer file holds no orbit state vector (OSV)")
    if (frame := header.get("Ref_Frame", "EARTH_FIXED")) not in _FRAMES:
        raise text.error(None, f"Ref_Frame {frame!r} is not one of {', '.join(_FRAMES)}")
    if header.get("count", "").isdigit() and int(header["count"]) > len(vectors):
        warn(f"{text.name}: {header['count']} states are announced, but {len(vectors)} follow")
    chooser.choose(text.name, "EOF", {header.get("Mission") or "unnamed": ()})

    scale = "TAI" if "TAI" in vectors[0][1] else "UTC"
    names = list(_UNITS)[: 6 if "VX" in vectors[0][1] else 3]
    lines, stamps, rows = [], [], []
    for line, values in vectors:
        if missing := [name for name in (scale, *names) if name not in values]:
            raise text.error(line, f"the OSV has no {missing[0]}")
        lines.append(line)
        stamps.append(values[scale].removeprefix(f"{scale}="))
        rows.append(text.numbers(line, (values[name] for name in names)))
    table, tai = np.array(rows), parse_stamps(text, lines, stamps, scale)
    velocity = table[:, 3:] if len(names) == 6 else None
    return [Records(text.name, _FRAMES[frame], tai, table[:, :3], velocity, np.array(lines))]


def _elements(text: Text) -> tuple[dict[str, str], list[tuple[int, dict[str, str]]]]:
    """The text of the elements outside any OSV, and each OSV's line and elements."""
    content = text.content.lstrip()
    skipped = text.line_at(len(text.content) - len(content)) - 1
    parser = expat.ParserCreate()
    header: dict[str, str] = {}
    vectors: list[tuple[int, dict[str, str]]] = []
    target = header
    characters: list[str] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal target
        name, line = tag.rpartition(":")[2], parser.CurrentLineNumber + skipped
        characters.clear()
        if name == "OSV":
            target = {}
            vectors.append((line, target))
        elif name == "List_of_OSVs":
            header.update(attributes)
        elif name in _UNITS and attributes.get("unit", _UNITS[name]) != _UNITS[name]:
            raise text.error(line, f"{name} is in {attributes['unit']!r}, not {_UNITS[name]}")

    def end(tag: str) -> None:
        nonlocal target
        name = tag.rpartition(":")[2]
        target[name] = "".join(characters).strip()
        if name == "OSV":
            target = header

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = characters.append
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        cause = f"the XML is truncated or damaged ({expat.ErrorString(error.code)})"
        raise text.error(error.lineno + skipped, cause) from None
    return header, vectors
