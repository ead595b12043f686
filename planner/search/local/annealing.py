"""The annealing loop: propose, work out what changes, accept or take back."""

import math

from planner.search.local.compiling import by_reference, compiled, entry
from planner.search.local.journal import begin_move, take_back, uniform
from planner.search.local.layout import PINS, State
from planner.search.local.moves import propose
from planner.search.local.room import stop_terms
from planner.search.local.terms import (
    material_terms,
    next_busy,
    pin_terms,
    slot_terms,
    stock_terms,
    tank_terms,
    warehouse_terms,
)


@entry
def anneal(state: State) -> None:
    """Make ``schedule.moves`` moves, which take the round from its share ``first`` to ``last``."""
    s: State = by_reference(state)  # type: ignore[call-arg]
    schedule, search, unit = s.schedule, s.search, s.plant.typical_cost
    _work_out_all(s)
    temperature = fine = 0.0
    for move in range(schedule.moves):
        if move % 32 == 0:
            done = schedule.first + (schedule.last - schedule.first) * move / schedule.moves
            temperature = unit * schedule.hot * (s.tuning.cold / schedule.hot) ** done
            closing = max(1 - (1 - done) / s.tuning.closing_share, 0.0)
            fine = unit * s.tuning.fine * closing
            if done >= search.next_review:
                search.next_review = max(search.next_review + 1 / schedule.reviews, done)
                _review_prices(s, closing > 0, done)
        allowance = -temperature * math.log(1 - uniform(s))
        begin_move(s)
        propose(s, allowance)
        if not search.saved_count:
            continue
        if search.is_void or not _is_within(s, allowance, fine):
            take_back(s)
            continue
        search.cost -= search.gain
        search.broken += search.newly_broken
        for k in range(search.saved_count):
            s.is_unsaved[s.saved[k].line, s.saved[k].period] = 1
        _keep_if_best(s)


@compiled
def _is_within(s: State, allowance: float, fine: float) -> bool:
    """Lines and stock come first: they refuse most moves, whatever the other terms may save."""
    search, periods = s.search, len(s.periods)
    for k in range(search.item_count):
        stock_terms(s, s.edited_items[k])
    if not search.is_reordered and _least_rise(s, fine) > allowance:
        return False
    first, last, touch = periods, 0, search.walks + 1
    for k in range(search.saved_count):
        saved = s.saved[k]
        m, t, count = saved.line, saved.period, s.counts[saved.line, saved.period]
        slot_terms(s, m, t)
        s.is_touched[t], first, last = touch, min(first, t), max(last, t)
        if s.plant.min_lot_runs_on and t and s.counts[m, t - 1]:
            slot_terms(s, m, t - 1)
            s.is_touched[t - 1], first = touch, min(first, t - 1)
        ended_on = s.saved_lots[k, saved.count - 1].item if saved.count else -1
        ends_alike = ended_on == (s.lots[m, t, count - 1].item if count else -1)
        later = -1 if ends_alike else next_busy(s, m, t)
        if later >= 0:
            slot_terms(s, m, later)
            s.is_touched[later], last = touch, max(last, later)

    relief, reaches_on = fine * search.broken, s.plant.has_warehouse or len(s.recipes)
    for t in range(first, periods if reaches_on else last + 1):
        if reaches_on or s.is_touched[t] == touch:
            relief += s.burden[0, t]
    if search.penalty - search.gain - relief > allowance:
        return False

    for k in range(search.item_count):
        warehouse_terms(s, s.edited_items[k])
    for k in range(search.edit_count):
        edit = s.edits[k]
        _quantity_terms(s, edit.item, edit.period, edit.quantity)
    for t in range(first, last + 1):
        if s.is_touched[t] == touch:
            _period_terms(s, t)
    return search.penalty - search.gain + fine * search.newly_broken <= allowance


@compiled
def _least_rise(s: State, fine: float) -> float:
    """About the least that the move can cost, by its edits' estimate, with no slot walked."""
    search, plant = s.search, s.plant
    rise = search.estimate - search.gain - fine * search.broken
    for k in range(search.saved_count):
        m, t = s.saved[k].line, s.saved[k].period
        slot, overload, lots = s.slots[m, t], plant.overload_rows + m, plant.lot_rows + m
        over = 0.0 if plant.has_stops else max(s.load[m, t] - slot.most, 0.0)
        rise += (over - s.breach[overload, t]) * s.price[overload, t]
        rise -= s.breach[lots, t] * s.price[lots, t] + s.burden[0, t] + 2 * slot.change_cost
        rise -= (slot.most - slot.capacity) * slot.overtime_cost
        if plant.has_warehouse or len(s.recipes):
            for later in range(t + 1, len(s.periods)):
                rise -= s.burden[0, later]
    return rise


@compiled
def _quantity_terms(s: State, j: int, t: int, more: float) -> None:
    if s.plant.has_counted_tanks and s.items[j].litres:
        tank_terms(s, s.items[j].syrup, t)
    material_terms(s, j, t, more)


@compiled
def _period_terms(s: State, t: int) -> None:
    pin_terms(s, t)
    if s.plant.has_stops:
        stop_terms(s, t)


@compiled
def _work_out_all(s: State) -> None:
    """From the lots alone, which also clears the rounding that many moves have left."""
    for k in range(len(s.memory)):
        s.memory[k] = 0.0
    search = s.search
    begin_move(s)
    for m in range(len(s.lines)):
        for t in range(len(s.periods)):
            search.journal_count, s.is_unsaved[m, t] = 0, 1
            slot_terms(s, m, t)
            for p in range(s.counts[m, t]):
                lot = s.lots[m, t, p]
                item = s.items[lot.item]
                s.made[lot.item, t] += lot.quantity
                if item.litres:
                    s.litres[item.syrup, t] += lot.quantity * item.litres
    for j in range(len(s.items)):
        search.journal_count = 0
        stock_terms(s, j)
        warehouse_terms(s, j)
        for t in range(len(s.periods)):
            search.journal_count = 0
            if s.made[j, t]:
                _quantity_terms(s, j, t, s.made[j, t])
    for t in range(len(s.periods)):
        search.journal_count = 0
        _period_terms(s, t)
    search.cost, search.broken = -search.gain, search.newly_broken
    _keep_if_best(s)


@compiled
def _keep_if_best(s: State) -> None:
    search = s.search
    if search.broken or search.cost >= search.best_cost * (1 - 1e-9):
        return
    search.best_cost = search.cost
    for m in range(len(s.lines)):
        for t in range(len(s.periods)):
            if s.is_unsaved[m, t]:
                s.is_unsaved[m, t], s.best_counts[m, t] = 0, s.counts[m, t]
                for p in range(s.counts[m, t]):
                    s.best_lots[m, t, p] = s.lots[m, t, p]


@compiled
def _review_prices(s: State, is_closing: bool, done: float) -> None:
    """A broken rule's price rises until it holds, and then sinks until it is broken again."""
    rise = s.tuning.closing_rise if is_closing else s.tuning.price_rise
    fall = s.tuning.closing_creep if is_closing else s.tuning.price_fall
    floor = s.tuning.floor_rise**done
    first_of_slots, end_of_slots = s.plant.overload_rows, s.plant.waiting_rows
    for rule in range(len(s.price)):
        lowest, highest = s.price_range[rule, 0] * floor, s.price_range[rule, 1]
        for t in range(len(s.periods)):
            breach, old = s.breach[rule, t], s.price[rule, t]
            # A pin is never worth breaking: few moves could mend it.
            factor = rise if breach or rule == PINS else fall
            s.price[rule, t] = min(max(old * factor, lowest), highest)
            if not first_of_slots <= rule < end_of_slots:
                s.burden[0, t] += breach * (s.price[rule, t] - old)
