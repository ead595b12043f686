"""What TS, DL and SD cannot express, and a problem without it."""

from planner.core.problem import Problem
from planner.core.rules import inexpressible_in


def unsupported_in_words(problem: Problem) -> dict[str, str]:
    """Return each such rule by its name, with where it is set."""
    words = {}
    for rule in inexpressible_in(problem):
        column = f", column {rule.column}" if rule.column else ""
        words[rule.name] = f"{rule.name} (sheet {rule.sheet}{column})"
    return words


def within_scope(problem: Problem) -> Problem:
    for rule in inexpressible_in(problem):
        problem = rule.without(problem)
    return problem
