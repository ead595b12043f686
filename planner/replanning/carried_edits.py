"""Taking the edits to a plan along to the rest of that plan, as far as they lie ahead."""

from dataclasses import replace

from planner.core.plan import Lot, Plan
from planner.core.problem import Problem
from planner.editing.draft import PlanState
from planner.editing.frozen_span import following
from planner.editing.lot_edits import in_running_order
from planner.scenarios.line_time import has_passed
from planner.scenarios.what_if import start_for


def carried_edits(
    original: PlanState, edited: PlanState, problem: Problem, rest: PlanState
) -> PlanState:
    """Return ``rest``, which is what ``problem`` has left of the original, with the edits.

    A lot that is finished stays so, and one that has begun runs on where it is. All have ids.
    """
    whole, left = ({lot.id: lot for lot in version.plan.lots} for version in (original, rest))
    sizes = {lot.id: lot.quantity for lot in edited.plan.lots}
    # Filling has taken something off these, or their period has ended.
    begun = [x for x in rest.plan.lots if x.id in whole and x != whole[x.id] and x.id in sizes]
    lots = [
        replace(lot, quantity=quantity)
        for lot in begun
        if (quantity := lot.quantity + sizes[lot.id] - whole[lot.id].quantity) > 0
    ]
    taken = {lot.id for lot in begun} | (whole.keys() - left.keys())
    for lot in (lot for lot in edited.plan.lots if lot.id not in taken):
        is_placed = start_for(Plan((lot,)), problem).lots
        lots += [_from_now(problem, lot)] if is_placed else filter(None, [left.get(lot.id)])
    plan = in_running_order(problem, start_for(Plan(tuple(lots)), problem))
    periods = problem.arrays.period_index
    # In the first period, a pin's quantity and position counted from that period's start.
    later = [name for name in periods if name != problem.periods[0].name]
    items, lines = problem.arrays.item_index, {None, *problem.arrays.line_index}
    pins = (
        *(pin for pin in rest.pins if pin.is_frozen or pin.period not in later),
        *(
            pin
            for pin in edited.pins
            if not pin.is_frozen and pin.period in later and pin.item in items and pin.line in lines
        ),
    )
    touches = (x for x in edited.touches if x.period in periods and x.item in items)
    return following(problem, rest, PlanState(plan, pins, tuple(touches)))


def _from_now(problem: Problem, lot: Lot) -> Lot:
    has_started = lot.not_before and has_passed(problem, lot.not_before)
    return replace(lot, not_before=None) if has_started else lot
