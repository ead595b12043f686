"""What the pages share: the store, the plant's data and the run in view.

The data lives in the store and the run's id in the URL, so a refresh loses neither.
"""

import hashlib
import json
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import NoReturn

import streamlit as st

from planner import workbook
from planner.core.errors import Fault, InputError
from planner.core.problem import Problem
from planner.runs import Run, RunSummary, Store
from planner.ui.page import DATA, HOME, PLAN, link
from planner.workbook import Tables

_PLANT = "plant"
_SET_ASIDE = "plant-set-aside"
_SAMPLE_DIGEST = "plant-sample-digest"
_LAST_RUN = "last_run"
_MOST_SET_ASIDE = 20


@dataclass(frozen=True)
class EarlierData:
    """The user's own tables, as they were when something replaced them."""

    replaced: datetime
    text: str

    @property
    def tables(self) -> Tables:
        return workbook.parse_tables(self.text)


def store() -> Store:
    return Store()


def current_tables() -> Tables | None:
    """The plant's tables as last edited, sound or not. ``None`` before anything is loaded."""
    text = store().get_draft(_PLANT)
    return None if text is None else workbook.parse_tables(text)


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
    if tables is None:
        store().delete_draft(_PLANT)
    else:
        store().put_draft(_PLANT, workbook.dump_tables(tables))


def replace_tables(tables: Tables, *, is_sample: bool = False) -> None:
    """Make these the plant's data. The user's own data is set aside, to be brought back."""
    saved, text = store(), workbook.dump_tables(tables)
    before = saved.get_draft(_PLANT)
    if before is not None and before != text and has_own_data():
        kept = [(datetime.now().astimezone().isoformat(), before)]
        kept += [(e.replaced.isoformat(), e.text) for e in earlier_data() if e.text != before]
        saved.put_draft(_SET_ASIDE, json.dumps({"version": 1, "data": kept[:_MOST_SET_ASIDE]}))
    if is_sample:
        saved.put_draft(_SAMPLE_DIGEST, _digest(text))
    saved.put_draft(_PLANT, text)


def set_current_problem(problem: Problem) -> None:
    replace_tables(workbook.tables_of(problem))


def has_own_data() -> bool:
    """Whether the data is anything but an untouched sample."""
    saved = store()
    text = saved.get_draft(_PLANT)
    return text is not None and _digest(text) != saved.get_draft(_SAMPLE_DIGEST)


def earlier_data() -> list[EarlierData]:
    """Newest first."""
    text = store().get_draft(_SET_ASIDE)
    kept = json.loads(text)["data"] if text else []
    return [EarlierData(datetime.fromisoformat(when), tables) for when, tables in kept]


def listed_runs() -> list[RunSummary]:
    """Newest first, without the many runs of a sweep or study: their own pages list those."""
    return [summary for summary in store().summaries() if not summary.tags.get("unlisted")]


def current_run() -> Run | None:
    """The run in the URL, else the last one viewed, else the newest. Puts its id in the URL."""
    saved = store()
    asked = st.query_params.get("run")
    run = saved.get(asked) if asked else None
    if asked and run is None:
        st.warning("The run in this link is not among the saved runs. It may have been deleted.")
    if run is None and (last := st.session_state.get(_LAST_RUN)):
        run = saved.get(last)
    if run is None and (summaries := listed_runs()):
        run = saved.get(summaries[0].id)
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


def _read_plant() -> tuple[Problem | None, tuple[Fault, ...]]:
    text = store().get_draft(_PLANT)
    return (None, ()) if text is None else _problem_in(text)


@lru_cache(maxsize=4)
def _problem_in(text: str) -> tuple[Problem | None, tuple[Fault, ...]]:
    try:
        return workbook.problem_of(workbook.parse_tables(text)), ()
    except InputError as error:
        return None, error.faults


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()
