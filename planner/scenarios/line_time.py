"""Variants of the lines' time. With shifts, time is added as extra shifts in its own period.

In a first period that has begun, a change is to the time that is left.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import product
from typing import TypeVar

from planner.core import wording
from planner.core.arrays import LineArrays
from planner.core.calendar import (
    MINUTES_A_DAY,
    LineCalendar,
    elapsed_at,
    joined,
    minutes_in,
    moment_at,
    of_line,
    plan_minute,
    weekly_shifts,
    without,
)
from planner.core.plant_time import minutes_between, storable, time_after
from planner.core.problem import Downtime, ExtraShift, Problem, Shift
from planner.core.violations import place
from planner.editing.pins import named_line
from planner.scenarios.record_edits import (
    Cell,
    cells,
    chosen,
    line_limits,
    refuse,
    scaled,
    unvalidated,
    whole_lines,
)

LINE_DOWN = "Line down"  # the reason of a breakdown in Downtime
_NOISE = 1e-6
_Span = TypeVar("_Span", Downtime, ExtraShift)


def time_of_day(minute: float) -> str:
    return "{:02}:{:02}".format(*divmod(round(minute), 60))


def has_passed(problem: Problem, moment: datetime) -> bool:
    """Return whether the time lies before the start of a problem whose first period has begun."""
    return _from_the_start(problem, moment) != moment


def still_ahead(problem: Problem, spans: Sequence[_Span]) -> list[_Span]:
    """Return the stops or shifts that have not ended when the problem starts."""
    return [span for span in spans if _from_the_start(problem, span.start, span.end) != span.end]


def _from_the_start(
    problem: Problem, moment: datetime, at_most: datetime | None = None
) -> datetime:
    """Put a moment that has passed off to the problem's start, but no further than ``at_most``."""
    start, zone = problem.plan_from, problem.time_zone
    if start is None or not problem.has_begun or minutes_between(moment, start, zone) <= 0:
        return moment
    return at_most if at_most and minutes_between(at_most, start, zone) >= 0 else start


def scale_capacity(
    problem: Problem,
    percent: float,
    hourly_cost: float = 0.0,
    *,
    period: str | None = None,
    line: str | None = None,
) -> Problem:
    where = cells(problem, line, period)
    return _change_capacity(problem, where, lambda minutes: scaled(minutes, percent), hourly_cost)


def add_hours(
    problem: Problem,
    hours: float,
    hourly_cost: float = 0.0,
    *,
    period: str | None = None,
    line: str | None = None,
) -> Problem:
    """Add line hours, or take them away. Those that need an extra shift cost ``hourly_cost``."""
    where = cells(problem, line, period)
    return _change_capacity(problem, where, lambda old: max(old + 60 * hours, 0.0), hourly_cost)


def usual_hourly_cost(problem: Problem, line: str | None = None) -> float:
    """Return what an hour of extra shift is taken to cost.

    That is the line's dearest overtime or, if it has none, its dearest extra shift. Without shifts,
    added time is not a shift and has no cost.
    """
    if not problem.shifts:
        return 0.0
    lines = [problem.arrays.lines[m] for m in chosen(problem.arrays.lines, line)]
    booked = (
        shift.cost / minutes_between(shift.start, shift.end, problem.time_zone)
        for one in lines
        for shift in of_line(problem.extra_shifts, one.name)
    )
    return 60 * (max(float(one.overtime_cost.max()) for one in lines) or max(booked, default=0.0))


def set_overtime(
    problem: Problem,
    hours: float,
    cost: float = 0.0,
    *,
    period: str | None = None,
    line: str | None = None,
) -> Problem:
    fields = {"overtime_minutes": 60 * hours} | ({"overtime_cost": cost} if hours else {})
    limits = line_limits(problem, dict.fromkeys(cells(problem, line, period), fields))
    return replace(problem, **limits)


def lose_hours(problem: Problem, hours: float, *, period: str, line: str | None = None) -> Problem:
    """A line is down, in a plant without shifts. Beyond its capacity, its overtime goes too."""
    fields: dict[Cell, dict[str, float]] = {}
    for m, t in cells(problem, line, period):
        own = problem.arrays.lines[m]
        left = float(own.capacity[t]) - 60 * hours
        fields[m, t] = {}
        if own.capacity[t] > 0:
            fields[m, t]["capacity_minutes"] = _to_type(problem, (m, t), max(left, 0.0))
        if left <= 0 < own.overtime_minutes[t]:
            fields[m, t]["overtime_minutes"] = 0.0
    return replace(problem, **line_limits(problem, fields))


def add_downtime(
    problem: Problem, start: datetime, hours: float, *, line: str | None = None
) -> Problem:
    """A line is down, in a plant with shifts. ``hours`` count whether or not it would work."""
    chosen(problem.arrays.lines, line)
    if has_passed(problem, start):
        now = wording.moment(_from_the_start(problem, start))
        refuse(f"{wording.moment(start)} has passed.", f"Choose a time from {now} on.")
    end = storable(time_after(start, 60 * hours, problem.time_zone), problem.time_zone)
    stop = Downtime(start=start, end=end, reason=LINE_DOWN, line=line)
    variant = _with_downtime(problem, (*problem.downtime, stop))
    pairs = zip(problem.arrays.lines, variant.arrays.lines, strict=True)
    if all(_works_alike(problem, before, after) for before, after in pairs):
        refuse("The line does not work then anyway.", "Choose another day or other hours.")
    return variant


def breakdown_at(problem: Problem, moment: datetime, line: str | None) -> Downtime | None:
    """Return the last breakdown that was reported for the line and lasts at that moment."""
    zone = problem.time_zone
    own = (x for x in reversed(problem.downtime) if (x.reason, x.line) == (LINE_DOWN, line))
    lasting = (x for x in own if minutes_between(moment, x.end, zone) > 0)
    return next((x for x in lasting if minutes_between(x.start, moment, zone) >= 0), None)


def end_downtime(problem: Problem, stop: Downtime, end: datetime) -> Problem:
    """The stop ends sooner or later than it was to."""
    revised = replace(stop, end=storable(end, problem.time_zone))
    return _with_downtime(problem, tuple(revised if x == stop else x for x in problem.downtime))


def _works_alike(problem: Problem, one: LineArrays, other: LineArrays) -> bool:
    """A stop in overtime that is being worked loses no minutes, but it does put them off."""
    is_put_off = problem.has_begun and one.clocks[0].stretches != other.clocks[0].stretches
    return bool((one.most_minutes == other.most_minutes).all()) and not is_put_off


def without_downtime(problem: Problem) -> Problem:
    return _with_downtime(problem, tuple(_parts_gone(problem, problem.downtime)))


def without_extra_shifts(problem: Problem) -> Problem:
    shifts, zone = [], problem.time_zone
    begun = [shift for shift in problem.extra_shifts if has_passed(problem, shift.start)]
    for whole, part in zip(begun, _parts_gone(problem, begun), strict=True):
        gone, length = (minutes_between(x.start, x.end, zone) for x in (part, whole))
        shifts.append(replace(part, cost=whole.cost * gone / length))
    return replace(problem, extra_shifts=tuple(shifts))


def _parts_gone(problem: Problem, spans: Sequence[_Span]) -> Iterator[_Span]:
    """Yield the stops or shifts as far as they lie before the start of a problem that has begun."""
    for span in (span for span in spans if has_passed(problem, span.start)):
        yield replace(span, end=_from_the_start(problem, span.start, span.end))


def add_shift(
    problem: Problem,
    hours: float,
    days: Sequence[int],
    start: float,
    hourly_cost: float = 0.0,
    *,
    period: str | None = None,
    line: str | None = None,
) -> Problem:
    """Add an extra shift on each of these weekdays of the period. Only new hours are charged."""
    end = (start + 60 * hours) % MINUTES_A_DAY
    weekly = [Shift(weekday=day, start_minute=start, end_minute=end) for day in days]
    spans = [
        (_from_the_start(problem, *span), span[1])
        for one in (problem.periods[t] for t in chosen(problem.periods, period))
        if one.start and one.end
        for span in weekly_shifts(weekly, one.start, one.end)
        if one.start <= span[0] < one.end
    ]
    added = []
    for m, span in product(chosen(problem.arrays.lines, line), spans):
        own = problem.arrays.lines[m]
        shift = ExtraShift(start=span[0], end=span[1], line=named_line(problem, own.name))
        if of_line(problem.shifts, own.name) and (minutes := _new_minutes(problem, m, shift)):
            added.append(replace(shift, cost=hourly_cost * minutes / 60))
    if not added:
        message = "The shift adds no time: the line already works then, or is down."
        if spans and all(start == end for start, end in spans):
            message = "That shift is over."
        refuse(message, "Choose another day or other hours.")
    return _with_shifts(problem, added, {})


def with_shifts_joined(variant: Problem, base: Problem) -> Problem:
    """Return the variant with one shift wherever those that it adds to the base touch."""
    whole: list[ExtraShift] = []
    for shift in variant.extra_shifts[len(base.extra_shifts) :]:
        for other in [one for one in whole if one.line == shift.line]:
            if other.end == shift.start or other.start == shift.end:
                first, last = (other, shift) if other.end == shift.start else (shift, other)
                shift = replace(first, end=last.end, cost=first.cost + last.cost)
                whole.remove(other)
        whole.append(shift)
    return replace(variant, extra_shifts=(*base.extra_shifts, *whole))


def _new_minutes(problem: Problem, m: int, shift: ExtraShift) -> float:
    """Return the minutes of the shift in which the line is not open yet, and not down."""
    minutes = 0.0
    for period, hours in zip(problem.periods, problem.arrays.lines[m].calendars, strict=True):
        start, end = (elapsed_at(problem, period, moment) for moment in (shift.start, shift.end))
        inside = joined([(max(start, 0.0), min(end, hours.length))])
        minutes += minutes_in(without(inside, hours.open + hours.downtime))
    return minutes


def _with_downtime(problem: Problem, downtime: tuple[Downtime, ...]) -> Problem:
    """A typed capacity gains or loses what its shifts do. Overtime needs hours that are free."""
    draft = unvalidated(problem, downtime=downtime)  # its typed capacities may not fit it yet
    fields: dict[Cell, dict[str, float]] = {}
    lines = whole_lines(problem)
    for m, t in cells(problem, None, None):
        line = lines[m]
        old, new = line.calendars[t], LineCalendar(draft, problem.periods[t], line.name)
        gain = minutes_in(new.regular) - minutes_in(old.regular)
        was, left = _weekly_capacity(line, t), _weekly_capacity(problem.arrays.lines[m], t)
        weekly, own = was + max(gain, -max(left, 0.0)), {}
        if abs(gain) > _NOISE and _is_typed(problem, (m, t)):
            own["capacity_minutes"] = weekly
        before, after = old.minutes_not_down, new.minutes_not_down
        free = max(after - weekly - minutes_in(new.extra), 0.0)
        if after < before and line.overtime_minutes[t] > free:
            own["overtime_minutes"] = free
        fields[m, t] = own
    return replace(problem, downtime=downtime, **line_limits(problem, fields))


def _weekly_capacity(line: LineArrays, t: int) -> float:
    """Return the capacity without the extra shifts, which is what a typed one stands for."""
    return float(line.capacity[t]) - minutes_in(line.calendars[t].extra)


def _to_type(problem: Problem, cell: Cell, capacity: float) -> float:
    """Return the Capacity minutes that leave this capacity, together with the extra shifts."""
    line, t = problem.arrays.lines[cell[0]], cell[1]
    extra = minutes_in(line.calendars[t].extra)
    if capacity < extra - _NOISE:
        where = place(problem, problem.periods[t].name, line.name)
        refuse(
            f"{where} cannot have only {capacity / 60:,.1f} line hours: "
            f"its extra shifts alone give {extra / 60:,.1f}.",
            "Take less away, or first switch the extra shifts off.",
        )
    whole, hours = whole_lines(problem)[cell[0]], line.calendars[t]
    passed = minutes_in(whole.calendars[t].open) - minutes_in(hours.open)
    gone = max(whole.capacity[t] - line.capacity[t], passed if hours.has_shifts else hours.begins)
    return max(float(gone + capacity - minutes_in(whole.calendars[t].extra)), 0.0)


def _is_typed(problem: Problem, cell: Cell) -> bool:
    line, period = problem.arrays.lines[cell[0]].name, problem.periods[cell[1]]
    own = (r for r in problem.line_periods if (r.line, r.period) == (line, period.name))
    return any(x is not None for x in (period.capacity_minutes, *(r.capacity_minutes for r in own)))


def _change_capacity(
    problem: Problem, where: list[Cell], change: Callable[[float], float], hourly_cost: float
) -> Problem:
    """More time first takes what a typed capacity leaves of the shifts, and then extra shifts."""
    fields: dict[Cell, dict[str, float]] = {}
    added: list[ExtraShift] = []
    for m, t in where:
        line = problem.arrays.lines[m]
        weekly = _weekly_capacity(line, t)
        more, hours = change(float(line.capacity[t])) - float(line.capacity[t]), line.calendars[t]
        if not hours.has_shifts:
            _require_time(problem, (m, t), line.capacity[t] + more, line.clock_minutes[t])
        within = min(more, minutes_in(hours.regular) - weekly) if hours.has_shifts else more
        if abs(within) > _NOISE:
            fields[m, t] = {
                "capacity_minutes": _to_type(problem, (m, t), line.capacity[t] + within)
            }
        if more - within > _NOISE:
            added += _extra_shifts(problem, (m, t), more - within, hourly_cost)
    return _with_shifts(problem, added, fields)


def _with_shifts(
    problem: Problem, added: Sequence[ExtraShift], fields: dict[Cell, dict[str, float]]
) -> Problem:
    """A typed capacity that ran out is raised to the hours that have passed, or it would take
    those of the new shifts.
    """
    for shift in added if problem.has_begun else ():
        m = problem.arrays.line_index[shift.line]
        line = problem.arrays.lines[m]
        is_in_first = plan_minute(problem, shift.start) < line.calendars[0].length
        if is_in_first and _is_typed(problem, (m, 0)) and _weekly_capacity(line, 0) <= 0:
            typed = _to_type(problem, (m, 0), minutes_in(line.calendars[0].extra))
            fields = {(m, 0): {"capacity_minutes": typed}} | fields
    shifts = (*problem.extra_shifts, *added)
    return replace(problem, extra_shifts=shifts, **line_limits(problem, fields))


def _require_time(problem: Problem, cell: Cell, needed: float, most: float) -> None:
    if needed > most + _NOISE:
        where = place(problem, problem.periods[cell[1]].name, problem.arrays.lines[cell[0]].name)
        refuse(
            f"{where} cannot have {needed / 60:,.1f} line hours: "
            f"working round the clock, downtime aside, gives {most / 60:,.1f}.",
            "Ask for less.",
        )


def _extra_shifts(
    problem: Problem, cell: Cell, minutes: float, hourly_cost: float
) -> Iterator[ExtraShift]:
    """Yield shifts of so many minutes, placed as overtime is: after the last shift if they fit."""
    line, period = problem.arrays.lines[cell[0]], problem.periods[cell[1]]
    hours = line.calendars[cell[1]]
    needed = minutes_in(hours.open) + minutes
    _require_time(problem, cell, needed, hours.minutes_not_down)
    for stretch in without(list(hours.clock(needed).stretches), hours.open):
        start, end = (storable(moment_at(problem, period, at), problem.time_zone) for at in stretch)
        if start != end:
            cost = hourly_cost * (stretch[1] - stretch[0]) / 60
            yield ExtraShift(start=start, end=end, line=named_line(problem, line.name), cost=cost)
