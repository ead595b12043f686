"""One plan's cost against another's, in words. Plain text."""

from planner.core import wording
from planner.core.arrays import tolerance
from planner.core.checker import Report
from planner.core.problem import Problem
from planner.core.result import Result


def own_plan_in_words(own: Report, other_cost: float, other: str) -> str:
    """For a plan that keeps every rule. ``other`` is such as "the released plan"."""
    cost, currency = own.cost.total, own.evaluation.problem.currency
    difference = wording.money(abs(cost - other_cost), currency)
    named = f"{other} ({wording.money(other_cost, currency)})"
    if abs(cost - other_cost) <= tolerance(other_cost):
        return f"Your plan keeps every rule, and costs the same as {other}."
    if cost < other_cost:
        return f"Your plan keeps every rule, and saves {difference} on {named}."
    return f"Your plan keeps every rule, and costs {difference} more than {named}."


def pinned_in_words(problem: Problem, result: Result, pins: int, cost_without: float) -> str:
    """For a plan that ``pins`` of the problem's make dearer than a plan of ``cost_without``."""
    more = wording.money((result.cost.total if result.cost else 0) - cost_without, problem.currency)
    yours = f"your {wording.count(pins, 'pin')}"
    costs = f"costs {more} more than the plan without {'it' if pins == 1 else 'them'}"
    if wording.is_best_possible(result):
        return f"This is the best plan with {yours}, which {costs}."
    gap = "" if result.gap is None else f" The gap is {wording.gap(result.gap)}."
    return f"This is the best plan found with {yours}, which {costs}.{gap}"


def improvement_in_words(start: Report, cost: float) -> str:
    """For a run that began from the plan of ``start``."""
    before, currency = start.cost.total, start.evaluation.problem.currency
    if not start.is_valid:
        broken = wording.count(len(start.violations), "rule")
        return f"The plan that this run started from broke {broken}. This one keeps them all."
    if before - cost <= tolerance(before):
        return "The search found nothing cheaper than the plan that it started from."
    return (
        f"This run saves {wording.money(before - cost, currency)} on the plan that it started "
        f"from, which costs {wording.money(before, currency)}."
    )
