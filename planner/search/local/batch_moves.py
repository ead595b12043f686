"""The moves for a plant with a syrup room. They add or remove a whole run of a syrup.

Every run needs a batch of its own, so a single lot more or less mostly breaks the batch minimum.
"""

from planner.search.local.compiling import compiled, inlined
from planner.search.local.edits import (
    NOWHERE,
    can_edit,
    drop_if_empty,
    find,
    line_for,
    lot_of,
    most_allowed,
    near,
    resize,
    spare,
    syrup_run,
    transfer,
)
from planner.search.local.journal import below, uniform
from planner.search.local.layout import State
from planner.search.local.mending import any_step, mend, other_lot, top_up

_CANDIDATES = 3  # items, of which a new run begins with the one that is owed most
_LONGEST_COVER = 3  # periods, whose demand a new run makes


@compiled
def change_batch(s: State, m: int, t: int, p: int) -> None:
    """Begin a run in the slot, or take out the run at place ``p``, or both."""
    if not s.counts[m, t] or uniform(s) > s.tuning.take_run_out:
        _begin_run(s, m, t)
        return
    if uniform(s) < s.tuning.move_run:
        _move_run(s, m, t, p)
    else:
        _take_run_out(s, m, t, p, any_step(s, s.lots[m, t, p].item))
    if uniform(s) < s.tuning.replace_run:
        _begin_run(s, m, t)


@compiled
def mend_batch(s: State, m: int, t: int, start: int) -> None:
    """Fill the slot's next run that is too small for a batch, or take it out."""
    for k in range(s.counts[m, t]):
        p = (start + k) % s.counts[m, t]
        j, litres = s.lots[m, t, p].item, syrup_run(s, m, t, p)[2]
        if 0 < litres < s.items[j].least * s.items[j].litres * (1 - 1e-7):
            if uniform(s) < 0.5:
                top_up(s, m, t, j)
                mend(s, m, t, NOWHERE, NOWHERE, NOWHERE)
            else:
                _take_run_out(s, m, t, p, any_step(s, j))
            return


@compiled
def _take_run_out(s: State, m: int, t: int, p: int, step: int) -> None:
    """Give each lot to its item's next one in the direction ``step``, or drop it."""
    first, end, _ = syrup_run(s, m, t, p)
    is_dropped = uniform(s) < s.tuning.drop_run
    for q in range(end - 1, first - 1, -1):
        if not can_edit(s):
            return
        lot = s.lots[m, t, q]
        to_m, to_t = other_lot(s, m, t, lot.item, step)
        if is_dropped or to_m == NOWHERE:
            resize(s, m, t, q, -lot.quantity)
            drop_if_empty(s, m, t, q)
        else:
            transfer(s, m, t, q, to_m, to_t, lot.quantity)


@compiled
def _move_run(s: State, m: int, t: int, p: int) -> None:
    first, end, _ = syrup_run(s, m, t, p)
    to_m = m if uniform(s) < s.tuning.same_line else line_for(s, s.lots[m, t, p].item)
    to_t = near(s, t)
    if to_m == m and to_t == t:
        return
    for q in range(end - 1, first - 1, -1):
        lot = s.lots[m, t, q]
        if can_edit(s) and s.routes[to_m, lot.item].can_make:
            transfer(s, m, t, q, to_m, to_t, lot.quantity)
    mend(s, to_m, to_t, NOWHERE, m, t)


@compiled
def _begin_run(s: State, m: int, t: int) -> None:
    """Make an item that is owed, and with it others of its syrup, for the next few periods."""
    if not s.lines[m].item_count:
        return
    j, last = _most_owed(s, m, t), min(t + below(s, _LONGEST_COVER), len(s.periods) - 1)
    _make_ahead(s, m, t, j, last)
    for k in range(s.items[j].first_kin, s.items[j].end_kin):
        other = s.by_syrup[k]
        if other != j and s.routes[m, other].can_make and uniform(s) < s.tuning.share_batch:
            _make_ahead(s, m, t, other, last)
    top_up(s, m, t, j)
    if uniform(s) < 0.5:
        mend(s, m, t, NOWHERE, NOWHERE, NOWHERE)


@inlined
def _most_owed(s: State, m: int, t: int) -> int:
    chosen, most = 0, -1.0
    for _ in range(_CANDIDATES):
        j = s.items_of[m, below(s, s.lines[m].item_count)]
        owed = s.items[j].backorder * max(-s.balance[j, t], 0.0)
        if owed > most:
            chosen, most = j, owed
    return chosen


@compiled
def _make_ahead(s: State, m: int, t: int, j: int, last: int) -> None:
    """Make what the item lacks until period ``last``, and take that off its next lot."""
    short = -spare(s, j, t, last + 1)
    if uniform(s) < s.tuning.mind_limits:
        short = min(short, most_allowed(s, j, t))
    if short < 1e-7 * s.items[j].typical or not can_edit(s):
        return
    p = lot_of(s, m, t, j)
    if p == NOWHERE:
        return
    more = resize(s, m, t, p, max(short, s.routes[m, j].min_lot - s.lots[m, t, p].quantity))
    drop_if_empty(s, m, t, p)
    later_m, later_t = other_lot(s, m, t, j, 1)
    if later_m != NOWHERE:
        surplus = min(more, more + spare(s, j, later_t, len(s.periods)))
        p = find(s, later_m, later_t, j)
        resize(s, later_m, later_t, p, -max(surplus, 0.0))
        drop_if_empty(s, later_m, later_t, p)
