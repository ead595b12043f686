"""The Plan page for the plan that the factory is following: all that changes it starts from now."""

from datetime import timedelta

import streamlit as st

from planner.core import wording
from planner.core.checker import checked
from planner.core.errors import InputError
from planner.planning import own_plans
from planner.planning.replans import basis_of
from planner.planning.starting_points import StartingPoint, now_if_followed, starting_point
from planner.runs import Run
from planner.runs.refusals import Refusal
from planner.ui import state
from planner.ui.menu import REPLAN, link
from planner.ui.scenarios.scenario_runs import show_why_not_from_now
from planner.ui.text import escape

_MOMENT = "plan-moment"
_MOMENT_KEPT = timedelta(minutes=5)


def adjust_button(run: Run) -> None:
    if not st.button(
        "Adjust from now",
        type="primary",
        icon=":material/edit:",
        help="Opens what is left of this plan, with the actuals, to drag, pin, repair or compare "
        "with your own. Nothing changes for the factory until you release that.",
    ):
        return
    try:
        state.open_run(own_plans.adjust_from_now(state.store(), run))
    except Refusal as error:
        st.toast(escape(error), icon=":material/block:", duration="long")
    except InputError as error:
        st.dialog("Adjust from now", width="medium")(show_why_not_from_now)(error)


def followed_on_todays_data() -> Run | None:
    """Return the released plan if it is running, and the plant's data still goes with it."""
    run = state.released_run()
    return run if run and now_if_followed(run) and basis_of(state.store(), run).data else None


def show_earlier_edits(run: Run) -> None:
    if own_plans.own_plan(state.store(), run).is_edited:
        st.info(
            "This plan has edits from before it started, which are not released and not shown. "
            "**Adjust from now** takes along those that still lie ahead.",
            icon=":material/edit:",
        )


def rest_to_explain(run: Run) -> StartingPoint | None:
    """Return what Why is about, and say so. If there is nothing to explain, say why not.

    It keeps to one moment for a few minutes, or each click would try all the remedies again.
    """
    now = now_if_followed(run)
    run_id, then = st.session_state.get(_MOMENT, ("", now))
    if run_id != run.id or now is None or not timedelta() <= now - then < _MOMENT_KEPT:
        st.session_state[_MOMENT] = run.id, (then := now)
    try:
        start = starting_point(state.store(), run, then)
    except InputError as error:
        show_why_not_from_now(error)
        return None
    if broken := checked(start.problem, start.plan).violations:
        words = "With the actuals and today's data, the rest of this plan cannot run."
        st.warning(escape(f"{words} {broken[0].message}"), icon=":material/warning:")
        link(REPLAN, "Replan from now")
        return None
    if start.rest:
        since = wording.moment(start.rest.at)
        st.caption(f"This is about the plan from {since} on, with the actuals and today's data.")
    return start
