"""The period that is added at the end: its name, dates and limits."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from typing import Any

import streamlit as st

from planner.core import wording
from planner.editing.next_period import NewPeriod, next_period, with_line_limits
from planner.planning.next_week import needs_a_period
from planner.ui import state
from planner.ui.form import Form
from planner.ui.next_week.week_form import WeekForm
from planner.ui.text import escape

_FIELD_PIXELS = 190


def ask_new_period(form: WeekForm, limits: Form) -> NewPeriod | None:
    """Asks only for the limits that the plant uses."""
    week = form.ended.cut
    problem, new = week.data, next_period(week.data)
    usual = new.period

    def field(label: str, value: Any, read: Callable[[Any], Any]) -> dict[str, Any]:
        value, saving = form.field(f"{label} of {usual.name}", value, read)
        return {"value": value, "width": _FIELD_PIXELS, **saving}

    def amount(label: str, value: float | None, **more: Any) -> float | None:
        shown = field(label, None if value is None else float(value), float)
        return limits.number(escape(label), step=60.0, format="%.10g", **shown, **more)

    st.subheader(form.heading(2, "The new period"), anchor=False)
    is_wanted = needs_a_period(state.store(), form.ended)
    if not is_wanted:
        st.caption(f"The data already reaches {escape(problem.periods[-1].name)}.")
    is_wanted, saving = form.yes_no_field(f"Add {usual.name}", is_wanted)
    if not st.toggle("Add a period at the end", is_wanted, **saving):
        return None
    blank = "From the shifts" if problem.shifts else None
    asked: dict[str, Any] = {}
    capacities: dict[str, float | None] = {}
    own = {record.line: record.capacity_minutes for record in new.line_periods}
    with st.container(horizontal=True):
        asked["name"] = (
            st.text_input("Name", max_chars=60, **field("Name", usual.name, str)) or ""
        ).strip()
        if usual.max_tanks is not None:
            tanks = limits.number("Max tanks", **field("Max tanks", int(usual.max_tanks), int))
            asked["max_tanks"] = tanks
        if usual.start is not None:
            for name, label, moment in (
                ("start", "Starts", usual.start),
                ("end", "Ends", usual.end),
            ):
                asked[name] = st.datetime_input(
                    label, format="YYYY-MM-DD", **field(label, moment, datetime.fromisoformat)
                )
        if not problem.has_several_lines and not own:
            minutes = amount("Capacity minutes", usual.capacity_minutes, placeholder=blank)
            asked["capacity_minutes"] = minutes
        else:
            for line in problem.lines:
                whose = f"Minutes on {line.name}"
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
