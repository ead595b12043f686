"""The page's views, and what it says while there is no plan to report against."""

import streamlit as st

from planner.planning.entering_actuals import reporting
from planner.ui import state
from planner.ui.actuals.adherence_view import show_adherence
from planner.ui.actuals.entry_view import show_entry
from planner.ui.actuals.speeds_view import show_speeds
from planner.ui.actuals.upload_view import show_upload
from planner.ui.menu import DATA, HOME, PLAN, REPLAN, link
from planner.ui.view_switch import pick_view

_VIEWS = {
    "enter": ("Enter", show_entry),
    "upload": ("Upload", show_upload),
    "adherence": ("Adherence", show_adherence),
    "speeds": ("Real speeds", show_speeds),
}


def show_actuals_page() -> None:
    header = st.container(horizontal=True, vertical_alignment="center", gap="medium")
    header.title("Actuals", anchor=False, width="content")
    run = state.released_run()
    if run is None:
        st.info(
            "Here you report what the lines filled, against the lots of the released plan. "
            "No plan is released yet."
        )
        link(PLAN if state.current_problem() else HOME, "Make a plan and release it")
        return
    if not run.problem.is_dated:
        st.info(
            "Actuals are reported by the clock, and the released plan has no dates. Give each "
            "period a Start and an End, then make a plan and release it."
        )
        link(DATA, "Enter the periods' dates")
        return
    seen = reporting(state.store(), run)
    with header:
        view = pick_view({word: label for word, (label, _) in _VIEWS.items()})
        if seen.record.actuals.spans:
            link(REPLAN, "Replan with these actuals")
    _VIEWS[view][1](seen)
