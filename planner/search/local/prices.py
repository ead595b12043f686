"""The prices of broken rules, and how often each slot is drawn. Both are reviewed often."""

from planner.search.local.compiling import compiled, inlined
from planner.search.local.fills import late_charge
from planner.search.local.journal import below, uniform
from planner.search.local.layout import PINS, State


@compiled
def review(s: State, done: float) -> None:
    """Revise the prices and the slots' chances. The share ``done`` of the round has passed."""
    tuning = s.tuning
    is_closing = done > 1 - tuning.closing_share
    is_urgent = s.search.broken > 0 and done > 1 - tuning.urgent_share
    if is_urgent:
        rise = tuning.urgent_rise ** (1 / (tuning.urgent_share * s.schedule.reviews))
        if_broken, if_held = max(rise, tuning.closing_rise), rise**tuning.urgent_creep
    elif is_closing:
        if_broken, if_held = tuning.closing_rise, tuning.closing_creep
    else:
        if_broken, if_held = tuning.price_rise, tuning.price_fall
    _review_prices(s, if_broken, if_held, tuning.floor_rise**done)
    if s.schedule.eases_lateness:
        _review_late_weights(s, done)
    _weigh_slots(s, is_closing, tuning.urgent_focus if is_urgent else 1.0)


@inlined
def any_slot(s: State) -> tuple[int, int]:
    """Draw one of the round's slots, each as often as its chance says."""
    schedule = s.schedule
    while True:
        m = s.chosen_lines[below(s, schedule.line_count)]
        t = schedule.first_period + below(s, schedule.end_period - schedule.first_period)
        if s.slot_chance[m, t] >= 1 or uniform(s) < s.slot_chance[m, t]:
            return m, t


@compiled
def _review_prices(s: State, if_broken: float, if_held: float, floor: float) -> None:
    """Multiply each price by one of the two factors, and its lowest value by ``floor``.

    So a broken rule's price rises until it holds, and then sinks until it is broken again.
    """
    first_of_slots, end_of_slots = s.plant.overload_rows, s.plant.syrup_rows
    for rule in range(len(s.price)):
        lowest, highest = s.price_range[rule, 0] * floor, s.price_range[rule, 1]
        rise = if_broken**s.tuning.batch_pace if rule >= s.plant.batch_rows else if_broken
        for t in range(len(s.periods)):
            breach, old = s.breach[rule, t], s.price[rule, t]
            # A pin is never worth breaking: few moves could mend it.
            factor = rise if breach or rule == PINS else if_held
            s.price[rule, t] = min(max(old * factor, lowest), highest)
            if not first_of_slots <= rule < end_of_slots:
                s.burden[0, t] += breach * (s.price[rule, t] - old)


@compiled
def _review_late_weights(s: State, done: float) -> None:
    """Lateness is priced like a broken rule, but never above its true cost.

    That cost is mostly so high that no lot could move past a day on which its item is needed.
    """
    tuning = s.tuning
    least_price = s.plant.typical_cost * tuning.least_late_price * tuning.late_floor_rise**done
    closing = min(max((done - tuning.late_closing_from) / tuning.late_closing_share, 0.0), 1.0)
    pace = 1000 / s.schedule.reviews
    if_late, if_on_time = tuning.late_rise**pace, tuning.late_fall**pace
    for j in range(len(s.items)):
        item = s.items[j]
        lowest = least_price / max(item.late_cost * item.typical, least_price)
        lowest **= 1 - closing
        for t in range(len(s.periods)):
            weight = s.late_weight[j, t] * (if_late if s.late_cost[j, t] else if_on_time)
            s.late_weight[j, t] = min(max(weight, lowest), 1.0)


@compiled
def _weigh_slots(s: State, is_closing: bool, damping: float) -> None:
    """Most moves go to the slots where time is dear or much is owed, since most can be saved there.

    As the round closes, those that break a rule are drawn most often too. The chance of every
    other slot is multiplied by ``damping``.
    """
    plant, tuning, most = s.plant, s.tuning, 1.0
    for t in range(len(s.periods)):
        owed = 0.0
        for j in range(len(s.items)):
            owed += s.items[j].backorder * max(-s.balance[j, t], 0.0)
            owed += late_charge(s, j, t) if plant.has_days else 0.0
        for m in range(len(s.lines)):
            setup_time = s.price[plant.overload_rows + m, t] * plant.typical_minutes
            at_stake = max(setup_time, owed * tuning.owed_weight / len(s.lines))
            s.slot_chance[m, t] = max(at_stake / plant.typical_cost, 1.0)
            most = max(most, s.slot_chance[m, t])
    for m in range(len(s.lines)):
        for t in range(len(s.periods)):
            share = max((s.slot_chance[m, t] / most) ** tuning.focus, tuning.least_slot_chance)
            s.slot_chance[m, t] = 1.0 if is_closing and _breaks_a_rule(s, m, t) else share * damping


@inlined
def _breaks_a_rule(s: State, m: int, t: int) -> bool:
    plant, breach = s.plant, s.breach
    own = breach[plant.overload_rows + m, t] + breach[plant.lot_rows + m, t]
    return own + breach[plant.batch_rows + m, t] > 0
