"""A plan's cost by kind, split by period, by item or by line."""

from planner.core.arrays import Floats
from planner.core.evaluation import Evaluation

_ALWAYS_SHOWN = ("holding", "backorder", "changeover")


def costs_by_kind(evaluation: Evaluation) -> dict[str, float]:
    """Without the kinds of the rules that this plan pays nothing for."""
    kinds = evaluation.cost.by_kind().items()
    shown = (*_ALWAYS_SHOWN, "late") if evaluation.problem.has_days else _ALWAYS_SHOWN
    return {kind: cost for kind, cost in kinds if cost or kind in shown}


def costs_by_period(evaluation: Evaluation) -> dict[str, Floats]:
    return _shown(evaluation, evaluation.costs_by("period"))


def costs_by_item(evaluation: Evaluation) -> dict[str, Floats]:
    """A setup is charged to the item that it prepares. Some kinds belong to no item."""
    return _shown(evaluation, {kind: c.sum(axis=1) for kind, c in evaluation.item_costs.items()})


def costs_by_line(evaluation: Evaluation) -> dict[str, Floats]:
    """The costs of stock belong to no line."""
    return _shown(evaluation, {k: c.sum(axis=1) for k, c in evaluation.costs_by("line").items()})


def _shown(evaluation: Evaluation, costs: dict[str, Floats]) -> dict[str, Floats]:
    return {kind: costs[kind] for kind in costs_by_kind(evaluation) if kind in costs}
