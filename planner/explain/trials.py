"""Ways to make more of a short item in time, each with an estimate of its worth."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from planner.core.arrays import tolerance
from planner.core.plan import Lot, Plan
from planner.explain.shortages import Shortage
from planner.explain.slack import Place, Slack


@dataclass(frozen=True)
class _Cut:
    """What a later lot gives up, now that the item is made sooner."""

    index: int = 0
    t: int = 0
    quantity: float = 0.0
    drops_lot: bool = False
    saving: float = 0.0
    broken: frozenset[str] = frozenset()


@dataclass
class Trial:
    """``quantity`` more in period ``t``: its ``saving`` if the ``broken`` rules were lifted."""

    item: str
    period: str
    t: int
    quantity: float
    place: Place
    cut: _Cut
    saving: float
    broken: frozenset[str]

    def applied_to(self, plan: Plan) -> Plan:
        lots, cut, index = list(plan.lots), self.cut, self.place.index
        if cut.drops_lot:
            del lots[cut.index]
        elif cut.quantity:
            left = lots[cut.index].quantity - cut.quantity
            lots[cut.index] = replace(lots[cut.index], quantity=left)
        if self.place.is_new:
            lots.insert(index, Lot(self.period, self.item, self.quantity))
        else:
            lots[index] = replace(lots[index], quantity=lots[index].quantity + self.quantity)
        return Plan(tuple(lots))


def trials_for(slack: Slack, shortage: Shortage) -> list[Trial]:
    """In every period up to the shortage's last. No other item's quantity changes."""
    j = slack.arrays.item_index[shortage.item]
    first, last = (slack.arrays.period_index[shortage.periods[end]] for end in (0, -1))
    owed = slack.evaluation.backorders[j].tolist()
    trials: list[Trial] = []
    for t in range(last + 1):
        waiting = owed[max(t, first) : last + 1]
        later = [u for u in range(t + 1, last + 2) if (j, u) in slack.lot_index and u > first]
        trials += _in_period(slack, j, t, {waiting[0], max(waiting)}, {*later[:1], *later[-1:]})
    for trial, saving in zip(trials, _stock_savings(slack, j, trials), strict=True):
        trial.saving += saving
    return trials


def _in_period(
    slack: Slack, j: int, t: int, wanted: set[float], later: set[int]
) -> Iterator[Trial]:
    item, period = slack.problem.items[j], slack.problem.periods[t]
    whole_lots = {slack.plan.lots[slack.lot_index[j, u]].quantity for u in later}
    spare, in_tanks = float(slack.minutes[t]), slack.fits_tanks(j, t)
    regular = max(spare - period.overtime_minutes, 0.0)
    cuts: dict[float, list[_Cut]] = {}
    for place in slack.places(j, t):
        least = item.min_lot if place.needs_setup else 0.0
        in_time = slack.fits_line(j, t, place.minutes)
        enough = {slack.rounded_up(j, t, quantity, least) for quantity in wanted}
        rooms = (in_time, in_tanks, slack.fits_line(j, t, place.minutes + spare - regular))
        parts = {slack.rounded_down(j, t, room) for room in rooms if room < max(enough)}
        for quantity in sorted(wanted | enough | parts | whole_lots):
            if quantity <= tolerance(max(wanted)):
                continue
            minutes = place.minutes + quantity * item.minutes_per_unit
            broken = place.broken | slack.size_rules_broken(j, t, quantity, least)
            if minutes > spare + 1e-6:
                broken |= {"capacity"}
            if quantity > in_tanks + 1e-6:
                broken |= {"tank_count"}
            cost = place.cost + max(min(minutes, spare) - regular, 0.0) * period.overtime_cost
            if quantity not in cuts:
                cuts[quantity] = [_Cut(), *(c for u in later for c in _cuts(slack, j, u, quantity))]
            for cut in cuts[quantity]:
                saving, rules = cut.saving - cost, broken | cut.broken
                yield Trial(item.name, period.name, t, quantity, place, cut, saving, rules)


def _cuts(slack: Slack, j: int, t: int, quantity: float) -> Iterator[_Cut]:
    index = slack.lot_index[j, t]
    lot, item = slack.evaluation.lots[index], slack.problem.items[j]
    taken = min(quantity, lot.quantity)
    overtime = min(taken * item.minutes_per_unit, float(slack.evaluation.overtime_minutes[t]))
    saving = overtime * slack.problem.periods[t].overtime_cost
    least = (0.0 if lot.setup == "carried" else item.min_lot) - lot.quantity
    broken = slack.size_rules_broken(j, t, -taken, least)
    if taken == lot.quantity:  # first, so that it wins a tie against an empty lot
        yield _Cut(
            index, t, taken, True, saving + slack.dropping_saves(index), broken - {"min_lot"}
        )
    yield _Cut(index, t, taken, False, saving, broken)


def _stock_savings(slack: Slack, j: int, trials: list[Trial]) -> list[float]:
    """In holding, backorders and safety stock."""
    item, evaluation = slack.problem.items[j], slack.evaluation
    changes = [(0, 0, 0, 0), *((x.t, x.quantity, x.cut.t, x.cut.quantity) for x in trials)]
    t, added, cut_t, cut = np.array(changes).T[:, :, None]
    periods = np.arange(slack.arrays.period_count)
    balance = evaluation.stock[j] - evaluation.backorders[j]
    balance = balance + added * (periods >= t) - cut * (periods >= cut_t)
    stock = np.maximum(balance, 0.0)
    costs = (
        stock * item.holding_cost
        + (stock - balance) * item.backorder_cost
        + np.maximum(item.safety_stock - stock, 0.0) * item.safety_cost
    ).sum(axis=1)
    return list((costs[0] - costs[1:]).tolist())
