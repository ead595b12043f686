"""New quantities for all of a syrup's lots in a few periods, once its setups have changed.

The tank minimum ties them together, so that a new pattern seldom pays with the old quantities.
"""

import math

from planner.search.local.compiling import compiled, inlined
from planner.search.local.day_moves import stock_needed
from planner.search.local.edits import NOWHERE, can_edit, drop_if_empty, find, resize, spare
from planner.search.local.journal import below, uniform
from planner.search.local.layout import MOST_KIN, MOST_STEPS, State
from planner.search.local.mending import other_lot
from planner.search.local.terms import tanks_for


@compiled
def resize_syrup(s: State, j: int, t: int) -> None:
    """Around period t, for item j and those that share its syrup."""
    item, schedule = s.items[j], s.schedule
    first = max(min(t - MOST_STEPS // 2, schedule.end_period - MOST_STEPS), schedule.first_period)
    end = min(first + MOST_STEPS, schedule.end_period)
    size = item.end_kin - item.first_kin
    count, turn = min(size, MOST_KIN), below(s, size)
    is_in = False
    for a in range(count):
        s.kin[a].item = s.by_syrup[item.first_kin + (a + turn) % size]
        is_in |= s.kin[a].item == j
    if not is_in:
        s.kin[0].item = j
    _find_lots(s, count, first, end)
    _latest_lots(s, count, first, end)
    _fill_tanks(s, count, first, end)
    _apply(s, count, first, end)


@compiled
def _find_lots(s: State, count: int, first: int, end: int) -> None:
    """One lot of each item in each period may change, and its time is freed."""
    for m in range(len(s.lines)):
        for t in range(first, end):
            s.free[m, t] = s.slots[m, t].capacity - s.load[m, t]
    for a in range(count):
        j = s.kin[a].item
        lines = s.items[j].line_count
        turn = below(s, lines) if lines > 1 else 0
        for t in range(first, end):
            draft = s.drafts[a, t - first]
            draft.line, draft.old, draft.quantity = NOWHERE, 0.0, 0.0
            for k in range(lines):
                m = s.lines_of[j, k + turn - lines * (k + turn >= lines)]
                p = find(s, m, t, j)
                if p != NOWHERE:
                    draft.line, draft.old = m, s.lots[m, t, p].quantity
                    s.free[m, t] += draft.old * s.routes[m, j].minutes
                    break


@inlined
def _set(s: State, a: int, t: int, step: int, quantity: float) -> None:
    """Size a draft, and take its time. The window's ``step`` is period t."""
    draft, j = s.drafts[a, step], s.kin[a].item
    if s.items[j].multiple:
        quantity = math.ceil(quantity / s.items[j].multiple - 1e-7) * s.items[j].multiple
    s.free[draft.line, t] -= (quantity - draft.quantity) * s.routes[draft.line, j].minutes
    draft.quantity = quantity


@compiled
def _latest_lots(s: State, count: int, first: int, end: int) -> None:
    """From the last period back: each lot covers what the later ones have no time for."""
    minds_time = uniform(s) < s.tuning.mind_time
    minds_days = s.plant.has_days and uniform(s) < s.tuning.size_by_days
    for a in range(count):
        kin = s.kin[a]
        j, item = kin.item, s.items[kin.item]
        kin.stock = s.balance[j, first - 1] if first else item.opening
        needed = s.balance[j, end - 1] - max(spare(s, j, end - 1, len(s.periods)), 0.0)
        earliest = first
        while earliest < end and s.drafts[a, earliest - first].line == NOWHERE:
            earliest += 1
        for t in range(end - 1, earliest - 1, -1):
            draft = s.drafts[a, t - first]
            draft.needed = needed = max(needed, item.safety_stock)
            needed += s.demand[j, t] - s.made[j, t] + draft.old
            if draft.line != NOWHERE and t > earliest:
                route, quantity = s.routes[draft.line, j], needed
                if minds_time and route.minutes:
                    quantity = min(quantity, s.free[draft.line, t] / route.minutes)
                _set(s, a, t, t - first, max(quantity, route.min_lot))
                needed -= draft.quantity
                if minds_days:
                    needed = max(needed, stock_needed(s, draft.line, t, find(s, draft.line, t, j)))


@compiled
def _fill_tanks(s: State, count: int, first: int, end: int) -> None:
    """From the first period on: each lot less the stock in hand, and the last tank at its least."""
    syrup = s.items[s.kin[0].item].syrup
    for t in range(first, end):
        step, litres, lots = t - first, 0.0, 0
        for a in range(count):
            kin, draft = s.kin[a], s.drafts[a, t - first]
            j, item = kin.item, s.items[kin.item]
            kin.stock += s.made[j, t] - draft.old - s.demand[j, t]
            if draft.line == NOWHERE:
                continue
            route, quantity = s.routes[draft.line, j], draft.needed - kin.stock
            was_short = s.balance[j, t] < -1e-6 * item.typical
            if was_short and route.minutes and uniform(s) < s.tuning.stay_short:
                quantity = min(quantity, draft.quantity + s.free[draft.line, t] / route.minutes)
            quantity = max(quantity, route.min_lot) if quantity > 1e-7 * item.typical else 0.0
            _set(s, a, t, step, quantity)
            litres += (draft.quantity - draft.old) * item.litres
            lots += item.litres > 0 and quantity > 0
        if lots:
            litres += s.litres[syrup, t]
            last = litres - (tanks_for(s, syrup, t, litres) - 1) * s.plant.tank_litres
            if last < s.syrups[syrup].least:
                _top_up(s, count, first, t, end, s.syrups[syrup].least - last)
        for a in range(count):
            s.kin[a].stock += s.drafts[a, step].quantity


@compiled
def _top_up(s: State, count: int, first: int, t: int, end: int, litres: float) -> None:
    """With what is soonest needed, and then with what is cheapest to keep. In a full period, with
    what takes the least time.
    """
    step, cheapest, least, is_full = t - first, 0, math.inf, False
    for a in range(count):
        draft, item = s.drafts[a, step], s.items[s.kin[a].item]
        if draft.quantity > 0:
            minutes = s.routes[draft.line, s.kin[a].item].minutes / item.litres
            cost = item.holding / item.litres * (len(s.periods) - t)
            if s.free[draft.line, t] < minutes * litres and uniform(s) < s.tuning.fastest:
                is_full = True
                cost += minutes * s.price[s.plant.overload_rows + draft.line, t]
            if cost < least:
                cheapest, least = a, cost
    for later in range(step + 1, 0 if is_full else end - first):
        for k in range(count):
            a = (cheapest + k) % count
            had, ahead = s.drafts[a, step].quantity, s.drafts[a, later].quantity
            if had > 0 and ahead > 0 and litres > 0:
                per_unit = s.items[s.kin[a].item].litres
                _set(s, a, t, step, had + min(ahead, litres / per_unit))
                more = s.drafts[a, step].quantity - had
                _set(s, a, first + later, later, max(ahead - more, 0.0))
                litres -= more * per_unit
    more = max(litres, 0.0) / s.items[s.kin[cheapest].item].litres
    _set(s, cheapest, t, step, s.drafts[cheapest, step].quantity + more)


@compiled
def _apply(s: State, count: int, first: int, end: int) -> None:
    """What is left over at the end comes off the item's next lot."""
    for a in range(count):
        j, noise = s.kin[a].item, 1e-9 * s.items[s.kin[a].item].typical
        for t in range(first, end):
            draft = s.drafts[a, t - first]
            if abs(draft.quantity - draft.old) > noise:
                if not can_edit(s):
                    s.search.is_void = True
                    return
                p = find(s, draft.line, t, j)
                resize(s, draft.line, t, p, draft.quantity - draft.old)
                drop_if_empty(s, draft.line, t, p)
        if end < len(s.periods) and can_edit(s):
            left = s.kin[a].stock - s.balance[j, end - 1]
            m, t = other_lot(s, NOWHERE, end - 1, j, 1) if left > noise else (NOWHERE, NOWHERE)
            if m != NOWHERE:
                p = find(s, m, t, j)
                resize(s, m, t, p, -left)
                drop_if_empty(s, m, t, p)
