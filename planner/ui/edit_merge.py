"""Putting one window's edits into a table that another window may have changed meanwhile."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any

Row = tuple[Any, ...]
Rows = dict[Hashable, Row]  # a grid's rows in order, each under an id that outlasts edits


@dataclass(frozen=True)
class Table:
    columns: tuple[str, ...]
    rows: tuple[Row, ...]


def merged(before: Rows, after: Rows, was: Table, now: Table) -> tuple[Table, list[str]]:
    """``now`` with the edits that led from ``before`` to ``after``, and the clashes in words.

    ``was`` is ``before`` as it was stored. Of two edits to one cell the later stands.
    """
    places = _places(was, now)
    stored_at = {row_id: place for place, row_id in enumerate(before)}
    rows: dict[int, list[Any]] = {place: list(row) for place, row in enumerate(now.rows)}
    column_at = {name: place for place, name in enumerate(now.columns)}
    added, clashes = [], []
    for row_id in before.keys() - after.keys():
        rows.pop(places.get(stored_at[row_id], -1), None)
    for row_id, row in after.items():
        if (old := before.get(row_id)) == row:
            continue
        target = rows.get(places.get(stored_at[row_id], -1)) if old else [None] * len(column_at)
        added += [target] * (old is None)
        for k, (name, cell) in enumerate(zip(was.columns, row, strict=True)):
            if cell == (old[k] if old else None):
                continue
            what = f"{name} of {row[0]}" if k and row[0] else name
            if target is None or name not in column_at:
                gone = "row" if target is None else "column"
                clashes.append(f"Not saved: {_shown(cell)} for {what}, as its {gone} is gone.")
                continue
            theirs = target[column_at[name]]
            if old and theirs not in (cell, was.rows[stored_at[row_id]][k]):
                clashes.append(f"{what} is now your {_shown(cell)}, not its {_shown(theirs)}.")
            target[column_at[name]] = cell
    return Table(now.columns, tuple(tuple(row or ()) for row in [*rows.values(), *added])), clashes


def _shown(cell: Any) -> str:
    return "blank" if cell is None else str(cell)


def _places(was: Table, now: Table) -> dict[int, int]:
    """Where each row has gone. A row that cannot be told from others is nowhere."""
    if was == now:
        return {place: place for place in range(len(now.rows))}
    shared = [name for name in was.columns if name in now.columns]
    old, new = (
        [tuple(row[k] for k in at) for row in table.rows]
        for table in (was, now)
        for at in [[table.columns.index(name) for name in shared]]
    )
    blocks = SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks()
    places = {i + n: j + n for i, j, size in blocks for n in range(size)}
    for width in (3, 2, 1):  # a changed or moved row is known by its leading names
        lost = _by_start(old, width, set(places))
        found = _by_start(new, width, set(places.values()))
        is_name = Counter(row[:width] for row in old)
        places |= {i: found[k] for k, i in lost.items() if k in found and is_name[k] == 1}
    return places


def _by_start(rows: Sequence[Row], width: int, taken: set[int]) -> dict[Row, int]:
    starts = {place: row[:width] for place, row in enumerate(rows) if place not in taken}
    counts = Counter(starts.values())
    return {start: place for place, start in starts.items() if counts[start] == 1}
