"""Writing attitude in any supported format, frame and time scale."""

from __future__ import annotations  # so that help shows the short names of types

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

import numpy as np

from ... import __version__
from ..._attitudes.kinds.gap_filled import DEFAULT_MAX_GAP, bridged_steps
from ..._attitudes.measured import MeasuredAttitude, samples_of
from ..._attitudes.model import Configuration
from ..._core.algebra import CHUNK
from ..._core.aliases import FrameName, PathLike, TimeScaleName
from ..._core.mission import Satellite
from ..._jvm.frames import FrameMotion, frame_name
from ..._jvm.timescales import SCALES, SECOND
from ..._series.series import AttitudeSeries, Origin, Timeline, continued, timeline_of
from ..output import Layout, suffix_of, whole_file
from . import aem, csv, orbex

WRITERS = {"csv": csv.write, "aem": aem.write, "obx": orbex.write}


def write_attitude(
    series: AttitudeSeries | MeasuredAttitude,
    path: PathLike,
    *,
    frame: FrameName | None = None,
    time_scale: TimeScaleName | None = None,
    object_name: str | None = None,
    object_id: str | None = None,
    aem_version: int | None = None,
    aem_rates: bool = True,
) -> None:
    """Write attitude as CSV, CCSDS AEM or ORBEX, whole or not at all.

    The header states this package's version, the law, its rule or schedule, and the orbit. An AEM
    starts a new segment at each flip, gap and change of law or source.

    Parameters
    ----------
    series : AttitudeSeries or MeasuredAttitude
        The attitude to write. Of measured attitude, only the quaternions are written.
    path : path
        The name must end in `.csv`, `.aem` or `.obx`. A further `.gz` compresses the file.
    frame : {"GCRF", "EME2000", "TOD", "TEME", "ITRF"}, optional
        The reference frame, which is GCRF by default. ORBEX is always against ITRF.
    time_scale : {"UTC", "TAI", "GPS", "TT"}, optional
        The time scale, which is UTC by default. ORBEX is always in GPS time.
    object_name, object_id : str, optional
        By default these are the mission's name and its COSPAR id. In ORBEX, the id is its SP3 id.
    aem_version : {1, 2}, optional
        The default is version 2. Version 1 has plain quaternions; GMAT needs it, with
        `frame="EME2000"`.
    aem_rates : bool
        With False, version 2 has plain quaternions and Lagrange interpolation, which more readers
        take.

    Examples
    --------
    >>> import orekit_attitudes as oa
    >>> series = oa.sample("swot", oa.nominal_orbit("swot"), stop="2024-01-01T02:00")
    >>> oa.write_attitude(series, "swot.aem", frame="EME2000", aem_rates=False)
    >>> oa.write_attitude(oa.read_attitude("swot.aem"), "swot.obx", object_id="L76")
    """
    kind = format_of(path)
    if is_measured := isinstance(series, MeasuredAttitude):
        series = series_of_measured(series)
    if not isinstance(series, AttitudeSeries):
        raise TypeError(
            "write_attitude takes an AttitudeSeries, as from sample(...), or a MeasuredAttitude, "
            f"not {type(series).__name__}"
        )
    options = frame, time_scale, object_name, object_id, aem_version, aem_rates
    layout = layout_for(kind, timeline_of(series).origin.satellite, *options)
    if is_measured:
        layout = replace(layout, aem_rates=False, quaternions_only=True)
    if not len(series):
        raise ValueError("the series is empty")
    if kind != "csv" and (np.diff(timeline_of(series).tai) <= 0).any():
        name = "an AEM" if kind == "aem" else "ORBEX"
        raise ValueError(f"{name} needs rising epochs; sort the series and drop repeated ones")
    if kind == "aem" and not np.diff(timeline_of(series).tai // 1000).all():
        raise ValueError(
            "an AEM has its dates to a microsecond, and two epochs are closer than that"
        )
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
    aem_rates: bool,
) -> Layout:
    """The user's options, checked, with the defaults of this kind of file."""
    usual = ("ITRF", "GPS") if kind == "obx" else ("GCRF", "UTC")
    frame = usual[0] if frame is None else frame_name(frame)
    if (scale := usual[1] if time_scale is None else time_scale.upper()) not in SCALES:
        raise ValueError(f"unknown time scale {time_scale!r}; choose from {', '.join(SCALES)}")
    if aem_version is not None and (kind != "aem" or aem_version not in (1, 2)):
        raise ValueError("the AEM version is 1 or 2, and is for .aem files only")
    if not aem_rates and kind != "aem":
        raise ValueError("leaving out the rates is for .aem files only")
    if object_id is None and satellite:
        object_id = satellite.sp3 if kind == "obx" else satellite.cospar
    if kind == "obx" and (frame, scale) != usual:
        raise ValueError("ORBEX is written against ITRF and in GPS time; leave those options out")
    if kind == "obx" and object_id and not re.fullmatch(r"[A-Z][0-9A-Z]{2}", object_id):
        raise ValueError(f"an ORBEX id is three characters, like L40, not {object_id!r}")
    version = int(aem_version or 2)
    rates = aem_rates and version == 2
    return Layout(frame, scale, object_name, object_id, aem_version=version, aem_rates=rates)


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


def series_of_measured(measured: MeasuredAttitude) -> AttitudeSeries:
    """Only its dates and quaternions mean anything. It jumps wherever we would not interpolate."""
    samples = samples_of(measured)
    tai, count = samples.tai, len(samples.tai)
    usual = float(np.median(np.diff(tai))) / SECOND if count > 1 else 0.0
    bridged = bridged_steps(samples, max(DEFAULT_MAX_GAP, 1.5 * usual))
    unknown = Configuration.unknown(forward := np.zeros(count, np.int32))
    configuration = unknown._replace(direction=forward, jumps_passed=np.cumsum([0, *~bridged]))
    note = f"measured attitude from {samples.source} with no law and no orbit"
    origin = Origin(None, None, (note,))
    timeline = Timeline(tai, configuration, origin)
    zeros, vectors = np.zeros(count), np.zeros((count, 3))
    angles = dict.fromkeys(("roll", "pitch", "yaw", "theta", "beta"), zeros)
    return AttitudeSeries(
        "unknown",
        samples.quaternion,
        vectors,
        **angles,
        position=vectors,
        velocity=vectors,
        _timeline=timeline,
    )
