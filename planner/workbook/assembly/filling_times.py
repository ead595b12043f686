"""Reads when a filling started and ended, also from a shop floor's date and two times of day."""

from datetime import date, datetime, time, timedelta
from typing import Any

from planner.core.plant_time import time_after
from planner.workbook import schema
from planner.workbook.assembly.values import BAD, ValueReader
from planner.workbook.cells.dates import as_moment, from_serial, read_clock, readings_of
from planner.workbook.cells.names import label, quoted
from planner.workbook.cells.numbers import BadValue, is_dash
from planner.workbook.cells.units import Scale
from planner.workbook.formats.grid import BLANK, Cell, Unreadable
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Records, Row, value_of
from planner.workbook.problem_rows import EndOfDay

_COLUMNS = {column.name: column for column in schema.ACTUALS_IN_FILES if column.kind == "moment"}
TIME_COLUMNS = tuple(_COLUMNS)

_DAY = timedelta(days=1)
_WHOLE_DAYS, _MIDNIGHT = "Whole days: To is included", "00:00 on that day"
_NEXT_DAY, _SAME_DAY = "On the next day", "On the date itself"
_LAST_EXCEL_EPOCH = 1904


def settle_filling_times(table: Records, values: ValueReader, log: Log) -> None:
    """Make each row's From and To a plant time with no zone, ``None`` or ``BAD``."""
    if table.headers.keys() & TIME_COLUMNS == {"Date", "End date"}:  # so they hold the times too
        for row in (table.headers, *table.rows):
            row["From"], row["To"] = row.pop("Date"), row.pop("End date")
    if not {"From", "To"} <= table.headers.keys():
        return
    overnight: dict[tuple[str, date], datetime] = {}  # starts of rows that pass midnight
    for row in table.rows:
        start, end = (_read(table, row, name, values) for name in ("From", "To"))
        line = label(value_of(row, "Line"))
        if not isinstance(start, timedelta):
            start = _moment(table, row, "From", start, values.zone, log)
        elif (day := _day(table, row, "Date", "From", values, log)) is BAD:
            start = BAD
        else:
            start = day + start
            if start < overnight.get((line, day.date()), start) and _is_next_day(table, row, log):
                start += _DAY
        if isinstance(end, timedelta):
            end = _end_at(table, row, start, end, values, log)
        else:
            end = _moment(table, row, "To", end, values.zone, log)
        if isinstance(start, datetime) and isinstance(end, datetime) and end.date() > start.date():
            overnight[line, start.date()] = start
        row["From"], row["To"] = row["From"]._replace(value=start), row["To"]._replace(value=end)


def _read(table: Records, row: Row, name: str, values: ValueReader) -> Any:
    """Return a date, a date and time or, in From and To, a time of day as a ``timedelta``."""
    cell = row.get(name, BLANK)
    try:
        if name in ("From", "To") and _may_be_clock(cell.value):
            return _clock(cell)
        return values.read(table.origin, _COLUMNS[name], Scale(), cell)
    except BadValue as bad:
        values.report(table.origin, cell, name, bad)
        return BAD


def _may_be_clock(value: Any) -> bool:
    if isinstance(value, datetime):
        return value.year <= _LAST_EXCEL_EPOCH
    is_other = value is None or isinstance(value, Unreadable) or is_dash(value)
    return not (is_other or readings_of(value) or from_serial(value))


def _clock(cell: Cell) -> timedelta:
    try:
        return timedelta(seconds=round(read_clock(cell.value) * 60))
    except BadValue:
        remedy = "Enter the date and the time, such as 2026-11-04 06:00."
        raise BadValue(f"{quoted(cell.value)}, not a time", remedy) from None


def _day(table: Records, row: Row, name: str, beside: str, values: ValueReader, log: Log) -> Any:
    """Return the midnight that begins the row's date, or ``BAD``."""
    day = _read(table, row, name, values)
    if isinstance(day, date):
        return datetime(day.year, day.month, day.day)
    if day is not BAD and name in row:
        log.fault(table.origin, row[name], f"{name} is blank.", f"Enter the day of {beside}.")
    elif day is not BAD:
        message = f"{beside} is {quoted(row[beside].value)}, a time with no date."
        remedy = "Enter the date and the time, such as 2026-11-04 06:00, or add a column Date."
        log.fault(table.origin, row[beside], message, remedy)
    return BAD


def _end_at(
    table: Records, row: Row, start: Any, clock: timedelta, values: ValueReader, log: Log
) -> Any:
    """With no date of its own, a To that is not after From is on the next day."""
    if value_of(row, "End date") is not None:
        day = _day(table, row, "End date", "To", values, log)
        return BAD if day is BAD else day + clock
    if not isinstance(start, datetime):
        return BAD  # the fault is that of From
    end = datetime.combine(start.date(), time()) + clock
    if end > start:
        return end
    text = "A To that is not after From was read as that time on the next day."
    log.notice(table.origin, text)
    return end + _DAY


def _is_next_day(table: Records, row: Row, log: Log) -> bool:
    """A night shift may write all its rows under the date on which it began."""
    doubt = "A row follows one that ran past midnight, with the same Date. When did it start?"
    edit = "Give each row the Date on which it starts, and list them in order."
    options = [_NEXT_DAY, _SAME_DAY]
    answer = log.insist(table.origin, row["From"], "after midnight", doubt, options, edit)
    if answer == _NEXT_DAY:
        text = "Rows after midnight were read as on the day after their Date, as you chose."
        log.notice(table.origin, text)
    return answer == _NEXT_DAY


def _moment(table: Records, row: Row, name: str, value: Any, zone: str | None, log: Log) -> Any:
    if isinstance(value, datetime) and value.tzinfo:  # the second pass of an hour that repeats
        return time_after(value, 0, zone)
    if not isinstance(value, date) or isinstance(value, datetime):
        return value
    if isinstance(value, EndOfDay):
        return as_moment(value)
    doubt = "A day has no time, so it does not say when the filling started or ended."
    edit = "Enter the time too, such as 2026-11-04 06:00."
    options = [_WHOLE_DAYS, _MIDNIGHT]
    answer = log.insist(table.origin, row[name], "days with no time", doubt, options, edit)
    if answer is None:
        return BAD
    log.notice(table.origin, f"Days with no time were read as you chose: {answer}.")
    return as_moment(value) + (_DAY if (answer, name) == (_WHOLE_DAYS, "To") else timedelta())
