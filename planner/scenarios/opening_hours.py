"""New capacities for a problem, with its calendar lengthened until it holds them."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace

from planner.core.calendar import MINUTES_A_DAY, shift_minutes
from planner.core.errors import Fault, InputError
from planner.core.problem import Problem, Shift

_MINUTES_A_WEEK = 7 * MINUTES_A_DAY
_STEP_MINUTES = 15


def time_of_day(minute: float) -> str:
    return "{:02}:{:02}".format(*divmod(round(minute), 60))


def with_capacities(problem: Problem, capacities: Sequence[float]) -> Problem:
    """Each period gets exactly its capacity; it stays blank where the shifts give just that."""
    if problem.shifts and _shortfalls(problem, capacities):
        problem = _lengthened_to_hold(problem, capacities)
    periods = tuple(
        period
        if period.capacity_minutes is None and abs(shift_minutes(problem, period) - minutes) < 1e-6
        else replace(period, capacity_minutes=minutes)
        for period, minutes in zip(problem.periods, capacities, strict=True)
    )
    return replace(problem, periods=periods)


def _shortfalls(problem: Problem, capacities: Sequence[float]) -> list[Fault]:
    return [
        Fault(
            message=f"'{period.name}' cannot have {minutes / 60:,.1f} line hours: working round "
            f"the clock, downtime aside, gives {available / 60:,.1f}.",
            remedy="Ask for less.",
        )
        for period, minutes in zip(problem.periods, capacities, strict=True)
        if minutes > (available := shift_minutes(problem, period)) + 1e-6
    ]


def _lengthened_to_hold(problem: Problem, capacities: Sequence[float]) -> Problem:
    """Work on after every stretch of shifts, by the fewest quarter hours that are enough."""

    def lengthened(minutes: int) -> Problem:
        return replace(problem, shifts=problem.shifts + tuple(_extensions(problem, minutes)))

    if faults := _shortfalls(lengthened(_MINUTES_A_WEEK), capacities):
        raise InputError(faults)
    choices = range(_STEP_MINUTES, _MINUTES_A_WEEK + 1, _STEP_MINUTES)
    first = bisect_left(choices, True, key=lambda m: not _shortfalls(lengthened(m), capacities))
    return lengthened(choices[first])


def _extensions(problem: Problem, minutes: int) -> Iterator[Shift]:
    """Shifts that fill the first ``minutes`` of each of the week's breaks."""
    spans = [
        (
            shift.weekday * MINUTES_A_DAY + shift.start_minute,
            (shift.end_minute - shift.start_minute) % MINUTES_A_DAY or MINUTES_A_DAY,
        )
        for shift in problem.shifts
    ]
    for end in sorted({(start + length) % _MINUTES_A_WEEK for start, length in spans}):
        if any((end - start) % _MINUTES_A_WEEK < length for start, length in spans):
            continue
        pause = min((start - end) % _MINUTES_A_WEEK for start, _ in spans)
        moment, stop = end, end + min(minutes, pause)
        while moment < stop:
            day, minute = divmod(moment, MINUTES_A_DAY)
            length = min(stop - moment, MINUTES_A_DAY - minute)
            yield Shift(weekday=int(day) % 7, start_minute=minute, end_minute=minute + length)
            moment += length
