"""Of the columns that might name a table's items, finds the one that does."""

from collections.abc import Iterable
from dataclasses import replace

from planner.workbook import schema
from planner.workbook.cells.names import Names, label, quoted
from planner.workbook.formats.grid import Cell, Origin
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Cross, Records
from planner.workbook.layout.headers import Heading
from planner.workbook.layout.vocabulary import is_total


def _better_column(
    columns: dict[Heading, list[Cell]], items: Names, origin: Origin, log: Log
) -> list[Cell] | None:
    """An order's line number may be headed Item, and a description may stand beside a code."""
    if len(columns) < 2:
        return None
    (first, own), *others = columns.items()
    meant = {header: _meant(cells, items) for header, cells in columns.items()}
    best = max(meant, key=lambda header: sum(map(bool, meant[header])))
    rivals = [h for h in meant if h != best and all(meant[h]) and meant[h] != meant[best]]
    if not items.names:  # nothing to go by, but a name that is the item's fixes all the others
        rivals = [header for header, cells in others if not _determines(own, cells)]
    if rivals:
        headers = {label(header.cell.value): header for header in (best, *rivals)}
        doubt = f"The columns {' and '.join(map(quoted, headers))} name different items."
        edit = "Head the one with the products 'Item', and give the other another header."
        options = [*headers]
        answer = log.insist(
            origin, rivals[0].cell, "item column", doubt, options, edit, options[0], in_mapping=True
        )
        best = headers.get(answer or "", best)
        best.doubt = doubt
    if best == first:
        return None
    log.remark(origin, "The items were taken from this column.", best.cell)
    best.column, best.rank, first.column = first.column, 1, None
    return columns[best]


def take_item_column(table: Records, items: Names, log: Log) -> None:
    if cells := _better_column(table.item_columns, items, table.origin, log):
        for row, cell in zip(table.rows, cells, strict=True):
            row["Item"] = cell._replace(value=label(cell.value) or None)


def by_item_column(table: Cross, items: Names, log: Log) -> Cross:
    if not (cells := _better_column(table.item_columns, items, table.origin, log)):
        return table
    rows = dict(zip(next(iter(table.item_columns.values())), cells, strict=True))
    heads = {head: head for head in table.columns}
    if table.name != schema.DEMAND:  # a matrix may have only its rows' numbers across the top
        by_label = {label(old.value): new.value for old, new in rows.items()}
        heads = {h: h._replace(value=by_label.get(label(h.value), h.value)) for h in heads}
    # A total may be named in the first column alone.
    rows = {
        old: old if new.value is None and is_total(label(old.value)) else new
        for old, new in rows.items()
    }
    entries = [(rows[row], heads[head], cell) for row, head, cell in table.entries]
    return replace(
        table,
        rows=[rows[row] for row in table.rows],
        columns=[heads[head] for head in table.columns],
        entries=entries,
        item_columns={},
    )


def _meant(cells: Iterable[Cell], items: Names) -> list[str | None]:
    texts = [label(cell.value) for cell in cells]
    found = {text: items.find(text) for text in set(texts)}
    return [found[text] for text in texts]


def _determines(cells: list[Cell], others: list[Cell]) -> bool:
    pairs = {
        (label(a.value), label(b.value)) for a, b in zip(cells, others, strict=True) if b.value
    }
    return len(pairs) == len({first for first, _ in pairs})
