"""Finds the rows of a report that only sum up others. A customer may be called Total."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache

from planner.workbook.cells.names import fold, label, quoted, word_set
from planner.workbook.cells.numbers import rough_numbers
from planner.workbook.formats.grid import Grid
from planner.workbook.formats.log import Log
from planner.workbook.layout.vocabulary import is_total

_SUM_MARK = re.compile(
    r"\*.*|[σ∑]|(overall )?result|summary|(.* |\w*)(ergebnis|summe)|gesamt|todos|sum of .*"
    r"|(sub ?-?)?(totale|totaal|tot|ttl)\.?|resultado( global)?|(suma|soma) parcial"
    r"|\(?all\)?( \w+)?|(ara |genel )?toplam|razem|celkem|összesen|yhteensä|summa|ukupno|jumlah"
    r"|итого?|всего|[小合总總][计計]|[소합]계|รวม|(ال)?مجموع"
)
_ARE_SUMS, _ARE_DEMAND = "They are subtotals", "They are demand of their own"


def groups_of(
    grid: Grid, rows: list[int], columns: Sequence[int]
) -> dict[tuple[object, ...], list[int]]:
    groups: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for row in rows:
        groups[tuple(map(grid.rows[row].get, columns))].append(row)
    return groups


@lru_cache(maxsize=4096)
def _is_mark(value: object) -> bool:
    return isinstance(value, str) and bool(is_total(value) or _SUM_MARK.fullmatch(fold(value)))


class Subtotals:
    """``keys`` are the columns of the item and the period, ``others`` those that describe a row."""

    def __init__(
        self, grid: Grid, keys: list[int], quantities: list[int], others: list[int], log: Log
    ) -> None:
        self._grid, self._keys, self._quantities = grid, keys, quantities
        self._others, self._log = others, log

    def without_a_key(self, rows: list[int]) -> set[int]:
        """They are marked as sums, or all of their kind are the sums of their groups."""
        values, keys = self._grid.rows, self._keys
        lacking: dict[tuple[int, ...], list[int]] = defaultdict(list)
        for row in rows:
            kept = tuple(at for at in keys if values[row].get(at, "*") != "*")
            lacking[kept].append(row)
        whole = lacking.pop(tuple(keys), [])
        sums: set[int] = set()
        for kept, own in lacking.items():
            # A row that has the innermost key may be a detail whose group is named above it.
            sums.update(row for row in own if max(keys) not in kept and self._is_titled_sum(row))
            rest, groups = (
                [row for row in own if row not in sums],
                groups_of(self._grid, whole, kept),
            )
            parts = [groups.get(tuple(map(values[row].get, kept)), []) for row in rest]
            if any(len(group) > 1 for group in parts) and all(map(self._is_sum, rest, parts)):
                sums.update(rest)
        return sums

    def _is_titled_sum(self, row: int) -> bool:
        """Under an item that is named once, "Total Wine" is one of its customers."""
        return any(
            len(self._keys) > 1 or at < self._keys[0] or is_total(text, exactly=True) or "*" in text
            for at, text in self._grid.rows[row].items()
            if _is_mark(text)
        )

    def beside_their_details(self, rows: list[int]) -> set[int]:
        groups = [g for g in groups_of(self._grid, rows, self._keys).values() if len(g) > 1]
        return self._nested(groups) or self._marked(groups) or self._unmarked(groups, len(rows))

    def _nested(self, groups: list[list[int]]) -> set[int]:
        """Sums at several levels, as of a region and of all: each leaves some labels open."""
        values, sums, levels = self._grid.rows, set(), set()
        for group in groups if len(self._others) > 1 else ():
            labels = {
                row: {
                    (at, v) for at in self._others if (v := values[row].get(at)) and not _is_mark(v)
                }
                for row in group
            }
            most = max(map(len, labels.values()))
            details = [row for row in group if len(labels[row]) == most]
            for row in (row for row in group if len(labels[row]) < most):
                if not self._is_sum(row, [r for r in details if labels[row] <= labels[r]]):
                    return set()
                sums.add(row)
                levels.add(len(labels[row]))
        return sums if len(levels) > 1 else set()

    def _marked(self, groups: list[list[int]]) -> set[int]:
        values, sums, misfits = self._grid.rows, set(), []
        columns = set().union(*values.values()) - {*self._keys, *self._quantities} if groups else ()
        for group in groups:
            marked = [r for r in group if any(map(_is_mark, map(values[r].get, columns)))]
            details = [row for row in group if row not in marked] if marked else []
            for row in marked if details else ():
                start = max((other for other in marked if other < row), default=0)
                since = [other for other in details if start < other < row]
                if self._is_sum(row, details) or self._is_sum(row, since):
                    sums.add(row)
                elif any(is_total(label(values[row].get(at)), exactly=True) for at in columns):
                    misfits.append(row)
        if misfits:
            mark = next(filter(_is_mark, values[misfits[0]].values()))
            doubt = f"The row {quoted(mark)} is not the sum of the rows that it stands with."
            sums |= self._asked(misfits, doubt, "If it is demand, rename it. Else correct the sum.")
        return sums

    def _unmarked(self, groups: list[list[int]], row_count: int) -> set[int]:
        """The last or the first row of every group, if each is the sum of the rest."""
        values = self._grid.rows
        for end in (-1, 0):
            parts = {group[end]: group[:-1] if end else group[1:] for group in groups}
            bare = {
                row: rest
                for row, rest in parts.items()
                if any(
                    at not in values[row] and all(at in values[r] for r in rest)
                    for at in self._others
                )
            }
            if sum(map(len, bare.values())) > 1 and all(map(self._is_sum, bare, bare.values())):
                return set(bare)
            if len(parts) < 2 or not all(map(self._is_sum, parts, parts.values())):
                continue
            is_everywhere = sum(map(len, groups)) == row_count
            is_pattern = sum(len(rest) > 1 for rest in parts.values()) > 1
            if (is_pattern and not self._are_fixed_shares(groups, parts)) or (
                not is_pattern and is_everywhere and self._are_labelled_as_sums(parts)
            ):
                doubt = "In each item and period, one row is the sum of the others."
                edit = "Write Total beside each subtotal. If there is none, enter their sums."
                return self._asked(list(parts), doubt, edit)
            if end and is_everywhere:
                text = "Rows like this equal the sum of those above them, but were counted."
                text += " If they are subtotals, write Total beside them."
                self._log.notice(self._grid.origin, text, self._grid.cells(min(parts))[0])
        return set()

    def _are_fixed_shares(self, groups: list[list[int]], parts: dict[int, list[int]]) -> bool:
        """Customers may have fixed shares of a forecast, one of them a half."""
        at = self._quantities[0]
        shares = [
            self._number(rest[0], at) / total
            for row, rest in parts.items()
            if (total := self._number(row, at))
        ]
        is_told_apart = all(len(groups_of(self._grid, g, self._others)) == len(g) for g in groups)
        return is_told_apart and max(shares, default=0) - min(shares, default=0) < 0.02

    def _are_labelled_as_sums(self, parts: dict[int, list[int]]) -> bool:
        """Unlike two equal halves, the details' labels vary and one word marks all the sums."""

        def words(row: int, at: int) -> frozenset[str]:
            return word_set(label(self._grid.rows[row].get(at)))

        for at in self._others:
            details = {words(row, at) for rest in parts.values() for row in rest}
            own = {words(row, at) for row in parts}
            added = {words(row, at) - words(rest[0], at) for row, rest in parts.items()}
            is_added = len(added) == 1 and all(
                words(rest[0], at) < words(row, at) for row, rest in parts.items()
            )
            if len(details) > 1 and not own & details and (len(own) == 1 or is_added):
                return True
        return False

    def _asked(self, rows: list[int], doubt: str, edit: str) -> set[int]:
        cell, options = self._grid.cells(rows[0])[0], [_ARE_SUMS, _ARE_DEMAND]
        answer = self._log.insist(self._grid.origin, cell, "subtotals", doubt, options, edit)
        return set(rows) if answer == _ARE_SUMS else set()

    def _is_sum(self, row: int, parts: list[int]) -> bool:
        sums = (
            (self._number(row, at), sum(self._number(p, at) for p in parts))
            for at in self._quantities
        )
        return bool(parts) and all(math.isclose(*pair, rel_tol=1e-3, abs_tol=0.01) for pair in sums)

    def total(self, rows: Iterable[int]) -> float:
        return sum(self._number(row, at) for row in rows for at in self._quantities)

    @cached_property
    def _numbers(self) -> dict[int, dict[int, float]]:
        rows = self._grid.rows.items()
        return {at: rough_numbers({r: v.get(at) for r, v in rows}) for at in self._quantities}

    def _number(self, row: int, column: int) -> float:
        return self._numbers[column][row]
