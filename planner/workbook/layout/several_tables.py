"""Finds the tables of a sheet that holds several, above or beside each other."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from planner.workbook import schema
from planner.workbook.cells.names import label
from planner.workbook.cells.numbers import looks_numeric
from planner.workbook.formats.grid import Grid
from planner.workbook.layout.headers import first_full_row
from planner.workbook.layout.recognition import Evidence, Guess, by_own_name, recognise
from planner.workbook.layout.vocabulary import names_items

Block = tuple[Grid, Guess]
_MOST_BLOCKS = 40


def tables_on(grid: Grid) -> list[Block]:
    """Empty unless blank rows or columns part at least two different tables."""
    if not _gaps(sorted(grid.rows)) and not _gaps(_columns(grid)):
        return []
    best: list[Block] = []
    for first, second in ((_by_rows, _by_columns), (_by_columns, _by_rows)):
        parts = [part for band in _cut(grid, first) for part in _cut(band, second)]
        guesses = [
            (part, _guess(part, grid, is_first=part is parts[0]))
            for part in parts
            if len(parts) > 1
        ]
        blocks = [(part, guess) for part, guess in guesses if guess]
        if len(blocks) == len(parts) == len({_key(*block) for block in blocks}) > len(best):
            best = blocks
    for number, (part, _) in enumerate(best, 1):
        part.origin = replace(part.origin, block=number)
    return best


def _gaps(numbers: list[int]) -> list[int]:
    return [later for earlier, later in pairwise(numbers) if later > earlier + 1]


def _columns(grid: Grid) -> list[int]:
    return sorted(set().union(*grid.rows.values()))


def _by_rows(grid: Grid) -> tuple[list[int], Callable[[int, int], Grid]]:
    """Where a table may start, and a way to take the part between two such places."""
    rows = sorted(grid.rows)
    ends = dict(zip(rows[1:], rows, strict=False))
    # A title stays with the table under it.
    starts = [r for r in _gaps(rows) if len(grid.rows[ends[r]]) > 1 or len(grid.rows[r]) == 1]
    starts = [r for r in starts if isinstance(grid.cells(r)[0].value, str)]
    return [rows[0], *starts, rows[-1] + 1], lambda first, after: _part(
        grid, {row: dict(grid.rows[row]) for row in rows if first <= row < after}
    )


def _by_columns(grid: Grid) -> tuple[list[int], Callable[[int, int], Grid]]:
    def part(first: int, after: int) -> Grid:
        rows = {
            r: {c: v for c, v in row.items() if first <= c < after} for r, row in grid.rows.items()
        }
        return _part(grid, {row: values for row, values in rows.items() if values})

    columns = _columns(grid)
    return [columns[0], *_gaps(columns), columns[-1] + 1], part


def _part(grid: Grid, rows: dict[int, dict[int, object]]) -> Grid:
    top = list(rows[min(rows)].values())
    merged = [area for area in grid.merged if area[1] in rows.get(area[0], ())]
    return replace(grid, rows=rows, merged=merged, title=label(top[0]) if len(top) == 1 else "")


def _cut(
    grid: Grid, axis: Callable[[Grid], tuple[list[int], Callable[[int, int], Grid]]]
) -> list[Grid]:
    """What is no table of its own, or more of the same, stays with the table before it."""
    places, between = axis(grid)
    starts, last = [places[0]], None
    for first, after in pairwise(places) if 2 < len(places) <= _MOST_BLOCKS else ():
        part = between(first, after)
        guess = _guess(part, grid, is_first=last is None)
        if guess and _key(part, guess) != last:
            starts += [first] * (last is not None)
            last = _key(part, guess)
    return [between(first, after) for first, after in pairwise([*starts, places[-1]])]


def _key(part: Grid, guess: Guess) -> tuple[str, str]:
    """Matrices with different titles may be those of different lines."""
    return guess.table, part.name if guess.table in (schema.TIMES, schema.COSTS) else ""


def _guess(part: Grid, sheet: Grid, *, is_first: bool) -> Guess | None:
    header = part.cells(first_full_row(part))
    if len(part.rows) < 2 or (len(header) < 2 and not by_own_name(part.name)):
        return None
    if len(header) > 2 and looks_numeric(header[-1].value) and not part.name and not is_first:
        first = label(header[0].value)
        if not names_items(first) and "\\" not in first:
            return None  # rows of figures with no header
    guess = recognise(part, is_alone=False)
    own = by_own_name(sheet.origin.sheet)
    if own and is_first and (not guess or guess.evidence == Evidence.CONTENT):
        return Guess(own, Evidence.OWN_NAME)
    return guess
