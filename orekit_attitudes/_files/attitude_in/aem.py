"""CCSDS Attitude Ephemeris Messages, versions 1 and 2. Rates are not used."""

import math
import re
from typing import Any

import numpy as np

from ..._attitudes.measured import Samples
from ..._core.algebra import Floats
from ..._core.errors import warn
from ..._decoding.text import Text
from ..._jvm.timescales import label
from .. import ccsds
from ..satellites import SatelliteChooser, by_satellite
from .quaternion_rows import QuaternionRows, samples_from

_KEYS = (
    *("REF_FRAME_A", "REF_FRAME_B", "ATTITUDE_DIR", "ATTITUDE_TYPE", "QUATERNION_TYPE"),
    *("EULER_ROT_SEQ", "RATE_FRAME", "ANGVEL_FRAME", "INTERPOLATION_METHOD"),
)
# The numbers on a line, by ATTITUDE_TYPE.
_WIDTHS = {"QUATERNION": 4, "QUATERNION/DERIVATIVE": 8, "EULER_ANGLE": 3, "SPIN": 4}
_WIDTHS |= dict.fromkeys(("QUATERNION/RATE", "QUATERNION/ANGVEL"), 7)
_WIDTHS |= dict.fromkeys(("EULER_ANGLE/RATE", "EULER_ANGLE/DERIVATIVE", "EULER_ANGLE/ANGVEL"), 6)
_WIDTHS |= dict.fromkeys(("SPIN/NUTATION", "SPIN/NUTATION_MOM"), 7)
_UNITS = {"deg": 1.0, "rad": math.degrees(1.0), "n/a": 1.0, "1": 1.0}
# The spacecraft frames of the CCSDS registry, but for SC_BODY.
_EQUIPMENT = re.compile(
    r"(ACC|ACTUATOR|AST|CSS|DSS|ESA|GYRO|IMU|INSTRUMENT|MTA|RW|SA|SENSOR|STAR_?TRACKER|TAM)"
    r"(?![A-Z])"
)


def recognises(text: Text) -> bool:
    return ccsds.recognises(text, "AEM")


def read(text: Text, chooser: SatelliteChooser) -> Samples:
    segments = ccsds.segments_of(text, "AEM", _KEYS)
    if not segments[-1].closed:
        raise text.error_at_end("the file is truncated: it does not end with DATA_STOP")
    objects = by_satellite(
        segments, lambda each: (each.get("OBJECT_NAME", "unnamed"), each.get("OBJECT_ID", ""))
    )
    names = {name: each.names for name, each in objects.items()}
    ours = objects[chooser.choose_if_several(text.name, "AEM", names)].items
    return samples_from(text, list(map(_rows, _of_the_body(ours))))


def _of_the_body(segments: list[ccsds.Segment]) -> list[ccsds.Segment]:
    """Others give the attitude of an instrument or a sensor, which is turned against the body."""
    parts = [_spacecraft_frame(each) for each in segments]
    bodies = sorted({part for part in parts if not _EQUIPMENT.match(part)})
    if not bodies:
        cause = f"the attitude is that of {parts[0]}, not of the body (SC_BODY)"
        raise segments[0].error("REF_FRAME_B", cause)
    # SC_BODY and SC_BODY_1 are one frame; SC_BODY_2 is another.
    same = {bodies[0], "SC_BODY_1"} if bodies[0] == "SC_BODY" else {bodies[0]}
    if others := sorted(set(parts) - same):
        where = f"{segments[0].text.name}, line {segments[parts.index(others[0])].line}"
        warn(f"{where}: segments for {', '.join(others)} are left out; {bodies[0]} is the body")
    return [each for each, part in zip(segments, parts, strict=True) if part in same]


def _spacecraft_frame(segment: ccsds.Segment) -> str:
    """The end that is no reference frame; of two such, the one that is not the body."""
    keys = [key for key in ("REF_FRAME_A", "REF_FRAME_B") if segment.frame(key) is None]
    names = [re.sub(r"[ -]", "_", segment.get(key).upper()) for key in keys]
    if equipment := [name for name in names if _EQUIPMENT.match(name)]:
        return equipment[0]
    _reference(segment)  # which refuses all but one reference frame
    return names[0]


def _rows(segment: ccsds.Segment) -> QuaternionRows:
    frame, from_frame = _reference(segment)
    lines, tai, quaternion = _rotations(segment)
    if not from_frame:
        quaternion[:, 1:] *= -1.0
    first, last = segment.usable
    if not (usable := (tai >= first) & (tai <= last)).any():
        cause = f"the segment from {label(first)} has no record in its span"
        raise segment.error("START_TIME", cause)
    rows = slice(None) if usable.all() else usable
    return QuaternionRows(lines[rows], tai[rows], quaternion[rows], frame)


def _reference(segment: ccsds.Segment) -> tuple[Any, bool]:
    """The reference frame, and whether the records lead from it to the body."""
    a, b = segment.frame("REF_FRAME_A"), segment.frame("REF_FRAME_B")
    if a is None and b is None:
        a_is_body = re.search("BODY|_[0-9A-Z]$", segment.get("REF_FRAME_A").upper())
        raise segment.no_frame("REF_FRAME_B" if a_is_body else "REF_FRAME_A")
    if a is not None and b is not None:
        raise segment.error("REF_FRAME_B", "neither of the two frames is the spacecraft's")
    direction = segment.choice("ATTITUDE_DIR", ("A2B", "B2A"), _implied(segment, "A2B"))
    return b if a is None else a, (direction == "A2B") == (b is None)


def _rotations(segment: ccsds.Segment) -> ccsds.Rows:
    """With quaternions, scalar first, for values."""
    from scipy.spatial.transform import Rotation

    kind = segment.choice("ATTITUDE_TYPE", list(_WIDTHS))
    widths = [_WIDTHS[kind]]
    if kind.startswith("QUATERNION"):
        rows = segment.rows(("QC", "Q1", "Q2", "Q3"), widths, _UNITS)
        if segment.states:  # XML names each component
            return rows
        order = segment.choice("QUATERNION_TYPE", ("FIRST", "LAST"), _implied(segment, "LAST"))
        return rows if order == "FIRST" else rows._replace(values=np.roll(rows.values, 1, axis=1))
    angles: Floats
    if kind.startswith("SPIN"):
        axes, rows = "ZXZ", segment.rows(("SPIN_ALPHA", "SPIN_DELTA", "SPIN_ANGLE"), widths, _UNITS)
        angles = rows.values * (1.0, -1.0, 1.0) + (90.0, 90.0, 0.0)
    else:
        axes = segment.get("EULER_ROT_SEQ").upper().translate(str.maketrans("123", "XYZ"))
        if not re.fullmatch(r"([XYZ])(?!\1)([XYZ])(?!\2)[XYZ]", axes):
            raise segment.error("EULER_ROT_SEQ", "EULER_ROT_SEQ is three axes, like 321 or ZXZ")
        by_axis, numbered = [f"{axis}_ANGLE" for axis in axes], ["ANGLE_1", "ANGLE_2", "ANGLE_3"]
        named = {leaf.name for state in segment.states[:1] for leaf in state.leaves}
        rows = segment.rows(by_axis if named & set(by_axis) else numbered, widths, _UNITS)
        angles = rows.values
    turns = Rotation.from_euler(axes, np.nan_to_num(angles), degrees=True)
    quaternion = turns.as_quat(scalar_first=True)
    quaternion[np.isnan(angles).any(axis=1)] = np.nan
    return rows._replace(values=quaternion)


def _implied(segment: ccsds.Segment, value: str) -> str | None:
    """Version 2 fixes what version 1 must state."""
    return value if segment.version >= 2 else None
