"""The move that changes which lots a syrup has, and leaves their quantities to ``resizing``."""

from planner.search.local.compiling import compiled
from planner.search.local.edits import (
    NOWHERE,
    can_edit,
    drop_if_empty,
    find,
    line_for,
    lot_of,
    near,
    resize,
)
from planner.search.local.journal import below, uniform
from planner.search.local.layout import State
from planner.search.local.resizing import resize_syrup


@compiled
def change_setups(s: State, m: int, t: int, p: int) -> None:
    """Add, drop or move one or two of a syrup's lots, or drop or move all that the slot has."""
    is_present = s.counts[m, t] > 0 and uniform(s) < 0.5
    j = s.lots[m, t, p].item if is_present else below(s, len(s.items))
    first, end = s.items[j].first_kin, s.items[j].end_kin
    if uniform(s) < s.tuning.whole_syrup:
        to_t = near(s, t)
        for k in range(first, end):
            if can_edit(s) and _drop(s, m, t, s.by_syrup[k]) and to_t != t:
                lot_of(s, m, to_t, s.by_syrup[k])
    else:
        _toggle(s, m, t, j)
        if uniform(s) < s.tuning.second_lot:
            other = s.by_syrup[first + below(s, end - first)]
            _toggle(s, m, t if uniform(s) < 0.4 else near(s, t), other)
    resize_syrup(s, j, t)


@compiled
def _toggle(s: State, m: int, t: int, j: int) -> None:
    if not s.items[j].line_count:
        return
    if not s.routes[m, j].can_make:
        m = line_for(s, j)
    if not _drop(s, m, t, j):
        lot_of(s, m, t, j)
    elif uniform(s) < 0.5:
        lot_of(s, m if uniform(s) < s.tuning.same_line else line_for(s, j), near(s, t), j)


@compiled
def _drop(s: State, m: int, t: int, j: int) -> bool:
    """False if the slot has no lot of the item."""
    p = find(s, m, t, j)
    if p != NOWHERE:
        resize(s, m, t, p, -s.lots[m, t, p].quantity)
        drop_if_empty(s, m, t, p)
    return p != NOWHERE
