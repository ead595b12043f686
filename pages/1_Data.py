"""The plant's data: upload it, see what was understood, and edit every table."""

import streamlit as st

from planner import workbook
from planner.core import wording
from planner.generator.samples import SAMPLES
from planner.reports import charts
from planner.ui import new_plan, state
from planner.ui.chart import show_chart
from planner.ui.data import sources, upload
from planner.ui.data.upload_report import show_upload_report
from planner.ui.downloads import download
from planner.ui.faults import show_faults
from planner.ui.page import page
from planner.ui.table_editor import edit_tables
from planner.ui.text import escape
from planner.workbook import Tables


def show_changeover_map() -> None:
    problem = state.current_problem()
    if problem is None:
        st.info("The map appears once nothing is left to fix in the data.")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        measure = st.segmented_control(
            "Show",
            ("Minutes", "Cost"),
            default="Minutes",
            required=True,
            label_visibility="collapsed",
        )
        st.caption("Every changeover as the plan counts it, with rules and matrix put together.")
    figure = charts.changeover_heat_map(problem, "cost" if measure == "Cost" else "minutes")
    show_chart(figure, "changeover-map")


def show_actions(tables: Tables) -> None:
    problem = state.current_problem()
    sources.earlier_data_button()
    download(
        "Download the data",
        lambda: workbook.workbook_bytes(problem) if problem else workbook.tables_workbook(tables),
        "plant-data.xlsx",
        help="These tables as a workbook, to edit in Excel and upload again.",
    )
    if st.button("Make a plan", type="primary", disabled=problem is None):
        upload.forget()
        new_plan.go_to_new_plan()


def status() -> str:
    if problem := state.current_problem():
        words = escape(wording.plant_in_words(problem))
        return f":green[:material/check_circle:] **Ready to plan:** {words}"
    faults = state.current_faults()
    sheets = ", ".join(dict.fromkeys(fault.sheet for fault in faults if fault.sheet))
    return (
        f":red[:material/error:] **{wording.count(len(faults), 'thing')} to fix**"
        f"{f' in {escape(sheets)}' if sheets else ''}. The list is under the table."
    )


with page("Data", heading=False):
    toolbar = st.container(horizontal=True, vertical_alignment="center")
    toolbar.title("Data", anchor=False, width="content")
    with toolbar.container(key="slim-upload"):
        if upload.upload_box("Upload a workbook, or a new demand file"):
            st.rerun()
    # The editor keeps its place in the page, and so its cursor, whatever comes and goes above it.
    with st.container():
        if latest := upload.latest():
            show_upload_report(latest)
    tables = state.current_tables()
    if tables is None:
        st.info("There is no data yet. Upload your files above, or start in one of these ways.")
        with st.container(horizontal=True):
            sources.sample_button(SAMPLES[0], "Try the sample plant", is_primary=True)
            sources.template_button()
            sources.blank_button()
    else:
        with toolbar:
            show_actions(tables)
        st.markdown(status())
        more = {"Changeover map": show_changeover_map}
        if (edited := edit_tables(tables, "table", more, in_url=True)) is not None:
            state.save_edits(edited)
            st.rerun()
        show_faults(state.current_faults())
