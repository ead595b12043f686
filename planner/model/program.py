"""A mixed-integer program as plain arrays, built a whole family of rows at a time."""

from collections import Counter

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from planner.core.arrays import Bools, Floats, Ints
from planner.core.index_arrays import ABSENT

_SLACK = 1e-4


class Program:
    """Minimise ``cost @ x`` subject to ``row_lower <= matrix @ x <= row_upper``."""

    def __init__(self) -> None:
        self.cost: Floats = np.empty(0)
        self.lower: Floats = np.empty(0)
        self.upper: Floats = np.empty(0)
        self.integer: Bools = np.empty(0, dtype=bool)
        self.row_lower: Floats = np.empty(0)
        self.row_upper: Floats = np.empty(0)
        self.row_families: Counter[str] = Counter()  # how many rows each rule has added
        self._matrix = sparse.csr_array((0, 0))
        self._new_terms: list[tuple[Ints, Ints, Floats]] = []

    @property
    def column_count(self) -> int:
        return len(self.cost)

    @property
    def row_count(self) -> int:
        return len(self.row_lower)

    def add_columns(
        self,
        where: Bools,
        *,
        cost: ArrayLike = 0.0,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        integer: ArrayLike = False,
    ) -> Ints:
        """One column for each true cell of ``where``; returns their indices in its shape."""
        indices = _numbered(where, self.column_count)
        self.cost = np.append(self.cost, _picked(cost, where))
        self.lower = np.append(self.lower, _picked(lower, where))
        self.upper = np.append(self.upper, _picked(upper, where))
        self.integer = np.append(self.integer, _picked(integer, where))
        return indices

    def add_rows(
        self,
        family: str,
        where: Bools,
        *terms: tuple[ArrayLike, ArrayLike],
        at_least: ArrayLike = -np.inf,
        at_most: ArrayLike = np.inf,
        equal: ArrayLike | None = None,
    ) -> Ints:
        """One row for each true cell of ``where``, with (coefficient, columns) ``terms``."""
        rows = _numbered(where, self.row_count)
        self.row_families[family] += int(np.count_nonzero(where))
        if equal is not None:
            at_least = at_most = equal
        self.row_lower = np.append(self.row_lower, _picked(at_least, where))
        self.row_upper = np.append(self.row_upper, _picked(at_most, where))
        for coefficient, columns in terms:
            self.add_terms(rows, coefficient, columns)
        return rows

    def add_terms(self, rows: ArrayLike, coefficient: ArrayLike, columns: ArrayLike) -> None:
        """The three broadcast together, so columns with more axes than the rows are summed."""
        row, value, column = np.broadcast_arrays(rows, coefficient, columns)
        present = (row != ABSENT) & (column != ABSENT) & (value != 0)
        self._new_terms.append((row[present], column[present], value[present].astype(float)))

    @property
    def matrix(self) -> sparse.csr_array:
        shape = (self.row_count, self.column_count)
        self._matrix.resize(shape)
        if self._new_terms:
            rows, columns, values = map(np.concatenate, zip(*self._new_terms, strict=True))
            places = (rows.astype(np.int32), columns.astype(np.int32))
            self._matrix = self._matrix + sparse.csr_array((values, places), shape=shape)
            self._new_terms = []
        return self._matrix

    def copy(self) -> "Program":
        other = Program()
        other.cost, other.integer = self.cost.copy(), self.integer.copy()
        other.lower, other.upper = self.lower.copy(), self.upper.copy()
        other.row_lower, other.row_upper = self.row_lower.copy(), self.row_upper.copy()
        other.row_families, other._matrix = self.row_families.copy(), self.matrix.copy()
        return other

    def drop_slack_rows(self, solution: Floats, first: int) -> None:
        """Of the rows from ``first`` on, drop those that the solution keeps with room to spare."""
        activity = self.matrix @ solution
        is_kept = np.minimum(activity - self.row_lower, self.row_upper - activity) < _SLACK
        is_kept[:first] = True
        self._matrix = self.matrix[is_kept]
        self.row_lower, self.row_upper = self.row_lower[is_kept], self.row_upper[is_kept]

    def fix(self, columns: Ints, values: ArrayLike) -> None:
        present = columns != ABSENT
        self.lower[columns[present]] = self.upper[columns[present]] = _picked(values, present)

    def limit(self, columns: Ints, lower: ArrayLike, upper: ArrayLike) -> None:
        """Narrow the columns' bounds."""
        present = columns != ABSENT
        np.maximum.at(self.lower, columns[present], _picked(lower, present))
        np.minimum.at(self.upper, columns[present], _picked(upper, present))

    def set_integer(self, columns: Ints, integer: bool = True) -> None:
        self.integer[columns[columns != ABSENT]] = integer


def _numbered(where: Bools, first: int) -> Ints:
    indices = np.full(np.shape(where), ABSENT, dtype=np.int64)
    indices[where] = np.arange(first, first + np.count_nonzero(where))
    return indices


def _picked(values: ArrayLike, where: Bools) -> np.ndarray:
    return np.broadcast_to(values, np.shape(where))[where]
