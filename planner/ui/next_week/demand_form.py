"""The demand of the periods ahead: typed, copied, or taken from a file."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from planner import workbook
from planner.core.errors import InputError
from planner.editing.demand_file import read_demand_file, with_demand_file
from planner.editing.next_period import NewPeriod
from planner.editing.rolling import Week
from planner.editing.week_entries import Entries
from planner.runs import Run
from planner.ui.data import questions
from planner.ui.faults import show_faults
from planner.ui.next_week.entry_grids import edit_columns, keep_entries
from planner.ui.text import bullets, escape

_UPLOADS = "demand-uploads"
_PERIODS_IN_VIEW = 8


def ask_demand(run: Run, week: Week, entries: Entries, new: NewPeriod | None) -> None:
    data, last = week.data, week.data.periods[-1].name
    planned, typed = {}, {}
    for period in week.open_periods:
        planned[period.name] = data.arrays.demand[:, data.arrays.period_index[period.name]].tolist()
        typed[period.name] = entries.revised.get(period.name, {})
    new_column = f"{new.period.name} (new)" if new else ""
    if new:
        planned[new_column], typed[new_column] = [0.0] * len(data.items), entries.new_demand
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("3. Demand", anchor=False, width="stretch")
        in_view = _pick_columns(list(planned))
        if new and st.button(f"Copy {escape(last)} to {escape(new.period.name)}"):
            copied = {item.name: row[-1] for item, row in zip(data.items, data.demand, strict=True)}
            keep_entries(run, replace(entries, new_demand=copied | entries.revised.get(last, {})))
        uploader = st.popover("From a file", icon=":material/upload:")
    _upload_demand(run, week, entries, new, uploader)
    shown = {column: planned[column] for column in in_view}
    if edited := edit_columns(
        "Item", list(data.arrays.item_index), shown, typed, f"demand-{run.id}"
    ):
        new_demand = edited.pop(new_column, entries.new_demand)
        revised = {period: cells for period, cells in (entries.revised | edited).items() if cells}
        keep_entries(run, replace(entries, new_demand=new_demand, revised=revised))


def _pick_columns(columns: list[str]) -> list[str]:
    """A long horizon is shown a stretch at a time, the one with the new period at first."""
    ends = range(len(columns), 0, -_PERIODS_IN_VIEW)
    stretches = [columns[max(end - _PERIODS_IN_VIEW, 0) : end] for end in reversed(ends)]
    if len(stretches) < 2:
        return columns
    return st.selectbox(
        "Periods in view",
        stretches,
        index=len(stretches) - 1,
        format_func=lambda names: " to ".join(dict.fromkeys((names[0], names[-1]))),
        label_visibility="collapsed",
        width=280,
    )


def _upload_demand(
    run: Run, week: Week, entries: Entries, new: NewPeriod | None, box: DeltaGenerator
) -> None:
    """The uploader goes into ``box``; what was taken from the file shows in place."""
    number, slot = st.session_state.setdefault(_UPLOADS, 0), f"demand-file-{run.id}"
    file = box.file_uploader(
        "Item and a column for each period, or Item, Period and Quantity. The periods that it has "
        "demand for are replaced; the others stay.",
        type=list(workbook.FILE_TYPES),
        key=f"{slot}-{number}",
        width=460,
    )
    if file is not None:
        choices, source = st.session_state.get(file.file_id, {}), (file.name, file.getvalue())
        reading = read_demand_file(source, week.data, new, questions.remembered() | choices)
        try:
            filled, told = with_demand_file(entries, reading, week, new)
        except InputError as error:
            with st.container(border=True):
                answers = questions.ask(reading.questions, choices, f"answer-{file.file_id}")
                show_faults(error.faults, f"{escape(file.name)} is not used yet")
            if answers != choices:
                st.session_state[file.file_id] = answers
                st.rerun()
            return
        questions.remember_answers(reading.questions)
        told += [f"{q.text} Answered: {q.answer}." for q in reading.questions if q.answer]
        st.session_state.update({_UPLOADS: number + 1, slot: (filled, told)})
        keep_entries(run, filled)
    filled, told = st.session_state.get(slot, (None, []))
    with st.container():  # the grid below keeps its place
        if filled == entries:
            st.info(bullets(told))
