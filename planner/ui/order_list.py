"""The orders of a plan, as a table that can be searched."""

from functools import lru_cache

import streamlit as st

from planner.core.evaluation import Evaluation
from planner.reports.tables import order_table
from planner.reports.tables.order_tables import matching
from planner.ui.table import show_table

_order_table = lru_cache(maxsize=4)(order_table)


def search_box(key: str) -> str:
    return st.text_input(
        "Search the orders",
        key=f"{key}-search",
        placeholder="Order, customer or item",
        icon=":material/search:",
        label_visibility="collapsed",
        width=300,
    )


def show_orders(evaluation: Evaluation, search: str) -> None:
    table = matching(_order_table(evaluation), search)
    if table.empty:
        st.info("No order has these words. Search for fewer.")
    else:
        with st.container():  # or it takes the column widths of the table that it replaces
            show_table(table)
