"""Runs that are not in the list: damaged ones, and deleted ones that can be restored."""

import streamlit as st

from planner.core import wording
from planner.planning import saved_runs
from planner.runs.run_list import RESTORABLE_DAYS
from planner.ui import state
from planner.ui.guard import guard
from planner.ui.text import escape

_RUNS_A_PAGE = 10
_NEWEST_CHECKED = 20


def show_run_bin() -> None:
    """Nothing, while there are none."""
    show_damaged_runs()
    deleted = state.store().deleted()
    if not deleted:
        return
    with st.expander("Deleted runs", icon=":material/delete:"):
        st.caption(f"A deleted run can be restored for {RESTORABLE_DAYS} days.")
        pages = -(-len(deleted) // _RUNS_A_PAGE)
        number = st.pagination(pages, key=f"bin-page-{pages}") if pages > 1 else 1
        for run in deleted[(number - 1) * _RUNS_A_PAGE : number * _RUNS_A_PAGE]:
            assert run.deleted is not None
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(
                    f"**{escape(run.title)}** · deleted {wording.moment(run.deleted)}",
                    width="stretch",
                )
                st.button("Restore", key=f"restore-{run.id}", on_click=_restore, args=(run.id,))


def show_damaged_runs() -> None:
    for run_id, name in state.store().damaged(_NEWEST_CHECKED).items():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(f"The saved run '{escape(name)}' is damaged and is left out.")
            st.button("Delete it", key=f"damaged-{run_id}", on_click=_delete, args=(run_id,))


@guard()
def _restore(run_id: str) -> None:
    saved_runs.restore(state.store(), run_id)


@guard()
def _delete(run_id: str) -> None:
    saved_runs.delete(state.store(), [run_id])
