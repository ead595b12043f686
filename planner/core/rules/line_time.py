"""A line's time: its capacity, its shifts less downtime, extra shifts, and overtime."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from planner.core.arrays import Floats, LineArrays, tolerance
from planner.core.calendar import (
    MINUTES_A_DAY,
    SYRUP_ROOM,
    Stretch,
    elapsed_at,
    minutes_gone,
    of_line,
    period_minutes,
    stretches_of,
)
from planner.core.columns import (
    LINE,
    LINE_OR_ROOM,
    PERIOD,
    Column,
    Sheet,
    Topic,
)
from planner.core.problem import ExtraShift, Problem
from planner.core.rules.declaration import CostKind, IdleInput, PlantRule
from planner.core.violations import Rule, Violation, figure, place

if TYPE_CHECKING:
    from planner.core.evaluation import Evaluation
    from planner.model.variables import Model

_LONG_SHIFT_MINUTES = 28 * MINUTES_A_DAY  # a slip in the month makes a shift at least this long
_YEAR_MINUTES = 365 * MINUTES_A_DAY

# fmt: off
_AS_PERIODS = "the value in Periods"
_COLUMNS = {
    "Periods": (
        Column("Capacity minutes", "number", "minutes",
               "Line time for filling and changeovers.", "what Shifts less Downtime give"),
        Column("Overtime minutes", "number", "minutes", "Extra line time that can be bought.", "0"),
        Column("Overtime cost", "number", "money per minute", "Cost of a minute of overtime.", "0"),
    ),
    "Settings": (
        Column("Time zone", "text", "", "The plant's zone, such as Europe/Berlin. Times with Z or "
               "an offset are converted to it.", "the clocks never change", topic=Topic.CLOCK),
    ),
}
_SHEETS = (
    Sheet("Shifts", "The weekly shifts. They put lots on the clock, and need the periods' dates.", (
        Column("Day", "weekday", "", "The day it starts: Monday, or a range such as Mon-Fri.",
               attribute="weekday"),
        Column("From", "clock", "", "When it starts, as 06:00.", attribute="start_minute"),
        Column("To", "clock", "", "When it ends: up to 24:00, or on the next day if not after "
               "From.", attribute="end_minute"),
        LINE_OR_ROOM,
    )),
    Sheet("Downtime", "Holidays and maintenance, taken out of the shifts.", (
        Column("From", "moment", "", "The first day, or a date and time.", attribute="start"),
        Column("To", "moment", "", "The last day, included, or a date and time.", attribute="end"),
        Column("Reason", "text", "", "Why the line stands still.", "none"),
        LINE_OR_ROOM,
    )),
    Sheet("Extra shifts", "Hours that are worked once, beside the weekly shifts. They add to the "
          "capacity, and Downtime wins over them.", (
        Column("From", "moment", "", "When it starts, as 2026-11-07 06:00.", attribute="start"),
        Column("To", "moment", "", "When it ends. A day with no time is included.",
               attribute="end"),
        LINE_OR_ROOM,
        Column("Cost", "number", "money", "Cost of the whole shift, charged as overtime whether or "
               "not a lot runs in it.", "0"),
    ), topic=Topic.CLOCK),
    Sheet("Line periods", "Where a line differs from Periods, which holds for each line.", (
        LINE,
        PERIOD,
        Column("Capacity minutes", "number", "minutes", "The line's time.", _AS_PERIODS),
        Column("Max lots", "whole", "", "How many lots it can set up.", _AS_PERIODS),
        Column("Overtime minutes", "number", "minutes", "Time that can be bought.", _AS_PERIODS),
        Column("Overtime cost", "number", "money per minute", "Cost of a minute.", _AS_PERIODS),
    ), topic=Topic.SEVERAL_LINES),
)
# fmt: on


def _overtime_costs(evaluation: Evaluation) -> Floats:
    bought = np.array([use.overtime_minutes * use.line.overtime_cost for use in evaluation.lines])
    booked = np.array([use.line.extra_shift_cost for use in evaluation.lines])
    booked[:, : evaluation.first_period] = 0.0
    return bought + booked


def _capacity(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    for use in evaluation.lines:
        figures = use.load_minutes, use.line.most_minutes, use.start_time_minutes
        for period, load, limit, standing in zip(problem.periods, *figures, strict=True):
            if load > limit + tolerance(limit):
                yield Violation(
                    rule=Rule.CAPACITY,
                    period=period.name,
                    line=use.line.name,
                    amount=float(load - limit),
                    message=f"{place(problem, period.name, use.line.name)} is overloaded by "
                    f"{figure(load - limit)} minutes: it needs {figure(load)} and has "
                    f"{figure(limit)}.{_standing_in_words(standing)}",
                )


def _standing_in_words(minutes: float) -> str:
    return f" It stands for {figure(minutes)} of them, until a lot may start." if minutes else ""


def _extra_shift_rows(model: Model) -> None:
    """Add the cost of the extra shifts. It is the same for every plan, so its column is fixed."""
    costs = np.array([line.extra_shift_cost for line in model.data.lines])
    model.program.add_columns(costs > 0, cost=costs, lower=1, upper=1)


def _idle_inputs(problem: Problem) -> Iterator[IdleInput]:
    yield from _idle_capacity(problem)
    yield from _idle_overtime(problem)
    yield from _idle_extra_shifts(problem)
    yield from _idle_room_costs(problem)
    if problem.is_dated:
        yield _overlong_shifts(problem)
        yield _downtime_a_year_off(problem)


def _idle_capacity(problem: Problem) -> Iterator[IdleInput]:
    cuts = _cuts(problem, "capacity_minutes", lambda line, t, _: line.capacity_cut[t] > 0)
    extra = "with the extra shifts " * bool(problem.extra_shifts)
    for sheet, is_cut in cuts:
        reason = (
            f"{extra}it is more than a line can work round the clock until the next period starts, "
            "so it is cut to that"
        )
        remedy = "Lower it. If it is the time of several lines together, list them in Lines."
        yield IdleInput(sheet, "Capacity minutes", is_cut, reason, remedy, "only part of its")


def _idle_overtime(problem: Problem) -> Iterator[IdleInput]:
    reason, remedy = "the period has no more hours that are free", "Lower it."
    if problem.tanks and problem.shifts:
        reason = "with Syrup tanks, only overtime that fits after the period's last shift is used"
        remedy = "For more, add Extra shifts."
    cuts = _cuts(problem, "overtime_minutes", lambda line, t, own: line.overtime_minutes[t] < own)
    for sheet, is_cut in cuts:
        yield IdleInput(sheet, "Overtime minutes", is_cut, reason, remedy, "little or no")


def _cuts(
    problem: Problem, field: str, is_cut: Callable[[LineArrays, int, float], bool]
) -> Iterator[tuple[str, list[bool]]]:
    """Yield each sheet that gives the field, and for its records whether a line gets less."""
    records = {"Periods": problem.periods, "Line periods": problem.line_periods}
    found: dict[str, list[bool]] = {sheet: [False] * len(rows) for sheet, rows in records.items()}
    own = {(record.line, record.period): k for k, record in enumerate(problem.line_periods)}
    for line, (t, period) in product(problem.arrays.lines, enumerate(problem.periods)):
        sheet, index, given = "Periods", t, getattr(period, field)
        k = own.get((line.name or "", period.name))
        if k is not None and getattr(problem.line_periods[k], field) is not None:
            sheet, index, given = "Line periods", k, getattr(problem.line_periods[k], field)
        if t or not problem.has_begun:  # time that has passed is no fault of the input
            found[sheet][index] |= bool(is_cut(line, t, given))
    yield from found.items()


def _idle_extra_shifts(problem: Problem) -> Iterator[IdleInput]:
    def lines_of(shift: ExtraShift) -> list[LineArrays]:
        return [line for line in problem.arrays.lines if shift.line in (None, line.name)]

    def adds_no_time(shift: ExtraShift) -> bool:
        if shift.line == SYRUP_ROOM:  # with no weekly shifts, it is always open
            return not of_line(problem.shifts, SYRUP_ROOM)
        return not any(
            min(end, last) > max(start, first)
            for t, period in enumerate(problem.periods)
            for start, end in stretches_of(problem, period, [shift])
            for line in lines_of(shift)
            for first, last in line.calendars[t].extra
        )

    # A shift after the last period waits for its week to come.
    first, last, now = problem.periods[0], problem.periods[-1], minutes_gone(problem)
    is_idle = [
        elapsed_at(problem, last, shift.start) < period_minutes(problem, last)
        and not (problem.has_begun and elapsed_at(problem, first, shift.start) < now)
        and adds_no_time(shift)
        for shift in problem.extra_shifts
    ]
    reason = "its line works then anyway or is down, or it lies in no period"
    remedy = "Correct its times, or remove it."
    yield IdleInput("Extra shifts", "From", is_idle, reason, remedy, subject="An extra shift")
    is_unplaced = [
        not adds_no_time(shift)
        and any(not of_line(problem.shifts, line.name) for line in lines_of(shift))
        for shift in problem.extra_shifts
    ]
    reason = (
        "its line has no weekly Shifts, so the shift only adds its minutes to the capacity, and "
        "the lots run without a break from the period's start"
    )
    remedy = "To have lots run in its hours, give the line its Shifts."
    yield IdleInput(
        "Extra shifts", "From", is_unplaced, reason, remedy, subject="The time of an extra shift"
    )


def _overlong_shifts(problem: Problem) -> IdleInput:
    """One that lies wholly outside the periods has another notice, or waits for its week."""
    length = float(problem.arrays.period_starts[-1])
    is_overlong = [
        end - start >= _LONG_SHIFT_MINUTES and 0 < min(end, length) - max(start, 0.0) < end - start
        for start, end in stretches_of(problem, problem.periods[0], problem.extra_shifts)
    ]
    reason = (
        "it lasts four weeks or more, and its hours and its cost outside the periods do not count"
    )
    remedy = "Check the month and the year of From and To."
    return IdleInput(
        "Extra shifts", "To", is_overlong, reason, remedy, "only part of its", "An extra shift"
    )


def _downtime_a_year_off(problem: Problem) -> IdleInput:
    """Downtime outside the periods is usual, so only what looks like a slip in the year is told.

    It is no slip if its dates are listed for this year too, or if other downtime lies between it
    and the periods, as in a list that is kept over the years.
    """
    length = float(problem.arrays.period_starts[-1])
    spans = stretches_of(problem, problem.periods[0], problem.downtime)
    horizon = 0.0, length

    def overlap(one: Stretch, other: Stretch) -> bool:
        return one[0] < other[1] and other[0] < one[1]

    def as_meant(span: Stretch) -> Stretch | None:
        moved = ((span[0] + step, span[1] + step) for step in (_YEAR_MINUTES, -_YEAR_MINUTES))
        inside = (one for one in moved if overlap(one, horizon))
        return None if overlap(span, horizon) else next(inside, None)

    sound = [span for span in spans if as_meant(span) is None]

    def is_slip(span: Stretch) -> bool:
        meant = as_meant(span)
        between = (span[1], 0.0) if span[1] <= 0 else (length, span[0])
        return meant is not None and not any(
            overlap(other, meant) or overlap(other, between) for other in sound
        )

    reason = "it lies in no period, but its dates would in another year"
    remedy = "Correct the year if it is wrong."
    is_off = [is_slip(span) for span in spans]
    return IdleInput("Downtime", "From", is_off, reason, remedy, subject="A downtime")


def _idle_room_costs(problem: Problem) -> Iterator[IdleInput]:
    """The syrup room can mix before the first period begins, but only periods have costs."""
    is_early = [
        shift.line == SYRUP_ROOM
        and shift.cost
        and elapsed_at(problem, problem.periods[0], shift.start) < 0
        for shift in problem.extra_shifts
    ]
    reason = "the shift's hours before the first period can be used for mixing, but are not charged"
    remedy = "Add that cost yourself when you compare plans with and without the shift."
    yield IdleInput("Extra shifts", "Cost", is_early, reason, remedy, "little or no")


# The rows of the capacity are the paper's (7), in ``model/constraints.py``.
RULE = PlantRule(
    sheets=_SHEETS,
    columns=_COLUMNS,
    costs=(CostKind("overtime", "Overtime", ("line",), _overtime_costs),),
    checks=(_capacity,),
    model_rows=(_extra_shift_rows,),
    idle_inputs=_idle_inputs,
    limit_names={Rule.CAPACITY: "The line is full"},
)
