"""A line's period cut into its shifts, and the time between them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from itertools import pairwise, product

from planner.core import wording
from planner.core.calendar import Span, elapsed_at, of_line, period_minutes, weekly_shifts
from planner.core.plant_time import minutes_between
from planner.core.problem import Period, Problem, Shift
from planner.reports.times import end_in_words, has_calendar

_LARGE_LOT = 100  # from here on, a shift's part of it is a whole number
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
        name = f"{wording.day(start)}\n{_hours(start, end)}{note}"
        return Window(elapsed_at(problem, period, start), elapsed_at(problem, period, end), name)

    spans = weekly_shifts(of_line(problem.shifts, line) or _WHOLE_DAYS, period.start, period.end)
    # Of shifts that overlap, a weekly one gives the name, and of those the one that began last.
    shifts = [window(*span) for span in sorted(spans, reverse=True)]
    shifts += [window(*span, "\nExtra shift") for span in _extra_shifts(problem, period, line)]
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


def shared_shift_notes(problem: Problem, period: Period, line: str | None) -> Iterator[str]:
    """Yield a sentence for each shift that is partly on the page of a neighbouring period."""
    if not has_calendar(problem):
        return
    assert period.start is not None and period.end is not None
    weekly = weekly_shifts(of_line(problem.shifts, line), period.start, period.end)
    spans = dict.fromkeys((*weekly, *_extra_shifts(problem, period, line)))

    def is_in(span: Span, one: Period) -> bool:
        start, end = (elapsed_at(problem, one, moment) for moment in span)
        return start < period_minutes(problem, one) and end > 0

    t = problem.arrays.period_index[period.name]
    before, after = problem.periods[max(t - 1, 0) : t], problem.periods[t + 1 : t + 2]
    for neighbours, verb in ((before, "begins"), (after, "continues")):
        for other, (start, end) in product(neighbours, spans):
            if is_in((start, end), period) and is_in((start, end), other):
                shift = f"{wording.day(start)} {_hours(start, end)}"
                yield f"The shift of {shift} {verb} on the page for {other.name}."


def _hours(start: datetime, end: datetime) -> str:
    return f"{start:%H:%M}–{end_in_words(end)}"


def _extra_shifts(problem: Problem, period: Period, line: str | None) -> Iterator[Span]:
    """A shift's rows name no day, so one of a day or more is cut at the period's midnights."""
    assert period.start is not None and period.end is not None
    first, zone = datetime.combine(period.start.date(), time()), problem.time_zone
    midnights = [first + timedelta(days=day) for day in range((period.end - first).days + 2)]
    for shift in of_line(problem.extra_shifts, line):
        on_the_wall = shift.end.replace(tzinfo=None) - shift.start.replace(tzinfo=None)
        cuts = [
            midnight
            for midnight in (midnights if on_the_wall >= timedelta(days=1) else ())
            if minutes_between(shift.start, midnight, zone) > 0
            and minutes_between(midnight, shift.end, zone) > 0
        ]
        yield from pairwise([shift.start, *cuts, shift.end])


def rounded_so_far(so_far: float, lot: float, *, is_whole: bool = False) -> float:
    """Round what is filled of a lot by the end of a shift, so that the shifts' parts add up."""
    decimals = 0 if is_whole or lot >= _LARGE_LOT else 1
    return lot if so_far > lot - 1e-6 else min(round(so_far, decimals), lot)
