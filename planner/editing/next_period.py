"""A proposal for the period that follows a problem's last: its name, dates and limits."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import chain, count
from statistics import mode
from typing import Any

from planner.core.calendar import LineCalendar, minutes_in
from planner.core.problem import LinePeriod, Period, Problem
from planner.workbook.cells.period_labels import next_label

_WEEK = timedelta(days=7)
_SATURDAY = 5
_DAY_FORMATS = ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%Y-%m-%d %H:%M")
# Limits that belong together are taken from one period: no overtime comes without its price.
_LINE_LIMITS = (("capacity_minutes",), ("max_lots",), ("overtime_minutes", "overtime_cost"))
_PLANT_LIMITS = (*_LINE_LIMITS, ("max_tanks",), ("warehouse_space", "overflow_cost"))


@dataclass(frozen=True)
class NewPeriod:
    """``line_periods`` are the limits of the lines that have their own."""

    period: Period
    line_periods: tuple[LinePeriod, ...] = ()


def next_period(problem: Problem) -> NewPeriod:
    """With the limits that most periods have, so that a holiday week is not repeated."""
    start, end = _next_dates(problem.periods)
    name = _next_name(list(problem.arrays.period_index), start)
    period = Period(name=name, start=start, end=end, **_usual(problem.periods, _PLANT_LIMITS))
    own = {(record.line, record.period): record for record in problem.line_periods}
    records = []
    for line in problem.lines:
        none = LinePeriod(line=line.name, period=name)
        earlier = [own.get((line.name, p.name), none) for p in problem.periods]
        record = replace(none, **_usual(earlier, _LINE_LIMITS))
        if _exceeds_shifts(problem, period, record.capacity_minutes, line.name):
            record = replace(record, capacity_minutes=None)
        records += [record] * (record != none)
    has_own = {record.line for record in records if record.capacity_minutes is not None}
    others = [line.name for line in problem.arrays.lines if line.name not in has_own]
    if short := [x for x in others if _exceeds_shifts(problem, period, period.capacity_minutes, x)]:
        return _with_shift_capacity(problem, NewPeriod(period, tuple(records)), short)
    return NewPeriod(period, tuple(records))


def with_line_limits(new: NewPeriod, line: str, **limits: Any) -> NewPeriod:
    none = LinePeriod(line=line, period=new.period.name)
    records = {record.line: record for record in new.line_periods}
    records[line] = replace(records.get(line, none), **limits)
    return replace(new, line_periods=tuple(r for r in records.values() if r != none))


def _usual(records: Sequence[Any], groups: Sequence[Sequence[str]]) -> dict[str, Any]:
    """The most common values of each group of fields; of equally common ones, the latest."""
    usual: dict[str, Any] = {}
    for fields in groups:
        values = mode(tuple(getattr(record, f) for f in fields) for record in reversed(records))
        usual |= zip(fields, values, strict=True)
    return usual


def _shift_minutes(problem: Problem, period: Period, line: str | None) -> float:
    return minutes_in(LineCalendar(problem, period, line).regular)


def _exceeds_shifts(
    problem: Problem, period: Period, minutes: float | None, line: str | None
) -> bool:
    return bool(problem.shifts) and (minutes or 0) > _shift_minutes(problem, period, line)


def _with_shift_capacity(problem: Problem, new: NewPeriod, lines: list[str | None]) -> NewPeriod:
    """These lines have only what their shifts less downtime give."""
    if not problem.has_several_lines:
        return replace(new, period=replace(new.period, capacity_minutes=None))
    for line in filter(None, lines):
        new = with_line_limits(
            new, line, capacity_minutes=_shift_minutes(problem, new.period, line)
        )
    return new


def _next_dates(periods: tuple[Period, ...]) -> tuple[datetime | None, datetime | None]:
    last = periods[-1]
    if last.start is None or last.end is None:
        return None, None
    if last.start.day == 1 and last.end == _a_month_on(last.start):
        return last.end, _a_month_on(last.end)
    starts = [period.start for period in periods if period.start]
    length = last.end - last.start
    if len(starts) > 1:
        start = max(_following(starts), last.end)
    else:  # Monday to Friday is a week's period
        start = last.start + _WEEK if timedelta(days=4) < length < _WEEK else last.end
    return start, start + length


def _following(moments: list[datetime]) -> datetime:
    """By the usual step. Days that have skipped every weekend so far skip the next."""
    step = mode(b - a for a, b in zip(moments[-2::-1], moments[::-1], strict=False))
    following = moments[-1] + step
    if len(moments) >= _SATURDAY and all(moment.weekday() < _SATURDAY for moment in moments):
        while following.weekday() >= _SATURDAY and step < _WEEK:
            following += timedelta(days=1)
    return following


def _a_month_on(first: datetime) -> datetime:
    return (first + timedelta(days=31)).replace(day=1)


def _next_name(names: list[str], start: datetime | None) -> str:
    labels = list(names)
    while (name := next_label(labels, start)) in names and len(labels) < 2 * len(names):
        labels.append(name)  # periods that are numbered out of order
    numbered = (f"Period {number}" for number in count(len(names) + 1))
    proposals = chain(_next_days(names), [name], numbered)
    return next(name for name in proposals if name and name not in names)


def _next_days(names: list[str]) -> Iterator[str]:
    """For periods that are named after their days, in whichever style."""
    for form in _DAY_FORMATS:
        with suppress(ValueError):
            days = [datetime.strptime(name, form) for name in names]
            if days != sorted(days):  # day and month are the other way round
                continue
            if len(days) > 1 and all(day.day == 1 for day in days):
                yield _a_month_on(days[-1]).strftime(form)
            yield (_following(days) if len(days) > 1 else days[0] + _WEEK).strftime(form)
