"""Attitude as a CCSDS AEM, version 2.0, in KVN.

Written here because Orekit's writer takes a Java object per record.
"""

from collections.abc import Iterable
from datetime import UTC, datetime
from typing import IO

from .._attitude.series import AttitudeSeries, jumps_of
from .._core.algebra import Floats, product
from .._jvm.timescales import to_stamps
from .output import Layout, one_field
from .rows import rows

# Without the optional CENTER_NAME, Orekit reads the file with no JPL ephemeris at hand.
_METADATA = """
META_START
OBJECT_NAME = {name}
OBJECT_ID = {identifier}
REF_FRAME_A = {frame}
REF_FRAME_B = SC_BODY_1
TIME_SYSTEM = {scale}
START_TIME = {start}
STOP_TIME = {stop}
ATTITUDE_TYPE = QUATERNION/DERIVATIVE
INTERPOLATION_METHOD = HERMITE
INTERPOLATION_DEGREE = {degree}
META_STOP

DATA_START
"""
_DECIMALS = 15
_DEGREE = 3


class _Segment:
    """Its metadata comes first but depends on its end, so it is written again, equally long."""

    def __init__(self, file: IO[bytes], layout: Layout, name: str, start: str) -> None:
        self._file, self._offset, self._count, self._stop = file, file.tell(), 0, start
        self._fields = {
            "name": one_field(layout.object_name or name.upper()),
            "identifier": one_field(layout.object_id or "UNKNOWN"),
            "frame": layout.frame,
            "scale": layout.time_scale,
            "start": start,
        }
        self._write_metadata()

    def add(self, stamps: list[str], values: list[Floats]) -> None:
        self._file.write(rows([(stamps, None), *((column, _DECIMALS) for column in values)], " "))
        self._count, self._stop = self._count + len(stamps), stamps[-1]

    def close(self) -> None:
        self._file.write(b"DATA_STOP\n")
        end = self._file.tell()
        self._file.seek(self._offset)
        self._write_metadata()
        self._file.seek(end)

    def _write_metadata(self) -> None:
        degree = max(min(_DEGREE, self._count - 1), 0)
        self._file.write(_METADATA.format(**self._fields, stop=self._stop, degree=degree).encode())


def write(file: IO[bytes], parts: Iterable[AttitudeSeries], layout: Layout) -> None:
    """`parts` are against `layout.frame`. A segment ends wherever the attitude may jump."""
    comments = "".join(f"COMMENT {one_field(note)}\n" for note in layout.notes)
    created = f"CREATION_DATE = {datetime.now(UTC):%Y-%m-%dT%H:%M:%S}\n"
    file.write(f"CCSDS_AEM_VERS = 2.0\n{comments}{created}ORIGINATOR = orekit-attitudes\n".encode())
    segment, piece = None, None
    for part in parts:
        stamps = to_stamps(part._tai, layout.time_scale)
        q = part.quaternion.T
        q_dot = product(q, (0.0, *(0.5 * part.rate.T)))
        values = [*q[1:], q[0], *q_dot[1:], q_dot[0]]  # version 2 has the scalar last
        cuts = jumps_of(part) + 1
        for start, stop in zip([0, *cuts], [*cuts, len(part)], strict=True):
            if segment is None or piece != part._piece[start].tolist():
                if segment:
                    segment.close()
                segment = _Segment(file, layout, part.mission, stamps[start])
                piece = part._piece[start].tolist()
            segment.add(stamps[start:stop], [column[start:stop] for column in values])
    if segment:
        segment.close()
