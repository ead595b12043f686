"""Gives a list of due dates whole weeks, whatever is overdue in it or has a mistyped year."""

from collections import Counter
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import cache
from itertools import pairwise
from typing import Any

from planner.core import wording
from planner.workbook.assembly.horizon import later_rows, move_on
from planner.workbook.assembly.periods import DAY, PeriodFinder
from planner.workbook.assembly.values import ValueReader
from planner.workbook.cells.dates import AmbiguousDate, as_moment, from_serial
from planner.workbook.cells.names import label, listed
from planner.workbook.formats.grid import Cell, Month, Origin
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Cross, Records, Row, require_within_limits

Dues = dict[Cell, date]  # the day that each row's cell means

_WEEK = timedelta(weeks=1)
_FAR = 13 * _WEEK
_LEAVE_OUT, _ARE_RIGHT = "Leave those rows out", "The dates are right"
# First periods that have at most this share of the busiest one's rows hold only what is overdue.
_STRAGGLERS = 0.2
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
    are_months = len(days) > 1 and any(
        all(map(is_edge, days))
        for is_edge in (lambda d: d.day == 1, lambda d: (d + DAY).day == 1, _is_month)
    )
    if are_months or not all(dues.values()):
        return {}
    return {cell: as_moment(day).date() for cell, day in dues.items() if day}


def _is_month(day: date) -> bool:
    return type(day) is Month


def far_off(dues: Dues, finder: PeriodFinder) -> list[Cell]:
    """Return the dates that over a quarter of a year parts from the periods and the other dates."""
    counts = Counter(dues.values())
    edges = {moment.date() for span in finder.spans for moment in span[:2]}
    days = sorted(counts.keys() | edges)
    groups = [days[:1]]
    for earlier, later in pairwise(days):
        if later - earlier > _FAR and not (edges and min(edges) < later <= max(edges)):
            groups.append([])
        groups[-1].append(later)

    def weight(group: list[date]) -> tuple[bool, int]:
        rows = sum(counts[day] for day in group)
        return bool(rows and edges.intersection(group)), rows

    near = set(max(groups, key=weight))
    return [cell for cell, day in dues.items() if day not in near]


def are_left_out(far: list[Cell], dues: Dues, quantity: float, at: Origin, log: Log) -> bool:
    """Ask about far-off dates. The answer is not remembered, as the next slip is another."""
    days = listed(sorted({dues[cell] for cell in far}), 3)
    rows = f"{wording.count(len(far), 'row')} with a quantity of {wording.number(quantity)}"
    doubt = f"Far from the other dates, perhaps by a mistyped year: {days}, in {rows}."
    options, edit = [_LEAVE_OUT, _ARE_RIGHT], "Correct the date."
    answer = log.insist(at, far[0], "far-off dates", doubt, options, edit, remember=False)
    if answer == _LEAVE_OUT:
        log.notice(at, f"Left out, as you chose: {rows}, dated {days}.", far[0])
    return answer != _ARE_RIGHT


def whole_weeks(dues: Dues, at: Origin, log: Log) -> list[Row]:
    """Return rows of Periods, each named by its first day: Monday, unless all dates are Sundays."""
    weekday = _SUNDAY if all(day.weekday() == _SUNDAY for day in dues.values()) else 0
    counts = Counter(day - DAY * ((day.weekday() - weekday) % 7) for day in dues.values())
    count = (max(counts) - min(counts)) // _WEEK + 1
    require_within_limits(at, "periods", count)
    starts = [min(counts) + _WEEK * n for n in range(count)]
    first = _first_period({label(start): counts[start] for start in starts}, True, at, log)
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
    periods: Records, dues: Dues, at: Origin, values: ValueReader, log: Log
) -> list[str] | None:
    """Add periods up to the last date, and drop those that are past. Give the names dropped."""
    finder, counts = PeriodFinder(periods, values, log), Counter(dues.values())
    later = sorted(day for day in counts if finder.place(at, day) > 0)
    added = later_rows(periods.rows[-1], later, finder, True, at, log)
    if added is None or len(finder.spans) != len(periods.rows):
        return None
    finder = PeriodFinder(replace(periods, rows=periods.rows + added), values, log)
    by_period = dict.fromkeys(finder.names.names, 0)
    for day, count in counts.items():
        if name := finder.containing(day):
            by_period[name] += count
    # A list need not mention every period, so only one that reaches further is a later one.
    return move_on(periods, added, _first_period(by_period, bool(added), at, log), at, log)


def _first_period(counts: dict[str, int], is_later: bool, at: Origin, log: Log) -> int:
    """Return the place of the period that the plan starts with. ``counts`` has each one's rows."""
    names, rows = list(counts), list(counts.values())
    busy = next((t for t in range(len(rows)) if sum(rows[: t + 1]) > _STRAGGLERS * max(rows)), 0)
    if not busy:
        return 0
    question = (
        f"Few rows or none are due before '{names[busy]}'. Which period does the plan start with?"
    )
    options = names[: busy + 1][-_STARTS_OFFERED:]
    answer = log.ask(at, "first period", question, options, remember=False)
    return names.index(answer) if answer else busy if is_later else 0
