"""Approaches a large LP by matrix products alone, long before the simplex method could solve it.

This is the primal-dual hybrid gradient method, with Halpern's anchor and restarts. Whatever row
prices it has reached give a true bound: what they earn, less the most that any column could gain
at those prices. That needs a limit on every column.
"""

import numpy as np
from scipy import sparse

from planner.core.arrays import Bools, Floats
from planner.core.index_arrays import ABSENT
from planner.model.program import Program
from planner.model.scaling import TYPICAL
from planner.model.tight import TightModel, column_limits

_STEP = 0.99  # the scaled matrix has a norm of at most 1
_FIRST_WEIGHT = 4 * TYPICAL  # how large prices are beside the columns' values
_MARGIN = 0.02  # of the holding cost, at first; it shrinks with the rounds


class FirstOrderLp:
    """Only the ``active`` columns move; others join them when their reduced cost is negative."""

    def __init__(self, model: TightModel, active: Bools) -> None:
        self.program, self.active = model.program, active
        self.solution, self._prices = model.program.lower.copy(), np.zeros(0)
        self._upper, self._weight, self._rounds = column_limits(model), _FIRST_WEIGHT, 0
        self._sizes, self._margin = np.ones(len(active)), np.zeros(len(active))
        shortfalls = (model.backorder, model.shortfall, model.closing_shortfall)
        for columns in (model.make, model.continued, model.stock, model.excess, *shortfalls):
            self._sizes[columns[columns != ABSENT]] = TYPICAL
        # Quantities have loose limits, so a small error in their prices would cost the bound
        # much. Aiming at slightly lower costs keeps the error on the harmless side.
        for columns in (model.make, model.stock):
            holding = np.broadcast_to(model.data.holding_cost[:, None], columns.shape)
            self._margin[columns[columns != ABSENT]] = _MARGIN * holding[columns != ABSENT]

    def advance(self, iterations: int) -> float:
        """Go on from where it was, with any rows that the program has gained. Returns a bound."""
        program, columns = self.program, np.flatnonzero(self.active)
        prices = np.pad(self._prices, (0, program.row_count - len(self._prices)))
        matrix, by_row, by_column = _equilibrated(program.matrix[:, columns], self._sizes[columns])
        self._rounds += 1
        aim = program.cost - self._margin / (1 + self._rounds / 3)
        cost, lower, upper, x, at_least, at_most, y = (
            part.astype(np.float32)
            for part in (
                aim[columns] * by_column,
                *(v[columns] / by_column for v in (program.lower, self._upper, self.solution)),
                *(limit * by_row for limit in (program.row_lower, program.row_upper)),
                prices / by_row,
            )
        )
        primal, dual = _STEP / self._weight, _STEP * self._weight
        forward, backward = matrix * np.float32(dual), (matrix.T * np.float32(primal)).tocsr()
        cost, at_least, at_most, x0, y0 = primal * cost, dual * at_least, dual * at_most, x, y
        for k in range(iterations):
            new_x = np.minimum(np.maximum(x - cost + backward @ y, lower), upper)
            far_x = 2 * new_x - x
            pushed = y - forward @ far_x
            new_y = pushed + np.minimum(np.maximum(-pushed, at_least), at_most)
            x, y = (
                x0 + (k + 1) / (k + 2) * (far_x - x0),
                y0 + (k + 1) / (k + 2) * (2 * new_y - y - y0),
            )
        moved_x, moved_y = np.linalg.norm(new_x - x0), np.linalg.norm(new_y - y0)
        if moved_x > 0 and moved_y > 0:
            self._weight = float(self._weight**0.8 * (moved_y / moved_x) ** 0.2)
        self.solution[columns], self._prices = new_x * by_column, new_y * by_row
        reduced = program.cost - program.matrix.T @ self._prices
        self.active = self.active | (reduced < 0)
        return _bound(program, self._prices, reduced, self._upper)


def _bound(program: Program, prices: Floats, reduced: Floats, upper: Floats) -> float:
    rising, falling, gains = prices > 0, prices < 0, reduced < 0
    return float(
        prices[rising] @ program.row_lower[rising]
        + prices[falling] @ program.row_upper[falling]
        + reduced[gains] @ upper[gains]
        + reduced[~gains] @ program.lower[~gains]
    )


def _equilibrated(
    matrix: sparse.csr_array, sizes: Floats
) -> tuple[sparse.csr_array, Floats, Floats]:
    """Columns in their usual ``sizes``, rows by their largest term, and then both by the roots of
    their sums, which brings the norm to at most 1.
    """
    terms = abs(matrix)
    terms.data *= sizes[terms.indices]
    largest = terms.max(axis=1).toarray().ravel()
    by_row = 1 / np.where(largest > 0, largest, 1.0)
    sums = by_row * terms.sum(axis=1), terms.T @ by_row
    by_row, by_column = (
        factor / np.sqrt(np.where(total > 0, total, 1.0))
        for factor, total in zip((by_row, sizes), sums, strict=True)
    )
    scaled = matrix.astype(np.float32)
    scaled.data *= np.repeat(by_row, np.diff(matrix.indptr)) * by_column[matrix.indices]
    return scaled, by_row, by_column
