"""A progress bar for long work, at a terminal or in a notebook."""

import sys
from typing import Any

_DELAY = 5.0  # s


def progress(description: str, unit: str, total: int | None = None) -> Any:
    from tqdm import tqdm

    hidden = False if "ipykernel" in sys.modules else None  # None hides it in a file or a pipe
    return tqdm(desc=description, unit=unit, total=total, disable=hidden, leave=False, delay=_DELAY)
