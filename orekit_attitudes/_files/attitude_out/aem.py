"""Attitude as a CCSDS AEM in KVN: version 2.0 with or without derivatives, or 1.0 without.

Written here because Orekit's writer takes a Java object per record.
"""

from collections.abc import Iterable
from datetime import UTC, datetime
from typing import IO

from ..._core.algebra import Floats, product
from ..._jvm.timescales import Stamps, to_stamps
from ..._series.series import AttitudeSeries, timeline_of
from ..output import Layout, one_field
from .rows import rows

# Without the optional CENTER_NAME, Orekit reads the file with no JPL ephemeris at hand.
_METADATA = """
META_START
OBJECT_NAME = {name}
OBJECT_ID = {identifier}
REF_FRAME_A = {frame}
REF_FRAME_B = SC_BODY_1
{direction}TIME_SYSTEM = {scale}
START_TIME = {start}
STOP_TIME = {stop}
ATTITUDE_TYPE = {kind}
{interpolation}
META_STOP

DATA_START
"""
_DECIMALS = 15
# By version and rates: the attitude type, and the method and degree of interpolation.
_FORMS = {
    (2, True): ("QUATERNION/DERIVATIVE", "HERMITE", 3),
    (2, False): ("QUATERNION", "LAGRANGE", 5),
    (1, False): ("QUATERNION\nQUATERNION_TYPE = LAST", "LINEAR", 1),
}


class _Segment:
    """Its metadata comes first but depends on its end, so it is written again, equally long."""

    def __init__(self, file: IO[bytes], layout: Layout, name: str, start: str) -> None:
        self._file, self._offset, self._count, self._stop = file, file.tell(), 0, start
        kind, self._method, self._degree = _FORMS[layout.aem_version, layout.aem_rates]
        self._fields = {
            "name": one_field(layout.object_name or name.upper()),
            "identifier": one_field(layout.object_id or "UNKNOWN"),
            "frame": layout.frame,
            "scale": layout.time_scale,
            "start": start,
            "direction": "ATTITUDE_DIR = A2B\n" if layout.aem_version == 1 else "",
            "kind": kind,
        }
        self._write_metadata()

    def add(self, stamps: Stamps, values: list[Floats]) -> None:
        self._file.write(rows([(stamps, None), *((column, _DECIMALS) for column in values)], " "))
        self._count, self._stop = self._count + len(stamps), stamps[-1].decode()

    def close(self) -> None:
        self._file.write(b"DATA_STOP\n")
        end = self._file.tell()
        self._file.seek(self._offset)
        self._write_metadata()
        self._file.seek(end)

    def _write_metadata(self) -> None:
        degree = min(self._degree, self._count - 1)
        keys = f"INTERPOLATION_METHOD = {self._method}\nINTERPOLATION_DEGREE = {max(degree, 0)}"
        # A degree must be positive, and one record allows none.
        keys = keys if degree > 0 else " " * len(keys)
        text = _METADATA.format(**self._fields, stop=self._stop, interpolation=keys)
        self._file.write(text.encode())


def write(file: IO[bytes], parts: Iterable[AttitudeSeries], layout: Layout) -> None:
    """`parts` are against `layout.frame`. A segment ends wherever the attitude may jump."""
    comments = "".join(f"COMMENT {one_field(note)}\n" for note in layout.notes)
    version = f"CCSDS_AEM_VERS = {layout.aem_version}.0\n"
    created = f"CREATION_DATE = {datetime.now(UTC):%Y-%m-%dT%H:%M:%S}\n"
    file.write(f"{version}{comments}{created}ORIGINATOR = orekit-attitudes\n".encode())
    segment, piece = None, None
    for part in parts:
        stamps = to_stamps(timeline_of(part).tai, layout.time_scale)
        q = part.quaternion.T
        values = [*q[1:], q[0]]  # version 2 has the scalar last
        if layout.aem_rates:
            q_dot = product(q, (0.0, *(0.5 * part.rate.T)))
            values += [*q_dot[1:], q_dot[0]]
        cuts = timeline_of(part).jumps + 1
        for start, stop in zip([0, *cuts], [*cuts, len(part)], strict=True):
            if segment is None or piece != timeline_of(part).piece[start].tolist():
                if segment:
                    segment.close()
                segment = _Segment(file, layout, part.mission, stamps[start].decode())
                piece = timeline_of(part).piece[start].tolist()
            segment.add(stamps[start:stop], [column[start:stop] for column in values])
    if segment:
        segment.close()
