"""Making a scenario: by one short form, by several factors, or by editing the tables."""

import streamlit as st

from planner.core.errors import Fault, InputError
from planner.core.problem import Problem
from planner.editing.frozen_span import freeze_in_words, thawed
from planner.planning import scenarios
from planner.planning.starting_points import StartingPoint
from planner.plant_data.changes import inverse
from planner.plant_data.tables import problem_in
from planner.runs import Version
from planner.scenarios.change_forms import Factor
from planner.scenarios.differences import describe_differences
from planner.scenarios.events import events_for
from planner.scenarios.factors import factors_for
from planner.scenarios.what_if import WHAT_IF_SECONDS
from planner.ui import state
from planner.ui.editor import Editor
from planner.ui.faults import show_faults
from planner.ui.form import Form
from planner.ui.scenarios.factor_form import ask, pick_factor
from planner.ui.scenarios.scenario_runs import compare
from planner.ui.settings import time_limit
from planner.ui.table_editor import edit_tables, offer_suggestions
from planner.ui.text import bullets, escape

_CHANGES = "scenario-changes"
_MOST_CHANGES = 6
_OTHER = "Something else"


def show_factor_variant(base: StartingPoint) -> None:
    problem, names = thawed(base.problem), []
    events = {event.label: event for event in events_for(problem)}
    choice = st.pills(
        "What happens?",
        [*events, _OTHER],
        default=next(iter(events)),
        required=True,
        key="scenario-event",
        persist_state="session",
    )
    form = Form()
    faults: list[Fault] = []
    with st.container(border=True):
        for row in range(st.session_state.setdefault(_CHANGES, 1)):
            with st.container(horizontal=True, vertical_alignment="bottom"):
                factor = events[choice] if choice in events and not row else _pick(problem, row)
                answers = ask(form, factor, f"factor-{row}")
            if factor.note:
                st.caption(factor.note)
            names.append(factor.name(answers))
            try:
                problem = factor.apply(problem, answers)
            except InputError as error:
                faults += error.faults
        show_faults(faults, "This change is not possible")
        with _offer_to_solve(
            form, base, problem if form.is_sound and not faults else None, "; ".join(names)
        ):
            _offer_more_changes()


def _pick(problem: Problem, row: int) -> Factor:
    factors = factors_for(problem)
    first = [*factors].index("Capacity")
    return pick_factor(factors, "And" if row else "Change", f"factor-{row}", first)


def _offer_more_changes() -> None:
    count = st.session_state[_CHANGES]
    for label, icon, new_count in (
        ("Add another change", "add", count + 1),
        ("Remove the last change", "remove", count - 1),
    ):
        if 1 <= new_count <= _MOST_CHANGES and st.button(
            label, icon=f":material/{icon}:", type="tertiary"
        ):
            st.session_state[_CHANGES] = new_count
            st.rerun()


def show_edited_variant(base: StartingPoint) -> None:
    """The edits are saved apart, so they outlive a refresh and spare the plant's data."""
    store = state.store()
    editor = Editor(scenarios.open_what_if(store, base.run))
    tables = editor.version
    edit_tables(editor, "table", in_url=True)
    discarding = scenarios.discarding(store, editor.document, tables)
    problem, faults = problem_in(tables.data) if discarding.changes else (thawed(base.problem), ())
    show_faults(faults)
    offer_suggestions(editor, faults)
    if base.rest:
        st.caption(
            "The tables are as the plan began. Your edits are made to today's data, and count as "
            "they would in a replan."
        )
    if base.rest and problem and discarding.changes:
        try:
            problem = base.rest.with_edits(inverse(discarding.changes))
        except InputError as error:
            problem = None
            show_faults(error.faults, "These edits cannot be tried from now")
    name = (
        f"Edited {', '.join(dict.fromkeys(change.address.sheet for change in discarding.changes))}"
    )
    with st.container(border=True), _offer_to_solve(Form(), base, problem, name, tables):
        if discarding.changes:
            st.button(
                "Discard the edits",
                icon=":material/undo:",
                type="tertiary",
                on_click=editor.save,
                args=(discarding,),
            )


def _offer_to_solve(
    form: Form,
    base: StartingPoint,
    problem: Problem | None,
    usual_name: str,
    tables: Version | None = None,
) -> st.delta_generator.DeltaGenerator:
    """Returns the row of buttons, for more."""
    before = thawed(base.problem)
    changes = describe_differences(before, problem) if problem else []
    if changes:
        st.markdown(bullets(changes))
        if lots := freeze_in_words(base.problem):
            st.caption(escape(f"Frozen, where they can still run as planned: {lots}."))
    elif problem:
        against = "the plan from now on" if base.rest else "the plan's own data"
        st.markdown(f"Nothing differs from {against} yet.")
    buttons = st.container(horizontal=True, vertical_alignment="center")
    with buttons:
        first = st.container(width="content")
        with st.popover("Advanced"):
            name = st.text_input("Name", placeholder=usual_name, width=420, max_chars=120)
            seconds = time_limit(form, "scenario", WHAT_IF_SECONDS)
        with first:
            is_asked = form.button(
                "Try it",
                type="primary",
                icon=":material/play_arrow:",
                disabled=form.is_sound and not changes,
            )
    if is_asked and problem and changes:
        name = name.strip() or usual_name
        compare(scenarios.try_change(state.store(), base, problem, name, seconds, tables=tables))
    return buttons
