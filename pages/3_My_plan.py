"""Edit a run's plan, pin its lots, and solve on from it."""

import streamlit as st

from planner.core import wording
from planner.core.checker import Report, check
from planner.core.evaluation import Evaluation, evaluate
from planner.editing.savings import improvement_in_words, own_plan_in_words
from planner.runs import Run
from planner.ui import state
from planner.ui.headline import show_headline
from planner.ui.page import page
from planner.ui.plan.lot_editor import edit_lots, edited_period
from planner.ui.plan.own_plan import OwnPlan
from planner.ui.plan.own_plan_actions import show_actions
from planner.ui.plan.pin_list import show_conflict, show_pins
from planner.ui.plan.plan_views import show_plan_views
from planner.ui.plan_changes import show_plan_changes
from planner.ui.progress import show_progress
from planner.ui.run_picker import pick_run, require_run
from planner.ui.text import bullets, escape

MOST_RULES_IN_VIEW = 3
MOST_LOTS_CHARTED = 250  # a browser takes too long to redraw more after every edit


def show_verdict(own: OwnPlan, report: Report, base: Evaluation | None) -> None:
    run, rules = own.run, [violation.message for violation in report.violations]
    other = "the saved plan" if run.tags.get("own_plan") else "the optimised plan"
    words = own_plan_in_words(report, base.cost.total, other) if base else ""
    if rules:
        heading = f"**Your plan breaks {wording.count(len(rules), 'rule')}.** {escape(words)}"
        st.error(f"{heading}\n\n{bullets(rules[:MOST_RULES_IN_VIEW])}", icon=":material/error:")
        if len(rules) > MOST_RULES_IN_VIEW:
            with st.expander(f"All {len(rules):,} broken rules"):
                st.markdown(bullets(rules))
        return
    if base is None:
        words = "Your plan keeps every rule."
    elif own.plan == own.original.plan:
        words = f"This is {other}, unchanged. Pick a lot to change it or pin it."
        if run.start is not None and not own.is_edited:
            words = improvement_in_words(check(run.problem, run.start), base.cost.total)
    st.success(escape(words), icon=":material/check_circle:")


def chart_the_edited_period(run: Run) -> None:
    """Whenever another period is taken up; the chart's own picker still has the last word."""
    period, picker = edited_period(), "my-plan-sequence-period"
    if st.session_state.get("charted") != (run.id, period) or picker not in st.session_state:
        st.session_state["charted"] = (run.id, period)
        st.session_state[picker] = period if period in run.problem.arrays.period_index else ""


def show_own_plan(run: Run) -> None:
    own, result = OwnPlan(run), run.result
    report = own.checked()
    base = evaluate(run.problem, result.plan) if result and result.plan is not None else None
    show_actions(own, report)
    if result is not None and result.status == "infeasible":
        show_conflict(own, result)
    show_headline(report.evaluation, base)
    lots, pins = st.tabs(["Lots", "Pins"], key="my-plan-part", on_change="rerun")
    if lots.open:
        with lots:
            edit_lots(own, report)
    if pins.open:
        with pins:
            show_pins(own)
    show_verdict(own, report, base)
    more = {}
    if base is not None:
        other = "Saved" if run.tags.get("own_plan") else "Optimised"
        both = {other: base, "My plan": report.evaluation}
        more["Side by side"] = lambda: show_plan_changes(both, "my-plan-changes")
    if len(own.plan.lots) > MOST_LOTS_CHARTED:
        chart_the_edited_period(run)
    show_plan_views(report.evaluation, "my-plan", more)


with page("My plan", heading=False):
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title("My plan", anchor=False, width="content")
        current = pick_run(show_label=False) if state.listed_runs() else None
    current = current or require_run(with_plan=False)
    if not current.is_active:
        show_own_plan(current)
    elif not show_progress([current.id]):
        st.rerun()  # it ended just now
