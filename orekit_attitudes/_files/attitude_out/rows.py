"""Columns as lines of text, formatted by whole arrays: several times faster than `%`.

Each column becomes a block of bytes, padded with NULs that are dropped at the end.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core.algebra import Floats, Ints

_Block = NDArray[np.uint8]
_FOUR_DIGITS = (np.arange(10_000)[:, None] // [1000, 100, 10, 1] % 10 + ord("0")).astype(np.uint8)


def rows(columns: Sequence[tuple[Any, int | None]], separator: str, blank: str = "") -> bytes:
    """Each column is its values and their decimals (16 at most), or None for ASCII text.

    `blank` stands where a number has no sign or is shorter than others.
    """
    blocks = []
    for values, decimals in columns:
        blocks += _fixed_point(values, decimals) if decimals else [_text(values)]
        blocks.append(_constant(separator, len(values)))
    blocks[-1][:] = ord("\n")
    padded = np.hstack(blocks).tobytes()
    return padded.replace(b"\0", blank.encode()) if blank else padded.translate(None, b"\0")


def _text(values: Any) -> _Block:
    return np.array(values, dtype="S").view(np.uint8).reshape(len(values), -1)


def _constant(character: str, count: int) -> _Block:
    return np.full((count, 1), ord(character), dtype=np.uint8)


def _fixed_point(values: Floats, decimals: int) -> list[_Block]:
    if not np.isfinite(values).all():
        raise ValueError("the series holds NaN or infinity")
    fraction, whole = np.modf(np.abs(values))
    carry, decimal_part = np.divmod(
        np.rint(fraction * 10.0**decimals).astype(np.int64), 10**decimals
    )
    integer_part = whole.astype(np.int64) + carry
    width = len(str(integer_part.max()))
    leading = _digits(integer_part, width)
    leading[:, :-1][integer_part[:, None] < 10 ** np.arange(width - 1, 0, -1)] = 0
    sign = _constant("-", len(values)) * (values < 0.0)[:, None]
    return [sign, leading, _constant(".", len(values)), _digits(decimal_part, decimals)]


def _digits(numbers: Ints, count: int) -> _Block:
    groups = []
    for _ in range(0, count, 4):
        higher = numbers // 10_000
        groups.append(_FOUR_DIGITS.view(np.uint32).take(numbers - higher * 10_000))
        numbers = higher
    return np.column_stack(groups[::-1]).view(np.uint8)[:, -count:]
