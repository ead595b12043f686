"""The Data page's layout: the upload, what became of it, and the editor."""

from collections.abc import Callable

import streamlit as st

from planner import workbook
from planner.core.idle_rules import idle_rules
from planner.core.problem import Problem
from planner.generator.samples import SAMPLES
from planner.reports import charts
from planner.runs.drafts import PLANT_DATA
from planner.ui import new_plan, state
from planner.ui.chart import show_chart
from planner.ui.data import sources, upload
from planner.ui.data.glance import show_glance
from planner.ui.data.readiness import readiness
from planner.ui.data.suggestions import offer_suggestions
from planner.ui.data.upload_report import show_upload_report
from planner.ui.downloads import download
from planner.ui.editor import save_merged
from planner.ui.faults import show_faults
from planner.ui.table_editor import edit_tables
from planner.ui.text import bullets
from planner.workbook import Tables


def show_data_page() -> None:
    toolbar = st.container(horizontal=True, vertical_alignment="center")
    toolbar.title("Data", anchor=False, width="content")
    with toolbar.container(key="slim-upload", width=440):
        if upload.upload_box("Upload a workbook, or a new demand file"):
            st.rerun()
    # The editor keeps its place in the page, and so its cursor, whatever comes and goes above it.
    with st.container():
        if latest := upload.latest():
            show_upload_report(latest)
    read, tables = state.draft(PLANT_DATA), state.current_tables()
    if tables is None:
        _show_ways_to_start()
        return
    with toolbar:
        _show_actions(tables)
    st.markdown(readiness(latest is not None and not latest.is_in_use))
    more = {"At a glance": _once_sound(show_glance), "Changeover map": _once_sound(_show_map)}
    edited, faults = edit_tables(tables, "table", more, in_url=True), state.current_faults()
    if edited is None and faults:
        show_faults(faults)
        edited = offer_suggestions(tables, faults)
    if edited is not None:
        save_merged(PLANT_DATA, read, workbook.dump_tables(edited))
        st.rerun()
    if (problem := state.current_problem()) and (idle := idle_rules(problem)):
        notices = [f"{notice.sheet}: {notice.message} {notice.remedy}" for notice in idle]
        st.warning(f"**Rules without effect**\n\n{bullets(notices)}", icon=":material/warning:")


def _show_ways_to_start() -> None:
    show_faults(state.current_faults())
    st.info("There is no data yet. Upload your files above, or start in one of these ways.")
    with st.container(horizontal=True):
        sources.sample_button(SAMPLES[0], "Try the sample plant", is_primary=True)
        sources.template_button()
        sources.blank_button()
        sources.earlier_data_button()


def _show_actions(tables: Tables) -> None:
    problem = state.current_problem()
    sources.earlier_data_button()
    download(
        "Download the data",
        lambda: workbook.workbook_bytes(problem) if problem else workbook.tables_workbook(tables),
        "plant-data.xlsx",
        help="These tables as a workbook, to edit in Excel and upload again.",
    )
    if st.button("Make a plan", type="primary", disabled=problem is None):
        if (latest := upload.latest()) and latest.is_in_use:
            upload.forget()
        new_plan.go_to_new_plan()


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
