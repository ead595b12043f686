"""What lies before a run's start. Only runs with the same past can be held against each other."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime

from planner.core import wording
from planner.core.calendar import plan_start
from planner.core.days import day_of, first_day
from planner.core.problem import Problem
from planner.core.rules import begun_period
from planner.editing.frozen_span import freeze_in_words
from planner.scenarios.record_edits import unvalidated
from planner.workbook import schema

# The tables, and the columns or settings, in which a replan writes the state that it starts from.
_STATE_TABLES = frozenset({"Stock on hand", "Frozen span"})
_STATE_FIELDS = frozenset(
    {
        *(field for fields in schema.OPENING_FIELDS.values() for field in fields),
        "free_from",
        *(column.field for columns in begun_period.RULE.columns.values() for column in columns),
    }
    - {"plan_from", "freeze_hours"}
)


def have_same_past(one: Problem, other: Problem) -> bool:
    """Return whether both start at the same time, after the same fillings of their shared items."""
    if not any(problem.has_begun or problem.filled_so_far for problem in (one, other)):
        return True
    shared = one.arrays.item_index.keys() & other.arrays.item_index.keys()
    first, second = (
        Counter(
            (row.item, round(row.quantity, 4), row.start, row.end)
            for row in problem.filled_so_far
            if row.item in shared
        )
        for problem in (one, other)
    )
    return _start(one) == _start(other) and first == second


def start_in_words(problem: Problem) -> str:
    """Return from when the costs of a problem that has begun count, or else nothing."""
    start = _start(problem)
    return f"Costs count from {wording.moment(start)}." if start and problem.has_begun else ""


def same_past_in_words(problem: Problem) -> str:
    """Return what a problem that has begun shares with its base, or else nothing."""
    if not (start := start_in_words(problem)):
        return ""
    lots = freeze_in_words(problem)
    return f"{start} Both plans have the same past." + (f" Frozen: {lots}." if lots else "")


def other_past_in_words(base: Problem, other: Problem) -> str:
    was, start = _start(base), _start(other)
    reason = "They start from different actuals"
    if was != start:
        first, second = (wording.moment(at) if at else "no date" for at in (was, start))
        reason = f"The base runs from {first} and this plan from {second}"
    return f"{reason}, so their costs do not compare. Try the change again on the released plan."


def is_left_by_the_past(table: str, row: str, column: str) -> bool:
    """Return whether the entry of the input is one that the passing of time changes."""
    heading = row if table == "Settings" else column
    return table in _STATE_TABLES or heading.lower().replace(" ", "_") in _STATE_FIELDS


def without_orders_past(problems: Sequence[Problem]) -> list[Problem]:
    """Return the problems without the orders that are due before the last of them starts."""
    day = max(first_day(problem) for problem in problems if problem.is_dated)
    return [
        unvalidated(one, orders=tuple(x for x in one.orders if day_of(one, x.due) >= day))
        for one in problems
    ]


def _start(problem: Problem) -> datetime | None:
    return plan_start(problem) if problem.is_dated else None
