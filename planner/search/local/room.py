"""The dispatch rule and cleanings, compiled: the twin of ``core/dispatch.py`` and ``timeline.py``.

A walk is a ``LineRun``. The arithmetic follows theirs step by step, so that ties fall alike.
"""

import math

from planner.core.arrays import PRECISION
from planner.core.calendar import AN_INSTANT
from planner.search.local.compiling import compiled, inlined
from planner.search.local.journal import add_burden, past, put, set_breach, set_cost
from planner.search.local.layout import STOPS, TANK_COUNT, Records, State
from planner.search.local.terms import overtime_cost, setup_item


@compiled
def stop_terms(s: State, t: int) -> None:
    """What waits and cleanings add to the period's line time and cost, and its batches' rules."""
    for m in range(len(s.lines)):
        walk = s.walks[m]
        walk.line, walk.place, walk.cleanings = m, -1, 0
        walk.minute = walk.since_cleaning = 0.0
        _set_up_next(s, walk, t)
    for k in range(len(s.tanks)):
        s.tanks[k].free = -math.inf
    for syrup in range(len(s.syrups)):
        s.syrups[syrup].missing = 0.0
    batches = 0
    line = _next_in_need(s, t)
    while line >= 0:
        _serve(s, s.walks[line], t)
        batches += 1
        line = _next_in_need(s, t)

    cost = rise = 0.0
    for m in range(len(s.lines)):
        walk = s.walks[m]
        put(s, s.load, m, t, walk.minute)
        cost += walk.cleanings * s.lines[m].cleaning_cost + overtime_cost(s, m, t, walk.minute)
        rise += set_breach(s, s.plant.waiting_rows + m, t, past(walk.minute, s.slots[m, t].most))
    if s.plant.has_room:
        for syrup in range(len(s.syrups)):
            rise += set_breach(s, s.plant.syrup_rows + syrup, t, s.syrups[syrup].missing)
        rise += set_breach(s, TANK_COUNT, t, max(batches - s.periods[t].max_tanks, 0.0))
    add_burden(s, t, rise + set_cost(s, s.period_cost, STOPS, t, cost))


@compiled
def _next_in_need(s: State, t: int) -> int:
    """Runs each line on until it needs a batch. Returns the one that does first, or -1."""
    chosen, soonest = -1, math.inf
    for m in range(len(s.lines)):
        walk = s.walks[m]
        while walk.place < s.counts[m, t]:
            litres = walk.left * s.items[s.lots[m, t, walk.place].item].litres
            if s.plant.has_room and litres > PRECISION:
                _clean_if_due(s, walk)
                break
            _fill(s, walk, t, walk.left, math.inf)
        now = _elapsed(s, m, t, walk.minute, AN_INSTANT)
        if walk.place < s.counts[m, t] and now < soonest:
            chosen, soonest = m, now
    return chosen


@compiled
def _serve(s: State, walk: Records, t: int) -> None:
    m, item = walk.line, s.items[s.lots[walk.line, t, walk.place].item]
    syrup, wanted = s.syrups[item.syrup], walk.left * item.litres
    slowest, pauses = s.routes[m, s.lots[m, t, walk.place].item].minutes / item.litres, 0.0
    for p in range(walk.place + 1, s.counts[m, t]):
        lot = s.lots[m, t, p]
        if s.items[lot.item].syrup != item.syrup:
            break
        wanted += lot.quantity * s.items[lot.item].litres
        slowest = max(slowest, s.routes[m, lot.item].minutes / max(s.items[lot.item].litres, 1e-30))
        pauses += s.changes[m, s.lots[m, t, p - 1].item, lot.item].minutes
    tank, noise = s.tanks[_best_tank(s, walk, t, syrup, wanted)], PRECISION * max(1.0, wanted)
    now = _elapsed(s, m, t, walk.minute, AN_INSTANT)
    draw = max(now, _earliest_ready(s, t, tank.free, syrup.mixing))
    while True:
        minute = max(_working(s, m, t, draw), walk.minute)
        draw = _elapsed(s, m, t, minute, AN_INSTANT)
        stale = _latest_ready(s, t, tank.free, syrup.mixing, draw) + syrup.keeps
        full = min(tank.litres, wanted)
        cleanings = (1 + full * slowest / s.lines[m].clean_every) * s.lines[m].cleaning_minutes
        if _elapsed(s, m, t, minute + full * slowest + pauses + cleanings, AN_INSTANT) <= stale:
            most = full  # sure to keep, so there is no need to run ahead
        else:
            most = _fresh_litres(s, walk, t, minute, stale, full) if stale >= draw else 0.0
        if most >= full - noise or (most >= max(syrup.least, noise) and wanted >= 2 * syrup.least):
            break
        later = _next_chance(s, m, t, syrup.mixing, draw)
        if later == math.inf:
            break
        draw = later
    most = max(tank.litres if most >= full - noise else most, min(syrup.least, tank.litres))
    most = max(most, PRECISION)
    litres = min(most, max(wanted - (_batch_count(wanted, most) - 1) * syrup.least, syrup.least))
    if wanted - litres <= noise:
        litres = wanted
    if minute > walk.minute + AN_INSTANT:
        walk.minute = minute
    _draw(s, walk, t, litres, math.inf)
    tank.free = max(_elapsed(s, m, t, walk.end, -AN_INSTANT), draw)
    syrup.missing += past(syrup.least, litres)
    if tank.free > stale + 1e-3:
        syrup.missing += litres * min((tank.free - stale) / syrup.keeps, 1.0)


@compiled
def _best_tank(s: State, walk: Records, t: int, syrup: Records, wanted: float) -> int:
    chosen, best = 0, (math.inf, 0.0, 0.0, 0)
    for k in range(len(s.tanks)):
        if s.is_piped[walk.line, k]:
            tank = s.tanks[k]
            fits = _batch_count(wanted, tank.litres) * syrup.least
            unfit = 2.0 * (tank.litres < syrup.least) + (fits > wanted + PRECISION * max(1, wanted))
            draw = _working(s, walk.line, t, _earliest_ready(s, t, tank.free, syrup.mixing))
            rank = unfit, max(draw, walk.minute), -min(tank.litres, wanted), tank.line_count
            if rank < best:
                chosen, best = k, rank
    return chosen


@inlined
def _batch_count(litres: float, most: float) -> int:
    return max(math.ceil((litres - PRECISION * max(1.0, litres)) / most), 1)


@compiled
def _fresh_litres(
    s: State, walk: Records, t: int, minute: float, stale: float, litres: float
) -> float:
    s.walks[-1] = walk
    trial = s.walks[-1]
    trial.minute = minute
    return _draw(s, trial, t, litres, _working(s, walk.line, t, stale))


@compiled
def _draw(s: State, walk: Records, t: int, litres: float, until: float) -> float:
    rest, end = litres, walk.minute
    while rest > 1e-9 * litres and walk.place < s.counts[walk.line, t] and walk.minute <= until:
        per_unit, place = s.items[s.lots[walk.line, t, walk.place].item].litres, walk.place
        filled = _fill(s, walk, t, rest / per_unit if per_unit else walk.left, until)
        if filled * per_unit > 0:
            rest, end = rest - filled * per_unit, walk.end
        if walk.place == place:
            break
    walk.end = end
    return litres - rest


@compiled
def _fill(s: State, walk: Records, t: int, quantity: float, until: float) -> float:
    lot, every = s.lots[walk.line, t, walk.place], s.lines[walk.line].clean_every
    speed, wanted = s.routes[walk.line, lot.item].minutes, min(quantity, walk.left)
    rest = wanted
    while rest > 0 and walk.minute <= until:
        _clean_if_due(s, walk)
        room = min(every - walk.since_cleaning, until - walk.minute)
        step = rest if rest * speed <= room + AN_INSTANT else max(room, 0.0) / (speed or 1.0)
        walk.minute += step * speed
        walk.since_cleaning += step * speed
        rest -= step
        if walk.minute >= until - AN_INSTANT:
            break
    walk.end = walk.minute
    walk.left -= wanted - rest
    if walk.left <= 1e-9 * lot.quantity:
        _set_up_next(s, walk, t)
    return wanted - rest


@inlined
def _clean_if_due(s: State, walk: Records) -> None:
    line = s.lines[walk.line]
    if walk.since_cleaning >= line.clean_every - AN_INSTANT:
        walk.minute += line.cleaning_minutes
        walk.since_cleaning = 0.0
        walk.cleanings += 1


@compiled
def _set_up_next(s: State, walk: Records, t: int) -> None:
    walk.place += 1
    m, p = walk.line, walk.place
    if p < s.counts[m, t]:
        before = s.lots[m, t, p - 1].item if p else setup_item(s, m, t)
        minutes = s.changes[m, before, s.lots[m, t, p].item].minutes
        walk.left = s.lots[m, t, p].quantity
        walk.minute += minutes
        if minutes >= s.lines[m].cleaning_minutes and minutes > 0:
            walk.since_cleaning = 0.0


@inlined
def _elapsed(s: State, m: int, t: int, minute: float, nudge: float) -> float:
    spans, k = s.spans[m, t], 0
    while k + 1 < s.slots[m, t].span_count and spans[k + 1].worked <= minute + nudge:
        k += 1
    return spans[k].start + minute - spans[k].worked


@inlined
def _working(s: State, m: int, t: int, elapsed: float) -> float:
    spans, k, last = s.spans[m, t], 0, s.slots[m, t].span_count - 1
    while k < last and spans[k + 1].start <= elapsed:
        k += 1
    minute = spans[k].worked + max(elapsed - spans[k].start, 0.0)
    return min(minute, spans[k + 1].worked) if k < last else minute


@inlined
def _earliest_ready(s: State, t: int, free: float, mixing: float) -> float:
    k = 0
    while max(s.hours[t, k].opens, free) + mixing > s.hours[t, k].closes:
        k += 1
    return max(s.hours[t, k].opens, free) + mixing


@inlined
def _latest_ready(s: State, t: int, free: float, mixing: float, draw: float) -> float:
    for k in range(s.periods[t].hour_count - 1, -1, -1):
        hours = s.hours[t, k]
        if max(hours.opens, free) + mixing <= min(hours.closes, draw) + 2 * AN_INSTANT:
            return min(hours.closes, draw)
    return draw


@compiled
def _next_chance(s: State, m: int, t: int, mixing: float, draw: float) -> float:
    """When the line next opens, or the room next has a batch ready after opening."""
    later = math.inf
    for k in range(s.slots[m, t].span_count):
        if s.spans[m, t, k].start > draw + AN_INSTANT:
            later = min(later, s.spans[m, t, k].start)
    for k in range(s.periods[t].hour_count):
        if draw + AN_INSTANT < s.hours[t, k].opens + mixing <= s.hours[t, k].closes:
            later = min(later, s.hours[t, k].opens + mixing)
    return later
