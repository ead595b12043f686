"""Line down: which line has stopped, and until when."""

from datetime import datetime

import streamlit as st

from planner.core import wording
from planner.core.calendar import moment_at
from planner.core.errors import InputError
from planner.core.now import is_running, plant_now
from planner.core.plant_time import time_after
from planner.core.problem import Problem
from planner.planning import replans
from planner.planning.breakdowns import line_down
from planner.replanning.line_down import LineDown
from planner.runs import Run
from planner.scenarios.line_time import breakdown_at
from planner.ui import state
from planner.ui.guard import guard
from planner.ui.menu import REPLAN
from planner.ui.text import escape

_USUAL_HOURS = (1, 2, 4, 8)


def line_down_button(run: Run) -> None:
    """Draw nothing for a plan that has no dates, or that has ended."""
    now = replans.replan_time(run.problem)
    if now and st.button("Line down", icon=":material/build:"):
        _ask(run.id, now)


@st.dialog("Line down", width="medium")
@guard()
def _ask(asked_of: str, now: datetime) -> None:
    run = state.released_run()
    if run is None:
        st.info("No released plan is running.")
        return
    problem, line = run.problem, None
    if run.id != asked_of:
        st.info("A newer plan has been released. The stop is planned into that one.")
    if problem.has_several_lines:
        names = [own.name for own in problem.lines]
        line = st.pills("Which line?", names, format_func=escape, key="line-down-line")
    usual = now if is_running(problem, now) else _first_shift(problem)
    if plant_now(problem) < now or usual != now:
        st.info(f"The released plan only starts on {wording.moment(usual)}.")
    if lasting := breakdown_at(problem, now, line):
        until = f"{line or 'The line'} is down until {wording.moment(lasting.end)}."
        st.info(escape(f"{until} The time that you give here takes the place of that."))
    stopped = _time_field("Stopped at", usual, f"line-down-from-{usual}")
    end = _ask_end(stopped, problem.time_zone)
    st.caption("Nothing changes for the factory until you release the new plan.")
    if end is None:
        return
    if problem.has_several_lines and line is None:
        st.warning("Choose the line first.")
        return
    try:
        run_id = line_down(state.store(), run, LineDown(line, stopped, end))
    except InputError as error:
        st.warning(escape(error), icon=":material/block:")
    else:
        state.open_run(run_id, REPLAN)


def _first_shift(problem: Problem) -> datetime:
    first_minutes = (line.clocks[0].starts[0] for line in problem.arrays.lines)
    return moment_at(problem, problem.periods[0], min(first_minutes))


def _ask_end(stopped: datetime, zone: str | None) -> datetime | None:
    """Return the time at which the line is back, once a button says so."""
    end = None
    st.markdown(":small[For how long?]")
    with st.container(horizontal=True):
        for hours in _USUAL_HOURS:
            if st.button(wording.count(hours, "hour"), type="primary"):
                end = time_after(stopped, 60 * hours, zone)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        back = _time_field(
            "Or back at", time_after(stopped, 24 * 60, zone), f"line-down-to-{stopped}"
        )
        return back if st.button("Replan") else end


def _time_field(label: str, usual: datetime, key: str) -> datetime:
    return st.datetime_input(label, usual, format="YYYY-MM-DD", step=300, key=key, width=240)
