"""Accounts for the rows of a report: subtotals, labels given once, versions and hidden rows."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise

from planner.workbook.cells.names import fold, label, listed, quoted
from planner.workbook.cells.numbers import BadValue, decimal_marks, read_number
from planner.workbook.cells.units import Scale
from planner.workbook.formats.grid import Cell, Grid
from planner.workbook.formats.log import Log
from planner.workbook.layout.vocabulary import is_total, key_of
from planner.workbook.reading import ADD_UP

_SUM_MARK = re.compile(
    r"\*+|[Σ∑]|(overall )?result|(gesamt)?(ergebnis|summe)|gesamt|\(?all\)?( \w+)?|todos|sum of .*"
)
_KINDS_OF_ROW = key_of(
    "version versao scenario cenario escenario figure measure metric series snapshot"
)
_FIGURES = key_of("actual budget stock inventory production plan target real realizado estoque")
_FORECASTS = key_of("forecast demand previsao demanda pronostico")
_VOID = key_of("cancelled canceled rejected deleted closed delivered shipped cancelado anulado")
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
        self._grid, self._keys, self._quantities = grid, keys, quantities
        self._others, self._log = others, log
        self._mark: str | None = None

    def details(self, rows: list[int]) -> list[int]:
        """The rows that count, each with its own labels."""
        grid = self._grid
        rows = self._without(rows, self._unlabelled_sums(rows))
        carry_labels_down(grid, rows, self._keys, [head.column for head in self._others], self._log)
        if self._others:
            rows = self._without(rows, self._subtotals(rows))
        for head in self._others:
            rows = self._of_one_kind(rows, head)
        return self._unfiltered(rows)

    def tells_apart(self, rows: list[int]) -> bool:
        """Whether rows with the same keys all differ in some other column."""
        others = [head.column for head in self._others]
        return len({self._labels(row, self._keys + others) for row in rows}) == len(rows)

    def _labels(self, row: int, columns: Sequence[int]) -> tuple[object, ...]:
        return tuple(map(self._grid.rows[row].get, columns))

    def _groups(self, rows: list[int], columns: Sequence[int]) -> list[list[int]]:
        groups: dict[tuple[object, ...], list[int]] = defaultdict(list)
        for row in rows:
            groups[self._labels(row, columns)].append(row)
        return list(groups.values())

    def _without(self, rows: list[int], sums: set[int]) -> list[int]:
        if sums:
            text = f"Rows that sum up others were left out: {len(sums):,}, the first here."
            self._log.notice(self._grid.origin, text, self._grid.cells(min(sums))[0])
        return [row for row in rows if row not in sums]

    def _number(self, row: int, column: int) -> float:
        if self._mark is None:
            texts = (
                values.get(at) for values in self._grid.rows.values() for at in self._quantities
            )
            self._mark = min(decimal_marks(texts), default="")
        value = self._grid.rows[row].get(column)
        # With no decimal mark in sight, 1,200 and 1.200 are both thousands.
        mark = self._mark or ("," if "." in label(value) else ".")
        with suppress(BadValue):
            return read_number(value, "units", Scale(), mark)
        return 0.0

    def _is_sum(self, row: int, parts: list[int]) -> bool:
        return bool(parts) and all(
            math.isclose(
                self._number(row, at),
                sum(self._number(p, at) for p in parts),
                rel_tol=1e-3,
                abs_tol=0.01,
            )
            for at in self._quantities
        )

    def _unlabelled_sums(self, rows: list[int]) -> set[int]:
        """Rows that lack a key, and are marked as sums or are all the sums of their groups."""
        values = self._grid.rows
        lacking: dict[tuple[int, ...], list[int]] = defaultdict(list)
        for row in rows:
            lacking[
                tuple(at for at in self._keys if values[row].get(at) not in (None, "*"))
            ].append(row)
        whole, sums = lacking.pop(tuple(self._keys), []), set()
        for kept, own in lacking.items():
            groups = {self._labels(group[0], kept): group for group in self._groups(whole, kept)}
            # A row that has the innermost key may be a detail whose group is named above it.
            inner = max(self._keys) if len(self._keys) > 1 else None
            for row in own if inner not in kept else ():
                marks = [value for value in values[row].values() if _is_mark(value)]
                is_member = inner is None and not all(
                    is_total(m, exactly=True) or "*" in m for m in marks
                )
                if marks and not is_member:
                    sums.add(row)
            rest = [row for row in own if row not in sums]
            parts = [groups.get(self._labels(row, kept), []) for row in rest]
            if any(len(group) > 1 for group in parts) and all(map(self._is_sum, rest, parts)):
                sums.update(rest)
        return sums

    def _subtotals(self, rows: list[int]) -> set[int]:
        """Rows beside their own details. A customer may be called Total, so the sums must hold."""
        values, others = self._grid.rows, [head.column for head in self._others]
        sums, misfits = set(), []
        bare: dict[int, list[int]] = {}
        for group in (group for group in self._groups(rows, self._keys) if len(group) > 1):
            marked = [row for row in group if any(_is_mark(values[row].get(at)) for at in others)]
            details = [row for row in group if row not in marked]
            for row in marked if details else ():
                if self._is_sum(row, details) or self._is_sum(row, _run_before(row, group, marked)):
                    sums.add(row)
                elif any(is_total(label(values[row].get(at)), exactly=True) for at in others):
                    misfits.append(row)
            for row in () if marked else (group[0], group[-1]):
                rest = [other for other in group if other != row]
                if any(
                    at not in values[row] and all(at in values[r] for r in rest) for at in others
                ):
                    bare[row] = rest
        if all(map(self._is_sum, bare, bare.values())) and sum(map(len, bare.values())) > 1:
            sums.update(bare)
        if misfits:
            cell = next(c for c in self._grid.cells(misfits[0]) if _is_mark(c.value))
            doubt = f"The row {quoted(cell.value)} is not the sum of the rows that it stands with."
            edit = "If it is demand of its own, rename it. Else correct the sum."
            options = ["It is a subtotal", "It is demand of its own"]
            if (
                self._log.insist(self._grid.origin, cell, "subtotals", doubt, options, edit)
                == options[0]
            ):
                sums.update(misfits)
        return sums

    def _of_one_kind(self, rows: list[int], head: Cell) -> list[int]:
        """Customers add up. Versions of a forecast, stock beside demand and void orders do not."""
        grid, at = self._grid, head.column
        texts = list(dict.fromkeys(grid.rows[row].get(at) for row in rows))
        kinds = [label(text) for text in texts if text is not None]
        if len(texts) < 2 or len(kinds) > 20:
            return rows
        name = label(head.value)
        if void := [kind for kind in kinds if key_of(kind) and key_of(kind) <= _VOID]:
            doubt = f"Some rows have {listed(void)} under {quoted(name)}."
            options = {"Leave those out": set(kinds) - set(void) | {""}, _COUNT_ALL: None}
            edit = "Set their quantity to 0 if they are no demand. Else change that word."
        else:
            words = [set(key_of(kind)) for kind in kinds]
            are_figures = any(w & _FIGURES for w in words) and any(w & _FORECASTS for w in words)
            overlaps = any(
                len({grid.rows[r].get(at) for r in g}) > 1 for g in self._groups(rows, self._keys)
            )
            if not overlaps or not (are_figures or key_of(name) & _KINDS_OF_ROW):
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
        self._log.notice(
            grid.origin, f"Rows left out, as you chose: {len(rows) - len(kept):,}.", head
        )
        return kept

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
            self._log.notice(grid.origin, f"{doubt} They were {fate}.", cell)
        return shown if answer == _VISIBLE else rows


def _is_mark(value: object) -> bool:
    return isinstance(value, str) and not value.isdigit() and _says_sum(value)


@lru_cache(maxsize=4096)
def _says_sum(text: str) -> bool:
    return bool(is_total(text) or _SUM_MARK.fullmatch(fold(text)))


def _run_before(row: int, group: list[int], marked: list[int]) -> list[int]:
    """The details since the last subtotal, as those of one region among several."""
    start = max((other for other in marked if other < row), default=0)
    return [other for other in group if start < other < row]
