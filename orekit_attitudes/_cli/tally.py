"""Watching a long run go by."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._attitude.series import AttitudeSeries

_PLOTTED_EPOCHS = 20_000


class Tally:
    """Counts the chunks that pass, shows progress on a terminal, and keeps enough for a plot."""

    def __init__(self, total: int, for_plot: bool) -> None:
        self._total, self._for_plot = total, for_plot
        self.count = self.measured = self.first = self.last = 0
        self.thinned: list[AttitudeSeries] = []

    def watch(self, parts: Iterator[AttitudeSeries]) -> Iterator[AttitudeSeries]:
        from tqdm import tqdm

        stride = -(-self._total // _PLOTTED_EPOCHS)
        style: dict[str, Any] = {
            "unit": " epochs",
            "unit_scale": True,
            "leave": False,
            "delay": 0.5,
        }
        with tqdm(total=self._total, disable=None, **style) as progress:
            for part in parts:
                self.first, self.last = self.first if self.count else part._tai[0], part._tai[-1]
                self.count += len(part)
                self.measured += 0 if part._measured is None else int(part._measured.sum())
                if self._for_plot:
                    self.thinned.append(part[np.arange(0, len(part), stride)])
                yield part
                progress.update(len(part))
