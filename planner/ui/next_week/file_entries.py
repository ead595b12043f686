"""Filling a part of the form from a file."""

from collections.abc import Callable

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from planner import workbook
from planner.editing.week_entries import Entries, FromFile
from planner.runs import Run
from planner.ui.data import questions
from planner.ui.faults import show_faults
from planner.ui.next_week.entry_grids import keep_entries
from planner.ui.text import bullets, escape
from planner.workbook import Choices, Source


def fill_from_file(
    run: Run,
    entries: Entries,
    read: Callable[[Source, Choices], FromFile],
    box: DeltaGenerator,
    label: str,
    key: str,
) -> None:
    """The uploader goes into ``box``. Questions, faults and what was taken show in place."""
    slot = f"{key}-{run.id}"
    number, last = st.session_state.get(slot, (0, FromFile(None)))
    types = list(workbook.FILE_TYPES)
    file = box.file_uploader(label, type=types, key=f"{slot}-{number}", width=460)
    with st.container():  # the grid below keeps its place
        if file is None:
            if last.entries == entries:
                answers = [f"{q.text} Answered: {q.answer}." for q in last.questions if q.answer]
                st.info(bullets([*last.told, *answers]))
            return
        choices = st.session_state.get(file.file_id, {})
        taken = read((file.name, file.getvalue()), questions.remembered() | choices)
        if taken.entries is not None:
            questions.remember_answers(taken.questions)
            st.session_state[slot] = (number + 1, taken)
            keep_entries(run, taken.entries)
        answered = questions.ask(taken.questions, choices, f"answer-{file.file_id}")
        show_faults(taken.faults, f"{escape(file.name)} is not used yet")
    if answered != choices:
        st.session_state[file.file_id] = answered
        st.rerun()
