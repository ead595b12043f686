"""How a what-if is solved: from its base's plan, for as long as the answer still moves."""

from dataclasses import replace

from planner.core.evaluation import evaluate, line_of
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.result import Options
from planner.editing.frozen_span import usual_change_cost

WHAT_IF_SECONDS = 30  # at most
_PATIENCE_SECONDS = 3.0
# Of the answer's cost. Enough that no lot moves for nothing, and too little to hide a real saving.
_CHANGE_COST_SHARE = 2e-4


def what_if_options(
    problem: Problem, base_cost: float, seconds: float = WHAT_IF_SECONDS
) -> Options:
    """The settings for solving ``problem``, which is a base plan's plant with some change.

    The answer's cost is not known yet. It is mostly near the base's, but a change that ends an
    overload can leave a hundredth of that, which a constructed plan shows at once.
    """
    from planner.search.plans.construction import first_plans  # slow to import

    constructed_cost = evaluate(problem, next(first_plans(problem))).cost.total
    change_cost = _CHANGE_COST_SHARE * min(base_cost, constructed_cost)
    return Options(
        time_limit=seconds,
        change_cost=min(change_cost, usual_change_cost(problem) or change_cost),
        patience=_PATIENCE_SECONDS,
    )


def start_for(base: Plan, problem: Problem) -> Plan:
    """The base's lots that the changed plant still has a place for."""
    data, lots = problem.arrays, []
    for lot in base.lots:
        if lot.line not in data.line_index:  # the line is gone, or has another name now
            lot = replace(lot, line=None)
        if not problem.is_dated:
            lot = replace(lot, not_before=None)
        is_known = lot.item in data.item_index and lot.period in data.period_index
        if is_known and line_of(problem, lot) is not None:
            lots.append(lot)
    return Plan(tuple(lots))
