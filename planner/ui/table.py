"""Showing a read-only table."""

from typing import Any

import pandas as pd
import streamlit as st
from pandas.api import types

_MOST_ROWS_IN_VIEW = 14
_ROW_PIXELS = 30


def show_table(frame: pd.DataFrame, period: str | None = None, **dataframe: Any) -> Any:
    """With thousands separators and readable dates; only one period's rows if it is given."""
    if period is not None:
        frame = frame[frame["Period"] == period]
    columns: dict[str, Any] = {}
    for name, column in frame.items():
        if types.is_datetime64_any_dtype(column):
            columns[str(name)] = st.column_config.DatetimeColumn(format="ddd D MMM HH:mm")
        elif types.is_numeric_dtype(column) and not types.is_bool_dtype(column):
            is_whole = (column.dropna().round(2) % 1 == 0).all()
            columns[str(name)] = st.column_config.NumberColumn(
                format="%,.0f" if is_whole else "%,.2f"
            )
    return st.dataframe(
        frame,
        hide_index=True,
        placeholder="",
        column_config=columns | dataframe.pop("column_config", {}),
        **table_size(len(frame)) | dataframe,
    )


def table_size(rows: int) -> dict[str, Any]:
    """Compact rows, and a height that stops before the bottom of a laptop's screen."""
    is_long = rows > _MOST_ROWS_IN_VIEW
    height = (_MOST_ROWS_IN_VIEW + 1) * _ROW_PIXELS if is_long else "content"
    return {"row_height": _ROW_PIXELS, "height": height}
