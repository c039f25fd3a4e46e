"""The figures of `--plot`. Matplotlib is imported only when one is asked for."""

from typing import IO, Any

from .._files.output import suffix_of
from .._series.compare import Comparison
from .._series.series import AttitudeSeries

_FORMATS = ("png", "svg", "pdf")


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
