"""A planner's own plan for the whole of a period that has begun, cut to what is left of it."""

from collections import defaultdict
from dataclasses import replace

from planner.core import wording
from planner.core.calendar import minutes_gone
from planner.core.plan import Lot, Plan
from planner.core.problem import Problem
from planner.editing.pins import named_line
from planner.replanning.fills import Fill, between, fills_of
from planner.replanning.progress import SHORT_SHARE


def is_for_whole_period(problem: Problem, own: Plan, rest: Plan) -> bool:
    """Return whether the plan's quantities are nearer to the whole period's than to its rest's."""
    beyond_rest: defaultdict[str, float] = defaultdict(float)
    for plan, sign in ((own, 1), (rest, -1)):
        for lot in plan.lots:
            if lot.period == problem.periods[0].name:
                beyond_rest[lot.item] += sign * lot.quantity
    beyond_whole = beyond_rest.copy()
    for fill in _filled(problem):
        beyond_whole[fill.item] -= fill.quantity
    return sum(map(abs, beyond_whole.values())) < sum(map(abs, beyond_rest.values()))


def less_what_is_filled(problem: Problem, own: Plan) -> Plan:
    """Return the plan without what its first period has already filled.

    That comes off the item's earliest lots, on the line that filled it and then on any other.
    """
    lots, first = own.lots, problem.periods[0].name
    left = {k: lot.quantity for k, lot in enumerate(lots) if lot.period == first}
    filled: defaultdict[tuple[str, str | None], float] = defaultdict(float)
    for fill in _filled(problem):
        filled[fill.item, fill.line] += fill.quantity
    for on_any_line in (False, True):
        for item, line in filled:
            for k in (k for k in left if lots[k].item == item):
                if on_any_line or named_line(problem, lots[k].line) == line:
                    taken = min(left[k], filled[item, line])
                    left[k] -= taken
                    filled[item, line] -= taken

    def rest_of(k: int, lot: Lot) -> Lot | None:
        if left.get(k, lot.quantity) == lot.quantity:
            return lot
        is_done = left[k] <= SHORT_SHARE * lot.quantity
        return None if is_done else replace(lot, quantity=round(left[k], 9), not_before=None)

    return Plan(tuple(filter(None, (rest_of(k, lot) for k, lot in enumerate(lots)))))


def taken_off_in_words(problem: Problem, own: Plan, cut: Plan) -> str:
    """Return how the ``own`` plan was read, given what it was ``cut`` to."""
    assert problem.plan_from is not None
    name, since = problem.periods[0].name, wording.moment(problem.plan_from)
    if own == cut:
        return f"Your lots in {name} are all taken to be still to run from {since}."
    taken = sum(lot.quantity for lot in own.lots) - sum(lot.quantity for lot in cut.lots)
    return (
        f"What was filled before {since} is taken off your lots in {name}: "
        f"{wording.quantity(taken, problem.unit)}. Both plans are compared from then on."
    )


def _filled(problem: Problem) -> list[Fill]:
    return between(fills_of(problem, problem.filled_so_far), 0.0, minutes_gone(problem))
