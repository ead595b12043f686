"""The answer that a plan opens with."""

import re
from collections.abc import Callable
from typing import Literal

import streamlit as st

from planner.core import wording
from planner.core.evaluation import Evaluation
from planner.reports.order_service import on_time_meaning, order_service
from planner.ui.text import escape

# A change stands beside its figure: below it, it would push the Gantt away under the pointer.
_STYLE = """<style>
.st-key-headline [data-testid="stMetric"] > div {
  display: flex; flex-wrap: wrap; align-items: center; column-gap: 0.5rem;
}
.st-key-headline [data-testid="stMetricLabel"] { flex-basis: 100%; }
.st-key-headline > * { flex: 1 1 7rem; }
</style>"""
# Its label, its value, that value in words, whether more is better, and its help.
_Figure = tuple[
    str,
    Callable[[Evaluation], float],
    Callable[[float], str],
    Literal["normal", "inverse", "off"],
    str,
]


def show_headline(
    evaluation: Evaluation, against: Evaluation | None = None, *, can_run: bool = True
) -> None:
    """Orders, cost, service, changeover hours and load, with the change from ``against`` if given.

    A plan that cannot run gets grey figures.
    """
    problem, currency = evaluation.problem, evaluation.problem.currency
    figures: tuple[_Figure, ...] = (
        (
            "Total cost",
            lambda e: e.cost.total,
            lambda value: wording.money(value, currency),
            "inverse",
            "Stock, late orders, changeovers and every other cost. The tab Costs splits it.",
        ),
        (
            "Demand on time" if problem.has_days else "Demand on time, by period end",
            lambda e: e.on_time_share,
            wording.percent,
            "normal",
            f"The share of all units that ship on time. {on_time_meaning(problem)}",
        ),
        (
            "Changeover time",
            lambda e: float(e.setup_minutes.sum()),
            wording.hours,
            "inverse",
            "Line time spent on changeovers and startups, over all periods.",
        ),
        (
            "Line load",
            lambda e: e.line_load,
            wording.percent,
            "off",
            "All working time as a share of the capacity. Over 100% is overtime.",
        ),
    )
    st.html(_STYLE)
    with st.container(horizontal=True, key="headline"):
        if problem.orders:
            _show_orders(evaluation, against, can_run)
        for label, measure, in_words, colour, note in figures:
            change = 0.0 if against is None else measure(evaluation) - measure(against)
            delta = f"{'+' if change > 0 else '-'}{escape(in_words(abs(change)))}"
            value = escape(in_words(measure(evaluation)))
            st.metric(
                label,
                value if can_run else f":gray[{value}]",
                delta=delta if re.search("[1-9]", delta) and "<" not in delta else None,
                delta_color=colour if can_run else "off",
                help=note,
            )


def _show_orders(evaluation: Evaluation, against: Evaluation | None, can_run: bool) -> None:
    service = order_service(evaluation)
    # Between different orders, more lines on time would not mean better service.
    is_comparable = against is not None and against.problem.orders == evaluation.problem.orders
    change = service.on_time - order_service(against).on_time if is_comparable else 0
    colour = "orange" if can_run else "gray"
    st.metric(
        wording.ORDERS_ON_TIME,
        service.figure if can_run and not service.late else f":{colour}[{service.figure}]",
        delta=f"{change:+,}" if change else None,
        delta_color="normal" if can_run else "off",
        help=service.summary,
    )
