"""An estimate of a slot's waits and cleanings from its own lots alone.

With a syrup room, the dispatch ties all of a period's lines together, and takes tens of times as
long as the rest of a move. Most moves are refused on this estimate, and early in a round all are
judged by it.
"""

import math

from planner.search.local.compiling import compiled
from planner.search.local.journal import past
from planner.search.local.layout import State


@compiled
def estimated_stops(s: State, m: int, t: int, at: int) -> tuple[float, int, float]:
    """Return how long the line would wait if it had one tank, its cleanings, and the litres that
    its batches are short of. It begins the period set up for the item ``at``.
    """
    line, lots, count = s.lines[m], s.lots[m, t], s.counts[m, t]
    single_tank_wait = missing = litres = pause = 0.0
    filled, cleanings = s.since_cleaning[m, t - 1] if t else line.since_cleaning, 0
    is_first = True
    for p in range(count):
        j, quantity = lots[p].item, lots[p].quantity
        item, minutes = s.items[j], s.changes[m, at, j].minutes
        if line.clean_every < math.inf:
            if minutes >= line.cleaning_minutes and minutes > 0:
                filled = 0.0
            filled += quantity * s.routes[m, j].minutes
            if filled > line.clean_every:
                due = int(filled / line.clean_every)
                filled, cleanings = filled - due * line.clean_every, cleanings + due
        if litres == 0:
            pause += minutes
        litres += quantity * item.litres
        if litres > 0 and (p + 1 == count or s.items[lots[p + 1].item].syrup != item.syrup):
            syrup = s.syrups[item.syrup]
            single_tank_wait += syrup.mixing * (math.ceil(litres / line.batch_litres - 1e-7) - 1)
            single_tank_wait += 0.0 if is_first else max(syrup.mixing - pause, 0.0)
            missing += past(syrup.least, litres)
            litres, pause, is_first = 0.0, 0.0, False
        at = j
    return single_tank_wait, cleanings, missing
