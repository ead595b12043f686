"""Takes the rows of totals out of a table with named columns. A product may be called Total."""

import math
from collections.abc import Collection

from planner.workbook import schema
from planner.workbook.cells.names import fold, label, quoted
from planner.workbook.cells.numbers import BadValue, read_number
from planner.workbook.cells.units import Scale
from planner.workbook.formats.grid import Grid
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Records, Row, value_of
from planner.workbook.layout.vocabulary import is_total

_OWN_FIGURES = {
    schema.ITEMS: ("Minutes per unit", "Holding cost", "Backorder cost"),
    schema.SYRUPS: ("Min litres",),
}
_WITHOUT_SUBTOTALS = (schema.TIMES, schema.COSTS, schema.RULES, schema.PINS)


def without_totals(
    table: Records,
    grid: Grid,
    rows: list[int],
    positions: dict[str, int],
    items: Collection[str],
    log: Log,
) -> list[int]:
    known, kept = set(map(fold, items)), []
    exactly = table.name in _OWN_FIGURES or table.name in (schema.LINES, schema.MATERIALS)
    table.rows = [{name: grid.cell(row, at) for name, at in positions.items()} for row in rows]
    for number, row in zip(rows, table.rows, strict=True):
        first = grid.cell(number, min(grid.rows[number]))  # its column may not be read
        names = [cell for name, cell in row.items() if _may_say_total(table, name)]
        texts = (cell for cell in (first, *names) if isinstance(cell.value, str))
        total = next((cell for cell in texts if is_total(cell.value, exactly=exactly)), None)
        if not total and label(first.value).strip("*") == "" and table.name != schema.RULES:
            total = first  # how SAP marks a sum
        if total and not _is_data(table, row, known):
            log.notice(table.origin, f"The row {quoted(total.value)} was left out.", total)
        else:
            kept.append(number)
    return kept


def _may_say_total(table: Records, name: str) -> bool:
    return not table.columns[name].unit and name != "Initial item"


def _is_data(table: Records, row: Row, items: set[str]) -> bool:
    """Whether a row with the word Total in it is data all the same."""
    first, second = (label(value_of(row, name)) for name in list(table.columns)[:2])
    lacks_name = not first and table.name not in schema.FILLINGS  # whose Line may be blank
    if lacks_name or table.name in (schema.PERIODS, schema.TANKS, schema.MATERIALS):
        return False
    if table.name in schema.ITEM_LISTS:  # a customer, too, may be called Total
        item, numbers = label(value_of(row, "Item")), (value_of(row, n) for n in ("Order", "Batch"))
        is_item = fold(item) in items or (bool(item) and not is_total(item))
        return is_item and not any(is_total(label(number)) for number in numbers)
    if table.name == schema.ITEMS and (second or _number(row, "Syrup per unit")):
        return bool(second)
    if table.name in _OWN_FIGURES:
        columns = _OWN_FIGURES[table.name]
        is_filled = all(_number(row, name) is not None for name in columns)
        return is_filled and not all(_is_sum(table, row, name) for name in columns)
    is_name = table.name in _WITHOUT_SUBTOTALS or fold(second) in items
    return bool(second) and (is_name or not is_total(second, exactly=True))


def _is_sum(table: Records, row: Row, column: str) -> bool:
    others = sum(_number(other, column) or 0.0 for other in table.rows if other is not row)
    return math.isclose(_number(row, column) or 0.0, others, rel_tol=0.01)


def _number(row: Row, column: str) -> float | None:
    try:
        return read_number(value_of(row, column), "money", Scale(), None)
    except BadValue:
        return None
