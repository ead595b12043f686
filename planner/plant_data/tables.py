"""Between the plant's cells and the template's tables, whose rows are known only by name."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

from planner import workbook
from planner.core.errors import Fault, InputError
from planner.core.problem import Problem
from planner.plant_data.cells import (
    ATTRIBUTES,
    KEYS,
    NAME_COLUMNS,
    PLACE,
    VALUE,
    Address,
    PlantData,
    Value,
    new_row_id,
)
from planner.plant_data.links import NameFinder, column_at, linked, without_rows
from planner.workbook import Tables, schema
from planner.workbook.cells.names import Names, fold, label
from planner.workbook.problem_rows import Plain, as_text, plain_tables

_Key = tuple[tuple[str, ...], int]  # a row's folded key, and how many rows before it have it too
_Record = dict[str, float | str | None]
_Values = list[tuple[Address, Value]]

_ITEM_COLUMNS = {column.name for column in schema.SHEETS[schema.ITEMS].columns}


def columns_in(data: PlantData, sheet: str) -> dict[str, str]:
    """Return a table's headers by column. A cross table's first column is not among them."""
    if sheet in schema.ACROSS:
        return data.names(schema.ACROSS[sheet])
    own = {column.name: column.name for column in schema.SHEETS[sheet].columns}
    return own | data.names(ATTRIBUTES) if sheet == schema.ITEMS else own


def tables_of(data: PlantData) -> Tables:
    return {sheet: _table(data, sheet) for sheet in schema.SHEETS}


def _table(data: PlantData, sheet: str) -> Plain:
    if sheet == schema.SETTINGS:
        names = (setting.name for setting in schema.SETTING_ROWS)
        rows = [[name, data.plain(data.row(sheet, name).get(VALUE))] for name in names]
        return Plain(["Setting", VALUE], rows)
    if sheet == ATTRIBUTES:
        return Plain([NAME_COLUMNS[sheet]], [[name] for name in data.names(sheet).values()])
    columns = columns_in(data, sheet)
    if sheet in schema.ACROSS:
        items = data.names(schema.ITEMS).items()
        return Plain(
            [schema.SHEETS[sheet].columns[0].name, *columns.values()],
            [[name or None, *map(data.row(sheet, row).get, columns)] for row, name in items],
        )
    rows = [
        [data.plain(row.get(column)) for column in columns] for row in data.rows(sheet).values()
    ]
    return Plain(list(columns.values()), rows)


@lru_cache(maxsize=16)
def problem_in(data: PlantData) -> tuple[Problem | None, tuple[Fault, ...]]:
    """Return the problem that the data describes, or else all that is wrong with it."""
    try:
        _require_names(data)
        return workbook.problem_of(tables_of(data)), ()
    except InputError as error:
        return None, error.faults


def _require_names(data: PlantData) -> None:
    """The reader knows rows by name. It would take a link to an unnamed line for "every line"."""
    faults = []
    for sheet, column in schema.LISTS.items():
        first: dict[str, int] = {}
        for number, name in enumerate(data.names(sheet).values(), start=1):
            if not name:
                message = f"The {column.lower()} in row {number} has no name."
                remedy = "Type its name, or delete the row."
            elif first.setdefault(fold(name), number) != number:
                message = f"'{name}' is listed twice, in rows {first[fold(name)]} and {number}."
                remedy = "Rename or delete one of them."
            else:
                continue
            faults.append(Fault(sheet=sheet, message=message, remedy=remedy))
    if faults:
        raise InputError(faults)


def with_problem(data: PlantData, problem: Problem, reads_as: Problem | None = None) -> PlantData:
    """Return the data changed so that it describes the problem.

    Given the problem that it ``reads_as`` now, only what differs between the two is changed.
    Shifts typed as Mon-Fri, and blanks that stand for a default, then stay as they were typed.
    """
    return with_tables(data, plain_tables(problem), plain_tables(reads_as) if reads_as else None)


def with_tables(data: PlantData, new: Tables, old: Tables | None = None) -> PlantData:
    """Return the data with what differs from ``old``, by default its own tables, to ``new``.

    A row keeps its id if its key stays. What is about a row that goes, goes with it.
    """
    old = old or tables_of(data)
    old, new = _with_attribute_list(old), _with_attribute_list(new)
    differing = [sheet for sheet in new if new[sheet] != old[sheet]]
    result, deleted = data, list[Address]()
    for sheet in (sheet for sheet in differing if sheet in KEYS):
        values, gone = _revised_records(data, result, sheet, old[sheet], new[sheet])
        result, deleted = result.with_values(values), deleted + gone
    if schema.SETTINGS in differing:
        result = result.with_values(_revised_settings(old[schema.SETTINGS], new[schema.SETTINGS]))
    for sheet in (sheet for sheet in differing if sheet in schema.ACROSS):
        result = _with_cross_table(data, result, sheet, old[sheet], new[sheet])
    return linked(without_rows(result, deleted))


def _with_attribute_list(tables: Tables) -> Tables:
    further = [[name] for name in tables[schema.ITEMS].columns if name not in _ITEM_COLUMNS]
    return {ATTRIBUTES: Plain([NAME_COLUMNS[ATTRIBUTES]], further)} | tables


def _stored(value: Any, takes_numbers: bool) -> float | str | None:
    if takes_numbers and isinstance(value, int | float) and value != math.inf:
        return float(value)
    return as_text(value) or None


def _keyed(keys: Iterable[Iterable[Any]]) -> Iterator[_Key]:
    seen: Counter[tuple[str, ...]] = Counter()
    for values in keys:
        key = tuple(fold(label(value)) for value in values)
        yield key, seen[key]
        seen[key] += 1


def _records(sheet: str, table: Plain) -> dict[_Key, _Record]:
    numeric = [column_at(Address(sheet, "", name)).takes_numbers for name in table.columns]
    rows = [dict(zip(table.columns, map(_stored, row, numeric), strict=True)) for row in table.rows]
    keys = _keyed([row.get(column) for column in KEYS[sheet]] for row in rows)
    return dict(zip(keys, rows, strict=True))


def _revised_records(
    data: PlantData, result: PlantData, sheet: str, old: Plain, new: Plain
) -> tuple[_Values, list[Address]]:
    """Return the cells to set in ``result``, and the rows to delete."""
    typed = _records(sheet, _table(data, sheet))
    before, after = _records(sheet, old), _records(sheet, new)
    if before.keys() != typed.keys():  # such as one row Mon-Fri against five
        before = typed
    ids = dict(zip(typed, data.rows(sheet), strict=True))
    attributes = {fold(name): row for name, row in result.ids(ATTRIBUTES).items()}

    def by_column(record: _Record) -> _Record:
        if sheet != schema.ITEMS:
            return record
        return {n if n in _ITEM_COLUMNS else attributes[fold(n)]: v for n, v in record.items()}

    was = {ids[key]: by_column(record) for key, record in before.items()}
    taken = set(ids.values())
    if sheet in NAME_COLUMNS:
        ids = _with_respellings(sheet, ids, list(after))
    values: _Values = []
    order = []
    for key, record in after.items():
        order.append(row := ids.get(key) or new_row_id(sheet, key[0], taken))
        taken.add(row)
        for column, value in by_column(record).items():
            if value != was.get(row, {}).get(column):
                values.append((Address(sheet, row, column), value))
    places = _places([data.row(sheet, row).get(PLACE) for row in order])
    values += [(Address(sheet, row, PLACE), at) for row, at in zip(order, places, strict=True)]
    return values, [Address(sheet, row, PLACE) for row in was.keys() - set(order)]


def _with_respellings(sheet: str, ids: dict[_Key, str], keys: list[_Key]) -> dict[_Key, str]:
    """Add each new name that the reader takes for an old one, as it does Cola 2L for Cola 2 L."""
    lost = {key[0][0]: ids[key] for key in ids.keys() - set(keys)}
    names, found = Names(NAME_COLUMNS[sheet].lower(), lost), dict(ids)
    for key in keys if lost and sheet != ATTRIBUTES else ():
        if key not in ids and (name := names.find(key[0][0])) in lost:
            found[key] = lost.pop(name)
    return found


def _places(present: Sequence[Value]) -> list[float]:
    """Return rising places, keeping those of the present ones that rise already."""
    kept = [(-1, 0.0)]
    for index, place in enumerate(present):
        if isinstance(place, float) and place > kept[-1][1]:
            kept.append((index, place))
    kept.append((len(present), kept[-1][1] + len(present) - kept[-1][0]))
    places = []
    for (start, low), (end, high) in pairwise(kept):
        places += [low + (high - low) * step / (end - start) for step in range(end - start)]
    return places[1:]


def _revised_settings(old: Plain, new: Plain) -> _Values:
    def stored(table: Plain) -> dict[Address, Value]:
        cells = {Address(schema.SETTINGS, name, VALUE): value for name, value in table.rows}
        return {at: _stored(value, column_at(at).takes_numbers) for at, value in cells.items()}

    before = stored(old)
    return [(at, value) for at, value in stored(new).items() if value != before.get(at)]


def _with_cross_table(
    data: PlantData, result: PlantData, sheet: str, old: Plain, new: Plain
) -> PlantData:
    _, before = _cross_cells(data, sheet, old)
    result, after = _cross_cells(result, sheet, new)
    return result.with_values(
        (Address(sheet, *cell), after.get(cell))
        for cell in {**before, **after}
        if before.get(cell) != after.get(cell)
    )


def _cross_cells(
    data: PlantData, sheet: str, table: Plain
) -> tuple[PlantData, dict[tuple[str, str], Value]]:
    """Return the filled cells by their rows' and columns' ids, and the data that lists those."""
    filled = [
        (down, across, _stored(value, takes_numbers=True))
        for down, row in enumerate(table.rows)
        for across, value in enumerate(row[1:])
        if value is not None
    ]
    names = [row[0] for row in table.rows]
    data, rows = _listed(data, schema.ITEMS, names, {down for down, _, _ in filled})
    used = {across for _, across, _ in filled}
    data, columns = _listed(data, schema.ACROSS[sheet], table.columns[1:], used)
    return data, {(rows[down], columns[across]): value for down, across, value in filled}


def _listed(
    data: PlantData, sheet: str, names: Sequence[Any], used: set[int]
) -> tuple[PlantData, dict[int, str]]:
    """Return the ids of these names. One that has values and is not listed is added to the list."""
    listed, finder = data.names(sheet), NameFinder(data)
    known = dict(zip(_keyed([name] for name in listed.values()), listed, strict=True))
    keys = list(_keyed([name] for name in names))
    ids = {index: known[key] for index, key in enumerate(keys) if key in known}
    for index in sorted(used - ids.keys()):
        row = finder.row(sheet, label(names[index]))
        if row is None or row in ids.values():
            row = new_row_id(sheet, keys[index][0], data.sheets.get(sheet, ()))
            name = (Address(sheet, row, NAME_COLUMNS[sheet]), label(names[index]) or None)
            data = data.with_values([name, (Address(sheet, row, PLACE), data.next_place(sheet))])
        ids[index] = row
    return data, ids
