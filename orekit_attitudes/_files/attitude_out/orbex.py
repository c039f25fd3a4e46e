"""Attitude as ORBEX 0.09: against ITRF and in GPS time, as GNSS software expects."""

from collections.abc import Iterable
from datetime import UTC, datetime
from typing import IO

import numpy as np

from ... import __version__
from ..._core.algebra import Ints, conjugate
from ..._jvm.timescales import SECOND, Stamps, to_stamps
from ..._series.series import AttitudeSeries, timeline_of
from ..output import Layout, one_field
from .rows import rows

UNKNOWN_ID = "L00"

_HEADER = """\
%=ORBEX  0.09
%%
+FILE/DESCRIPTION
 DESCRIPTION         Attitude of {name}
 CREATED_BY          orekit-attitudes {version}
 CREATION_DATE       {created:%Y %m %d %H %M %S}
 INPUT_DATA          {input}
 CONTACT
 TIME_SYSTEM         GPS
 START_TIME          {start}
 END_TIME            {stop}
 EPOCH_INTERVAL      {interval:<16}
 COORD_SYSTEM        ITRF
 FRAME_TYPE          ECEF
 LIST_OF_REC_TYPES   ATT
-FILE/DESCRIPTION
+SATELLITE/ID_AND_DESCRIPTION
 {identifier}    {name}
-SATELLITE/ID_AND_DESCRIPTION
+EPHEMERIS/DATA
{comments}*ATT: scalar first; turns Earth-fixed coordinates into body coordinates
"""


def write(file: IO[bytes], parts: Iterable[AttitudeSeries], layout: Layout) -> None:
    """The header depends on the last epoch, so it is written again, equally long."""
    identifier, created = layout.object_id or UNKNOWN_ID, datetime.now(UTC)
    ends: Ints | None = None
    steps: set[int] = set()

    def write_header(mission: str, ends: Ints) -> None:
        start, stop = _epochs(ends).astype(str)
        text = _HEADER.format(
            name=one_field(layout.object_name or mission.upper()),
            identifier=identifier,
            input="measured attitude" if layout.quaternions_only else "orbit and attitude law",
            created=created,
            version=__version__,
            start=start,
            stop=stop,
            interval=_interval(steps),
            comments="".join(f"*{one_field(note)}\n" for note in layout.notes),
        )
        file.write(text.encode())

    for part in parts:
        tai = timeline_of(part).tai
        if ends is None:
            write_header(part.mission, ends := tai[[0, 0]])
        else:
            steps.add(int(tai[0] - ends[1]))
        steps.update(np.unique(np.diff(tai))[:2].tolist())
        ends[1] = tai[-1]
        lead = np.strings.add(b"## ", _epochs(tai))
        lead = np.strings.add(lead, f"   1\n ATT {identifier}{4:15}".encode())
        components = ((values, 16) for values in conjugate(part.quaternion.T))
        file.write(rows([(lead, None), *components], " ", blank=" "))
    file.write(b"-EPHEMERIS/DATA\n%END_ORBEX\n")
    if ends is not None:
        file.seek(0)
        write_header(part.mission, ends)


def _epochs(tai: Ints) -> Stamps:
    """Like `2024 01 11 21 17  5.000000000000`."""
    stamps = to_stamps(tai, "GPS", decimals=9).astype("S32")
    characters = stamps.view(np.uint8).reshape(len(tai), -1)
    characters[:, [4, 7, 10, 13, 16]] = ord(" ")
    characters[characters[:, 17] == ord("0"), 17] = ord(" ")
    characters[:, 29:] = ord("0")
    return stamps


def _interval(steps: set[int]) -> str:
    regular = len(steps) == 1 and not min(steps) % (SECOND // 1000)
    return f"{min(steps) / SECOND:9.3f}" if regular else "IRREGULAR"
