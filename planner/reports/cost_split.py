"""A plan's cost by kind, split by period, by item or by line."""

import numpy as np

from planner.core.arrays import Floats
from planner.core.evaluation import Evaluation

_ALWAYS_SHOWN = ("holding", "backorder", "changeover")


def costs_by_kind(evaluation: Evaluation) -> dict[str, float]:
    """Without the kinds of the rules that this plan pays nothing for."""
    kinds = evaluation.cost.by_kind().items()
    return {kind: cost for kind, cost in kinds if cost or kind in _ALWAYS_SHOWN}


def costs_by_period(evaluation: Evaluation) -> dict[str, Floats]:
    of_items = {kind: costs.sum(axis=0) for kind, costs in evaluation.item_costs.items()}
    return _shown(evaluation, of_items | evaluation.period_costs)


def costs_by_item(evaluation: Evaluation) -> dict[str, Floats]:
    """A setup is charged to the item that it prepares. Some kinds belong to no item."""
    return _shown(evaluation, {kind: c.sum(axis=1) for kind, c in evaluation.item_costs.items()})


def costs_by_line(evaluation: Evaluation) -> dict[str, Floats]:
    """The costs of stock belong to no line."""
    uses = evaluation.lines
    costs = {
        "changeover": np.zeros(len(uses)),
        "startup": np.zeros(len(uses)),
        "overtime": np.array([use.overtime_minutes @ use.line.overtime_cost for use in uses]),
        "production": np.array([use.made.sum(axis=1) @ use.line.unit_cost for use in uses]),
        "cleaning": np.array([use.cleanings.sum() * use.line.cleaning_cost for use in uses]),
    }
    for lot in evaluation.lots:
        kind = "startup" if lot.setup == "startup" else "changeover"
        costs[kind][evaluation.problem.arrays.line_index[lot.line]] += lot.setup_cost
    return _shown(evaluation, costs)


def _shown(evaluation: Evaluation, costs: dict[str, Floats]) -> dict[str, Floats]:
    return {kind: costs[kind] for kind in costs_by_kind(evaluation) if kind in costs}
