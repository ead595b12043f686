"""The edits that moves are made of, and the amounts that the state suggests for them."""

import math

from planner.search.local.compiling import compiled, inlined
from planner.search.local.journal import below, put, save_slot, uniform
from planner.search.local.lateness import lowest_stock
from planner.search.local.layout import MOST_EDITS, MOST_SLOTS, State
from planner.search.local.terms import is_running, next_busy, open_litres, setup_item, tanks_for

NOWHERE = -1


@inlined
def can_edit(s: State) -> bool:
    """Whether the move has room for a few more edits."""
    return s.search.saved_count < MOST_SLOTS - 3 and s.search.edit_count < MOST_EDITS - 4


@inlined
def near(s: State, t: int) -> int:
    step = below(s, 3) - 1 if uniform(s) < s.tuning.next_period else below(s, 9) - 4
    return min(max(t + step, s.schedule.first_period), s.schedule.end_period - 1)


@inlined
def line_for(s: State, j: int) -> int:
    return s.lines_of[j, below(s, s.items[j].line_count)]


@inlined
def find(s: State, m: int, t: int, j: int) -> int:
    """Return the place of the item's last lot or, as the move has chosen, of its first."""
    lots, count = s.lots[m, t], s.counts[m, t]
    for p in range(count) if s.search.finds_first else range(count - 1, -1, -1):
        if lots[p].item == j:
            return p
    return NOWHERE


@inlined
def item_at(s: State, m: int, t: int, p: int) -> int:
    """Before the first place, what the line is set up for; after the last, what it runs next."""
    if p < 0:
        return setup_item(s, m, t)
    if p < s.counts[m, t]:
        return s.lots[m, t, p].item
    later = next_busy(s, m, t)
    return s.lots[m, later, 0].item if later >= 0 else -1


@compiled
def cheapest_place(s: State, m: int, t: int, j: int) -> int:
    count, changes, lots = s.counts[m, t], s.changes[m], s.lots[m, t]
    if uniform(s) < s.tuning.any_place:
        return below(s, count + 1)
    chosen, least, before, last = 0, math.inf, setup_item(s, m, t), item_at(s, m, t, count)
    ties, syrup = 1, s.items[j].syrup
    seeks_syrup = s.plant.has_room and s.items[j].litres > 0 and uniform(s) < s.tuning.beside_syrup
    is_beside_syrup = False
    for p in range(count + 1):
        after = lots[p].item if p < count else last
        added = changes[before, j].effort + changes[j, after].effort - changes[before, after].effort
        if seeks_syrup and _has_neighbour_of(s, m, t, p, syrup) != is_beside_syrup:
            if not is_beside_syrup:  # the first such place beats all others
                chosen, least, ties, is_beside_syrup = p, added, 1, True
        elif added < least - 1e-9 * s.plant.typical_cost:
            chosen, least, ties = p, added, 1
        elif added <= least:
            ties += 1
            chosen = p if below(s, ties) == 0 else chosen
        before = after
    return chosen


@inlined
def _has_neighbour_of(s: State, m: int, t: int, p: int, syrup: int) -> bool:
    """Return whether a new lot at this place would be next to a lot of the syrup."""
    lots = s.lots[m, t]
    if p and s.items[lots[p - 1].item].syrup == syrup:
        return True
    return p < s.counts[m, t] and s.items[lots[p].item].syrup == syrup


@compiled
def _count_detour(s: State, m: int, t: int, p: int, sign: float) -> None:
    """Add the changeovers that the lot causes to the load and the estimate, or take them off."""
    before, j, after = item_at(s, m, t, p - 1), s.lots[m, t, p].item, item_at(s, m, t, p + 1)
    into, out, past = s.changes[m, before, j], s.changes[m, j, after], s.changes[m, before, after]
    s.search.estimate += sign * (into.cost + out.cost - past.cost)
    minutes = into.minutes + (out.minutes - past.minutes if p + 1 < s.counts[m, t] else 0.0)
    put(s, s.load, m, t, s.load[m, t] + sign * minutes)


@compiled
def insert(s: State, m: int, t: int, p: int, j: int) -> None:
    """An empty lot. Edits keep the load about right, for the move's further edits to go by."""
    save_slot(s, m, t)
    lots = s.lots[m, t]
    for q in range(s.counts[m, t], p, -1):
        lots[q] = lots[q - 1]
    lots[p].item, lots[p].quantity = j, 0.0
    s.counts[m, t] += 1
    _count_detour(s, m, t, p, 1.0)


@compiled
def lot_of(s: State, m: int, t: int, j: int) -> int:
    """The place of the item's lot, which is added if there is none."""
    p = find(s, m, t, j)
    if p == NOWHERE:
        if s.counts[m, t] >= s.plant.most_lots:
            return NOWHERE
        p = cheapest_place(s, m, t, j)
        insert(s, m, t, p, j)
    return p


@compiled
def drop_if_empty(s: State, m: int, t: int, p: int) -> None:
    lots = s.lots[m, t]
    if lots[p].quantity == 0:
        save_slot(s, m, t)
        _count_detour(s, m, t, p, -1.0)
        s.counts[m, t] -= 1
        for q in range(p, s.counts[m, t]):
            lots[q] = lots[q + 1]


@compiled
def resize(s: State, m: int, t: int, p: int, more: float) -> float:
    """By about so much, in whole multiples and to no less than nothing. Returns by how much.

    The rest of a running lot needs no whole multiple.
    """
    lot = s.lots[m, t, p]
    j, item = lot.item, s.items[lot.item]
    quantity = lot.quantity + more
    if item.multiple and (p or not is_running(s, m, t, j)):
        steps = quantity / item.multiple
        steps = math.ceil(steps - 1e-7) if uniform(s) < 0.5 else math.floor(steps + 1e-7)
        quantity = steps * item.multiple
    if quantity < 1e-7 * item.typical:
        quantity = 0.0
    more = quantity - lot.quantity
    if more == 0 or (more > 0 and quantity > item.most):
        return 0.0
    save_slot(s, m, t)
    lot.quantity = quantity
    put(s, s.load, m, t, s.load[m, t] + more * s.routes[m, j].minutes)
    s.search.estimate += more * s.routes[m, j].unit_cost
    put(s, s.made, j, t, s.made[j, t] + more)
    if item.litres:
        put(s, s.litres, item.syrup, t, s.litres[item.syrup, t] + more * item.litres)
    search = s.search
    edit = s.edits[search.edit_count]
    edit.item, edit.period, edit.quantity = j, t, more
    search.edit_count += 1
    for k in range(search.item_count):
        if s.edited_items[k] == j:
            return more
    s.edited_items[search.item_count] = j
    search.item_count += 1
    return more


@compiled
def transfer(s: State, m: int, t: int, p: int, to_m: int, to_t: int, quantity: float) -> None:
    """Some of a lot to its item's lot in another slot."""
    j = s.lots[m, t, p].item
    moved = -resize(s, m, t, p, -max(quantity, 0.0))
    drop_if_empty(s, m, t, p)
    to_p = lot_of(s, to_m, to_t, j) if moved else NOWHERE
    if to_p != NOWHERE:
        resize(s, to_m, to_t, to_p, moved)


@compiled
def reverse(s: State, m: int, t: int, first: int, end: int) -> None:
    lots = s.lots[m, t]
    for k in range((end - first) // 2):
        s.block[-1] = lots[first + k]
        lots[first + k] = lots[end - 1 - k]
        lots[end - 1 - k] = s.block[-1]


@compiled
def swap_stretches(s: State, m: int, t: int, first: int, middle: int, end: int) -> None:
    save_slot(s, m, t)
    s.search.is_reordered = True
    reverse(s, m, t, first, middle)
    reverse(s, m, t, middle, end)
    reverse(s, m, t, first, end)


@inlined
def spare(s: State, j: int, first: int, end: int) -> float:
    """The stock that none of these periods needs; negative for what they lack.

    With days, their stock must mostly also last until the lots of the period after each come.
    """
    item, least = s.items[j], math.inf
    wanted = item.safety_stock if item.safety_stock and uniform(s) < 0.7 else 0.0
    for t in range(first, end):
        least = min(least, s.balance[j, t] - wanted)
    if end == len(s.periods) and item.closing_stock and uniform(s) < 0.7:
        least = min(least, s.balance[j, end - 1] - item.closing_stock)
    if s.plant.has_days and uniform(s) < s.tuning.mind_days:
        for t in range(first + 1, min(end + 1, len(s.periods))):
            least = min(least, lowest_stock(s, j, t))
    return least


@inlined
def slack(s: State, m: int, t: int, j: int) -> float:
    """How much more of the item the slot has time for; negative if it is overloaded."""
    slot = s.slots[m, t]
    limit = slot.most if slot.most > slot.capacity and uniform(s) < 0.5 else slot.capacity
    minutes = s.routes[m, j].minutes
    return (limit - s.load[m, t]) / minutes if minutes else 1e3 * s.items[j].typical


@inlined
def smallest(s: State, m: int, j: int) -> float:
    return max(s.routes[m, j].min_lot, s.items[j].least)


@compiled
def syrup_run(s: State, m: int, t: int, p: int) -> tuple[int, int, float]:
    """Return the first place, the end and the litres of the unbroken run of the lot's syrup."""
    lots, first, end, litres = s.lots[m, t], p, p + 1, 0.0
    syrup = s.items[lots[p].item].syrup
    while first and s.items[lots[first - 1].item].syrup == syrup:
        first -= 1
    while end < s.counts[m, t] and s.items[lots[end].item].syrup == syrup:
        end += 1
    for q in range(first, end):
        litres += lots[q].quantity * s.items[lots[q].item].litres
    return first, end, litres


@compiled
def in_last_tank(s: State, m: int, t: int, j: int) -> float:
    """Return what its syrup's last tank holds, in units of the item.

    Counted tanks serve all of a period's lots. A batch in a syrup room serves one run on one line.
    """
    item = s.items[j]
    if not item.litres:
        return 0.0
    if not s.plant.has_room:
        litres = s.litres[item.syrup, t]
        count = tanks_for(s, item.syrup, t, litres)
        if count:
            litres -= open_litres(s, item.syrup, t) + (count - 1) * s.plant.tank_litres
        return litres / item.litres
    p = find(s, m, t, j)
    return 0.0 if p == NOWHERE else syrup_run(s, m, t, p)[2] / item.litres


@inlined
def short_of_tank(s: State, m: int, t: int, j: int) -> float:
    """Return how much more of the item brings that tank to its minimum, in whole multiples."""
    item = s.items[j]
    missing = item.least - in_last_tank(s, m, t, j)
    if item.litres and open_litres(s, item.syrup, t):  # a new tank may stand in for the open one
        is_mixed = tanks_for(s, item.syrup, t, s.litres[item.syrup, t]) > 0
        missing = missing - open_litres(s, item.syrup, t) / item.litres if is_mixed else 0.0
    return math.ceil(missing / item.multiple - 1e-7) * item.multiple if item.multiple else missing


@compiled
def most_allowed(s: State, j: int, t: int) -> float:
    """How much more of the item the period's tanks, warehouse, max cover and materials allow."""
    item, most = s.items[j], s.cover_limit[j, t] - s.balance[j, t]
    if item.litres and s.tank_counts[-1, t] >= s.periods[t].max_tanks:
        litres, opened = s.litres[item.syrup, t], open_litres(s, item.syrup, t)
        count = max(tanks_for(s, item.syrup, t, litres), 0 if opened else 1)
        room = count * s.plant.tank_litres + opened - litres
        most = min(most, room / item.litres)
    if s.plant.has_warehouse and item.space:
        most = min(most, (s.periods[t].space - s.stored[0, t]) / item.space)
    for k in range(item.first_recipe, item.last_recipe):
        recipe = s.recipes[k]
        for later in range(t, len(s.periods)):
            left = s.material_limit[recipe.material, later] - s.used[recipe.material, later]
            if left == math.inf:
                break
            most = min(most, left / recipe.per_unit)
    return most
