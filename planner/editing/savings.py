"""One plan's cost against another's, in words. Plain text."""

from planner.core import wording
from planner.core.arrays import tolerance
from planner.core.checker import Report
from planner.core.evaluation import Evaluation
from planner.core.problem import Problem
from planner.core.result import Result
from planner.editing.plan_comparison import PlanComparison


def own_plan_in_words(comparison: PlanComparison, other: str) -> str:
    """For a plan that keeps every rule. ``other`` is such as "the released plan"."""
    (own, others), currency = comparison.figures, comparison.own.problem.currency
    difference = wording.money(abs(own.cost - others.cost), currency)
    named = f"{other} ({wording.money(others.cost, currency)})"
    if abs(own.cost - others.cost) <= tolerance(others.cost):
        costs = f"costs the same as {other}"
    elif own.cost < others.cost:
        costs = f"saves {difference} on {named}"
    else:
        costs = f"costs {difference} more than {named}"
    if comparison.is_whole:
        return f"Your plan keeps every rule, and {costs}."
    words = f"Your plan keeps every rule, but covers only {comparison.span}. There it {costs}."
    if abs(comparison.catching_up_cost) <= tolerance(others.cost):
        return words
    more = own.cost - others.cost + comparison.catching_up_cost
    amount = estimate_in_words(more, currency)
    in_all = f"costs {amount} more" if more > 0 else f"saves {amount}"
    return f"{words} Counting the stock that each leaves, it {in_all}."


def estimate_in_words(difference: float, currency: str) -> str:
    """Return its size to three figures, such as "about $ 40,500"."""
    return f"about {wording.money(float(f'{abs(difference):.3g}'), currency)}"


def pinned_in_words(problem: Problem, result: Result, pins: int, cost_without: float) -> str:
    """For a plan that ``pins`` of the problem's make dearer than a plan of ``cost_without``."""
    more = wording.money((result.cost.total if result.cost else 0) - cost_without, problem.currency)
    yours = f"your {wording.count(pins, 'pin')}"
    costs = f"costs {more} more than the plan without {'it' if pins == 1 else 'them'}"
    if wording.is_best_possible(result):
        return f"This is the best plan with {yours}, which {costs}."
    gap = "" if result.gap is None else f" The gap is {wording.gap(result.gap)}."
    return f"This is the best plan found with {yours}, which {costs}.{gap}"


def improvement_in_words(start: Report, found: Evaluation) -> str:
    """For a run that began from the plan of ``start``."""
    before, cost, currency = start.cost.total, found.cost.total, found.problem.currency
    if not start.is_valid:
        broken = wording.count(len(start.violations), "rule")
        return f"The plan that this run started from broke {broken}. This one keeps them all."
    if not (comparison := PlanComparison(start.evaluation, found)).is_whole:
        return (
            f"The plan that this run started from covered only {comparison.span}, so their costs "
            "do not compare."
        )
    if before - cost <= tolerance(before):
        return "The search found nothing cheaper than the plan that it started from."
    return (
        f"This run saves {wording.money(before - cost, currency)} on the plan that it started "
        f"from, which costs {wording.money(before, currency)}."
    )
