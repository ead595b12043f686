"""Periods, shifts and downtime make a calendar, and it holds each line's capacity."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import islice, product
from typing import TYPE_CHECKING, Any

from planner.core.calendar import (
    MINUTES_A_DAY,
    LineCalendar,
    elapsed_at,
    minutes_gone,
    minutes_in,
    of_line,
    period_minutes,
)
from planner.core.errors import Fault
from planner.core.plant_time import is_skipped, minutes_between, zone_named
from planner.core.validation.form import fault, on_line

if TYPE_CHECKING:
    from planner.core.problem import Problem

LONGEST_PERIOD_DAYS = 3660
_FIRST_YEAR, _LAST_YEAR = 1900, 9000
# The times of these sheets may lie in any year. What they need of the periods is told with them.
_IN_ANY_YEAR = ("Downtime", "Orders", "Stock on hand", "Shipped so far")


def time_remedy(problem: Problem, moment: datetime) -> str:
    """Return how to mend a time that this problem cannot place, or nothing if it can."""
    if not problem.is_dated:
        return "Enter Start and End for every period, or remove the time."
    if moment.tzinfo is not None and problem.time_zone is None:
        return "Enter the plant's local time, or set Time zone in Settings."
    return "" if _FIRST_YEAR <= moment.year <= _LAST_YEAR else "Correct the date."


def time_zones(problem: Problem) -> Iterator[Fault]:
    """Shifts are on the plant's own clock, which only its zone can compare with another."""
    if problem.time_zone is not None and zone_named(problem.time_zone) is None:
        message = f"'{problem.time_zone}' is no time zone."
        remedy = "Enter its region and city, such as Europe/Berlin or America/Sao_Paulo."
        yield fault("Settings", None, "Time zone", message, remedy)
    for index, period in enumerate(problem.periods):
        for column, moment in (("Start", period.start), ("End", period.end)):
            if moment is not None and moment.tzinfo is not None:
                remedy = "Enter the plant's local time, without a zone."
                yield fault("Periods", index, column, f"{column} has a time zone.", remedy)
    tables: tuple[tuple[str, Sequence[Any], dict[str, str]], ...] = (
        ("Downtime", problem.downtime, {"From": "start", "To": "end"}),
        ("Extra shifts", problem.extra_shifts, {"From": "start", "To": "end"}),
        ("Pins", problem.pins, {"Not before": "not_before"}),
        ("Syrup tanks", problem.tanks, {"Ready": "ready", "Free from": "free_from"}),
        ("Orders", problem.orders, {"Due": "due"}),
        ("Stock on hand", problem.stock_on_hand, {"Best before": "best_before"}),
        ("Settings", [problem], {"Plan from": "plan_from", "Filled since": "filled_since"}),
        ("Items", problem.items, {"Counted at": "counted_at", "Made until": "made_until"}),
        ("Lines", problem.lines, {"Syrup asked": "syrup_asked"}),
        ("Materials", problem.materials, {"Counted at": "counted_at"}),
        ("Filled so far", problem.filled_so_far, {"From": "start", "To": "end"}),
        ("Shipped so far", problem.shipped_so_far, {"Due": "due"}),
    )
    for sheet, records, fields in tables:
        faults = _unplaced_times(problem, sheet, records, fields)
        yield from faults if problem.is_dated else islice(faults, 1)  # one cause, one remedy


def _unplaced_times(
    problem: Problem, sheet: str, records: Sequence[Any], fields: dict[str, str]
) -> Iterator[Fault]:
    for (index, record), (column, field) in product(enumerate(records), fields.items()):
        moment = getattr(record, field)
        if moment is None or (sheet in _IN_ANY_YEAR and moment.tzinfo is None):
            continue
        if remedy := time_remedy(problem, moment):
            message = f"{column} is {moment.isoformat(' ', 'minutes')}"
            why = "." if problem.is_dated else ", but the periods have no dates."
            yield fault(sheet, None if record is problem else index, column, message + why, remedy)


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
        elif not _FIRST_YEAR <= start.year <= end.year <= _LAST_YEAR:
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
    spans: tuple[tuple[str, str, Sequence[Any]], ...] = (
        ("Downtime", "downtime", problem.downtime),
        ("Extra shifts", "shift", problem.extra_shifts),
    )
    for sheet, what, records in spans:
        for index, span in enumerate(records):
            if minutes_between(span.start, span.end, problem.time_zone) <= 0:
                message = f"The {what} does not end after it starts."
                if is_skipped(span.start, problem.time_zone):
                    message += f" The clocks go forward that night and skip {span.start:%H:%M}."
                yield fault(sheet, index, "To", message, "Enter a later To.")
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
            if capacity is None and not of_line(problem.shifts, line):
                remedy = "Enter its minutes, or add Shifts and the period's Start and End."
                yield fault(sheet, index, "Capacity minutes", f"{name} has no capacity.", remedy)
            elif capacity and of_line(problem.shifts, line) and period.start and period.end:
                # A line with no shifts is not refused: its capacity is cut, with a notice.
                available = minutes_in(LineCalendar(problem, period, line).regular)
                if capacity > available + 1e-6:
                    message = (
                        f"{name} has a capacity of {capacity:,.10g} minutes, but its shifts less "
                        f"downtime give {available:,.10g}."
                    )
                    remedy = "Lower it, leave it blank, or add shifts."
                    if problem.extra_shifts:
                        remedy += " Extra shifts come on top of it."
                    yield fault(sheet, index, "Capacity minutes", message, remedy)


def plan_from(problem: Problem) -> Iterator[Fault]:
    """A period lasts until the next one starts, since its overtime may run into a gap."""
    if problem.plan_from is None:
        return
    first = problem.periods[0]
    if len(problem.periods) > 1 and minutes_gone(problem) >= problem.arrays.period_starts[1]:
        message = f"Plan from is {problem.plan_from:%Y-%m-%d %H:%M}, when '{first.name}' is over."
        remedy = "Clear it, or delete the periods that are over."
        yield fault("Settings", None, "Plan from", message, remedy)
    for index, row in enumerate(problem.filled_so_far):
        if minutes_between(row.start, row.end, problem.time_zone) < 0:
            message = "The filling ends before it starts."
            yield fault("Filled so far", index, "To", message, "Enter a later To.")


def start_time_fault(
    problem: Problem, period: str | None, moment: datetime
) -> tuple[str, str] | None:
    """Return why a lot of the period cannot start at that time, and how to mend it."""
    if not problem.is_dated:
        return "Not before needs periods with dates.", time_remedy(problem, moment)
    if period is None:
        return None
    own = problem.periods[problem.arrays.period_index[period]]
    if elapsed_at(problem, own, moment) >= period_minutes(problem, own):
        remedy = "Enter an earlier time, or put the lot in a later period."
        return f"Not before is after the end of '{period}'.", remedy
    return None


def start_times(problem: Problem) -> Iterator[Fault]:
    for index, pin in enumerate(problem.pins):
        if pin.not_before is None:
            continue
        if late := start_time_fault(problem, pin.period, pin.not_before):
            yield fault("Pins", index, "Not before", *late)
        elif pin.quantity == 0 and pin.position is None:
            message = f"'{pin.item}' has a start time, but its Quantity says that it is not made."
            yield fault("Pins", index, "Not before", message, "Clear one of the two.")


def blank_capacities(problem: Problem) -> Iterator[Fault]:
    """With no calendar to wait for, these are told beside the faults of form."""
    return iter(()) if problem.shifts else capacities(problem)
