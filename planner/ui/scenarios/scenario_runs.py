"""The plan that a scenario starts from, and the way to its comparison."""

from typing import NoReturn

import streamlit as st

from planner.core import wording
from planner.planning.origins import is_up_to_date
from planner.planning.scenarios import Comparison
from planner.runs import Run
from planner.ui import state
from planner.ui.page import HOME, PLAN, SCENARIOS, link
from planner.ui.run_picker import run_labels

_PICKER = "scenario-base"


def pick_base() -> Run | None:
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
    store = state.store()
    if store.latest().id and not is_up_to_date(store, run):
        st.markdown(
            ":orange[:material/difference:] The plant's data has changed since this plan was made. "
            "A scenario starts from the plan's own data, without those changes."
        )
    return run


def show_no_plan_yet() -> None:
    st.info("There is no plan yet to try a change on. Make one first.")
    link(PLAN if state.current_problem() else HOME, "Make a plan")


def compare(runs: Comparison) -> NoReturn:
    query = {"view": "compare", "runs": f"{runs.base},{runs.scenario}"}
    st.switch_page(SCENARIOS, query_params=query)
