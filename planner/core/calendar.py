"""The calendar: when a line is open, and where a period's working minutes fall on the clock."""

from __future__ import annotations

import math
from bisect import bisect
from collections.abc import Iterable, Sequence
from datetime import datetime, time, timedelta
from itertools import accumulate
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from planner.core.problem import Downtime, Period, Problem, Shift

Span = tuple[datetime, datetime]

MINUTES_A_DAY = 24 * 60
SYRUP_ROOM = "Syrup room"  # in place of a line's name
AN_INSTANT = 1e-6  # minutes
_ROOM_MARGIN = timedelta(days=14)
_Record = TypeVar("_Record", "Shift", "Downtime")
_END_OF_TIME = datetime(9999, 1, 1)  # short of datetime.max, so that rounding cannot overflow


def shifts_of(problem: Problem, line: str | None) -> list[Shift]:
    return _of_line(problem.shifts, line)


def downtime_of(problem: Problem, line: str | None) -> list[Downtime]:
    return _of_line(problem.downtime, line)


def _of_line(records: Iterable[_Record], line: str | None) -> list[_Record]:
    """A record that names no line is every line's, but not the syrup room's."""
    return [r for r in records if r.line == line or (r.line is None and line != SYRUP_ROOM)]


def open_spans(problem: Problem, period: Period, line: str | None = None) -> list[Span]:
    """The line's shifts in the period less its downtime, in order, with touching shifts joined."""
    if period.start is None or period.end is None or not problem.shifts:
        return []
    return _open_between(problem, line, period.start, period.end)


def _open_between(
    problem: Problem, line: str | None, first: datetime, last: datetime
) -> list[Span]:
    """A line that has no shifts, where others do, is always open."""
    shifts = shifts_of(problem, line)
    spans = [] if shifts else [(first, last)]
    day = datetime.combine(first.date(), time()) - timedelta(days=1)
    while day < last:
        for shift in shifts:
            if shift.weekday == day.weekday():
                overnight = MINUTES_A_DAY if shift.end_minute <= shift.start_minute else 0
                start = day + timedelta(minutes=shift.start_minute)
                end = day + timedelta(minutes=shift.end_minute + overnight)
                spans.append((max(start, first), min(end, last)))
        day += timedelta(days=1)
    return without(_joined(spans), _downtime(problem, line))


def shift_minutes(problem: Problem, period: Period, line: str | None = None) -> float:
    return sum(map(_minutes, open_spans(problem, period, line)))


def minutes_in_order(problem: Problem, period: Period, line: str | None) -> float:
    """The most that the line can work with all overtime after its last shift."""
    if period.start is None or period.end is None or not problem.shifts:
        return math.inf
    spans = open_spans(problem, period, line)
    after = without(
        [(spans[-1][1] if spans else period.start, period.end)], _downtime(problem, line)
    )
    return sum(map(_minutes, spans + after))


def mixing_hours(problem: Problem, period: Period) -> list[tuple[float, float]]:
    """When the syrup room is open, in minutes since the period began. Outside ``_ROOM_MARGIN``
    after the period it always is, so that even an overloaded plan has a timeline.
    """
    is_limited = shifts_of(problem, SYRUP_ROOM) or downtime_of(problem, SYRUP_ROOM)
    if not is_limited or period.start is None or period.end is None:
        return [(-math.inf, math.inf)]
    first, last = period.start - _ROOM_MARGIN, period.end + _ROOM_MARGIN
    spans = _joined([*_open_between(problem, SYRUP_ROOM, first, last), (last, _END_OF_TIME)])
    return [(_minutes((period.start, a)), _minutes((period.start, b))) for a, b in spans]


class Clock:
    """Turns a line's working minutes into elapsed minutes, since the period began, and back."""

    def __init__(self, spans: Sequence[Span] = (), origin: datetime | None = None) -> None:
        """Without spans the line never pauses. The last span has no end."""
        self.starts = [_minutes((origin, start)) for start, _ in spans] if origin else []
        self.starts = self.starts or [0.0]
        self.worked = list(accumulate(map(_minutes, spans[:-1]), initial=0.0))  # before each span

    def elapsed(self, minute: float, *, is_end: bool = False) -> float:
        """At a break, what ends does so before it and what starts does so after it."""
        span = max(bisect(self.worked, minute + (-AN_INSTANT if is_end else AN_INSTANT)) - 1, 0)
        return self.starts[span] + minute - self.worked[span]

    def working(self, elapsed: float) -> float:
        span = max(bisect(self.starts, elapsed) - 1, 0)
        minute = self.worked[span] + max(elapsed - self.starts[span], 0.0)
        return min(minute, self.worked[span + 1]) if span + 1 < len(self.worked) else minute

    def next_opening(self, elapsed: float) -> float:
        span = bisect(self.starts, elapsed + AN_INSTANT)
        return self.starts[span] if span < len(self.starts) else math.inf


def working_spans(
    problem: Problem, period: Period, minutes: float, line: str | None = None
) -> list[Span]:
    """The open spans, lengthened until they hold ``minutes``.

    Overtime follows the period's last shift, then the earlier ones, then comes before the first,
    and avoids downtime. What still does not fit runs past the period's end.
    """
    if not problem.shifts or period.start is None or period.end is None:
        return []
    spans = open_spans(problem, period, line)
    missing = minutes - sum(map(_minutes, spans))
    free = without([(period.start, period.end)], spans + _downtime(problem, line))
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


def _downtime(problem: Problem, line: str | None) -> list[Span]:
    return [(stop.start, stop.end) for stop in downtime_of(problem, line)]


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
