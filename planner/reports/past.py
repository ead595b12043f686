"""What lies before a plan that starts within its first period.

Times are elapsed minutes since that period began.
"""

from collections import defaultdict
from datetime import datetime
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from planner.core import wording
from planner.core.calendar import (
    AN_INSTANT,
    Clock,
    LineCalendar,
    Stretch,
    begun_at,
    minutes_gone,
    plan_start,
    stretches_of,
    without,
)
from planner.core.evaluation import Evaluation, LineUse
from planner.core.problem import Actual, Problem
from planner.core.timeline import TimedLot


class Filled(NamedTuple):
    """A row of Filled so far. It may start before the first period."""

    row: Actual
    start: float
    end: float


FILLED_HEADINGS = ("Filled so far", "Left to fill")  # of a lot that was started before the plan


class LinePast:
    """One line's first period until its first lot can start."""

    def __init__(self, problem: Problem, line: str | None) -> None:
        data, first = problem.arrays, problem.periods[0]
        m = data.line_index[line]
        self.until = minutes_gone(problem)
        self.begins = data.lines[m].calendars[0].begins  # when it is no longer busy
        self._calendar = LineCalendar(problem, first, data.lines[m].name)
        rows = [row for row in problem.filled_so_far if data.line_index.get(row.line) == m]
        spans = zip(rows, stretches_of(problem, first, rows), strict=True)
        filled = (Filled(row, *span) for row, span in spans if span[1] > 0 and row.quantity)
        self.filled = sorted(filled, key=lambda one: one.start)

    @property
    def clock(self) -> Clock:
        """The line's working time since the period began, and not only since the plan did."""
        return self._calendar.clock(0.0)

    @property
    def open(self) -> list[Stretch]:
        """The working time that has passed."""
        hours = self._calendar.open if self._calendar.has_shifts else [(0.0, self.until)]
        return without(hours, [(self.until, float("inf"))])

    @property
    def busy(self) -> list[Stretch]:
        """The time in which the line finishes a changeover or a cleaning."""
        if self.begins - self.until < AN_INSTANT:
            return []
        return self.clock.pieces(self.clock.working(self.until), self.clock.working(self.begins))

    def pieces(self, filled: Filled) -> list[Stretch]:
        """Return the row's time in this period, without the whole breaks that it spans."""
        start, end = max(filled.start, 0.0), min(filled.end, self.until)
        breaks = ((one[1], later[0]) for one, later in pairwise(self._calendar.open))
        return without([(start, end)], (gap for gap in breaks if start < gap[0] and gap[1] < end))


def past_of(problem: Problem, period: str, line: str | None) -> LinePast | None:
    """Return the line's past if the period is one that has begun."""
    return LinePast(problem, line) if begun_at(problem, period) else None


def is_over(problem: Problem, use: LineUse, t: int) -> bool:
    """Return whether the line's period has begun, and has neither time nor work left."""
    is_unused = not (use.work[t] or use.line.capacity[t] > AN_INSTANT)
    return problem.has_begun and t == 0 and is_unused


def filled_by_id(problem: Problem) -> dict[str | None, float]:
    """Return by lot id what was filled before the plan."""
    by_id = defaultdict[str | None, float](float)
    for row in problem.filled_so_far:
        by_id[row.order] += row.quantity
    return dict(by_id)


@lru_cache(maxsize=16)
def filled_before(evaluation: Evaluation) -> dict[TimedLot, float]:
    """Return the lots that were started before the plan, each with what it had filled by then.

    A line's last row with no order counts for the lot that the line carries on with.
    """
    problem, by_id = evaluation.problem, filled_by_id(evaluation.problem)
    filled = {}
    for lot in (lot for lot in evaluation.lots if lot.quantity and by_id):
        quantity = by_id.get(evaluation.ids[lot], 0.0)
        if not quantity and lot.setup == "carried":
            past = past_of(problem, lot.period, lot.line)
            last = past.filled[-1].row if past and past.filled else None
            if last and (last.item, last.order) == (lot.item, None):
                quantity = last.quantity
        if quantity:
            filled[lot] = quantity
    return filled


def continuation_in_words(evaluation: Evaluation, lot: TimedLot) -> str:
    """Return such as "300 cases are filled, and 600 are left", or nothing for a new lot."""
    if not (filled := filled_before(evaluation).get(lot)):
        return ""
    done = wording.units(filled, evaluation.problem.unit)
    return f"{done} are filled, and {wording.units(lot.quantity)} are left"


def holds_from(problem: Problem) -> datetime | None:
    """Return when a plan with Plan from takes over. Until its first period, it has no lots."""
    return plan_start(problem) if problem.plan_from and problem.is_dated else None


def begun_in_words(problem: Problem) -> str:
    """Return what the figures of a first period that has begun are for, or else nothing."""
    if problem.plan_from is None or not problem.has_begun:
        return ""
    return (
        f"The figures for {problem.periods[0].name} are for what is left of it from "
        f"{wording.moment(problem.plan_from)}."
    )


def period_labels(problem: Problem) -> list[str]:
    """Return the periods' names as they stand over figures, such as "Rest of Week 9"."""
    first, *later = (period.name for period in problem.periods)
    return [f"Rest of {first}" if problem.has_begun else first, *later]
