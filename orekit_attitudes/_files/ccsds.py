"""What CCSDS ephemeris messages share, in KVN or XML: segments, metadata and dated rows.

Orekit's parsers do not serve: they name no line for most faults, refuse forms that agencies write,
and make several Java objects of each record. The tests hold these readers against them.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from .._core.algebra import Floats, Ints
from .._decoding.text import Text
from .._jvm import java
from .._jvm.bridge import jpype
from .._jvm.frames import as_frame, mean_of_date
from .._jvm.timescales import READABLE_SCALES, label, to_absolute_date
from .fields import is_earth_fixed, parse_stamps
from .xml_groups import Group, Leaf, groups_of

_COMMON_KEYS = (
    *("OBJECT_NAME", "OBJECT_ID", "CENTER_NAME", "TIME_SYSTEM", "REF_FRAME_EPOCH"),
    *("START_TIME", "STOP_TIME", "USEABLE_START_TIME", "USEABLE_STOP_TIME", "INTERPOLATION_DEGREE"),
)
_NO_DATA_LINE = re.compile(r"\n[ \t]*([^\d\s].*)")
_BLOCK = 1 << 21  # characters parsed at a time


class Rows(NamedTuple):
    lines: Ints
    tai: Ints
    values: Floats  # NaN where the file has no number


@dataclass
class Segment:
    text: Text
    line: int
    version: float
    keys: dict[str, Leaf] = field(default_factory=dict)
    blocks: list[tuple[int, int, int]] = field(default_factory=list)  # KVN: start, stop and line
    states: list[Group] = field(default_factory=list)  # XML
    closed: bool = False  # by a mark that follows its data

    def get(self, key: str, default: str | None = None) -> str:
        if key in self.keys and self.keys[key].value:
            return self.keys[key].value
        if default is None:
            raise self.text.error(self.line, f"the segment has no {key}")
        return default

    def error(self, key: str, cause: str) -> ValueError:
        return self.text.error(self.keys[key].line if key in self.keys else self.line, cause)

    def choice(self, key: str, choices: Sequence[str], default: str | None = None) -> str:
        if (value := self.get(key, default).upper().replace(" ", "_")) not in choices:
            raise self.error(key, f"{key} is {' or '.join(choices)}, not {value[:40]}")
        return value

    @property
    def scale(self) -> str:
        if (scale := self.get("TIME_SYSTEM").upper()) not in READABLE_SCALES:
            cause = f"TIME_SYSTEM = {scale} gives no date here; use {', '.join(READABLE_SCALES)}"
            raise self.error("TIME_SYSTEM", cause)
        return scale

    def date(self, *keys: str) -> int:
        """Of the first of `keys` that the segment has."""
        key = next((key for key in keys if self.get(key, "")), keys[-1])
        stamp = self.get(key)
        return int(parse_stamps(self.text, [self.keys[key].line], [stamp], self.scale)[0])

    @property
    def usable(self) -> tuple[int, int]:
        first = self.date("USEABLE_START_TIME", "START_TIME")
        return first, self.date("USEABLE_STOP_TIME", "STOP_TIME")

    def frame(self, key: str) -> Any:
        """The Earth-centred Orekit frame that `key` names, or None for any other."""
        frame = _frame_named(self.get(key).upper())
        # For an Earth-fixed frame the epoch is that of its realisation: it still turns.
        if frame is not None and frame.isPseudoInertial() and self.get("REF_FRAME_EPOCH", ""):
            epoch = to_absolute_date(self.date("REF_FRAME_EPOCH"))
            return frame.getFrozenFrame(as_frame("GCRF"), epoch, f"{frame.getName()} of {epoch}")
        return frame

    def no_frame(self, key: str) -> ValueError:
        return self.error(
            key, f"{self.get(key)} is not an inertial or Earth-fixed frame known here"
        )

    def rows(self, names: Sequence[str], widths: Sequence[int], units: Mapping[str, float]) -> Rows:
        """The values of `names`, which lead the numbers of a KVN line of one of these `widths`.

        `units` gives the factor for each unit that XML may state.
        """
        parts = [
            _kvn_rows(self.text, line, lines, self.scale, len(names), widths)
            for line, lines in self._chunks()
        ]
        if self.states:
            parts.append(self._xml_rows(names, units))
        if not parts:
            raise self.text.error(self.line, "the file is truncated: this segment holds no data")
        rows = Rows(*map(np.concatenate, zip(*parts, strict=True)))
        stop, step = self.date("STOP_TIME"), np.diff(rows.tai[-2:]).sum()
        if stop - rows.tai[-1] > 0.99 * step and not self.closed:
            cause = f"the file is truncated: a segment's STOP_TIME is {label(stop)}"
            raise self.text.error(int(rows.lines[-1]), cause)
        return rows

    def _chunks(self) -> Iterator[tuple[int, list[str]]]:
        content = self.text.content
        for start, stop, line in self.blocks:
            while start < stop:
                end = content.find("\n", start + _BLOCK, stop)
                lines = content[start : stop if end < 0 else end].split("\n")
                if any(map(str.strip, lines)):
                    yield line, lines
                start, line = stop if end < 0 else end + 1, line + len(lines)

    def _xml_rows(self, names: Sequence[str], units: Mapping[str, float]) -> Rows:
        stamps, values = [], []
        for state in self.states:
            left, found = list(state.leaves), []
            for name in ("EPOCH", *names):  # a name may repeat, as in the Euler sequence 313
                if not (leaf := next((each for each in left if each.name == name), None)):
                    raise self.text.error(state.line, f"the record has no {name}")
                if leaf.unit and leaf.unit not in units:
                    raise self.text.error(leaf.line, f"{name} is in the unknown unit {leaf.unit!r}")
                left.remove(leaf)
                found.append(leaf)
            epoch, *numbers = found
            stamps.append(epoch.value)
            row = self.text.numbers(state.line, (leaf.value for leaf in numbers), missing=True)
            values.append(np.multiply(row, [units.get(leaf.unit or "", 1.0) for leaf in numbers]))
        lines = np.array([state.line for state in self.states])
        return Rows(lines, parse_stamps(self.text, lines, stamps, self.scale), np.array(values))


def recognises(text: Text, kind: str) -> bool:
    """`kind` is OEM, AEM or OMM."""
    if text.head.startswith("<"):  # an NDM may hold other messages first
        whole = re.search(r"<(\w+:)?ndm\b", text.head)
        return bool(re.search(rf"<(\w+:)?{kind.lower()}\b", text.content if whole else text.head))
    return bool(re.search(rf"CCSDS_{kind}_VERS\s*=", text.head))


def segments_of(text: Text, kind: str, keys: Sequence[str]) -> list[Segment]:
    """`keys` are the metadata of this `kind` beyond the common ones."""
    segments = (_xml_segments if text.head.startswith("<") else _kvn_segments)(text, kind)
    if not segments:
        raise text.error_at_end("the file is truncated: it holds no data")
    for segment in segments:
        for key in segment.keys:
            if key not in (*_COMMON_KEYS, *keys, "COMMENT"):  # misspelt, it would be ignored
                raise segment.error(key, f"{key[:40]} is no key of an {kind} segment")
        if (centre := segment.get("CENTER_NAME", "EARTH")).upper() != "EARTH":
            raise segment.error("CENTER_NAME", f"the centre is {centre!r}, not EARTH")
    return segments


def _version(text: Text, line: int, value: str) -> float:
    if not re.fullmatch(r"[1-3](\.\d)?", value):
        raise text.error(line, f"unknown CCSDS version {value[:20]!r}")
    return float(value)


def _xml_segments(text: Text, kind: str) -> list[Segment]:
    messages = ("oem", "aem", "omm", "opm", "apm", "ocm", "acm", "tdm", "cdm")
    records = ("stateVector", "attitudeState")
    segments, version = [], None
    for group in groups_of(text, (*messages, "metadata", *records)):
        if group.name in messages:
            ours = group.name == kind.lower()
            stated = group.attributes.get("version", "")
            version = _version(text, group.line, stated) if ours else None
        elif version and group.name == "metadata":
            keys = {leaf.name: leaf for leaf in group.leaves}
            segments.append(Segment(text, group.line, version, keys, closed=True))
        elif version and segments:
            segments[-1].states.append(group)
    return segments


def _kvn_segments(text: Text, kind: str) -> list[Segment]:
    segments: list[Segment] = []
    version, section = None, "header"
    for line, statement, block in _statements(text):
        key, equals, value = (part.strip() for part in statement.partition("="))
        if statement.startswith("COMMENT") or not statement:
            pass
        elif key == f"CCSDS_{kind}_VERS":
            version, section = _version(text, line, value), "header"
        elif key == "META_START" and version:
            if segments:  # some writers give each segment the STOP_TIME of the whole file
                segments[-1].closed = True
            segments.append(Segment(text, line, version))
            section = "metadata"
        elif section == "metadata" and equals:
            if segments[-1].keys.setdefault(key, Leaf(key, value, line)).value != value:
                raise text.error(line, f"{key} is given twice")
        elif (section, key) in (("metadata", "META_STOP"), ("data", "DATA_START")):
            section = "data"
        elif key in ("DATA_STOP", "COVARIANCE_START", "COVARIANCE_STOP") and segments:
            section = "covariance" if key == "COVARIANCE_START" else "end"
            segments[-1].closed = True
        elif section != "covariance" and not (section == "header" and equals and version):
            raise text.error(line, f"{statement[:30]!r} is out of place or damaged")
        if section == "data":
            segments[-1].blocks.append((*block, line + 1))
        elif section != "covariance" and (stray := re.compile(r"\S").search(text.content, *block)):
            raise text.error(text.line_at(stray.start()), "data outside a segment's data")
    return segments


def _statements(text: Text) -> Iterator[tuple[int, str, tuple[int, int]]]:
    """Each line that starts with no digit: its number, its text, and the span up to the next."""
    content = text.content
    end = content.find("\n") % (len(content) + 1)
    line, statement = 1, content[:end]
    for match in _NO_DATA_LINE.finditer(content, end):
        yield line, statement.strip(), (end + 1, match.start())
        line += content.count("\n", end, match.start() + 1)
        statement, end = match[1], match.end()
    yield line, statement.strip(), (end + 1, len(content))


def _kvn_rows(
    text: Text, first: int, lines: list[str], scale: str, used: int, widths: Sequence[int]
) -> Rows:
    numbers = first + np.flatnonzero([bool(line) and not line.isspace() for line in lines])
    width = len(lines[numbers[0] - first].split()) - 1
    if width in widths:
        layout = [("stamp", "S40"), ("values", float, (used,)), ("rest", "S1", (width - used,))]
        try:
            table = np.loadtxt(lines, dtype=layout, comments=None, ndmin=1)
        except ValueError:
            pass  # line by line, below, to name the fault
        else:
            if len(table) == len(numbers) and not np.isinf(table["values"]).any():
                tai = parse_stamps(text, numbers, table["stamp"], scale)
                return Rows(numbers, tai, table["values"].copy())
    stamps, rows = [], []
    for number in numbers.tolist():
        stamp, *fields = lines[number - first].split()
        if fields and len(fields) not in widths:
            cause = f"{len(fields)} numbers follow the date, not {' or '.join(map(str, widths))}"
            raise text.error(number, f"truncated or damaged: {cause}")
        stamps.append(stamp)
        rows.append(text.numbers(number, fields[:used] or [""] * used, missing=True))
    return Rows(numbers, parse_stamps(text, numbers, stamps, scale), np.array(rows))


def _frame_named(name: str) -> Any:
    if re.fullmatch(r"ICRF\d?", name):  # on this name Orekit would load the JPL ephemeris
        return as_frame("GCRF")
    if name == "MOD":
        return mean_of_date()
    # Orekit knows how the older ITRFs differ. The current one is the frame of the EOP.
    if is_earth_fixed(name) and not re.fullmatch(r"ITRF[-_]?(?!20$|2020$)\d+", name):
        return as_frame("ITRF")
    if name == "MCI":
        return None
    conventions, context = java.IERSConventions.IERS_2010, java.DataContext.getDefault()
    try:
        return java.CelestialBodyFrame.parse(name).getFrame(conventions, False, context)
    except jpype.JException:
        return None
