"""Earth Explorer attitude files: quaternions with the scalar last, from the body to EME2000.

The format has other frames and angles too, but no file has shown us their conventions.
"""

from ..._attitudes.measured import Samples
from ..._decoding.text import Text
from ..earth_explorer import product_of
from ..satellites import SatelliteChooser
from .quaternion_rows import QuaternionRows, samples_from

_SCALES = "UTC", "TAI", "GPS"


def recognises(text: Text) -> bool:
    marks = "Attitude_Data_Type", "List_of_Quaternions"
    return text.head.startswith("<") and any(mark in text.head for mark in marks)


def read(text: Text, chooser: SatelliteChooser) -> Samples:
    if "List_of_Attitude_Angles" in text.head:
        raise text.error(None, "the Earth Explorer file has angles; only quaternions are read")
    product = product_of(text, "List_of_Quaternions", "Quaternions", "quaternions")
    product.choice("Attitude_Data_Type", ["QUATERNIONS"])
    product.choice("Reference_Frame", ["GM2000"])
    lines, stamps, rows, scale = [], [], [], ""
    for record in product.records:
        time, *values = product.values(record, ("Time", "Q4", "Q1", "Q2", "Q3"))
        stated, _, stamp = time.partition("=")
        if stated not in _SCALES or stated != (scale := scale or stated):
            cause = f"the Time {time[:40]!r} does not start with {scale or 'UTC=, TAI= or GPS'}="
            raise text.error(record.line, cause)
        lines.append(record.line)
        stamps.append(stamp)
        rows.append(text.numbers(record.line, values, missing=True))
    return samples_from(text, [QuaternionRows.parsed(text, lines, stamps, rows, scale, "EME2000")])
