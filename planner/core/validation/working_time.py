"""Periods, shifts and downtime make a calendar, and it holds each line's capacity."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from planner.core.calendar import MINUTES_A_DAY, shift_minutes, shifts_of
from planner.core.errors import Fault
from planner.core.validation.form import fault, on_line

if TYPE_CHECKING:
    from planner.core.problem import Problem

LONGEST_PERIOD_DAYS = 3660


def time_zones(problem: Problem) -> Iterator[Fault]:
    """Shifts are on the plant's own clock, and cannot be compared with a time in a zone."""
    tables: tuple[tuple[str, Sequence[Any], tuple[str, str]], ...] = (
        ("Periods", problem.periods, ("Start", "End")),
        ("Downtime", problem.downtime, ("From", "To")),
    )
    for sheet, records, columns in tables:
        for index, record in enumerate(records):
            for column, moment in zip(columns, (record.start, record.end), strict=True):
                if moment is not None and moment.tzinfo is not None:
                    remedy = "Enter the plant's local time, without a zone."
                    yield fault(sheet, index, column, f"{column} has a time zone.", remedy)


def dates(problem: Problem) -> Iterator[Fault]:
    previous_end = None
    for index, period in enumerate(problem.periods):
        name, start, end = f"'{period.name}'", period.start, period.end
        if start is None or end is None:
            if problem.shifts or start or end:
                column = "End" if start else "Start"
                remedy = "Enter both Start and End; shifts need them for every period."
                yield fault("Periods", index, column, f"{name} has no {column}.", remedy)
            continue
        if end <= start or (end - start).days > LONGEST_PERIOD_DAYS:
            message = f"{name} runs from {start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M}."
            remedy = "Enter an End after its Start, within ten years."
            yield fault("Periods", index, "End", message, remedy)
        elif not 1900 <= start.year <= end.year <= 9000:
            message = f"{name} starts in the year {start.year}."
            yield fault("Periods", index, "Start", message, "Correct the date.")
        elif previous_end and start < previous_end:
            message = f"{name} starts before the period above it ends."
            remedy = "List the periods in order, without overlap."
            yield fault("Periods", index, "Start", message, remedy)
        previous_end = end


def shifts(problem: Problem) -> Iterator[Fault]:
    for index, shift in enumerate(problem.shifts):
        if shift.weekday not in range(7):
            yield fault("Shifts", index, "Day", "This is no weekday.", "Enter Monday to Sunday.")
        for column, minute in (("From", shift.start_minute), ("To", shift.end_minute)):
            if not 0 <= minute <= MINUTES_A_DAY:
                remedy = "Enter a time from 0:00 to 24:00."
                yield fault("Shifts", index, column, "This is no time of day.", remedy)
    for index, stop in enumerate(problem.downtime):
        if stop.end <= stop.start:
            message = "The downtime does not end after it starts."
            yield fault("Downtime", index, "To", message, "Enter a later To.")
    if problem.downtime and not problem.shifts:
        remedy = "Add Shifts, or remove the downtime and lower Capacity minutes instead."
        yield fault("Downtime", 0, "From", "Downtime has no shifts to be taken from.", remedy)


def capacities(problem: Problem) -> Iterator[Fault]:
    """Each line has a capacity in each period, and its shifts hold it."""
    lines: list[str | None] = [line.name for line in problem.lines]
    own = {(r.line, r.period): k for k, r in enumerate(problem.line_periods)}
    for t, period in enumerate(problem.periods):
        for line in lines or [None]:
            sheet, index, capacity = "Periods", t, period.capacity_minutes
            k = own.get((line or "", period.name))
            if k is not None and problem.line_periods[k].capacity_minutes is not None:
                sheet, index, capacity = "Line periods", k, problem.line_periods[k].capacity_minutes
            name = f"'{period.name}'{on_line(problem, line)}"
            if capacity is None and not shifts_of(problem, line):
                remedy = "Enter its minutes, or add Shifts and the period's Start and End."
                yield fault(sheet, index, "Capacity minutes", f"{name} has no capacity.", remedy)
            elif capacity and problem.shifts and period.start and period.end:
                available = shift_minutes(problem, period, line)
                if capacity > available + 1e-6:
                    message = (
                        f"{name} has a capacity of {capacity:,.10g} minutes, but its shifts less "
                        f"downtime give {available:,.10g}."
                    )
                    remedy = "Lower it, leave it blank, or add shifts."
                    yield fault(sheet, index, "Capacity minutes", message, remedy)


def blank_capacities(problem: Problem) -> Iterator[Fault]:
    """With no calendar to wait for, these are told beside the faults of form."""
    return iter(()) if problem.shifts else capacities(problem)
