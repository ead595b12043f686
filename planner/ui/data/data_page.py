"""The Data page's layout: the upload, what became of it, and the editor."""

from collections.abc import Callable
from typing import Literal

import streamlit as st

from planner.core.idle_rules import idle_rules
from planner.core.problem import Problem
from planner.generator.samples import SAMPLES
from planner.planning import data
from planner.planning.profiles import remembered
from planner.planning.releases import has_moved_on_since
from planner.plant_data.cells import PlantData
from planner.plant_data.tables import problem_in
from planner.reports import charts
from planner.runs import Event
from planner.runs.records import UPLOADED
from planner.ui import new_plan, state
from planner.ui.chart import show_chart
from planner.ui.data import sources, upload
from planner.ui.data.glance import show_glance
from planner.ui.data.profiles_view import show_profiles, show_uploaded_mapping
from planner.ui.data.readiness import readiness
from planner.ui.data.upload_report import show_upload_report
from planner.ui.decisions import ask_to_save
from planner.ui.downloads import download_data
from planner.ui.editor import Editor
from planner.ui.faults import show_faults
from planner.ui.home.lost_bookings import show_lost_bookings
from planner.ui.menu import HISTORY, REPLAN, link
from planner.ui.plan.from_now import followed_on_todays_data
from planner.ui.table_editor import edit_tables, offer_suggestions
from planner.ui.text import bullets


def show_data_page() -> None:
    editor = Editor(data.PLANT)
    version = editor.version
    toolbar = st.container(horizontal=True, vertical_alignment="center")
    toolbar.title("Data", anchor=False, width="content")
    with toolbar.container(key="slim-upload", width=440):
        if upload.upload_box("Upload a workbook, orders, a forecast or a stock list", version):
            st.rerun()
    # The editor keeps its place in the page, and so its cursor, whatever comes and goes above it.
    with st.container():
        show_lost_bookings()
        show_uploaded_mapping()
        if latest := upload.latest():
            show_upload_report(latest)
    if not version.id or version.is_damaged:
        _show_ways_to_start()
        return
    status = st.container()
    more = {"At a glance": _once_sound(show_glance), "Changeover map": _once_sound(_show_map)}
    if remembered(state.store()).profiles:
        more["Profiles"] = show_profiles
    edit_tables(editor, "table", more, in_url=True)
    # Checking a large plant takes a while, so the grid has its answer first.
    problem, faults = problem_in(version.data)
    source = data.source_of_data(state.store())
    status.markdown(readiness(version.data, source, upload.waiting() is not None))
    with toolbar:
        _show_actions(version.data, source)
    if faults:
        show_faults(faults)
        offer_suggestions(editor, faults)
    if problem and (idle := idle_rules(problem)):
        notices = [f"{notice.sheet}: {notice.message} {notice.remedy}" for notice in idle]
        st.warning(f"**Rules without effect**\n\n{bullets(notices)}", icon=":material/warning:")


def _show_ways_to_start() -> None:
    show_faults(faults := state.current_faults())
    st.info("There is no data yet. Upload your files above, or start in one of these ways.")
    with st.container(horizontal=True):
        sources.sample_button(SAMPLES[0], "Try the sample plant", is_primary=True)
        sources.template_button()
        sources.blank_button()
        if faults:
            link(HISTORY)


def _show_actions(plant: PlantData, source: Event | None) -> None:
    if source is not None and source.action == UPLOADED:
        _offer_undo(source)
    download_data("Download the data", plant, "plant-data.xlsx")
    is_sound = problem_in(plant)[0] is not None
    goes_on = is_sound and followed_on_todays_data() is not None
    is_waiting = upload.waiting() is not None
    kind: Literal["primary", "secondary"] = "secondary" if is_waiting else "primary"
    about = "The files below are not taken in yet, so they would not count." if is_waiting else None
    if st.button(
        "Make a plan", help=about, type="secondary" if goes_on else kind, disabled=not is_sound
    ):
        _forget_upload()
        new_plan.go_to_new_plan()
    if goes_on and st.button("Replan from now", help=about, type=kind):
        _forget_upload()
        st.switch_page(REPLAN)


def _forget_upload() -> None:
    if (latest := upload.latest()) and latest.is_in_use:
        upload.forget()


def _offer_undo(uploaded: Event) -> None:
    def done() -> None:
        upload.forget()
        st.rerun()

    # Once a replan has taken the upload in, its rows are no longer all that it changed.
    if has_moved_on_since(state.store(), uploaded):
        return
    if st.button("Undo the upload", icon=":material/undo:") and uploaded.version:
        about = (
            f"This takes back: {data.event_in_words(uploaded)}, and what it did to the profiles. "
        )
        about += "Edits made since stay."
        change_set = data.undoing(state.store(), uploaded.version)
        ask_to_save("Undo the upload?", about, change_set, "Undo it", done)


def _once_sound(show: Callable[[Problem], None]) -> Callable[[], None]:
    def shown() -> None:
        if problem := state.current_problem():
            show(problem)
        else:
            st.info("This appears once nothing is left to fix in the data.")

    return shown


def _show_map(problem: Problem) -> None:
    line = None
    with st.container(horizontal=True, vertical_alignment="center"):
        if problem.has_several_lines:
            names = [line.name for line in problem.lines]
            line = st.selectbox("Line", names, label_visibility="collapsed", width=220)
        measure = st.segmented_control(
            "Show",
            ("Minutes", "Cost"),
            default="Minutes",
            required=True,
            label_visibility="collapsed",
        )
        st.caption("Every changeover as the plan counts it, with rules and matrix put together.")
    figure = charts.changeover_heat_map(problem, "cost" if measure == "Cost" else "minutes", line)
    show_chart(figure, "changeover-map")
