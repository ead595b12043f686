"""What a move may do next, to mend at once what its first edit broke."""

from planner.search.local.compiling import compiled, inlined
from planner.search.local.edits import (
    NOWHERE,
    can_edit,
    drop_if_empty,
    find,
    insert,
    resize,
    short_of_tank,
    slack,
    spare,
    syrup_run,
    transfer,
)
from planner.search.local.journal import below, uniform
from planner.search.local.layout import State


@compiled
def other_lot(s: State, m: int, t: int, j: int, step: int) -> tuple[int, int]:
    """The slot of the item's nearest other lot before (-1), after (1) or beside (0) this one."""
    count, other = s.items[j].line_count, t + step
    while 0 <= other < len(s.periods):
        if s.made[j, other] > 0:
            first = below(s, count)
            for k in range(count):
                line = s.lines_of[j, (first + k) % count]
                if (step or line != m) and find(s, line, other, j) != NOWHERE:
                    return line, other
        if not step:
            break
        other += step
    return NOWHERE, NOWHERE


@inlined
def any_step(s: State, j: int) -> int:
    return below(s, 3) - 1 if s.items[j].line_count > 1 else 2 * below(s, 2) - 1


@compiled
def mend(s: State, m: int, t: int, grown: int, from_m: int, from_t: int) -> None:
    """A slot has taken on more. Perhaps fill the item's tank to its minimum, and pass an overload
    on: back to the slot that gave, or to other lots of the same items, and on from there.
    """
    if grown != NOWHERE and uniform(s) < s.tuning.top_up:
        top_up(s, m, t, grown)
    if uniform(s) > s.tuning.relieve:
        return
    if s.plant.carry_over and uniform(s) < s.tuning.push_on:
        _push_on(s, m, t, -1 if uniform(s) < 0.6 else 1)
        return
    for _ in range(3):
        is_over = s.load[m, t] > s.slots[m, t].capacity + 1e-6
        if not (s.counts[m, t] and can_edit(s) and (is_over or uniform(s) < 0.07)):
            return
        if is_over and uniform(s) < s.tuning.defer and _defer(s, m, t, grown):
            continue
        p = below(s, s.counts[m, t])
        j, quantity = s.lots[m, t, p].item, s.lots[m, t, p].quantity
        if is_over and uniform(s) < 0.8:
            quantity = min(quantity, -slack(s, m, t, j))
        if (
            from_m != NOWHERE
            and j != grown
            and s.routes[from_m, j].can_make
            and uniform(s) < s.tuning.give_back
        ):
            to_m, to_t = from_m, from_t
        else:
            to_m, to_t = other_lot(s, m, t, j, any_step(s, j))
        if to_m == m and to_t == t:
            return
        if to_m == NOWHERE:
            resize(s, m, t, p, -quantity)
            drop_if_empty(s, m, t, p)
            return
        transfer(s, m, t, p, to_m, to_t, quantity)
        if s.load[m, t] <= s.slots[m, t].capacity + 1e-6:
            m, t, grown = to_m, to_t, j


@compiled
def _push_on(s: State, m: int, t: int, step: int) -> None:
    """A line's periods are one stretch of time: push what does not fit over the period's edge, to
    the one before (-1) or after (1), and on from there.
    """
    while s.counts[m, t] and 0 <= t + step < len(s.periods) and can_edit(s):
        over = s.load[m, t] - s.slots[m, t].capacity
        if over <= 1e-6 or not _over_the_edge(s, m, t, step, over):
            return
        if s.load[m, t] <= s.slots[m, t].capacity + 1e-6:
            t += step


@compiled
def _over_the_edge(s: State, m: int, t: int, step: int, minutes: float) -> bool:
    """Move up to so many minutes of the period's first or last lot to the period beside it."""
    p = 0 if step < 0 else s.counts[m, t] - 1
    j, to = s.lots[m, t, p].item, t + step
    if s.counts[m, to] >= s.plant.most_lots or not s.routes[m, j].minutes:
        return False
    if find(s, m, to, j) == NOWHERE:
        insert(s, m, to, s.counts[m, to] if step < 0 else 0, j)
    edits, count = s.search.edit_count, s.counts[m, t]
    transfer(s, m, t, p, m, to, minutes / s.routes[m, j].minutes)
    return s.search.edit_count > edits or s.counts[m, t] < count


@compiled
def _defer(s: State, m: int, t: int, grown: int) -> bool:
    """Relieve the slot by stock that can wait for its item's next lot, if there is any."""
    count, first = s.counts[m, t], below(s, s.counts[m, t])
    for k in range(count):
        p = (first + k) % count
        j, quantity = s.lots[m, t, p].item, s.lots[m, t, p].quantity
        if j == grown or s.balance[j, t] < 1e-6 * s.items[j].typical:
            continue
        to_m, to_t = other_lot(s, m, t, j, 1)
        can_wait = spare(s, j, t, len(s.periods) if to_m == NOWHERE else to_t)
        can_wait = min(can_wait, quantity - s.routes[m, j].min_lot, -slack(s, m, t, j))
        if s.items[j].litres:
            syrup = s.items[j].syrup
            litres = syrup_run(s, m, t, p)[2] if s.plant.has_room else s.litres[syrup, t]
            can_wait = min(can_wait, litres / s.items[j].litres - s.items[j].least)
        if can_wait > 1e-6 * s.items[j].typical:
            if to_m == NOWHERE:
                resize(s, m, t, p, -can_wait)
            else:
                transfer(s, m, t, p, to_m, to_t, can_wait)
            return True
    return False


@compiled
def top_up(s: State, m: int, t: int, j: int) -> None:
    """Fill the item's tank to its minimum, from its next lot or as a surplus."""
    missing, p = short_of_tank(s, m, t, j), find(s, m, t, j)
    if missing <= 0 or p == NOWHERE or not can_edit(s):
        return
    later_m, later_t = other_lot(s, m, t, j, 1)
    if later_m == NOWHERE:
        resize(s, m, t, p, missing)
    else:
        transfer(s, later_m, later_t, find(s, later_m, later_t, j), m, t, missing)


@compiled
def use_free_time(s: State, m: int, t: int, shrunk: int) -> None:
    """Let another of the slot's lots take the time, for its backorders or from its other lots."""
    if not (s.counts[m, t] and can_edit(s)):
        return
    p = below(s, s.counts[m, t])
    j = s.lots[m, t, p].item
    free = slack(s, m, t, j)
    if j == shrunk or free <= 0:
        return
    from_m, from_t = other_lot(s, m, t, j, any_step(s, j))
    if from_m == NOWHERE:
        resize(s, m, t, p, max(min(free, -spare(s, j, t, len(s.periods))), 0.0))
        return
    if from_t != t:
        free = min(free, spare(s, j, from_t, t) if from_t < t else -spare(s, j, t, from_t))
    if free > 0:
        transfer(s, from_m, from_t, find(s, from_m, from_t, j), m, t, free)
