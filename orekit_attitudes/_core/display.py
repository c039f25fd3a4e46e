"""Small tables for Jupyter and pandas."""

import html
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .algebra import Floats
from .dates import Dates

if TYPE_CHECKING:
    from pandas import DataFrame


def html_table(title: str, rows: Iterable[Sequence[str]], header: Sequence[str] = ()) -> str:
    """The first cell of a row names it."""

    def line(cells: Sequence[str], rest: str) -> str:
        first, *others = map(html.escape, cells)
        return f"<tr><th>{first}</th>{''.join(f'<{rest}>{c}</{rest}>' for c in others)}</tr>"

    lines = [line(header, "th")] if header else []
    lines += (line(cells, "td") for cells in rows)
    return f"<table><caption>{html.escape(title)}</caption>{''.join(lines)}</table>"


def text_table(title: str, rows: Sequence[Sequence[str]]) -> str:
    """The same for a terminal. The first row is the header."""
    first, *others = (
        max(12, *(len(cell) + 2 for cell in column)) for column in zip(*rows, strict=True)
    )
    lines = (name.ljust(first) + "".join(map(str.rjust, cells, others)) for name, *cells in rows)
    return "\n".join([title, *lines])


class Tabled(ABC):
    """A result that prints as one table, at a terminal and in a notebook."""

    @abstractmethod
    def _table(self) -> tuple[str, list[list[str]]]:
        """Its title and its rows, of which the first is the header."""

    def __repr__(self) -> str:
        return text_table(*self._table())

    def _repr_html_(self) -> str:
        title, (header, *rows) = self._table()
        return html_table(title, rows, header)


class Statistics(Tabled):
    """Of differences (n, 3) along or about three axes."""

    @property
    @abstractmethod
    def _values(self) -> Floats: ...

    @property
    def mean(self) -> Floats:
        """The mean (3,) for each axis, in metres or radians."""
        return self._values.mean(axis=0)

    @property
    def rms(self) -> Floats:
        """The RMS (3,) for each axis, in metres or radians. Its norm is the 3D RMS."""
        return np.sqrt(np.mean(self._values**2, axis=0))

    @property
    def largest(self) -> Floats:
        """The size (3,) of the largest difference for each axis, in metres or radians."""
        return np.abs(self._values).max(axis=0)


def statistics_rows(
    unit: str, names: Iterable[str], values: Floats, decimals: int
) -> list[list[str]]:
    """A header; then the mean, the RMS and the largest size of each column of `values`."""
    rows = [[unit, "mean", "rms", "largest"]]
    for name, v in zip(names, values.T, strict=True):
        figures = v.mean(), np.sqrt(np.mean(v**2)), np.abs(v).max()
        rows.append([name, *(f"{x:z.{decimals}f}" for x in figures)])
    return rows


def data_frame(utc: Dates, columns: Mapping[str, Any]) -> "DataFrame":
    try:
        import pandas
    except ImportError:
        raise ImportError("to_dataframe needs pandas: pip install pandas") from None
    return pandas.DataFrame(columns, index=pandas.Index(utc, name="utc"))
