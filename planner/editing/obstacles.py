"""The periods to which a lot cannot move as a whole, whichever line and position it takes."""

import numpy as np

from planner.core.arrays import PRECISION, Bools, Floats
from planner.core.evaluation import Evaluation
from planner.core.violations import Rule


def closed_periods(evaluation: Evaluation) -> dict[Rule, Bools]:
    """By [lot, period], for each limit of the plant that the move would break or strain further."""
    data, lots = evaluation.problem.arrays, evaluation.lots
    items = np.array([data.item_index[lot.item] for lot in lots], dtype=int)
    periods = np.array([data.period_index[lot.period] for lot in lots], dtype=int)
    quantities = np.array([lot.quantity for lot in lots])
    ahead = np.arange(data.period_count) - periods[:, None]

    def from_then_on(is_over: Bools) -> Bools:
        """A lot made earlier weighs on each period from its new one up to its old one."""
        return np.logical_or.accumulate((is_over & (ahead < 0))[:, ::-1], axis=1)[:, ::-1]

    stocked = np.maximum(quantities[:, None] - evaluation.backorders[items], 0.0)
    space = stocked * data.space_per_unit[items, None]
    is_short = np.zeros(ahead.shape, dtype=bool)
    to_date = evaluation.material_used.cumsum(axis=1)
    for per_unit, used, limit in zip(
        data.material_per_unit, to_date, data.material_limit, strict=True
    ):
        is_short |= _passes(used, (quantities * per_unit[items])[:, None], limit)
    closed = {
        Rule.WAREHOUSE: from_then_on(_passes(evaluation.space_used, space, data.space_limit)),
        Rule.MATERIAL: from_then_on(is_short),
    }
    if len(data.min_litres) and not data.has_room:
        litres = data.litres_per_unit @ evaluation.made
        syrups = data.syrup_of[items]
        more = (quantities * data.syrup_per_unit[items])[:, None]
        tanks = data.new_tanks(litres[syrups] + more, syrups) - data.new_tanks(litres)[syrups]
        is_over = _passes(data.new_tanks(litres).sum(axis=0), tanks, data.max_tanks)
        closed[Rule.TANK_COUNT] = is_over & (ahead != 0)
    return closed


def _passes(used: Floats, more: Floats, limit: Floats) -> Bools:
    return (more > 0) & (used + more > limit + PRECISION * np.maximum(limit, 1.0))
