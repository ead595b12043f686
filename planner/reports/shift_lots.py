"""A day's shifts on each line, and the lots planned in them, as the print pack has them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import NamedTuple

from planner.core.calendar import moment_at, period_minutes, plan_start
from planner.core.plant_time import on_the_wall
from planner.core.problem import Period, Problem
from planner.reports.plans_in_force import (
    InForce,
    PastPlan,
    PlannedFilling,
    line_names,
    spells_between,
)
from planner.reports.printing.shift_windows import rounded_so_far, shift_windows
from planner.reports.times import has_calendar

BETWEEN_SHIFTS = "Outside the shifts"
_A_DAY = timedelta(days=1)
_A_SECOND = timedelta(seconds=1)


class LineShift(NamedTuple):
    """``name`` is such as "06:00–14:00", and blank where the plant has no shifts."""

    start: datetime
    end: datetime
    line: str | None
    name: str


def shifts_of_day(problem: Problem, day: date) -> list[LineShift]:
    """Return the shifts that begin on the day, and its time between shifts, by line."""
    midnight = datetime.combine(day, time())
    if not has_calendar(problem):
        return [LineShift(midnight, midnight + _A_DAY, line, "") for line in line_names(problem)]
    around = Period(name="", start=midnight - _A_DAY, end=midnight + 2 * _A_DAY)
    length, shifts = period_minutes(problem, around), []
    for line, own in zip(line_names(problem), problem.arrays.lines, strict=True):
        for window in shift_windows(problem, around, own.name):
            edges = max(window.start, 0.0), min(window.end, length)
            start, end = (moment_at(problem, around, minute) for minute in edges)
            if window.name is None:
                start, end = max(start, midnight), min(end, midnight + _A_DAY)
            name = window.name.split("\n")[1] if window.name else BETWEEN_SHIFTS
            if start < end and start.date() == day:
                shifts.append(LineShift(start, end, line, name))
    return shifts


def lots_in(shift: LineShift, spells: Sequence[InForce], now: datetime) -> Iterator[PlannedFilling]:
    """Yield what was planned in the shift until now, rounded so that a lot's parts add up."""
    for spell in spells_between(spells, shift.start, shift.end):
        first, last = max(shift.start, spell.start), min(shift.end, spell.end, now)
        own = [filling for filling in spell.plan.fillings if filling.line == shift.line]
        whole, done = defaultdict[str | None, float](float), defaultdict[str | None, float](float)
        for filling in own:
            whole[filling.lot_id] += filling.quantity
        for filling in own:
            start, end = max(filling.start, first), min(filling.end, last)
            if end - start > _A_SECOND:
                shares = (filling.share_between(filling.start, at) for at in (start, end))
                before, after = (
                    rounded_so_far(
                        done[filling.lot_id] + share * filling.quantity, whole[filling.lot_id]
                    )
                    for share in shares
                )
                if amount := round(after - before, 6):
                    yield filling._replace(start=start, end=end, quantity=amount)
            done[filling.lot_id] += filling.quantity


def parts_of(lot: PlannedFilling, cuts: Sequence[datetime]) -> Iterator[PlannedFilling]:
    """Yield the lot cut at those of these times that lie within it."""
    edges = sorted({lot.start, lot.end, *(cut for cut in cuts if lot.start < cut < lot.end)})
    done = (
        rounded_so_far(lot.quantity * lot.share_between(lot.start, at), lot.quantity)
        for at in edges
    )
    for (start, end), (before, after) in zip(pairwise(edges), pairwise(done), strict=True):
        if amount := round(after - before, 6):
            yield lot._replace(start=start, end=end, quantity=amount)


def filled_as_plan(problem: Problem) -> PastPlan:
    """Return what the problem takes to have been filled before it starts."""
    fillings = tuple(
        PlannedFilling(
            on_the_wall(x.start), on_the_wall(x.end), x.line, x.item, x.order, x.quantity
        )
        for x in problem.filled_so_far
    )
    end = plan_start(problem)
    start = min((filling.start for filling in fillings), default=end)
    return PastPlan(start=start, end=end, periods=(), fillings=fillings, pauses=())
