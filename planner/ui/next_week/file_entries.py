"""Filling a part of the form from a file."""

from collections.abc import Callable

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from planner import workbook
from planner.planning import uploads
from planner.planning.week_entries import entering
from planner.replanning.week_entries import FromFile
from planner.ui import state
from planner.ui.clicks import clicked_with, remember_on_click
from planner.ui.data import questions
from planner.ui.faults import show_faults
from planner.ui.next_week.week_form import WeekForm
from planner.ui.text import bullets, escape
from planner.workbook import Choices, Source


def fill_from_file(
    form: WeekForm,
    read: Callable[[Source, Choices], FromFile],
    box: DeltaGenerator,
    label: str,
    key: str,
) -> None:
    """The uploader goes into ``box``. Questions, faults and what was taken show in place."""
    store, ended = state.store(), form.ended
    slot = f"{key}-{ended.document.name}"
    number, last = st.session_state.get(slot, (0, FromFile(None)))
    file = box.file_uploader(
        label,
        type=list(workbook.FILE_TYPES),
        key=f"{slot}-{number}",
        width=460,
        on_change=remember_on_click(slot, ended.typed),
    )
    with st.container():  # the grid below keeps its place
        if file is None:
            if last.entries == form.entries:
                answers = [f"{q.text} Answered: {q.answer}." for q in last.questions if q.answer]
                st.info(bullets([*last.told, *answers]))
            return
        choices = st.session_state.get(file.file_id, {})
        taken = read((file.name, file.getvalue()), uploads.remembered_answers(store) | choices)
        if taken.entries is not None:
            uploads.remember_answers(store, taken.questions)
            form.editor.save(
                entering(ended, clicked_with(slot, ended.typed), taken.entries, file.name)
            )
            st.session_state[slot] = (number + 1, taken)
            st.rerun()
        answered = questions.ask(taken.questions, choices, f"answer-{file.file_id}")
        show_faults(taken.faults, f"{escape(file.name)} is not used yet")
    if answered != choices:
        st.session_state[file.file_id] = answered
        st.rerun()
