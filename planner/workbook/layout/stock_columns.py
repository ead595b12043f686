"""Asks about the further columns of a stock list that show less stock than its rows add up to."""

from planner.core.stock_on_hand import is_free_to_sell
from planner.workbook.cells.names import fold, label, listed, quoted, word_set
from planner.workbook.cells.numbers import is_dash, looks_numeric
from planner.workbook.cells.statuses import speaks_of_blocking
from planner.workbook.formats.grid import Cell, Grid
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Records, Row, value_of
from planner.workbook.layout.headers import Header, Heading
from planner.workbook.layout.rival_columns import dated_headings
from planner.workbook.reading import ADD_UP

_NO = word_set("no n false nao não falso")
_ALL_FREE, _NOT_FREE = "All of the quantity is free", "Those rows are not free"
_DATES_OFFERED = 7


def blocking_headings(header: Header) -> list[Heading]:
    """Return the columns such as Blocked or Released, unless the quantity is the free one."""
    if any(h.column and h.column.unit and is_free_to_sell(h.text) for h in header.headings):
        return []
    unread = (heading for heading in header.headings if heading.text and not heading.column)
    return [h for h in unread if speaks_of_blocking(h.text) or is_free_to_sell(h.text)]


def settle_blocked(grid: Grid, heading: Heading, stock: Records, log: Log) -> None:
    def cell_of(row: Row) -> Cell:
        return grid.cell(row["Quantity"].row, heading.cell.column)

    says_free = is_free_to_sell(heading.text)
    held = [row for row in stock.rows if _says_no(cell_of(row).value) == says_free]
    if not held:
        return
    marks = [cell_of(row).value for row in held]
    are_amounts = not says_free and any(looks_numeric(m) and label(m) != "1" for m in marks)
    doubt = f"The column {quoted(heading.text)} suggests that some stock is not free to sell."
    options = [_ALL_FREE] if are_amounts else [_NOT_FREE, _ALL_FREE]
    edit = "Give only what is free to sell, in a column headed 'Available'."
    topic = f"blocked by {heading.text}"
    if log.insist(grid.origin, cell_of(held[0]), topic, doubt, options, edit) == _NOT_FREE:
        stock.headers.setdefault("Status", heading.cell)
        for row in held:
            row["Status"] = cell_of(row)._replace(value="Blocked")


def _says_no(value: object) -> bool:
    text = fold(label(value))
    return text in _NO or is_dash(text) or not text.strip("0.,")


def settle_snapshots(grid: Grid, header: Header, stock: Records, log: Log) -> None:
    """A batch under two dates was counted twice, or came in two parts."""
    for heading in dated_headings(grid, header, ""):
        at = heading.cell.column
        days = [label(grid.cell(row["Quantity"].row, at).value) for row in stock.rows]
        batches = [
            tuple(value_of(row, name) for name in ("Item", "Batch", "Best before"))
            for row in stock.rows
        ]
        seen = {(batch, day) for batch, day in zip(batches, days, strict=True) if day}
        if len(seen) == len({batch for batch, _ in seen}):
            continue
        distinct = list(dict.fromkeys(filter(None, days)))
        only = {f"Only {day}": day for day in distinct if len(distinct) <= _DATES_OFFERED}
        doubt = (
            f"The same stock has rows for {listed(distinct, 3)} under {quoted(heading.text)}, "
            "which may not add up."
        )
        edit, topic = "Export the stock of one day only.", f"rows by {heading.text}"
        options = [*only, ADD_UP]  # not remembered, as the next list may still have today's rows
        answer = log.insist(grid.origin, heading.cell, topic, doubt, options, edit, remember=False)
        if wanted := only.get(answer or ""):
            stock.rows = [row for row, day in zip(stock.rows, days, strict=True) if day == wanted]
            log.notice(grid.origin, f"Only the rows of {wanted} count, as you chose.", heading.cell)
