"""Whether a move is accepted. Its terms are worked out from the quickest to the slowest, and the
move is refused as soon as those that are left cannot save enough.

``allowance`` is the rise in cost that is accepted, and ``fine`` is charged for each broken rule.
``stamp`` is a number that marks the slots and periods which this move reaches.
"""

from planner.search.local.compiling import compiled, inlined
from planner.search.local.lateness import late_cost_in_reach, late_terms, time_lots
from planner.search.local.layout import MOST_GROUPS, TANK_COUNT, State
from planner.search.local.run_moves import join_neighbours
from planner.search.local.stops import stop_terms
from planner.search.local.terms import (
    material_terms,
    next_busy,
    pin_terms,
    slot_terms,
    stock_terms,
    tank_terms,
    warehouse_terms,
)


@compiled
def is_accepted(s: State, allowance: float, fine: float) -> bool:
    """Work out the move's terms as far as is needed, and return whether it is accepted."""
    search = s.search
    for k in range(search.item_count):
        stock_terms(s, s.edited_items[k])
    # The late costs are worked out last, so until then all that is in reach counts as saved.
    leeway = allowance + late_cost_in_reach(s) if s.plant.has_days else allowance
    if not search.is_reordered and _least_rise(s, fine) > leeway:
        return False

    stamp = search.stamp + 1
    first, last = _touch_edited_slots(s, stamp)
    if search.penalty - search.gain - _most_relief(s, first, last, stamp, fine) > leeway:
        return False

    for k in range(search.item_count):
        warehouse_terms(s, s.edited_items[k])
    for k in range(search.edit_count):
        edit = s.edits[k]
        quantity_terms(s, edit.item, edit.period, edit.quantity)
    for t in range(first, last + 1):
        if s.is_touched[t] == stamp:
            pin_terms(s, t)

    if s.plant.has_stops and search.is_exact:
        if s.plant.has_estimates:
            relief = _dispatch_relief(s, first, last, stamp, fine)
            if _rise(s, fine) - relief > leeway:
                return False
        for t in range(first, len(s.periods)):
            if s.is_touched[t] == stamp:
                stop_terms(s, t, stamp)
    elif s.plant.has_days:
        if _rise(s, fine) > leeway:
            return False
        for t in range(first, last + 1):
            for m in range(len(s.lines)):
                if s.is_slot_touched[m, t] == stamp:
                    time_lots(s, m, t)
    return _late_costs_allow(s, allowance, fine)


@inlined
def _late_costs_allow(s: State, allowance: float, fine: float) -> bool:
    """Work out the marked late costs, until the others could not save enough if they fell to 0."""
    relief = 0.0
    for k in range(s.search.mark_count):
        relief += s.marks[k].cost
    for k in range(s.search.mark_count):
        has_room = s.search.journal_count + MOST_GROUPS * len(s.periods) <= len(s.journal)
        if _rise(s, fine) - relief > allowance or not has_room:
            return False
        relief -= s.marks[k].cost
        late_terms(s, s.marks[k].item, s.marks[k].period)
    return _rise(s, fine) <= allowance


@inlined
def touch_slot(s: State, m: int, t: int, stamp: int) -> None:
    """Work out the slot's own terms, and mark it for those that are worked out last."""
    slot_terms(s, m, t)
    s.is_touched[t] = s.is_slot_touched[m, t] = stamp


@compiled
def quantity_terms(s: State, j: int, t: int, more: float) -> None:
    """So much more of the item is made in the period."""
    if s.plant.has_counted_tanks and s.items[j].litres:
        tank_terms(s, s.items[j].syrup, t)
    material_terms(s, j, t, more)


@inlined
def _rise(s: State, fine: float) -> float:
    return s.search.penalty - s.search.gain + fine * s.search.newly_broken


@inlined
def _touch_edited_slots(s: State, stamp: int) -> tuple[int, int]:
    """Touch them, and the slots that depend on them. Return the first period and the last."""
    first, last = len(s.periods), 0
    for k in range(s.search.saved_count):
        saved = s.saved[k]
        m, t = saved.line, saved.period
        if s.plant.runs_per_period > 1:
            join_neighbours(s, m, t)
        count = s.counts[m, t]
        touch_slot(s, m, t, stamp)
        first, last = min(first, t), max(last, t)
        if s.plant.min_lot_runs_on and t and s.counts[m, t - 1]:
            touch_slot(s, m, t - 1, stamp)
            first = min(first, t - 1)
        ended_on = s.saved_lots[k, saved.count - 1].item if saved.count else -1
        ends_alike = ended_on == (s.lots[m, t, count - 1].item if count else -1)
        later = -1 if ends_alike else next_busy(s, m, t)
        if later >= 0:
            touch_slot(s, m, later, stamp)
            last = max(last, later)
    return first, last


@compiled
def _least_rise(s: State, fine: float) -> float:
    """Return about the least that the move can cost, by its edits alone."""
    search, plant = s.search, s.plant
    rise = search.estimate - search.gain - fine * search.broken
    for k in range(search.saved_count):
        m, t = s.saved[k].line, s.saved[k].period
        slot, overload, lots = s.slots[m, t], plant.overload_rows + m, plant.lot_rows + m
        over = max(s.load[m, t] - slot.most, 0.0)
        if plant.has_estimates and not slot.has_start_time:  # the move may have saved a wait
            over = max(over - plant.longest_mixing * s.lines[m].wait_share, 0.0)
        elif plant.has_stops:
            over = 0.0
        if plant.has_stops:
            batches = plant.batch_rows + m
            rise -= s.stop_cost[m, t] + s.breach[batches, t] * s.price[batches, t]
        rise += (over - s.breach[overload, t]) * s.price[overload, t]
        rise -= s.breach[lots, t] * s.price[lots, t] + s.burden[0, t] + 2 * slot.change_cost
        rise -= (slot.most - slot.capacity) * slot.overtime_cost
        if plant.has_warehouse or len(s.recipes):
            for later in range(t + 1, len(s.periods)):
                rise -= s.burden[0, later]
    return rise


@inlined
def _most_relief(s: State, first: int, last: int, stamp: int, fine: float) -> float:
    """Return about the most that the terms after those of the slots and the stock can save."""
    search, reaches_on = s.search, s.plant.has_warehouse or len(s.recipes)
    relief = fine * search.broken
    if s.plant.has_estimates:  # the slots' terms have counted the rules that the move mends
        relief = fine * max(-search.newly_broken, 0)
        if search.is_exact:
            relief += s.tuning.estimate_margin * s.plant.typical_cost
    for t in range(first, len(s.periods) if reaches_on else last + 1):
        if reaches_on or s.is_touched[t] == stamp:
            relief += s.burden[0, t]
            if s.plant.has_estimates and s.burden[0, t] > 1e-6:
                relief += fine
    return relief


@inlined
def _dispatch_relief(s: State, first: int, last: int, stamp: int, fine: float) -> float:
    """Return about the most that the dispatch can save on its estimate."""
    relief = s.tuning.estimate_margin * s.plant.typical_cost
    for t in range(first, last + 1):
        if s.is_touched[t] == stamp and s.breach[TANK_COUNT, t]:
            relief += s.breach[TANK_COUNT, t] * s.price[TANK_COUNT, t] + fine
    return relief
