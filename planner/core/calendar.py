"""The calendar: when the line is open, and where a period's working minutes fall on the clock."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterable
from datetime import datetime, time, timedelta
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from planner.core.problem import Period, Problem

Span = tuple[datetime, datetime]

MINUTES_A_DAY = 24 * 60
_END_OF_TIME = datetime(9999, 1, 1)  # short of datetime.max, so that rounding cannot overflow


def open_spans(problem: Problem, period: Period) -> list[Span]:
    """The period's shifts less downtime, in order, with touching shifts joined."""
    if period.start is None or period.end is None:
        return []
    spans = []
    day = datetime.combine(period.start.date(), time()) - timedelta(days=1)
    while day < period.end:
        for shift in problem.shifts:
            if shift.weekday == day.weekday():
                overnight = MINUTES_A_DAY if shift.end_minute <= shift.start_minute else 0
                start = day + timedelta(minutes=shift.start_minute)
                end = day + timedelta(minutes=shift.end_minute + overnight)
                spans.append((max(start, period.start), min(end, period.end)))
        day += timedelta(days=1)
    return without(_joined(spans), _downtime(problem))


def shift_minutes(problem: Problem, period: Period) -> float:
    return sum(map(_minutes, open_spans(problem, period)))


def working_spans(problem: Problem, period: Period, minutes: float) -> list[Span]:
    """The open spans, lengthened until they hold ``minutes``.

    Overtime follows the period's last shift, then the earlier ones, then comes before the first,
    and avoids downtime. What still does not fit runs past the period's end.
    """
    if not problem.shifts or period.start is None or period.end is None:
        return []
    spans = open_spans(problem, period)
    missing = minutes - sum(map(_minutes, spans))
    free = without([(period.start, period.end)], spans + _downtime(problem))
    shift_ends = [end for _, end in spans]
    before_first = [gap for gap in free if spans and gap[0] < spans[0][0]]
    after_shifts = sorted(free[len(before_first) :], key=lambda gap: -bisect(shift_ends, gap[0]))
    for gap in [*after_shifts, *reversed(before_first), (period.end, _END_OF_TIME)]:
        if missing <= 1e-3:
            break
        taken = min(missing, _minutes(gap))
        length = timedelta(minutes=taken)
        spans.append(
            (gap[1] - length, gap[1]) if gap in before_first else (gap[0], gap[0] + length)
        )
        missing -= taken
    return _joined(spans) or [(period.start, period.start)]


def on_the_clock(spans: list[Span], start: float, end: float) -> tuple[Span, ...]:
    """The pieces of ``spans`` that working minutes ``start`` to ``end`` take, to the second."""
    pieces: list[Span] = []
    passed = 0.0
    for index, span in enumerate(spans):
        length = _minutes(span)
        is_last = index == len(spans) - 1
        if start < passed + length - 1e-3 or is_last:
            first, last = max(start - passed, 0.0), min(end - passed, length)
            pieces.append((_after(span[0], min(first, last)), _after(span[0], last)))
            if end <= passed + length + 1e-3:
                break
        passed += length
    return tuple(pieces)


def _after(moment: datetime, minutes: float) -> datetime:
    return moment + timedelta(seconds=round(max(minutes, 0.0) * 60))


def _minutes(span: Span) -> float:
    return (span[1] - span[0]).total_seconds() / 60


def _downtime(problem: Problem) -> list[Span]:
    return [(stop.start, stop.end) for stop in problem.downtime]


def _joined(spans: Iterable[Span]) -> list[Span]:
    joined: list[Span] = []
    for start, end in sorted(span for span in spans if span[0] < span[1]):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        else:
            joined.append((start, end))
    return joined


def without(spans: list[Span], holes: list[Span]) -> list[Span]:
    for hole_start, hole_end in holes:
        spans = [
            piece
            for start, end in spans
            for piece in ((start, min(end, hole_start)), (max(start, hole_end), end))
            if piece[0] < piece[1]
        ]
    return spans
