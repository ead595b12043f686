"""Cells and changes in a planner's words. Everything here is plain text."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from planner.core import wording
from planner.plant_data import actual_entries
from planner.plant_data.cells import KEYS, NAME_COLUMNS, PLACE, VALUE, Address, PlantData, Value
from planner.plant_data.changes import Change
from planner.workbook import schema
from planner.workbook.problem_rows import as_text

_SPELT_OUT = 3


class Labels:
    """Names for the rows of these versions of the data. The first that has a row names it."""

    def __init__(self, *versions: PlantData) -> None:
        self._versions = versions
        self._names = {row: n for data in versions[::-1] for row, n in data.name_of.items() if n}
        self._known = {row for data in versions for row in data.name_of}

    def name(self, key: str) -> str:
        """Return the name of the row with this id. Any other key, such as a header, is its own."""
        return self._names.get(key, "(no name)" if key in self._known else key)

    def value(self, value: Value) -> str:
        if entry := actual_entries.entry_in(value):
            return entry.named(self._names).figures
        if isinstance(value, tuple):
            return ", ".join(map(self.name, value))
        return f"{value:.12g}" if isinstance(value, float) else as_text(value)

    def row(self, sheet: str, row: str) -> str:
        cells = next(filter(None, (data.row(sheet, row) for data in self._versions)), {})
        if sheet == actual_entries.SHEET:
            entry = actual_entries.entry_in(cells.get(VALUE))
            return entry.named(self._names).subject if entry else "a row"
        if sheet in NAME_COLUMNS or sheet not in KEYS:
            return self.name(row)
        parts = (self.value(cells.get(column)) for column in KEYS[sheet])
        return ", ".join(filter(None, parts)) or "a row"

    def column(self, address: Address) -> str:
        return "" if address.column == VALUE else self.name(address.column)

    def cell(self, address: Address) -> str:
        """Return such as "Holding cost of Cola", "Cola in Week 1" or "Cola to Lemon"."""
        row, column = self.row(address.sheet, address.row), self.column(address)
        if address.column in self._known and address.sheet != schema.ITEMS:
            is_changeover = address.sheet in (schema.TIMES, schema.COSTS)
            return f"{row} {'to' if is_changeover else 'in'} {column}"
        return f"{column} of {row}" if column else row


class ListedChange(NamedTuple):
    table: str
    row: str
    column: str
    before: str
    after: str


def listed_changes(changes: Sequence[Change], labels: Labels) -> Iterator[ListedChange]:
    """Yield a line for each cell, and one for each row that is added, deleted or moved."""
    for change in _by_table(changes):
        address = change.address
        row = labels.row(address.sheet, address.row)
        if address.column == PLACE:
            event = "added" if change.adds_row else "deleted" if change.deletes_row else "moved"
            yield ListedChange(address.sheet, row, "(the row)", "", event)
        else:
            values = map(labels.value, (change.before, change.after))
            yield ListedChange(address.sheet, row, labels.column(address), *values)


def changes_in_words(changes: Sequence[Change], labels: Labels) -> list[str]:
    """Return a sentence for each table that changes."""
    tables: dict[str, list[Change]] = {}
    for change in _by_table(changes):
        tables.setdefault(change.address.sheet, []).append(change)
    return [f"{sheet}: {'; '.join(_phrases(sheet, own, labels))}." for sheet, own in tables.items()]


def _by_table(changes: Sequence[Change]) -> list[Change]:
    order = {sheet: index for index, sheet in enumerate(schema.SHEETS)}
    return sorted(changes, key=lambda change: order.get(change.address.sheet, len(order)))


def _phrases(sheet: str, changes: list[Change], labels: Labels) -> Iterator[str]:
    if sheet == actual_entries.SHEET:
        yield from _actuals(changes, labels)
        return
    added = [change.address.row for change in changes if change.adds_row]
    deleted = [change.address.row for change in changes if change.deletes_row]
    for verb, rows in (("added", added), ("deleted", deleted)):
        if len(rows) > _SPELT_OUT and sheet not in NAME_COLUMNS:
            yield f"{wording.count(len(rows), 'row')} {verb}"
        elif rows:
            joint = ", " if sheet in NAME_COLUMNS else " and "
            names = (labels.row(sheet, row) for row in rows)
            yield f"{wording.first_few(names, _SPELT_OUT, joint)} {verb}"
    whole_rows = {*added, *deleted}
    rest = [change for change in changes if change.address.row not in whole_rows]
    cells = [change for change in rest if change.address.column != PLACE]
    is_cleared = len(cells) > 1 and all(change.after is None for change in cells)
    if len(cells) <= _SPELT_OUT and not is_cleared:
        yield from (_one_cell(change, labels) for change in cells)
    else:
        yield _many_cells(sheet, cells, labels)
    if len(cells) < len(rest):
        yield "rows in another order"


def _actuals(changes: list[Change], labels: Labels) -> Iterator[str]:
    """The times that a file covers are told only where none of its rows changes."""

    def is_row(value: Value) -> bool:
        entry = actual_entries.entry_in(value)
        return entry is not None and not entry.is_span

    rows = [change for change in changes if is_row(change.before) or is_row(change.after)]
    if len(rows) > _SPELT_OUT:
        verbs = {(False, True): "added", (True, True): "changed", (True, False): "removed"}
        counts = Counter(verbs[is_row(change.before), is_row(change.after)] for change in rows)
        yield from (f"{wording.count(count, 'row')} {verb}" for verb, count in counts.items())
        return
    for address, before, after in rows or changes:
        row, was, now = labels.row(*address[:2]), labels.value(before), labels.value(after)
        if was and not (is_row(after) if rows else now):
            yield f"{row}, {was}, removed"
        else:
            yield f"{row}, {now}, in place of {was}" if was else f"{row}, {now}"


def _one_cell(change: Change, labels: Labels) -> str:
    address = change.address
    before, after = (labels.value(value) or "blank" for value in (change.before, change.after))
    if address.column == NAME_COLUMNS.get(address.sheet) and change.before and change.after:
        return f"{before} renamed {after}"
    return f"{labels.cell(address)} from {before} to {after}"


def _many_cells(sheet: str, changes: list[Change], labels: Labels) -> str:
    verb = "changed"
    if all(change.after is None for change in changes):
        verb = "removed"
    elif all(change.before is None for change in changes):
        verb = "entered"
    words = f"{len(changes):,} values {verb}"
    if sheet == schema.DEMAND:
        growth = sum(_number(change.after) - _number(change.before) for change in changes)
        return f"{words}, {wording.number(abs(growth))} {'less' if growth < 0 else 'more'} in all"
    columns = list(dict.fromkeys(labels.column(change.address) for change in changes))
    is_named = len(columns) <= _SPELT_OUT and all(columns) and sheet not in schema.ACROSS
    return f"{words} in {', '.join(columns)}" if is_named else words


def _number(value: Value) -> float:
    return value if isinstance(value, float) else 0.0
