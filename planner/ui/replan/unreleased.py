"""Breakdowns that have been reported, and that the released plan does not know of yet."""

import streamlit as st

from planner.core.errors import InputError
from planner.planning import saved_runs
from planner.planning.breakdowns import line_down_again, unreleased_breakdowns
from planner.runs import Run, RunSummary
from planner.ui import state
from planner.ui.menu import REPLAN, link
from planner.ui.text import escape


def show_unreleased_breakdowns(released: Run) -> None:
    for run in unreleased_breakdowns(state.store(), released):
        with st.container(border=True):
            st.markdown(
                f":orange[:material/build:] **{escape(run.title)}** is not in the released plan."
            )
            with st.container(horizontal=True, vertical_alignment="center"):
                if run.parent_id == released.id:
                    link(REPLAN, "Review and release it", run=run.id)
                else:
                    _offer_again(run, released)
                if st.button("Discard it", key=f"discard-{run.id}", help="Saved runs can undo it."):
                    saved_runs.delete(state.store(), [run.id])
                    st.rerun()


def show_if_overtaken(run: Run) -> None:
    """Offer to replan the run's breakdown, if another plan has been released since it was made."""
    released = state.released_run()
    if released is None or run.parent_id == released.id:
        return
    if any(other.id == run.id for other in unreleased_breakdowns(state.store(), released)):
        st.warning(
            "Another plan has been released since this one was made. Releasing this one would undo "
            "what that plan changed, such as another line's breakdown.",
            icon=":material/history:",
        )
        _offer_again(run, released)


def _offer_again(run: Run | RunSummary, released: Run) -> None:
    assert released.release is not None
    label = f"Replan this breakdown on version {released.release.version}"
    if not st.button(label, key=f"again-{run.id}", type="primary", icon=":material/update:"):
        return
    try:
        run_id = line_down_again(state.store(), run, released)
    except InputError as error:
        st.warning(escape(error), icon=":material/block:")
    else:
        state.open_run(run_id, REPLAN)
