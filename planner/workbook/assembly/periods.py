"""Finds the period that a label or a date means, and makes periods for a new demand file."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any

from planner.workbook import schema
from planner.workbook.assembly.values import ValueReader
from planner.workbook.cells.dates import (
    AmbiguousDate,
    as_moment,
    day_in_week,
    from_serial,
    readings_of,
    start_after,
)
from planner.workbook.cells.names import Names, label, listed, period_number
from planner.workbook.cells.units import split_brackets
from planner.workbook.formats.grid import Cell, Origin
from planner.workbook.formats.limits import MAX_PERIODS
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import (
    Records,
    Row,
    columns_of,
    require_within_limits,
    value_of,
)

_DAY = timedelta(days=1)


class PeriodFinder:
    def __init__(self, periods: Records, values: ValueReader, log: Log) -> None:
        self.names = Names("period", dict.fromkeys(periods.names("Period")))
        self._periods, self._values, self._log = periods, values, log

    def find(self, origin: Origin, value: Any) -> str | None:
        """Raises ``AmbiguousDate``."""
        text = label(value)
        if name := self.names.find(text) or self.names.find(split_brackets(text)[0]):
            return name
        readings = readings_of(value)
        try:
            day = self._values.date(origin, value) or from_serial(value) or day_in_week(text)
        except AmbiguousDate:
            possible = {self.containing(day) for day in readings.values()} - {None}
            if len(possible) != 1:
                raise
            self._log.notice(origin, "Dates were read in the order that puts them in a period.")
            return possible.pop()
        return self.containing(day) if day else None

    def is_later(self, origin: Origin, value: Any) -> bool:
        """Whether a label or date lies after the last period."""
        try:
            if not self.names.names or self.find(origin, value):
                return False
            day = self._values.date(origin, value) or from_serial(value)
        except AmbiguousDate:
            return False
        if day:
            return bool(self.spans) and as_moment(day) >= self.spans[-1][1]
        number, last = period_number(label(value)), period_number(self.names.names[-1])
        return bool(number and last and int(number) > int(last))

    def containing(self, day: date) -> str | None:
        """A day on which two periods meet belongs to the one that has its noon."""
        moment = as_moment(day)
        is_day = moment.time() == time()
        spans = self.spans
        for start, end, name in spans:
            if start <= moment + _DAY / 2 * is_day < end:
                return name
        return next((n for s, e, n in spans if is_day and s < moment + _DAY and moment < e), None)

    @cached_property
    def spans(self) -> list[tuple[datetime, datetime, str]]:
        return self._given_spans() or self._spans_from_names()

    def _given_spans(self) -> list[tuple[datetime, datetime, str]]:
        spans = [
            (value_of(row, "Start"), value_of(row, "End"), label(value_of(row, "Period")))
            for row in self._periods.rows
        ]
        return [s for s in spans if isinstance(s[0], datetime) and isinstance(s[1], datetime)]

    def _spans_from_names(self) -> list[tuple[datetime, datetime, str]]:
        origin, names = self._periods.origin, self.names.names
        try:
            days = [self._values.date(origin, name) for name in names]
        except AmbiguousDate:
            return []  # such names still match the same text
        starts = [as_moment(day) for day in days if day]
        if not starts or len(starts) < len(names):
            return []
        self._log.notice(origin, "Each period was taken to start on the date that names it.")
        end = start_after(*starts[-2:]) if len(starts) > 1 else starts[0] + _DAY
        return list(zip(starts, [*starts[1:], end], names, strict=True))


def _in_order(labels: Sequence[Cell], is_long: bool, values: ValueReader, at: Origin) -> list[Any]:
    """The distinct labels, dates as dates. Dates are sorted, and so are the numbers of a list."""
    found: dict[str, Any] = {}
    for value in dict.fromkeys(cell.value for cell in labels):
        try:
            meant = values.date(at, value) or label(value)
        except AmbiguousDate:
            continue  # named with its cell when the demand is read
        text = label(meant)
        found.setdefault(period_number(text) or text.casefold(), meant)
    distinct = [meant for meant in found.values() if meant]
    require_within_limits(at, "periods", len(distinct))
    if all(isinstance(meant, date) for meant in distinct):
        return sorted(distinct, key=as_moment)
    numbers = [int(period_number(label(meant)) or -1) for meant in distinct]
    if is_long and min(numbers) >= 0:
        crosses_new_year = max(numbers) - min(numbers) > 26 and len(numbers) < 27
        place = [n + 100 * (crosses_new_year and n < 27) for n in numbers]
        return [meant for _, meant in sorted(zip(place, distinct, strict=True))]
    return distinct


def periods_for(labels: Sequence[Cell], is_long: bool, values: ValueReader, at: Origin) -> Records:
    """Periods with names only."""
    rows = [{"Period": Cell(label(meant))} for meant in _in_order(labels, is_long, values, at)]
    return Records(
        schema.PERIODS, Origin(sheet=schema.PERIODS), columns_of(schema.PERIODS), rows=rows
    )


def roll_periods(
    periods: Records,
    labels: Sequence[Cell],
    is_long: bool,
    values: ValueReader,
    at: Origin,
    log: Log,
) -> list[str] | None:
    """Move last week's periods on to those of a new demand file, and give the names dropped.

    ``None``, and no change, unless the file's periods carry on from the known ones.
    """
    finder = PeriodFinder(periods, values, log)
    wanted = _in_order(labels, is_long, values, at)
    try:
        known = [finder.find(at, meant) for meant in wanted]
    except AmbiguousDate:
        return None
    names = periods.names("Period")
    first_new = known.index(None) if None in known else len(known)
    if not wanted or any(known[first_new:]) or len(names) != len(periods.rows):
        return None
    if 0 < first_new < len(known) and known[first_new - 1] != names[-1]:
        return None  # a misspelt name, rather than a later period
    added = _later_rows(periods.rows[-1], wanted[first_new:], finder, first_new > 0)
    if added is None:
        return None
    first = names.index(known[0]) if known[0] else len(names)
    if is_long and not added:
        return None  # a list need not mention every period
    dropped, periods.rows = names[:first], periods.rows[first:] + added
    if added:
        new = listed(value_of(row, "Period") for row in added)
        text = (
            f"New periods {new} were added with the capacity, tanks and overtime of '{names[-1]}'"
        )
        dated = ", and dates that follow on" if value_of(added[0], "Start") else ""
        log.notice(at, f"{text}{dated}. Check them in Periods.")
    if dropped:
        text = f"The demand starts after {listed(dropped)}, which left Periods along with any pins."
        log.notice(at, f"{text} Check Initial stock and Initial backorder in Items.")
    return dropped


def _later_rows(
    last: Row, wanted: list[Any], finder: PeriodFinder, joins_on: bool
) -> list[Row] | None:
    if not wanted:
        return []
    spans = finder.spans
    has_dates = isinstance(value_of(last, "Start"), datetime) and bool(spans)
    step = _step(spans)

    def later(name: str, steps: int) -> Row:
        row = last | {"Period": Cell(name)}
        if has_dates:
            start, end, _ = spans[-1]
            row |= {"Start": Cell(start + step * steps), "End": Cell(end + step * steps)}
        return row

    if spans and all(isinstance(meant, date) for meant in wanted):
        start = datetime.combine(spans[-1][0].date(), time())
        steps = [(as_moment(day) - start) // step for day in wanted]
        if min(steps) < 1 or max(steps) > MAX_PERIODS:
            return None
        if step >= 28 * _DAY:  # months differ in length, so they cannot be stepped through
            return None if has_dates else [later(label(day), 0) for day in wanted]
        first = 1 if joins_on else min(steps)
        return [later(label(start + step * n), n) for n in range(first, max(steps) + 1)]
    numbers = [period_number(label(name)) for name in (value_of(last, "Period"), wanted[0])]
    skipped = int(numbers[1]) - int(numbers[0]) if numbers[0] and numbers[1] else 1
    skipped = skipped if 1 <= skipped <= 52 else 1
    return [later(label(name), skipped + index) for index, name in enumerate(wanted)]


def _step(spans: list[tuple[datetime, datetime, str]]) -> timedelta:
    """From one period's start to the next: a week, even if only Monday to Friday is worked."""
    if len(spans) > 1:
        return max(spans[-1][1] - spans[-2][1], spans[-1][1] - spans[-1][0], timedelta(hours=1))
    length = spans[0][1] - spans[0][0] if spans else _DAY
    return 7 * _DAY if 4 * _DAY < length <= 7 * _DAY else max(length, timedelta(hours=1))
