"""Finding a sweep, a comparison of methods or a study again, and deleting it."""

from dataclasses import dataclass

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from planner.core import wording
from planner.planning import saved_runs
from planner.runs import Run
from planner.runs.batches import Batch, Kind, batches, runs_of
from planner.ui import state
from planner.ui.guard import guard
from planner.ui.progress import show_progress
from planner.ui.text import escape


@dataclass(frozen=True)
class BatchInView:
    title: str
    runs: list[Run]
    is_active: bool
    toolbar: DeltaGenerator


def follow_batch(kind: Kind, label: str) -> BatchInView | None:
    """The batch in the URL, else the newest, with a box to change it and its live progress."""
    toolbar = st.container(horizontal=True, vertical_alignment="bottom")
    with toolbar:
        batch = _pick_batch(kind, label)
    if batch is None:
        return None
    is_active = show_progress(batch.run_ids, with_figures=kind == "methods")
    runs = runs_of(state.store(), batch)  # read second, so that a finished batch is read whole
    return BatchInView(batch.title, runs, is_active, toolbar) if runs else None


def _pick_batch(kind: Kind, label: str) -> Batch | None:
    found = {batch.group: batch for batch in batches(state.store(), kind)}
    if not found:
        return None
    labels = {
        group: f"No. {len(found) - index} · {wording.one_line(batch.title)} · "
        f"{wording.moment(batch.created.astimezone())}"
        for index, (group, batch) in enumerate(found.items())
    }
    asked, key = st.query_params.get(kind), f"{kind}-picker"
    st.session_state[key] = asked if asked in found else next(iter(found))
    group = st.selectbox(
        label,
        labels,
        format_func=labels.__getitem__,
        key=key,
        on_change=lambda: st.query_params.update({kind: st.session_state[key]}),
    )
    if st.button("Delete", icon=":material/delete:", key=f"{kind}-delete"):
        _confirm_delete(found[group])
    return found[group]


def open_batch(kind: Kind, group: str) -> None:
    st.query_params[kind] = group
    st.rerun()


@st.dialog("Delete these runs?")
@guard()
def _confirm_delete(batch: Batch) -> None:
    runs = wording.count(len(batch.run_ids), "run")
    st.markdown(f"{escape(batch.title)}: {runs}. They can be restored under Saved runs.")
    with st.container(horizontal=True):
        if st.button(f"Delete {runs}", type="primary"):
            saved_runs.delete(state.store(), batch.run_ids)
            st.rerun()
        if st.button("Keep them"):
            st.rerun()
