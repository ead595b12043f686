"""The calendar days of a dated problem, and the period that each belongs to."""

from __future__ import annotations

from bisect import bisect
from datetime import date, datetime, time, timedelta
from typing import TYPE_CHECKING

import numpy as np

from planner.core.calendar import SYRUP_ROOM, elapsed_at, plan_start
from planner.core.plant_time import as_plant_time

if TYPE_CHECKING:
    from planner.core.problem import Problem

_A_DAY = timedelta(days=1)
_NOON = time(12)
_MONDAY_TO_FRIDAY = frozenset(range(5))


def day_of(problem: Problem, moment: datetime) -> date:
    """Return the plant's day on which a time falls."""
    if moment.tzinfo is not None and problem.time_zone is not None:
        moment = as_plant_time(moment, problem.time_zone)
    return moment.date()


def first_day(problem: Problem) -> date:
    """Return the day on which the plan of a problem with dates starts."""
    return plan_start(problem).date()


class Days:
    """The days from the one on which the plan starts to the last whose noon is planned.

    A day belongs to the period that has its noon, and a day in a gap to the period before it. The
    days of the first period that are over have negative numbers.
    """

    def __init__(self, problem: Problem) -> None:
        starts = [period.start for period in problem.periods if period.start]
        ends = [period.end for period in problem.periods if period.end]
        self.first = first_day(problem)
        self.gone = (self.first - starts[0].date()).days
        last_days = [
            max(_last_day(end), start.date()) for start, end in zip(starts, ends, strict=True)
        ]
        count = max(self.index(last_days[-1]), 0) + 1
        self.dates = [self.first + n * _A_DAY for n in range(count)]
        midnights = [datetime.combine(day + _A_DAY, time()) for day in self.dates]
        # When each day ends, in minutes since the first period began.
        self.midnights = np.array([elapsed_at(problem, problem.periods[0], at) for at in midnights])
        # Of several periods within one day, the last that ends by its midnight has the day.
        self.periods = np.array(
            [
                max(bisect(starts, datetime.combine(day, _NOON)), bisect(ends, midnight), 1) - 1
                for day, midnight in zip(self.dates, midnights, strict=True)
            ]
        )
        # By period, its days without those of the gap after it. None has fewer than one.
        first_days = np.searchsorted(self.periods, np.arange(len(starts))).tolist()
        first_days[0] = -self.gone
        if starts[0].time() > _NOON:  # like the later weeks, one from Sunday 22:00 has no Sunday
            first_days[0] += 1
        self.of_period = [
            range(min(first, last), last + 1)
            for first, last in zip(first_days, map(self.index, last_days), strict=True)
        ]
        # By period, its last day or, if all its days are over, the plan's first.
        self.last_days = [max(own[-1], 0) for own in self.of_period]
        shifts = (shift for shift in problem.shifts if shift.line != SYRUP_ROOM)
        self._weekdays = {shift.weekday for shift in shifts} or _MONDAY_TO_FRIDAY

    def __len__(self) -> int:
        return len(self.dates)

    def index(self, day: date) -> int:
        """Return the day's number. It is negative before the first, and may be past the last."""
        return (day - self.first).days

    def working_days(self, t: int) -> list[int]:
        """Return the period's days on which a weekly shift starts or, with none, its last day.

        Downtime and extra shifts do not count, since a stop of the line moves no demand.
        """
        days = self.of_period[t]
        working = [d for d in days if (self.first.weekday() + d) % 7 in self._weekdays]
        return working or [days[-1]]


def _last_day(end: datetime) -> date:
    return end.date() if end.time() > _NOON else end.date() - _A_DAY
