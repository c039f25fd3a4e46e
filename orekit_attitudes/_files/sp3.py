"""SP3, versions a to d.

Orekit's parser does not serve: it refuses the `DORIS` descriptor of CNES/CLS headers, and a
reader of its result could not name the line of a bad record.
"""

import re
from array import array
from dataclasses import dataclass

import numpy as np

from .._attitude.records import Records
from .._core.errors import warn
from .._core.text import Text
from .._jvm.timescales import READABLE_SCALES
from .fields import parse_stamps
from .satellites import SatelliteChooser

_FIRST_LINE = re.compile(r"#([a-d])([PV ]) *\d{4}(?: +\d+){4} +[\d.]+ +(\d+)(.*)")
_EPOCH = re.compile(r"\* +(\d+) +(\d+) +(\d+) +(\d+) +(\d+) +(\d*)(\.\d*)?")
_RECORD = re.compile(r"^[ \t]*\* +\d{4} .*\n\s*P", re.MULTILINE)
_INERTIAL = {"GCRF": "GCRF", "GCRS": "GCRF", "ICRF": "GCRF", "J2000": "EME2000", "EME": "EME2000"}
_NO_VALUE = 999999.0


@dataclass(frozen=True)
class _Header:
    epochs: int
    has_velocity: bool
    frame: str
    scale: str
    step: float
    satellites: list[str]


def recognises(text: Text) -> bool:
    return bool(_FIRST_LINE.match(text.head) or _RECORD.search(text.head))


def read(text: Text, chooser: SatelliteChooser) -> list[Records]:
    header = _header(text)
    satellite = chooser.choose(text.name, "SP3", dict.fromkeys(header.satellites, ()))
    stamps: list[str] = []
    epoch_lines, lines, vectors = array("q"), array("q"), array("d")
    seen: set[str] = set()  # kinds of record of the satellite at the current epoch
    ended = False
    for number, line in text.lines():
        if ended:
            raise text.error(number, "data follows the EOF line; give joined files separately")
        if line[0] == "*":
            if not (epoch := _EPOCH.fullmatch(line)):
                raise text.error(number, "the epoch line is truncated or damaged")
            stamps.append("{}-{}-{}T{}:{:0>2}:{:0>2}{}0".format(*epoch.groups(".")))
            epoch_lines.append(number)
            lines.append(number)
            vectors.extend([0.0] * 6)
            seen.clear()
        elif line[0] in "PV" and stamps:
            if len(line) < 46:
                raise text.error(number, "the record is truncated")
            if line[1:4].strip() == satellite:
                if line[0] in seen:
                    raise text.error(number, "a second record at one epoch; is an epoch line lost?")
                seen.add(line[0])
                values = text.numbers(number, (line[4:18], line[18:32], line[32:46]))
                start = len(vectors) - (6 if line[0] == "P" else 3)
                if min(values) < _NO_VALUE:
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
    tai = parse_stamps(text, epoch_lines, stamps, header.scale)
    position, velocity = table[:, :3] * 1e3, table[:, 3:] * 0.1
    return [Records(text.name, header.frame, tai, position, velocity, np.array(lines), header.step)]


def _header(text: Text) -> _Header:
    lines = text.lines()
    number, line = next(lines)
    if not (first := _FIRST_LINE.match(line)):
        raise text.error(number, "SP3 records without a header, so their time scale is unknown")
    version, kind, epochs, descriptors = first.groups()
    frame = next((f for name, f in _INERTIAL.items() if name in descriptors.upper()), "ITRF")
    scale = "GPS" if version in "ab" else None
    step, satellites = 0.0, []
    for number, line in lines:
        if line[0] == "*":
            break
        if line.startswith("##"):
            (step,) = text.numbers(number, line[2:].split()[2:3] or [""])
        elif line.startswith("+") and not line.startswith("++"):
            names = (line[i : i + 3].strip() for i in range(9, min(len(line), 60), 3))
            satellites += [name for name in names if name.strip("0")]
        elif line.startswith("%c") and (stated := "".join(line.split()[3:4])) != "ccc":
            if stated not in READABLE_SCALES:
                known = ", ".join(READABLE_SCALES)
                raise text.error(number, f"the time system {stated!r} is not one of {known}")
            scale = stated
    else:
        raise text.error(number, "the file is truncated: it ends before its first epoch")
    if scale is None:
        raise text.error(number, "the header names no time system (first %c line: GPS, TAI, UTC)")
    if not satellites:
        raise text.error(number, "the header lists no satellite")
    return _Header(int(epochs), kind == "V", frame, scale, step, satellites)
