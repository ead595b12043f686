"""Filling a part of the form from a file."""

from collections.abc import Callable, Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from planner import workbook
from planner.planning import profiles
from planner.planning.week_entries import entering
from planner.replanning.week_entries import FromFile
from planner.ui import state
from planner.ui.clicks import clicked_with, remember_on_click
from planner.ui.data import mapping_form
from planner.ui.faults import show_faults
from planner.ui.next_week.week_form import WeekForm
from planner.ui.text import bullets, escape
from planner.workbook import Choices, Profile, Source


def fill_from_file(
    form: WeekForm,
    read: Callable[[Source, Choices, Sequence[Profile]], FromFile],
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
                confirmed = last.reading.to_confirm if last.reading else ()
                st.info(bullets([*last.told, *mapping_form.notes(confirmed, last.questions)]))
            return
        choices = st.session_state.get(file.file_id, {})
        known = profiles.remembered(store)
        taken = read((file.name, file.getvalue()), {**known.answers, **choices}, known.profiles)
        tables = taken.reading.to_confirm if taken.reading else ()
        if tables:
            st.markdown(f":orange[:material/help:] **Not taken in yet: {escape(file.name)}.**")
        is_confirmed = not tables or st.button(
            mapping_form.confirm_label(tables),
            f"confirm-{file.file_id}",
            type="primary",
            disabled=taken.entries is None,
        )
        if taken.entries is not None and is_confirmed:
            if taken.reading:
                profiles.remember(store, taken.reading, is_confirmed=True)
            form.editor.save(
                entering(ended, clicked_with(slot, ended.typed), taken.entries, file.name)
            )
            st.session_state[slot] = (number + 1, taken)
            st.rerun()
        answered = mapping_form.ask(tables, taken.questions, choices, f"answer-{file.file_id}")
        show_faults(taken.faults, f"{escape(file.name)} is not used yet")
    if answered != choices:
        st.session_state[file.file_id] = answered
        st.rerun()
