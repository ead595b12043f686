"""The plant's data as cells, each at an address that outlasts renaming and reordering.

A row has an id of its own. A cell that names an item, a syrup, a period, a line or a material
holds that row's id, and so do the rows and columns of Demand and the matrices.
"""

import hashlib
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import NamedTuple

from planner.workbook import schema
from planner.workbook.problem_rows import as_text, attribute_header

Link = tuple[str, ...]  # the ids of the rows that a cell names; only a tank's Lines has several
Value = float | str | Link | None  # text in a column of numbers is kept as it was typed
Row = Mapping[str, Value]

# The column that orders a table's rows. A row exists for as long as it has a place.
PLACE = ""
# A setting is the cell in this column, in the row that has the setting's name as its id.
VALUE = "Value"
# The further columns of Items, such as Pack, are the rows of this table.
ATTRIBUTES = "Item attributes"
# The tables whose rows have names, with the column that holds the name.
NAME_COLUMNS = schema.LISTS | {ATTRIBUTES: "Attribute"}
KEYS = schema.KEYS | {ATTRIBUTES: ("Attribute",)}


class Address(NamedTuple):
    sheet: str
    row: str
    column: str


@dataclass(frozen=True, eq=False)
class PlantData:
    """The cells that hold something, by sheet, row and column. It is never changed in place."""

    sheets: Mapping[str, Mapping[str, Row]] = field(default_factory=dict)

    def value(self, address: Address) -> Value:
        return self.row(address.sheet, address.row).get(address.column)

    def row(self, sheet: str, row: str) -> Row:
        return self.sheets.get(sheet, {}).get(row, {})

    def has_row(self, sheet: str, row: str) -> bool:
        return PLACE in self.row(sheet, row)

    def rows(self, sheet: str) -> dict[str, Row]:
        """Return a table's rows in their order. Two that were added at once go by their names."""
        rows, name = self.sheets.get(sheet, {}), NAME_COLUMNS.get(sheet, PLACE)
        order = sorted((r[PLACE], str(r.get(name)), row) for row, r in rows.items() if PLACE in r)
        return {row: rows[row] for _, _, row in order}

    def names(self, sheet: str) -> dict[str, str]:
        """Return the names of a table's rows by id, in their order."""
        return {row: self.name_of[row] for row in self.rows(sheet)}

    def ids(self, sheet: str) -> dict[str, str]:
        """Return the ids of a table's rows by name. Of two with one name, the first counts."""
        return {name: row for row, name in reversed(self.names(sheet).items())}

    @cached_property
    def name_of(self) -> dict[str, str]:
        """The name of every row that has one, by id."""
        names = {
            row: as_text(cells.get(column))
            for sheet, column in NAME_COLUMNS.items()
            for row, cells in self.sheets.get(sheet, {}).items()
        }
        # A version never changes, so its attribute may have the name of a column that came later.
        attributes = self.sheets.get(ATTRIBUTES, {})
        return names | {row: attribute_header(names[row]) for row in attributes}

    @property
    def row_ids(self) -> set[str]:
        """The ids of the rows that exist, in every table that has rows of its own."""
        sheets = (self.sheets.get(sheet, {}) for sheet in KEYS)
        return {row for rows in sheets for row, cells in rows.items() if PLACE in cells}

    def plain(self, value: Value) -> float | str | None:
        """Return the value with names in place of a link."""
        if isinstance(value, tuple):
            return ", ".join(self.name_of[row] for row in value) or None
        return value

    def next_place(self, sheet: str) -> float:
        places = (cells.get(PLACE) for cells in self.sheets.get(sheet, {}).values())
        return max((place for place in places if isinstance(place, float)), default=0.0) + 1

    def with_values(self, values: Iterable[tuple[Address, Value]]) -> "PlantData":
        """Return the data with these cells set. It shares every other row with this one."""
        touched: dict[str, dict[str, dict[str, Value]]] = {}
        for (sheet, row, column), value in values:
            rows = touched.setdefault(sheet, {})
            if row not in rows:
                rows[row] = dict(self.row(sheet, row))
            if value is None:
                rows[row].pop(column, None)
            else:
                rows[row][column] = value
        if not touched:
            return self
        sheets = dict(self.sheets)
        for sheet, rows in touched.items():
            merged = {**sheets.get(sheet, {}), **rows}
            sheets[sheet] = {row: cells for row, cells in merged.items() if cells}
        return PlantData({sheet: rows for sheet, rows in sheets.items() if rows})

    @property
    def cell_count(self) -> int:
        return sum(len(cells) for rows in self.sheets.values() for cells in rows.values())


NO_DATA = PlantData()


def new_row_id(sheet: str, key: Iterable[str], taken: Container[str] = ()) -> str:
    """Return an id that follows from the row's key, so that reading a table twice agrees."""
    text = ascii((sheet, *key))
    ids = (hashlib.blake2s(f"{text}{n}".encode(), digest_size=5).hexdigest() for n in count())
    return next(row for row in ids if row not in taken)
