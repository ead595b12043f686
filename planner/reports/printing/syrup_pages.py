"""The syrup room's page: what to mix in one period, day by day."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import pandas as pd

from planner.core import wording
from planner.core.problem import Period, Problem
from planner.reports.printing.print_page import (
    Cell,
    ColumnKind,
    Group,
    Heading,
    PrintPage,
    Row,
    period_title,
)
from planner.reports.times import has_calendar, time_heading, time_in_words

# Columns of the tank table, with their widths. The first is the time that orders the page.
_OF_BATCHES = {
    "Start mixing": 8,
    "Tank": 10,
    "Syrup": 16,
    "Litres": 9,
    "Ready": 10,
    "Line": 11,
    "First draw": 10,
    "Empty": 10,
    "Use by": 16,
}
_OF_COUNTED_TANKS = {
    "Needed at": 9,
    "Syrup": 20,
    "Tank": 6,
    "Litres": 10,
    "Line": 12,
    "First used for": 32,
}
_TIMES = ("Start mixing", "Ready", "First draw", "Empty", "Use by", "Needed at")


def syrup_page(problem: Problem, period: Period, table: pd.DataFrame) -> PrintPage:
    """``table`` is the whole plan's tank table."""
    table = table.rename(columns={time_heading(problem, name): name for name in _TIMES})
    tanks = table[table["Period"] == period.name]
    widths = _OF_BATCHES if problem.tanks else _OF_COUNTED_TANKS
    names = [name for name in widths if name in tanks]
    on_clock = has_calendar(problem)
    by_day: dict[str, list[Row]] = defaultdict(list)
    for record in tanks[names].to_dict("records"):
        first = record[names[0]]
        cells = (_cell(name, record[name], first) for name in names)
        by_day[wording.day(first) if on_clock else ""].append(Row((*cells, "")))
    kinds: dict[str, ColumnKind] = dict.fromkeys(_TIMES, "time")
    kinds |= {"Litres": "number", "Tank": "text" if problem.tanks else "number"}
    headings = (
        Heading("Day" if on_clock else "", 11 * on_clock, "time"),
        *(Heading(n, widths[n], kinds.get(n, "text")) for n in names),
        Heading("Actual litres", 11, "blank"),
    )
    litres = wording.quantity(float(tanks["Litres"].sum()), "L")
    note = f"{wording.count(len(tanks), 'tank')} to mix, {litres}." if by_day else "Nothing to mix."
    if by_day and not on_clock:
        note += " Times are working hours since the period began."
    groups = tuple(Group(day, tuple(rows)) for day, rows in by_day.items())
    notes = (note, *(_clashes(table, tanks) if on_clock and problem.tanks else ()))
    return PrintPage("syrup", f"Syrup room: {period_title(period)}", notes, headings, groups)


def _clashes(table: pd.DataFrame, own: pd.DataFrame) -> Iterator[str]:
    """The plan lets a period's first batches be mixed before it, whatever the tanks then hold."""
    for index, batch in own.drop_duplicates("Tank").iterrows():
        earlier = table[(table.index < index) & (table["Tank"] == batch["Tank"])]
        if len(earlier) and (empty := earlier["Empty"].max()) > batch["Start mixing"]:
            when = wording.moment(empty)
            yield f"{batch['Tank']} is not empty until {when}: its first batch will be late."


def _cell(name: str, value: Any, first: Any) -> Cell:
    """A time names its day only if that is not the row's. "Use by" goes on a label: in full."""
    if pd.isna(value):
        return ""
    if name not in _TIMES:
        return value
    if not isinstance(value, datetime):
        return time_in_words(int(value))
    if name == "Use by":
        return wording.moment(value)
    return f"{value:%H:%M}" if value.date() == first.date() else f"{value:%a %H:%M}"
