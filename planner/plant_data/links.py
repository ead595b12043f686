"""Which rows a cell depends on, and what goes with a row when it is deleted."""

import re
from collections.abc import Iterable, Iterator
from functools import cache

from planner.plant_data.cells import (
    ATTRIBUTES,
    KEYS,
    NAME_COLUMNS,
    PLACE,
    VALUE,
    Address,
    Link,
    PlantData,
    Row,
    Value,
)
from planner.workbook import schema
from planner.workbook.cells.names import Names, fold, label
from planner.workbook.schema import Column

_SETTINGS = {setting.name: setting for setting in schema.SETTING_ROWS}
_RULE_SUBJECTS = {"item": (schema.ITEMS,), "syrup": (schema.SYRUPS,)}
_OF_HELD_SYRUP = ("Litres left", "Ready", "For line")
_BETWEEN_LINES = re.compile(r" ?[,;/+&] ?| and ")


def column_at(address: Address) -> Column:
    """Return what the schema says of a cell of the plant's tables."""
    if address.sheet == schema.SETTINGS:
        return _SETTINGS.get(address.row, schema.ATTRIBUTE)
    return _column(address.sheet, address.column)


@cache
def _column(sheet: str, column: str) -> Column:
    return schema.SHEETS[sheet].column(column) if sheet in schema.SHEETS else schema.ATTRIBUTE


def sheets_named_at(address: Address, row: Row) -> tuple[str, ...]:
    """Return the tables whose rows this cell may name. For a rule, its attribute decides."""
    if address.sheet == schema.RULES and address.column in ("From", "To"):
        return _RULE_SUBJECTS.get(fold(label(row.get("Attribute"))), ())
    return column_at(address).refers_to


def link_cells(data: PlantData) -> Iterator[tuple[Address, Row]]:
    """Yield each filled cell of a column that can name other rows, with its own row."""
    for sheet in (*schema.KEYS, schema.SETTINGS):
        columns = [column.name for column in schema.SHEETS[sheet].columns if column.refers_to]
        columns += {schema.RULES: ["From", "To"], schema.SETTINGS: [VALUE]}.get(sheet, [])
        for row, cells in data.sheets.get(sheet, {}).items():
            for column in columns:
                if column in cells:
                    yield Address(sheet, row, column), cells


class NameFinder:
    """Finds the rows that a text names, as loosely as the reader does."""

    def __init__(self, data: PlantData) -> None:
        self._data = data
        self._known: dict[str, tuple[Names, dict[str, str]]] = {}

    def row(self, sheet: str, text: str) -> str | None:
        if sheet not in self._known:
            ids = self._data.ids(sheet)
            self._known[sheet] = Names(NAME_COLUMNS[sheet].lower(), filter(None, ids)), ids
        names, ids = self._known[sheet]
        name = names.find(label(text))
        return ids[name] if name else None

    def link(self, address: Address, row: Row, text: str) -> Link | None:
        sheets = sheets_named_at(address, row)
        found = [one for sheet in sheets if (one := self.row(sheet, text))]
        if found:  # a recipe's item and syrup may differ only in spelling
            return (min(found, key=lambda one: self._data.name_of[one] != text),)
        if address.column == "Lines":
            parts = [self.row(schema.LINES, part) for part in _BETWEEN_LINES.split(text)]
            return tuple(filter(None, parts)) if all(parts) else None
        return None


def linked(data: PlantData) -> PlantData:
    """Return the data with a link in place of every text that names a listed row."""
    finder = NameFinder(data)
    return data.with_values(
        (address, link)
        for address, row in link_cells(data)
        if isinstance(text := row[address.column], str)
        and (link := finder.link(address, row, text))
    )


def rows_needed(address: Address, value: Value) -> list[str]:
    """Return the ids of the rows without which the cell cannot hold this value."""
    sheet, row, column = address
    if value is None or column == PLACE:
        return []
    if sheet in schema.ACROSS:
        return [row, column]
    if sheet not in KEYS and sheet != schema.SETTINGS:
        return []
    needed = list(value) if isinstance(value, tuple) else []
    if sheet == schema.ITEMS and column_at(address) is schema.ATTRIBUTE:
        needed.append(column)
    return needed if sheet == schema.SETTINGS else [row, *needed]


def without_rows(data: PlantData, rows: Iterable[Address]) -> PlantData:
    """Return the data without these rows, and without all that is only about them.

    A row that only mentions one, such as a line with its initial item, stays without the mention.
    """
    gone = {address.row: address.sheet for address in rows}
    named = {row for row, sheet in gone.items() if sheet in NAME_COLUMNS}
    values: list[tuple[Address, Value]] = []
    for address, cells in link_cells(data) if named else ():
        link = cells[address.column]
        if isinstance(link, tuple) and not named.isdisjoint(link):
            rest = tuple(row for row in link if row not in named)
            # With no line left, a blank would pipe the tank to every line.
            is_idle_tank = address[::2] == (schema.TANKS, "Lines") and not rest
            if address[::2] == (schema.TANKS, "Holds"):  # the tank is empty, then
                values += [(address._replace(column=name), None) for name in _OF_HELD_SYRUP]
            if address.column in KEYS.get(address.sheet, ()) or is_idle_tank:
                gone[address.row] = address.sheet
            else:
                values.append((address, rest or None))
    for row, sheet in gone.items():
        values += [(Address(sheet, row, column), None) for column in data.row(sheet, row)]
    has_attributes = ATTRIBUTES in gone.values()
    for sheet in (*schema.ACROSS, schema.ITEMS) if named else ():
        if sheet != schema.ITEMS or has_attributes:
            for row, cells in data.sheets.get(sheet, {}).items():
                columns = cells.keys() if row in named else named & cells.keys()
                values += [(Address(sheet, row, column), None) for column in sorted(columns)]
    return data.with_values(values)
