"""Tells a record of what the lines filled from the lists that look like it."""

from collections.abc import Sequence
from datetime import timedelta

from planner.workbook import schema
from planner.workbook.cells.dates import from_serial, readings_of
from planner.workbook.cells.names import fold
from planner.workbook.cells.numbers import is_clock_text
from planner.workbook.formats.grid import Grid
from planner.workbook.layout.headers import Header, find_header
from planner.workbook.layout.rival_columns import says_due
from planner.workbook.layout.vocabulary import key_of, sheets_named

_NAMES = (
    "production log|production record|actual production|filling log|fill log|"
    "apontamentos producao|producao realizada|produccion real|registro produccion"
)
_MADE = key_of("actual produced made good filled yield produzida producida realizado")
_PLANNED = key_of("plan planned schedule plano programacao programacion")
_OF_A_PLAN = (key_of("Period"), key_of("Plan"))


def is_called_actuals(name: str) -> bool:
    """Return whether the name says that the table holds actuals.

    A date or a line may follow the name. "Demand actuals" and "Stock actual" are others.
    """
    words = key_of(name)
    if any(key_of(known) <= words for known in _NAMES.split("|")):
        return True
    others = {table for table, _ in sheets_named(name)} - {schema.SHIFTS, schema.LINES}
    is_of_others = others or words & key_of("stock inventory")
    return "actuals" in fold(name) and not is_of_others


def has_filling_columns(grid: Grid) -> bool:
    """Return whether the rows have an item, a quantity, and the times of a start and an end."""
    header = _header_of(grid)
    found = header.found
    has_ends = {"From", "To"} <= found or {"Date", "End date"} <= found
    if not (has_ends and {"Item", "Quantity"} <= found):
        return False
    times = [h.cell.column for h in header.headings if h.column and h.column.kind == "moment"]
    rows = [values for row, values in grid.rows.items() if row > header.last_row]
    return not rows or any(_is_a_time(row.get(at)) for row in rows for at in times)


def may_be_planned(grid: Grid, names: Sequence[str]) -> bool:
    """Return whether the rows may be planned ones, and not what was filled.

    A schedule has the same columns, and so have orders with a delivery window.
    """
    headings = _header_of(grid).headings
    if any(key_of(heading.text) & _MADE for heading in headings):
        return False
    unread = [heading.text for heading in headings if not heading.column]
    is_due = any(says_due(text) or key_of(text) in _OF_A_PLAN for text in unread)
    return is_due or any(key_of(name) & _PLANNED for name in names)


def _header_of(grid: Grid) -> Header:
    return find_header(grid, schema.ACTUALS_IN_FILES)


def _is_a_time(value: object) -> bool:
    is_clock = isinstance(value, timedelta) or is_clock_text(value)
    return bool(is_clock or readings_of(value) or from_serial(value))
