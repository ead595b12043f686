"""The moves. Each edits the plan at random, with amounts that the state suggests."""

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
from planner.search.local.state import PINS, State

_LONGEST_STRETCH = 12
_ORDERS_TRIED = 12


@compiled
def propose(s: State, allowance: float) -> None:
    """``allowance`` is the rise in cost that will be accepted."""
    mix = s.schedule
    m, kind = s.chosen_lines[below(s, mix.line_count)], uniform(s)
    t = mix.first_period + below(s, mix.end_period - mix.first_period)
    if s.plant.has_pins and s.breach[PINS, t] and uniform(s) < 0.3:
        _meet_pin(s, t)
    elif kind < mix.k1:
        _make_what_is_short(s, m, t)
    elif s.counts[m, t]:
        p = below(s, s.counts[m, t])
        if kind < mix.k2:
            _make_more_or_less(s, m, t, p)
        elif kind < mix.k3:
            _reorder(s, m, t, allowance)
        elif kind < mix.k4:
            _move_stretch(s, m, t, p)
        elif kind < mix.k5:
            _join_periods(s, m, t, p)
        else:
            _shift(s, m, t, p)


@inlined
def _near(s: State, t: int) -> int:
    step = below(s, 3) - 1 if uniform(s) < s.schedule.p_near else below(s, 9) - 4
    return min(max(t + step, s.schedule.first_period), s.schedule.end_period - 1)


@inlined
def _line_for(s: State, j: int) -> int:
    return s.lines_of[j, below(s, s.items[j].line_count)]


@compiled
def _other_lot(s: State, m: int, t: int, j: int, step: int) -> tuple[int, int]:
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
def _any_step(s: State, j: int) -> int:
    return below(s, 3) - 1 if s.items[j].line_count > 1 else 2 * below(s, 2) - 1


@compiled
def _make_what_is_short(s: State, m: int, t: int) -> None:
    j = below(s, len(s.items))
    if not s.routes[m, j].can_make:
        return
    short = -spare(s, j, t, t + 1 + below(s, len(s.periods) - t))
    if short < 1e-7 * s.items[j].typical:
        if (
            uniform(s) < s.schedule.p_keep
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
    _mend(s, m, t, j, NOWHERE, NOWHERE)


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
        _mend(s, m, t, j, NOWHERE, NOWHERE)
    elif more < 0 and uniform(s) < s.schedule.p_fill:
        _use_free_time(s, m, t, j)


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
    for _ in range(_ORDERS_TRIED):
        a, b = below(s, count + 1), below(s, count + 1)
        c = below(s, count + 1) if uniform(s) < 0.6 else min(a + 1, count)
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
def _join_periods(s: State, m: int, t: int, p: int) -> None:
    """End the period on an item that the next one can begin with."""
    j, count = s.lots[m, t, p].item, s.counts[m, t]
    if not s.plant.carry_over or t + 1 == len(s.periods):
        _shift(s, m, t, p)
        return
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
    """A family of lots to another slot, or each to its item's nearest lot: all, or what can wait."""
    if uniform(s) < s.schedule.p_family:
        first, end = _family_edge(s, m, t, p, -1), _family_edge(s, m, t, p, 1) + 1
    else:
        first, end = p, min(s.counts[m, t], p + 2 + below(s, 8))
    size = min(end - first, _LONGEST_STRETCH)
    to_m, to_t = m if uniform(s) < 0.7 else _line_for(s, s.lots[m, t, p].item), _near(s, t)
    if to_m == m and to_t == t:
        return
    is_part, is_merged = to_t > t and uniform(s) < 0.7, uniform(s) < s.schedule.p_merge
    for k in range(size):
        s.block[k] = s.lots[m, t, first + k]
    for k in range(size):
        j, quantity = s.block[k].item, s.block[k].quantity
        line, period = to_m, to_t
        if is_part:
            quantity = min(quantity, spare(s, j, t, to_t))
        elif is_merged:
            line, period = _other_lot(s, m, t, j, -1)
            line, period = (to_m, to_t) if line == NOWHERE else (line, period)
        place = find(s, m, t, j)
        if s.routes[line, j].can_make and can_edit(s) and place != NOWHERE:
            transfer(s, m, t, place, line, period, quantity)
    _mend(s, to_m, to_t, NOWHERE, m, t)


@compiled
def _shift(s: State, m: int, t: int, p: int) -> None:
    """All or part of a lot to another slot."""
    j, quantity = s.lots[m, t, p].item, s.lots[m, t, p].quantity
    if uniform(s) < s.schedule.p_other:
        to_m, to_t = _other_lot(s, m, t, j, _any_step(s, j))
    else:
        to_m, to_t = m if uniform(s) < s.schedule.p_same else _line_for(s, j), _near(s, t)
    if to_m == NOWHERE or (to_m == m and to_t == t):
        return
    kind, moved = int(uniform(s) * (8 + s.schedule.w_whole)), quantity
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
    _mend(s, to_m, to_t, j, m, t)
    if uniform(s) < s.schedule.p_fill:
        _use_free_time(s, m, t, j)


@compiled
def _mend(s: State, m: int, t: int, grown: int, from_m: int, from_t: int) -> None:
    """A slot has taken on more. Perhaps fill the item's tank to its minimum, and pass an overload
    on: back to the slot that gave, or to other lots of the same items, and on from there.
    """
    if grown != NOWHERE and uniform(s) < s.schedule.p_tank:
        _top_up(s, m, t, grown)
    if uniform(s) > s.schedule.p_mend:
        return
    if s.plant.carry_over and uniform(s) < s.schedule.p_ripple:
        _push_on(s, m, t, -1 if uniform(s) < 0.6 else 1)
        return
    for _ in range(3):
        is_over = s.load[m, t] > s.slots[m, t].capacity + 1e-6
        if not (s.counts[m, t] and can_edit(s) and (is_over or uniform(s) < s.schedule.p_extra)):
            return
        if is_over and uniform(s) < s.schedule.p_defer and _defer(s, m, t, grown):
            continue
        p = below(s, s.counts[m, t])
        j, quantity = s.lots[m, t, p].item, s.lots[m, t, p].quantity
        if is_over and uniform(s) < 0.8:
            quantity = min(quantity, -slack(s, m, t, j))
        if (
            from_m != NOWHERE
            and j != grown
            and s.routes[from_m, j].can_make
            and uniform(s) < s.schedule.p_back
        ):
            to_m, to_t = from_m, from_t
        else:
            to_m, to_t = _other_lot(s, m, t, j, _any_step(s, j))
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
def _draw_in(s: State, m: int, t: int, step: int) -> None:
    """The reverse: fill the period's free time from the one before or after, and that one's."""
    while 0 <= t + step < len(s.periods) and s.counts[m, t + step] and can_edit(s):
        free, count = s.slots[m, t].capacity - s.load[m, t], s.counts[m, t + step]
        if free <= 1e-6 or not _over_the_edge(s, m, t + step, -step, free) or uniform(s) < 0.2:
            return
        if s.counts[m, t + step] == count:
            t += step


@compiled
def _over_the_edge(s: State, m: int, t: int, step: int, minutes: float) -> bool:
    """Move up to so many minutes of the period's first or last lot to the period beside it."""
    p = 0 if step < 0 else s.counts[m, t] - 1
    j, to = s.lots[m, t, p].item, t + step
    if s.counts[m, to] > len(s.items) or not s.routes[m, j].minutes:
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
        to_m, to_t = _other_lot(s, m, t, j, 1)
        can_wait = spare(s, j, t, len(s.periods) if to_m == NOWHERE else to_t)
        can_wait = min(can_wait, quantity - s.routes[m, j].min_lot, -slack(s, m, t, j))
        if s.items[j].litres:
            can_wait = min(
                can_wait, s.litres[s.items[j].syrup, t] / s.items[j].litres - s.items[j].least
            )
        if can_wait > 1e-6 * s.items[j].typical:
            if to_m == NOWHERE:
                resize(s, m, t, p, -can_wait)
            else:
                transfer(s, m, t, p, to_m, to_t, can_wait)
            return True
    return False


@compiled
def _top_up(s: State, m: int, t: int, j: int) -> None:
    """From the item's next lot, or as a surplus."""
    missing, p = s.items[j].least - in_last_tank(s, j, t), find(s, m, t, j)
    if missing <= 0 or p == NOWHERE or not can_edit(s):
        return
    later_m, later_t = _other_lot(s, m, t, j, 1)
    if later_m == NOWHERE:
        resize(s, m, t, p, missing)
    else:
        transfer(s, later_m, later_t, find(s, later_m, later_t, j), m, t, missing)


@compiled
def _use_free_time(s: State, m: int, t: int, shrunk: int) -> None:
    """Let another of the slot's lots take the time, for its backorders or from its other lots."""
    if s.plant.carry_over and uniform(s) < s.schedule.p_pull:
        _draw_in(s, m, t, -1 if uniform(s) < 0.6 else 1)
        return
    if not (s.counts[m, t] and can_edit(s)):
        return
    p = below(s, s.counts[m, t])
    j = s.lots[m, t, p].item
    free = slack(s, m, t, j)
    if j == shrunk or free <= 0:
        return
    from_m, from_t = _other_lot(s, m, t, j, _any_step(s, j))
    if from_m == NOWHERE:
        resize(s, m, t, p, max(min(free, -spare(s, j, t, len(s.periods))), 0.0))
        return
    if from_t != t:
        free = min(free, spare(s, j, from_t, t) if from_t < t else -spare(s, j, t, from_t))
    if free > 0:
        transfer(s, from_m, from_t, find(s, from_m, from_t, j), m, t, free)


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
