"""The demand of the periods ahead: typed, copied, or taken from a file."""

from dataclasses import replace

import streamlit as st

from planner.editing.next_period import NewPeriod
from planner.planning.week_entries import entering
from planner.plant_data.week_sheets import DEMAND_AHEAD, NEW_PERIOD
from planner.replanning.demand_file import demand_from_file
from planner.ui.next_week.file_entries import fill_from_file
from planner.ui.next_week.week_form import PlannedColumn, WeekForm
from planner.ui.text import escape
from planner.workbook import schema

_PERIODS_IN_VIEW = 8


def ask_demand(form: WeekForm, new: NewPeriod | None) -> None:
    week, ids = form.ended.cut, form.ended.rows.ids(schema.PERIODS)
    data, forecast = week.data.arrays, list(zip(*week.data.demand, strict=True))
    columns = [
        PlannedColumn(ids[p.name], p.name, forecast[data.period_index[p.name]])
        for p in week.open_periods
    ]
    if new:
        columns.append(
            PlannedColumn(NEW_PERIOD, f"{new.period.name} (new)", [0.0] * data.item_count)
        )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(
            form.heading(3, "Forecast" if week.data.orders else "Demand"),
            anchor=False,
            width="stretch",
        )
        in_view = _pick_columns([column.label for column in columns])
        if new:
            last = escape(week.data.periods[-1].name)
            st.button(
                f"Copy {last} to {escape(new.period.name)}", on_click=_copy_last, args=(form,)
            )
        uploader = st.popover("Demand file", icon=":material/upload:")
    fill_from_file(
        form,
        lambda source, *how: demand_from_file(form.entries, source, week, new, *how),
        uploader,
        "Item and a column for each period, or Item, Period and Quantity. The periods that it has "
        "demand for are replaced; the others stay.",
        "demand-file",
    )
    if week.data.orders:
        st.caption("The orders use up this forecast. Upload or change them on the Data page.")
    shown = [column for column in columns if column.label in in_view]
    form.show_grid(DEMAND_AHEAD, schema.ITEMS, list(data.item_index), shown)


def _copy_last(form: WeekForm) -> None:
    data, entries = form.ended.cut.data, form.entries
    rows = zip(data.items, data.demand, strict=True)
    copied = {item.name: float(row[-1]) for item, row in rows}
    filled = replace(entries, new_demand=copied | entries.revised.get(data.periods[-1].name, {}))
    form.editor.save(entering(form.ended, form.ended.typed, filled))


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
