"""Tells a table's data rows from the totals, notes and repeated headers among them."""

from collections.abc import Iterator, Sequence
from datetime import date

from planner.workbook.cells.names import label, quoted
from planner.workbook.cells.numbers import is_dash, looks_numeric
from planner.workbook.formats.grid import Cell, Grid, Unreadable
from planner.workbook.formats.limits import MAX_COLUMN, MAX_ROW
from planner.workbook.formats.log import Log
from planner.workbook.layout.vocabulary import is_signature, looks_like_a_note

_SHARED = Unreadable(
    "one number merged over several cells", "Unmerge them and give each its own quantity."
)


def spread_merged(grid: Grid, header_row: int, *, are_quantities: bool = False) -> None:
    """Give every cell of a merged range its value. A quantity may be meant once or for each."""
    for top, left, bottom, right in grid.merged:
        value = grid.cell(top, left).value
        if top <= header_row or value is None:
            continue
        if not looks_numeric(value):
            right = left  # text across columns is a heading or a note
        elif are_quantities and left > min(grid.rows[top]) and (bottom, right) != (top, left):
            grid.rows[top][left] = _SHARED
            continue
        for row in range(top, min(bottom, MAX_ROW) + 1):
            if row not in grid.rows:
                break
            for column in range(left, min(right, MAX_COLUMN) + 1):
                grid.put(row, column, value)


def data_rows(
    grid: Grid,
    header_row: int,
    last_header_row: int,
    columns: Sequence[int],
    log: Log,
    heading: int = 0,
) -> Iterator[int]:
    """The rows under the header that hold data in ``columns``, the first of which names the row.

    A name alone in the column ``heading`` is that of the rows under it.
    """
    wanted, header = set(columns), grid.rows[header_row]
    last_data_row = last_header_row
    for row in sorted(grid.rows):
        values = grid.rows[row]
        if row <= last_header_row:
            continue
        has_gap = row > last_data_row + 1
        if values == header or all(map(_is_rule, reversed(values.values()))):
            continue
        inside = wanted & values.keys()
        is_heading = inside == {heading} and heading not in grid.rows.get(row + 1, {heading})
        if is_heading:  # a parent that has a row to itself
            grid.rows[row + 1][heading] = values[heading]
        elif not inside or (len(inside) <= 2 and _is_note(grid.cells(row), len(wanted), has_gap)):
            first = grid.cells(row)[0]
            log.notice(grid.origin, f"{quoted(first.value)} was taken for a note.", first)
        else:
            last_data_row = row
            yield row


def _is_rule(value: object) -> bool:
    return isinstance(value, str) and (not value.strip("-=_+ ") or is_dash(value))


def _is_note(cells: list[Cell], width: int, has_gap: bool) -> bool:
    first, *rest = (cell.value for cell in cells)
    if not isinstance(first, str):
        return False
    if not rest:
        return has_gap or looks_like_a_note(first)
    if has_gap and len(rest) == 1 and is_signature(first):
        return True
    is_prose = all(isinstance(v, str | date) and not looks_numeric(v) for v in rest)
    return is_prose and first.strip().endswith(":") and (has_gap or width > 2)


def report_strays(grid: Grid, rows: Sequence[int], headed: set[int], log: Log) -> None:
    """Values under no header. Inside the table or right beside it, numbers must not be lost."""
    seen = set(headed)
    for row in rows:
        for column in sorted(grid.rows[row].keys() - seen):
            cell = grid.cell(row, column)
            if min(headed) < column <= max(headed) + 1 and looks_numeric(cell.value):
                remedy = "Give the column a header."
                if grid.origin.separator == ",":
                    remedy += " A number with a comma in it needs quotes in this kind of file."
                message = f"The value {label(cell.value)} is in a column with no header."
                log.fault(grid.origin, cell, message, remedy)
            else:
                log.notice(grid.origin, "This column has no header and was not used.", cell)
            seen.add(column)
