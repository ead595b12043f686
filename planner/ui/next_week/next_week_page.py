"""Which plan Next week works from, and whether it shows the form or what a roll changed."""

import streamlit as st

from planner.planning.next_week import has_newer_entries
from planner.planning.own_plans import own_plan
from planner.runs import Run
from planner.runs.records import REPLAN_NOTES
from planner.ui import state
from planner.ui.next_week.roll_form import show_roll_form
from planner.ui.page import HOME, NEXT_WEEK, PLAN, link
from planner.ui.progress import show_progress
from planner.ui.release import release_in_words, release_run_button
from planner.ui.replan.result_view import show_replan
from planner.ui.text import escape
from planner.ui.view_switch import pick_view

_VIEWS = {"changes": "What changed", "roll": "Roll it forward"}


def show_next_week() -> None:
    header = st.container(horizontal=True, vertical_alignment="center", gap="medium")
    header.title("Next week", anchor=False, width="content")
    is_named = "run" in st.query_params
    run = (None if is_named else state.base_run()) or state.current_run()
    if run is None:
        st.info("There is no plan yet. Make one first.")
        link(PLAN if state.current_problem() else HOME, "Make a plan")
        return
    if run.is_active:
        if not show_progress([run.id]):
            st.rerun()  # it ended just now
        return
    with header:
        is_result = is_named and REPLAN_NOTES in run.tags and pick_view(_VIEWS) == "changes"
        st.caption(_source_in_words(run), width="stretch")
    if is_result:
        _show_rolled(run)
    elif run.plan is not None:
        with st.container():
            _warn_unless_released(run)
        show_roll_form(run)
    else:
        st.info("This run has no plan to roll forward.")
        link(PLAN, "Make a plan", new="1")


def _show_rolled(run: Run) -> None:
    if has_newer_entries(state.store(), run):
        st.warning("The entries have changed since this plan was rolled. Roll again to use them.")
    with show_replan(run):
        if run.parent_id and run.release is None:
            link(NEXT_WEEK, "Correct the entries and roll again", run=run.parent_id, view="roll")


def _source_in_words(run: Run) -> str:
    name = escape(run.title)
    if run.is_released and run.release:
        return f"{escape(release_in_words(run.release))}: {name}"
    return name


def _warn_unless_released(run: Run) -> None:
    if own_plan(state.store(), run).is_edited:
        st.info("Your edits to this plan on the Plan page are rolled only once you release them.")
    if run.is_released:
        return
    if state.released():
        text = "This is not the released plan, which is the one that the factory follows."
    else:
        text = "No plan is released yet. Release the one that the factory follows."
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown(f":orange[:material/warning:] {text}", width="stretch")
        if state.released():
            link(NEXT_WEEK, "Roll the released plan")
        release_run_button(run)
