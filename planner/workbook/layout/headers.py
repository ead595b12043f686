"""Finds the header of a table with named columns, among titles and over one or two rows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from planner.workbook.cells.dates import readings_of
from planner.workbook.cells.names import label
from planner.workbook.cells.numbers import looks_numeric
from planner.workbook.cells.units import Scale, is_unit, split_brackets
from planner.workbook.formats.grid import Cell, Grid
from planner.workbook.layout.vocabulary import column_for
from planner.workbook.reading import ColumnValue
from planner.workbook.schema import Column

ROWS_SEARCHED = 40
_COLUMNS_SEARCHED = 120


@dataclass(eq=False)
class Heading:
    """A column in a file, and what the reader makes of it.

    ``name`` is its header, and ``text`` also has a group's name above it and a unit below it. It
    is read as a ``column`` of the table, or has a ``role`` from ``meanings``, or is left over.
    """

    cell: Cell
    text: str
    column: Column | None = None
    rank: int = 0
    name: str = ""
    role: str = ""
    values: dict[int, Any] = field(default_factory=dict)  # by row, without the blanks
    is_chosen: bool = False  # by the planner
    doubt: str = ""  # why it could change the numbers
    is_open: bool = False  # nobody has settled that doubt
    is_unknown: bool = False  # it is unread, and may have been meant to be read
    unit: str = ""  # as the planner gives it
    scale: Scale | None = None
    is_applied: bool = False  # its units have been written beside the numbers
    tally: list[ColumnValue] = field(default_factory=list)
    left_out: str = ""  # the rows that it has taken out, in words

    @property
    def meaning(self) -> str:
        return self.role or (self.column.name if self.column else "")

    @property
    def is_left_over(self) -> bool:
        return not (self.meaning or self.is_open)


@dataclass
class Header:
    first_row: int
    last_row: int
    headings: list[Heading]

    @property
    def found(self) -> set[str]:
        return {heading.column.name for heading in self.headings if heading.column}


def top_rows(grid: Grid) -> list[int]:
    return sorted(grid.rows)[:ROWS_SEARCHED]


def first_full_row(grid: Grid) -> int:
    """The first row that is nearly as wide as the widest, which no title is."""
    widths = {row: len(grid.rows[row]) for row in top_rows(grid)}
    widest = max(widths.values())
    return next(row for row, width in widths.items() if width > 0.6 * widest)


def titles_above(grid: Grid, row: int) -> list[Cell]:
    cells = (cell for above in top_rows(grid) if above < row for cell in grid.cells(above))
    return [cell for cell in cells if isinstance(cell.value, str)]


def notes_below(grid: Grid, row: int) -> list[str]:
    """Texts that have a row to themselves, under the header."""
    alone = (values for below, values in grid.rows.items() if below > row and len(values) == 1)
    return [value for values in alone for value in values.values() if isinstance(value, str)]


def find_header(grid: Grid, columns: Sequence[Column]) -> Header:
    """The first row that names the most columns, else the first full one."""
    full = first_full_row(grid)
    rows = (row for row in top_rows(grid) if row <= full + 1 or not _is_figures(grid.rows[row]))
    candidates = (_header_at(grid, row, columns) for row in rows)
    best = max(candidates, key=lambda header: len(header.found))
    is_data = (
        best.last_row > full and _has_figures(grid, best.last_row) and not _has_figures(grid, full)
    )
    if len(best.found) < 2 and (is_data or len(best.headings) < len(grid.rows[full])):
        best = _header_at(grid, full, columns)
    units = units_row(grid, best.last_row + 1, [h.cell.column for h in best.headings if h.column])
    for heading in best.headings if units else ():
        if unit := units.get(heading.cell.column):
            heading.text += f" ({unit})"
    best.last_row += bool(units)
    name_headings(best.headings)
    return best


def name_headings(headings: list[Heading]) -> None:
    """Name each after its header. The second of two that are alike gets a number."""
    seen: Counter[str] = Counter()
    for heading in headings:
        name = label(heading.cell.value)[:100]
        seen[name.casefold()] += 1
        heading.name = name if (count := seen[name.casefold()]) == 1 else f"{name} #{count}"


def take_values(grid: Grid, headings: list[Heading], rows: Sequence[int]) -> None:
    for heading in headings:
        at = heading.cell.column
        heading.values = {row: grid.rows[row][at] for row in rows if at in grid.rows[row]}


def _has_figures(grid: Grid, row: int) -> bool:
    """A row of data may hold a word that is also a header, such as "cases"."""
    return any(map(looks_numeric, grid.rows[row].values()))


def _is_figures(values: dict[int, object]) -> bool:
    """A wide row of numbers, which is not worth searching for names."""
    return len(values) > 8 and sum(isinstance(value, str) for value in values.values()) < 2


def units_row(grid: Grid, row: int, columns: Sequence[int]) -> dict[int, str]:
    """The row's units by column, if it holds no data in those columns."""
    texts = {c: label(grid.cell(row, c).value).strip("()[] -–") for c in columns}
    filled = [text for text in texts.values() if text]
    units = {column: text for column, text in texts.items() if text and is_unit(text)}
    # Under headers that are not known, the first row's only known value may be its unit.
    others = (value for at, value in grid.rows.get(row, {}).items() if at not in texts)
    has_data = any(text[0].isdigit() for text in filled)
    has_data |= any(looks_numeric(value) or readings_of(value) for value in others)
    return (
        units
        if not has_data and len(units) * 2 >= len(filled) and _has_rows_below(grid, row)
        else {}
    )


def _has_rows_below(grid: Grid, row: int) -> bool:
    return row in grid.rows and max(grid.rows) > row


def _header_at(grid: Grid, row: int, columns: Sequence[Column]) -> Header:
    own = grid.rows[row]
    above = grid.rows.get(row - 1, {})
    if len(above) == 1 and min(above) == min(own):
        above = {}  # a title
    headings, first_row = [], row
    for position in sorted(own.keys() | above.keys())[:_COLUMNS_SEARCHED]:
        if position in own:
            cell = grid.cell(row, position)
            text = grid.read_as.get((row, position)) or label(cell.value)
            texts = _with_group(text, _group(above, position))
        else:
            cell = grid.cell(row - 1, position)
            texts = [label(cell.value)]
        heading = Heading(cell, texts[0])
        for text in texts if isinstance(cell.value, str) else ():
            if match := column_for(text[:100], columns):
                heading = Heading(cell, text, match[1], match[0])
                break
        if position in own or heading.column or _is_merged_down(grid, cell):
            headings.append(heading)
            first_row = min(first_row, cell.row)
    return Header(first_row, row, headings)


def _is_merged_down(grid: Grid, cell: Cell) -> bool:
    return (cell.row, cell.column, cell.row + 1, cell.column) in grid.merged


def _group(above: dict[int, object], position: int) -> str:
    """The text over a column: a merged header is stored in its leftmost cell only."""
    value = above.get(max((column for column in above if column <= position), default=0))
    return label(value) if isinstance(value, str) else ""


def _with_group(text: str, group: str) -> list[str]:
    return [text, f"{split_brackets(group)[0]} {text}"] if group else [text]


def group_unit(grid: Grid, heading: Heading) -> str:
    """The text of the merged cell over a heading, which may give the unit of its whole group."""
    row, column = heading.cell.row - 1, heading.cell.column
    above = grid.rows.get(row, {})
    spans = [(left, right) for top, left, _, right in grid.merged if top == row]
    if spans and column not in above and not any(a <= column <= b for a, b in spans):
        return ""
    return _group(above, column)
