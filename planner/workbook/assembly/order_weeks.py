"""Gives a list of due dates whole weeks, whatever is overdue in it or has a mistyped year."""

from collections import Counter
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import cache
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from planner.core import wording
from planner.workbook.assembly.horizon import later_rows, move_on
from planner.workbook.assembly.periods import DAY, PeriodFinder
from planner.workbook.assembly.spreading import stand_for_months
from planner.workbook.assembly.values import ValueReader
from planner.workbook.cells.dates import AmbiguousDate, as_moment, from_serial
from planner.workbook.cells.names import label, listed
from planner.workbook.formats.grid import Cell, Origin
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Cross, Records, Row, require_within_limits
from planner.workbook.meanings import LEAVE_ROWS_OUT


class Due(NamedTuple):
    day: date
    quantity: float


Dues = dict[Cell, Due]  # by the cell that has each row's date

_WEEK = timedelta(weeks=1)
FAR_OFF = 13 * _WEEK
_ARE_RIGHT = "The dates are right"
# First periods hold only what is overdue if their rows, and their quantity too, are at most these
# shares of the busiest period's and of the whole list's.
_OF_THE_BUSIEST, _OF_ALL = 0.2, 0.1
_STARTS_OFFERED = 6
_SUNDAY = 6


def dues_of(demand: Cross, values: ValueReader) -> Dues:
    """Return nothing unless the demand is a list by date. Months' first days are no due dates."""

    @cache
    def day_of(value: Any) -> date | None:
        return values.date(demand.origin, value) or from_serial(value)

    try:
        dues = {cell: day_of(cell.value) for cell in demand.columns if demand.is_long}
    except AmbiguousDate:
        return {}  # named with its cell when the demand is read
    days = {day for day in dues.values() if day}
    if (len(days) > 1 and stand_for_months(days)) or not all(dues.values()):
        return {}
    amounts = {head: values.total(demand, [cell]) for _, head, cell in demand.entries}
    return {
        cell: Due(as_moment(day).date(), amounts.get(cell, 0.0))
        for cell, day in dues.items()
        if day
    }


def far_off(dues: Dues, finder: PeriodFinder) -> list[Cell]:
    """Return the dates that over a quarter of a year parts from the periods and the other dates."""
    counts = Counter(due.day for due in dues.values())
    edges = {moment.date() for span in finder.spans for moment in span[:2]}
    days = sorted(counts.keys() | edges)
    groups = [days[:1]]
    for earlier, later in pairwise(days):
        if later - earlier > FAR_OFF and not (edges and min(edges) < later <= max(edges)):
            groups.append([])
        groups[-1].append(later)

    def weight(group: list[date]) -> tuple[bool, int]:
        rows = sum(counts[day] for day in group)
        return bool(rows and edges.intersection(group)), rows

    near = set(max(groups, key=weight))
    return [cell for cell, due in dues.items() if due.day not in near]


def are_left_out(far: list[Cell], dues: Dues, at: Origin, log: Log) -> bool:
    """Ask about far-off dates. The answer is not remembered, as the next slip is another."""
    days = listed(sorted({dues[cell].day for cell in far}), 3)
    quantity = sum(dues[cell].quantity for cell in far)
    rows = f"{wording.count(len(far), 'row')} with a quantity of {wording.number(quantity)}"
    doubt = f"Far from the other dates, perhaps by a mistyped year: {days}, in {rows}."
    options, edit = [LEAVE_ROWS_OUT, _ARE_RIGHT], "Correct the date."
    answer = log.insist(at, far[0], "far-off dates", doubt, options, edit, remember=False)
    if answer == LEAVE_ROWS_OUT:
        log.notice(at, f"Left out, as you chose: {rows}, dated {days}.", far[0])
    return answer != _ARE_RIGHT


def whole_weeks(dues: Dues, at: Origin, log: Log) -> list[Row]:
    """Return rows of Periods, each named by its first day: Monday, unless all dates are Sundays."""
    weekday = _SUNDAY if all(due.day.weekday() == _SUNDAY for due in dues.values()) else 0
    weeks = {day: day - DAY * ((day.weekday() - weekday) % 7) for day, _ in dues.values()}
    earliest = min(weeks.values())
    count = (max(weeks.values()) - earliest) // _WEEK + 1
    require_within_limits(at, "periods", count)
    starts = [earliest + _WEEK * n for n in range(count)]
    period_of = {day: label(start) for day, start in weeks.items()}
    first = _first_period(list(map(label, starts)), period_of, dues, True, at, log)
    log.notice(at, f"The periods are whole weeks from {starts[first]}, going by the dates here.")
    return [
        {"Period": Cell(label(start))} | _dates(as_moment(start), as_moment(start + _WEEK))
        for start in starts[first:]
    ]


def _dates(start: datetime, end: datetime) -> Row:
    return {"Start": Cell(start), "End": Cell(end)}


def date_by_names(periods: Records, finder: PeriodFinder, log: Log) -> None:
    """Give periods such as 2026-W45 the dates that orders need."""
    if len(finder.spans) != len(periods.rows) or periods.names("Start") or not periods.rows:
        return
    for row, (start, end, _) in zip(periods.rows, finder.spans, strict=True):
        row |= _dates(start, end)
    log.notice(periods.origin, "Orders need dates, so the periods got those that their names say.")


def follow_dues(
    periods: Records, dues: Dues, at: Origin, values: ValueReader, log: Log, *, keeps_all: bool
) -> list[str] | None:
    """Add periods up to the last date, and drop those that are past. Give the names dropped."""
    finder, days = PeriodFinder(periods, values, log), {due.day for due in dues.values()}
    later = sorted(day for day in days if finder.place(at, day) > 0)
    added = later_rows(periods.rows[-1], later, finder, True, at, log)
    if added is None or len(finder.spans) != len(periods.rows):
        return None
    if keeps_all:
        return move_on(periods, added, 0, at, log)
    finder = PeriodFinder(replace(periods, rows=periods.rows + added), values, log)
    period_of = {day: name for day in days if (name := finder.containing(day))}
    # A list need not mention every period, so only one that reaches further is a later one.
    first = _first_period(list(finder.names.names), period_of, dues, bool(added), at, log)
    return move_on(periods, added, first, at, log)


def _first_period(
    names: list[str], period_of: dict[date, str], dues: Dues, is_later: bool, at: Origin, log: Log
) -> int:
    """Return the place of the period that the plan starts with."""
    rows, quantities = dict.fromkeys(names, 0.0), dict.fromkeys(names, 0.0)
    for day, quantity in dues.values():
        if day in period_of:
            rows[period_of[day]] += 1
            quantities[period_of[day]] += quantity
    weights = [list(by_name.values()) for by_name in (rows, quantities) if any(by_name.values())]
    busy = min(map(_first_busy, weights), default=0)
    if not busy:
        return 0
    question = (
        f"Little or nothing is due before '{names[busy]}'. Which period does the plan start with?"
    )
    options = names[: busy + 1][-_STARTS_OFFERED:]
    answer = log.ask(at, "first period", question, options, remember=False)
    return names.index(answer) if answer else busy if is_later else 0


def _first_busy(weights: list[float]) -> int:
    most = min(_OF_THE_BUSIEST * max(weights), _OF_ALL * sum(weights))
    return next((t for t, so_far in enumerate(accumulate(weights)) if so_far > most), 0)
