"""A line working through a period's lots, compiled: the twin of ``core/timeline.py``.

A walk is a ``LineRun``. The arithmetic follows it step by step, so that ties fall alike.
"""

import math

from planner.core.calendar import AN_INSTANT
from planner.search.local.compiling import compiled, inlined
from planner.search.local.fills import add_fill, begin_fills
from planner.search.local.journal import put
from planner.search.local.layout import Records, State
from planner.search.local.terms import setup_item


@compiled
def begin_walk(s: State, walk: Records, m: int, t: int) -> None:
    line = s.lines[m]
    walk.line, walk.place, walk.cleanings, walk.count = m, -1, 0, s.counts[m, t]
    walk.minute, walk.missing, walk.item = 0.0, 0.0, setup_item(s, m, t)
    walk.since_cleaning = s.since_cleaning[m, t - 1] if t else line.since_cleaning
    walk.last_work = s.last_work[m, t - 1] if t else line.last_work
    walk.notes_fills = s.plant.has_days
    if walk.notes_fills:
        begin_fills(s, m, t)
    _set_up_next(s, walk, t)


@compiled
def hand_on_line(s: State, walk: Records, t: int) -> bool:
    """Note how the period leaves the line. Return whether the next one begins otherwise now."""
    m, line = walk.line, s.lines[walk.line]
    if t + 1 == len(s.periods) or line.idle_clean == math.inf:
        return False
    since_cleaning, last_work = walk.since_cleaning, walk.last_work - s.periods[t].length
    if s.spans[m, t + 1, 0].start - last_work >= line.idle_clean - AN_INSTANT:
        since_cleaning, last_work = 0.0, -math.inf
    differs = s.since_cleaning[m, t] != since_cleaning or s.last_work[m, t] != last_work
    put(s, s.since_cleaning, m, t, since_cleaning)
    put(s, s.last_work, m, t, last_work)
    return differs


@compiled
def fill(s: State, walk: Records, t: int, quantity: float, until: float) -> float:
    line, wanted = s.lines[walk.line], min(quantity, walk.left)
    rest, speed = wanted, walk.speed
    while rest > 0 and walk.minute <= until:
        clean_if_due(s, walk, t)
        room = min(until, _next_long_break(s, walk, t)) - walk.minute
        room = min(room, line.clean_every - walk.since_cleaning)
        step = rest if rest * speed <= room + AN_INSTANT else max(room, 0.0) / (speed or 1.0)
        walk.since_cleaning += step * speed
        if walk.notes_fills:
            add_fill(s, walk.line, t, walk.item, step, walk.minute, walk.minute + step * speed)
        _work(s, walk, t, step * speed)
        rest -= step
        if walk.minute >= until - AN_INSTANT:
            break
    walk.end = walk.minute
    walk.left -= wanted - rest
    if walk.left <= 1e-9 * walk.quantity:
        _set_up_next(s, walk, t)
    return wanted - rest


@inlined
def clean_if_due(s: State, walk: Records, t: int) -> None:
    line = s.lines[walk.line]
    _count_standing(s, walk, t)
    if walk.since_cleaning >= line.clean_every - AN_INSTANT:
        walk.since_cleaning = 0.0
        walk.cleanings += 1
        _work(s, walk, t, line.cleaning_minutes)


@inlined
def _count_standing(s: State, walk: Records, t: int) -> None:
    idle_clean = s.lines[walk.line].idle_clean
    if idle_clean < math.inf:
        stood = elapsed(s, walk.line, t, walk.minute, AN_INSTANT) - walk.last_work
        if stood >= idle_clean - AN_INSTANT:
            walk.since_cleaning = 0.0


@inlined
def _next_long_break(s: State, walk: Records, t: int) -> float:
    if not s.plant.has_long_breaks:
        return math.inf
    return s.spans[walk.line, t, _span_at(s, walk.line, t, walk.minute + AN_INSTANT)].long_break


@inlined
def _work(s: State, walk: Records, t: int, minutes: float) -> None:
    walk.minute += minutes
    if minutes > 0 and s.lines[walk.line].idle_clean < math.inf:
        walk.last_work = elapsed(s, walk.line, t, walk.minute, -AN_INSTANT)


@compiled
def _set_up_next(s: State, walk: Records, t: int) -> None:
    walk.place += 1
    if walk.place >= walk.count:
        return
    m, lot = walk.line, s.lots[walk.line, t, walk.place]
    change = s.changes[m, walk.item, lot.item]
    walk.item, walk.quantity, walk.left = lot.item, lot.quantity, lot.quantity
    walk.speed, walk.litres = s.routes[m, lot.item].minutes, s.items[lot.item].litres
    _count_standing(s, walk, t)
    pauses = _next_long_break(s, walk, t) < walk.minute + change.minutes - AN_INSTANT
    if pauses or (change.minutes >= s.lines[m].cleaning_minutes and change.minutes > 0):
        walk.since_cleaning = 0.0
    _work(s, walk, t, change.minutes)
    if s.plant.has_start_times and walk.left > 0:
        wait(walk, working(s, m, t, _start_time(s, walk, t)))


@compiled
def _start_time(s: State, walk: Records, t: int) -> float:
    start, k = -math.inf, s.first_pin[walk.item, t]
    while 0 <= k < s.periods[t].last_pin and s.pins[k].item == walk.item:
        pin = s.pins[k]
        if pin.line in (-1, walk.line) and pin.position in (0, walk.place + 1):
            start = max(start, pin.start)
        k += 1
    return start


@inlined
def wait(walk: Records, until: float) -> None:
    if until > walk.minute + AN_INSTANT:
        walk.minute = until


@inlined
def _span_at(s: State, m: int, t: int, minute: float) -> int:
    spans, k = s.spans[m, t], 0
    while spans[k + 1].worked <= minute:
        k += 1
    return k


@inlined
def elapsed(s: State, m: int, t: int, minute: float, nudge: float) -> float:
    if not s.plant.has_clocks:
        return minute
    span = s.spans[m, t, _span_at(s, m, t, minute + nudge)]
    return span.start + minute - span.worked


@inlined
def working(s: State, m: int, t: int, at: float) -> float:
    if not s.plant.has_clocks:
        return max(at, 0.0)
    spans, k = s.spans[m, t], 0
    while spans[k + 1].start <= at and spans[k + 1].start < math.inf:
        k += 1
    return min(spans[k].worked + max(at - spans[k].start, 0.0), spans[k + 1].worked)
