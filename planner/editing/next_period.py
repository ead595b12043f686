"""A proposal for the period that follows a problem's last: its name, dates and limits."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import count
from statistics import mode
from typing import Any

from planner.core.calendar import shift_minutes
from planner.core.problem import LinePeriod, Period, Problem

_WEEK = timedelta(days=7)
_SATURDAY = 5
_DAY_FORMATS = ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%Y-%m-%d %H:%M")
_MONTH_FORMATS = ("%Y-%m", "%m/%Y", "%b %Y", "%B %Y", "%b", "%B")
_LAST_NUMBER = re.compile(r"\d{1,9}(?=\D*$)")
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
    taken = {period.name for period in problem.periods}
    name = next(name for name in _next_names(problem.periods, start) if name not in taken)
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


def _exceeds_shifts(
    problem: Problem, period: Period, minutes: float | None, line: str | None
) -> bool:
    return bool(problem.shifts) and (minutes or 0) > shift_minutes(problem, period, line)


def _with_shift_capacity(problem: Problem, new: NewPeriod, lines: list[str | None]) -> NewPeriod:
    """These lines have only what their shifts less downtime give."""
    if not problem.has_several_lines:
        return replace(new, period=replace(new.period, capacity_minutes=None))
    for line in filter(None, lines):
        new = with_line_limits(new, line, capacity_minutes=shift_minutes(problem, new.period, line))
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


def _next_names(periods: tuple[Period, ...], start: datetime | None) -> Iterator[str]:
    names, last = [period.name for period in periods], periods[-1]
    yield from _dated_names(names, start - last.start if start and last.start else None)
    with suppress(ValueError):
        monday = datetime.strptime(f"{last.name} 1", "%G-W%V %u")
        yield f"{monday + _WEEK:%G-W%V}"
    if (match := _LAST_NUMBER.search(last.name)) is None:
        yield from (f"Period {number}" for number in count(len(periods) + 1))
        return
    first = int(match[0]) + 1
    is_year_end = last.start is not None and last.start.isocalendar().week == first - 1 >= 52
    if start and is_year_end:
        first = start.isocalendar().week
    width = len(match[0]) if match[0].startswith("0") else 1
    for number in count(first):
        yield f"{last.name[: match.start()]}{number:0{width}}{last.name[match.end() :]}"


def _dated_names(names: list[str], step: timedelta | None) -> Iterator[str]:
    for form in _DAY_FORMATS + _MONTH_FORMATS:
        try:
            dates = [datetime.strptime(name, form) for name in names]
        except ValueError:
            continue
        if form in _MONTH_FORMATS:
            yield _a_month_on(dates[-1]).strftime(form)
        elif dates == sorted(set(dates)):  # else day and month are the other way round
            if step:
                following = dates[-1] + step
            elif len(dates) == 1:
                following = dates[0] + _WEEK
            elif all(date.day == 1 for date in dates):
                following = _a_month_on(dates[-1])
            else:
                following = _following(dates)
            yield following.strftime(form)
