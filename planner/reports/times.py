"""A plan's times as they are shown: to the minute, and on the clock where there are shifts."""

from bisect import bisect
from collections import defaultdict
from datetime import datetime, time, timedelta
from itertools import pairwise

import numpy as np

from planner.core import wording
from planner.core.arrays import tolerance
from planner.core.calendar import (
    MINUTES_A_DAY,
    minutes_gone,
    moment_at,
    nearest_minute,
    period_minutes,
)
from planner.core.evaluation import Evaluation
from planner.core.problem import Period, Problem
from planner.core.timeline import Stop, TimedLot

Time = datetime | int  # without shifts, minutes since the period began


def has_calendar(problem: Problem) -> bool:
    return bool(problem.shifts) and problem.is_dated


def midnight_before(period: Period) -> datetime:
    assert period.start is not None
    return datetime.combine(period.start.date(), time())


def last_day(end: datetime) -> datetime:
    """A period that ends at midnight does so on the day before."""
    return end - timedelta(seconds=1)


def time_heading(problem: Problem, name: str) -> str:
    """For a column of ``time_at``."""
    return name if has_calendar(problem) else f"{name} (minute)"


def time_at(problem: Problem, period: str, elapsed: float) -> Time:
    """``elapsed`` is in minutes since the period began, breaks included."""
    minutes = nearest_minute(elapsed)
    if not has_calendar(problem):
        return minutes
    return moment_at(problem, problem.periods[problem.arrays.period_index[period]], minutes)


def elapsed_span(
    evaluation: Evaluation, period: str, line: str | None, start: float, end: float
) -> tuple[float, float]:
    """A line's working minutes as elapsed ones. What takes no time at a break comes after it."""
    first = evaluation.elapsed(period, start, line)
    return first, max(first, evaluation.elapsed(period, end, line, is_end=True))


def stops_by_lot(evaluation: Evaluation) -> dict[TimedLot, list[Stop]]:
    """Every lot, with the waits and cleanings before and within it."""
    stops: dict[tuple[str, str | None, int], list[Stop]] = defaultdict(list)
    for stop in evaluation.stops:
        stops[stop.period, stop.line, stop.position].append(stop)
    return {lot: stops[lot.period, lot.line, lot.position] for lot in evaluation.lots}


def time_in_words(when: Time) -> str:
    """Such as "Mon 2 Nov 06:00" or "12 h 30"."""
    if isinstance(when, datetime):
        return wording.moment(when)
    hours, minutes = divmod(abs(when), 60)
    return f"{'−' * (when < 0)}{hours:,} h {minutes:02}"


def end_in_words(end: datetime) -> str:
    """Such as "14:00". What ends at midnight does so at 24:00."""
    return "24:00" if (end.hour, end.minute) == (0, 0) else f"{end:%H:%M}"


def clock_changes_in_words(problem: Problem, period: Period) -> list[str]:
    """Return a sentence for each night still to come in the period on which the clocks change."""
    if problem.time_zone is None or not has_calendar(problem):
        return []

    def lead(minute: int) -> timedelta:
        """How far the clocks have been put forward since the period began."""
        since = moment_at(problem, period, minute) - moment_at(problem, period, 0)
        return since - timedelta(minutes=minute)

    sentences, length = [], int(period_minutes(problem, period))
    begins = int(minutes_gone(problem)) if period == problem.periods[0] else 0
    for first, last in pairwise([*range(begins, length, MINUTES_A_DAY), length]):
        if not (jump := lead(last) - lead(first)):
            continue
        minutes = range(first, last + 1)
        at = minutes[bisect(minutes, False, key=lambda minute: lead(minute) != lead(first))]
        after = moment_at(problem, period, at)
        before, size = after - jump, wording.hours(abs(jump) / timedelta(minutes=1))
        way, effect = "forward", f"{size} shorter"
        if jump < timedelta():
            way, effect = "back", f"{size} longer and the times in between pass twice"
        sentences.append(
            f"On {wording.day(before)} the clocks go {way} from {before:%H:%M} to {after:%H:%M}, "
            f"so that night is {effect}."
        )
    return sentences


def span_in_words(problem: Problem, period: str, start: float, end: float) -> str:
    return " to ".join(time_in_words(time_at(problem, period, at)) for at in (start, end))


def open_tanks_in_words(evaluation: Evaluation, period: str | None = None) -> list[str]:
    """Return a sentence for each open tank that the plan begins with, in one period or in any."""
    problem, data = evaluation.problem, evaluation.problem.arrays
    name = problem.periods[0].name
    if period not in (None, name):
        return []
    mixed = {use.syrup: use.litres for use in evaluation.tanks if use.period == name}
    needed, sentences = data.litres_per_unit @ evaluation.made[:, 0], []
    for s in np.flatnonzero(data.open_tank_litres).tolist():
        syrup, held = problem.syrups[s].name, float(data.open_tank_litres[s])
        drawn = float(needed[s]) - mixed.get(syrup, 0.0)
        if drawn <= tolerance(held):
            fate = "No lot draws them."
        elif held - drawn <= tolerance(held):
            fate = "They are drawn first."
        else:
            used, left = wording.quantity(drawn, "L"), wording.quantity(held - drawn, "L")
            fate = f"The plan draws {used} of them first, and has no use for {left}."
        sentences.append(f"The open tank of {syrup} holds {wording.quantity(held, 'L')}. {fate}")
    return sentences


def discards_in_words(evaluation: Evaluation, period: str | None = None) -> list[str]:
    """Return a sentence for each tank with syrup that no lot draws, in one period or in any."""
    sentences = []
    for unused in (one for one in evaluation.unused_syrup if period in (None, one.period)):
        fate = "left in the tank at the end of the plan"
        if unused.is_discarded:
            when = wording.moment(evaluation.shown_moment(unused.period, unused.at))
            fate = f"discarded by {when}, since no lot draws them in time"
        litres = wording.quantity(unused.litres, "L")
        sentences.append(f"{unused.tank}: {litres} of {unused.syrup} are {fate}.")
    return sentences
