"""The cost of what is open at each midnight: the twin of ``core/shipping.py``.

Here an item's days in a period are those on which the period's fills come off hold. So all that
earlier periods make can be shipped on them, and nothing that later ones make.
"""

import math

from planner.search.local.compiling import compiled, inlined
from planner.search.local.fills import (
    add_fill,
    begin_fills,
    late_charge,
    mark_changed_fills,
    released,
)
from planner.search.local.journal import put, set_cost
from planner.search.local.layout import State
from planner.search.local.terms import setup_item


@compiled
def time_lots(s: State, m: int, t: int) -> None:
    """Work out the slot's fills without walking it. Estimated stops are spread evenly."""
    lots, changes, routes, at = s.lots[m, t], s.changes[m], s.routes[m], setup_item(s, m, t)
    pace = s.load[m, t] / s.busy[m, t] if s.plant.has_estimates and s.busy[m, t] > 0 else 1.0
    begin_fills(s, m, t)
    minute = 0.0
    for p in range(s.counts[m, t]):
        j, quantity = lots[p].item, lots[p].quantity
        start = minute + pace * changes[at, j].minutes
        minute, at = start + pace * quantity * routes[j].minutes, j
        if quantity:
            add_fill(s, m, t, j, quantity, start, minute)
    mark_changed_fills(s, m, t)


@inlined
def opening_balance(s: State, j: int, t: int) -> float:
    return s.balance[j, t - 1] if t else s.items[j].opening


@compiled
def late_terms(s: State, j: int, first: int) -> None:
    """Cost the item's days in that period, and in later ones while what is open changes."""
    item, noise = s.items[j], 1e-9 * s.items[j].typical
    for t in range(first, len(s.periods)):
        for g in range(item.first_group, item.end_group):
            s.groups[g].open = s.group_open[g, t - 1] if t else 0.0
        balance, cost, end = opening_balance(s, j, t), 0.0, s.first_days[item.hold, t + 1]
        supply = balance
        for day in range(s.first_days[item.hold, t], end):
            if s.due[j, day] > supply:
                supply = balance + released(s, j, t, day)
            short = s.due[j, day] - supply if s.due[j, day] - supply > noise else 0.0
            cost += item.late_cost * short
            for g in range(item.first_group, item.end_group):
                group = s.groups[g]
                group.open = min(short, group.open + s.group_due[g, day])
                cost -= group.saving * group.open
        s.search.penalty -= (1 - s.late_weight[j, t]) * set_cost(s, s.late_cost, j, t, cost)
        hands_on_alike = True
        for g in range(item.first_group, item.end_group):
            hands_on_alike &= s.group_open[g, t] == s.groups[g].open
            put(s, s.group_open, g, t, s.groups[g].open)
        if hands_on_alike:
            return


@compiled
def all_late_terms(s: State) -> None:
    for j in range(len(s.items)):
        for t in range(len(s.periods)):
            s.search.journal_count = 0
            late_terms(s, j, t)


@compiled
def lowest_stock(s: State, j: int, t: int) -> float:
    """Return the least stock that the item has on its days in the period, before the move."""
    hold, lowest, supply = s.items[j].hold, math.inf, 0.0
    for day in range(s.first_days[hold, t], s.first_days[hold, t + 1]):
        if supply - s.due[j, day] < lowest:
            supply = released(s, j, t, day)
            lowest = min(lowest, supply - s.due[j, day])
    return lowest + opening_balance(s, j, t)


@compiled
def late_cost_in_reach(s: State) -> float:
    """Return about the most that the move can save in late costs."""
    cost = 0.0
    for k in range(s.search.item_count):
        for t in range(len(s.periods)):
            cost += late_charge(s, s.edited_items[k], t)
    for k in range(s.search.saved_count):
        m, t = s.saved[k].line, s.saved[k].period
        for p in range(s.counts[m, t]):
            cost += late_charge(s, s.lots[m, t, p].item, t)
    return cost
