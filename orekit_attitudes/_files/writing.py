"""Writing attitude in any supported format, frame and time scale."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from .._attitude.evaluate import CHUNK
from .._attitude.series import AttitudeSeries
from .._core.algebra import continuous
from .._core.text import PathLike
from .._jvm.frames import FrameMotion, frame_name
from .._jvm.timescales import SCALES
from . import aem_out, csv_out
from .output import Layout, whole_file

WRITERS = {"csv": csv_out.write, "aem": aem_out.write}


def write_attitude(
    series: AttitudeSeries,
    path: PathLike,
    *,
    frame: str = "GCRF",
    time_scale: str = "UTC",
    object_name: str | None = None,
    object_id: str | None = None,
) -> None:
    """Write a series, whole or not at all, as CSV (`.csv`) or CCSDS AEM (`.aem`).

    `frame` is "GCRF", "EME2000", "TOD", "TEME" or "ITRF", and `time_scale` "UTC", "TAI", "GPS" or
    "TT". An AEM starts a new segment at each flip, gap and change of law or source.
    """
    kind = format_of(path)
    if time_scale.upper() not in SCALES:
        raise ValueError(f"unknown time scale {time_scale!r}; choose from {', '.join(SCALES)}")
    if not len(series):
        raise ValueError("the series is empty")
    if kind == "aem" and (np.diff(series._tai) <= 0).any():
        raise ValueError("an AEM needs rising epochs; sort the series and drop repeated ones")
    layout = Layout(frame_name(frame), time_scale.upper(), object_name, object_id)
    write_parts((series[i : i + CHUNK] for i in range(0, len(series), CHUNK)), path, kind, layout)


def format_of(path: PathLike) -> str:
    if (kind := Path(path).suffix.lower()[1:]) not in WRITERS:
        raise ValueError(f"{path}: the name of the output must end in .csv or .aem")
    return kind


def write_parts(
    parts: Iterable[AttitudeSeries], path: PathLike | None, kind: str, layout: Layout
) -> None:
    with whole_file(path) as file:
        WRITERS[kind](
            file, parts if layout.frame == "GCRF" else _against(layout.frame, parts), layout
        )


def _against(frame: str, parts: Iterable[AttitudeSeries]) -> Iterator[AttitudeSeries]:
    previous = None
    for part in parts:
        back = FrameMotion.of(frame, part._tai).inverse()
        quaternion, rate = back.attitude_to_gcrf(part.quaternion.T, part.rate.T)
        position, velocity = back.to_gcrf(part.position.T, part.velocity.T)
        quaternion = continuous(quaternion.T, previous)
        previous = quaternion[-1]
        yield replace(
            part, quaternion=quaternion, rate=rate.T, position=position.T, velocity=velocity.T
        )
