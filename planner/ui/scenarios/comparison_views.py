"""The verdicts, figures, charts and differences of runs side by side."""

from collections.abc import Sequence

import streamlit as st

from planner.reports import charts
from planner.reports.charts.what_if_charts import costs_side_by_side
from planner.scenarios import comparison
from planner.scenarios.comparison import Side
from planner.scenarios.differences import describe_differences, shown
from planner.scenarios.proof import Verdict
from planner.ui.chart import show_chart
from planner.ui.figures_table import show_figures
from planner.ui.page import PLAN, WHAT_IF, link
from planner.ui.table import show_table
from planner.ui.text import bullets, escape

_MOST_CHANGES_NAMED = 3


def show_comparison(sides: Sequence[Side], run_ids: Sequence[str]) -> None:
    views = {
        "Cost and service": _figures,
        "Sequences": _sequences,
        "Lots that moved": _moves,
        "Input differences": _inputs,
    }
    tabs = st.tabs(list(views), key="compare-tab", on_change="rerun")
    for tab, view in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab:
                view(sides)
    with st.container(horizontal=True):
        for side, run_id in zip(sides, run_ids, strict=True):
            link(PLAN, f"Open {side.label[0]}", run=run_id)
        link(WHAT_IF, "Another variant of A", run=run_ids[0])


def show_verdict(base: Side, other: Side, *, with_input: bool) -> Verdict:
    verdict = comparison.verdict(base, other)
    changes = describe_differences(base.problem, other.problem) if with_input else []
    if len(changes) > _MOST_CHANGES_NAMED:
        changes = [*changes[:_MOST_CHANGES_NAMED], "and more under Input differences"]
    text = f"**{escape(other.label)}.** {escape(verdict.text)}"
    if changes:
        text += f"  \nInput: {escape(' · '.join(changes))}"
    if verdict.is_proven and not verdict.is_rough:
        st.info(text, icon=":material/verified:")
    else:
        st.warning(text, icon=":material/help:")
    return verdict


def _figures(sides: Sequence[Side]) -> None:
    left, right = (
        st.columns(2, gap="medium") if len(sides) == 2 else (st.container(), st.container())
    )
    with left:
        show_figures(comparison.figures_table(sides), even=True, height="content")
    costs = {side.label: side.evaluation.cost for side in sides if side.evaluation}
    currencies = {side.problem.currency for side in sides}
    if costs and len(currencies) == 1:
        with right:
            show_chart(costs_side_by_side(costs, *currencies), "compare-costs")


def _sequences(sides: Sequence[Side]) -> None:
    plans = {side.label: side.evaluation for side in sides if side.evaluation}
    if plans:
        show_chart(charts.gantts(plans), "compare-gantts")
    else:
        st.info("None of these runs has a plan.")


def _moves(sides: Sequence[Side]) -> None:
    base, *others = sides
    st.caption("Moved: to another period. Reordered: within its period. Resized: a new quantity.")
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
