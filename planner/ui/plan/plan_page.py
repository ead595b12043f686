"""The Plan page: start a solve, follow it, then read, edit, release and print its plan."""

from collections.abc import Callable

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from planner.core.checker import checked
from planner.core.evaluation import Evaluation
from planner.planning import scenarios
from planner.planning.origins import input_of, is_up_to_date, pending_replan
from planner.planning.own_plans import IS_FOLLOWED, OwnPlan, own_plan
from planner.planning.solves import solve_on_todays_data
from planner.planning.starting_points import now_if_followed
from planner.runs import ChangeSet, Run
from planner.runs.records import RESEARCH_ONLY
from planner.ui import new_plan, state
from planner.ui.gantt.widget import show_gantt
from planner.ui.guard import guard
from planner.ui.headline import show_headline
from planner.ui.menu import REPLAN, link
from planner.ui.outcome import show_no_plan
from planner.ui.plan.board import NOT_RUNNABLE, show_board
from planner.ui.plan.from_now import (
    adjust_button,
    followed_on_todays_data,
    rest_to_explain,
    show_earlier_edits,
)
from planner.ui.plan.own_comparison import show_own_comparison, show_own_headline
from planner.ui.plan.own_plan_actions import show_edit_buttons, show_print_and_release
from planner.ui.plan.pin_list import show_pins
from planner.ui.plan.plan_views import show_plan_views
from planner.ui.plan.statistics import show_statistics
from planner.ui.plan.verdict import show_notices, show_verdict
from planner.ui.plan.why import show_why
from planner.ui.progress import show_progress
from planner.ui.run_picker import pick_run
from planner.ui.scenarios.scenario_runs import compare
from planner.ui.text import bullets, escape

# Long text wraps beside its buttons, so that the Gantt stays where it is.
_STYLE = """<style>
.st-key-plan-verdict, .st-key-plan-verdict .stHorizontalBlock, .st-key-plan-toolbar { gap: 0.5rem; }
.st-key-plan-verdict > :first-child, .st-key-plan-verdict :has(> .stMarkdown) { flex: 1 1 16rem; }
.st-key-plan-verdict .stMarkdown p { line-height: 1.25; }
.st-key-plan-toolbar > :has(> .stSelectbox) { flex: 1 1 12rem; }
</style>"""


def show_plan_page() -> None:
    st.html(_STYLE)
    toolbar = st.container(horizontal=True, vertical_alignment="center", key="plan-toolbar")
    with toolbar:
        st.title("Plan", anchor=False, width="content")
        run = None if new_plan.is_asked_for() else pick_run(show_label=False)
        if run is not None and st.button(
            "New plan", icon=":material/add:", help="Solve the plant's current data."
        ):
            new_plan.go_to_new_plan()
    if run is None:
        new_plan.show_new_plan()
    elif not run.is_active:
        _show_ended(run, toolbar)
    elif not show_progress([run.id], show_plan=_show_best_so_far):
        st.rerun()  # it ended just now


def _show_best_so_far(run: Run) -> None:
    if run.result is not None and run.result.plan is not None:
        report = checked(run.problem, run.result.plan)
        show_headline(report.evaluation)
        show_gantt(report, "gantt-so-far")


def _show_ended(run: Run, toolbar: DeltaGenerator) -> None:
    is_followed = now_if_followed(run) is not None
    own = own_plan(state.store(), run, with_edits=not is_followed)
    has_plan = run.plan is not None
    base = checked(run.problem, own.original.plan).evaluation if has_plan else None
    if has_plan or own.is_edited:
        with toolbar:
            show_print_and_release(own)
    # The containers keep the Gantt at one place in the page, or an edit would build it anew.
    with st.container(gap="xsmall"):
        with st.container(gap="xsmall"):
            if not has_plan and not own.is_edited:
                show_no_plan(run)
            _show_whose_data(run)
            against = base if own.is_edited else None
            if not own.is_blank:
                show_own_headline(own.report.evaluation, against, can_run=own.report.is_valid)
            with st.container(horizontal=True, vertical_alignment="center", key="plan-verdict"):
                show_verdict(own, base)
                with st.container(horizontal=True, vertical_alignment="center", width="content"):
                    if is_followed:
                        adjust_button(run)
                    else:
                        show_edit_buttons(own)
            if is_followed:
                show_earlier_edits(run)
            show_notices(own, base)
        show_board(own, IS_FOLLOWED if is_followed else "")
    show_plan_views(own.report.evaluation, more=_more_tabs(own, base, is_followed))


def _show_whose_data(run: Run) -> None:
    store = state.store()
    if how := run.tags.get(RESEARCH_ONLY):
        words = f"This plan was made {how}. It may not run in your plant, so it cannot be released."
        st.markdown(f":violet-badge[:material/science: Trial] {escape(words)}")
        return
    if changes := input_of(store, run).changes:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                ":violet-badge[:material/science: Trial] Its changes reach the plant's data only "
                "if you release it.",
                width="content",
                help=bullets(store.in_words(ChangeSet(changes))),
            )
    if not store.latest().id or is_up_to_date(store, run):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        words = (
            ":orange[:material/difference:] The plant's data has changed since this plan was made."
        )
        followed = followed_on_todays_data()
        is_replan = pending_replan(store, run) is not None
        can_repeat = scenarios.own_changes(store, run) and (followed or not is_replan)
        if not (changes or followed):
            words += " **New plan** solves the current data."
        st.markdown(words, width="content")
        if not can_repeat and followed:
            link(REPLAN, "Replan from now with it")
        elif can_repeat and st.button(
            "Try it on today's data", type="tertiary", icon=":material/sync:"
        ):
            with guard():
                if followed:
                    compare(scenarios.try_again_from_now(store, run, followed))
                state.open_run(solve_on_todays_data(store, run))


def _more_tabs(
    own: OwnPlan, base: Evaluation | None, is_followed: bool
) -> dict[str, Callable[[], None]]:
    run, report = own.run, own.report

    def why() -> None:
        if is_followed:
            if rest := rest_to_explain(run):
                show_why(rest)
        elif report.is_valid:
            show_why(own)
        else:
            st.info(NOT_RUNNABLE)

    tabs = {"Why": why, "Pins": lambda: show_pins(own, is_locked=is_followed)}
    if base is not None and (result := run.result) is not None:
        if not is_followed:
            tabs["My changes"] = lambda: show_own_comparison(report.evaluation, base)
        tabs["Solver"] = lambda: show_statistics(run, result)
    return tabs
