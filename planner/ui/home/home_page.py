"""The page that everyone opens."""

from datetime import date

import streamlit as st

from planner.generator.samples import SAMPLES
from planner.runs import Role
from planner.ui import state, visitor
from planner.ui.data import sources
from planner.ui.data.upload import upload_box
from planner.ui.home.last_night import show_last_night
from planner.ui.home.lost_bookings import show_lost_bookings
from planner.ui.home.next_steps import show_next_steps
from planner.ui.home.released_week import show_released_week
from planner.ui.menu import DATA, PLANTS, link
from planner.ui.page import page
from planner.ui.replan.unreleased import show_unreleased_breakdowns
from planner.ui.run_bin import show_damaged_runs
from planner.ui.text import escape
from planner.ui.watch import redraw_on_change

_WATCH_SECONDS = 20


def show_home_page() -> None:
    with page("Home", heading=False, needs=Role.VIEWER):
        plant, run = visitor.plant(), state.released_run()
        is_planner, is_shared = plant.role >= Role.PLANNER, len(visitor.plants().all()) > 1
        if is_shared:  # a phone hides the menu that names it
            st.markdown(f":material/factory: {escape(plant.name)}")
        show_last_night()
        if is_planner:
            show_lost_bookings()
        if is_planner and run is not None:
            show_unreleased_breakdowns(run)
        if run is not None:
            show_released_week(run, show_next_steps if is_planner else None)
        else:
            st.title("Production planner", anchor=False)
        if not is_planner:
            if run is None:
                st.info("There is no released plan to show. It will appear here by itself.")
        elif run is None:
            st.markdown(
                "What to bottle each week, how much and in which order, and which syrup to mix: "
                "at the lowest cost of stock, late orders and changeovers."
            )
            if state.store().latest().id or state.own_runs():
                with st.container(border=True):
                    show_next_steps(None)
                    if (problem := state.current_problem()) and problem.is_dated:
                        st.caption("Once a plan is released, sales can ask for dates here.")
            _show_ways_to_start()
        else:
            with st.expander("Start with other data"):
                _show_ways_to_start()
        if is_planner:
            show_damaged_runs()
        if not visitor.has_sign_in() and not is_shared:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.caption("Your data and plans are saved on the computer that runs the planner.")
                link(PLANTS, "Add a plant")
        # A screen on the factory floor stays open for days, and must not show an old week.
        redraw_on_change(
            (state.released(), plant.role, date.today()),
            lambda: (state.store().released(), visitor.plant().role, date.today()),
            _WATCH_SECONDS,
        )


def _show_ways_to_start() -> None:
    sample, own, template = st.columns(3, border=True)
    with sample:
        st.subheader("Try a sample", anchor=False)
        st.markdown("See a plan for a synthetic plant. Nothing to fill in.")
        first, *others = SAMPLES
        sources.sample_button(first, "Try the sample plant", is_primary=True)
        for other in others:
            sources.sample_button(other, f"Try the {other.title}")
    with own:
        st.subheader("Upload my files", anchor=False)
        st.markdown("One workbook, or separate files. Demand and changeovers are enough to begin.")
        if upload_box("Upload my files", state.store().latest()):
            st.switch_page(DATA)
    with template:
        st.subheader("Start from scratch", anchor=False)
        st.markdown("Fill in the template in Excel, then upload it.")
        sources.template_button()
        sources.blank_button()
