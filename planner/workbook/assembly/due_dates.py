"""Holds the period that each row of a list names against the due date beside it."""

from collections.abc import Iterable
from datetime import date
from functools import cache, partial

from planner.workbook.assembly.periods import DAY, PeriodFinder
from planner.workbook.cells.dates import AmbiguousDate, as_moment
from planner.workbook.cells.names import quoted
from planner.workbook.formats.grid import Cell
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Table


def require_due_in_period(
    table: Table, periods: Iterable[Cell], finder: PeriodFinder, log: Log
) -> None:
    if not (due := table.due_dates):
        return
    find = cache(partial(finder.find, table.origin))
    try:
        rows = [
            (cell, name, days)
            for cell in periods
            if (days := due.days.get(cell.row)) and (name := find(cell.value))
        ]
    except AmbiguousDate:
        return  # told when the periods are read
    if cell := (_first_outside if finder.spans else _first_out_of_order)(rows, finder):
        doubt = f"This row's period, {quoted(cell.value)}, does not fit its {quoted(due.header)}."
        edit = "Keep only the column that says when it is due, and head it 'Period'."
        log.fault(table.origin, cell, doubt, edit)
        log.need(table.origin, "period column")


def _first_outside(rows: list[tuple[Cell, str, list[date]]], finder: PeriodFinder) -> Cell | None:
    """What is overdue belongs to the first period, and a weekend to either week beside it."""
    at = {name: (start, end) for start, end, name in finder.spans}

    @cache
    def fits(name: str, day: date) -> bool:
        if own := finder.containing(day):
            return own == name
        moment, (start, end) = as_moment(day), at[name]
        is_first = name == finder.spans[0][2]
        return (is_first or moment > start - 3 * DAY) and moment < end + 3 * DAY

    misfits = (c for c, name, days in rows if name in at and not any(fits(name, d) for d in days))
    return next(misfits, None)


def _first_out_of_order(
    rows: list[tuple[Cell, str, list[date]]], finder: PeriodFinder
) -> Cell | None:
    """Periods with no dates can only be held to the order of the due dates, and a week's length."""
    order = {name: index for index, name in enumerate(finder.names.names)}
    sure = [(as_moment(d[0]).date(), order[name], c) for c, name, d in rows if len(set(d)) == 1]
    firsts: dict[int, date] = {}
    for day, index, cell in sorted(sure, key=lambda entry: (entry[0], -entry[1])):
        is_too_long = (day - firsts.setdefault(index, day)).days > 6 and finder.are_weeks
        if index < max(firsts) or (index and is_too_long):
            return cell
    return None
