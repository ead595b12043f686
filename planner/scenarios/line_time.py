"""Variants of the lines' time. With shifts, capacities and the calendar change together."""

import copy
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from planner.core.calendar import MINUTES_A_DAY, open_spans, shift_minutes, shifts_of, without
from planner.core.problem import Downtime, Problem, Shift
from planner.core.violations import place
from planner.scenarios.record_edits import Cell, cells, chosen, line_limits, refuse, scaled

_MINUTES_A_WEEK = 7 * MINUTES_A_DAY
_STEP_MINUTES = 15
_NOISE = 1e-6


def time_of_day(minute: float) -> str:
    return "{:02}:{:02}".format(*divmod(round(minute), 60))


def scale_capacity(
    problem: Problem, percent: float, *, period: str | None = None, line: str | None = None
) -> Problem:
    return _change_capacity(problem, cells(problem, line, period), lambda m: scaled(m, percent))


def add_hours(
    problem: Problem, hours: float, *, period: str | None = None, line: str | None = None
) -> Problem:
    where = cells(problem, line, period)
    return _change_capacity(problem, where, lambda minutes: max(minutes + 60 * hours, 0.0))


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
    fields = {}
    for m, t in cells(problem, line, period):
        own = problem.arrays.lines[m]
        left = float(own.capacity[t]) - 60 * hours
        fields[m, t] = {"capacity_minutes": max(left, 0.0)}
        if left <= 0 < own.overtime_minutes[t]:
            fields[m, t]["overtime_minutes"] = 0.0
    return replace(problem, **line_limits(problem, fields))


def add_downtime(
    problem: Problem, start: datetime, hours: float, *, line: str | None = None
) -> Problem:
    """A line is down, in a plant with shifts. ``hours`` are on the wall clock."""
    chosen(problem.arrays.lines, line)
    end = start + timedelta(hours=hours)
    stop = Downtime(start=start, end=end, reason="Line down", line=line)
    variant = _with_calendar(problem, downtime=(*problem.downtime, stop))
    pairs = zip(problem.arrays.lines, variant.arrays.lines, strict=True)
    if all((before.most_minutes == after.most_minutes).all() for before, after in pairs):
        refuse("The line does not work then anyway.", "Choose another day or other hours.")
    return variant


def without_downtime(problem: Problem) -> Problem:
    return _with_calendar(problem, downtime=())


def add_shift(
    problem: Problem,
    hours: float,
    days: Sequence[int],
    start: float,
    *,
    period: str | None = None,
    line: str | None = None,
) -> Problem:
    """Shifts are weekly, so one for a single period is downtime in the others. Those have their
    capacity written out, so that a period that is added later copies it and gains no hours.
    """
    names = [problem.arrays.lines[m].name for m in chosen(problem.arrays.lines, line)]
    names = [name for name in names if shifts_of(problem, name)]  # the others are always open
    end = (start + 60 * hours) % MINUTES_A_DAY
    shifts = problem.shifts + tuple(
        Shift(weekday=day, start_minute=start, end_minute=end, line=name)
        for name in names
        for day in days
    )
    longer, worked = _calendar(problem, shifts=shifts), chosen(problem.periods, period)
    added = [
        (t, Downtime(start=opens, end=closes, reason="No extra shift", line=name))
        for t, p in enumerate(problem.periods)
        for name in names
        for opens, closes in without(open_spans(longer, p, name), open_spans(problem, p, name))
    ]
    if not any(t in worked for t, _ in added):
        message = "The shift adds no time: the line already works then, or is down."
        refuse(message, "Choose another day or other hours.")
    closed = tuple(stop for t, stop in added if t not in worked)
    variant = _with_calendar(problem, shifts=shifts, downtime=problem.downtime + closed)
    unchanged = {
        (m, t): {"capacity_minutes": float(problem.arrays.lines[m].capacity[t])}
        for m, t in cells(problem, line, None)
        if t not in worked
    }
    return replace(variant, **line_limits(variant, unchanged))


def _calendar(problem: Problem, **calendar: Any) -> Problem:
    """Unvalidated, since its capacities do not fit it yet. Only for counting open minutes."""
    draft = copy.copy(problem)
    vars(draft).update(calendar)
    return draft


def _open_minutes(problem: Problem, cell: Cell) -> float:
    return shift_minutes(problem, problem.periods[cell[1]], problem.arrays.lines[cell[0]].name)


def _with_calendar(problem: Problem, **calendar: Any) -> Problem:
    """A capacity gains or loses what its shifts do. Overtime needs hours that are not down."""
    new, capacities, overtime = _calendar(problem, **calendar), {}, {}
    all_day = tuple(Shift(weekday=day, start_minute=0, end_minute=0) for day in range(7))
    for m, t in cells(problem, None, None):
        own, minutes = problem.arrays.lines[m], _open_minutes(new, (m, t))
        gain = minutes - _open_minutes(problem, (m, t))
        capacities[m, t] = max(float(own.capacity[t]) + gain, 0.0)
        before, after = (
            _open_minutes(_calendar(p, shifts=all_day), (m, t)) for p in (problem, new)
        )
        if after < before and own.overtime_minutes[t] > after - capacities[m, t]:
            overtime[m, t] = {"overtime_minutes": max(after - capacities[m, t], 0.0)}
    variant = _with_capacities(problem, capacities, calendar)
    return replace(variant, **line_limits(variant, overtime))


def _change_capacity(
    problem: Problem, where: list[Cell], change: Callable[[float], float]
) -> Problem:
    """The shifts are lengthened as far as the new capacities need."""
    lines = problem.arrays.lines
    capacities = {(m, t): float(lines[m].capacity[t]) for m, t in cells(problem, None, None)}
    capacities |= {cell: change(capacities[cell]) for cell in where}
    shifts = problem.shifts
    for m in sorted({m for m, _ in where}) if shifts else ():
        needed = {cell: capacities[cell] for cell in where if cell[0] == m}
        shifts += _lengthening(problem, lines[m].name, needed)
    return _with_capacities(problem, capacities, {"shifts": shifts})


def _with_capacities(
    problem: Problem, capacities: dict[Cell, float], calendar: dict[str, Any]
) -> Problem:
    """A capacity is written only where neither the table nor the new calendar gives it."""
    new, own = _calendar(problem, **calendar), {(r.line, r.period): r for r in problem.line_periods}
    fields = {}
    for (m, t), minutes in capacities.items():
        period = problem.periods[t]
        records = (own.get((problem.arrays.lines[m].name or "", period.name)), period)
        typed = [r.capacity_minutes for r in records if r and r.capacity_minutes is not None]
        if abs((typed[0] if typed else _open_minutes(new, (m, t))) - minutes) > _NOISE:
            fields[m, t] = {"capacity_minutes": minutes}
    return replace(problem, **calendar | line_limits(problem, fields))


def _lengthening(
    problem: Problem, line: str | None, needed: dict[Cell, float]
) -> tuple[Shift, ...]:
    """Work on after every stretch of shifts, by the fewest quarter hours that are enough."""

    def shortfall(minutes: int) -> tuple[Cell, float] | None:
        shifts = problem.shifts + tuple(_extensions(problem, line, minutes))
        hours = ((c, _open_minutes(_calendar(problem, shifts=shifts), c)) for c in needed)
        return next(((c, most) for c, most in hours if needed[c] > most + _NOISE), None)

    if short := shortfall(_MINUTES_A_WEEK):
        cell, most = short
        refuse(
            f"{place(problem, problem.periods[cell[1]].name, line)} cannot have "
            f"{needed[cell] / 60:,.1f} line hours: working round the clock, downtime aside, gives "
            f"{most / 60:,.1f}.",
            "Ask for less.",
        )
    choices = range(0, _MINUTES_A_WEEK + 1, _STEP_MINUTES)
    first = bisect_left(choices, True, key=lambda minutes: not shortfall(minutes))
    return tuple(_extensions(problem, line, choices[first]))


def _extensions(problem: Problem, line: str | None, minutes: int) -> Iterator[Shift]:
    """Shifts that fill the first ``minutes`` of each of the line's breaks in a week."""
    spans = [
        (
            shift.weekday * MINUTES_A_DAY + shift.start_minute,
            (shift.end_minute - shift.start_minute) % MINUTES_A_DAY or MINUTES_A_DAY,
        )
        for shift in shifts_of(problem, line)
    ]
    for end in sorted({(start + length) % _MINUTES_A_WEEK for start, length in spans}):
        if any((end - start) % _MINUTES_A_WEEK < length for start, length in spans):
            continue
        pause = min((start - end) % _MINUTES_A_WEEK for start, _ in spans)
        moment, stop = end, end + min(minutes, pause)
        while moment < stop:
            day, minute = divmod(moment, MINUTES_A_DAY)
            length = min(stop - moment, MINUTES_A_DAY - minute)
            yield Shift(
                weekday=int(day) % 7, start_minute=minute, end_minute=minute + length, line=line
            )
            moment += length
