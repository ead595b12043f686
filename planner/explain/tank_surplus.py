"""Stock that is made only to bring a tank up to its minimum."""

import math
from dataclasses import dataclass, replace

import numpy as np

from planner.core.arrays import tolerance
from planner.core.evaluation import Evaluation
from planner.core.tanks import TankUse


@dataclass(frozen=True, kw_only=True)
class TankSurplus:
    """``quantity`` is not needed before the item's next lot, in ``until``, or at all."""

    tank: TankUse
    item: str
    quantity: float
    litres: float
    until: str | None
    holding_cost: float


def find_tank_surpluses(evaluation: Evaluation) -> list[TankSurplus]:
    """The dearest first."""
    minimums = {syrup.name: syrup.min_litres for syrup in evaluation.problem.syrups}
    found: list[TankSurplus] = []
    for use in _last_tanks(evaluation):
        above = use.last_litres - minimums[use.syrup]
        in_tank = [
            surplus
            for j, item in enumerate(evaluation.problem.items)
            if item.syrup == use.syrup and item.syrup_per_unit
            # The minimum binds if the smallest possible cut would go under it.
            if above < max(item.lot_multiple * item.syrup_per_unit, 2 * tolerance(use.litres))
            if (surplus := _surplus(evaluation, use, j))
            if surplus.litres > above + tolerance(use.litres)
        ]
        # A tank that holds nothing but surplus was not opened for the sake of its minimum.
        if sum(surplus.litres for surplus in in_tank) < use.last_litres - tolerance(use.litres):
            found += in_tank
    return sorted(found, key=lambda surplus: -surplus.holding_cost)


def _last_tanks(evaluation: Evaluation) -> list[TankUse]:
    """In a syrup room any batch may be the one at its minimum, so the smallest stands for it.

    A counted tank could also give what an open one does, so that counts towards its minimum.
    """
    if not evaluation.problem.tanks:
        return [
            replace(use, last_litres=beyond_full_tanks(evaluation, use)) for use in evaluation.tanks
        ]
    smallest = {(b.period, b.syrup): b for b in sorted(evaluation.batches, key=lambda b: -b.litres)}
    return [
        replace(use, last_litres=smallest[use.period, use.syrup].litres) for use in evaluation.tanks
    ]


def beyond_full_tanks(evaluation: Evaluation, use: TankUse) -> float:
    """Return the litres that are drawn from the last counted tank and from an open one."""
    problem, data = evaluation.problem, evaluation.problem.arrays
    s = [syrup.name for syrup in problem.syrups].index(use.syrup)
    drawn = data.litres_per_unit[s] @ evaluation.made[:, data.period_index[use.period]]
    return float(drawn - (use.count - 1) * data.tank_litres)


def _never_needed(evaluation: Evaluation, j: int, t: int, end: int) -> float:
    """Return the least spare stock from the end of period ``t`` until the next lot can ship."""
    if (shipping := evaluation.shipping) is None:
        return math.inf
    later = (one for one in shipping.fillings if one.item == j and one.period == end)
    until = min((day for _, day, _ in shipping.releases(later)), default=len(shipping.days))
    spare = shipping.supply[j] - shipping.demand.due[j].cumsum()
    return float(spare[shipping.days.last_days[t] : until].min(initial=math.inf))


def _surplus(evaluation: Evaluation, use: TankUse, j: int) -> TankSurplus | None:
    problem, made = evaluation.problem, evaluation.made[j]
    item, t = problem.items[j], problem.arrays.period_index[use.period]
    pinned = {
        (pin.item, pin.period) for pin in problem.pins if pin.quantity is not None or pin.is_frozen
    }
    if not made[t] or (item.name, use.period) in pinned:
        return None
    end = t + 1 + int(np.append(made[t + 1 :] > 0, True).argmax())
    data = problem.arrays
    kept = max(item.safety_stock, data.closing_stock[j] if end == len(made) else 0.0)
    least = sum(
        data.lines[data.line_index[lot.line]].min_lot[j]
        for lot in evaluation.lots
        if (lot.item, lot.period) == (item.name, use.period) and lot.setup != "carried"
    )
    quantity = float(min(evaluation.stock[j, t:end].min() - kept, made[t] - least))
    quantity = min(quantity, _never_needed(evaluation, j, t, end))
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
