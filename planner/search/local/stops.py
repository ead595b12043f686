"""What waits and cleanings add to a period's line time and cost, and to those of the next."""

import math

from planner.search.local.compiling import compiled
from planner.search.local.fills import mark_changed_fills
from planner.search.local.journal import add_burden, begin_move, put, set_breach
from planner.search.local.lateness import all_late_terms, time_lots
from planner.search.local.layout import TANK_COUNT, Records, State
from planner.search.local.room import dispatch, hand_on_tanks
from planner.search.local.terms import likely_stop_minutes, set_stop_terms, slot_terms
from planner.search.local.walks import begin_walk, fill, hand_on_line


@compiled
def stop_terms(s: State, t: int, stamp: int) -> None:
    """Walk the lines that are marked with ``stamp`` in the period; with a syrup room, all of them.

    Where that changes how the next period begins, it is marked in turn.
    """
    if s.plant.has_room:
        _room_terms(s, t, stamp)
    for m in range(len(s.lines)):
        walk = s.walks[m]
        if not s.plant.has_room:
            if s.is_slot_touched[m, t] != stamp:
                continue
            begin_walk(s, walk, m, t)
            while walk.place < walk.count:
                fill(s, walk, t, walk.left, math.inf)
        _line_terms(s, walk, t)
        if hand_on_line(s, walk, t):
            s.is_touched[t + 1] = s.is_slot_touched[m, t + 1] = stamp


@compiled
def _room_terms(s: State, t: int, stamp: int) -> None:
    too_many = max(dispatch(s, t) - s.periods[t].max_tanks, 0.0)
    add_burden(s, t, set_breach(s, TANK_COUNT, t, too_many))
    if hand_on_tanks(s, t):
        s.is_touched[t + 1] = stamp


@compiled
def _line_terms(s: State, walk: Records, t: int) -> None:
    m = walk.line
    set_stop_terms(s, m, t, walk.minute, walk.cleanings, walk.missing)
    if s.plant.has_days:
        mark_changed_fills(s, m, t)
    if s.plant.has_estimates:
        put(s, s.stop_error, m, t, walk.minute - s.busy[m, t] - likely_stop_minutes(s, m, t))
        put(s, s.cleaning_error, m, t, walk.cleanings - s.likely_cleanings[m, t])


@compiled
def correct_estimates(s: State) -> None:
    """Fit the estimates to the waits that the dispatch has just given.

    Until the share ``exact_from`` of the round, the plan's terms are then put back on estimates.
    """
    search, memory = s.search, s.tuning.estimate_memory
    for m in range(len(s.lines)):
        line, waits, single_tank_wait = s.lines[m], 0.0, 0.0
        for t in range(len(s.periods)):
            if s.slots[m, t].has_start_time:
                continue
            cleanings = s.likely_cleanings[m, t] + s.cleaning_error[m, t]
            waits += s.load[m, t] - s.busy[m, t] - cleanings * line.cleaning_minutes
            single_tank_wait += s.single_tank_wait[m, t]
        if single_tank_wait > 0:
            share = min(waits / single_tank_wait, 2.0)
            line.wait_share = memory * line.wait_share + (1 - memory) * share
        for t in range(len(s.periods)):
            s.stop_error[m, t] = s.load[m, t] - s.busy[m, t] - likely_stop_minutes(s, m, t)
            s.usual_error[m, t] = memory * s.usual_error[m, t] + (1 - memory) * s.stop_error[m, t]
    search.is_exact = s.schedule.first >= s.schedule.exact_from
    if search.is_exact:
        return
    begin_move(s)
    for m in range(len(s.lines)):
        for t in range(len(s.periods)):
            search.journal_count, s.stop_error[m, t] = 0, s.usual_error[m, t]
            slot_terms(s, m, t)
            if s.plant.has_days:
                time_lots(s, m, t)
    if s.plant.has_days:
        all_late_terms(s)
    search.cost -= search.gain
    search.broken += search.newly_broken
