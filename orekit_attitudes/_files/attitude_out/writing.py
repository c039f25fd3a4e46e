"""Writing attitude in any supported format, frame and time scale."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

import numpy as np

from ... import __version__
from ..._core.algebra import CHUNK
from ..._core.aliases import PathLike
from ..._core.mission import Satellite
from ..._jvm.frames import FrameMotion, frame_name
from ..._jvm.timescales import SCALES
from ..._series.series import AttitudeSeries, continued, timeline_of
from ..output import Layout, suffix_of, whole_file
from . import aem, csv, orbex

WRITERS = {"csv": csv.write, "aem": aem.write, "obx": orbex.write}


def write_attitude(
    series: AttitudeSeries,
    path: PathLike,
    *,
    frame: str | None = None,
    time_scale: str | None = None,
    object_name: str | None = None,
    object_id: str | None = None,
    aem_version: int | None = None,
) -> None:
    """Write a series, whole or not at all, as CSV (`.csv`), CCSDS AEM (`.aem`) or ORBEX (`.obx`).

    `.gz` after the name compresses it. `frame` is "GCRF" (the default), "EME2000", "TOD", "TEME" or
    "ITRF", and `time_scale` "UTC" (the default), "TAI", "GPS" or "TT"; ORBEX is always ITRF and
    GPS. An AEM starts a new segment at each flip, gap and change of law or source. It is of version
    2 with derivatives, or with `aem_version=1` has plain quaternions.
    """
    kind = format_of(path)
    options = frame, time_scale, object_name, object_id, aem_version
    layout = layout_for(kind, timeline_of(series).origin.satellite, *options)
    if not len(series):
        raise ValueError("the series is empty")
    if kind != "csv" and (np.diff(timeline_of(series).tai) <= 0).any():
        name = "an AEM" if kind == "aem" else "ORBEX"
        raise ValueError(f"{name} needs rising epochs; sort the series and drop repeated ones")
    write_parts((series[i : i + CHUNK] for i in range(0, len(series), CHUNK)), path, kind, layout)


def format_of(path: PathLike) -> str:
    if (kind := suffix_of(path)) not in WRITERS:
        raise ValueError(
            f"{path}: the name of the output must end in .csv, .aem or .obx (then .gz)"
        )
    return kind


def layout_for(
    kind: str,
    satellite: Satellite | None,
    frame: str | None,
    time_scale: str | None,
    object_name: str | None,
    object_id: str | None,
    aem_version: float | None,
) -> Layout:
    """The user's options, checked, with the defaults of this kind of file."""
    usual = ("ITRF", "GPS") if kind == "obx" else ("GCRF", "UTC")
    frame = usual[0] if frame is None else frame_name(frame)
    if (scale := usual[1] if time_scale is None else time_scale.upper()) not in SCALES:
        raise ValueError(f"unknown time scale {time_scale!r}; choose from {', '.join(SCALES)}")
    if aem_version is not None and (kind != "aem" or aem_version not in (1, 2)):
        raise ValueError("the AEM version is 1 or 2, and is for .aem files only")
    if object_id is None and satellite:
        object_id = satellite.sp3 if kind == "obx" else satellite.cospar
    if kind == "obx" and (frame, scale) != usual:
        raise ValueError("ORBEX is written against ITRF and in GPS time; leave those options out")
    if kind == "obx" and object_id and not re.fullmatch(r"[A-Z][0-9A-Z]{2}", object_id):
        raise ValueError(f"an ORBEX id is three characters, like L40, not {object_id!r}")
    return Layout(frame, scale, object_name, object_id, aem_version=int(aem_version or 2))


def write_parts(
    parts: Iterable[AttitudeSeries], path: PathLike | None, kind: str, layout: Layout
) -> None:
    parts = iter(parts)
    first = next(parts)
    notes = f"made by orekit-attitudes {__version__}", *timeline_of(first).origin.notes
    parts, layout = chain([first], parts), replace(layout, notes=(*notes, *layout.notes))
    if layout.frame != "GCRF":
        parts = continued(_against(layout.frame, part) for part in parts)
    with whole_file(path) as file:
        WRITERS[kind](file, parts, layout)


def _against(frame: str, part: AttitudeSeries) -> AttitudeSeries:
    back = FrameMotion.of(frame, timeline_of(part).tai).inverse()
    quaternion, rate = back.attitude_to_gcrf(part.quaternion.T, part.rate.T)
    position, velocity = back.to_gcrf(part.position.T, part.velocity.T)
    return replace(
        part, quaternion=quaternion.T, rate=rate.T, position=position.T, velocity=velocity.T
    )
