"""What moves do where demand has days: a lot's place decides how long the one before must last."""

from planner.search.local.compiling import compiled, inlined
from planner.search.local.edits import NOWHERE, can_edit, find, transfer
from planner.search.local.layout import State
from planner.search.local.mending import other_lot
from planner.search.local.terms import setup_item


@compiled
def stock_needed(s: State, m: int, t: int, p: int) -> float:
    """Return the stock with which the period must begin for it to last until that lot comes."""
    lots, changes, routes, at = s.lots[m, t], s.changes[m], s.routes[m], setup_item(s, m, t)
    start = 0.0
    for q in range(p):
        j = lots[q].item
        start, at = start + changes[at, j].minutes + lots[q].quantity * routes[j].minutes, j
    j = lots[p].item
    start, hold, needed = start + changes[at, j].minutes, s.items[j].hold, 0.0
    for day in range(s.first_days[hold, t], s.first_days[hold, t + 1]):
        filling = s.cutoffs[hold, m, day] - start
        if filling <= 0:
            needed = max(needed, s.due[j, day])
        else:
            needed = max(needed, s.due[j, day] - filling / routes[j].minutes)
    return needed


@compiled
def bridge(s: State, m: int, t: int, p: int) -> None:
    """Make the item's lot of an earlier period last just until this one comes."""
    j = s.lots[m, t, p].item
    from_m, from_t = other_lot(s, m, t, j, -1)
    if from_m == NOWHERE or not can_edit(s):
        return
    missing = stock_needed(s, m, t, p) - _balance_before(s, j, t)
    if missing > 1e-7 * s.items[j].typical:
        transfer(s, m, t, p, from_m, from_t, missing)
    elif missing < -1e-7 * s.items[j].typical:
        transfer(s, from_m, from_t, find(s, from_m, from_t, j), m, t, -missing)


@compiled
def bridge_stretch(s: State, m: int, t: int, first: int, end: int) -> None:
    for p in range(first, end):
        if p < s.counts[m, t]:
            bridge(s, m, t, p)


@inlined
def _balance_before(s: State, j: int, t: int) -> float:
    """Unlike ``s.balance``, it counts the edits of the move under way."""
    balance = s.items[j].opening
    for earlier in range(t):
        balance += s.made[j, earlier] - s.demand[j, earlier]
    return balance
