"""Keeps the tables that name items, syrups and periods in step with Items and Periods."""

from typing import Any

from planner.workbook import schema
from planner.workbook.cells.names import fold, label
from planner.workbook.problem_rows import Plain, blank_plain_tables

_ITEM_USERS = [(sheet, "Item") for sheet in (schema.PINS, schema.LINE_ITEMS, schema.RECIPES)]
_ITEM_USERS += [(schema.LINE_CHANGEOVERS, end) for end in ("From", "To")]
_ITEM_USERS += [(schema.LINES, "Initial item")]
_PERIOD_USERS = [(s, "Period") for s in (schema.PINS, schema.LINE_PERIODS, schema.DELIVERIES)]


def aligned(tables: dict[str, Plain], *, follow_renames: bool = True) -> dict[str, Plain]:
    tables = blank_plain_tables() | tables
    items = _names(tables[schema.ITEMS], "Item")
    periods = _names(tables[schema.PERIODS], "Period")
    if follow_renames:
        demand = tables[schema.DEMAND]
        for old, new, users in (
            ([row[0] for row in demand.rows], items, _ITEM_USERS),
            (demand.columns[1:], periods, _PERIOD_USERS),
        ):
            for sheet, column in users if (renames := _renames(old, new)) else ():
                tables[sheet] = _renamed(tables[sheet], column, renames)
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


def _renamed(table: Plain, column: str, renames: dict[str, str]) -> Plain:
    rows = [
        [
            renames.get(fold(label(v)), v) if name == column else v
            for name, v in zip(table.columns, row, strict=True)
        ]
        for row in table.rows
    ]
    return Plain(table.columns, rows)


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
