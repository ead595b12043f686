"""Keeping a released plan steady: its first periods frozen, and a price on every later change."""

from dataclasses import replace
from itertools import takewhile

import numpy as np

from planner.core.checker import check
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.violations import Rule, Violation
from planner.editing.pins import freeze


def frozen(problem: Problem, plan: Plan, count: int) -> Problem:
    """With the first ``count`` periods pinned as in ``plan``, beside the problem's own pins."""
    span = (replace(pin, is_frozen=True) for pin in freeze(problem, (), plan, count))
    return replace(problem, pins=(*problem.pins, *span))


def thawed(problem: Problem) -> Problem:
    """Without a frozen span: the plant's data as it is."""
    own = tuple(pin for pin in problem.pins if not pin.is_frozen)
    return problem if own == problem.pins else replace(problem, pins=own)


def frozen_span(problem: Problem) -> list[str]:
    """Return the periods that a roll has frozen, in their order."""
    periods = {pin.period for pin in problem.pins if pin.is_frozen}
    return [name for name in problem.arrays.period_index if name in periods]


def thawed_after(problem: Problem, count: int) -> Problem:
    """Return the problem with only the first ``count`` periods of its frozen span."""
    freed = frozen_span(problem)[count:]
    kept = tuple(pin for pin in problem.pins if not (pin.is_frozen and pin.period in freed))
    return replace(problem, pins=kept) if freed else problem


def frozen_like(base: Problem, plan: Plan, variant: Problem) -> Problem:
    """Return the variant with the base's frozen span, for as long as ``plan`` can run in it.

    A lot that the planner has unpinned in the base stays free.
    """
    span = frozen_span(base)
    leading = takewhile(lambda period: period.name in span, variant.periods)
    count, _ = freezable(variant, plan, len(list(leading)))
    if not count:
        return variant
    held = {(pin.period, pin.item) for pin in base.pins if pin.is_frozen}
    pins = (
        pin
        for pin in frozen(variant, plan, count).pins
        if not pin.is_frozen
        or (pin.period, pin.item) in held
        or pin.item not in base.arrays.item_index
    )
    return replace(variant, pins=tuple(pins))


def freezable(problem: Problem, plan: Plan, count: int) -> tuple[int, Violation | None]:
    """How many of the first ``count`` periods can run as planned, and why the next cannot."""
    index, reason = problem.arrays.period_index, None
    broken = check(problem, plan).violations if count else ()
    if broken and index[broken[0].period] < count:
        count, reason = index[broken[0].period], broken[0]
    while count:  # what the span leaves in stock must fit the warehouse of later periods too
        span = Plan(tuple(lot for lot in plan.lots if index[lot.period] < count))
        full = [v for v in check(problem, span).violations if v.rule == Rule.WAREHOUSE]
        if not full:
            break
        count, reason = count - 1, full[0]
    return count, reason


def usual_change_cost(problem: Problem) -> float:
    """Half of a middling changeover, since moving a lot is two changes: one less and one more.

    Where setups are free, a twentieth of what holding an item's demand for a period costs.
    """
    data = problem.arrays
    for costs, share in (
        (np.concatenate([line.changeover_cost[line.allowed] for line in data.lines]), 0.5),
        (np.concatenate([line.startup_cost[line.can_make] for line in data.lines]), 0.5),
        (data.holding_cost * data.demand.mean(axis=1), 0.05),
    ):
        if (costs > 0).any():
            return float(f"{share * np.median(costs[costs > 0]):.2g}")
    return 0.0
