"""What the data says, at a glance."""

import pandas as pd
import streamlit as st

from planner.core import wording
from planner.core.problem import Problem
from planner.editing.data_summary import (
    filling_minutes,
    largest_changes,
    ordered_by_period,
    orders_in_words,
)
from planner.ui.table import show_table
from planner.ui.text import bullets
from planner.workbook.assembly.finished_goods import stock_in_words


def show_glance(problem: Problem) -> None:
    show_what_is_planned(problem)
    show_figures(problem)


def show_what_is_planned(problem: Problem) -> list[str]:
    """Return the sentences shown. A plant with neither orders nor a stock list has none."""
    if words := [*orders_in_words(problem), *stock_in_words(problem)]:
        st.markdown(f"**What is planned**\n\n{bullets(words)}")
    return words


def show_figures(problem: Problem, before: Problem | None = None) -> None:
    """``before`` is the data that it replaces. Another plant's is not compared."""
    if before and not before.arrays.item_index.keys() & problem.arrays.item_index.keys():
        before = None
    _show_totals(problem, before)
    shared = " An item that several lines make is shared to even out their loads."
    st.caption(
        "Load is the time to fill the period's demand against the capacity, before stock, "
        "changeovers and overtime." + shared * problem.has_several_lines
    )
    if before is not None:
        changes = _changes_in_words(before, problem) or ["No demand, item or period differs."]
        st.markdown(f"**The largest changes from the data before**\n\n{bullets(changes)}")


def _show_totals(problem: Problem, before: Problem | None) -> None:
    data, totals = problem.arrays, problem.arrays.demand.sum(axis=0)
    rows = [[f"Demand ({problem.unit})", *map(wording.number, (totals.sum(), *totals))]]
    if problem.orders:
        ordered = ordered_by_period(problem)
        for name, part in (("Orders", ordered), ("Rest of the forecast", totals - ordered)):
            rows.insert(-1, [name, *map(wording.number, (part.sum(), *part))])
    if before and before.arrays.period_index.keys() & data.period_index.keys():
        was = dict(zip(before.arrays.period_index, before.arrays.demand.sum(axis=0), strict=True))
        rows.append(["Demand before", "", *(wording.number(was.get(t)) for t in data.period_index)])
    if any(period.start for period in problem.periods):
        starts = (wording.day(p.start) if p.start else "" for p in problem.periods)
        rows.insert(0, ["Starts", "", *starts])
    overloaded = []
    for line, minutes in zip(data.lines, filling_minutes(problem), strict=True):
        pairs = zip((minutes.sum(), *minutes), (line.capacity.sum(), *line.capacity), strict=True)
        overloaded += [len(rows)] * bool(minutes.sum() > line.most_minutes.sum())
        loads = [wording.percent(need / have, 0) if have else "closed" for need, have in pairs]
        rows.append([f"Load of {line.name}" if problem.has_several_lines else "Load", *loads])
    labels = ["", "All", *data.period_index]
    frame = pd.DataFrame(rows, columns=[f"c{k}" for k in range(len(labels))])
    columns = {
        name: st.column_config.TextColumn(label, pinned=not k, alignment="right" if k else "left")
        for k, (name, label) in enumerate(zip(frame.columns, labels, strict=True))
    }
    show_table(frame, alerts=overloaded, column_config=columns)


def _changes_in_words(before: Problem, now: Problem) -> list[str]:
    words = [
        f"{change.what}: {wording.number(change.now)}, was {wording.number(change.before)}."
        for change in largest_changes(before, now)
    ]
    for field in ("items", "periods", "lines", "orders"):
        key = "number" if field == "orders" else "name"
        old, new = ({getattr(r, key): None for r in getattr(p, field)} for p in (before, now))
        for heading, names, others in (("New", new, old), ("Dropped", old, new)):
            if differing := [name for name in names if name not in others]:
                words.append(f"{heading} {field}: {wording.first_few(differing)}.")
    return words
