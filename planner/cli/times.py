"""Reading the days and times that a command is given, as a workbook's cells are read."""

from datetime import date, datetime

from planner.core.errors import Fault, InputError
from planner.workbook.cells.dates import as_moment, read_date, zone_of
from planner.workbook.cells.names import quoted
from planner.workbook.cells.numbers import BadValue

NOW = "now"


def read_day(text: str, option: str) -> date:
    try:
        if (day := read_date(text, None)) is None:
            raise BadValue(f"{quoted(text)}, not a date", "Write the year first, as 2026-11-05.")
    except BadValue as error:
        fault = Fault(message=f"{option} is {error.what}.", remedy=error.remedy)
        raise InputError([fault]) from error
    return day


def read_time(text: str, option: str) -> datetime:
    """Return the time, with its offset if it has one. A day alone means its start."""
    return as_moment(read_day(text, option)).replace(tzinfo=zone_of(text))
