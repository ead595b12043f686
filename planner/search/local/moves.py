"""The moves. Each edits the plan at random, with amounts that the state suggests."""

from planner.search.local.batch_moves import change_batch, mend_batch
from planner.search.local.compiling import compiled
from planner.search.local.day_moves import bridge
from planner.search.local.edits import (
    NOWHERE,
    can_edit,
    drop_if_empty,
    find,
    in_last_tank,
    insert,
    line_for,
    lot_of,
    most_allowed,
    near,
    resize,
    short_of_tank,
    slack,
    smallest,
    spare,
    swap_stretches,
    transfer,
)
from planner.search.local.journal import below, save_slot, uniform
from planner.search.local.layout import PINS, State
from planner.search.local.mending import any_step, mend, other_lot, use_free_time
from planner.search.local.order_moves import family_edge, join_periods, reorder
from planner.search.local.resizing import resize_syrup
from planner.search.local.run_moves import split_or_join
from planner.search.local.setup_moves import change_setups

_LONGEST_STRETCH = 12


@compiled
def propose(s: State, m: int, t: int, allowance: float) -> None:
    """``allowance`` is the rise in cost that will be accepted."""
    shares = s.tuning
    kind = uniform(s) - shares.make_short
    p = below(s, s.counts[m, t])
    has_runs = s.plant.runs_per_period > 1
    s.search.finds_first = has_runs and uniform(s) < 0.5
    is_overloaded = s.search.is_exact and s.breach[s.plant.overload_rows + m, t] > 0
    if s.plant.has_pins and s.breach[PINS, t] and uniform(s) < 0.3:
        _meet_pin(s, t)
    elif s.breach[s.plant.batch_rows + m, t] and uniform(s) < shares.mend_batch:
        mend_batch(s, m, t, p)
    elif is_overloaded and shares.mend_overload and uniform(s) < shares.mend_overload:
        mend(s, m, t, NOWHERE, NOWHERE, NOWHERE)
    elif s.slots[m, t].change_cost and uniform(s) < shares.restore:
        if shares.restore_together and uniform(s) < shares.restore_together:
            _restore_together(s, m, t)
        else:
            _restore(s, m, t, p)
    elif shares.change_batch and uniform(s) < shares.change_batch:
        change_batch(s, m, t, p)
    elif uniform(s) < shares.change_setups * s.plant.resizing:
        change_setups(s, m, t, p)
    elif kind < 0:
        _make_what_is_short(s, m, t)
    elif not s.counts[m, t]:
        return
    elif s.plant.has_days and uniform(s) < shares.bridge:
        bridge(s, m, t, p)
    elif has_runs and uniform(s) < shares.split_or_join:
        split_or_join(s, m, t, p)
    elif kind < shares.make_more_or_less:
        _make_more_or_less(s, m, t, p)
    elif kind < shares.make_more_or_less + shares.reorder:
        reorder(s, m, t, allowance)
    elif kind < shares.make_more_or_less + shares.reorder + shares.move_stretch:
        _move_stretch(s, m, t, p)
    elif uniform(s) < shares.join_periods and s.plant.carry_over and t + 1 < len(s.periods):
        join_periods(s, m, t, p)
    else:
        _shift(s, m, t, p)


@compiled
def _restore(s: State, m: int, t: int, p: int) -> None:
    """Give a lot the quantity that it has in the start, perhaps from or to the item's next lot."""
    j = s.lots[m, t, p].item if s.counts[m, t] and uniform(s) < 0.7 else below(s, len(s.items))
    wanted = s.start_quantities[m, t, j]
    p = lot_of(s, m, t, j) if wanted and s.routes[m, j].can_make else find(s, m, t, j)
    if p == NOWHERE:
        return
    more = resize(s, m, t, p, wanted - s.lots[m, t, p].quantity)
    drop_if_empty(s, m, t, p)
    other_m, other_t = other_lot(s, m, t, j, any_step(s, j))
    if more and other_m != NOWHERE and uniform(s) < 0.7:
        p = find(s, other_m, other_t, j)
        resize(s, other_m, other_t, p, -more)
        drop_if_empty(s, other_m, other_t, p)


@compiled
def _restore_together(s: State, m: int, t: int) -> None:
    """Give all or half of the line's items their quantities in the start, in a few periods.

    In full periods one lot has taken the time of another, so neither can go back alone.
    """
    first = max(t - below(s, 3), s.schedule.first_period)
    end = min(t + 1 + below(s, 3), s.schedule.end_period)
    share = 1.0 if uniform(s) < 0.3 else 0.5
    for k in range(s.lines[m].item_count):
        if uniform(s) < share:
            for period in range(first, end):
                _restore_total(s, m, period, s.items_of[m, k])


@compiled
def _restore_total(s: State, m: int, t: int, j: int) -> None:
    more = s.start_quantities[m, t, j]
    for lot in s.lots[m, t, : s.counts[m, t]]:
        more -= lot.quantity if lot.item == j else 0.0
    if s.slots[m, t].change_cost and abs(more) > 1e-9 * s.items[j].typical and can_edit(s):
        p = lot_of(s, m, t, j)
        if p != NOWHERE:
            resize(s, m, t, p, more)
            drop_if_empty(s, m, t, p)


@compiled
def _make_what_is_short(s: State, m: int, t: int) -> None:
    if not s.lines[m].item_count:
        return
    j = s.items_of[m, below(s, s.lines[m].item_count)]
    short = -spare(s, j, t, t + 1 + below(s, len(s.periods) - t))
    if short < 1e-7 * s.items[j].typical:
        if uniform(s) < s.tuning.setup_only:  # a short cut, or a start on the next period's lot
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
        more = short_of_tank(s, m, t, j)
    elif kind == 5:
        more = -in_last_tank(s, m, t, j)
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
def _move_stretch(s: State, m: int, t: int, p: int) -> None:
    """A family of lots to another slot, all or what can wait; or each to its item's lot before."""
    if uniform(s) < s.tuning.whole_family:
        first, end = family_edge(s, m, t, p, -1), family_edge(s, m, t, p, 1) + 1
    else:
        first, end = p, min(s.counts[m, t], p + 2 + below(s, 8))
    size = min(end - first, _LONGEST_STRETCH)
    to_m, to_t = m if uniform(s) < 0.7 else line_for(s, s.lots[m, t, p].item), near(s, t)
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
    if uniform(s) < s.tuning.resize_stretch * s.plant.resizing:
        for k in range(size):
            if not s.search.is_void:
                resize_syrup(s, s.block[k].item, t)
    else:
        if s.plant.has_days and uniform(s) < s.tuning.bridge_stretch:
            for k in range(size):
                place = find(s, to_m, to_t, s.block[k].item)
                if place != NOWHERE:
                    bridge(s, to_m, to_t, place)
        mend(s, to_m, to_t, NOWHERE, m, t)


@compiled
def _shift(s: State, m: int, t: int, p: int) -> None:
    """All or part of a lot to another slot."""
    j, quantity = s.lots[m, t, p].item, s.lots[m, t, p].quantity
    if uniform(s) < s.tuning.to_other_lot:
        to_m, to_t = other_lot(s, m, t, j, any_step(s, j))
    else:
        to_m, to_t = m if uniform(s) < s.tuning.same_line else line_for(s, j), near(s, t)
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
            moved = short_of_tank(s, to_m, to_t, j)
        else:
            moved = in_last_tank(s, m, t, j) - s.items[j].least * below(s, 2)
    if moved < 1e-7 * s.items[j].typical:
        s.search.is_void = True
        return
    transfer(s, m, t, p, to_m, to_t, moved)
    if s.plant.has_days and uniform(s) < s.tuning.bridge_shift:
        later_m, later_t = (to_m, to_t) if to_t >= t else (m, t)
        place = find(s, later_m, later_t, j)
        if place != NOWHERE:
            bridge(s, later_m, later_t, place)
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
    m = pin.line if pin.line >= 0 else line_for(s, j)
    p = find(s, m, t, j)
    if not s.routes[m, j].can_make or s.counts[m, t] >= s.plant.most_lots:
        return
    if 0 < pin.position <= s.counts[m, t] and s.lots[m, t, pin.position - 1].item == j:
        p = pin.position - 1
    elif p != NOWHERE and pin.position and uniform(s) < 0.3:  # another pin may hold that lot
        p = min(pin.position - 1, s.counts[m, t])
        insert(s, m, t, p, j)
    if p == NOWHERE:
        if pin.quantity == 0 and not pin.position:
            return
        p = lot_of(s, m, t, j)
    if pin.line >= 0:
        made = 0.0
        for lot in s.lots[m, t, : s.counts[m, t]]:
            made += lot.quantity if lot.item == j else 0.0
    if pin.lot_quantity >= 0:
        resize(s, m, t, p, pin.lot_quantity - s.lots[m, t, p].quantity)
    elif pin.quantity >= 0:
        resize(s, m, t, p, pin.quantity - made)
    elif not made:
        resize(s, m, t, p, smallest(s, m, j))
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
