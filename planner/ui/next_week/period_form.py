"""The period that is added at the end: its name, dates and limits."""

from dataclasses import replace
from typing import Any

import streamlit as st

from planner.core import wording
from planner.editing.next_period import NewPeriod, next_period, with_line_limits
from planner.editing.rolling import Week
from planner.runs import Run
from planner.ui.form import Form
from planner.ui.text import escape

_FIELD_PIXELS = 190


def ask_new_period(form: Form, run: Run, week: Week) -> NewPeriod | None:
    """Asks only for the limits that the plant uses."""
    problem, new = week.data, next_period(week.data)
    usual = new.period

    def field(name: str, **more: Any) -> dict[str, Any]:
        key = f"new-period-{name}-{usual.name}-{run.id}"
        return {"key": key, "persist_state": "session", "width": _FIELD_PIXELS} | more

    def amount(label: str, value: float | None, **more: Any) -> float | None:
        shown = None if value is None else float(value)
        return form.number(label, shown, step=60.0, format="%.10g", **field(label, **more))

    st.subheader("2. The new period", anchor=False)
    is_wanted = problem.periods[-1].name in run.problem.arrays.period_index
    if not is_wanted:
        st.caption(f"The data already reaches {escape(problem.periods[-1].name)}.")
    if not st.toggle("Add a period at the end", is_wanted, **field("wanted", width="content")):
        return None
    blank = "From the shifts" if problem.shifts else None
    asked: dict[str, Any] = {}
    capacities: dict[str, float | None] = {}
    own = {record.line: record.capacity_minutes for record in new.line_periods}
    with st.container(horizontal=True):
        asked["name"] = st.text_input("Name", usual.name, 60, **field("name")).strip()
        if usual.max_tanks is not None:
            tanks = form.number("Max tanks", int(usual.max_tanks), **field("tanks"))
            asked["max_tanks"] = tanks
        if usual.start is not None:
            for name, label, moment in (
                ("start", "Starts", usual.start),
                ("end", "Ends", usual.end),
            ):
                asked[name] = st.datetime_input(label, moment, format="YYYY-MM-DD", **field(name))
        if not problem.has_several_lines and not own:
            minutes = amount("Capacity minutes", usual.capacity_minutes, placeholder=blank)
            asked["capacity_minutes"] = minutes
        else:
            for line in problem.lines:
                whose = f"Minutes on {escape(line.name)}"
                label = whose if problem.has_several_lines else "Capacity minutes"
                minutes = usual.capacity_minutes if own.get(line.name) is None else own[line.name]
                if (typed := amount(label, minutes, placeholder=blank)) != minutes:
                    capacities[line.name] = typed
        if any(period.overtime_minutes or period.overtime_cost for period in problem.periods):
            cost = usual.overtime_cost or max(period.overtime_cost for period in problem.periods)
            price = f"At {escape(wording.money(cost, problem.currency))} a minute."
            overtime = amount("Overtime minutes", usual.overtime_minutes, help=price)
            if overtime != usual.overtime_minutes:
                asked |= {"overtime_minutes": overtime, "overtime_cost": cost}
        if usual.warehouse_space is not None:
            asked["warehouse_space"] = amount("Warehouse space", usual.warehouse_space)
    records = tuple(replace(record, period=asked["name"]) for record in new.line_periods)
    new = NewPeriod(replace(usual, **asked), records)
    for name, minutes in capacities.items():
        new = with_line_limits(new, name, capacity_minutes=minutes)
    return new
