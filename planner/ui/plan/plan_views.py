"""A plan's charts and tables, in tabs. Only the open tab is built."""

from collections.abc import Callable, Mapping
from functools import partial

import streamlit as st

from planner.core.evaluation import Evaluation
from planner.reports import charts
from planner.reports import plan_tables as report_tables
from planner.ui.chart import show_chart
from planner.ui.table import show_table

_MOST_SYRUP_BARS = 100
_MOST_TANKS_LISTED = 20_000


def show_plan_views(
    evaluation: Evaluation, key: str = "plan", more: Mapping[str, Callable[[], None]] | None = None
) -> None:
    """``more`` adds tabs of the page's own. The charts' keys start with ``key``."""
    views: dict[str, Callable[[], None]] = {
        name: partial(view, evaluation, key)
        for name, view in (
            ("Schedule", _schedule),
            ("Tanks", _tanks),
            ("Costs", _costs),
            ("Stock", _stock),
            ("Line load", _load),
        )
    }
    views |= more or {}
    tabs = st.tabs(list(views), key=f"{key}-tab", on_change="rerun")
    for tab, view in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab:
                view()


def _pick_period(evaluation: Evaluation, key: str, *, start_on_first: bool = False) -> str | None:
    """``None`` for all periods."""
    name = st.selectbox(
        "Period",
        ["", *(period.name for period in evaluation.problem.periods)],
        index=int(start_on_first),
        format_func=lambda name: name or "All periods",
        key=f"{key}-period",
        label_visibility="collapsed",
        width=220,
    )
    return name or None


def _tanks(evaluation: Evaluation, key: str) -> None:
    if not evaluation.tanks:
        st.info("This plan uses no syrup, so it needs no tanks.")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("How full each tank is", anchor=False)
        is_crowded = len(evaluation.tanks) > _MOST_SYRUP_BARS
        period = _pick_period(evaluation, f"{key}-tanks", start_on_first=is_crowded)
    show_chart(charts.tank_fills(evaluation, period), f"{key}-tank-fills")
    st.subheader("Tanks used against the limit", anchor=False)
    show_chart(charts.tank_counts(evaluation), f"{key}-tank-counts")
    st.subheader("When each tank is needed", anchor=False)
    if sum(use.count for use in evaluation.tanks) > _MOST_TANKS_LISTED:
        st.info("There are too many tanks to list. Check the quantities and Tank litres.")
    else:
        show_table(report_tables.tank_table(evaluation), period)


def _costs(evaluation: Evaluation, key: str) -> None:
    left, right = st.columns([2, 3], gap="medium")
    with left:
        st.subheader("By kind", anchor=False)
        show_chart(charts.cost_by_kind(evaluation), f"{key}-cost-by-kind")
    with right:
        st.subheader("By period", anchor=False)
        show_chart(charts.cost_by_period(evaluation), f"{key}-cost-by-period")
    st.subheader("By item", anchor=False)
    st.caption("A changeover is charged to the item that it prepares, and overtime to no item.")
    show_chart(charts.cost_by_item(evaluation), f"{key}-cost-by-item")


def _stock(evaluation: Evaluation, key: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Stock and backorders against demand", anchor=False)
        item = st.selectbox(
            "Item",
            [item.name for item in evaluation.problem.items],
            index=None,
            placeholder="All items together",
            key=f"{key}-stock-item",
            label_visibility="collapsed",
            width=300,
        )
    show_chart(charts.stock(evaluation, item), f"{key}-stock")
    st.subheader("Closing stock of every item", anchor=False)
    st.caption(
        "Blue: in stock, deeper the longer it lasts. Yellow: under safety stock. Red: late. "
        "Blank: none in stock."
    )
    show_chart(charts.stock_map(evaluation), f"{key}-stock-map")


def _load(evaluation: Evaluation, key: str) -> None:
    show_chart(charts.load(evaluation), f"{key}-load")


def _schedule(evaluation: Evaluation, key: str) -> None:
    period = _pick_period(evaluation, f"{key}-schedule")
    # On a laptop these two would push the notes out of view. The downloads have them.
    table = report_tables.schedule_table(evaluation).drop(columns=["Syrup", "Filling minutes"])
    show_table(table, period, column_config={"Note": st.column_config.Column(width=230)})
