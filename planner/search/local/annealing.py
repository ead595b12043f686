"""The annealing loop: propose, work out what changes, accept or take back."""

import math

from planner.search.local.acceptance import is_accepted, quantity_terms, touch_slot
from planner.search.local.compiling import by_reference, compiled, entry, inlined
from planner.search.local.journal import begin_move, take_back, uniform
from planner.search.local.lateness import all_late_terms, time_lots
from planner.search.local.layout import State
from planner.search.local.moves import propose
from planner.search.local.prices import any_slot, review
from planner.search.local.stops import correct_estimates, stop_terms
from planner.search.local.terms import pin_terms, stock_terms, warehouse_terms


@entry
def anneal(state: State) -> None:
    """Make ``schedule.moves`` moves, which take the round from its share ``first`` to ``last``."""
    s: State = by_reference(state)  # type: ignore[call-arg]
    schedule, search, unit = s.schedule, s.search, s.plant.typical_cost
    _work_out_all(s)
    if s.plant.has_estimates:
        correct_estimates(s)
    temperature = fine = 0.0
    for move in range(schedule.moves):
        if move % 32 == 0:
            done = schedule.first + (schedule.last - schedule.first) * move / schedule.moves
            temperature = unit * schedule.hot * (s.tuning.cold / schedule.hot) ** done
            closing = max(1 - (1 - done) / s.tuning.closing_share, 0.0)
            fine = unit * s.tuning.fine * closing
            if done >= search.next_review:
                search.next_review = max(search.next_review + 1 / schedule.reviews, done)
                review(s, done)
        m, t = any_slot(s)
        allowance = -temperature * math.log(1 - uniform(s))
        begin_move(s)
        propose(s, m, t, allowance)
        if not search.saved_count:
            continue
        if search.is_void or not is_accepted(s, allowance, fine):
            take_back(s)
        else:
            _accept(s)


@inlined
def _accept(s: State) -> None:
    search = s.search
    search.cost -= search.gain
    search.broken += search.newly_broken
    for k in range(search.saved_count):
        s.is_unsaved[s.saved[k].line, s.saved[k].period] = 1
    _keep_if_best(s)


@compiled
def _work_out_all(s: State) -> None:
    """From the lots alone, which also clears the rounding that many moves have left."""
    for k in range(len(s.memory)):
        s.memory[k] = 0.0
    search = s.search
    search.is_exact = True
    begin_move(s)
    for m in range(len(s.lines)):
        for t in range(len(s.periods)):
            search.journal_count, s.is_unsaved[m, t] = 0, 1
            touch_slot(s, m, t, 0)
            if s.plant.has_days:
                time_lots(s, m, t)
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
                quantity_terms(s, j, t, s.made[j, t])
    for t in range(len(s.periods)):
        search.journal_count = 0
        pin_terms(s, t)
        if s.plant.has_stops:
            stop_terms(s, t, 0)
    if s.plant.has_days:
        all_late_terms(s)
    search.cost, search.broken = s.plant.fixed_cost - search.gain, search.newly_broken
    _keep_if_best(s)


@compiled
def _keep_if_best(s: State) -> None:
    search = s.search
    if not search.is_exact or search.broken or search.cost >= search.best_cost * (1 - 1e-9):
        return
    search.best_cost = search.cost
    for m in range(len(s.lines)):
        for t in range(len(s.periods)):
            if s.is_unsaved[m, t]:
                s.is_unsaved[m, t], s.best_counts[m, t] = 0, s.counts[m, t]
                for p in range(s.counts[m, t]):
                    s.best_lots[m, t, p] = s.lots[m, t, p]
