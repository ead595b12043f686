"""Live progress of queued and running solves, with Stop."""

import math
from collections.abc import Callable, Sequence

import streamlit as st

from planner.core import wording
from planner.core.result import Progress
from planner.editing.pins import counted
from planner.planning import saved_runs
from planner.reports import charts
from planner.runs import Run
from planner.ui import state
from planner.ui.chart import show_chart
from planner.ui.guard import guard
from planner.ui.text import escape

_CHART_STEP_SECONDS = 5
_STOPPING = "stopping"


def show_progress(
    run_ids: Sequence[str],
    *,
    with_figures: bool = True,
    show_plan: Callable[[Run], None] | None = None,
    poll_seconds: float = 1.0,
) -> bool:
    """Follow those of the runs that are active, and redraw the whole page when one ends.

    Returns whether any is active. Call it once a page, outside tabs and other fragments.
    ``show_plan`` draws the best plan so far while the search goes on.
    """
    wanted = set(run_ids)
    active = [run_id for run_id in _queue() if run_id in wanted]
    if active:
        st.fragment(_follow, run_every=poll_seconds)(active, with_figures, show_plan)
    return bool(active)


def _queue() -> list[str]:
    """The running run, then the waiting ones in their turn."""
    oldest_first = state.store().summaries()[::-1]
    return [s.id for wanted in ("running", "queued") for s in oldest_first if s.state == wanted]


@guard()
def _follow(
    run_ids: list[str], with_figures: bool, show_plan: Callable[[Run], None] | None
) -> None:
    saved, queue = state.store(), _queue()
    run = saved.get(run_ids[0])
    if run is None or not set(run_ids) <= set(queue):
        st.rerun()
    has_plan = show_plan is not None and run.plan is not None
    with st.container(border=show_plan is None, key="progress"):
        with st.container(horizontal=True, vertical_alignment="center"):
            _show_status(
                run, ahead=saved.runs_ahead(run.id), more=len(run_ids) - 1, has_plan=has_plan
            )
            label = "Stop all" if len(run_ids) > 1 else "Use this plan" if has_plan else "Stop"
            is_stopping = st.session_state.get(_STOPPING) == run.id
            st.button(
                "Stopping…" if is_stopping else label,
                icon=":material/stop:",
                type="primary" if has_plan else "secondary",
                help="Stops the search and keeps the best plan so far.",
                disabled=is_stopping,
                on_click=_stop,
                args=(run_ids,),
                key="stop",
            )
        if is_stopping and run.options.method != "auto":
            st.caption("The solver may need up to 30 s to end its step and hand over its plan.")
        if show_plan is not None and has_plan:
            show_plan(run)
        if run.state == "running" and with_figures:
            _show_search(run)


@guard()
def _stop(run_ids: list[str]) -> None:
    st.session_state[_STOPPING] = run_ids[0]
    saved_runs.stop(state.store(), run_ids)


def _show_status(run: Run, ahead: int, more: int, has_plan: bool) -> None:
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
        if run.options.patience:
            text = (
                f"Searching for as long as the answer still improves: {wording.seconds(elapsed)} "
                f"of at most {wording.seconds(limit)}."
            )
        share = min(elapsed / limit, 1.0)
        if has_plan and run.result and run.result.gap is not None:
            text += f" The gap is {wording.gap(run.result.gap)}."
    if more:
        text += f" Then {wording.count(more, 'more run')}."
    st.progress(share, f"**{escape(run.title)}** · {text}")


def _show_search(run: Run) -> None:
    result, currency = run.result, run.problem.currency
    # CBC tells its cost long before it hands over the plan, so the history is ahead of the result.
    now = result.history[-1] if result and result.history else Progress(0.0, None, None)
    figures, chart = st.columns([1, 2])
    with figures:
        st.metric("Best plan so far", escape(wording.money(now.cost, currency)))
        st.metric(
            "No plan can cost less than",
            escape(wording.at_least(now.bound, currency)),
            help="The bound. It rises as the search rules out cheaper plans.",
        )
        if result and result.cost and math.isclose(result.cost.total, now.cost or 0.0):
            st.caption(escape(wording.gap_in_words(result, currency, *counted(run.problem))))
    if result and result.history:
        with chart:
            histories = {run.title: result.history}
            # A changed figure is drawn anew, with a blink, so its lines grow in steps.
            until = result.seconds // _CHART_STEP_SECONDS * _CHART_STEP_SECONDS
            figure = charts.progress(histories, currency, until=until, height=260)
            show_chart(figure, "live-progress")
