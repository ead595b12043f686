"""How a run ended, and what to do next."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from planner.core import wording
from planner.core.result import Options, Result
from planner.runs import Run
from planner.ui import state
from planner.ui.page import DATA, MY_PLAN, link
from planner.ui.run_picker import run_name
from planner.ui.table import show_table
from planner.ui.text import escape

_GAP_WORTH_MORE_TIME = 0.02
_ENDINGS = {
    "stopped": "You stopped this run",
    "interrupted": "This run was interrupted, perhaps by a restart,",
    "failed": "The solver failed",
}


def show_quality(run: Run, result: Result, late_items: int = 0) -> None:
    """For a run with a plan: how good it is proven to be, and an offer to search on."""
    if run.state in ("interrupted", "failed"):
        st.warning(
            f"{_ENDINGS[run.state]} before it was done. This is its best plan so far. "
            + _messages(run),
            icon=":material/warning:",
        )
    words = escape(wording.gap_in_words(result, run.problem.currency))
    if run.tags.get("own_plan"):
        words = "This is your own plan. It keeps every rule, but a cheaper one may exist."
    elif run.state == "stopped":
        words = f"Stopped after {wording.seconds(result.seconds)}. {words}"
    if late_items:
        words += f" Late: {wording.count(late_items, 'item')}; see **Why**."
    is_good = result.gap is not None and result.gap <= _GAP_WORTH_MORE_TIME
    with st.container(horizontal=True, vertical_alignment="center"):
        icon = ":green[:material/verified:]" if is_good else ":orange[:material/info:]"
        st.markdown(f"{icon} {words}", width="content")
        if (not is_good or run.state in _ENDINGS) and st.button(
            "Search on from this plan",
            help="A new run of the recommended method that starts here, so it cannot do worse.",
        ):
            _solve_again(run, _recommended(run.options))
    if run.state == "done" and result.messages:
        st.caption(_messages(run))


def show_no_plan(run: Run) -> None:
    result = run.result
    if result is not None and result.status == "infeasible":
        _show_conflict(run, result)
        return
    ending = _ENDINGS.get(run.state, f"The {wording.seconds(run.options.time_limit)} ran out")
    advice = (
        "Solve again, with more time if the plant is large."
        if run.options.method == "auto"
        else "Solve again with more time, or with the recommended method, which is much faster."
    )
    st.warning(
        f"**{ending} before a plan was found.** {_messages(run)}\n\n{advice}",
        icon=":material/warning:",
    )
    options = run.options
    if run.state == "done":
        options = replace(options, time_limit=options.time_limit * 4)
    with st.container(horizontal=True):
        if options.method != "auto" and st.button("Use the recommended method", type="primary"):
            _solve_again(run, _recommended(run.options))
        if st.button(f"Solve again, for up to {wording.seconds(options.time_limit)}"):
            _solve_again(run, options)


def _show_conflict(run: Run, result: Result) -> None:
    st.error(f"**No plan can meet all the pins.** {_messages(run)}", icon=":material/block:")
    if result.conflict:
        st.markdown("These pins cannot all hold. Remove or loosen one of them, then solve again.")
        rows = [(pin.period, pin.item, pin.quantity, pin.position) for pin in result.conflict]
        frame = pd.DataFrame(rows, columns=["Period", "Item", "Quantity", "Position"])
        show_table(frame.astype({"Quantity": float, "Position": float}))
    with st.container(horizontal=True, vertical_alignment="center"):
        if result.conflict and st.button("Solve without these pins", type="primary"):
            kept = tuple(pin for pin in run.problem.pins if pin not in result.conflict)
            problem, name = replace(run.problem, pins=kept), f"{run_name(run)}, fewer pins"
            state.open_run(state.store().submit(problem, run.options, name=name, parent_id=run.id))
        link(MY_PLAN, "Change the pins in My plan", run=run.id)
        if run.problem == state.current_problem():
            link(DATA, "Edit the table of pins", table="Pins")


def _messages(run: Run) -> str:
    messages = (run.message, *(run.result.messages if run.result else ()))
    return " ".join(escape(message) for message in dict.fromkeys(messages) if message)


def _recommended(options: Options) -> Options:
    limit = max(options.time_limit, Options().time_limit)
    solver = options.solver if options.method == "auto" else None
    return replace(options, method="auto", solver=solver, time_limit=limit)


def _solve_again(run: Run, options: Options) -> None:
    start = (run.result.plan if run.result else None) or run.start
    name = f"{run_name(run).removesuffix(', continued')}, continued"
    state.open_run(
        state.store().submit(run.problem, options, name=name, start=start, parent_id=run.id)
    )
