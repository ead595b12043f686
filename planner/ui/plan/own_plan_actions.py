"""What can be done with the plan on screen: repair, solve on, undo, keep, upload and release."""

from dataclasses import replace

import streamlit as st

from planner import workbook
from planner.core import wording
from planner.core.errors import InputError
from planner.core.problem import Problem
from planner.core.result import Options, Result
from planner.editing import steps
from planner.editing.repair import repair
from planner.planning import own_plans
from planner.planning.own_plans import OwnPlan
from planner.replanning.whole_period_plans import (
    is_for_whole_period,
    less_what_is_filled,
    taken_off_in_words,
)
from planner.reports.excel import workbook_bytes
from planner.reports.stamp import Stamp
from planner.scenarios.moved_lots import moved_lots
from planner.ui import state
from planner.ui.clicks import clicked_with, remember_on_click
from planner.ui.downloads import download, show_plan_downloads
from planner.ui.faults import show_faults
from planner.ui.form import Form
from planner.ui.guard import guard
from planner.ui.release import release_button
from planner.ui.settings import solve_settings
from planner.ui.text import escape

_UPLOADS = "own-plan-uploads"
_SEEN = "own-plan"
_MOST_NOTICES = 3


def show_print_and_release(own: OwnPlan) -> None:
    """Both are for the plan on screen, edits included, so neither is offered if it cannot run."""
    if not own.is_edited:
        show_plan_downloads(own.run)
        release_button(own)
        return
    if own.report.is_valid:
        usual = Options()
        result = Result(
            status="feasible",
            method=usual.method,
            solver=usual.chosen_solver,
            seconds=0.0,
            plan=own.plan,
            cost=own.report.cost,
        )
        unsaved = replace(own.run, problem=own.problem, result=result, tags={"own_plan": True})
        show_plan_downloads(replace(unsaved, release=None), Stamp(own.name))
    release_button(own)


def show_edit_buttons(own: OwnPlan) -> None:
    is_broken = not (own.report.is_valid or own.is_blank)
    tries_pins = own.tries_pins and not is_broken
    wants_repair = (is_broken or (own.is_edited and not tries_pins)) and st.button(
        "Repair" if is_broken else "Replan around it",
        type="primary" if is_broken else "secondary",
        icon=":material/build:",
        help="Keeps your edits and pins, and changes few other lots. Undo takes it back.",
        on_click=remember_on_click(_SEEN, own),
    )
    if tries_pins:
        options = Options(time_limit=own.run.options.time_limit)
        _solve_button(own, Form(), "Solve with my pins", options)
    for label, is_possible, step in (
        ("Undo", own.draft.can_undo, own_plans.undo),
        ("Redo", own.draft.can_redo, own_plans.redo),
    ):
        icon = f":material/{label.lower()}:"
        st.button(
            label,
            icon=icon,
            disabled=not is_possible,
            on_click=guard()(step),
            args=(state.store(), own),
        )
    with st.popover("Compare my plan", icon=":material/compare_arrows:"):
        _exchange(own)
    with st.popover("More"):
        _show_more(own)
    if wants_repair:
        with guard():
            _repair(clicked_with(_SEEN, own))


def _repair(own: OwnPlan) -> None:
    with st.spinner("Repairing, for as long as the plan still improves…", width="content"):
        repaired = repair(own.run.problem, own.version)
    if repaired.plan is None:
        text = " ".join(("No plan was found that keeps your edits and pins.", *repaired.reasons))
        advice = "Undo the edit, or let Solve from here, under More, change it."
        st.toast(escape(f"{text} {advice}"), icon=":material/error:", duration="infinite")
        return
    periods = list(own.problem.arrays.period_index)
    changes = [lot.change for lot in moved_lots(own.plan, repaired.plan, periods)]
    resized = changes.count("resized")
    counts = {"moved, added or removed": len(changes) - resized, "given a new quantity": resized}
    parts = [f"{wording.count(count, 'lot')} {what}" for what, count in counts.items() if count]
    text = f"Repaired: {' and '.join(parts)}." if parts else "No other lot needed to change."
    if not repaired.is_exact:
        text += " Your lots kept their periods, but not all their quantities or positions."
    if repaired.freed:
        text += f" To make room, {wording.count(repaired.freed, 'frozen lot')} had to be freed."
    version = replace(own.version, plan=repaired.plan, pins=repaired.pins)
    own_plans.edit_plan(state.store(), own, version)
    is_plain = repaired.is_exact and not (repaired.doubts or repaired.freed)
    text = " ".join((text, *repaired.doubts))
    st.toast(text, icon=":material/build:", duration="short" if is_plain else "long")
    st.rerun()


def _solve_button(own: OwnPlan, form: Form, label: str, options: Options) -> None:
    about = "A new run that starts from this plan. Only what is pinned is sure to stay."
    if form.button(
        label, icon=":material/play_arrow:", help=about, on_click=remember_on_click(_SEEN, own)
    ):
        with guard():
            state.open_run(
                own_plans.solve_from_edits(state.store(), clicked_with(_SEEN, own), options)
            )


def _show_more(own: OwnPlan) -> None:
    with st.container(horizontal=True):
        st.button(
            "Start over",
            icon=":material/restart_alt:",
            disabled=not own.is_edited,
            help="Back to the run's own plan and pins. It can be undone.",
            on_click=guard()(own_plans.edit_plan),
            args=(state.store(), own, own.original),
        )
        if st.button(
            "Keep as a run",
            icon=":material/save:",
            disabled=not (own.is_edited and own.report.is_valid),
            help="Saves your plan as it is, to compare with others. It must keep every rule.",
            on_click=remember_on_click(_SEEN, own),
        ):
            with guard():
                state.open_run(own_plans.keep_as_run(state.store(), clicked_with(_SEEN, own)))
        solve = st.container(width="content")
    form = Form()
    options = solve_settings(form, "solve-from-here")
    with solve:
        _solve_button(own, form, "Solve from here", options)


def _ask_if_whole_period(problem: Problem) -> bool | None:
    """Return whether the file also has what is already filled, or ``None`` to tell from it."""
    if not problem.has_begun:
        return False
    answers = {"Tell from the file": None, "The whole period": True, "What is left of it": False}
    label = f"{escape(problem.periods[0].name)} has begun. Your lots in it are for"
    about = "What has already been filled is taken off a plan for the whole period."
    return answers[st.radio(label, list(answers), horizontal=True, help=about)]


def _exchange(own: OwnPlan) -> None:
    problem, plan, stamp = own.problem, own.plan, Stamp(own.name)
    st.markdown(
        "See what a plan of your own costs against this one, over the periods that yours "
        "covers. It takes this plan's place on screen, until you click Undo.",
        width=460,
    )
    download("Edit in Excel", lambda: workbook_bytes(problem, plan, stamp), f"{own.name}.xlsx")
    is_whole = _ask_if_whole_period(problem)
    number = st.session_state.setdefault(_UPLOADS, 0)
    file = st.file_uploader(
        "Upload a plan: the Schedule sheet of a download, or any table with Period, "
        f"{'Line, ' * problem.has_several_lines}Item and Quantity in running order.",
        type=workbook.FILE_TYPES,
        key=f"{_UPLOADS}-{own.run.id}-{number}",
        width=460,
        on_change=remember_on_click(_SEEN, own),
    )
    if file is None:
        return
    try:
        reading = workbook.load_plan((file.name, file.getvalue()), problem, plan)
    except InputError as error:
        show_faults(error.faults, "The file was not used. Your plan is as it was")
        return
    st.session_state[_UPLOADS] += 1  # an empty uploader, so that the file is applied once
    if is_whole is None:
        is_whole = is_for_whole_period(problem, reading.plan, own.original.plan)
    ahead = less_what_is_filled(problem, reading.plan) if is_whole else reading.plan
    with guard():
        version = steps.replaced(problem, own.version, ahead)
        own_plans.edit_plan(state.store(), clicked_with(_SEEN, own), version)
        st.toast(f"Read {len(reading.plan.lots):,} lots from the file.", icon=":material/check:")
        if problem.has_begun:
            words = taken_off_in_words(problem, reading.plan, ahead)
            st.toast(escape(words), icon=":material/info:", duration="infinite")
        if reading.notices:
            text = " ".join(reading.notices[:_MOST_NOTICES])
            if rest := reading.notices[_MOST_NOTICES:]:
                text += f" The file has {wording.count(len(rest), 'more such cell')}."
            st.toast(escape(text), icon=":material/warning:", duration="infinite")
        st.rerun()
