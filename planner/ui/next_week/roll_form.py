"""The form that rolls a run forward: what happened, the new period, and its demand."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from planner.core import wording
from planner.core.evaluation import Evaluation
from planner.core.problem import Period, Problem
from planner.editing.next_period import next_period
from planner.editing.rolling import planned_line
from planner.editing.week_entries import Cell, Entries, dump_entries, parse_entries
from planner.runs import Run
from planner.ui import state
from planner.ui.short_table import short_table
from planner.ui.text import escape
from planner.ui.typed_numbers import edit_numbers

_DECIMALS = 2


def load_entries(run: Run) -> Entries:
    text = state.store().get_draft(f"next-week-{run.id}")
    return Entries() if text is None else parse_entries(text)


def keep_entries(run: Run, entries: Entries) -> None:
    state.store().put_draft(f"next-week-{run.id}", dump_entries(entries))
    st.rerun()


def edit_actuals(run: Run, evaluation: Evaluation, entries: Entries) -> None:
    problem = run.problem
    st.subheader(f"1. What happened in {escape(problem.periods[0].name)}", anchor=False)
    st.caption(
        "Type over what went otherwise. Sold is all that was ordered: what could not be "
        "delivered becomes a backorder."
    )
    planned = {"Made": evaluation.made[:, 0].tolist(), "Sold": [row[0] for row in problem.demand]}
    typed = {"Made": entries.made, "Sold": entries.sold}
    if (edited := _edit_by_item(problem, planned, typed, f"actuals-{run.id}")) is not None:
        keep_entries(run, replace(entries, made=edited["Made"], sold=edited["Sold"]))


def pick_line(run: Run, evaluation: Evaluation) -> str | None:
    if not run.problem.carry_over:
        return None
    names, planned = list(run.problem.arrays.item_index), planned_line(evaluation)
    options = [None, *names]
    return st.selectbox(
        "The line was left set up for",
        options,
        index=options.index(planned),
        format_func=lambda name: "(nothing: it is clean)" if name is None else name,
        placeholder="(nothing: it is clean)",
        key=f"line-{run.id}",
        persist_state="session",
    )


def ask_new_period(run: Run) -> Period | None:
    usual = next_period(run.problem)

    def kept(name: str) -> dict:
        return {"key": f"new-period-{name}-{run.id}", "persist_state": "session"}

    st.subheader("2. The new period", anchor=False)
    if not st.toggle("Add a period at the end", value=True, **kept("wanted")):
        return None
    left, right = st.columns(2)
    name = left.text_input("Name", usual.name, max_chars=60, **kept("name")).strip()
    tanks = right.number_input("Max tanks", 0, value=int(usual.max_tanks), **kept("tanks"))
    capacity = left.number_input(
        "Capacity minutes",
        min_value=0.0,
        value=None if usual.capacity_minutes is None else float(usual.capacity_minutes),
        step=60.0,
        format="%g",
        placeholder="From the shifts" if run.problem.shifts else None,
        **kept("capacity"),
    )
    overtime = right.number_input(
        "Overtime minutes",
        min_value=0.0,
        value=float(usual.overtime_minutes),
        step=60.0,
        format="%g",
        help=f"At {escape(wording.money(usual.overtime_cost, run.problem.currency))} a minute.",
        **kept("overtime"),
    )
    period = replace(
        usual, name=name, max_tanks=tanks, capacity_minutes=capacity, overtime_minutes=overtime
    )
    if usual.start is None:
        return period
    start = left.datetime_input("Starts", usual.start, format="YYYY-MM-DD", **kept("start"))
    end = right.datetime_input("Ends", usual.end, format="YYYY-MM-DD", **kept("end"))
    return replace(period, start=start, end=end)


def edit_demand(run: Run, entries: Entries, new_period: Period | None) -> None:
    """The new period comes first, so that it is in view however long the horizon."""
    problem, planned, typed = run.problem, {}, {}
    new = f"{new_period.name} (new)" if new_period else None
    if new is not None:
        planned[new], typed[new] = [0.0] * len(problem.items), entries.new_demand
    for t, period in enumerate(problem.periods[1:], start=1):
        planned[period.name] = [row[t] for row in problem.demand]
        typed[period.name] = entries.revised.get(period.name, {})
    if (edited := _edit_by_item(problem, planned, typed, f"demand-{run.id}")) is not None:
        new_demand = entries.new_demand if new is None else edited.pop(new)
        revised = {period: cells for period, cells in edited.items() if cells}
        keep_entries(run, replace(entries, new_demand=new_demand, revised=revised))


def _edit_by_item(
    problem: Problem, planned: dict[str, list[float]], typed: dict[str, dict[str, Cell]], key: str
) -> dict[str, dict[str, Cell]] | None:
    """After an edit: by column and item, the cells that differ from what was planned."""
    items = list(problem.arrays.item_index)
    shown = {
        column: {item: round(value, _DECIMALS) for item, value in zip(items, values, strict=True)}
        for column, values in planned.items()
    }
    heading = "Item" + " " * ("Item" in shown)  # a period may be called Item
    cells = {column: list((shown[column] | typed[column]).values()) for column in shown}
    edited = edit_numbers(
        pd.DataFrame({heading: items} | cells, dtype=object),
        lambda _, column: None if column == heading else "",
        key,
        hide_index=True,
        disabled=[heading],
        placeholder="",
        column_config={heading: st.column_config.TextColumn(pinned=True)}
        | {column: st.column_config.TextColumn(alignment="right") for column in shown},
        **short_table(len(items)),
    )
    if edited is None:
        return None
    return {
        column: {
            item: cell
            for item, cell in zip(items, edited[column].tolist(), strict=True)
            if cell != shown[column][item]
        }
        for column in shown
    }
