"""The Replan page: the form that plans on from a moment, or the replan that the address names."""

from datetime import datetime

import streamlit as st

from planner.core import wording
from planner.core.errors import InputError
from planner.core.result import Options
from planner.planning import replans
from planner.planning.breakdowns import stop_of
from planner.planning.replans import KEEP_LIST, Basis
from planner.replanning.lines import progress_in_words
from planner.replanning.steady import SteadyReplan
from planner.runs import Run
from planner.ui import state
from planner.ui.faults import show_faults
from planner.ui.form import Form
from planner.ui.menu import ACTUALS, DATA, HOME, NEXT_WEEK, PLAN, REPLAN, link
from planner.ui.progress import show_progress
from planner.ui.release import release_in_words
from planner.ui.replan.line_down import line_down_button
from planner.ui.replan.result_view import show_replan
from planner.ui.replan.unreleased import show_if_overtaken, show_unreleased_breakdowns
from planner.ui.settings import time_limit
from planner.ui.text import bullets, escape

_USUAL_SECONDS = 10


def show_replan_page() -> None:
    header = st.container(horizontal=True, vertical_alignment="center", gap="medium")
    header.title("Replan", anchor=False, width="content")
    asked = st.query_params.get("run")
    run = state.first_sound([asked]) if asked else None
    if run is not None and replans.is_replan(run):
        header.markdown(f"**{escape(run.title)}**", width="stretch")
        _show_result(run)
        return
    if asked and run is None:
        st.warning("The run in this link is not among the saved runs. It may have been deleted.")
    if (released := state.released_run()) is None or released.plan is None:
        st.info("A replan goes on from the released plan, and there is none yet.")
        link(PLAN if state.current_problem() else HOME, "Make a plan and release it")
    elif (now := replans.replan_time(released.problem)) is None:
        why = "has ended" if released.problem.is_dated else "has no dates, so it has no now"
        st.info(f"The released plan {why}. Next week goes on from the end of its first period.")
        link(NEXT_WEEK)
    else:
        assert released.release is not None
        about = f"{release_in_words(released.release)}: {released.title}"
        header.caption(escape(about), width="stretch")
        with header:
            line_down_button(released)
        show_unreleased_breakdowns(released)
        _show_form(released, now)


def _show_result(run: Run) -> None:
    if not run.is_active:
        show_if_overtaken(run)
        with show_replan(run):
            link(REPLAN, "Replan again")
    elif not show_progress([run.id], with_figures=False, poll_seconds=0.25):
        st.rerun()  # it ended just now


def _show_form(released: Run, now: datetime) -> None:
    basis, form = replans.basis_of(state.store(), released), Form()
    st.markdown(
        "Plan on from a moment, with the actuals and with the plant's data as it is today. "
        "What lies before that moment stays, and the lots after it change only where that pays."
    )
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        at = now
        if not st.toggle("From now", True, help=f"That is {wording.moment(now)}."):
            at = st.datetime_input("From", now.replace(minute=0), format="YYYY-MM-DD", width=240)
        hours = form.number(
            "Frozen hours",
            float((basis.data or released.problem).freeze_hours),
            step=8.0,
            format="%.10g",
            width=170,
            help="Lots that start within this time keep their line, order and quantity.",
        )
        seconds = time_limit(form, "replan", _USUAL_SECONDS)
        button = st.container(width="content")
    new = _prepared(basis, at, hours)
    with button:
        is_asked = form.button(
            "Replan", type="primary", icon=":material/play_arrow:", disabled=new is None
        )
    if new is None:
        return
    _show_start(basis, new, at)
    if is_asked:
        options, name = new.options(Options(time_limit=seconds)), f"From {wording.moment(at)}"
        state.open_run(replans.queue_replan(state.store(), basis, new, options, name), REPLAN)


def _prepared(basis: Basis, at: datetime, freeze_hours: float) -> SteadyReplan | None:
    if basis.blocker:
        st.warning(escape(basis.blocker), icon=":material/block:")
        link(DATA)
        return None
    about = (
        "It was uploaded after this plan was made. On, it is taken as it stood when it was "
        "uploaded. Switch it off if it is from before the plan began."
    )
    ignored = tuple(x for x in basis.newer_lists if not st.toggle(KEEP_LIST[x], True, help=about))
    try:
        replans.require_sound_actuals(state.store(), basis.run)
        return basis.running_plan(ignored).rest_at(at, freeze_hours)
    except InputError as error:
        show_faults(error.faults, "To fix before replanning")
        if any(fault.sheet == "Actuals" for fault in error.faults):
            link(ACTUALS, "Correct the actuals")
        return None


def _show_start(basis: Basis, new: SteadyReplan, at: datetime) -> None:
    st.subheader(f"How things stand on {wording.moment(at)}", anchor=False)
    frozen = f"Frozen: {wording.count(len(new.freeze.lots), 'lot')}."
    st.markdown(bullets([*progress_in_words(new.cut), frozen, *new.notes]))
    with st.container(horizontal=True):
        link(ACTUALS, "Enter what was made")
        link(DATA, "Upload orders or a stock count")
    if (latest := replans.latest_replan(state.store(), basis.run)) and not stop_of(latest):
        link(REPLAN, f"Not released yet: {escape(latest.title)}", run=latest.id)
    st.caption("The plant's data and the released plan stay until you release the new plan.")
