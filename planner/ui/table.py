"""Showing a read-only table."""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd
import streamlit as st
from pandas.api import types

from planner.core import wording

MOST_ROWS_IN_VIEW = 14
_ROW_PIXELS = 30
_ALERT = {"background-color": "rgba(228,87,46,0.28)", "font-weight": "bold"}


def show_table(
    frame: pd.DataFrame, period: str | None = None, *, alerts: Sequence[int] = (), **dataframe: Any
) -> Any:
    """Rounded as everywhere, with readable dates; only one period's rows if it is given.

    ``alerts`` are the labels of the rows that stand out.
    """
    if period is not None:
        frame = frame[frame["Period"] == period]
    own_columns = dataframe.pop("column_config", {})
    columns: dict[str, Any] = {}
    frame = frame.copy()
    for name, column in frame.items():
        if name in own_columns:
            continue
        if types.is_datetime64_any_dtype(column):
            columns[str(name)] = st.column_config.DatetimeColumn(format="ddd D MMM HH:mm")
        elif types.infer_dtype(column) == "date":
            columns[str(name)] = st.column_config.DateColumn(format="ddd D MMM YYYY")
        elif types.is_numeric_dtype(column) and not types.is_bool_dtype(column):
            frame[name] = column.map(_rounded, na_action="ignore")
            columns[str(name)] = st.column_config.NumberColumn(format="%,f")
    return st.dataframe(
        frame.style.set_properties((list(alerts), slice(None)), **_ALERT) if len(alerts) else frame,
        hide_index=True,
        placeholder="",
        column_config=columns | own_columns,
        **table_size(len(frame)) | dataframe,
    )


def _rounded(value: float) -> float:
    return float(wording.number(value).replace(",", "")) if math.isfinite(value) else math.nan


def table_size(rows: int, most: int = MOST_ROWS_IN_VIEW) -> dict[str, Any]:
    """Compact rows, and a height that stops before the bottom of a laptop's screen."""
    height = (most + 1) * _ROW_PIXELS if rows > most else "content"
    return {"row_height": _ROW_PIXELS, "height": height}
