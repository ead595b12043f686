"""The home screen: a sample, the user's own files or the template."""

import streamlit as st

from planner.core import wording
from planner.generator.samples import SAMPLES
from planner.ui import new_plan, state
from planner.ui.data import sources
from planner.ui.data.upload import upload_box
from planner.ui.page import DATA, PLAN, link, page
from planner.ui.run_picker import run_name
from planner.ui.text import escape


def show_work_so_far() -> None:
    problem, faults, runs = state.current_problem(), state.current_faults(), state.listed_runs()
    if problem is None and not faults and not runs:
        return
    with st.container(border=True):
        st.subheader("Carry on where you left off", anchor=False)
        if problem is not None:
            whose = "Your plant" if state.has_own_data() else "The sample plant"
            st.markdown(f"{whose}: {escape(wording.plant_in_words(problem))}")
        elif faults:
            st.markdown(f"Your data has {wording.count(len(faults), 'thing')} left to fix.")
        with st.container(horizontal=True, vertical_alignment="center"):
            if problem is not None and st.button("Make a plan", type="primary"):
                new_plan.go_to_new_plan()
            link(DATA, "See or edit the data")
            if runs:
                link(PLAN, f"Latest run: {escape(run_name(runs[0]))}", run=runs[0].id)


def show_ways_to_start() -> None:
    sample, own, template = st.columns(3, border=True)
    with sample:
        st.subheader(":material/play_circle: Try a sample", anchor=False)
        st.markdown("See a plan for a synthetic plant. Nothing to fill in.")
        first, *others = SAMPLES
        sources.sample_button(first, "Try the sample plant", is_primary=True)
        for other in others:
            sources.sample_button(other, f"Try the {other.title}")
    with own:
        st.subheader(":material/upload_file: Upload my files", anchor=False)
        st.markdown("One workbook, or separate files. Demand and changeovers are enough to begin.")
        if upload_box("Upload my files"):
            st.switch_page(DATA)
    with template:
        st.subheader(":material/description: Start from scratch", anchor=False)
        st.markdown("Fill in the template in Excel, then upload it.")
        sources.template_button()
        if not state.has_own_data():
            sources.blank_button()


with page("Home", heading=False):
    st.title("Production planner", anchor=False)
    st.markdown(
        "What to bottle each week, how much and in which order, and which syrup tanks to mix: "
        "at the lowest cost of stock, late orders and changeovers."
    )
    show_work_so_far()
    show_ways_to_start()
    st.caption("Your data and plans are saved on the computer that runs the planner.")
