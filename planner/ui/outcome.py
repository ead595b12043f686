"""How a run ended, and what to do next."""

from dataclasses import replace

import streamlit as st

from planner.core import wording
from planner.core.arrays import tolerance
from planner.core.checker import checked
from planner.core.result import Options, Result
from planner.editing import pins
from planner.editing.savings import pinned_in_words
from planner.planning.replans import is_replan
from planner.planning.solves import solve_from
from planner.planning.starting_points import now_if_followed
from planner.reports.order_service import order_service
from planner.runs import Run
from planner.ui import state
from planner.ui.page import DATA, link
from planner.ui.pin_price import run_without_pins, unpin_button
from planner.ui.text import bullets, escape

_GAP_WORTH_MORE_TIME = 0.02
_ENDINGS = {
    "stopped": "You stopped this run",
    "interrupted": "This run was interrupted, perhaps by a restart,",
    "failed": "The solver failed",
}


def show_quality(run: Run, result: Result) -> None:
    """For a run with a plan: how good it is proven to be, and offers to unpin and search on."""
    other = run_without_pins(run)
    cost = result.cost.total if result.cost else 0.0
    is_dearer = other is not None and cost - other.cost > tolerance(cost)
    is_close = result.gap is not None and result.gap <= _GAP_WORTH_MORE_TIME
    if run.tags.get("own_plan") and is_replan(run) and not run.release:
        words = "This is the rest of the plan. Drag or click its lots, then release it."
    elif run.tags.get("own_plan"):
        words = "This is your own plan. It keeps every rule, but a cheaper one may exist."
    elif other is not None and is_dearer:
        words = pinned_in_words(run.problem, result, len(other.pins), other.cost)
    else:
        words = wording.gap_in_words(result, run.problem.currency, *pins.counted(run.problem))
    words = escape(f"{words} {wording.start_in_words(result, run.problem.currency)}".strip())
    if run.state == "stopped":
        others = (escape(text) for text in result.messages if not text.startswith("Stopped"))
        words = " ".join((f"Stopped after {wording.seconds(result.seconds)}.", words, *others))
    elif run.state in _ENDINGS:
        ending = f"**{_ENDINGS[run.state]} before it was done.** This is its best plan so far."
        words = f"{ending} {words} {_messages(run)}"
    elif result.messages:
        words += f" {_messages(run)}"
    is_good = is_close and not is_dearer and run.state in ("done", "stopped")
    if is_good and run.problem.orders and result.plan is not None:
        is_good = not order_service(checked(run.problem, result.plan).evaluation).late
    with st.container(horizontal=True, vertical_alignment="center"):
        icon = ":green[:material/verified:]" if is_good else ":orange[:material/info:]"
        st.markdown(f"{icon} {words}", width="stretch")
        if other is None or is_dearer:
            unpin_button(run, other)
        about = "A new run of the recommended method that starts here, so it cannot do worse."
        if now_if_followed(run):
            about = "A new run from now. The past stays, and so do the frozen lots."
        if (not is_close or run.state in _ENDINGS) and st.button("Search on", help=about):
            _solve_again(run, _recommended(run.options))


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
        st.markdown(bullets(pins.whole_pin_in_words(run.problem, pin) for pin in result.conflict))
    with st.container(horizontal=True, vertical_alignment="center"):
        if result.conflict and st.button("Solve without these pins", type="primary"):
            name, store = f"{run.title}, fewer pins", state.store()
            state.open_run(solve_from(store, run, run.options, name, run.start, result.conflict))
        if run.problem == state.current_problem():
            link(DATA, "Edit the table of pins", table="Pins")


def _messages(run: Run) -> str:
    messages = (run.message, *(run.result.messages if run.result else ()))
    return " ".join(escape(message) for message in dict.fromkeys(messages) if message)


def _recommended(options: Options) -> Options:
    limit = max(options.time_limit, Options().time_limit)
    solver = options.solver if options.method == "auto" else None
    return replace(
        options,
        method="auto",
        solver=solver,
        time_limit=limit,
        warm_start=False,
        tighten=False,
        patience=None,
    )


def _solve_again(run: Run, options: Options) -> None:
    name = f"{run.title.removesuffix(', continued')}, continued"
    state.open_run(solve_from(state.store(), run, options, name, run.plan or run.start))
