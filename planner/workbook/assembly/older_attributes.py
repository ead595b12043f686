"""Keeps a planner's own column as it was read before a newer column took its name."""

from planner.workbook import schema
from planner.workbook.assembly.values import ValueReader
from planner.workbook.cells.names import fold, label, quoted
from planner.workbook.cells.numbers import BadValue
from planner.workbook.cells.units import Scale
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Records, is_blank
from planner.workbook.problem_rows import attribute_header


def keep_attributes(given: dict[str, Records], values: ValueReader, log: Log) -> None:
    """It is one if a rule names it, or if it holds text and the plant has no use for the column."""
    items = given.get(schema.ITEMS)
    if not items or not items.origin.file:
        return

    def names(sheet: str, column: str) -> list[str]:
        return given[sheet].names(column) if sheet in given else []

    ruled = set(map(fold, names(schema.RULES, "Attribute")))
    is_by_day = names(schema.SETTINGS, "Demand due") or any(
        not is_blank(given[name]) for name in schema.ORDERS_AND_STOCK if name in given
    )
    for name in (column.name for column in schema.DAY_COLUMNS if column.name in items.headers):
        text = label(items.headers[name].value)
        header = attribute_header(text)
        is_one = fold(text) in ruled or not (is_by_day or _holds_amounts(items, name, values))
        if is_one and header not in items.columns:
            note = f"The column {quoted(text)} is kept only as an attribute, {quoted(header)}."
            log.notice(items.origin, note, items.headers[name])
            _make_attribute(items, name, header)


def keep_own_columns(given: dict[str, Records], log: Log) -> None:
    """A replan's columns come beside its settings, or all together. Others are the planner's."""
    settings = given.get(schema.SETTINGS)
    if settings and "Plan from" in settings.headers:
        return
    for table in (given[name] for name in schema.LISTS if name in given):
        begun = [name for name, column in table.columns.items() if column in schema.BEGUN_COLUMNS]
        present = [name for name in begun if name in table.headers]
        if len(begun) == 1 or present != begun:
            for name in present:
                _leave_to_the_planner(table, name, log)


def _leave_to_the_planner(table: Records, name: str, log: Log) -> None:
    cell = table.headers[name]
    header = attribute_header(label(cell.value))
    if table.name == schema.ITEMS and header not in table.columns:
        _make_attribute(table, name, header)
        return
    text = f"The column {quoted(cell.value)} was not used: it needs the setting Plan from."
    log.notice(table.origin, text, cell)
    for row in (table.headers, *table.rows):
        del row[name]
    table.scales.pop(name, None)


def _holds_amounts(items: Records, name: str, values: ValueReader) -> bool:
    column, scale = items.columns[name], items.scales.get(name, Scale())
    try:
        amounts = [values.read(items.origin, column, scale, row[name]) for row in items.rows]
    except BadValue:
        return False
    return all(amount is None or amount >= 0 for amount in amounts)


def _make_attribute(items: Records, name: str, header: str) -> None:
    for row in (items.headers, *items.rows):
        row[header] = row.pop(name)
    items.scales.pop(name, None)
    items.columns[header] = schema.ATTRIBUTE
    for other in sorted(items.headers, key=lambda other: items.headers[other].column):
        if items.columns[other] is schema.ATTRIBUTE:  # they stay in the order of the sheet
            items.columns[other] = items.columns.pop(other)
