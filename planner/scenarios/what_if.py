"""How a what-if is solved: from its base's plan, for as long as the answer still moves."""

from dataclasses import replace

from planner.core.evaluation import Cost, Evaluation, evaluate, line_of
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.result import Options

WHAT_IF_SECONDS = 30  # at most
_PATIENCE_SECONDS = 3.0
# Of the running cost. Enough that no lot moves for nothing, and too little to hide a real saving.
_CHANGE_COST_SHARE = 2e-4


def what_if_options(
    base: Evaluation, problem: Problem, seconds: float = WHAT_IF_SECONDS
) -> Options:
    """The settings for solving ``problem``, which is the base's plant with some change.

    The price of moving a lot must be small beside the answer's cost, which is not known yet. So it
    is taken from the base's plan in whichever of the two plants that is cheaper to run.
    """
    changed = evaluate(problem, start_for(base.plan, problem))
    change_cost = _CHANGE_COST_SHARE * min(_running_cost(base.cost), _running_cost(changed.cost))
    return Options(time_limit=seconds, change_cost=change_cost, patience=_PATIENCE_SECONDS)


def _running_cost(cost: Cost) -> float:
    """Leaves out the penalties, which can be far larger and which a what-if may end."""
    return cost.production + cost.changeover + cost.startup + cost.cleaning + cost.holding


def start_for(base: Plan, problem: Problem) -> Plan:
    """The base's lots that the changed plant still has a place for."""
    data, lots = problem.arrays, []
    for lot in base.lots:
        if lot.line not in data.line_index:  # the line is gone, or has another name now
            lot = replace(lot, line=None)
        is_known = lot.item in data.item_index and lot.period in data.period_index
        if is_known and line_of(problem, lot) is not None:
            lots.append(lot)
    return Plan(tuple(lots))
