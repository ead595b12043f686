"""Keeps the tables that name items, syrups and periods in step with Items and Periods."""

from typing import Any

from planner.workbook import schema
from planner.workbook.cells.names import fold, label
from planner.workbook.problem_rows import Plain, blank_plain_tables


def aligned(tables: dict[str, Plain], *, follow_renames: bool = True) -> dict[str, Plain]:
    tables = blank_plain_tables() | tables
    items = _names(tables[schema.ITEMS], "Item")
    periods = _names(tables[schema.PERIODS], "Period")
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


def _flipped(table: Plain) -> Plain:
    head, *rows = (list(column) for column in zip(table.columns, *table.rows, strict=True))
    return Plain(head, rows)


def _with_rows(table: Plain, names: list[str], follow_renames: bool) -> Plain:
    """One row per name, in their order, then the other rows that hold something."""
    wanted = [fold(name) for name in names]
    present = [fold(label(row[0])) for row in table.rows]
    if follow_renames:
        gone, new = set(present) - set(wanted) - {""}, set(wanted) - set(present)
        changed = [(old, now) for old, now in zip(present, wanted, strict=False) if old != now]
        if len(changed) == len(new) and all(old in gone and now in new for old, now in changed):
            present[: len(wanted)] = wanted[: len(present)]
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
