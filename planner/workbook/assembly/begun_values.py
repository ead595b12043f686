"""Keeps what a replan wrote of its first period for as long as that period is the first."""

from collections.abc import Iterator, Mapping
from datetime import datetime

from planner.workbook import schema
from planner.workbook.cells.dates import as_moment
from planner.workbook.cells.names import Names, label
from planner.workbook.formats.grid import Origin
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Records, Row, value_of


def keep_begun_values(records: Mapping[str, Records], replaced: Mapping[str, Records]) -> None:
    """Copy what a replan wrote from the tables that are replaced to the new ones.

    A planner's own table has none of these columns, and says nothing about them.
    """
    for name, old in replaced.items():
        table = records[name]
        lacking = [column for column in _begun_columns(table) if column not in table.headers]
        for row, before in _same_rows(table, old) if lacking else ():
            row |= {column: before[column] for column in lacking if column in before}


def _begun_columns(table: Records) -> list[str]:
    return [name for name, column in table.columns.items() if column in schema.BEGUN_COLUMNS]


def _same_rows(table: Records, old: Records) -> Iterator[tuple[Row, Row]]:
    if table.name == schema.SETTINGS:
        yield table.rows[0], old.rows[0]
        return
    key = schema.LISTS[table.name]
    before = {label(value_of(row, key)): row for row in old.rows}
    names = Names(key.lower(), before)
    for row in table.rows:
        if name := names.find(label(value_of(row, key))):
            yield row, before[name]


def clear_stale_values(records: Mapping[str, Records], old_first: Row, log: Log) -> set[str]:
    """Clear them if Periods no longer begins with ``old_first``. Return the sheets that change."""
    periods, settings = records[schema.PERIODS].rows, records[schema.SETTINGS].rows[0]
    start, end = (value_of(periods[0] if periods else {}, name) for name in ("Start", "End"))
    now = value_of(settings, "Plan from")
    are_times = all(isinstance(time, datetime) for time in (start, now, end))
    if start == value_of(old_first, "Start") or (are_times and start <= as_moment(now) < end):
        return set()
    changed = {name for name in schema.PAST_SHEETS if records[name].rows}
    for name in changed:
        records[name].rows = []
    for table in records.values():
        for column in _begun_columns(table):
            cleared = [row.pop(column) for row in table.rows if column in row]
            if any(cell.value is not None for cell in cleared):
                changed.add(table.name)
    if changed and now is not None:
        text = "The plan starts with another period, so Plan from and all that was done before it"
        log.notice(Origin(), f"{text} were cleared. Check the opening stock.")
    return changed
