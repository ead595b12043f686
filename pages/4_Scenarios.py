"""Try a change on a plan, compare the outcome and release it; and every saved run."""

import streamlit as st

from planner.ui.page import page
from planner.ui.scenarios.compare_view import show_compare_view
from planner.ui.scenarios.run_list_view import show_run_list
from planner.ui.scenarios.scenario_runs import pick_base, show_no_plan_yet
from planner.ui.scenarios.sweep_view import show_sweep, show_sweep_form
from planner.ui.scenarios.variant_views import show_edited_variant, show_factor_variant
from planner.ui.view_switch import pick_view

VIEWS = {
    "change": "Try a change",
    "edit": "Edit the tables",
    "sweep": "Sweep",
    "compare": "Compare",
    "runs": "Saved runs",
}

with page("Scenarios", heading=False):
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        st.title("Scenarios", anchor=False, width="content")
        view = pick_view(VIEWS)
    if view == "compare":
        show_compare_view()
    elif view == "runs":
        show_run_list()
    elif (base := pick_base()) is None:
        show_no_plan_yet()
    elif view == "sweep":
        show_sweep_form(base)
        show_sweep()
    else:
        (show_edited_variant if view == "edit" else show_factor_variant)(base)
        st.caption("The plant's data and the released plan stay as they are until you release it.")
