"""A table once it is found: known columns, and for each value the cell it came from."""

from dataclasses import dataclass, field
from datetime import date, datetime, time
from typing import Any

from planner.workbook import schema
from planner.workbook.cells.names import label, quoted
from planner.workbook.cells.units import Scale
from planner.workbook.formats import limits
from planner.workbook.formats.grid import BLANK, Cell, Origin
from planner.workbook.problem_rows import Plain
from planner.workbook.schema import SHEETS, Column

Row = dict[str, Cell]
Entry = tuple[Cell, Cell, Cell]  # the row's label, the column's label, the value


@dataclass
class Records:
    """A table with named columns. Settings is one too, with a single row."""

    name: str
    origin: Origin
    columns: dict[str, Column]
    headers: Row = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    scales: dict[str, Scale] = field(default_factory=dict)

    def names(self, column: str) -> list[str]:
        return [name for row in self.rows if (name := label(value_of(row, column)))]

    def subject(self, index: int, column: str) -> str:
        """Such as "Holding cost of 'Cola'", which finds a cell in the editor too."""
        if self.name == schema.SETTINGS:
            return column
        key = next(iter(self.columns))
        name = label(value_of(self.rows[index], key))
        if name and column != key and self.name in (schema.ITEMS, schema.SYRUPS, schema.PERIODS):
            return f"{column} of {quoted(name)}"
        return column if self.origin.file else f"{column} in row {index + 1}"


@dataclass
class Cross:
    """Demand or a changeover matrix. In long form it has no ``columns`` of its own."""

    name: str
    origin: Origin
    rows: list[Cell]
    columns: list[Cell]
    entries: list[Entry]  # filled cells only
    scale: Scale = field(default_factory=Scale)
    is_long: bool = False
    other_names: dict[str, Cell] = field(default_factory=dict)  # by the label in the first column


Table = Records | Cross


def value_of(row: Row, column: str) -> Any:
    return row.get(column, BLANK).value


def columns_of(sheet: str) -> dict[str, Column]:
    columns = schema.SETTING_ROWS if sheet == schema.SETTINGS else SHEETS[sheet].columns
    return {column.name: column for column in columns}


def is_blank(table: Table) -> bool:
    if isinstance(table, Cross):
        return not table.entries
    return all(cell.value is None for row in table.rows for cell in row.values())


def require_within_limits(origin: Origin, kind: str, count: int) -> None:
    most = limits.MAX_PERIODS if kind == "periods" else limits.MAX_ITEMS
    if count > most:
        message = f"There are {count:,} {kind}, more than the limit of {most:,}."
        raise origin.refusal(message, f"Leave out the {kind} that this plan does not need.")


def table_from_editor(name: str, plain: Plain) -> Table:
    """An editor's table is already in the template's form, so nothing has to be looked for."""
    origin = Origin(sheet=name)
    rows = [[_edited(value) for value in row] for row in plain.rows]
    rows = [row for row in rows if any(cell.value is not None for cell in row)]
    if name in schema.CROSS_SHEETS:
        heads = [Cell(column) for column in plain.columns[1:]]
        entries = [
            (row[0], head, cell)
            for row in rows
            for head, cell in zip(heads, row[1:], strict=True)
            if cell.value is not None
        ]
        return Cross(name, origin, [row[0] for row in rows], heads, entries)
    columns = columns_of(name)
    if name == schema.SETTINGS:
        return Records(name, origin, columns, rows=[{label(row[0].value): row[1] for row in rows}])
    if name == schema.ITEMS:
        columns |= {extra: schema.ATTRIBUTE for extra in plain.columns if extra not in columns}
    records = [dict(zip(plain.columns, row, strict=True)) for row in rows]
    return Records(name, origin, columns, rows=records)


def _edited(value: Any) -> Cell:
    if isinstance(value, datetime):
        moment = datetime.combine(value.date(), value.time())
        return Cell(moment.date() if moment.time() == time() else moment)
    if isinstance(value, time):
        return Cell(datetime.combine(date.min, value) - datetime.min)
    return BLANK if isinstance(value, str) and not value.strip() else Cell(value)
