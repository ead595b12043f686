"""A line's period cut into its shifts, and the time between them."""

import math
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise

from planner.core import wording
from planner.core.calendar import elapsed_at, of_line, period_minutes, weekly_shifts
from planner.core.problem import Period, Problem, Shift
from planner.reports.times import has_calendar

_WHOLE_DAYS = tuple(Shift(weekday=day, start_minute=0, end_minute=0) for day in range(7))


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
    assert period.start is not None and period.end is not None

    def window(start: datetime, end: datetime, note: str = "") -> Window:
        name = f"{wording.day(start)}\n{start:%H:%M}–{end:%H:%M}{note}"
        return Window(elapsed_at(problem, period, start), elapsed_at(problem, period, end), name)

    spans = weekly_shifts(of_line(problem.shifts, line) or _WHOLE_DAYS, period.start, period.end)
    # Of shifts that overlap, a weekly one gives the name, and of those the one that began last.
    shifts = [window(*span) for span in sorted(spans, reverse=True)]
    shifts += [window(x.start, x.end, "\nExtra shift") for x in of_line(problem.extra_shifts, line)]
    length = period_minutes(problem, period)
    edges = sorted({min(max(edge, 0.0), length) for x in shifts for edge in (x.start, x.end)})
    windows: list[Window] = []
    for start, end in pairwise([-math.inf, *edges, math.inf]):
        inside = (x.name for x in shifts if 0 <= start < length and x.start <= start < x.end)
        name = next(inside, None)
        if windows and windows[-1].name == name:
            start = windows.pop().start
        windows.append(Window(start, end, name))
    return windows
