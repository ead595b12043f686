"""Variants of a run, and sweeps of one factor."""

import streamlit as st

from planner.runs import Run
from planner.scenarios.comparison import MOST_SIDES
from planner.ui import state
from planner.ui.page import COMPARE, link, page
from planner.ui.run_picker import require_run
from planner.ui.scenarios.sweep_view import show_sweep, show_sweep_form
from planner.ui.scenarios.variant_views import show_edited_variant, show_factor_variant
from planner.ui.view_switch import pick_view

VIEWS = {"change": "Change a factor", "edit": "Edit the tables", "sweep": "Sweep a factor"}


def link_to_variants(base: Run) -> None:
    variants = [run.id for run in state.listed_runs() if run.parent_id == base.id]
    if variants:
        runs = [base.id, *reversed(variants[: MOST_SIDES - 1])]
        link(COMPARE, "Compare the base with its latest variants", runs=",".join(runs))


with page("Scenarios", "Try a change on a copy of a run. The plant's own data stays as it is."):
    with st.container(horizontal=True, vertical_alignment="bottom"):
        base = require_run("Base run", with_plan=False)
        view = pick_view(VIEWS)
    if view == "sweep":
        show_sweep_form(base)
        show_sweep()
    else:
        (show_edited_variant if view == "edit" else show_factor_variant)(base)
        link_to_variants(base)
