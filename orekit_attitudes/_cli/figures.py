"""What a run shows: its progress, and the figures of `--plot`, for which alone Matplotlib loads."""

from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from .._files.output import suffix_of
from .._series.compare import Comparison
from .._series.series import AttitudeSeries, timeline_of

_FORMATS = ("png", "svg", "pdf")
_PLOTTED_EPOCHS = 20_000


def check(name: str) -> None:
    if suffix_of(name) not in _FORMATS:
        raise ValueError(f"{name}: the name of a plot must end in .png, .svg or .pdf")
    from .. import plots  # noqa: F401  (raises if the extra is missing)


def save_series(series: AttitudeSeries, file: IO[bytes], name: str) -> None:
    from .. import plots

    figure = _figure(11.0, 5.0)
    left, right = figure.subfigures(1, 2)
    plots.angles(series, left.subplots(3, sharex=True))
    plots.beta(series, right.subplots())
    figure.savefig(file, format=suffix_of(name))


def save_residuals(comparison: Comparison, file: IO[bytes], name: str) -> None:
    from .. import plots

    figure = _figure(8.0, 5.0)
    plots.residuals(comparison, figure.subplots(3, sharex=True))
    figure.savefig(file, format=suffix_of(name))


def _figure(width: float, height: float) -> Any:
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), dpi=120, layout="constrained")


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
                measured = timeline.configuration.measured
                self.measured += 0 if measured is None else int(measured.sum())
                if self._for_plot:
                    self.thinned.append(part[np.arange(0, len(part), stride)])
                yield part
                progress.update(len(part))
