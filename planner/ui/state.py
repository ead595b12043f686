"""What the pages share: the store, the plant's data, the released plan and the run in view.

The data lives in the store and the run's id in the URL, so a refresh loses neither. Whatever
writes raises ``Conflict`` if another window wrote since this one was drawn.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Literal, NoReturn

import streamlit as st

from planner import workbook
from planner.core.errors import Fault, InputError
from planner.core.problem import Problem
from planner.runs import DamagedRun, Release, Role, Run, RunSummary
from planner.runs.drafts import PLANT_DATA
from planner.ui import visitor
from planner.ui.page import DATA, HOME, PLAN, link
from planner.ui.revisions import revisions
from planner.ui.text import escape
from planner.ui.visitor import store
from planner.workbook import Tables

_LAST_RUN = "last_run"
_RELEASE = "the release"  # its version is followed as a draft's revision is
_DAMAGED_DATA = Fault(
    message="The plant's saved data is damaged.",
    remedy="Upload it again, take up a run's data, or restore a backup.",
)


@dataclass(frozen=True)
class EarlierData:
    """The user's own tables, as they were when something replaced them."""

    replaced: datetime
    text: str

    @property
    def tables(self) -> Tables:
        tables = _tables_in(self.text)
        if tables is None:
            raise InputError([Fault(message="This data is damaged.", remedy="Choose another.")])
        return tables


def may(deed: Literal["plan", "admin"]) -> bool:
    """For what a page offers. The store enforces it."""
    return visitor.plant().role >= (Role.ADMIN if deed == "admin" else Role.PLANNER)


def draft(key: str) -> str | None:
    saved = store().draft(key)
    revisions().note_read(key, saved.revision)
    return saved.text


def save_draft(key: str, text: str | None) -> None:
    """No ``text`` deletes it."""
    _write(key, lambda based_on: store().put_draft(key, text, based_on))


def current_tables() -> Tables | None:
    """The plant's tables as last edited, sound or not. ``None`` before anything is loaded."""
    text = draft(PLANT_DATA)
    return None if text is None else _tables_in(text)


def current_problem() -> Problem | None:
    """``None`` while there is no data or it has faults."""
    return _read_plant()[0]


def current_faults() -> tuple[Fault, ...]:
    return _read_plant()[1]


def require_problem() -> Problem:
    """The current problem. Without one, say what to do and end the page."""
    problem, faults = _read_plant()
    if faults:
        st.info("The plant's data is not ready to plan with yet.")
        link(DATA, "See what to fix on the Data page")
    elif problem is None:
        st.info("There is no data yet.")
        link(HOME, "Try the sample plant or upload your files")
    if problem is None:
        st.stop()
    return problem


def save_edits(tables: Tables | None) -> None:
    """Sets nothing aside. ``None`` leaves the planner with no data."""
    save_draft(PLANT_DATA, None if tables is None else workbook.dump_tables(tables))


def replace_tables(tables: Tables, *, is_sample: bool = False, source: str = "") -> None:
    """Make these the plant's data. The user's own data is set aside, to be brought back.

    ``source`` names the uploaded files, for the history.
    """
    text = workbook.dump_tables(tables)
    _write(
        PLANT_DATA, lambda on: store().replace_data(text, on, is_sample=is_sample, source=source)
    )


def set_current_problem(problem: Problem) -> None:
    replace_tables(workbook.tables_of(problem))


def has_own_data() -> bool:
    return store().has_own_data()


def earlier_data() -> list[EarlierData]:
    """Newest first."""
    return [EarlierData(*kept) for kept in store().earlier_data()]


def adopt(run: Run) -> None:
    """Its data becomes the plant's, and it is no longer an experiment."""
    text = workbook.dump_tables(workbook.tables_of(run.problem))
    _write(PLANT_DATA, lambda based_on: store().adopt(run.id, text, based_on))


def release(run: Run) -> Release:
    """Make it the plan that the factory follows. An experiment is adopted first."""
    saved = store()

    def write(based_on: int | None) -> int:
        if saved.check_release(run.id, based_on).is_experiment:
            adopt(run)
        return saved.release(run.id, based_on).version

    revisions().write(_RELEASE, write, lambda: _version(saved.released()))
    release = saved.released()
    assert release is not None
    return release


def released() -> Release | None:
    latest = store().released()
    revisions().note_read(_RELEASE, _version(latest))
    return latest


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
    released()  # whoever releases this run has seen which version it would replace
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


def _write(key: str, write: Callable[[int | None], int]) -> None:
    revisions().write(key, write, lambda: store().draft(key).revision)


def _version(release: Release | None) -> int:
    return release.version if release else 0


def first_sound(run_ids: Iterable[str]) -> Run | None:
    for run_id in run_ids:
        try:
            if run := store().get(run_id):
                return run
        except DamagedRun as error:
            st.warning(escape(error.faults[0].message))
    return None


def _read_plant() -> tuple[Problem | None, tuple[Fault, ...]]:
    text = draft(PLANT_DATA)
    return (None, ()) if text is None else _problem_in(text)


def _tables_in(text: str) -> Tables | None:
    try:
        return workbook.parse_tables(text)
    except (ValueError, TypeError, LookupError, AttributeError):
        return None


@lru_cache(maxsize=16)
def _problem_in(text: str) -> tuple[Problem | None, tuple[Fault, ...]]:
    tables = _tables_in(text)
    try:
        return (None, (_DAMAGED_DATA,)) if tables is None else (workbook.problem_of(tables), ())
    except InputError as error:
        return None, error.faults
