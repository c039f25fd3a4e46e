"""CCSDS Orbit Mean-Elements Messages from CelesTrak and Space-Track: JSON, CSV, KVN and XML."""

import csv
import json
import math
import re
from collections.abc import Iterator
from functools import partial

from ..._decoding.text import Text
from ..._jvm.timescales import instant
from .. import ccsds
from ..xml_groups import groups_of
from .element_sets import Elements, ElementSet

_ELEMENTS = (
    *("MEAN_MOTION", "ECCENTRICITY", "INCLINATION"),
    *("RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "MEAN_ANOMALY", "BSTAR"),
)
# JSON and CSV from CelesTrak leave these out, and mean the first value.
_FIXED = {
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "SDP4", "TLE"),
    "REF_FRAME": ("TEME",),
    "TIME_SYSTEM": ("UTC",),
    "CENTER_NAME": ("EARTH",),
}
_HEADER = re.compile(r"""^[^#\n]*?\bMEAN_MOTION\b["' ]*([,;\t]).*""", re.MULTILINE | re.IGNORECASE)
_DAMAGE = " damage"  # a key that no file has

_Found = Iterator[tuple[str, dict[str, str]]]


def recognises(text: Text) -> bool:
    return ccsds.recognises(text, "OMM") or all(key in text.head.upper() for key in _ELEMENTS[:4])


def sets_in(text: Text) -> Iterator[ElementSet]:
    if text.head.startswith("<"):
        found = _xml(text)
    elif text.head.startswith(("[", "{")):
        found = _json(text)
    else:
        text.warn_if_cut()
        found = (
            _kvn(text) if "CCSDS_OMM_VERS" in text.head and "=" in text.head[:200] else _csv(text)
        )
    for place, fields in found:
        names = fields.get("OBJECT_NAME", ""), fields.get("OBJECT_ID", "")
        numbers = (_catalogue_number(fields.get("NORAD_CAT_ID", "")),)
        yield ElementSet(f"{text.name}, {place}", numbers, names, names[1], partial(_parse, fields))


def _catalogue_number(stated: str) -> int:
    """Zero if there is none. A table with an empty cell saves the others as 41335.0."""
    try:
        number = float(stated.replace(",", "."))
    except ValueError:
        return 0
    return int(number) if 0 < number < 1e9 and number.is_integer() else 0


def _xml(text: Text) -> _Found:
    for group in groups_of(text, ("omm",))[1:]:
        yield f"line {group.line}", {leaf.name: leaf.value for leaf in group.leaves}


def _json(text: Text) -> _Found:
    try:
        sets = json.loads(text.content)
    except json.JSONDecodeError as error:
        raise text.error(error.lineno, f"the JSON is truncated or damaged ({error.msg})") from None
    except RecursionError:
        raise text.error(None, "the JSON is nested too deeply") from None
    for index, fields in enumerate(sets if isinstance(sets, list) else [sets], 1):
        if isinstance(fields, dict):
            yield f"set {index}", {k: str(v).strip() for k, v in fields.items() if v is not None}


def _kvn(text: Text) -> _Found:
    sets: list[tuple[str, dict[str, str]]] = []
    key = ""
    for number, line in text.lines(comments=("COMMENT",)):
        key, _, value = (part.strip() for part in line.partition("="))
        if key == "CCSDS_OMM_VERS" or not sets or key in sets[-1][1]:
            sets.append((f"line {number}", {}))
        sets[-1][1][key] = re.sub(r"\s*\[.*\]$", "", value)
    if key in ("EPOCH", *_ELEMENTS) and not text.content.endswith("\n"):
        sets[-1][1][_DAMAGE] = f"the file may be truncated: it ends within {key}"
    return iter(sets)


def _csv(text: Text) -> _Found:
    if not (header := _HEADER.search(text.content)):
        raise text.error_at_start("this is no OMM in JSON, CSV, KVN or XML")
    first, names = text.line_at(header.start()), list[str]()
    lines = (line[: csv.field_size_limit()] for line in text.content[header.start() :].split("\n"))
    for number, cells in _rows(list(lines), first, header[1]):
        if names and any(cells) and cells != names:
            fields = dict(zip(map(str.upper, names), cells, strict=False))
            if len(cells) < len(names) or any(cells[len(names) :]):
                fields[_DAMAGE] = f"truncated or damaged: {len(cells)} cells, not {len(names)}"
            yield f"line {number}", fields
        names = names or cells


def _rows(lines: list[str], first: int, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """A quoted cell may hold line breaks; a quotation that never ends costs its own line only."""
    start = 0
    while start < len(lines):
        stop = start + 1
        if lines[start].count('"') % 2:
            ends = (i for i in range(stop, min(stop + 20, len(lines))) if lines[i].count('"') % 2)
            stop = next(ends, start) + 1
        row = " ".join(lines[start:stop])[: csv.field_size_limit()]
        cells = next(csv.reader([row], delimiter=delimiter, skipinitialspace=True), [])
        yield first + start, [cell.strip() for cell in cells]
        start = stop


def _parse(fields: dict[str, str]) -> Elements:
    def number(key: str, default: str = "") -> float:
        stated = fields.get(key) or default
        try:
            if math.isfinite(value := float(stated.replace(",", "."))):
                return value
        except ValueError:
            pass
        raise ValueError(f"{key} is {f'no number: {stated[:40]!r}' if stated else 'missing'}")

    if _DAMAGE in fields:
        raise ValueError(fields[_DAMAGE])
    for key, allowed in _FIXED.items():
        if (fields.get(key) or allowed[0]).upper() not in allowed:
            raise ValueError(f"{key} = {fields[key]} is not read; an SGP4 set has {allowed[0]}")
    if fields.get("REF_FRAME_EPOCH") not in (None, "", fields.get("EPOCH")):
        raise ValueError("REF_FRAME_EPOCH differs from EPOCH, which SGP4 does not allow")
    # A spreadsheet that drops the seconds moves the satellite by hundreds of kilometres.
    if not re.search(r"\d:\d\d:\d\d", epoch := fields.get("EPOCH", "")):
        raise ValueError(f"EPOCH {epoch[:40]!r} is not a date with seconds")
    launch = re.fullmatch(r"(\d{4})-(\d{3})([A-Z]{1,3})", fields.get("OBJECT_ID", ""))
    motion, eccentricity, inclination, node, perigee, anomaly, b_star = map(number, _ELEMENTS)
    return Elements(
        *(instant(epoch), motion, eccentricity, inclination, node, perigee, anomaly, b_star),
        number("MEAN_MOTION_DOT", "0"),
        number("MEAN_MOTION_DDOT", "0"),
        int(number("EPHEMERIS_TYPE", "0")) % 10,
        (int(launch[1]), int(launch[2]), launch[3]) if launch else (2000, 0, ""),
        (fields.get("CLASSIFICATION_TYPE") or "U")[0],
        int(number("ELEMENT_SET_NO", "0")) % 10_000,
        int(number("REV_AT_EPOCH", "0")) % 100_000,
    )
