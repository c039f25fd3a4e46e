"""What the formats share: dates in columns, and the short labels of frames."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .._core.algebra import Ints
from .._core.aliases import FrameLike
from .._core.dates import Dates, as_dates, read_date
from .._decoding.text import Text
from .._jvm.frames import mean_of_date
from .._jvm.timescales import SECOND, to_tai

_ISO = b"0000-00-00T00:00:00.000000000"
_INERTIAL = {
    "GCRF": r"GCR[FS]|ICR[FS]\d?",
    "EME2000": r"J2000|J2K|EME(2K|00|20|2000)?",
    "TEME": "TEME",
    "TOD": "TOD",
    "MOD": "MOD",
}
_EARTH_FIXED = (
    r"(ITR[FS]?|IER|IG[SBC]|SLRF?|DPOD?|WGS|PZ|GTRF|CGCS?|BDCS|JGS)[-_]?\d*R?\d?|ECE?F|CTR?S"
)


def parse_stamps(
    text: Text, lines: Sequence[int] | Ints, stamps: Sequence[str] | NDArray[np.bytes_], scale: str
) -> Ints:
    """TAI of dates written on a time scale. Second 60 is understood."""
    if (dates := _plain_iso(stamps)) is not None:
        return to_tai(dates, scale)
    readings = []
    for line, stamp in zip(lines, stamps, strict=True):
        try:
            readings.append(read_date(stamp.decode() if isinstance(stamp, bytes) else stamp))
        except ValueError as error:
            raise text.error(int(line), str(error)) from None
    dates = np.array([reading.nanoseconds for reading in readings], dtype="datetime64[ns]")
    leap = np.array([reading.second == 60 for reading in readings], dtype=np.int64)
    tai = to_tai(dates, scale) + SECOND * leap
    for row in np.flatnonzero(np.diff(tai) == 0).tolist():
        if readings[row + 1].second is None:  # as when a spreadsheet shows minutes only
            cause = "the date repeats the one before; were its seconds lost? Write it with seconds"
            raise text.error(int(lines[row + 1]), cause)
    return tai


def _plain_iso(stamps: Sequence[str] | NDArray[np.bytes_]) -> Dates | None:
    """All at once, if all are like 2024-01-11T21:17:00.000 and equally long."""
    try:
        array = np.ascontiguousarray(stamps, dtype="S")
        width = len(array[0])
        characters = array.view(np.uint8).reshape(len(array), -1)
        shape = np.where(characters - ord("0") < 10, ord("0"), characters).astype(np.uint8)
        if width < 19 or (shape != list(_ISO[:width].ljust(array.itemsize, b"\0"))).any():
            return None
        # Nanoseconds would wrap round unseen, and four-digit years sort as text.
        years = characters[:, :4].copy().view(">u4")
        as_dates(array[[years.argmin(), years.argmax()]].astype("datetime64[s]"))
        return array.astype("datetime64[ns]")
    except (ValueError, IndexError):
        return None


def inertial_frame(label: str) -> FrameLike | None:
    name = next((n for n, form in _INERTIAL.items() if re.fullmatch(form, label.upper())), None)
    return mean_of_date() if name == "MOD" else name


def is_earth_fixed(label: str) -> bool:
    return bool(re.fullmatch(_EARTH_FIXED, label.upper()))
