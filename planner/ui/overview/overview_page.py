"""The overview of the released plan, or of the run that a planner's link names."""

import streamlit as st

from planner.core import wording
from planner.core.checker import checked
from planner.planning.actuals import adherence
from planner.reports.overview import Room, Section, overview_sections
from planner.runs import Run
from planner.ui import state
from planner.ui.downloads import show_plan_downloads
from planner.ui.headline import show_headline
from planner.ui.menu import PLAN, link
from planner.ui.text import escape
from planner.ui.watch import redraw_on_change

_ROOM = Room(lines=50, periods=26, past_periods=13, builds=5)
_WATCH_SECONDS = 20
_STYLE = """<style>
.st-key-overview .stMarkdown { overflow-x: auto; }
.st-key-overview td { white-space: nowrap; }
</style>"""


def show_overview_page() -> None:
    run = _run_in_view()
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        st.title("Overview", anchor=False, width="content")
        if run is not None:
            with st.container(horizontal=True, width="content"):
                show_plan_downloads(run)
    if run is None:
        st.info("There is no released plan yet. Its overview will appear here by itself.")
        if state.may("plan"):
            link(PLAN, "Make a plan and release it")
    else:
        _show_run(run)
    redraw_on_change(state.released(), state.released, _WATCH_SECONDS)


def _run_in_view() -> Run | None:
    """A viewer may see only the released plan."""
    asked, release = st.query_params.get("run"), state.released()
    if not asked or (release and asked == release.run_id):
        return state.released_run()
    if state.may("plan") and (run := state.first_sound([asked])):
        return run
    why = "is not among the saved runs" if state.may("plan") else "is open only to planners"
    st.warning(f"The run in this link {why}, so this page is for the released plan.")
    return state.released_run()


def _show_run(run: Run) -> None:
    stamp = run.stamp.on(run.problem)
    st.markdown(f"**{escape(stamp.name)}** · {escape(stamp.status)}")
    if run.plan is None:
        st.info("This run has no plan, so there is nothing to show.")
        if state.may("plan"):
            link(PLAN, "See why", run=run.id)
        return
    report = checked(run.problem, run.plan)
    show_headline(report.evaluation, can_run=report.is_valid)
    st.caption(escape(wording.plant_in_words(run.problem)))
    st.html(_STYLE)
    with st.container(key="overview", gap="xsmall"):
        for section in overview_sections(report.evaluation, adherence(state.store()), _ROOM):
            _show_section(section)


def _show_section(section: Section) -> None:
    st.subheader(section.title, anchor=False)
    for sentence in section.sentences:
        st.markdown(escape(sentence))
    if section.rows:
        head, *body = (" | ".join(map(escape, row)) for row in (section.columns, *section.rows))
        sides = "--- | " + " | ".join("--:" for _ in section.columns[1:])
        st.markdown("\n".join(f"| {line} |" for line in (head, sides, *body)))
