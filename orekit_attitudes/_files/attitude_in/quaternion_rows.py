"""From the quaternions found on a file's lines to measured attitude."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from ..._attitudes.measured import Samples, cleaned, first_not_unit, in_gcrf
from ..._core.algebra import Floats, Ints
from ..._core.aliases import FrameLike
from ..._core.errors import warn
from ..._decoding.text import Text
from ..fields import parse_stamps


class QuaternionRows(NamedTuple):
    """One segment. Nothing is interpolated from it to the next."""

    lines: Ints
    tai: Ints
    quaternion: Floats  # (n, 4), body to `frame`; NaN where the file has no number
    frame: FrameLike

    @classmethod
    def parsed(
        cls,
        text: Text,
        lines: Sequence[int],
        stamps: Sequence[str],
        values: Sequence[Sequence[float]],
        scale: str,
        frame: FrameLike,
    ) -> Self:
        tai = parse_stamps(text, lines, stamps, scale)
        return cls(np.array(lines, dtype=np.int64), tai, np.reshape(values, (-1, 4)), frame)


def samples_from(text: Text, segments: Sequence[QuaternionRows]) -> Samples:
    parts: list[tuple[np.ndarray, ...]] = []
    holes = []
    for lines, tai, quaternion, frame in segments:
        if (missing := np.isnan(quaternion).any(axis=1)).any():
            holes += lines[missing].tolist()
            lines, tai, quaternion = lines[~missing], tai[~missing], quaternion[~missing]
        if (row := first_not_unit(quaternion)) is not None:
            length = np.linalg.norm(quaternion[row])
            raise text.error(int(lines[row]), f"the quaternion has length {length:.6g}, not 1")
        if len(tai):
            parts.append((tai, in_gcrf(tai, quaternion, frame), (tai == tai.min()) & bool(parts)))
    if not parts:
        raise text.error_at_end("the file holds no measured quaternion")
    if holes:
        count = "1 row" if len(holes) == 1 else f"the first of {len(holes):,} rows"
        warn(f"{text.name}, line {holes[0]}: {count} with empty or NaN components, left as a gap")
    return cleaned(*map(np.concatenate, zip(*parts, strict=True)))
