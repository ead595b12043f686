"""The planner's own pins in a period that has begun. They count from the moment of the replan."""

import math
from collections.abc import Iterator
from dataclasses import replace

from planner.core.calendar import minutes_gone, plan_minute
from planner.core.problem import Period, Pin
from planner.editing.pins import is_about
from planner.replanning.cut import Cut
from planner.replanning.fills import between


def carried_pins(cut: Cut, first: Period) -> Iterator[Pin]:
    """Yield the data's pins that are still to be kept, each for what is left of it."""
    for pin in cut.data.pins:
        if pin.period == first.name and cut.has_begun(first):
            yield from filter(None, [_rest_of_pin(cut, pin, cut.first_starts(first))])
        elif pin.period not in cut.over:
            yield pin


def _rest_of_pin(cut: Cut, pin: Pin, period_start: float) -> Pin | None:
    progress, problem = cut.progress, cut.planned
    if pin.not_before and plan_minute(problem, pin.not_before) <= progress.now:
        pin = replace(pin, not_before=None)
    planned = [lot for lot in progress.evaluation.lots if lot.period == pin.period]
    waiting = [lot for lot in progress.rest.lots if lot.period == pin.period]
    own = [lot for lot in progress.evaluation.plan.lots if is_about(pin, lot)]
    left = [lot for lot in waiting if is_about(pin, lot)]
    if own and not left:
        return pin if pin.quantity == 0 and pin.position is None else None
    fills = between(progress.fills, max(period_start, minutes_gone(problem)), math.inf)
    line = pin.line if problem.has_several_lines else None
    made = sum(x.quantity for x in fills if x.item == pin.item and line in (None, x.line))
    if pin.quantity:
        pin = replace(pin, quantity=max(pin.quantity - made, 0.0))
    if pin.position is None:
        return pin
    own_ids = {lot.id for lot in own}
    there = (lot for lot in planned if lot.position == pin.position and lot.id in own_ids)
    if (pinned := next(there, None)) is None:  # a pin that is newer than the plan
        gone = sum(line in (None, x.line) for x in planned) - sum(
            line in (None, x.line) for x in waiting
        )
        return replace(pin, position=max(pin.position - gone, 1))
    row = [lot for lot in waiting if lot.line == pinned.line]
    for position, lot in enumerate(row, start=1):
        if lot.id == pinned.id:
            size = pin.lot_quantity and max(pin.lot_quantity - pinned.quantity + lot.quantity, 0.0)
            return replace(pin, position=position, lot_quantity=size)
    return replace(pin, position=None, lot_quantity=None, not_before=None)
