"""The LP relaxation of a large program, solved on the few rows and columns that matter.

Rows join when the solution breaks them and columns when their reduced cost is negative; both
leave after long disuse. Bounds always hold for the whole program.
"""

import math
import time
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from planner.core.arrays import Bools, Floats, Ints
from planner.engines.base import Engine, LpOutcome
from planner.model.program import Program
from planner.search.tuning import BOUNDS

_TOLERANCE = 1e-6


class UnfinishedError(Exception):
    """The time ran out, or the solver could not finish the LP."""


@dataclass(frozen=True)
class Point:
    """A bound and, unless it reaches the cutoff, the solution that attains it."""

    bound: float
    solution: Floats | None = None
    reduced_cost: Floats | None = None


@dataclass(frozen=True)
class WarmStart:
    basic_columns: NDArray[np.int32]
    columns_at_upper: NDArray[np.int32]
    tight_rows: NDArray[np.int32]


class LazyLp:
    """``optional`` columns have lower bound 0 and a finite upper one; those not ``initial``
    start outside the LP. Columns that the program fixes never enter it.
    """

    def __init__(self, engine: Engine, program: Program, optional: Ints, initial: Ints) -> None:
        self.program = program
        self.solves = 0
        self._lp = engine.new_lp()
        self._is_free = program.lower < program.upper
        self._fixed_values = np.where(self._is_free, 0.0, program.lower)
        self._offset = float(program.cost @ self._fixed_values)
        self._is_optional = _marked(optional, program.column_count)
        self._lower, self._upper = program.lower.copy(), program.upper.copy()
        self._columns: Ints = np.empty(0, dtype=np.int64)
        self._rows: Ints = np.empty(0, dtype=np.int64)
        self._column_used = np.zeros(program.column_count)
        self._row_used: Floats = np.empty(0)
        self._read_new_rows()
        starts_inside = ~self._is_optional | _marked(initial, program.column_count)
        self._add_columns(np.flatnonzero(self._is_free & starts_inside))
        self._add_rows(np.flatnonzero(self._can_bind()))

    def solve(self, lower: Floats, upper: Floats, cutoff: float, deadline: float) -> Point:
        if self.program.row_count > len(self._row_used):
            known = len(self._row_used)
            self._read_new_rows()
            self._add_rows(np.arange(known, self.program.row_count))
        self.solves += 1
        self._set_bounds(lower, upper)
        while True:
            outcome = self._lp.solve(deadline - time.monotonic(), cutoff - self._offset)
            if outcome.status == "unfinished":
                raise UnfinishedError
            outside = self._outside(upper)
            if outcome.status == "infeasible":
                if not outside.any():
                    return Point(math.inf)
                self._add_columns(np.flatnonzero(outside))
                continue
            solution, reduced = self._expanded(outcome)
            attractive = np.flatnonzero(outside & (reduced < -_TOLERANCE))
            hoped_for = float(reduced[attractive] @ upper[attractive])
            bound = outcome.objective + self._offset + hoped_for
            if bound >= cutoff:
                return Point(bound)
            broken = self._broken_rows(solution)
            if outcome.status == "cut_off" and not len(attractive):
                cutoff = math.inf  # the solver stopped a hair early
            elif not len(attractive) and not len(broken):
                return Point(bound, solution, reduced)
            most = max(100, len(self._rows) // 4)
            self._add_columns(attractive[np.argsort(reduced[attractive])[:most]])
            self._add_rows(broken)

    def estimate(self, lower: Floats, upper: Floats, iterations: int) -> float:
        """A quick guess at the bound under these column bounds. It proves nothing."""
        self._set_bounds(lower, upper)
        return self._lp.estimate(iterations) + self._offset

    def warm_start(self, solution: Floats) -> WarmStart | None:
        basis = self._lp.basis()
        if basis is None:
            return None
        columns, rows = self._columns[basis[0]], self._rows[~basis[1]]
        self._column_used[columns] = self._row_used[rows] = self.solves
        at_upper = np.flatnonzero(self._is_free & (solution > 0) & (solution >= self._upper))
        return WarmStart(*(part.astype(np.int32) for part in (columns, at_upper, rows)))

    def restore(self, start: WarmStart | None) -> None:
        if start is None:
            return
        is_basic = _marked(start.basic_columns, self.program.column_count)
        is_tight = _marked(start.tight_rows, len(self._row_used))
        at_upper = _marked(start.columns_at_upper, len(is_basic))
        is_inside = _marked(self._columns, len(is_basic))
        self._add_columns(np.flatnonzero((is_basic | at_upper) & ~is_inside))
        self._add_rows(np.flatnonzero(is_tight & ~_marked(self._rows, len(is_tight))))
        self._lp.set_basis(
            (is_basic[self._columns], ~is_tight[self._rows]), at_upper[self._columns]
        )

    def purge(self, point: Point, patience: float = 1.0) -> None:
        """Drop what has long been idle. ``point`` is the latest solution."""
        assert point.solution is not None and point.reduced_cost is not None
        activity = (self._matrix @ point.solution)[self._rows]
        slack = np.minimum(
            activity - self._at_least[self._rows], self._at_most[self._rows] - activity
        )
        basis = self._lp.basis()
        is_loose = slack > _TOLERANCE if basis is None else basis[1]
        is_loose = is_loose & (self._at_least < self._at_most)[self._rows]
        old_rows = is_loose & (
            self.solves - self._row_used[self._rows] >= patience * BOUNDS.row_patience
        )
        is_idle = self._is_optional & (point.solution == 0) & (point.reduced_cost > _TOLERANCE)
        is_old = self.solves - self._column_used >= BOUNDS.column_patience
        old_columns = (is_idle & is_old)[self._columns]
        if old_rows.any():
            self._lp.remove_rows(np.flatnonzero(old_rows))
            self._rows = self._rows[~old_rows]
        if old_columns.any():
            self._lp.remove_columns(np.flatnonzero(old_columns))
            self._columns = self._columns[~old_columns]

    def _read_new_rows(self) -> None:
        program = self.program
        self._matrix = program.matrix
        self._transposed = self._matrix.T
        self._at_least, self._at_most = program.row_lower, program.row_upper
        self._fixed_activity = self._matrix @ self._fixed_values
        self._row_used = np.pad(self._row_used, (0, program.row_count - len(self._row_used)))

    def _can_bind(self) -> Bools:
        """Rows that the columns' bounds do not already keep."""
        positive, negative = self._matrix.maximum(0), self._matrix.minimum(0)
        lower, upper = self._lower, self._upper.clip(max=1e20)
        least, most = positive @ lower + negative @ upper, positive @ upper + negative @ lower
        return (least < self._at_least - _TOLERANCE) | (most > self._at_most + _TOLERANCE)

    def _outside(self, upper: Floats) -> Bools:
        outside = self._is_free & (upper > 0)
        outside[self._columns] = False
        return outside

    def _expanded(self, outcome: LpOutcome) -> tuple[Floats, Floats]:
        solution, duals = self._fixed_values.copy(), np.zeros(len(self._row_used))
        solution[self._columns], duals[self._rows] = outcome.solution, outcome.duals
        self._column_used[solution > _TOLERANCE] = self._row_used[duals != 0] = self.solves
        return solution, self.program.cost - self._transposed @ duals

    def _broken_rows(self, solution: Floats) -> Ints:
        activity = self._matrix @ solution
        is_broken = np.maximum(self._at_least - activity, activity - self._at_most) > _TOLERANCE
        is_broken[self._rows] = False
        return np.flatnonzero(is_broken)

    def _set_bounds(self, lower: Floats, upper: Floats) -> None:
        changed = np.flatnonzero(((lower != self._lower) | (upper != self._upper))[self._columns])
        self._lower, self._upper = lower.copy(), upper.copy()
        if len(changed):
            columns = self._columns[changed]
            self._lp.set_bounds(changed, lower[columns], upper[columns])
        self._add_columns(np.flatnonzero(self._outside(upper) & (lower > 0)))

    def _add_columns(self, columns: Ints) -> None:
        if len(columns):
            entries = self._matrix[self._rows][:, columns].tocsc()
            cost = self.program.cost[columns]
            self._lp.add_columns(cost, self._lower[columns], self._upper[columns], entries)
            self._columns = np.append(self._columns, columns)
            self._column_used[columns] = self.solves

    def _add_rows(self, rows: Ints) -> None:
        if len(rows):
            fixed = self._fixed_activity[rows]
            entries = self._matrix[rows][:, self._columns]
            self._lp.add_rows(self._at_least[rows] - fixed, self._at_most[rows] - fixed, entries)
            self._rows = np.append(self._rows, rows)
            self._row_used[rows] = self.solves


def _marked(indices: NDArray[np.integer], size: int) -> Bools:
    marks = np.zeros(size, dtype=bool)
    marks[indices] = True
    return marks
