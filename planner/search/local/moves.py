"""The moves. Each edits the plan at random, with amounts that the state suggests."""

import math

from planner.search.local.compiling import compiled, inlined
from planner.search.local.edits import (
    NOWHERE,
    can_edit,
    drop_if_empty,
    find,
    in_last_tank,
    insert,
    item_at,
    lot_of,
    most_allowed,
    resize,
    reverse,
    slack,
    smallest,
    spare,
    swap_stretches,
    transfer,
)
from planner.search.local.journal import below, save_slot, uniform
from planner.search.local.layout import PINS, State
from planner.search.local.mending import any_step, mend, other_lot, use_free_time
from planner.search.local.resizing import resize_syrup

_LONGEST_STRETCH = 12
_ORDERS_TRIED = 12


@compiled
def propose(s: State, allowance: float) -> None:
    """``allowance`` is the rise in cost that will be accepted."""
    schedule, shares = s.schedule, s.tuning
    m, kind = s.chosen_lines[below(s, schedule.line_count)], uniform(s) - shares.make_short
    t = schedule.first_period + below(s, schedule.end_period - schedule.first_period)
    p = below(s, s.counts[m, t])
    if s.plant.has_pins and s.breach[PINS, t] and uniform(s) < 0.3:
        _meet_pin(s, t)
    elif uniform(s) < shares.change_setups:
        _change_setups(s, m, t, p)
    elif kind < 0:
        _make_what_is_short(s, m, t)
    elif not s.counts[m, t]:
        return
    elif kind < shares.make_more_or_less:
        _make_more_or_less(s, m, t, p)
    elif kind < shares.make_more_or_less + shares.reorder:
        _reorder(s, m, t, allowance)
    elif kind < shares.make_more_or_less + shares.reorder + shares.move_stretch:
        _move_stretch(s, m, t, p)
    elif uniform(s) < shares.join_periods and s.plant.carry_over and t + 1 < len(s.periods):
        _join_periods(s, m, t, p)
    else:
        _shift(s, m, t, p)


@inlined
def _near(s: State, t: int) -> int:
    step = below(s, 3) - 1 if uniform(s) < s.tuning.next_period else below(s, 9) - 4
    return min(max(t + step, s.schedule.first_period), s.schedule.end_period - 1)


@inlined
def _line_for(s: State, j: int) -> int:
    return s.lines_of[j, below(s, s.items[j].line_count)]


@compiled
def _make_what_is_short(s: State, m: int, t: int) -> None:
    j = below(s, len(s.items))
    if not s.routes[m, j].can_make:
        return
    short = -spare(s, j, t, t + 1 + below(s, len(s.periods) - t))
    if short < 1e-7 * s.items[j].typical:
        if (
            uniform(s) < s.tuning.setup_only
        ):  # a setup only: a short cut, or a start on the next period's
            lot_of(s, m, t, j)
        return
    p = lot_of(s, m, t, j)
    if p == NOWHERE:
        return
    if uniform(s) < 0.5:
        short = min(short, slack(s, m, t, j), most_allowed(s, j, t))
    if uniform(s) < 0.7:
        short = max(short, smallest(s, m, j) - s.lots[m, t, p].quantity)
    resize(s, m, t, p, max(short, 0.0))
    mend(s, m, t, j, NOWHERE, NOWHERE)


@compiled
def _change_setups(s: State, m: int, t: int, p: int) -> None:
    """Add, drop or move a lot or two of one syrup, or all that a period has, and resize the rest."""
    j = s.lots[m, t, p].item if s.counts[m, t] and uniform(s) < s.tuning.own_lot else below(s, len(s.items))
    item = s.items[j]
    if uniform(s) < s.tuning.whole_syrup:
        to_t = _near(s, t)
        for k in range(item.first_kin, min(item.end_kin, item.first_kin + 8)):
            other = s.by_syrup[k]
            if can_edit(s) and _drop(s, m, t, other) and to_t != t:
                lot_of(s, m, to_t, other)
    else:
        _toggle(s, m, t, j)
        if uniform(s) < s.tuning.second_change:
            other = s.by_syrup[item.first_kin + below(s, item.end_kin - item.first_kin)]
            _toggle(s, m, t if uniform(s) < s.tuning.same_period else _near(s, t), other)
    resize_syrup(s, j, t)


@compiled
def _drop(s: State, m: int, t: int, j: int) -> bool:
    p = find(s, m, t, j)
    if p != NOWHERE:
        resize(s, m, t, p, -s.lots[m, t, p].quantity)
        drop_if_empty(s, m, t, p)
    return p != NOWHERE


@compiled
def _toggle(s: State, m: int, t: int, j: int) -> None:
    if not s.items[j].line_count:
        return
    if not s.routes[m, j].can_make:
        m = _line_for(s, j)
    if not _drop(s, m, t, j):
        lot_of(s, m, t, j)
    elif uniform(s) < s.tuning.move_not_drop:
        lot_of(s, m if uniform(s) < s.tuning.same_line else _line_for(s, j), _near(s, t), j)


@compiled
def _make_more_or_less(s: State, m: int, t: int, p: int) -> None:
    j, quantity, periods = s.lots[m, t, p].item, s.lots[m, t, p].quantity, len(s.periods)
    kind = below(s, 9)
    if kind == 0:
        more = -quantity
    elif kind == 1:
        more = -spare(s, j, t, periods)
    elif kind == 2:
        more = slack(s, m, t, j)
    elif kind == 3:
        more = (s.routes[m, j].min_lot if uniform(s) < 0.5 else smallest(s, m, j)) - quantity
    elif kind == 4:
        more = s.items[j].least - in_last_tank(s, j, t)
    elif kind == 5:
        more = -in_last_tank(s, j, t)
    elif kind == 6:
        more = min(most_allowed(s, j, t), slack(s, m, t, j))
    elif kind == 7:
        more = (uniform(s) - 0.5) * max(4 * s.items[j].multiple, 0.1 * quantity)
    else:
        more = -s.balance[j, t + below(s, periods - t)]
    resize(s, m, t, p, more)
    if uniform(s) < 0.9:
        drop_if_empty(s, m, t, p)
    if more > 0:
        mend(s, m, t, j, NOWHERE, NOWHERE)
    elif more < 0 and uniform(s) < s.tuning.use_free_time:
        use_free_time(s, m, t, j)


@compiled
def _reorder(s: State, m: int, t: int, allowance: float) -> None:
    """Swap two neighbouring stretches. Three links tell whether that can pay, so many are tried."""
    count, changes = s.counts[m, t], s.changes[m]
    if count < 2:
        return
    rows, lots = s.plant, s.lots[m, t]
    head, tail = item_at(s, m, t, -1), item_at(s, m, t, count)
    is_free = s.breach[rows.lot_rows + m, t] or s.breach[PINS, t] or uniform(s) < 0.1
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
def _join_periods(s: State, m: int, t: int, p: int) -> None:
    """End the period on an item that the next one can begin with."""
    j, count = s.lots[m, t, p].item, s.counts[m, t]
    q = find(s, m, t + 1, j)
    if q == NOWHERE:
        return
    # Its family comes along, with the item at the edge.
    first, end = _family_edge(s, m, t, p, -1), _family_edge(s, m, t, p, 1) + 1
    swap_stretches(s, m, t, first, p + 1, end)
    swap_stretches(s, m, t, first, end, count)
    first, end = _family_edge(s, m, t + 1, q, -1), _family_edge(s, m, t + 1, q, 1) + 1
    swap_stretches(s, m, t + 1, first, q, end)
    swap_stretches(s, m, t + 1, 0, first, end)


@compiled
def _family_edge(s: State, m: int, t: int, p: int, step: int) -> int:
    """The last place, in that direction, before a changeover that is dear."""
    lots, dear = s.lots[m, t], s.plant.typical_cost * (0.3 + uniform(s))
    while 0 <= p + step < s.counts[m, t]:
        first, second = min(p, p + step), max(p, p + step)
        if s.changes[m, lots[first].item, lots[second].item].effort > dear:
            break
        p += step
    return p


@compiled
def _move_stretch(s: State, m: int, t: int, p: int) -> None:
    """A family of lots to another slot, all or what can wait; or each to its item's lot before."""
    if uniform(s) < s.tuning.whole_family:
        first, end = _family_edge(s, m, t, p, -1), _family_edge(s, m, t, p, 1) + 1
    else:
        first, end = p, min(s.counts[m, t], p + 2 + below(s, 8))
    size = min(end - first, _LONGEST_STRETCH)
    to_m, to_t = m if uniform(s) < 0.7 else _line_for(s, s.lots[m, t, p].item), _near(s, t)
    if to_m == m and to_t == t:
        return
    is_part, is_merged = to_t > t and uniform(s) < 0.7, uniform(s) < s.tuning.merge_back
    for k in range(size):
        s.block[k] = s.lots[m, t, first + k]
    for k in range(size):
        j, quantity = s.block[k].item, s.block[k].quantity
        line, period = to_m, to_t
        if is_part:
            quantity = min(quantity, spare(s, j, t, to_t))
        elif is_merged:
            line, period = other_lot(s, m, t, j, -1)
            line, period = (to_m, to_t) if line == NOWHERE else (line, period)
        place = find(s, m, t, j)
        if s.routes[line, j].can_make and can_edit(s) and place != NOWHERE:
            transfer(s, m, t, place, line, period, quantity)
    if uniform(s) < s.tuning.stretch_resize:
        for k in range(size):
            if not s.search.is_void:
                resize_syrup(s, s.block[k].item, t)
    else:
        mend(s, to_m, to_t, NOWHERE, m, t)


@compiled
def _shift(s: State, m: int, t: int, p: int) -> None:
    """All or part of a lot to another slot."""
    j, quantity = s.lots[m, t, p].item, s.lots[m, t, p].quantity
    if uniform(s) < s.tuning.to_other_lot:
        to_m, to_t = other_lot(s, m, t, j, any_step(s, j))
    else:
        to_m, to_t = m if uniform(s) < s.tuning.same_line else _line_for(s, j), _near(s, t)
    if to_m == NOWHERE or (to_m == m and to_t == t):
        return
    kind, moved = 8 if uniform(s) < s.tuning.whole_lot else below(s, 8), quantity
    if kind < 3 and to_t != t:
        moved = spare(s, j, t, to_t) if to_t > t else -spare(s, j, to_t, t)
    elif kind == 3:
        moved = -slack(s, m, t, j) if uniform(s) < 0.7 else -most_allowed(s, j, t)
    elif kind == 4:
        if lot_of(s, to_m, to_t, j) == NOWHERE:
            return
        moved = slack(s, to_m, to_t, j)
        if uniform(s) < 0.5:
            moved = min(moved, spare(s, j, t, to_t) if to_t > t else most_allowed(s, j, to_t))
    elif kind == 5:
        moved = quantity - smallest(s, m, j) if uniform(s) < 0.5 else smallest(s, to_m, j)
    elif kind == 6:
        moved = quantity * uniform(s) if uniform(s) < 0.5 else s.demand[j, t]
    elif kind == 7 and s.items[j].litres:
        if uniform(s) < 0.5:
            moved = s.items[j].least - in_last_tank(s, j, to_t)
        else:
            moved = in_last_tank(s, j, t) - s.items[j].least * below(s, 2)
    if moved < 1e-7 * s.items[j].typical:
        s.search.is_void = True
        return
    transfer(s, m, t, p, to_m, to_t, moved)
    mend(s, to_m, to_t, j, m, t)
    if uniform(s) < s.tuning.use_free_time:
        use_free_time(s, m, t, j)


@compiled
def _meet_pin(s: State, t: int) -> None:
    period = s.periods[t]
    pin = s.pins[period.first_pin + below(s, period.last_pin - period.first_pin)]
    j, made = pin.item, s.made[pin.item, t]
    if not s.items[j].line_count:
        return
    m = pin.line if pin.line >= 0 else _line_for(s, j)
    p = find(s, m, t, j)
    if not s.routes[m, j].can_make or s.counts[m, t] > len(s.items):
        return
    if p == NOWHERE:
        if pin.quantity == 0 and not pin.position:
            return
        p = lot_of(s, m, t, j)
    if pin.line >= 0:
        made = s.lots[m, t, p].quantity
    resize(s, m, t, p, pin.quantity - made if pin.quantity >= 0 else smallest(s, m, j) * (not made))
    if pin.position:
        while s.counts[m, t] < min(pin.position, len(s.items)) and uniform(s) < 0.9:
            other = below(s, len(s.items))
            if s.routes[m, other].can_make and find(s, m, t, other) == NOWHERE:
                insert(s, m, t, s.counts[m, t], other)
        place = min(pin.position, s.counts[m, t]) - 1
        save_slot(s, m, t)
        swap_stretches(s, m, t, min(p, place), p + (p < place), max(p, place) + 1)
    elif pin.quantity == 0:
        drop_if_empty(s, m, t, p)
