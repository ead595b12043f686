"""Keeps the tables that name items, syrups, periods, lines and materials in step with them."""

import re
from typing import Any

from planner.workbook import schema
from planner.workbook.cells.names import fold, label
from planner.workbook.problem_rows import Plain, blank_plain_tables

# The columns that hold the names in each list.
_USERS = {
    schema.ITEMS: ("Item", "Initial item"),
    schema.SYRUPS: ("Syrup",),
    schema.PERIODS: ("Period",),
    schema.LINES: ("Line", "Lines"),
    schema.MATERIALS: ("Material",),
}


def aligned(
    tables: dict[str, Plain], before: dict[str, Plain] | None = None, *, follow_renames: bool = True
) -> dict[str, Plain]:
    """Demand shows what the items and periods were called, and ``before`` what the others were."""
    tables = blank_plain_tables() | tables
    items = _names(tables[schema.ITEMS], "Item")
    periods = _names(tables[schema.PERIODS], "Period")
    demand, before = tables[schema.DEMAND], tables | (before or {})
    old = {name: _names(before[name], schema.LISTS[name]) for name in _USERS}
    old |= {schema.ITEMS: [row[0] for row in demand.rows], schema.PERIODS: demand.columns[1:]}
    for listing in _USERS if follow_renames else ():
        if renames := _renames(old[listing], _names(tables[listing], schema.LISTS[listing])):
            for sheet in tables.keys() - {listing, *schema.CROSS_SHEETS}:
                tables[sheet] = _renamed(sheet, tables[sheet], listing, renames)
    for sheet, across in ((schema.DEMAND, periods), (schema.TIMES, items), (schema.COSTS, items)):
        table = _with_rows(tables[sheet], items, follow_renames)
        tables[sheet] = _flipped(_with_rows(_flipped(table), across, follow_renames))
    syrups = tables[schema.SYRUPS]
    listed = set(map(fold, _names(syrups, "Syrup")))
    new = [name for name in _names(tables[schema.ITEMS], "Syrup") if fold(name) not in listed]
    blanks = [[name if column == "Syrup" else None for column in syrups.columns] for name in new]
    tables[schema.SYRUPS] = Plain(syrups.columns, syrups.rows + blanks)
    return {name: tables[name] for name in schema.SHEETS}


def _names(table: Plain, column: str) -> list[str]:
    if column not in table.columns:
        return []
    names: dict[str, str] = {}
    for row in table.rows:
        if name := label(row[table.columns.index(column)]):
            names.setdefault(fold(name), name)
    return list(names.values())


def _renames(before: list[Any], names: list[str]) -> dict[str, str]:
    """By folded old name, if all that differs is names that were changed in place."""
    present, wanted = [fold(label(name)) for name in before], list(map(fold, names))
    gone, new = set(present) - set(wanted) - {""}, set(wanted) - set(present)
    changed = [(old, now) for old, now in zip(present, names, strict=False) if old != fold(now)]
    is_in_place = all(old in gone and fold(now) in new for old, now in changed)
    return dict(changed) if is_in_place and len(changed) == len(new) else {}


def _renamed(sheet: str, table: Plain, listing: str, renames: dict[str, str]) -> Plain:
    def new(row: dict[str, Any], column: str) -> Any:
        value = row[column]
        if not _refers_to(listing, sheet, row, column):
            return value
        if column == "Lines" and value and fold(label(value)) not in renames:
            parts = re.split(r"( ?[,;/+&] ?| and )", label(value))
            return "".join(renames.get(fold(part), part) for part in parts)
        return renames.get(fold(label(value)), value)

    rows = (dict(zip(table.columns, row, strict=True)) for row in table.rows)
    return Plain(table.columns, [[new(row, column) for column in table.columns] for row in rows])


def _refers_to(listing: str, sheet: str, row: dict[str, Any], column: str) -> bool:
    if sheet == schema.SETTINGS:
        return column == "Value" and row.get("Setting") in _USERS[listing]
    if sheet == schema.ITEMS:  # its further columns are the planner's own
        return column == "Syrup" and listing == schema.SYRUPS
    if column in ("From", "To"):
        of_item = "Item" if sheet == schema.LINE_CHANGEOVERS else None
        return fold(label(row.get("Attribute", of_item))) == fold(schema.LISTS[listing])
    is_recipe = (sheet, column, listing) == (schema.RECIPES, "Item", schema.SYRUPS)
    return is_recipe or column in _USERS[listing]


def _flipped(table: Plain) -> Plain:
    head, *rows = (list(column) for column in zip(table.columns, *table.rows, strict=True))
    return Plain(head, rows)


def _with_rows(table: Plain, names: list[str], follow_renames: bool) -> Plain:
    """One row per name, in their order, then the other rows that hold something."""
    wanted = [fold(name) for name in names]
    present = [fold(label(row[0])) for row in table.rows]
    renames = _renames(present, names) if follow_renames else {}
    present = [fold(renames.get(name, name)) for name in present]
    found: dict[str, list[Any]] = {}
    others = []
    for key, row in zip(present, table.rows, strict=True):
        if key in wanted and key not in found:
            found[key] = row[1:]
        elif any(label(value) for value in row[1:]):
            others.append(row)
    blank = [None] * (len(table.columns) - 1)
    rows = [[name, *found.get(key, blank)] for name, key in zip(names, wanted, strict=True)]
    return Plain(table.columns, rows + others)
