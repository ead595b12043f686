"""Showing a table whose figures are already in words."""

from typing import Any

import pandas as pd
import streamlit as st

from planner.ui.table import show_table

_EVEN_PIXELS = 150


def show_figures(table: pd.DataFrame, *, names: int = 1, even: bool = False, **more: Any) -> None:
    """The columns after the first ``names`` are figures, with ``even`` all of one width."""
    figure = st.column_config.TextColumn(alignment="right", width=_EVEN_PIXELS if even else None)
    show_table(table, column_config=dict.fromkeys(table.columns[names:], figure), **more)
