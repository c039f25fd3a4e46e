"""What the line-based formats share: dates in columns, and a last line cut short."""

import re
from collections.abc import Sequence

import numpy as np

from .._core.algebra import Ints
from .._core.dates import as_dates
from .._core.text import Text
from .._jvm.timescales import SECOND, to_tai

# Year first and with seconds: other spellings are ambiguous, or have lost digits.
_STAMP = re.compile(
    r"(\d{4})[-/](\d\d?)[-/](\d\d?)[T ] *"
    r"(\d\d?):(\d\d):(\d\d)(?:[.,](\d{1,9})\d*)? ?(?:Z|\+00:?00)?"
)


def parse_stamps(text: Text, lines: Sequence[int], stamps: Sequence[str], scale: str) -> Ints:
    """TAI of dates written on a time scale. Second 60 is understood."""
    iso, leap = [], np.zeros(len(stamps), dtype=np.int64)
    for row, stamp in enumerate(stamps):
        if not (match := _STAMP.fullmatch(stamp)):
            cause = "write it year first and with seconds, like 2024-01-11T21:17:00"
            raise text.error(
                lines[row], f"the date {stamp[:40]!r} is ambiguous or damaged; {cause}"
            )
        year, month, day, hour, minute, second, fraction = match.groups("0")
        if second == "60":
            second, leap[row] = "59", SECOND
        iso.append(f"{year}-{month:0>2}-{day:0>2}T{hour:0>2}:{minute}:{second}.{fraction}")
    try:
        as_dates(np.array(iso, dtype="datetime64[s]"))  # nanoseconds would wrap round unseen
    except ValueError:
        for line, stamp in zip(lines, iso, strict=True):
            try:
                as_dates(np.array([stamp], dtype="datetime64[s]"))
            except ValueError:
                raise text.error(
                    line, f"{stamp[:19]} is not a date between 1972 and 2199"
                ) from None
    return to_tai(np.array(iso, dtype="datetime64[ns]"), scale) + leap


def refuse_cut_last_line(text: Text) -> None:
    """Raise if the file stops inside a number, judging by the decimals of the lines before."""
    *lines, last = (line.split() for line in text.content[-4000:].split("\n"))
    records = [fields for fields in lines[-8:] if len(fields) > 4 and fields[0][0].isdigit()]
    if len(last) <= 4 or not last[0][0].isdigit():
        return
    decimals = {len(fields[-1].partition(".")[2]) for fields in records if len(fields) == len(last)}
    shorter = len(decimals) == 1 and len(last[-1].partition(".")[2]) < decimals.pop()
    if shorter or not records:  # a lone record might be the start of a longer layout
        raise text.error_at_end("the file is truncated in the middle of a line")
