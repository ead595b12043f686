"""Stock that is made only to bring a tank up to its minimum."""

import math
from dataclasses import dataclass

import numpy as np

from planner.core.arrays import tolerance
from planner.core.tanks import TankUse
from planner.explain.slack import Slack


@dataclass(frozen=True, kw_only=True)
class TankSurplus:
    """``quantity`` is not needed before the item's next lot, in ``until``, or at all."""

    tank: TankUse
    item: str
    quantity: float
    litres: float
    until: str | None
    holding_cost: float


def find_tank_surpluses(slack: Slack) -> list[TankSurplus]:
    """The dearest first."""
    minimums = {syrup.name: syrup.min_litres for syrup in slack.problem.syrups}
    found: list[TankSurplus] = []
    for use in slack.evaluation.tanks:
        above = use.last_litres - minimums[use.syrup]
        in_tank = [
            surplus
            for j, item in enumerate(slack.problem.items)
            if item.syrup == use.syrup and item.syrup_per_unit
            # The minimum binds if the smallest possible cut would go under it.
            if above < max(item.lot_multiple * item.syrup_per_unit, 2 * tolerance(use.litres))
            if (surplus := _surplus(slack, use, j))
            if surplus.litres > above + tolerance(use.litres)
        ]
        # A tank that holds nothing but surplus was not opened for the sake of its minimum.
        if sum(surplus.litres for surplus in in_tank) < use.last_litres - tolerance(use.litres):
            found += in_tank
    return sorted(found, key=lambda surplus: -surplus.holding_cost)


def _surplus(slack: Slack, use: TankUse, j: int) -> TankSurplus | None:
    problem, made = slack.problem, slack.evaluation.made[j]
    item, t = problem.items[j], slack.arrays.period_index[use.period]
    if not made[t] or (j, t) in slack.pinned:
        return None
    end = t + 1 + int(np.append(made[t + 1 :] > 0, True).argmax())
    unneeded = slack.evaluation.stock[j, t:end].min() - item.safety_stock
    is_carried = slack.evaluation.lots[slack.lot_index[j, t]].setup == "carried"
    quantity = float(min(unneeded, made[t] - (0.0 if is_carried else item.min_lot)))
    if item.lot_multiple:
        quantity = math.floor(quantity / item.lot_multiple + 1e-6) * item.lot_multiple
    if quantity <= tolerance(made[t]):
        return None
    return TankSurplus(
        tank=use,
        item=item.name,
        quantity=quantity,
        litres=quantity * item.syrup_per_unit,
        until=problem.periods[end].name if end < len(made) else None,
        holding_cost=quantity * item.holding_cost * (end - t),
    )
