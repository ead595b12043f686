"""The plant's rules, one module for each kind.

The workbook's schema, the evaluator, the checker and the models all go through ``RULES``.
docs/architecture.md lists what else a new rule touches.
"""

from planner.core.problem import Problem
from planner.core.rules import (
    begun_period,
    cleaning,
    counted_tanks,
    line_time,
    lot_sizes,
    materials,
    orders,
    pins,
    setups,
    shelf_life,
    start_times,
    stock,
    syrup_room,
    warehouse,
)
from planner.core.rules.declaration import Inexpressible

# A period's violations are reported in this order.
RULES = (
    line_time.RULE,
    counted_tanks.RULE,
    setups.RULE,
    lot_sizes.RULE,
    stock.RULE,
    orders.RULE,
    shelf_life.RULE,
    warehouse.RULE,
    materials.RULE,
    syrup_room.RULE,
    cleaning.RULE,
    pins.RULE,
    start_times.RULE,
    begun_period.RULE,
)
COST_KINDS = {kind.name: kind for rule in RULES for kind in rule.costs}


def inexpressible_in(problem: Problem) -> list[Inexpressible]:
    """Return the rules of this problem that TS, DL and SD cannot express."""
    declared = (rule.inexpressible for rule in RULES)
    return [rule for rule in declared if rule and rule.is_in(problem)]
