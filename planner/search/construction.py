"""First plans."""

from collections.abc import Iterator

from planner.plan import Plan
from planner.problem import Problem


def first_plans(problem: Problem, start: Plan | None) -> Iterator[Plan]:
    yield Plan()
