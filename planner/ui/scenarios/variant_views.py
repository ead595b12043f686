"""Making a variant of a run: by factors, or by editing its tables."""

import streamlit as st

from planner import workbook
from planner.core.errors import Fault, InputError
from planner.core.problem import Problem
from planner.runs import Run
from planner.runs.batches import submit_variant
from planner.scenarios.differences import describe_differences
from planner.scenarios.factors import factors_for
from planner.ui import state
from planner.ui.faults import show_faults
from planner.ui.page import COMPARE
from planner.ui.scenarios.factor_form import ask, pick_factor
from planner.ui.settings import solve_settings
from planner.ui.table_editor import edit_tables
from planner.ui.text import bullets

_CHANGES = "what-if-changes"
_MOST_CHANGES = 6


def show_factor_variant(base: Run) -> None:
    problem, names = base.problem, []
    count = st.session_state.setdefault(_CHANGES, 1)
    faults: list[Fault] = []
    for row in range(count):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            factor = pick_factor(
                factors_for(problem), "And" if row else "Change", f"factor-{row}", row
            )
            answers = ask(factor, f"factor-{row}")
        if factor.note:
            st.caption(factor.note)
        names.append(factor.name(answers))
        try:
            problem = factor.apply(problem, answers)
        except InputError as error:
            faults += error.faults
    with st.container(horizontal=True):
        for label, icon, new_count in (
            ("Add another change", "add", count + 1),
            ("Remove the last change", "remove", count - 1),
        ):
            if 1 <= new_count <= _MOST_CHANGES and st.button(
                label, icon=f":material/{icon}:", type="tertiary"
            ):
                st.session_state[_CHANGES] = new_count
                st.rerun()
    show_faults(faults, "This change is not possible")
    _offer_to_solve(base, None if faults else problem, "; ".join(names))


def show_edited_variant(base: Run) -> None:
    """The edits are a draft of their own, so they outlive a refresh and spare the plant's data."""
    saved, key = state.store(), f"what-if-{base.id}"
    draft = saved.get_draft(key)
    tables = workbook.parse_tables(draft) if draft else workbook.tables_of(base.problem)
    if (edited := edit_tables(tables, key)) is not None:
        saved.put_draft(key, workbook.dump_tables(edited))
        st.rerun()
    if draft and st.button("Discard the edits", icon=":material/undo:", type="tertiary"):
        saved.delete_draft(key)
        st.rerun()
    try:
        problem = workbook.problem_of(tables) if draft else base.problem
    except InputError as error:
        show_faults(error.faults)
        problem = None
    _offer_to_solve(base, problem, "")


def _offer_to_solve(base: Run, problem: Problem | None, name: str) -> None:
    changes = describe_differences(base.problem, problem) if problem else []
    with st.container(border=True):
        if changes:
            st.markdown(f"**What differs from the base**\n\n{bullets(changes)}")
        elif problem:
            st.markdown("Nothing differs from the base yet.")
        usual_name = name or "Edited " + ", ".join(line.partition(":")[0] for line in changes)
        with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
            options = solve_settings()
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.text_input(
                "Name of the variant", placeholder=usual_name, width=420, max_chars=120
            )
            is_asked = st.button(
                "Solve and compare",
                type="primary",
                icon=":material/play_arrow:",
                disabled=not changes,
            )
    if is_asked and problem and changes:
        run_id = submit_variant(state.store(), base, problem, name.strip() or usual_name, options)
        st.switch_page(COMPARE, query_params={"runs": f"{base.id},{run_id}"})
