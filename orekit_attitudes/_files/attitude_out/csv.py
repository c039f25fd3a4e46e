"""Attitude as CSV."""

from collections.abc import Iterable
from typing import IO, Any

from ..._jvm.timescales import to_stamps
from ..._series.series import AttitudeSeries, columns_of, timeline_of
from ..output import Layout, one_field
from .rows import rows

FORMAT = 1

# No separator occurs in these lines, so a spreadsheet keeps each in one cell.
_CONVENTIONS = """\
reference frame: {frame}
time scale: {scale}
q0 to q3: Hamilton quaternion with the scalar first that turns body into {frame} coordinates
wx wy wz: angular velocity of the body against {frame} in body axes
roll pitch yaw: about T then N then R as in the CNES note (SWOT and Sentinel 6 attitude laws)
beta: asin(s.N) with s toward the Sun and N along position x inertial velocity
direction: backward is a half turn about the vertical"""
# By the end of a column's name. The other columns are text.
_DECIMALS = {"q0": 15, "q1": 15, "q2": 15, "q3": 15, "_rad_s": 15, "_deg": 9, "_m_s": 7, "_m": 5}


def write(file: IO[bytes], parts: Iterable[AttitudeSeries], layout: Layout) -> None:
    """`parts` are against `layout.frame`."""
    for i, part in enumerate(parts):
        columns = _columns(part, layout)
        if i == 0:
            file.write("".join(f"# {line}\n" for line in _comments(part, layout)).encode())
            file.write(f"{','.join(columns)}\n".encode())
        file.write(rows([(values, _decimals(name)) for name, values in columns.items()], ","))


def _columns(part: AttitudeSeries, layout: Layout) -> dict[str, Any]:
    columns = {
        layout.time_scale.lower(): to_stamps(timeline_of(part).tai, layout.time_scale),
        **columns_of(part),
    }
    if layout.quaternions_only:
        columns = dict(list(columns.items())[:5])
    if layout.frame != "GCRF":
        columns["frame"] = [layout.frame] * len(part)
    for name, lever_arm in layout.points.items():
        position, velocity = part.point(lever_arm)
        columns |= {f"{name}_{axis}_m": position[:, i] for i, axis in enumerate("xyz")}
        columns |= {f"{name}_v{axis}_m_s": velocity[:, i] for i, axis in enumerate("xyz")}
    return columns


def _decimals(column: str) -> int | None:
    return next((count for end, count in _DECIMALS.items() if column.endswith(end)), None)


def _comments(part: AttitudeSeries, layout: Layout) -> list[str]:
    lines = [f"orekit-attitudes CSV format {FORMAT}"]
    lines += map(one_field, [f"object: {layout.object_name or part.mission}", *layout.notes])
    lines += _CONVENTIONS.format(frame=layout.frame, scale=layout.time_scale).split("\n")
    if layout.quaternions_only:
        return lines[:-4]
    if part.array_angles is not None:
        lines.append("array1 array2: about body +x and -x (both cell normals lean toward body -y)")
    if layout.points:
        lines.append(f"point columns: position and velocity in {layout.frame}")
    return lines
