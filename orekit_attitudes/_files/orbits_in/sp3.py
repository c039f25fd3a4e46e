"""SP3, versions a to d.

Orekit's parser does not serve: it refuses the `DORIS` descriptor of CNES/CLS headers, and a
reader of its result could not name the line of a bad record.
"""

import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._core.algebra import Ints
from ..._core.aliases import FrameLike
from ..._core.errors import warn
from ..._decoding.text import Text
from ..._jvm.timescales import DAY, READABLE_SCALES, SECOND
from ..._orbits.tabulated.records import Records
from ..fields import inertial_frame, is_earth_fixed, parse_stamps
from ..satellites import SatelliteChooser

_FIRST_LINE = re.compile(r"#([a-d])([PV ]) *\d{4}(?: +\d+){4} +[\d.]+ +(\d+)(.*)")
_EPOCH = re.compile(r"\* +(\d+) +(\d+) +(\d+) +(\d+) +(\d+) +(\d*)(\.\d*)?")
_RECORD = re.compile(r"^[ \t]*\* +\d{4} .*\n\s*P", re.MULTILINE)
_NO_TIME_SYSTEM = re.compile(r"%c +\w{1,2} +\w\w +ccc +ccc(?: |$)|%c$", re.IGNORECASE)
_NO_VALUE = 999999.0
_DECIMAL_COMMAS = "the numbers have decimal commas, and SP3 needs decimal points"
_OUT_OF_COLUMNS = "the fields are out of their columns, as when an editor has squeezed the blanks"


@dataclass(frozen=True)
class _Header:
    epochs: int
    has_velocity: bool
    frame: FrameLike
    scale: str
    step: float
    satellites: list[str]


def recognises(text: Text) -> bool:
    return bool(_FIRST_LINE.match(text.head) or _RECORD.search(text.head))


def read(text: Text, chooser: SatelliteChooser) -> list[Records]:
    header = _header(text)
    satellite = chooser.choose(text.name, "SP3", dict.fromkeys(header.satellites, ()))
    stamps: list[tuple[str, ...]] = []
    epoch_lines, lines, vectors = array("q"), array("q"), array("d")
    seen: set[str] = set()  # kinds of record of the satellite at the current epoch
    ended = False
    for number, line in text.lines():
        if ended:
            raise text.error(number, "data follows the EOF line; give joined files separately")
        if line[0] == "*":
            if not (epoch := _EPOCH.fullmatch(line)):
                raise text.error(number, "the epoch line is truncated or damaged")
            stamps.append(epoch.groups("."))
            epoch_lines.append(number)
            lines.append(number)
            vectors.extend([0.0] * 6)
            seen.clear()
        elif line[0] in "PV" and stamps:
            if len(line) < 46:
                raise text.error(
                    number, _OUT_OF_COLUMNS if len(line.split()) > 4 else "the record is truncated"
                )
            if line[1:4].strip() == satellite:
                if line[0] in seen:
                    raise text.error(number, "a second record at one epoch; is an epoch line lost?")
                seen.add(line[0])
                if "," in line:
                    raise text.error(number, _DECIMAL_COMMAS)
                values = text.numbers(number, (line[4:18], line[18:32], line[32:46]), missing=True)
                start = len(vectors) - (6 if line[0] == "P" else 3)
                if not all(value >= _NO_VALUE for value in values):
                    vectors[start : start + 3] = array("d", values)
                if line[0] == "P":
                    lines[-1] = number
        elif line == "EOF":
            ended = True
        elif stamps and not line.startswith(("EP", "EV", "/*")):
            raise text.error(number, f"{line[:20]!r} starts no SP3 record")

    if not ended and (len(stamps) < header.epochs or len(seen) < 1 + header.has_velocity):
        whole = len(stamps) - (bool(stamps) and len(seen) < 1 + header.has_velocity)
        raise text.error_at_end(f"the file is truncated after {whole} of {header.epochs} epochs")
    if not stamps:
        raise text.error_at_end("the file holds no epoch")
    if len(stamps) < header.epochs:
        warn(f"{text.name}: the header announces {header.epochs} epochs, but {len(stamps)} follow")
    table = np.reshape(vectors, (-1, 6))
    tai = _epochs(text, epoch_lines, stamps, header)
    position, velocity = table[:, :3] * 1e3, table[:, 3:] * 0.1
    return [Records(text.name, header.frame, tai, position, velocity, np.array(lines), header.step)]


def _epochs(
    text: Text, lines: Sequence[int], stamps: list[tuple[str, ...]], header: _Header
) -> Ints:
    """ILRS centres write minute 60, hour 24 and day 0, with or without the carry already made."""
    plain, day_zero, choices = [], [], {}
    for row, (year, month, day, hour, minute, second, fraction) in enumerate(stamps):
        carries = []
        if int(minute) == 60:
            minute, carries = "0", [3600 * SECOND]
        if int(hour) == 24:
            hour, carries = "0", [*carries, DAY]
        if int(day) == 0:
            day = "1"
            day_zero.append(row)
        if carries:
            choices[row] = carries
        clock = f"{hour:0>2}:{minute:0>2}:{second:0>2}{fraction:0<10}"
        plain.append(f"{year}-{month:0>2}-{day:0>2}T{clock}")
    tai = parse_stamps(text, lines, plain, header.scale)
    for row in day_zero:  # through the calendar, since a leap second may lie between
        before = np.datetime64(plain[row][:10]) - 1
        tai[row] = parse_stamps(text, [lines[row]], [f"{before}{plain[row][10:]}"], header.scale)[0]
    clear = np.setdiff1d(np.arange(len(tai)), list(choices))
    for row, carries in choices.items():
        options = tai[row] + np.array([0, *carries, sum(carries)])
        if not len(clear):
            raise text.error(lines[row], "hour 24 or minute 60, and no other epoch to place it by")
        nearest = clear[np.abs(clear - row).argmin()]
        expected = tai[nearest] + (row - nearest) * round(header.step * SECOND)
        tai[row] = options[np.abs(options - expected).argmin()]
    return tai


def _frame(text: Text, line: int, descriptors: str) -> FrameLike:
    """The label follows that of the data used, which may be blank or hold blanks."""
    in_columns = descriptors[6:7] == " " and len(descriptors) > 16
    fields = descriptors[7:].split() if in_columns else descriptors.split()[1:]
    label = "" if in_columns and descriptors[7:12].isspace() else "".join(fields[:1])
    if (frame := inertial_frame(label)) is not None:
        return frame
    if label.upper() in ("ECI", "INERT"):
        raise text.error(line, f"the frame {label!r} may be GCRF, J2000, TOD or TEME; name which")
    if not is_earth_fixed(label):
        cause = "is not known here; it is read as Earth-fixed, as SP3 prescribes"
        warn(f"{text.name}, line {line}: the frame label {label!r} {cause}")
    return "ITRF"


def _header(text: Text) -> _Header:
    lines = text.lines()
    number, line = next(lines)
    if not (first := _FIRST_LINE.match(line)):
        raise text.error(number, _why_no_header(text, line))
    version, kind, epochs, descriptors = first.groups()
    frame = _frame(text, number, descriptors)
    scale = None
    step, satellites, unstated = 0.0, [], []
    for number, line in lines:
        if line[0] == "*":
            break
        if line.startswith("##"):
            (step,) = text.numbers(number, line[2:].split()[2:3] or [""])
        elif line.startswith("+") and not line.startswith("++"):
            if len(line) > 3 and line[6:9] != "   ":
                raise text.error(number, _OUT_OF_COLUMNS)
            names = (line[i : i + 3].strip() for i in range(9, min(len(line), 60), 3))
            satellites += [name for name in names if name.strip("0")]
        elif _NO_TIME_SYSTEM.match(line):
            unstated.append(number)
        elif line.startswith("%c") and scale is None:
            if (stated := "".join(line.split()[3:4]).upper()) not in READABLE_SCALES:
                known = ", ".join(READABLE_SCALES)
                raise text.error(number, f"the time system {stated!r} is not one of {known}")
            scale = stated
    else:
        raise text.error(number, "the file is truncated: it ends before its first epoch")
    if scale is None and version in "ab":
        scale = "GPS"
    if scale is None and len(unstated) > 1:  # one alone is the second %c line, always so
        warn(
            f"{text.name}, line {unstated[0]}: the time system is 'ccc', which is read as GPS time"
        )
        scale = "GPS"
    if scale is None:
        raise text.error(number, "the header names no time system (first %c line: GPS, TAI, UTC)")
    if not satellites:
        raise text.error(number, "the header lists no satellite")
    return _Header(int(epochs), kind == "V", frame, scale, step, satellites)


def _why_no_header(text: Text, first_line: str) -> str:
    if _FIRST_LINE.match(first_line.replace(",", ".")):
        return _DECIMAL_COMMAS
    if header := next((n for n, line in text.lines() if _FIRST_LINE.match(line)), None):
        return f"{first_line[:20]!r} is out of place; the header starts on line {header}"
    if re.match("#[a-d]", first_line):
        return "the first line of the header is damaged"
    return "SP3 records without a header, so their time scale is unknown"
