"""CNES qbody and Copernicus AUX_PROQUA: one dated quaternion a line, scalar first, body to J2000.

The layouts come from public parsers; no real file was at hand.
"""

import re
from collections.abc import Sequence

import numpy as np

from .._attitude.measured import MeasuredAttitude, first_not_unit, in_gcrf
from .._core.text import Text
from .._jvm.frames import FrameLike
from .fields import parse_stamps, refuse_cut_last_line

# By the number of fields after date and time: the time scale, and the quaternion's fields.
_LAYOUTS = {
    4: ("UTC", (0, 1, 2, 3)),  # qbody
    12: ("UTC", (1, 4, 7, 10)),  # qbody of Jason-2, Jason-3 and SWOT
    6: ("GPS", (0, 1, 2, 3)),  # AUX_PROQUA, followed by mode and source
}


def recognises(text: Text) -> bool:
    return bool(re.search(r"^[ \t]*\d{4}/\d\d/\d\d\s+\d\d:\d\d:[\d.]+\s", text.head, re.MULTILINE))


def read(text: Text) -> MeasuredAttitude:
    lines, stamps, rows = [], [], []
    width = None
    for number, line in text.lines(comments=("#",)):
        fields = line.split()
        stamp, fields = " ".join(fields[:2]), fields[2:]
        width = width or len(fields)
        if width not in _LAYOUTS:
            cause = f"{width} fields follow the date: qbody has 4 or 12, and AUX_PROQUA 6"
            raise text.error(number, cause)
        if len(fields) != width:
            raise text.error(number, f"truncated or damaged: {len(fields)} fields, not {width}")
        if width == 6 and fields[5].lower() not in ("r", "i", "s"):
            raise text.error(number, f"the AUX_PROQUA source is r, i or s, not {fields[5]!r}")
        if width != 6 or fields[5].lower() != "s":  # a simulated quaternion is no measurement
            lines.append(number)
            stamps.append(stamp)
            rows.append(text.numbers(number, (fields[i] for i in _LAYOUTS[width][1])))
    refuse_cut_last_line(text)
    return measured_from(text, lines, stamps, rows, _LAYOUTS[width or 4][0], "EME2000")


def measured_from(
    text: Text,
    lines: Sequence[int],
    stamps: Sequence[str],
    rows: Sequence[Sequence[float]],
    scale: str,
    frame: FrameLike,
) -> MeasuredAttitude:
    """From the dates and the body-to-`frame` quaternions found on some lines."""
    if not lines:
        raise text.error_at_end("the file holds no measured quaternion")
    quaternion = np.array(rows)
    if (row := first_not_unit(quaternion)) is not None:
        length = np.linalg.norm(quaternion[row])
        raise text.error(lines[row], f"the quaternion has length {length:.6g}, not 1")
    tai = parse_stamps(text, lines, stamps, scale)
    opens = np.zeros(len(tai), dtype=bool)
    return MeasuredAttitude._from_samples(tai, in_gcrf(tai, quaternion, frame), opens)
