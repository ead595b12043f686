"""The dispatch rule, compiled: the twin of ``core/dispatch.py``."""

import math

from planner.core.arrays import PRECISION
from planner.core.calendar import AN_INSTANT
from planner.search.local.compiling import compiled, inlined
from planner.search.local.journal import past, put
from planner.search.local.layout import Records, State
from planner.search.local.walks import begin_walk, clean_if_due, elapsed, fill, wait, working


@compiled
def dispatch(s: State, t: int) -> int:
    """Walk every line through the period, and return how many batches are mixed."""
    for k in range(len(s.tanks)):
        tank = s.tanks[k]
        tank.free = s.tanks_free[k, t - 1] if t else tank.first_free
        tank.left = s.litres_held[k, t - 1] if t else tank.first_left
    for m in range(len(s.lines)):
        begin_walk(s, s.walks[m], m, t)
        _walk_until_in_need(s, s.walks[m], t)
        is_in_need = t == 0 and s.walks[m].asked < math.inf
        s.walks[m].syrup_asked = s.lines[m].syrup_asked if is_in_need else math.inf
    batches = 0
    while True:
        line, soonest = -1, math.inf
        for m in range(len(s.lines)):
            turn = min(s.walks[m].asked, s.walks[m].syrup_asked)
            if turn < soonest:
                line, soonest = m, turn
        if line < 0:
            return batches
        batches += _serve(s, s.walks[line], t)
        s.walks[line].syrup_asked = math.inf
        _walk_until_in_need(s, s.walks[line], t)


@compiled
def hand_on_tanks(s: State, t: int) -> bool:
    """Note how the period leaves the tanks. Return whether the next one begins otherwise now."""
    differs = False
    for k in range(len(s.tanks) if t + 1 < len(s.periods) else 0):
        tank, free = s.tanks[k], s.tanks[k].free - s.periods[t].length
        ready = _earliest_ready(s, t + 1, free, s.plant.longest_mixing)
        if ready <= s.periods[t + 1].first_opening:  # no line could tell it from any earlier time
            free = -math.inf
        differs |= s.tanks_free[k, t] != free or s.litres_held[k, t] != tank.left
        put(s, s.tanks_free, k, t, free)
        put(s, s.litres_held, k, t, tank.left)
    return differs


@inlined
def _walk_until_in_need(s: State, walk: Records, t: int) -> None:
    while walk.place < walk.count and walk.left * walk.litres <= PRECISION:
        fill(s, walk, t, walk.left, math.inf)
    walk.asked = math.inf
    if walk.place < walk.count:
        clean_if_due(s, walk, t)
        walk.asked = elapsed(s, walk.line, t, walk.minute, AN_INSTANT)


@compiled
def _serve(s: State, walk: Records, t: int) -> int:
    """Return 1 if a batch is mixed, and 0 if a tank holds the syrup already."""
    m, lots = walk.line, s.lots[walk.line, t]
    own, wanted = s.items[walk.item].syrup, walk.left * walk.litres
    minutes, before = walk.left * walk.speed, walk.item  # that the whole run takes
    for p in range(walk.place + 1, walk.count):
        j, quantity = lots[p].item, lots[p].quantity
        if s.items[j].syrup != own:
            break
        wanted += quantity * s.items[j].litres
        minutes += quantity * s.routes[m, j].minutes + s.changes[m, before, j].minutes
        before = j
    syrup = s.syrups[own]
    tank = s.tanks[_best_tank(s, walk, t, syrup, wanted)]
    if s.plant.has_held_syrup and _draws_held(s, walk, t, tank, wanted):
        return 0
    tank.left = 0.0
    line, noise = s.lines[m], PRECISION * max(1.0, wanted)
    minutes += (1 + minutes / line.clean_every) * line.cleaning_minutes
    full = min(tank.litres, wanted)
    draw = max(walk.asked, _earliest_ready(s, t, tank.free, syrup.mixing))
    while True:
        minute = max(working(s, m, t, draw), walk.minute)
        draw = elapsed(s, m, t, minute, AN_INSTANT)
        stale = _latest_ready(s, t, tank.free, syrup.mixing, draw) + syrup.keeps
        if elapsed(s, m, t, minute + minutes, AN_INSTANT) <= stale and not s.plant.has_start_times:
            most = full  # sure to keep, so there is no need to run ahead
        else:
            most = _fresh_litres(s, walk, t, minute, stale, full)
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
    _feed(s, walk, t, tank, litres, minute)
    walk.missing += past(syrup.least, litres)
    if tank.free > stale + 1e-3:
        walk.missing += litres * min((tank.free - stale) / syrup.keeps, 1.0)
    return 1


@inlined
def _feed(s: State, walk: Records, t: int, tank: Records, litres: float, minute: float) -> None:
    draw = elapsed(s, walk.line, t, minute, AN_INSTANT)
    wait(walk, minute)
    _draw(s, walk, t, litres, math.inf)
    tank.free = max(elapsed(s, walk.line, t, walk.end, -AN_INSTANT), draw)


@inlined
def _best_tank(s: State, walk: Records, t: int, syrup: Records, wanted: float) -> int:
    m, noise = walk.line, PRECISION * max(1.0, wanted)
    chosen, best = 0, (math.inf, 0.0, False, 0.0, 0)
    for n in range(s.lines[m].tank_count):
        k = s.piped[m, n]
        tank = s.tanks[k]
        count = 1 if wanted <= tank.litres else _batch_count(wanted, tank.litres)
        unfit = 4.0 * (tank.litres < syrup.least) + 2.0 * (count * syrup.least > wanted + noise)
        is_full = tank.left > 0 and _use_by(s, tank, t) > walk.asked
        if is_full and _is_wanted(s, k, t):
            unfit += 1.0
        start = _start_from(s, walk, t, tank, syrup.mixing)
        rank = unfit, start, is_full, -min(tank.litres, wanted), tank.line_count
        if rank < best:
            chosen, best = k, rank
    return chosen


@inlined
def _start_from(s: State, walk: Records, t: int, tank: Records, mixing: float) -> float:
    minute = working(s, walk.line, t, _earliest_ready(s, t, tank.free, mixing))
    return minute if minute > walk.minute + AN_INSTANT else walk.minute


@inlined
def _use_by(s: State, tank: Records, t: int) -> float:
    return tank.ready - s.periods[t].start + s.syrups[tank.syrup].keeps


@inlined
def _may_draw(s: State, m: int, k: int) -> bool:
    is_piped = False
    for n in range(s.lines[m].tank_count):
        is_piped |= s.piped[m, n] == k
    return is_piped and s.tanks[k].line in (-1, m)


@compiled
def _is_wanted(s: State, k: int, t: int) -> bool:
    """Return whether a line still has a lot in the period that could draw what the tank holds."""
    for m in range(len(s.lines)):
        for p in range(s.walks[m].place, s.counts[m, t] if _may_draw(s, m, k) else 0):
            lot = s.lots[m, t, p]
            item = s.items[lot.item]
            if item.syrup == s.tanks[k].syrup and lot.quantity * item.litres > 0:
                return True
    return False


@compiled
def _draws_held(s: State, walk: Records, t: int, best: Records, wanted: float) -> bool:
    """Draw from a tank that holds the syrup, unless a batch in the ``best`` one is ready sooner."""
    m, own = walk.line, s.items[walk.item].syrup
    syrup, noise = s.syrups[own], PRECISION * max(1.0, wanted)
    soonest = _start_from(s, walk, t, best, syrup.mixing)
    for k in s.tanks_by_age:
        tank = s.tanks[k]
        if not (tank.left > 0 and tank.syrup == own and _may_draw(s, m, k)):
            continue
        since = max(tank.ready - s.periods[t].start, tank.free)
        minute = max(working(s, m, t, since), walk.minute)
        if tank.line < 0 and minute > soonest + AN_INSTANT:
            continue
        litres = _fresh_litres(s, walk, t, minute, _use_by(s, tank, t), min(tank.left, wanted))
        if noise < wanted - litres < syrup.least - noise and wanted >= syrup.least:
            litres = wanted - syrup.least
        if litres > noise:
            litres = wanted if wanted - litres <= noise else litres
            _feed(s, walk, t, tank, litres, minute)
            is_empty = tank.left - litres <= PRECISION * max(1.0, tank.left)
            tank.left = 0.0 if is_empty else tank.left - litres
            return True
    return False


@inlined
def _batch_count(litres: float, most: float) -> int:
    return max(math.ceil((litres - PRECISION * max(1.0, litres)) / most), 1)


@compiled
def _fresh_litres(
    s: State, walk: Records, t: int, minute: float, stale: float, litres: float
) -> float:
    if stale == math.inf:
        return litres
    if stale < elapsed(s, walk.line, t, minute, AN_INSTANT):
        return 0.0
    s.walks[-1] = walk
    trial = s.walks[-1]
    trial.minute, trial.notes_fills = minute, False
    return _draw(s, trial, t, litres, working(s, walk.line, t, stale))


@compiled
def _draw(s: State, walk: Records, t: int, litres: float, until: float) -> float:
    rest, end = litres, walk.minute
    while rest > 1e-9 * litres and walk.place < walk.count and walk.minute <= until:
        per_unit, place = walk.litres, walk.place
        filled = fill(s, walk, t, rest / per_unit if per_unit else walk.left, until)
        if filled * per_unit > 0:
            rest, end = rest - filled * per_unit, walk.end
        if walk.place == place:
            break
    walk.end = end
    return litres - rest


@inlined
def _earliest_ready(s: State, t: int, free: float, mixing: float) -> float:
    if not s.plant.has_room_hours:
        return free + mixing
    k = 0
    while max(s.hours[t, k].opens, free) + mixing > s.hours[t, k].closes:
        k += 1
    return max(s.hours[t, k].opens, free) + mixing


@inlined
def _latest_ready(s: State, t: int, free: float, mixing: float, draw: float) -> float:
    for k in range(s.periods[t].hour_count - 1 if s.plant.has_room_hours else -1, -1, -1):
        hours = s.hours[t, k]
        if max(hours.opens, free) + mixing <= min(hours.closes, draw) + 2 * AN_INSTANT:
            return min(hours.closes, draw)
    return draw


@compiled
def _next_chance(s: State, m: int, t: int, mixing: float, draw: float) -> float:
    """When the line next opens, or the room next has a batch ready after opening."""
    later = math.inf
    for span in s.spans[m, t]:
        if span.start > draw + AN_INSTANT:
            later = min(later, span.start)
    for k in range(s.periods[t].hour_count):
        if draw + AN_INSTANT < s.hours[t, k].opens + mixing <= s.hours[t, k].closes:
            later = min(later, s.hours[t, k].opens + mixing)
    return later
