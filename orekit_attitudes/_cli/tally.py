"""Watching a long run go by."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._series.series import AttitudeSeries, timeline_of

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
                timeline = timeline_of(part)
                self.first = self.first if self.count else timeline.tai[0]
                self.count, self.last = self.count + len(part), timeline.tai[-1]
                self.measured += 0 if timeline.measured is None else int(timeline.measured.sum())
                if self._for_plot:
                    self.thinned.append(part[np.arange(0, len(part), stride)])
                yield part
                progress.update(len(part))
