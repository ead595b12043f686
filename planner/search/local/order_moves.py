"""The moves that change only the order of a period's lots."""

import math

from planner.search.local.compiling import compiled
from planner.search.local.day_moves import bridge_stretch
from planner.search.local.edits import NOWHERE, find, item_at, reverse, swap_stretches
from planner.search.local.journal import below, uniform
from planner.search.local.layout import PINS, State

_ORDERS_TRIED = 12


@compiled
def reorder(s: State, m: int, t: int, allowance: float) -> None:
    """Swap two neighbouring stretches. Three links tell whether that can pay, so many are tried."""
    count, changes = s.counts[m, t], s.changes[m]
    if count < 2:
        return
    rows, lots = s.plant, s.lots[m, t]
    head, tail = item_at(s, m, t, -1), item_at(s, m, t, count)
    is_free = s.breach[rows.lot_rows + m, t] or s.breach[PINS, t] or uniform(s) < s.tuning.any_order
    minute = s.price[rows.overload_rows + m, t] if s.load[m, t] >= s.slots[m, t].capacity else 0.0
    is_guided = not is_free and uniform(s) < s.tuning.guided_order
    for _ in range(1 if is_guided else _ORDERS_TRIED):
        a, b = below(s, count + 1), below(s, count + 1)
        c = below(s, count + 1) if uniform(s) < 0.6 else min(a + 1, count)
        if is_guided:
            b, c = _promising_links(s, m, t, a, head, tail)
        a, b, c = min(a, b, c), max(min(a, b), min(max(a, b), c)), max(a, b, c)
        if a == b or b == c:
            continue
        before, after = lots[a - 1].item if a else head, lots[c].item if c < count else tail
        rise = 0.0
        for source, old, new in (
            (before, lots[a].item, lots[b].item),
            (lots[b - 1].item, lots[b].item, after),
            (lots[c - 1].item, after, lots[a].item),
        ):
            was, now = changes[source, old], changes[source, new]
            rise += now.cost - was.cost + minute * (now.minutes - was.minutes)
        if rise <= allowance or is_free:
            swap_stretches(s, m, t, a, b, c)
            if is_free and uniform(s) < 0.5:
                reverse(s, m, t, a, a + c - b)
            if s.plant.has_days and t and uniform(s) < s.tuning.bridge_order:
                bridge_stretch(s, m, t, a, c)
            return


@compiled
def _promising_links(s: State, m: int, t: int, a: int, head: int, tail: int) -> tuple[int, int]:
    """Link k leads to place k. One that link ``a`` could take the place of at no loss, and the
    best third link to close the swap with.
    """
    links, changes, lots = s.counts[m, t] + 1, s.changes[m], s.lots[m, t]
    ends = s.link_ends  # link k runs from ends[k] to ends[k + 1]
    ends[0], ends[links] = head, tail
    for p in range(links - 1):
        ends[p + 1] = lots[p].item
    first, b = below(s, links), a
    for k in range(links):
        other = first + k - links * (first + k >= links)
        is_short = changes[ends[a], ends[other + 1]].effort <= changes[ends[a], ends[a + 1]].effort
        if is_short and other != a:
            b = other
            break
    c, least = b, math.inf
    for k in range(1, (a - b) % links):
        other = b + k - links * (b + k >= links)
        rise = changes[ends[b], ends[other + 1]].effort + changes[ends[other], ends[a + 1]].effort
        rise -= changes[ends[other], ends[other + 1]].effort
        if rise < least:
            c, least = other, rise
    return b, c


@compiled
def join_periods(s: State, m: int, t: int, p: int) -> None:
    """End the period on an item that the next one can begin with."""
    j, count = s.lots[m, t, p].item, s.counts[m, t]
    q = find(s, m, t + 1, j)
    if q == NOWHERE:
        return
    # Its family comes along, with the item at the edge.
    first, end = family_edge(s, m, t, p, -1), family_edge(s, m, t, p, 1) + 1
    swap_stretches(s, m, t, first, p + 1, end)
    swap_stretches(s, m, t, first, end, count)
    first, end = family_edge(s, m, t + 1, q, -1), family_edge(s, m, t + 1, q, 1) + 1
    swap_stretches(s, m, t + 1, first, q, end)
    swap_stretches(s, m, t + 1, 0, first, end)


@compiled
def family_edge(s: State, m: int, t: int, p: int, step: int) -> int:
    """The last place, in that direction, before a changeover that is dear."""
    lots, dear = s.lots[m, t], s.plant.typical_cost * (0.3 + uniform(s))
    while 0 <= p + step < s.counts[m, t]:
        first, second = min(p, p + step), max(p, p + step)
        if s.changes[m, lots[first].item, lots[second].item].effort > dear:
            break
        p += step
    return p
