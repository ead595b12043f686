"""Live progress of queued and running solves, with Stop."""

from collections.abc import Sequence

import streamlit as st

from planner import charts, wording
from planner.runs import Run
from planner.ui import state
from planner.ui.chart import show_chart
from planner.ui.page import guard
from planner.ui.run_picker import run_name
from planner.ui.text import escape

_POLL_SECONDS = 1.0


def show_progress(run_ids: Sequence[str], *, with_figures: bool = True) -> bool:
    """Follow those of the runs that are active, and redraw the whole page when one ends.

    Returns whether any is active. Call it once a page, outside tabs and other fragments.
    """
    wanted = set(run_ids)
    active = [run_id for run_id in _queue() if run_id in wanted]
    if active:
        _follow(active, with_figures)
    return bool(active)


def _queue() -> list[str]:
    """The running run, then the waiting ones in their turn."""
    oldest_first = state.store().summaries()[::-1]
    return [s.id for wanted in ("running", "queued") for s in oldest_first if s.state == wanted]


@st.fragment(run_every=_POLL_SECONDS)
@guard()
def _follow(run_ids: list[str], with_figures: bool) -> None:
    saved, queue = state.store(), _queue()
    run = saved.get(run_ids[0])
    if run is None or not set(run_ids) <= set(queue):
        st.rerun()
    with st.container(border=True, key="progress"):
        with st.container(horizontal=True, vertical_alignment="center"):
            _show_status(run, ahead=queue.index(run.id), more=len(run_ids) - 1)
            label = "Stop" if len(run_ids) == 1 else "Stop all"
            if st.button(label, icon=":material/stop:", help="Keeps the best plan so far."):
                for run_id in reversed(run_ids):  # waiting ones first, so that none starts
                    saved.stop(run_id)
        if run.state == "running" and with_figures:
            _show_search(run)


def _show_status(run: Run, ahead: int, more: int) -> None:
    if run.state == "queued":
        text = (
            f"Waiting for its turn: {wording.count(ahead, 'run')} ahead in the queue."
            if ahead
            else "Starting the solver…"
        )
        share = 0.0
    else:
        elapsed, limit = run.result.seconds if run.result else 0.0, run.options.time_limit
        text = f"Solving: {wording.seconds(elapsed)} of at most {wording.seconds(limit)}."
        share = min(elapsed / limit, 1.0)
    if more:
        text += f" Then {wording.count(more, 'more run')}."
    st.progress(share, f"**{escape(run_name(run))}** · {text}")


def _show_search(run: Run) -> None:
    result, currency = run.result, run.problem.currency
    cost = result.cost.total if result and result.cost else None
    figures, chart = st.columns([1, 2])
    with figures:
        st.metric("Best plan so far", escape(wording.money(cost, currency)))
        st.metric(
            "No plan can cost less than",
            escape(wording.money(result.bound if result else None, currency)),
            help="The bound. It rises as the search rules out cheaper plans.",
        )
        if result:
            st.caption(escape(wording.gap_in_words(result, currency)))
    if result and result.history:
        with chart:
            histories = {run_name(run): result.history}
            figure = charts.progress(histories, currency, until=result.seconds, height=220)
            show_chart(figure, "live-progress")
