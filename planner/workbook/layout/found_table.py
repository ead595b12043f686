"""A table once it is found: known columns, and for each value the cell it came from."""

from dataclasses import dataclass, field
from datetime import date, datetime, time
from functools import lru_cache
from typing import Any

from planner.workbook import schema
from planner.workbook.cells.names import label, quoted
from planner.workbook.cells.units import Scale
from planner.workbook.formats import limits
from planner.workbook.formats.grid import BLANK, Cell, Origin
from planner.workbook.layout.headers import Heading
from planner.workbook.problem_rows import Plain
from planner.workbook.schema import SHEETS, Column

_MOST = {
    "periods": limits.MAX_PERIODS,
    "lines": limits.MAX_LINES,
    "materials": limits.MAX_MATERIALS,
}

Row = dict[str, Cell]
Entry = tuple[Cell, Cell, Cell]  # the row's label, the column's label, the value


@dataclass(frozen=True)
class DueDates:
    """A column of dates that was not used, though it says when each row is due."""

    header: str
    days: dict[int, list[date]]  # by row: what its cell may mean


@dataclass
class Records:
    """A table with named columns. Settings is one too, with a single row."""

    name: str
    origin: Origin
    columns: dict[str, Column]
    headers: Row = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    scales: dict[str, Scale] = field(default_factory=dict)
    due_dates: DueDates | None = None
    item_columns: dict[Heading, list[Cell]] = field(default_factory=dict)  # Item's is first
    headings: list[Heading] = field(default_factory=list)  # the file's columns, read or not
    is_chosen: bool = False  # the planner has said that the sheet holds this table
    is_download: bool = False  # it is in a plan's download, which opens with no questions

    def names(self, column: str) -> list[str]:
        return [name for row in self.rows if (name := label(value_of(row, column)))]

    def subject(self, index: int, column: str) -> str:
        """Such as "Holding cost of 'Cola'", which finds a cell in the editor too."""
        if self.name == schema.SETTINGS:
            return column
        key = next(iter(self.columns))
        name = label(value_of(self.rows[index], key))
        if name and column != key and self.name in schema.LISTS:
            return f"{column} of {quoted(name)}"
        return column if self.origin.file else f"{column} in row {index + 1}"


@dataclass
class Cross:
    """Demand or a changeover matrix, which may be one ``line``'s own.

    In long form it has no ``columns`` of its own.
    """

    name: str
    origin: Origin
    rows: list[Cell]
    columns: list[Cell]
    entries: list[Entry]  # filled cells only
    scale: Scale = field(default_factory=Scale)
    is_long: bool = False
    item_columns: dict[Heading, list[Cell]] = field(default_factory=dict)  # the rows' is first
    has_groups: bool = False  # a further column tells an item's rows apart
    attribute: str = ""  # what a matrix is by, if not by item
    replaces: Origin | None = None
    line: Cell | None = None
    due_dates: DueDates | None = None
    headings: list[Heading] = field(default_factory=list)  # without the periods or items across


Table = Records | Cross


def key_for(table: Table) -> str:
    """What a later table must share with this one to replace it."""
    if not isinstance(table, Cross):
        return table.name
    by = f" by {table.attribute}" if table.attribute else ""
    return table.name + by + (f" of {quoted(table.line.value)}" if table.line else "")


def value_of(row: Row, column: str) -> Any:
    return row.get(column, BLANK).value


def number_of(row: Row) -> int:
    """Return the row's number in its file, or 0 if it is from the editor."""
    return max((cell.row for name, cell in row.items() if name != "Stated unit"), default=0)


def columns_of(sheet: str) -> dict[str, Column]:
    columns = schema.SETTING_ROWS if sheet == schema.SETTINGS else SHEETS[sheet].columns
    return {column.name: column for column in columns}


def is_blank(table: Table) -> bool:
    if isinstance(table, Cross):
        return not table.entries
    return all(cell.value is None for row in table.rows for cell in row.values())


def require_within_limits(origin: Origin, kind: str, count: int) -> None:
    most = _MOST.get(kind, limits.MAX_ITEMS)
    if count > most:
        message = f"There are {count:,} {kind}, more than the limit of {most:,}."
        raise origin.refusal(message, f"Leave out the {kind} that this plan does not need.")


def crosses_of_list(records: Records) -> list[Cross]:
    """From a list with one value a row: a table for each kind of value and each line."""
    first, second, *values = (c.name for c in schema.LONG_FORMS[records.name] if c.name != "Line")
    is_own = records.name == schema.LINE_CHANGEOVERS
    by_line: dict[str, list[Row]] = {}
    for row in records.rows:
        if first in row and second in row:
            by_line.setdefault(label(value_of(row, "Line")), []).append(row)
    tables = []
    for line, rows in (by_line or ({} if is_own else {"": []})).items():
        labels = [row[first] for row in rows], [row[second] for row in rows]
        for value in values:
            entries = [
                (r[first], r[second], r[value]) for r in rows if value_of(r, value) is not None
            ]
            table = Cross(_HOLDING[value], records.origin, *labels, entries, is_long=True)
            table.scale, table.due_dates = records.scales.get(value, Scale()), records.due_dates
            table.headings = records.headings
            table.line = rows[0].get("Line", BLANK) if line or is_own else None
            if entries or value == values[0]:
                tables.append(table)
    return tables


_HOLDING = {"Quantity": schema.DEMAND, "Minutes": schema.TIMES, "Cost": schema.COSTS}


def tables_from_editor(tables: dict[str, Plain]) -> dict[str, Table]:
    """An editor's tables are already in the template's form, so nothing has to be looked for."""
    found = [_from_editor(name, plain) for name, plain in tables.items()]
    lists = [t for t in found if isinstance(t, Records) and t.name == schema.LINE_CHANGEOVERS]
    found = [table for table in found if table.name != schema.LINE_CHANGEOVERS]
    found += [table for records in lists for table in crosses_of_list(records)]
    return {key_for(table): table for table in found}


def _from_editor(name: str, plain: Plain) -> Table:
    origin = Origin(sheet=name)
    if name in schema.CROSS_SHEETS:
        return _cross_from_editor(origin, plain)
    rows = [[_edited(value) for value in row] for row in plain.rows]
    rows = [row for row in rows if any(cell.value is not None for cell in row)]
    columns = columns_of(name)
    if name == schema.SETTINGS:
        return Records(name, origin, columns, rows=[{label(row[0].value): row[1] for row in rows}])
    if name == schema.ITEMS:
        columns |= {extra: schema.ATTRIBUTE for extra in plain.columns if extra not in columns}
    records = [dict(zip(plain.columns, row, strict=True)) for row in rows]
    return Records(name, origin, columns, rows=records)


def _cross_from_editor(origin: Origin, plain: Plain) -> Cross:
    """The matrices of a plant with rules are mostly blank, so a blank is given no cell."""
    table = Cross(origin.sheet, origin, [], [Cell(column) for column in plain.columns[1:]], [])
    for first, *values in filter(None, plain.rows):
        row_label = _edited(first)
        entries = [
            (row_label, head, cell)
            for head, value in zip(table.columns, values, strict=True)
            if value is not None and (cell := _edited(value)) is not BLANK
        ]
        if entries or row_label is not BLANK:
            table.rows.append(row_label)
            table.entries += entries
    return table


def _edited(value: Any) -> Cell:
    if value is None:
        return BLANK
    if isinstance(value, str):
        return _edited_text(value)
    if isinstance(value, datetime) and value.tzinfo is None:
        moment = datetime.combine(value.date(), value.time())
        return Cell(moment.date() if moment.time() == time() else moment)
    if isinstance(value, time):
        return Cell(datetime.combine(date.min, value) - datetime.min)
    return Cell(value)


@lru_cache(maxsize=8192, typed=True)
def _edited_text(text: str) -> Cell:
    """The editor's cells have no address, so equal texts can share one."""
    return Cell(text) if text.strip() else BLANK
