"""Our own CSV, also after a spreadsheet has saved it."""

import csv
import re

import numpy as np

from ..._attitudes.measured import Samples
from ..._core.errors import warn
from ..._decoding.text import Text
from ..._jvm.frames import frame_name
from ..._jvm.timescales import SCALES
from ..attitude_out.csv import FORMAT
from ..satellites import SatelliteChooser
from .quaternion_rows import QuaternionRows, samples_from

_HEADER = re.compile(r"""^(?![ \t"']*#).*\bq[0-3]\b["' ]*([,;\t|]).*\bq[0-3]\b.*""", re.I | re.M)
_VERSION = re.compile(r"orekit-attitudes CSV format (\d+)")


def recognises(text: Text) -> bool:
    # In a file of ours, a long schedule may stand before the header.
    return bool(_HEADER.search(text.content if _VERSION.search(text.head) else text.head))


def read(text: Text, chooser: SatelliteChooser) -> Samples:
    if (version := _VERSION.search(text.head)) and int(version[1]) > FORMAT:
        raise text.error(None, f"CSV format {version[1]} is newer than this release; upgrade")
    header = _HEADER.search(text.content)
    assert header
    header_line, delimiter = text.line_at(header.start()), header[1]
    names = [name.lower() for name in _cells(header[0], delimiter)]
    while not names[-1]:
        names.pop()
    scales = [scale for scale in SCALES if scale.lower() in names]
    wanted = [*(scale.lower() for scale in scales), "q0", "q1", "q2", "q3"]
    if len(scales) != 1 or any(names.count(name) != 1 for name in wanted):
        cause = "the header needs q0, q1, q2, q3 and one time column: utc, tai, gps or tt"
        raise text.error(header_line, cause)
    time, *components = map(names.index, wanted)

    lines, stamps, rows, frames = [], [], [], set()
    for number, line in enumerate(text.content.split("\n")[header_line:], header_line + 1):
        cells = _cells(line, delimiter)
        if not any(cells) or line.lstrip(" \t\"'").startswith("#") or line == header[0]:
            continue
        if len(cells) < len(names) or any(cells[len(names) :]):
            raise text.error(number, f"truncated or damaged: {len(cells)} cells, not {len(names)}")
        lines.append(number)
        stamps.append(cells[time])
        numbers = (cells[i].replace(",", ".") for i in components)
        rows.append(text.numbers(number, numbers, missing=True))
        if "frame" in names and (cells[names.index("frame")] or not np.isnan(rows[-1]).any()):
            frames.add(cells[names.index("frame")])
    if len(names) - 1 in components:
        text.check_last_number(delimiter, lone_is_cut=False)
    found = QuaternionRows.parsed(text, lines, stamps, rows, scales[0], _frame(text, frames))
    measured = samples_from(text, [found])
    if len(rows) > 3 and np.allclose(rows, np.round(rows, 5), rtol=0.0, atol=1e-12, equal_nan=True):
        warn(f"{text.name}: the quaternions have five decimals or fewer; were they rounded?")
    return measured


def _cells(line: str, delimiter: str) -> list[str]:
    quoted = '"' in line and len(line) < csv.field_size_limit()
    cells = csv.reader([line], delimiter=delimiter, skipinitialspace=True) if quoted else None
    return [cell.strip(" \t'") for cell in (next(cells) if cells else line.split(delimiter))]


def _frame(text: Text, in_column: set[str]) -> str:
    """Any frame but GCRF has its own column, which outlives the comment lines."""
    stated = in_column or set(re.findall(r"# reference frame: (\w+)", text.head)) or {"GCRF"}
    if len(stated) > 1:
        raise text.error(None, f"there are several frames: {', '.join(sorted(stated)[:5])}")
    try:
        return frame_name(stated.pop())
    except ValueError as error:
        raise text.error(None, str(error)) from None
