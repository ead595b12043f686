"""A plan's costs and broken rules, one function for each, worked out anew where a move reaches.

Each is the twin of a part of the evaluator or the checker, and a property test holds them equal.
"""

import math

from planner.core.arrays import CLEAN, PRECISION
from planner.search.local.compiling import compiled, inlined
from planner.search.local.estimates import estimated_stops
from planner.search.local.fills import mark
from planner.search.local.journal import add_burden, past, put, set_breach, set_cost
from planner.search.local.layout import PINS, TANK_COUNT, WAREHOUSE, State
from planner.search.steadiness import RESIZING_SHARE


@inlined
def setup_item(s: State, m: int, t: int) -> int:
    """What the line is set up for as the period begins."""
    if t and not s.plant.carry_over:
        return CLEAN
    for before in range(t - 1, -1, -1):
        if s.counts[m, before]:
            return s.lots[m, before, s.counts[m, before] - 1].item
    return s.initial_items[m]


@inlined
def is_running(s: State, m: int, t: int, j: int) -> bool:
    """Return whether a first lot of the item in this slot is the rest of a running one."""
    return t == 0 and j == s.lines[m].running_item


@inlined
def next_busy(s: State, m: int, t: int) -> int:
    """The later period whose first setup depends on how this one ends; -1 if there is none."""
    for later in range(t + 1, len(s.periods) if s.plant.carry_over else 0):
        if s.counts[m, later]:
            return later
    return -1


@inlined
def overtime_cost(s: State, m: int, t: int, load: float) -> float:
    return max(load - s.slots[m, t].capacity, 0.0) * s.slots[m, t].overtime_cost


@compiled
def slot_terms(s: State, m: int, t: int) -> None:
    """Setups, line time, unit costs, and the rules on lots. A breach of those is in lots."""
    lots, count, slot = s.lots[m, t], s.counts[m, t], s.slots[m, t]
    changes, routes, at = s.changes[m], s.routes[m], setup_item(s, m, t)
    cost = load = broken = 0.0
    setups, most_runs = 0, s.plant.runs_per_period
    s.search.stamp += 1
    stamp = s.search.stamp
    for p in range(count):
        j, quantity = lots[p].item, lots[p].quantity
        route = routes[j]
        cost += route.unit_cost * quantity
        if p or j != at:
            change = changes[at, j]
            cost, load, setups = cost + change.cost, load + change.minutes, setups + 1
            runs = s.runs_in_slot[j] + 1 if s.seen[j] == stamp else 1
            broken += change.forbidden + (runs > most_runs or (j == at and most_runs == 1))
            s.seen[j], s.runs_in_slot[j] = stamp, runs
            if quantity < route.min_lot:
                run = quantity + (_continued(s, m, t, j) if p == count - 1 else 0.0)
                broken += past(route.min_lot, run) / s.items[j].typical
            if is_running(s, m, t, j):  # every other lot has been rounded
                broken += _is_off_multiple(s, j, quantity)
        load += route.minutes * quantity
        at = j
    if slot.change_cost:
        cost += slot.change_cost * _changes_to_start(s, m, t)
    if s.plant.has_stops:
        _likely_stop_terms(s, m, t, load)
    else:
        put(s, s.load, m, t, load)
        cost += overtime_cost(s, m, t, load)
        set_breach(s, s.plant.overload_rows + m, t, past(load, slot.most))
    set_cost(s, s.slot_cost, m, t, cost)
    set_breach(s, s.plant.lot_rows + m, t, broken + max(setups - slot.max_lots, 0.0))


@inlined
def _is_off_multiple(s: State, j: int, quantity: float) -> bool:
    step = s.items[j].multiple
    return step > 0 and past(step + abs(quantity - round(quantity / step) * step), step) > 0


@compiled
def _likely_stop_terms(s: State, m: int, t: int, busy: float) -> None:
    """Charge the slot for its estimated waits and cleanings, or for none without an estimate.

    Walking the line later replaces these terms with the true ones.
    """
    load, cleanings, missing = busy, 0.0, 0.0
    if s.plant.has_estimates:
        single_tank_wait, likely, missing = estimated_stops(s, m, t, setup_item(s, m, t))
        put(s, s.busy, m, t, busy)
        put(s, s.single_tank_wait, m, t, single_tank_wait)
        put(s, s.likely_cleanings, m, t, likely)
        # The wait for a start time shrinks as the lots before it grow, so it cannot be estimated.
        if not (s.search.is_exact and s.slots[m, t].has_start_time):
            load += max(likely_stop_minutes(s, m, t) + s.stop_error[m, t], 0.0)
        cleanings = max(likely + s.cleaning_error[m, t], 0.0)
        missing = 0.0 if s.plant.has_held_syrup and t == 0 else missing
    set_stop_terms(s, m, t, load, cleanings, missing)


@inlined
def likely_stop_minutes(s: State, m: int, t: int) -> float:
    line = s.lines[m]
    return (
        line.wait_share * s.single_tank_wait[m, t]
        + s.likely_cleanings[m, t] * line.cleaning_minutes
    )


@compiled
def set_stop_terms(s: State, m: int, t: int, load: float, cleanings: float, missing: float) -> None:
    """``missing`` is by how many litres the line's batches break their rules."""
    put(s, s.load, m, t, load)
    cost = cleanings * s.lines[m].cleaning_cost + overtime_cost(s, m, t, load)
    set_cost(s, s.stop_cost, m, t, cost)
    set_breach(s, s.plant.overload_rows + m, t, past(load, s.slots[m, t].most))
    rule = s.plant.batch_rows + m
    if missing:  # a few litres would otherwise cost too little to be worth a pallet more
        missing += s.tuning.least_batch_breach / s.lots_per_unit[rule]
    set_breach(s, rule, t, missing)


@inlined
def _continued(s: State, m: int, t: int, j: int) -> float:
    if s.plant.min_lot_runs_on and t + 1 < len(s.periods) and s.counts[m, t + 1]:
        first = s.lots[m, t + 1, 0]
        return first.quantity if first.item == j else 0.0
    return 0.0


@compiled
def _changes_to_start(s: State, m: int, t: int) -> float:
    changes, later, lots = float(s.slots[m, t].start_count), s.plant.most_lots + 2, s.lots[m, t]
    for p in range(s.counts[m, t]):
        s.made_in_slot[lots[p].item] = 0.0
    for p in range(s.counts[m, t]):
        s.made_in_slot[lots[p].item] += lots[p].quantity
    s.search.stamp += 1
    for p in range(s.counts[m, t] - 1, -1, -1):
        j = lots[p].item
        if s.seen[j] != s.search.stamp:
            s.seen[j], place = s.search.stamp, s.start_places[m, t, j]
            if place < 0:
                changes += 1
            else:
                changes, later = changes - 1 + (place > later), place
                before = s.start_quantities[m, t, j]
                if abs(s.made_in_slot[j] - before) > PRECISION * max(before, 1.0):
                    changes += RESIZING_SHARE + (s.made_in_slot[j] == 0)
    return changes


@compiled
def stock_terms(s: State, j: int) -> None:
    """Holding, backorders, safety stock, max cover and closing stock."""
    item, made, demand = s.items[j], s.made[j], s.demand[j]
    balance, cost, noise = item.opening, 0.0, 1e-9 * item.typical
    for t in range(len(demand)):
        balance += made[t] - demand[t]
        cost += max(item.holding * balance, item.backorder * (-balance - noise), 0.0)
        if item.has_stock_rules:
            cost += item.safety_cost * max(item.safety_stock - max(balance, 0.0), 0.0)
            cost += item.excess_cost * max(balance - s.cover_limit[j, t] - noise, 0.0)
    cost += item.closing_cost * max(item.closing_stock - max(balance, 0.0) - noise, 0.0)
    set_cost(s, s.item_cost, j, 0, cost)


@compiled
def warehouse_terms(s: State, j: int) -> None:
    """Also brings the item's balances up to date, which the moves read."""
    item, balance = s.items[j], s.items[j].opening
    for t in range(len(s.periods)):
        balance += s.made[j, t] - s.demand[j, t]
        more = item.space * (max(balance, 0.0) - max(s.balance[j, t], 0.0))
        has_days_after = s.plant.has_days and t + 1 < len(s.periods)
        if has_days_after and abs(balance - s.balance[j, t]) > 1e-12 * item.typical:
            mark(s, j, t + 1)
        put(s, s.balance, j, t, balance)
        if s.plant.has_warehouse and more != 0:
            period, stored = s.periods[t], s.stored[0, t] + more
            put(s, s.stored, 0, t, stored)
            overflow = period.overflow_cost * max(stored - period.space, 0.0)
            rise = set_cost(s, s.overflow_cost, 0, t, overflow)
            add_burden(s, t, rise + set_breach(s, WAREHOUSE, t, past(stored, period.space_limit)))


@inlined
def open_litres(s: State, syrup: int, t: int) -> float:
    return 0.0 if t else s.syrups[syrup].open_litres


@inlined
def tanks_for(s: State, syrup: int, t: int, litres: float) -> float:
    """Return how many tanks must be mixed if the period draws these litres."""
    beyond = litres - open_litres(s, syrup, t) - 0.2 * PRECISION * max(litres, 1.0)
    return max(math.ceil(beyond / s.plant.tank_litres), 0)


@compiled
def tank_terms(s: State, syrup: int, t: int) -> None:
    """Counted tanks: all full but one, which holds the minimum, and no more than the period has."""
    litres, size, least = s.litres[syrup, t], s.plant.tank_litres, s.syrups[syrup].least
    count = tanks_for(s, syrup, t, litres)
    last = litres - (count - 1) * size  # at most: it can take over what the open tank would give
    missing = past(litres + least - last, litres) if count else 0.0
    # A last tank that is nearly empty is as easily dropped as filled.
    breach = min(missing, last) if count > 1 else missing
    total = s.tank_counts[-1, t] + count - s.tank_counts[syrup, t]
    put(s, s.tank_counts, syrup, t, count)
    put(s, s.tank_counts, len(s.syrups), t, total)
    rise = set_breach(s, s.plant.syrup_rows + syrup, t, breach)
    add_burden(s, t, rise + set_breach(s, TANK_COUNT, t, max(total - s.periods[t].max_tanks, 0.0)))


@compiled
def material_terms(s: State, j: int, first: int, quantity: float) -> None:
    """So much more of the item is made in period ``first``."""
    for k in range(s.items[j].first_recipe, s.items[j].last_recipe):
        material, more = s.recipes[k].material, s.recipes[k].per_unit * quantity
        for t in range(first, len(s.periods)):
            limit = s.material_limit[material, t]
            if limit == math.inf:
                break
            put(s, s.used, material, t, s.used[material, t] + more)
            missing = past(s.used[material, t], limit)
            add_burden(s, t, set_breach(s, s.plant.material_rows + material, t, missing))


@compiled
def pin_terms(s: State, t: int) -> None:
    """The breach is in lots and places."""
    first, last = s.periods[t].first_pin, s.periods[t].last_pin
    if first == last:
        return
    for k in range(first, last):
        pin = s.pins[k]
        pin.made, pin.lots, pin.setups, pin.off = 0.0, 0, 0, s.plant.most_lots
        pin.lot_off = math.inf
    for m in range(len(s.lines)):
        carried = setup_item(s, m, t)
        for p in range(s.counts[m, t]):
            lot = s.lots[m, t, p]
            k = s.first_pin[lot.item, t]
            while 0 <= k < last and s.pins[k].item == lot.item:
                pin = s.pins[k]
                if pin.line < 0 or pin.line == m:
                    pin.made += lot.quantity
                    pin.lots += 1
                    pin.setups += p > 0 or carried == CLEAN or carried != lot.item
                    pin.off = min(pin.off, abs(p + 1 - pin.position))
                    if p + 1 == pin.position:
                        size = pin.lot_quantity
                        off = past(lot.quantity, size) + past(size, lot.quantity)
                        pin.lot_off = min(pin.lot_off, off)
                k += 1
    breach = 0.0
    for k in range(first, last):
        pin = s.pins[k]
        if pin.quantity >= 0:
            off = past(pin.made, pin.quantity) + past(pin.quantity, pin.made)
            breach += off / s.items[pin.item].typical + 0.1 * (off > 0)
        if pin.lot_quantity >= 0 and 0 < pin.lot_off < math.inf:
            breach += pin.lot_off / s.items[pin.item].typical + 0.1
        if pin.quantity == 0 and not pin.position:
            breach += pin.setups
        elif not pin.lots:
            breach += 1
        elif pin.position:
            breach += 0.5 * pin.off / (pin.off + 1)
    add_burden(s, t, set_breach(s, PINS, t, breach))
