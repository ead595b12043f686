"""Which plan Next week works from, and whether it shows the form or what a roll changed."""

import streamlit as st

from planner.core import wording
from planner.runs import Run
from planner.ui import state
from planner.ui.next_week.roll_form import show_roll_form
from planner.ui.next_week.rolled_view import ROLLED, show_rolled
from planner.ui.page import NEXT_WEEK, PLAN, link
from planner.ui.plan.own_plan import OwnPlan
from planner.ui.progress import show_progress
from planner.ui.release import release_button
from planner.ui.run_picker import require_run, run_name
from planner.ui.text import escape
from planner.ui.view_switch import pick_view

_VIEWS = {"changes": "What changed", "roll": "Roll it forward"}


def show_next_week() -> None:
    header = st.container(horizontal=True, vertical_alignment="center", gap="medium")
    header.title("Next week", anchor=False, width="content")
    is_named = "run" in st.query_params
    run = (None if is_named else state.base_run()) or require_run(with_plan=False)
    if run.is_active:
        if not show_progress([run.id]):
            st.rerun()  # it ended just now
        return
    with header:
        is_result = is_named and ROLLED in run.tags and pick_view(_VIEWS) == "changes"
        st.caption(_source_in_words(run), width="stretch")
    if is_result:
        show_rolled(run)
    elif run.result is not None and run.result.plan is not None:
        with st.container():
            _warn_unless_released(run)
        show_roll_form(run, run.result.plan)
    else:
        st.info("This run has no plan to roll forward.")
        link(PLAN, "Make a plan", new="1")


def _source_in_words(run: Run) -> str:
    name = escape(run_name(run))
    if run.is_released and run.release:
        when = wording.moment(run.release.time)
        return f"The released plan, version {run.release.version} of {when}: {name}"
    return name


def _warn_unless_released(run: Run) -> None:
    if OwnPlan(run).is_edited:
        st.info("Your edits to this plan on the Plan page are rolled only once you release them.")
    if run.is_released:
        return
    if run.is_experiment:
        text = "This is an experiment. It is rolled forward only once it is adopted or released."
    elif state.released():
        text = "This is not the released plan, which is the one that the factory follows."
    else:
        text = "No plan is released yet. Release the one that the factory follows."
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown(f":orange[:material/warning:] {text}", width="stretch")
        if state.released():
            link(NEXT_WEEK, "Roll the released plan")
        release_button(run)
