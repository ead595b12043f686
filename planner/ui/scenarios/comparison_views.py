"""The figures, charts and differences of runs side by side."""

from collections.abc import Sequence
from typing import Literal

import streamlit as st

from planner.reports import charts
from planner.reports.charts.what_if_charts import costs_side_by_side
from planner.reports.order_service import on_time_meaning
from planner.scenarios import comparison
from planner.scenarios.comparison import Side
from planner.scenarios.differences import describe_differences
from planner.scenarios.input_entries import shown
from planner.ui.chart import show_chart
from planner.ui.figures_table import show_figures
from planner.ui.table import show_table
from planner.ui.text import bullets, escape

_HALF_PIXELS = 530


def show_comparison(sides: Sequence[Side]) -> None:
    has_orders = any(side.problem.orders for side in sides)
    views = {
        "Cost and service": _figures,
        "Late orders and items" if has_orders else "Late items": _lateness,
        "Sequences": _sequences,
        "Lots that moved": _moves,
        "Input differences": _inputs,
    }
    tabs = st.tabs(list(views), key="compare-tab", on_change="rerun")
    for tab, view in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab:
                view(sides)


def _figures(sides: Sequence[Side]) -> None:
    is_pair = len(sides) == 2
    width: int | Literal["stretch"] = _HALF_PIXELS if is_pair else "stretch"
    with st.container(horizontal=is_pair, gap="medium"):  # it wraps on a narrow screen
        left, right = st.container(width=width), st.container(width=width)
    with left:
        show_figures(comparison.figures_table(sides), even=True, height="content")
        st.caption(" ".join(dict.fromkeys(on_time_meaning(side.problem) for side in sides)))
    costs = {side.label: side.evaluation.cost for side in sides if side.evaluation}
    currencies = {side.problem.currency for side in sides}
    if costs and len(currencies) == 1:
        with right:
            show_chart(costs_side_by_side(costs, *currencies), "compare-costs")


def _lateness(sides: Sequence[Side]) -> None:
    base, *others = sides
    for other in others:
        items = comparison.lateness_table(base, other)
        found = {"order": comparison.orders_table(base, other), "item": items}
        tables = {noun: table for noun, table in found.items() if table is not None}
        words = [f"No {noun} is more or less late." for noun, x in tables.items() if x.empty]
        about = " ".join(words) if tables else "It takes two plans."
        st.markdown(f"**{escape(other.label)}.** {about}")
        for table in tables.values():
            if not table.empty:
                show_table(table)


def _sequences(sides: Sequence[Side]) -> None:
    plans = {side.label: side.evaluation for side in sides if side.evaluation}
    if plans:
        show_chart(charts.gantts(plans), "compare-gantts")
    else:
        st.info("None of these runs has a plan.")


def _moves(sides: Sequence[Side]) -> None:
    base, *others = sides
    where = "period or line" if base.problem.has_several_lines else "period"
    st.caption(f"Moved: to another {where}. Reordered: within its own. Resized: a new quantity.")
    for other in others:
        moves = comparison.moves_table(base, other)
        words = (
            "It takes two plans to see what moved."
            if moves is None
            else comparison.moves_in_words(moves)
        )
        st.markdown(f"**{escape(other.label)}.** {words}")
        if moves is not None and not moves.empty:
            show_table(moves)


def _inputs(sides: Sequence[Side]) -> None:
    base, *others = sides
    table = comparison.input_table(sides)
    if table.empty:
        st.info("These runs have the same input.")
        return
    for other in others:
        changes = describe_differences(base.problem, other.problem) or ["The same as the base."]
        st.markdown(f"**{escape(other.label)}**\n\n{bullets(changes)}")
    show_figures(table.map(shown), names=2, even=True)
