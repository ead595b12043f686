"""Turns the last day that a planner types into the moment at which a span ends."""

from datetime import date, datetime, time, timedelta
from itertools import product
from typing import Any

from planner.workbook.cells.dates import as_exact_moment, as_moment, start_after
from planner.workbook.formats.grid import BLANK, Cell
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Records, Row, value_of
from planner.workbook.problem_rows import EndOfDay, spans_whole_weeks
from planner.workbook.schema import DOWNTIME

_DAY = timedelta(days=1)
_DAY_OFF = "They are days off"


def _is_midnight(value: Any) -> bool:
    return isinstance(value, date) and as_moment(value).time() == time()


def _set(row: Row, column: str, value: datetime) -> None:
    row[column] = Cell(value, *row.get(column, BLANK)[1:])


def settle_periods(table: Records, log: Log) -> None:
    """An End is the period's last day, unless it repeats the next period's Start."""
    for row in table.rows:
        if isinstance(start := value_of(row, "Start"), date):
            _set(row, "Start", as_moment(start))
    starts = [value_of(row, "Start") for row in table.rows]
    ends = [value_of(row, "End") for row in table.rows]
    following = [*starts[1:], None][: len(starts)]
    days = [_day(start, end) for start, end in zip(starts, ends, strict=True)]
    meets = [
        bool(day and isinstance(later, datetime) and later.date() == day.date())
        for day, later in zip(days, following, strict=True)
    ]
    is_exclusive = any(meets) or (
        len(days) == 1
        and bool(days[0] and isinstance(starts[0], datetime))
        and spans_whole_weeks(starts[0].date(), as_moment(ends[0]).date())
    )
    for row, end, day, later, met in zip(table.rows, ends, days, following, meets, strict=True):
        if met and later:
            _set(row, "End", later)
        elif day:
            is_last_day = not is_exclusive or day + _DAY == later or day == value_of(row, "Start")
            _set(row, "End", day + _DAY * is_last_day)
        elif isinstance(end, date):
            _set(row, "End", as_moment(end))
    if is_exclusive:
        log.notice(table.origin, "A period's End was read as the day after its last.")
    _fill_ends(table, log)


def _day(start: Any, end: Any) -> datetime | None:
    """The End, if it names a day and not a moment. Exports add 00:00 to plain dates."""
    if isinstance(end, EndOfDay) or not _is_midnight(end):
        return None
    return as_moment(end) if not isinstance(end, datetime) or _is_midnight(start) else None


def _fill_ends(table: Records, log: Log) -> None:
    starts = [value_of(row, "Start") for row in table.rows]
    if len(starts) < 2 or not all(isinstance(start, datetime) for start in starts):
        return
    ends = [*starts[1:], start_after(*starts[-2:])]
    for row, end in zip(table.rows, ends, strict=True):
        if value_of(row, "End") is None:
            _set(row, "End", end)
            text = "A blank End is the next Start. The last period is as long as the one before."
            log.notice(table.origin, text)


def settle_moments(table: Records, *columns: str) -> None:
    """A date with no time is the start of that day."""
    for row, column in product(table.rows, columns):
        if isinstance(day := value_of(row, column), date):
            _set(row, column, as_exact_moment(day))


def settle_days(table: Records, column: str) -> None:
    """In a column that names a day, 24:00 is still that day."""
    for row in table.rows:
        if isinstance(day := value_of(row, column), date) and not isinstance(day, datetime):
            _set(row, column, datetime.combine(day, time()))


def settle_spans(table: Records, log: Log) -> None:
    """In Downtime and Extra shifts, a To with no time includes that day."""
    for row in table.rows:
        start, end = value_of(row, "From"), value_of(row, "To")
        if isinstance(start, date):
            _set(row, "From", as_exact_moment(start))
        if end is None and type(start) is date and table.origin.file and table.name == DOWNTIME:
            end = start
            log.notice(table.origin, "Downtime with a blank To was read as that one day.")
        if not isinstance(end, date):
            continue
        is_day = type(end) is date or (_is_midnight(end) and end == value_of(row, "From"))
        _set(row, "To", as_exact_moment(end) + _DAY * is_day)
        if _is_midnight(end) and not is_day and not isinstance(end, EndOfDay) and table.origin.file:
            log.notice(table.origin, "A To at 00:00 leaves that day out.")


def settle_shifts(shifts: Records, log: Log) -> None:
    """Make one row a day from rows such as Mon-Fri. In a file, a day with no times is a day off."""
    rows = []
    for row in shifts.rows:
        cell = row.get("Day", BLANK)
        times = [row[name].value for name in ("From", "To") if name in row]
        if shifts.origin.file and times == [None, None]:
            log.notice(shifts.origin, "This day has no times, so it has no shift.", cell)
            continue
        days = cell.value if isinstance(cell.value, tuple) else (cell.value,)
        rows += [row | {"Day": cell._replace(value=day)} for day in days]
    shifts.rows = rows if shifts.is_download else _without_days_off(shifts, rows, log)


def _without_days_off(shifts: Records, rows: list[Row], log: Log) -> list[Row]:
    """A shift that ends when it starts lasts 24 hours. Beside shorter ones it may be a day off."""
    empty = [row for row in rows if "To" in row and value_of(row, "From") == row["To"].value]
    lines = {value_of(row, "Line") for row in empty}
    days = {value_of(r, "Day") for r in rows if r not in empty and value_of(r, "Line") in lines}
    if not shifts.origin.file or not 0 < len({value_of(row, "Day") for row in empty}) < len(days):
        return rows
    doubt = "This shift ends when it starts, so it may be a day off or a shift of 24 hours."
    edit = "Take the row out for a day off. Write 24 hours as two shifts, or as 00:00 to 24:00."
    options = [_DAY_OFF, "They are shifts of 24 hours"]
    answer = log.insist(
        shifts.origin, empty[0]["To"], "shifts of no length", doubt, options, edit, _DAY_OFF
    )
    return [row for row in rows if row not in empty] if answer == _DAY_OFF else rows
