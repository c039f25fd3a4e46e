"""Small tables for Jupyter and pandas."""

import html
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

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


def data_frame(utc: Dates, columns: Mapping[str, Any]) -> "DataFrame":
    try:
        import pandas
    except ImportError:
        raise ImportError("to_dataframe needs pandas: pip install pandas") from None
    return pandas.DataFrame(columns, index=pandas.Index(utc, name="utc"))
