"""The price of changing a plan that people already follow."""

from itertools import groupby, pairwise

import numpy as np

from planner.core.evaluation import Evaluation, evaluate
from planner.core.plan import Plan
from planner.core.problem import Problem

NOT_THERE = -1


class Steadiness:
    """A change is a lot that is added, dropped or put out of order; quantities are free to change.

    So are the periods after the start's last lot, which it has not planned.
    """

    def __init__(self, problem: Problem, start: Plan | None, change_cost: float) -> None:
        data = problem.arrays
        # By [line, period, item], the place of its last lot in the start.
        self.places = np.full((len(data.lines), data.period_count, data.item_count), NOT_THERE)
        self.prices = np.zeros(data.period_count)
        for lot in evaluate(problem, start).lots if start and change_cost else ():
            t = data.period_index[lot.period]
            self.places[data.line_index[lot.line], t, data.item_index[lot.item]] = lot.position
            self.prices[: t + 1] = change_cost

    @property
    def has_price(self) -> bool:
        return bool(self.prices.any())

    def price(self, evaluation: Evaluation) -> float:
        if not self.has_price:
            return 0.0
        data = evaluation.problem.arrays
        changes = (self.places != NOT_THERE).sum(axis=(0, 2))  # as if every lot were dropped
        for (period, line), lots in groupby(evaluation.lots, lambda lot: (lot.period, lot.line)):
            t = data.period_index[period]
            items = dict.fromkeys(data.item_index[lot.item] for lot in reversed(list(lots)))
            places = self.places[data.line_index[line], t, list(items)[::-1]]
            kept = places[places != NOT_THERE]
            changes[t] += len(places) - 2 * len(kept) + sum(a > b for a, b in pairwise(kept))
        return float(changes @ self.prices)
