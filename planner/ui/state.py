"""What the pages share: the store, the plant's data, the released plan and the run in view.

The data lives in the store and the run's id in the URL, so a refresh loses neither. The store
here can only be read: a page writes through the use cases in ``planner.planning``.
"""

from collections.abc import Iterable
from typing import Literal, NoReturn

import streamlit as st

from planner.core.errors import Fault
from planner.core.problem import Problem
from planner.plant_data.tables import problem_in
from planner.runs import DamagedRun, Release, Role, Run, RunSummary, Version
from planner.ui import visitor
from planner.ui.page import DATA, HOME, PLAN, link
from planner.ui.text import escape
from planner.ui.visitor import store

_LAST_RUN = "last_run"
_DAMAGED_DATA = Fault(
    message="The plant's saved data is damaged.",
    remedy="Upload it again, bring back a version in History, or restore a backup.",
)


def may(deed: Literal["plan", "admin"]) -> bool:
    """For what a page offers. The store enforces it."""
    return visitor.plant().role >= (Role.ADMIN if deed == "admin" else Role.PLANNER)


def current_problem() -> Problem | None:
    """``None`` while there is no data or it has faults."""
    return _read(store().latest())[0]


def current_faults() -> tuple[Fault, ...]:
    return _read(store().latest())[1]


def require_sound_data() -> Version:
    """Return the plant's data. If it cannot be planned with, say what to do and end the page."""
    version = store().latest()
    problem, faults = _read(version)
    if faults:
        st.info("The plant's data is not ready to plan with yet.")
        link(DATA, "See what to fix on the Data page")
    elif problem is None:
        st.info("There is no data yet.")
        link(HOME, "Try the sample plant or upload your files")
    if problem is None:
        st.stop()
    return version


def released() -> Release | None:
    return store().released()


def released_run() -> Run | None:
    latest = released()
    return first_sound([latest.run_id]) if latest else None


def base_run() -> Run | None:
    """The released run, else the plant's newest own run that has a plan."""
    ended = (s.id for s in own_runs() if s.cost is not None and not s.is_active)
    return released_run() or first_sound(ended)


def listed_runs() -> list[RunSummary]:
    """Newest first, without the many runs of a sweep or study: their own pages list those."""
    return [summary for summary in store().summaries() if not summary.tags.get("unlisted")]


def own_runs() -> list[RunSummary]:
    """Newest first, without experiments."""
    return [summary for summary in listed_runs() if not summary.is_experiment]


def current_run() -> Run | None:
    """The run in the URL, else the own run last viewed, else the newest. Puts it in the URL."""
    asked = st.query_params.get("run")
    run = first_sound([asked]) if asked else None
    if asked and run is None:
        st.warning("The run in this link is not among the saved runs. It may have been deleted.")
    if run is None:
        own = [summary.id for summary in own_runs()]
        last = st.session_state.get(_LAST_RUN)
        run = first_sound(sorted(own, key=lambda run_id: run_id != last))
    if run is not None:
        select_run(run.id)
    return run


def select_run(run_id: str) -> None:
    st.session_state[_LAST_RUN] = run_id
    if st.query_params.get("run") != run_id:
        st.query_params["run"] = run_id


def open_run(run_id: str, page: str = PLAN) -> NoReturn:
    """Go to a page with that run in view. Not for use in a callback."""
    st.session_state[_LAST_RUN] = run_id
    st.switch_page(page, query_params={"run": run_id})


def first_sound(run_ids: Iterable[str]) -> Run | None:
    for run_id in run_ids:
        try:
            if run := store().get(run_id):
                return run
        except DamagedRun as error:
            st.warning(escape(error.faults[0].message))
    return None


def _read(version: Version) -> tuple[Problem | None, tuple[Fault, ...]]:
    if version.is_damaged:
        return None, (_DAMAGED_DATA,)
    return problem_in(version.data) if version.id else (None, ())
