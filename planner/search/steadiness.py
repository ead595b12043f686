"""The price of changing a plan that people already follow."""

from itertools import groupby, pairwise

import numpy as np

from planner.core.arrays import PRECISION
from planner.core.evaluation import Evaluation, evaluate
from planner.core.plan import Plan
from planner.core.problem import Problem

NOT_THERE = -1
RESIZING_SHARE = 0.2  # of a change's price: a new quantity upsets the factory less than a new lot


class Steadiness:
    """A change is a lot that is added, dropped, put out of order or given another quantity.

    The periods after the start's last lot, which it has not planned, are free to change.
    """

    def __init__(self, problem: Problem, start: Plan | None, change_cost: float) -> None:
        data = problem.arrays
        # By [line, period, item], the place of its last lot in the start, and what it makes there.
        self.places = np.full((len(data.lines), data.period_count, data.item_count), NOT_THERE)
        self.quantities = np.zeros(self.places.shape)
        self.prices = np.zeros(data.period_count)
        for lot in evaluate(problem, start).lots if start and change_cost else ():
            t = data.period_index[lot.period]
            cell = data.line_index[lot.line], t, data.item_index[lot.item]
            self.places[cell] = lot.position
            self.quantities[cell] += lot.quantity
            self.prices[: t + 1] = change_cost

    @property
    def has_price(self) -> bool:
        return bool(self.prices.any())

    def price(self, evaluation: Evaluation) -> float:
        if not self.has_price:
            return 0.0
        data = evaluation.problem.arrays
        changes = (self.places != NOT_THERE).sum(axis=(0, 2), dtype=float)  # as if all were dropped
        for (period, line), lots in groupby(evaluation.lots, lambda lot: (lot.period, lot.line)):
            m, t = data.line_index[line], data.period_index[period]
            made: dict[int, float] = {}  # in the order of each item's last lot
            for lot in lots:
                j = data.item_index[lot.item]
                made[j] = made.pop(j, 0.0) + lot.quantity
            kept = [j for j in made if self.places[m, t, j] != NOT_THERE]
            after = np.array([made[j] for j in kept])
            reordered = sum(a > b for a, b in pairwise(self.places[m, t, kept]))
            before = self.quantities[m, t, kept]
            is_resized = np.abs(after - before) > PRECISION * before.clip(min=1)
            emptied = (is_resized & (after == 0)).sum()  # no way to drop a lot cheaply
            changes[t] += len(made) - 2 * len(kept) + reordered + emptied
            changes[t] += RESIZING_SHARE * is_resized.sum()
        return float(changes @ self.prices)
