"""The lots that differ between two plans of one problem."""

from collections.abc import Sequence

import streamlit as st

from planner.core import wording
from planner.core.evaluation import Evaluation
from planner.core.now import now_if_running
from planner.core.plan import Plan
from planner.reports import charts
from planner.scenarios.moved_lots import moved_lots, moved_lots_table
from planner.ui.chart import show_chart
from planner.ui.table import show_table


def show_plan_changes(evaluations: dict[str, Evaluation], key: str, periods: Sequence[str]) -> None:
    """``evaluations`` are the plan before and the plan after, by label. Only ``periods`` count."""
    before, after = (
        Plan(tuple(lot for lot in evaluation.plan.lots if lot.period in periods))
        for evaluation in evaluations.values()
    )
    problem = next(iter(evaluations.values())).problem
    if not (moved := moved_lots(before, after, periods)):
        st.markdown("No lot differs between the two plans.")
        return
    st.subheader("Lots that changed", anchor=False)
    show_table(moved_lots_table(moved))
    changed = {place.period for lot in moved for place in (lot.before, lot.after) if place}
    show_chart(charts.gantts(evaluations, changed, now_if_running(problem)), f"{key}-gantts")
    if same := len(periods) - len(changed):
        st.caption(f"Not drawn: {wording.count(same, 'period')} in which no lot differs.")
