"""When each slot's lots are filled, where demand has days.

A fill is an unbroken filling, in the slot's working minutes. Each slot keeps two lists of them. A
move writes the one that is not in use and switches to it through the journal, so that taking the
move back also brings the old list back.
"""

from planner.search.local.compiling import compiled, inlined
from planner.search.local.journal import put
from planner.search.local.layout import Records, State

_NONE = -1


@inlined
def _side(s: State, m: int, t: int) -> int:
    return int(s.fill_side[m, t])


@compiled
def begin_fills(s: State, m: int, t: int) -> None:
    """Give the slot an empty list."""
    if s.fill_moves[m, t] != s.search.move:
        s.fill_moves[m, t] = s.search.move
        put(s, s.fill_side, m, t, 1.0 - s.fill_side[m, t])
    side = _side(s, m, t)
    fills, last_fills = s.fills[side, m, t], s.last_fills[side, m, t]
    for k in range(s.fill_counts[side, m, t]):
        last_fills[fills[k].item] = _NONE
    s.fill_counts[side, m, t] = 0


@inlined
def add_fill(s: State, m: int, t: int, j: int, quantity: float, start: float, end: float) -> None:
    """Where an item stops more often than the list has room for, its last fills become one."""
    side = _side(s, m, t)
    fills, count = s.fills[side, m, t], s.fill_counts[side, m, t]
    earlier = s.last_fills[side, m, t, j]
    is_full = count >= len(fills) - len(s.items)
    if earlier != _NONE and (is_full or fills[earlier].end == start):
        fills[earlier].quantity += quantity
        fills[earlier].end = end
        return
    fill = fills[count]
    fill.item, fill.quantity, fill.start, fill.end, fill.earlier = j, quantity, start, end, earlier
    s.last_fills[side, m, t, j], s.fill_counts[side, m, t] = count, count + 1


@compiled
def mark_changed_fills(s: State, m: int, t: int) -> None:
    """Mark the items that the slot fills otherwise than before the move."""
    side = _side(s, m, t)
    new, old = s.fills[side, m, t], s.fills[1 - side, m, t]
    new_count, old_count = s.fill_counts[side, m, t], s.fill_counts[1 - side, m, t]
    for k in range(max(new_count, old_count)):
        if k >= min(new_count, old_count) or not _are_alike(new[k], old[k]):
            if k < new_count:
                mark(s, new[k].item, t)
            if k < old_count:
                mark(s, old[k].item, t)


@inlined
def _are_alike(one: Records, other: Records) -> bool:
    is_same_time = one.start == other.start and one.end == other.end
    return is_same_time and one.item == other.item and one.quantity == other.quantity


@inlined
def late_charge(s: State, j: int, t: int) -> float:
    return s.late_weight[j, t] * s.late_cost[j, t]


@inlined
def mark(s: State, j: int, t: int) -> None:
    """Note that the item's late cost in the period must be worked out again."""
    if s.mark_moves[j, t] != s.search.move:
        s.mark_moves[j, t] = s.search.move
        entry = s.marks[s.search.mark_count]
        entry.item, entry.period, entry.cost = j, t, late_charge(s, j, t)
        s.search.mark_count += 1


@inlined
def released(s: State, j: int, t: int, day: int) -> float:
    """Return how much of what the period fills of the item can be shipped on that day."""
    item, quantity = s.items[j], 0.0
    for n in range(item.line_count):
        m = s.lines_of[j, n]
        side, cutoff = _side(s, m, t), s.cutoffs[item.hold, m, day]
        k = s.last_fills[side, m, t, j]
        while k != _NONE:
            fill = s.fills[side, m, t, k]
            if cutoff >= fill.end:
                quantity += fill.quantity
            elif cutoff > fill.start:
                quantity += fill.quantity * (cutoff - fill.start) / (fill.end - fill.start)
            k = fill.earlier
    return quantity
