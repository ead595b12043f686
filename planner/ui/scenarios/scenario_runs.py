"""The plan that a scenario starts from, and the way to its comparison."""

from typing import NoReturn

import streamlit as st

from planner.core import wording
from planner.core.errors import InputError
from planner.planning.origins import is_up_to_date
from planner.planning.scenarios import Comparison
from planner.planning.starting_points import Rest, StartingPoint, starting_point
from planner.runs import Run
from planner.ui import state
from planner.ui.faults import show_faults
from planner.ui.menu import ACTUALS, HOME, PLAN, SCENARIOS, link
from planner.ui.run_picker import run_labels
from planner.ui.text import escape

_PICKER = "scenario-base"


def pick_base() -> StartingPoint | None:
    """The run in the URL, else the released plan, else the plant's latest; in a select box."""
    run = state.current_run() if st.query_params.get("run") else state.base_run()
    if run is None:
        return None
    labels = run_labels(state.listed_runs())
    labels.setdefault(run.id, run.title)
    if (release := state.released()) and release.run_id in labels:
        name = wording.one_line(release.name) or labels[release.run_id]
        labels[release.run_id] = f"Released plan, version {release.version}: {name}"
    st.session_state[_PICKER] = run.id
    st.selectbox(
        "Start from",
        labels,
        format_func=labels.__getitem__,
        key=_PICKER,
        on_change=lambda: st.query_params.update(run=st.session_state[_PICKER]),
        width=520,
    )
    store, start = state.store(), start_from(run)
    if start.rest:
        _show_rest(start.rest)
    elif store.latest().id and not is_up_to_date(store, run):
        st.markdown(
            ":orange[:material/difference:] The plant's data has changed since this plan was made. "
            "A scenario starts from the plan's own data, without those changes."
        )
    return start


def start_from(run: Run) -> StartingPoint:
    """End the page, with what to fix, if a plan that is being followed cannot be cut."""
    try:
        return starting_point(state.store(), run)
    except InputError as error:
        show_why_not_from_now(error)
        st.stop()


def show_why_not_from_now(error: InputError) -> None:
    show_faults(error.faults, "To fix before anything can start from now")
    if any(fault.sheet == "Actuals" for fault in error.faults):
        link(ACTUALS, "Correct the actuals")


def _show_rest(rest: Rest) -> None:
    data = "today's data" if rest.basis.data else "the plan's own data"
    st.markdown(
        f":material/schedule: This plan is running, so a scenario starts on "
        f"**{wording.moment(rest.at)}**, with the actuals and {data}. The past stays as it is."
    )
    if rest.basis.blocker:
        st.markdown(f":orange[:material/difference:] {escape(rest.basis.blocker)}")


def show_no_plan_yet() -> None:
    st.info("There is no plan yet to try a change on. Make one first.")
    link(PLAN if state.current_problem() else HOME, "Make a plan")


def compare(runs: Comparison) -> NoReturn:
    query = {"view": "compare", "runs": f"{runs.base},{runs.scenario}"}
    st.switch_page(SCENARIOS, query_params=query)
