"""Accounts for the rows of a report: subtotals, labels given once and hidden rows."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from planner.core import wording
from planner.workbook.cells.names import label
from planner.workbook.formats.grid import Cell, Grid
from planner.workbook.formats.log import Log
from planner.workbook.layout.subtotals import Subtotals, groups_of
from planner.workbook.layout.vocabulary import is_total

_COUNT_ALL, _VISIBLE = "Count all rows", "Only the visible rows"


def carry_labels_down(
    grid: Grid, rows: Sequence[int], keys: Sequence[int], others: Sequence[int], log: Log
) -> None:
    """Reports name an item, a line or a period once for a group of rows.

    A row must have a later key, or one of ``others``, to belong to the group above it. A column
    that repeats its labels does not work that way, so a blank in it stays one.
    """
    keys = sorted(keys)
    for index, at in enumerate(keys):
        labels = [grid.rows[row].get(at) for row in rows]
        given = [value for value in labels if value is not None]
        repeats = any(a == b and a is not None for a, b in pairwise(labels))
        is_sparse = len(set(given)) == len(given) or len(given) * 3 <= len(labels) * 2
        if len(given) == len(labels) or repeats or not is_sparse:
            continue
        for above, row in pairwise(rows):
            values = grid.rows[row]
            is_member = any(c in values for c in (*keys[index + 1 :], *others))
            is_same_group = all(values.get(c) == grid.rows[above].get(c) for c in keys[:index])
            value = grid.rows[above].get(at)
            if (
                at not in values
                and value is not None
                and is_member
                and is_same_group
                and not is_total(label(value), exactly=True)
            ):
                values[at] = value
                text = "A blank in this column was read as the name above it."
                log.notice(grid.origin, text, Cell(None, rows[0], at))


class Report:
    """Rows of quantities. ``keys`` name the item and the period; ``others`` are unread columns."""

    def __init__(
        self, grid: Grid, keys: list[int], quantities: list[int], others: list[int], log: Log
    ) -> None:
        self._grid, self._keys, self._columns, self._log = grid, keys, others, log
        self._sums = Subtotals(grid, keys, quantities, self._columns, log)

    def details(self, rows: list[int]) -> list[int]:
        """The rows that count, each with its own labels."""
        rows = self._without(rows, self._sums.without_a_key(rows))
        carry_labels_down(self._grid, rows, self._keys, self._columns, self._log)
        rows = self._without(rows, self._sums.beside_their_details(rows))
        return self._unfiltered(rows)

    def quantities(self, rows: list[int]) -> dict[int, float]:
        return {row: self._sums.total([row]) for row in rows}

    def tells_apart(self, rows: list[int]) -> bool:
        """Whether rows with the same keys all differ in some other column."""
        return len(groups_of(self._grid, rows, self._keys + self._columns)) == len(rows)

    def _without(self, rows: list[int], sums: set[int]) -> list[int]:
        if sums:
            text = f"Rows that sum up others were left out: {len(sums):,}, the first here."
            self._log.notice(self._grid.origin, text, self._grid.cells(min(sums))[0])
        return [row for row in rows if row not in sums]

    def _share(self, part: Iterable[int], rows: list[int]) -> str:
        some, whole = (wording.number(self._sums.total(own)) for own in (part, rows))
        return f"They hold {some} of a quantity of {whole}."

    def _unfiltered(self, rows: list[int]) -> list[int]:
        """A filter on the item or the period is a way of looking. One on a plant may be meant."""
        grid = self._grid
        hidden = [row for row in rows if row in grid.hidden_rows]
        shown = [row for row in rows if row not in grid.hidden_rows]
        if not hidden or not shown:
            return rows
        is_meant = grid.has_filter and all(
            {grid.rows[r].get(at) for r in hidden} & {grid.rows[r].get(at) for r in shown}
            for at in self._keys
        )
        doubt = (
            f"{len(hidden):,} of {len(rows):,} rows are hidden{' by a filter' * grid.has_filter}."
        )
        cell, options = grid.cells(hidden[0])[0], [_COUNT_ALL, _VISIBLE]
        if is_meant:
            edit = "Clear the filter to plan all of them, or copy the visible rows to a new file."
            answer = self._log.insist(grid.origin, cell, "hidden rows", doubt, options, edit)
        else:
            answer = self._log.ask(grid.origin, "hidden rows", doubt, options) or _COUNT_ALL
        if answer:
            fate = "left out" if answer == _VISIBLE else "counted all the same"
            text = f"{doubt} They were {fate}. {self._share(hidden, rows)}"
            self._log.notice(grid.origin, text, cell)
        return shown if answer == _VISIBLE else rows
