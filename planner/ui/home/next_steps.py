"""What a planner should do next, from the state of the data, the runs and the calendar."""

from datetime import timedelta

import streamlit as st

from planner.core import wording
from planner.core.calendar import plan_start
from planner.core.checker import checked
from planner.core.now import is_running, now_if_running, plant_now
from planner.core.problem import Problem
from planner.planning.breakdowns import stop_of
from planner.planning.data import has_own_data
from planner.planning.nightly.night_log import reasons_against
from planner.planning.origins import is_up_to_date
from planner.planning.replans import is_replan
from planner.reports.order_service import order_service
from planner.runs import Run
from planner.ui import state
from planner.ui.home.this_week import current_period, has_run_out
from planner.ui.menu import ACTUALS, DATA, NEXT_WEEK, PLAN, REPLAN, SCENARIOS, link
from planner.ui.text import escape

_FRESH_FOR = timedelta(days=1)  # after its start, a replan is no longer the one to release


def show_next_steps(released: Run | None) -> None:
    problem, faults = state.current_problem(), state.current_faults()
    st.subheader("What to do next", anchor=False)
    if faults:
        st.markdown(f"Your data has {wording.count(len(faults), 'thing')} left to fix.")
        link(DATA, "Fix the data")
    newer = _newer_run(released)
    if newer is not None and (problem is None or is_up_to_date(state.store(), newer)):
        _show_newer_run(newer)
    elif problem is not None and not (released and is_up_to_date(state.store(), released)):
        whose = "Your plant" if has_own_data(state.store()) else "The sample plant"
        st.markdown(
            "The data has changed since this plan was made."
            if released
            else f"{whose}: {escape(wording.plant_in_words(problem))}"
        )
        with st.container(horizontal=True):
            if released and now_if_running(released.problem):
                link(REPLAN, "Replan from now")
            else:
                link(PLAN, "Make a plan", new="1")
            link(DATA, "See or edit the data")
    elif released is not None:
        _show_week(released.problem)


def _newer_run(released: Run | None) -> Run | None:
    """Return the plant's latest own run since the release, if releasing it is the next step.

    A breakdown and a refused night have their own messages, and an old replan is out of date.
    """
    since = released.release.time if released and released.release else None
    newer = (s for s in state.own_runs() if not since or s.created > since)
    run = state.first_sound(s.id for s in newer)
    if run is None or released is None or not run.problem.has_begun:
        return run
    is_old = plant_now(run.problem) - plan_start(run.problem) > _FRESH_FOR
    if (is_old and is_replan(run)) or stop_of(run) or reasons_against(state.store(), run.id):
        return None
    return run


def _show_newer_run(run: Run) -> None:
    name = f"**{escape(run.title)}**"
    if run.is_active:
        words, label = "is being solved.", "Follow it"
    elif run.plan is None:
        words, label = "ended without a plan.", "See why"
    else:
        words, label = "is not released yet.", "Review and release it"
        if run.problem.orders:
            words += f" {order_service(checked(run.problem, run.plan).evaluation).summary}"
    st.markdown(f"{name} {words}")
    link(REPLAN if is_replan(run) else PLAN, label, run=run.id)


def _show_week(problem: Problem) -> None:
    now, first = plant_now(problem), problem.periods[0]
    if current_period(problem, now) != first or has_run_out(problem, now):
        st.markdown(f"{escape(first.name)} has ended. Enter what was made, and plan on from there.")
    elif is_running(problem, now):
        st.markdown(
            "Print the pack. Enter what was made, and replan when something goes otherwise."
        )
    else:
        st.markdown(f"Print the pack. When {escape(first.name)} ends, enter what was made.")
    with st.container(horizontal=True):
        if is_running(problem, now):
            link(ACTUALS)
            link(REPLAN)
        link(NEXT_WEEK, "Plan next week")
        link(SCENARIOS, "Try a change")
