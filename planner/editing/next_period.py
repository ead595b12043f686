"""A proposal for the period that follows a problem's last: its name, dates and limits."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import count
from statistics import mode

from planner.core.calendar import shift_minutes
from planner.core.problem import Period, Problem

_WEEK = timedelta(days=7)
_SATURDAY = 5
_DAY_FORMATS = ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%Y-%m-%d %H:%M")
_MONTH_FORMATS = ("%Y-%m", "%m/%Y", "%b %Y", "%B %Y", "%b", "%B")
_LAST_NUMBER = re.compile(r"\d{1,9}(?=\D*$)")


def next_period(problem: Problem) -> Period:
    """With the limits that most periods have, so that a holiday week is not repeated."""
    usual = mode(replace(p, name="", start=None, end=None) for p in reversed(problem.periods))
    start, end = _next_dates(problem.periods)
    taken = {period.name for period in problem.periods}
    name = next(name for name in _next_names(problem.periods, start) if name not in taken)
    period = replace(usual, name=name, start=start, end=end)
    if problem.shifts and (period.capacity_minutes or 0) > shift_minutes(problem, period):
        return replace(period, capacity_minutes=None)
    return period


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
