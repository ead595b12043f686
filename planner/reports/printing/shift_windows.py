"""A line's period cut into its shifts, and the time between them."""

import math
from bisect import bisect
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise

from planner.core import wording
from planner.core.calendar import MINUTES_A_DAY, Span, shifts_of
from planner.core.problem import Period, Problem
from planner.reports.times import has_calendar, midnight_before


@dataclass(frozen=True)
class Window:
    """In elapsed minutes. No ``name``: it lies between shifts."""

    start: float
    end: float
    name: str | None


def shift_windows(problem: Problem, period: Period, line: str | None) -> list[Window]:
    """They cover all time. Without shifts there is one; a line that is always open has days."""
    if not has_calendar(problem):
        return [Window(-math.inf, math.inf, "")]
    first, last = period.start, period.end
    assert first is not None and last is not None
    shifts = sorted(_shifts(problem, period, line, last))
    edges = sorted({min(max(edge, first), last) for shift in shifts for edge in shift})
    minutes = [-math.inf, *((edge - first) / timedelta(minutes=1) for edge in edges), math.inf]
    names: list[str | None] = [None]
    for start, _ in pairwise(edges):
        # Of shifts that overlap, the one that began last.
        begun = shifts[: bisect(shifts, (start, datetime.max))]
        names.append(next((_name(*shift) for shift in begun[::-1] if shift[1] > start), None))
    return [Window(*span, n) for span, n in zip(pairwise(minutes), [*names, None], strict=True)]


def _shifts(problem: Problem, period: Period, line: str | None, last: datetime) -> list[Span]:
    own, spans = shifts_of(problem, line), []
    day = midnight_before(period) - timedelta(days=1)
    while day < last:
        hours = [(s.start_minute, s.end_minute) for s in own if s.weekday == day.weekday()]
        for start, end in hours if own else [(0, 0)]:
            end += MINUTES_A_DAY * (end <= start)
            spans.append((day + timedelta(minutes=start), day + timedelta(minutes=end)))
        day += timedelta(days=1)
    return spans


def _name(start: datetime, end: datetime) -> str:
    return f"{wording.day(start)}\n{start:%H:%M}–{end:%H:%M}"
