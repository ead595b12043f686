"""A line is cleaned after some hours of filling. ``core/timeline.py`` places the cleanings."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from planner.core.arrays import Floats, LineArrays
from planner.core.calendar import AN_INSTANT, Clock
from planner.core.columns import (
    Column,
    Topic,
)
from planner.core.index_arrays import ABSENT
from planner.core.problem import Line, Problem
from planner.core.rules.declaration import CostKind, IdleInput, Inexpressible, PlantRule
from planner.core.timeline import Stop, TimedLot, by_period_and_line, filling_spans
from planner.core.violations import SLACK_MINUTES, Rule, Violation, figure, place

if TYPE_CHECKING:
    from planner.core.evaluation import Evaluation
    from planner.model.variables import Model

# fmt: off
_COLUMNS = {
    "Lines": (
        Column("Clean every hours", "number", "hours", "Hours of filling between cleanings.",
               "no cleaning", topic=Topic.CLEANING),
        Column("Cleaning minutes", "number", "minutes", "Time of a cleaning.", "0",
               topic=Topic.CLEANING),
        Column("Cleaning cost", "number", "money", "Cost of a cleaning.", "0",
               topic=Topic.CLEANING),
        Column("Hours since cleaning", "number", "hours", "Hours of filling since its last "
               "cleaning, at the start.", "0", topic=Topic.OPENING),
        Column("Idle clean hours", "number", "hours", "A line that stands this long is cleaned "
               "meanwhile, at no cost.", "24", topic=Topic.CLEANING),
        Column("Hours standing", "number", "hours", "How long it has been standing, at the start.",
               "0", topic=Topic.OPENING),
    ),
}
# fmt: on


def _costs(evaluation: Evaluation) -> Floats:
    return np.array([use.cleanings * use.line.cleaning_cost for use in evaluation.lines])


def cleaning_rule(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    """Count each line's hours of filling from the times of its lots and stops alone."""
    data, first = problem.arrays, evaluation.first_period
    if not data.has_cleaning:
        return
    lots, stops = by_period_and_line(evaluation.lots), by_period_and_line(evaluation.stops)
    for line, opening in zip(data.lines, evaluation.states[first].lines, strict=True):
        filled, last_work = opening.since_cleaning, opening.last_work + data.period_starts[first]
        for t, period in list(enumerate(problem.periods))[first:]:
            here, origin, longest = (period.name, line.name), data.period_starts[t], 0.0
            if not data.is_dated:
                filled = 0.0
            for start, end, kind in _tasks(
                line, evaluation.clock_of(*here), lots[here], stops[here]
            ):
                has_stood = origin + start - last_work >= line.idle_clean - SLACK_MINUTES
                if has_stood or kind == "cleaning":
                    filled = 0.0
                if kind == "filling" and end > start:
                    filled += end - start
                    longest = max(longest, filled)
                if end > start:
                    last_work = origin + end
            if longest > line.clean_every + SLACK_MINUTES:
                yield Violation(
                    rule=Rule.CLEANING,
                    period=period.name,
                    line=line.name,
                    amount=longest - line.clean_every,
                    message=f"{place(problem, *here)} fills for {figure(longest / 60)} h "
                    "without a cleaning.",
                )


def _tasks(
    line: LineArrays, clock: Clock, lots: list[TimedLot], stops: list[Stop]
) -> Iterator[tuple[float, float, str]]:
    """Yield what the line does in a period, in order, in elapsed minutes and cut at its breaks."""
    tasks = [
        (stop.start, stop.end, "cleaning")
        for stop in stops
        if stop.kind == "cleaning"
        and stop.end - stop.start >= line.cleaning_minutes - SLACK_MINUTES
    ]
    for lot in lots:
        kind = "cleaning" if line.counts_as_cleaning(lot.setup_minutes) else "setup"
        tasks.append((lot.setup_start, lot.setup_start + lot.setup_minutes, kind))
        own = (stop for stop in stops if stop.position == lot.position)
        tasks += [(*span, "filling") for span in filling_spans(lot, own)]
    for start, end, kind in sorted(tasks):
        yield from ((*piece, kind) for piece in clock.pieces(start, end))


def free_cleanings(line: LineArrays, t: int) -> int:
    """Return how many of the period's breaks could clean the line, whatever overtime it works."""
    if line.idle_clean == np.inf:
        return 0
    hours = line.calendars[t]
    # Overtime that follows a downtime may cut one break into two.
    downtimes = sum(start < hours.length and end > 0 for start, end in hours.downtime)
    split = downtimes if line.overtime_minutes[t] else 0
    return len(hours.clock(0.0).long_breaks(line.idle_clean)) + split


def _least_standing(line: LineArrays, t: int) -> float:
    """Return the fewest working minutes in which standing, with the short breaks, cleans it."""
    clock, least = line.calendars[t].clock(0.0), line.idle_clean
    for first in range(len(clock.breaks)):
        closed = 0.0
        for last, length in enumerate(clock.breaks[first:], start=first):
            between = clock.worked[last + 1] - clock.worked[first + 1]
            if length >= line.idle_clean - AN_INSTANT or between >= least:
                break
            closed += length
            least = min(least, max(line.idle_clean - closed, between))
    return least


def standing_can_spare_cleaning(line: LineArrays) -> bool:
    """Return whether a break or a wait could take the place of a cleaning within some period."""
    return any(
        line.clean_every < most and (free_cleanings(line, t) or _least_standing(line, t) < most)
        for t, most in enumerate(line.most_minutes)
    )


def _rows(model: Model) -> None:
    """A relaxation: each of these allows one stretch of filling, wherever it falls.

    They are the period's start, a cleaning, a changeover that counts as one, a long break, and a
    wait that is long enough to clean the line.
    """
    lines, program, arcs = model.lines, model.program, model.arcs
    is_cleaned = model.cleanings != ABSENT
    free, standing = np.zeros((2, *is_cleaned.shape))
    for m, _, t in np.argwhere(is_cleaned).tolist():
        line = model.data.lines[m]
        free[m, 0, t], standing[m, 0, t] = free_cleanings(line, t), _least_standing(line, t)
    can_stand = is_cleaned & (standing < lines.most_minutes)
    most = lines.most_minutes / lines.clean_every
    model.idle_cleanings = program.add_columns(can_stand, upper=np.ceil(most), integer=True)
    program.add_terms(model.capacity_rows, np.where(can_stand, standing, 0.0), model.idle_cleanings)
    rows = program.add_rows(
        "cleaning",
        is_cleaned,
        (lines.minutes_per_unit / lines.clean_every, model.make),
        (-1, model.cleanings),
        (-1, model.idle_cleanings),
        at_most=1 + free,
    )
    cleans = arcs.where(lines.cleans[arcs.pair])
    program.add_terms(rows[cleans.line, 0, cleans.period], -1, cleans.column)


def _idle_inputs(problem: Problem) -> Iterator[IdleInput]:
    lines, never = problem.lines, "there is no Clean every hours"
    given: dict[str, list[object]] = {
        "Cleaning minutes": [line.cleaning_minutes or line.cleaning_cost for line in lines],
        "Hours since cleaning": [line.hours_since_cleaning for line in lines],
        "Hours standing": [line.hours_standing for line in lines],
        "Idle clean hours": [line.idle_clean_hours != Line.idle_clean_hours for line in lines],
    }
    for column, values in given.items():
        is_unused = [
            x and not line.clean_every_hours for x, line in zip(values, lines, strict=True)
        ]
        yield IdleInput("Lines", column, is_unused, never, "Enter it.")
        if column != "Cleaning minutes" and not problem.is_dated:
            reason = "the periods have no dates, so each begins with clean lines"
            yield IdleInput("Lines", column, values, reason, "Enter each period's Start and End.")


def _without_cleaning(problem: Problem) -> Problem:
    lines = tuple(replace(line, clean_every_hours=None) for line in problem.lines)
    return replace(problem, lines=lines)


RULE = PlantRule(
    columns=_COLUMNS,
    costs=(CostKind("cleaning", "Cleaning", ("line",), _costs),),
    checks=(cleaning_rule,),
    model_rows=(_rows,),
    idle_inputs=_idle_inputs,
    inexpressible=Inexpressible(
        name="cleaning",
        sheet="Lines",
        column="Clean every hours",
        is_in=lambda problem: problem.arrays.has_cleaning,
        without=_without_cleaning,
    ),
)
