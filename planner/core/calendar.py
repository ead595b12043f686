"""The calendar: when a line is open, and where a period's working minutes fall on the clock.

*Elapsed* minutes are real ones since a period began. *Working* minutes leave out a line's breaks.
"""

from __future__ import annotations

import copy
import math
from bisect import bisect
from collections.abc import Iterable, Sequence
from datetime import datetime, time, timedelta
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, TypeVar

from planner.core.plant_time import in_plant_time, minutes_between, storable, time_after

if TYPE_CHECKING:
    from planner.core.problem import Actual, Downtime, ExtraShift, Period, Problem, Shift

Span = tuple[datetime, datetime]
Stretch = tuple[float, float]  # elapsed minutes, unless it is said otherwise

MINUTES_A_DAY = 24 * 60
SYRUP_ROOM = "Syrup room"  # in place of a line's name
AN_INSTANT = 1e-6  # minutes
_ROOM_MARGIN = timedelta(days=14)
_Time = TypeVar("_Time", float, datetime)
_Record = TypeVar("_Record", "Shift", "Downtime", "ExtraShift")


def elapsed_at(problem: Problem, period: Period, moment: datetime) -> float:
    assert period.start is not None
    return minutes_between(period.start, moment, problem.time_zone)


def moment_at(problem: Problem, period: Period, elapsed: float) -> datetime:
    assert period.start is not None
    return time_after(period.start, elapsed, problem.time_zone)


def nearest_minute(elapsed: float) -> int:
    """Return the minute that people are shown. A half goes up, whichever way float noise falls."""
    return int((elapsed + 0.5 + AN_INSTANT) // 1)


def plan_minute(problem: Problem, moment: datetime) -> float:
    """Return a plant time as minutes since the first period began."""
    return elapsed_at(problem, problem.periods[0], moment)


def plan_moment(problem: Problem, minute: float) -> datetime:
    """Return the plant time so many minutes after the first period began, as it is stored."""
    return storable(moment_at(problem, problem.periods[0], minute), problem.time_zone)


def period_minutes(problem: Problem, period: Period) -> float:
    assert period.end is not None
    return elapsed_at(problem, period, period.end)


def minutes_gone(problem: Problem) -> float:
    """Return how much of the first period lies before the moment from which it is planned."""
    first = problem.periods[0]
    if problem.plan_from is None or first.start is None:
        return 0.0
    return max(elapsed_at(problem, first, problem.plan_from), 0.0)


def begun_at(problem: Problem, period: str | None) -> datetime | None:
    """Return the time from which the period of that name is planned, if a part of it is over."""
    return problem.plan_from if problem.has_begun and period == problem.periods[0].name else None


def plan_start(problem: Problem) -> datetime:
    """Return the wall clock's time at which the plan of a problem with dates starts."""
    start = problem.plan_from if problem.has_begun else problem.periods[0].start
    assert start is not None
    return in_plant_time(start, problem.time_zone).replace(tzinfo=None)


def of_line(records: Iterable[_Record], line: str | None) -> list[_Record]:
    """A record that names no line is every line's, but not the syrup room's."""
    return [r for r in records if r.line == line or (r.line is None and line != SYRUP_ROOM)]


def stretches_of(
    problem: Problem, period: Period, records: Iterable[Actual | Downtime | ExtraShift]
) -> list[Stretch]:
    return [_stretch(problem, period, (record.start, record.end)) for record in records]


def weekly_shifts(shifts: Sequence[Shift], first: datetime, last: datetime) -> list[Span]:
    """Return the shifts' dates and times, from the day before ``first`` until ``last``."""
    spans, day = [], datetime.combine(first.date(), time()) - timedelta(days=1)
    while day < last:
        for shift in shifts:
            if shift.weekday == day.weekday():
                overnight = MINUTES_A_DAY if shift.end_minute <= shift.start_minute else 0
                start = day + timedelta(minutes=shift.start_minute)
                spans.append((start, day + timedelta(minutes=shift.end_minute + overnight)))
        day += timedelta(days=1)
    return spans


class LineCalendar:
    """One line's hours in one period. A line with no weekly shifts is always open."""

    def __init__(self, problem: Problem, period: Period, line: str | None) -> None:
        self.has_shifts = bool(problem.shifts and period.start and period.end)
        self.length = math.inf
        self.begins = 0.0  # the elapsed minute before which nothing is planned
        self.downtime: list[Stretch] = []
        self.regular: list[Stretch] = []  # the weekly shifts less downtime
        self.extra: list[Stretch] = []  # what the extra shifts add to them
        if period.start is not None and period.end is not None:
            self.length = period_minutes(problem, period)
            self.downtime = stretches_of(problem, period, of_line(problem.downtime, line))
            weekly, extra = _shift_stretches(problem, period, line, period.start, period.end)
            if self.has_shifts:
                is_always_open = not of_line(problem.shifts, line)
                hours = [(0.0, self.length)] if is_always_open else weekly
                self.regular = without(hours, self.downtime)
            self.extra = without(extra, weekly + self.downtime)
        self.open = joined(self.regular + self.extra) if self.has_shifts else []
        self._first_opening = self.open[0][0] if self.open else 0.0

    def since(self, elapsed: float) -> LineCalendar:
        """Return the calendar without the hours before that minute."""
        rest, gone = copy.copy(self), [(0.0, elapsed)]
        rest.begins = elapsed
        rest.regular, rest.extra = without(self.regular, gone), without(self.extra, gone)
        rest.open = without(self.open, gone)
        return rest

    @property
    def minutes_not_down(self) -> float:
        return minutes_in(without([(self.begins, self.length)], self.downtime))

    @property
    def minutes_in_order(self) -> float:
        """The most that the line can work with all overtime after its last shift."""
        if not self.has_shifts:
            return math.inf
        closes = self.open[-1][1] if self.open else self.begins
        after = without([(closes, self.length)], self.downtime)
        return minutes_in(self.open + after)

    def clock(self, minutes: float) -> Clock:
        """Return the open hours, lengthened until they hold ``minutes``.

        Overtime follows the period's last shift, then the earlier ones, then comes before the
        first, and avoids downtime. What still does not fit runs past the period's end.
        """
        if not self.has_shifts:
            return Clock(begins=self.begins)
        hours, missing = list(self.open), minutes - minutes_in(self.open)
        closed = hours + self.downtime
        free = without([(self.begins, self.length)], closed) if missing > 1e-3 else []
        ends = [end for _, end in hours]
        before_first = [gap for gap in free if gap[0] < self._first_opening]
        after_shifts = sorted(free[len(before_first) :], key=lambda gap: -bisect(ends, gap[0]))
        beyond = max(self.length, self.begins), math.inf
        for gap in [*after_shifts, *reversed(before_first), beyond]:
            if missing <= 1e-3:
                break
            taken = min(missing, gap[1] - gap[0])
            is_early = gap in before_first
            hours.append((gap[1] - taken, gap[1]) if is_early else (gap[0], gap[0] + taken))
            missing -= taken
        return Clock(joined(hours) or [(self.begins, self.begins)])


def mixing_hours(problem: Problem, period: Period) -> list[Stretch]:
    """Return when the syrup room is open.

    From ``_ROOM_MARGIN`` after the period it always is, so that an overloaded plan has times too.
    """
    shifts, downtime = of_line(problem.shifts, SYRUP_ROOM), of_line(problem.downtime, SYRUP_ROOM)
    if not (shifts or downtime) or period.start is None or period.end is None:
        return [(-math.inf, math.inf)]
    first, last = period.start - _ROOM_MARGIN, period.end + _ROOM_MARGIN
    whole = _stretch(problem, period, (first, last))
    weekly, extra = _shift_stretches(problem, period, SYRUP_ROOM, first, last)
    hours = without(weekly + extra if shifts else [whole], stretches_of(problem, period, downtime))
    return joined([*hours, (whole[1], math.inf)])


class Clock:
    """Turns a line's working minutes into elapsed ones, and back."""

    def __init__(self, stretches: Sequence[Stretch] = (), *, begins: float = 0.0) -> None:
        """The line works on past the end of the last stretch.

        Without any, it works without a pause from the elapsed minute at which it ``begins``.
        """
        self.stretches = stretches
        self.starts = [start for start, _ in stretches] or [begins]
        *self.worked, total = accumulate((end - start for start, end in stretches), initial=0.0)
        self.worked = self.worked or [0.0]  # before each stretch
        self.minutes = total if stretches else math.inf
        # The length of the break before each stretch but the first.
        self.breaks = [later[0] - earlier[1] for earlier, later in pairwise(stretches)]

    def elapsed(self, minute: float, *, is_end: bool = False) -> float:
        """At a break, what ends does so before it and what starts does so after it."""
        k = max(bisect(self.worked, minute + (-AN_INSTANT if is_end else AN_INSTANT)) - 1, 0)
        return self.starts[k] + minute - self.worked[k]

    def working(self, elapsed: float) -> float:
        k = max(bisect(self.starts, elapsed) - 1, 0)
        minute = self.worked[k] + max(elapsed - self.starts[k], 0.0)
        return min(minute, self.worked[k + 1]) if k + 1 < len(self.worked) else minute

    def next_opening(self, elapsed: float) -> float:
        k = bisect(self.starts, elapsed + AN_INSTANT)
        return self.starts[k] if k < len(self.starts) else math.inf

    def long_breaks(self, least: float) -> list[float]:
        """Return the working minutes at which a break of at least that length falls."""
        breaks = zip(self.worked[1:], self.breaks, strict=True)
        return [minute for minute, length in breaks if length >= least - AN_INSTANT]

    def pieces(self, start: float, end: float) -> list[Stretch]:
        """Return those working minutes as elapsed ones, cut at every break."""
        inside = (minute for minute in self.worked if start + 1e-3 < minute < end - 1e-3)
        pieces = []
        for first, last in pairwise([start, *inside, end]):
            k = max(bisect(self.worked, first + 1e-3) - 1, 0)
            begins = self.starts[k] + max(first - self.worked[k], 0.0)
            pieces.append((begins, begins + last - first))
        return pieces


def minutes_in(stretches: Iterable[Stretch]) -> float:
    return sum((end - start for start, end in stretches), 0.0)


def joined(stretches: Iterable[Stretch]) -> list[Stretch]:
    """Return them in order, with those that touch made one."""
    whole: list[Stretch] = []
    for start, end in sorted(stretch for stretch in stretches if stretch[0] < stretch[1]):
        if whole and start <= whole[-1][1] + AN_INSTANT:
            whole[-1] = (whole[-1][0], max(end, whole[-1][1]))
        else:
            whole.append((start, end))
    return whole


def without(
    stretches: list[tuple[_Time, _Time]], holes: Iterable[tuple[_Time, _Time]]
) -> list[tuple[_Time, _Time]]:
    stretches = [(start, end) for start, end in stretches if start < end]
    for hole_start, hole_end in holes:
        stretches = [
            piece
            for start, end in stretches
            for piece in ((start, min(end, hole_start)), (max(start, hole_end), end))
            if piece[0] < piece[1]
        ]
    return stretches


def _stretch(problem: Problem, period: Period, span: Span) -> Stretch:
    return elapsed_at(problem, period, span[0]), elapsed_at(problem, period, span[1])


def _shift_stretches(
    problem: Problem, period: Period, line: str | None, first: datetime, last: datetime
) -> tuple[list[Stretch], list[Stretch]]:
    """Return the line's weekly shifts and its extra ones between two times."""
    earliest, latest = _stretch(problem, period, (first, last))
    spans = weekly_shifts(of_line(problem.shifts, line), first, last)
    weekly = [_stretch(problem, period, span) for span in spans]
    extra = stretches_of(problem, period, of_line(problem.extra_shifts, line))
    weekly, extra = (
        joined((max(start, earliest), min(end, latest)) for start, end in kind)
        for kind in (weekly, extra)
    )
    return weekly, extra
