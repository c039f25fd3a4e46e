"""Attitude as a CCSDS AEM in KVN: version 2.0 with or without derivatives, or 1.0 without.

Written here because Orekit's writer takes a Java object per record.
"""

from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, datetime
from itertools import pairwise
from typing import IO

import numpy as np

from ..._attitudes.model import may_jump
from ..._core.algebra import product
from ..._jvm.timescales import SECOND, to_stamps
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
{usable}STOP_TIME = {stop}
ATTITUDE_TYPE = {kind}
{interpolation}
META_STOP

DATA_START
"""
_DECIMALS = 15
_COMPANION = 1000  # ns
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
        self._layout = layout
        kind, self._method, self._degree = _FORMS[layout.aem_version, layout.aem_rates]
        self._fields = {
            "name": one_field(layout.object_name or name.upper()),
            "identifier": one_field(layout.object_id or "UNKNOWN"),
            "frame": layout.frame,
            "scale": layout.time_scale,
            "start": start,
            "usable": "",
            "direction": "ATTITUDE_DIR = A2B\n" if layout.aem_version == 1 else "",
            "kind": kind,
        }
        self._write_metadata()

    def add(self, records: AttitudeSeries) -> None:
        stamps, q = (
            to_stamps(timeline_of(records).tai, self._layout.time_scale),
            records.quaternion.T,
        )
        values = [*q[1:], q[0]]  # version 2 has the scalar last
        if self._layout.aem_rates:
            q_dot = product(q, (0.0, *(0.5 * records.rate.T)))
            values += [*q_dot[1:], q_dot[0]]
        self._file.write(rows([(stamps, None), *((column, _DECIMALS) for column in values)], " "))
        self._count, self._stop = self._count + len(stamps), stamps[-1].decode()
        self.last = records[-1]

    def close(self) -> None:
        if self._count == 1:
            self._write_again_with_a_companion()
        self._file.write(b"DATA_STOP\n")
        end = self._file.tell()
        self._file.seek(self._offset)
        self._write_metadata()
        self._file.seek(end)

    def _write_again_with_a_companion(self) -> None:
        """Orekit refuses a whole file for a segment of one record.

        A second follows it by a microsecond, outside the span that the segment calls usable.
        """
        lone, timeline = self.last, timeline_of(self.last)
        self._fields["usable"] = (
            f"USEABLE_START_TIME = {self._stop}\nUSEABLE_STOP_TIME = {self._stop}\n"
        )
        self._file.seek(self._offset)
        self._write_metadata()
        self._count = 0
        self.add(lone)
        turn = 1.0, *(0.5 * _COMPANION / SECOND * lone.rate.T)
        later = timeline._replace(tai=timeline.tai + _COMPANION)
        self.add(
            replace(
                lone, quaternion=np.transpose(product(lone.quaternion.T, turn)), _timeline=later
            )
        )

    def _write_metadata(self) -> None:
        degree = max(min(self._degree, self._count - 1), 1)
        keys = f"INTERPOLATION_METHOD = {self._method}\nINTERPOLATION_DEGREE = {degree}"
        text = _METADATA.format(**self._fields, stop=self._stop, interpolation=keys)
        self._file.write(text.encode())


def write(file: IO[bytes], parts: Iterable[AttitudeSeries], layout: Layout) -> None:
    """`parts` are against `layout.frame`. A segment ends wherever the attitude may jump."""
    comments = "".join(f"COMMENT {one_field(note)}\n" for note in layout.notes)
    version = f"CCSDS_AEM_VERS = {layout.aem_version}.0\n"
    created = f"CREATION_DATE = {datetime.now(UTC):%Y-%m-%dT%H:%M:%S}\n"
    file.write(f"{version}{comments}{created}ORIGINATOR = orekit-attitudes\n".encode())
    segment: _Segment | None = None
    for part in parts:
        timeline = timeline_of(part)
        for start, stop in pairwise([0, *(timeline.jumps + 1), len(part)]):
            if segment and _is_cut_off(segment.last, part[start]):
                segment.close()
                segment = None
            if segment is None:
                stamp = to_stamps(timeline.tai[start : start + 1], layout.time_scale)[0].decode()
                segment = _Segment(file, layout, part.mission, stamp)
            segment.add(part[start:stop])
    if segment:
        segment.close()


def _is_cut_off(last: AttitudeSeries, following: AttitudeSeries) -> bool:
    return bool(
        may_jump(*(timeline_of(each).configuration.labels for each in (last, following)))[0]
    )
