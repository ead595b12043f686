"""How a what-if is solved: from its base's plan, for as long as the answer still moves."""

from dataclasses import replace

from planner.core.evaluation import line_of
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.result import Options

WHAT_IF_SECONDS = 30  # at most
_PATIENCE_SECONDS = 3.0
# Of the base's cost. Enough that no lot moves for nothing, and too little to hide a real saving.
_CHANGE_COST_SHARE = 2e-4


def what_if_options(base_cost: float, seconds: float = WHAT_IF_SECONDS) -> Options:
    return Options(
        time_limit=seconds, change_cost=_CHANGE_COST_SHARE * base_cost, patience=_PATIENCE_SECONDS
    )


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
