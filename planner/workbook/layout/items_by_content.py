"""Finds the column that holds the plant's items, where no header says so."""

from planner.workbook import schema
from planner.workbook.cells.names import Names, quoted
from planner.workbook.cells.units import Scale, header_scale
from planner.workbook.formats.grid import Grid
from planner.workbook.formats.log import Log
from planner.workbook.layout.column_mapper import share_of
from planner.workbook.layout.headers import Heading, find_header
from planner.workbook.layout.known_names import Known
from planner.workbook.layout.vocabulary import names_items

_COLUMNS = [c for name in schema.ORDERS_AND_STOCK for c in schema.SHEETS[name].columns]
_COLUMNS += schema.LONG_FORMS[schema.DEMAND]


def head_item_column(grid: Grid, known: Known, log: Log) -> bool:
    """Give that column a header that the reader knows. Return whether there is one."""
    header = find_header(grid, _COLUMNS)

    def share(heading: Heading, names: Names) -> float:
        rows = (values for row, values in grid.rows.items() if row > header.last_row)
        return share_of((values.get(heading.cell.column) for values in rows), names)

    named = [h for h in header.headings if names_items(h.text)] if "Item" in header.found else []
    if any(share(h, known.items) or share(h, known.materials) for h in named):
        return False
    fitting = [h for h in header.headings if not h.column and share(h, known.items) > 0.5]
    if len(fitting) != 1:
        return False
    cell, text = fitting[0].cell, fitting[0].text
    if known.items.find(text) or header_scale(text, "units") != Scale():
        return False  # it is no header, or it states the table's unit
    # Beside a column that is headed Item, the two are held against Items later.
    grid.read_as[cell.row, cell.column] = "Item description" if named else "Item"
    log.remark(grid.origin, f"The column {quoted(text)} holds the plant's items.", cell)
    return True
