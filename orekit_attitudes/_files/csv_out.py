"""Attitude as CSV."""

from collections.abc import Iterable
from typing import IO, Any

from .._attitude.series import AttitudeSeries, columns_of
from .._jvm.timescales import to_stamps
from .output import Layout, one_field, rows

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
_FORMATS = {"q0": "%.15f", "q1": "%.15f", "q2": "%.15f", "q3": "%.15f"}
_FORMATS_BY_UNIT = {"_rad_s": "%.15f", "_deg": "%.9f", "_m_s": "%.7f", "_m": "%.5f"}


def write(file: IO[bytes], parts: Iterable[AttitudeSeries], layout: Layout) -> None:
    """`parts` are against `layout.frame`."""
    template = None
    for part in parts:
        columns = _columns(part, layout)
        if template is None:
            template = ",".join(map(_format_of, columns)) + "\n"
            file.write("".join(f"# {line}\n" for line in _comments(part, layout)).encode())
            file.write(f"{','.join(columns)}\n".encode())
        file.write(rows(template, list(columns.values())))


def _columns(part: AttitudeSeries, layout: Layout) -> dict[str, Any]:
    columns = {
        layout.time_scale.lower(): to_stamps(part._tai, layout.time_scale),
        **columns_of(part),
    }
    if layout.frame != "GCRF":
        columns["frame"] = [layout.frame] * len(part)
    for name, lever_arm in layout.points.items():
        position, velocity = part.point(lever_arm)
        columns |= {f"{name}_{axis}_m": position[:, i] for i, axis in enumerate("xyz")}
        columns |= {f"{name}_v{axis}_m_s": velocity[:, i] for i, axis in enumerate("xyz")}
    return columns


def _format_of(column: str) -> str:
    by_unit = (form for unit, form in _FORMATS_BY_UNIT.items() if column.endswith(unit))
    return _FORMATS.get(column) or next(by_unit, "%s")


def _comments(part: AttitudeSeries, layout: Layout) -> list[str]:
    lines = [f"orekit-attitudes CSV format {FORMAT}"]
    lines += map(one_field, [f"object: {layout.object_name or part.mission}", *layout.notes])
    lines += _CONVENTIONS.format(frame=layout.frame, scale=layout.time_scale).split("\n")
    if part.array_angles is not None:
        lines.append("array1 array2: about body +x and -x (both cell normals lean toward body -y)")
    if layout.points:
        lines.append(f"point columns: position and velocity in {layout.frame}")
    return lines
