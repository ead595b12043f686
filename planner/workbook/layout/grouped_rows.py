"""Accounts for the rows of a report: subtotals, labels given once, versions and hidden rows."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from planner.core import wording
from planner.workbook.cells.names import fold, label, listed, quoted, word_set
from planner.workbook.formats.grid import Cell, Grid
from planner.workbook.formats.log import Log
from planner.workbook.layout.subtotals import Subtotals, groups_of
from planner.workbook.layout.vocabulary import is_total, key_of
from planner.workbook.reading import ADD_UP

_KINDS_OF_ROW = key_of(
    "version versao scenario cenario escenario figure measure metric series snapshot year fy"
)
_FIGURES = key_of(
    "actual budget stock inventory production plan target real realizado estoque "
    "order pedido sale revenue value valor amount price margin last prior ly py"
)
_FORECASTS = key_of("forecast demand previsao demanda pronostico quantity qty volume")
_CANCELLED = key_of("cancelled canceled rejected deleted closed cancelado anulado")
_VOID = _CANCELLED | key_of("delivered shipped")
_TICKS = word_set("x y yes true sim si sí")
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
    """Rows of quantities. ``keys`` name the item and the period; ``others`` head unread columns."""

    def __init__(
        self, grid: Grid, keys: list[int], quantities: list[int], others: list[Cell], log: Log
    ) -> None:
        self._grid, self._keys, self._others, self._log = grid, keys, others, log
        self._columns = [head.column for head in others]
        self._sums = Subtotals(grid, keys, quantities, self._columns, log)

    def details(self, rows: list[int]) -> list[int]:
        """The rows that count, each with its own labels."""
        rows = self._without(rows, self._sums.without_a_key(rows))
        carry_labels_down(self._grid, rows, self._keys, self._columns, self._log)
        rows = self._without(rows, self._sums.beside_their_details(rows))
        for head in self._others:
            rows = self._of_one_kind(rows, head)
        return self._unfiltered(rows)

    def tells_apart(self, rows: list[int]) -> bool:
        """Whether rows with the same keys all differ in some other column."""
        return len(groups_of(self._grid, rows, self._keys + self._columns)) == len(rows)

    def _without(self, rows: list[int], sums: set[int]) -> list[int]:
        if sums:
            text = f"Rows that sum up others were left out: {len(sums):,}, the first here."
            self._log.notice(self._grid.origin, text, self._grid.cells(min(sums))[0])
        return [row for row in rows if row not in sums]

    def _of_one_kind(self, rows: list[int], head: Cell) -> list[int]:
        """Customers add up. Versions of a forecast, stock beside demand and void orders do not."""
        grid, at = self._grid, head.column
        texts = list(dict.fromkeys(grid.rows[row].get(at) for row in rows))
        kinds = [label(text) for text in texts if text is not None]
        if len(texts) < 2 or len(kinds) > 20:
            return rows
        name = label(head.value)
        ticked = [kind for kind in kinds if fold(kind) in _TICKS and key_of(name) & _CANCELLED]
        if void := ticked or [kind for kind in kinds if key_of(kind) and key_of(kind) <= _VOID]:
            doubt = f"Some rows have {listed(void)} under {quoted(name)}."
            options = {"Leave those out": set(kinds) - set(void) | {""}, _COUNT_ALL: None}
            edit = "Set their quantity to 0 if they are no demand. Else change that word."
        else:
            words = [set(key_of(kind)) for kind in kinds]
            are_figures = any(w & _FIGURES for w in words) and any(w & _FORECASTS for w in words)
            if not (are_figures or key_of(name) & _KINDS_OF_ROW):
                return rows
            if len(groups_of(grid, rows, [*self._keys, at])) == len(
                groups_of(grid, rows, self._keys)
            ):
                return rows
            doubt = (
                f"An item has rows for {listed(kinds)} under {quoted(name)}, which may not add up."
            )
            options = {f"Only {kind}": {kind} for kind in kinds} | {ADD_UP: None}
            edit = "Export only those that are the demand to plan, without that column."
        answer = self._log.insist(grid.origin, head, f"rows by {name}", doubt, [*options], edit)
        if (wanted := options.get(answer or "")) is None:
            return rows
        kept = [row for row in rows if label(grid.rows[row].get(at)) in wanted]
        lost = set(rows) - set(kept)
        text = f"Rows left out, as you chose: {len(lost):,}. {self._share(lost, rows)}"
        self._log.notice(grid.origin, text, head)
        return kept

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
