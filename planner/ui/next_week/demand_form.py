"""The demand of the periods ahead: typed, copied, or taken from a file."""

from dataclasses import replace

import streamlit as st

from planner.editing.demand_file import demand_from_file
from planner.editing.next_period import NewPeriod
from planner.editing.rolling import Week
from planner.editing.week_entries import Entries
from planner.runs import Run
from planner.ui.next_week.entry_grids import edit_columns, keep_entries
from planner.ui.next_week.file_entries import fill_from_file
from planner.ui.text import escape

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
        uploader = st.popover("Demand file", icon=":material/upload:")
    fill_from_file(
        run,
        entries,
        lambda source, choices: demand_from_file(entries, source, week, new, choices),
        uploader,
        "Item and a column for each period, or Item, Period and Quantity. The periods that it has "
        "demand for are replaced; the others stay.",
        "demand-file",
    )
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
