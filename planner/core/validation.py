"""Named consistency checks on a problem. Each fault says how to fix the data."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import numpy as np

from planner.core.calendar import MINUTES_A_DAY, shift_minutes
from planner.core.changeovers import ANY, attribute_value
from planner.core.errors import Fault

if TYPE_CHECKING:
    from planner.core.problem import Problem

LARGEST_NUMBER = 1e12  # beyond this the solvers' tolerances mean nothing
LONGEST_PERIOD_DAYS = 3660
_PAIRS_LISTED = 12
_NUMBER = (int, float, np.integer, np.floating)
_OPTIONAL_NUMBERS = (int | None, float | None)


def faults_of(problem: Problem) -> list[Fault]:
    """Faults of form first; contradictions can be looked for only in well-formed data."""
    stages = (
        (_time_zones,),
        (_names, _shapes, _numbers, _references, _dates, _shifts, _rules, _pins),
        (_changeover_holes, _tank_minimums, _shift_hours, _minimum_lots),
    )
    for checks in stages:
        if faults := [fault for check in checks for fault in check(problem)]:
            return faults
    return []


def _fault(sheet: str, record: int | None, column: str, message: str, remedy: str) -> Fault:
    return Fault(sheet=sheet, record=record, column=column, message=message, remedy=remedy)


def _time_zones(problem: Problem) -> Iterator[Fault]:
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
                    yield _fault(sheet, index, column, f"{column} has a time zone.", remedy)


def _names(problem: Problem) -> Iterator[Fault]:
    tables: dict[str, Sequence[Any]] = {
        "Item": problem.items,
        "Syrup": problem.syrups,
        "Period": problem.periods,
    }
    for column, records in tables.items():
        sheet, seen = f"{column}s", set()
        if not records and column != "Syrup":
            yield _fault(sheet, None, column, f"There are no {sheet.lower()}.", "Add one.")
        for index, record in enumerate(records):
            if not record.name.strip():
                yield _fault(sheet, index, column, "The name is empty.", "Give it a name.")
            elif record.name in seen:
                message = f"'{record.name}' is listed twice."
                yield _fault(sheet, index, column, message, "Keep one row, or rename one.")
            seen.add(record.name)


def _shapes(problem: Problem) -> Iterator[Fault]:
    size = len(problem.items)
    for sheet, rows, width, across in (
        ("Demand", problem.demand, len(problem.periods), "period"),
        ("Changeover times", problem.changeover_minutes, size, "item"),
        ("Changeover costs", problem.changeover_costs, size, "item"),
    ):
        if rows is None:
            continue
        if len(rows) != size or any(len(row) != width for row in rows):
            remedy = f"Give one row per item and one column per {across}."
            yield _fault(sheet, None, "", "The table has the wrong size.", remedy)
            continue
        heads: Sequence[Any] = problem.periods if across == "period" else problem.items
        for index, row in enumerate(rows):
            for column, (head, value) in enumerate(zip(heads, row, strict=True)):
                if across == "period" or (column != index and value not in (None, math.inf)):
                    yield from _amount(sheet, index, head.name, value)


def _amount(sheet: str, record: int | None, column: str, value: Any) -> Iterator[Fault]:
    if not isinstance(value, _NUMBER) or not 0 <= value <= LARGEST_NUMBER:
        remedy = f"Enter a number from 0 to {LARGEST_NUMBER:,.0f}."
        shown = "blank" if value is None else f"'{value}'" if isinstance(value, str) else value
        yield _fault(sheet, record, column, f"{column} is {shown}.", remedy)


def _numbers(problem: Problem) -> Iterator[Fault]:
    tables: dict[str, Sequence[Any]] = {
        "Items": problem.items,
        "Syrups": problem.syrups,
        "Periods": problem.periods,
        "Changeover rules": problem.changeover_rules,
        "Pins": problem.pins,
        "Settings": [problem],
    }
    for sheet, records in tables.items():
        for index, record in enumerate(records):
            for field in fields(record):
                value = getattr(record, field.name)
                is_required = field.type in (int, float)
                if not is_required and (value is None or field.type not in _OPTIONAL_NUMBERS):
                    continue
                if sheet == "Changeover rules" and value == math.inf:
                    continue
                column = field.name.replace("_", " ").capitalize()
                yield from _amount(sheet, None if sheet == "Settings" else index, column, value)
                is_count = field.type in (int, int | None) and isinstance(value, _NUMBER)
                if is_count and math.isfinite(value) and value % 1:
                    message = f"{column} is {value}."
                    yield _fault(sheet, index, column, message, "Enter a whole number.")
    if problem.tank_litres == 0:
        yield _fault("Settings", None, "Tank litres", "Tank litres is 0.", "Enter a tank's size.")
    if problem.combine_changeovers not in ("sum", "max"):
        message = f"Combine changeovers is '{problem.combine_changeovers}'."
        yield _fault("Settings", None, "Combine changeovers", message, "Enter sum or max.")


def _references(problem: Problem) -> Iterator[Fault]:
    syrups = {syrup.name for syrup in problem.syrups}
    for index, item in enumerate(problem.items):
        if item.syrup is not None and item.syrup not in syrups:
            message = f"The syrup '{item.syrup}' is not in Syrups."
            yield _fault("Items", index, "Syrup", message, "Add it there, or correct the name.")
        if item.syrup is None and item.syrup_per_unit > 0:
            message = f"'{item.name}' uses syrup but names none."
            remedy = "Name its syrup, or clear Syrup per unit."
            yield _fault("Items", index, "Syrup", message, remedy)
    if problem.initial_item not in {None, *(item.name for item in problem.items)}:
        message = f"The initial item '{problem.initial_item}' is not in Items."
        remedy = "Correct the name, or leave it blank for a clean line."
        yield _fault("Settings", None, "Initial item", message, remedy)


def _dates(problem: Problem) -> Iterator[Fault]:
    previous_end = None
    for index, period in enumerate(problem.periods):
        name, start, end = f"'{period.name}'", period.start, period.end
        if period.capacity_minutes is None and not problem.shifts:
            remedy = "Enter its minutes, or add Shifts and the period's Start and End."
            yield _fault("Periods", index, "Capacity minutes", f"{name} has no capacity.", remedy)
        if start is None or end is None:
            if problem.shifts or start or end:
                column = "End" if start else "Start"
                remedy = "Enter both Start and End; shifts need them for every period."
                yield _fault("Periods", index, column, f"{name} has no {column}.", remedy)
            continue
        if end <= start or (end - start).days > LONGEST_PERIOD_DAYS:
            message = f"{name} runs from {start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M}."
            remedy = "Enter an End after its Start, within ten years."
            yield _fault("Periods", index, "End", message, remedy)
        elif not 1900 <= start.year <= end.year <= 9000:
            message = f"{name} starts in the year {start.year}."
            yield _fault("Periods", index, "Start", message, "Correct the date.")
        elif previous_end and start < previous_end:
            message = f"{name} starts before the period above it ends."
            remedy = "List the periods in order, without overlap."
            yield _fault("Periods", index, "Start", message, remedy)
        previous_end = end


def _shifts(problem: Problem) -> Iterator[Fault]:
    for index, shift in enumerate(problem.shifts):
        if shift.weekday not in range(7):
            yield _fault("Shifts", index, "Day", "This is no weekday.", "Enter Monday to Sunday.")
        for column, minute in (("From", shift.start_minute), ("To", shift.end_minute)):
            if not 0 <= minute <= MINUTES_A_DAY:
                remedy = "Enter a time from 0:00 to 24:00."
                yield _fault("Shifts", index, column, "This is no time of day.", remedy)
    for index, stop in enumerate(problem.downtime):
        if stop.end <= stop.start:
            message = "The downtime does not end after it starts."
            yield _fault("Downtime", index, "To", message, "Enter a later To.")
    if problem.downtime and not problem.shifts:
        remedy = "Add Shifts, or remove the downtime and lower Capacity minutes instead."
        yield _fault("Downtime", 0, "From", "Downtime has no shifts to be taken from.", remedy)


def _rules(problem: Problem) -> Iterator[Fault]:
    sheet, seen = "Changeover rules", set()
    attributes = {"Item", "Syrup"} | {name for i in problem.items for name, _ in i.attributes}
    for index, rule in enumerate(problem.changeover_rules):
        key = (rule.attribute, rule.from_value, rule.to_value)
        if key in seen:
            message = f"{rule.attribute} from '{key[1]}' to '{key[2]}' has two rules."
            yield _fault(sheet, index, "From", message, "Keep one.")
        seen.add(key)
        if rule.attribute not in attributes:
            remedy = f"Use one of: {', '.join(sorted(attributes))}; or add the column to Items."
            message = f"Items have no attribute '{rule.attribute}'."
            yield _fault(sheet, index, "Attribute", message, remedy)
            continue
        values = {ANY} | {attribute_value(item, rule.attribute) for item in problem.items}
        if rule.attribute == "Syrup":
            values |= {syrup.name for syrup in problem.syrups}
        for column, value in (("From", rule.from_value), ("To", rule.to_value)):
            if value not in values:
                message = f"No item has the {rule.attribute} '{value}'."
                yield _fault(sheet, index, column, message, "Correct it, or remove the rule.")


def _pins(problem: Problem) -> Iterator[Fault]:
    """Only their form: pins that cannot be met together make a problem infeasible, not bad."""
    items = {item.name for item in problem.items}
    periods = {period.name for period in problem.periods}
    for index, pin in enumerate(problem.pins):
        for column, name, known in (("Period", pin.period, periods), ("Item", pin.item, items)):
            if name not in known:
                message = f"'{name}' is not in {column}s."
                yield _fault("Pins", index, column, message, "Correct it, or remove the pin.")
        if pin.position == 0:
            yield _fault("Pins", index, "Position", "Position is 0.", "The first lot is 1.")


def _changeover_holes(problem: Problem) -> Iterator[Fault]:
    arrays = problem.arrays
    no_minutes = np.isnan(arrays.changeover_minutes)
    no_cost = np.isnan(arrays.changeover_cost) & ~no_minutes
    time_remedy = "Enter the minutes (0 for none, x if forbidden), or add a changeover rule."
    cost_remedy = "Enter it in Changeover costs, or set 'Changeover cost per minute' in Settings."
    for sheet, holes, what, remedy in (
        ("Changeover times", no_minutes, "time", time_remedy),
        ("Changeover costs", no_cost, "cost", cost_remedy),
    ):
        pairs = np.argwhere(holes)
        if len(pairs):
            names = [item.name for item in problem.items]
            listed = ", ".join(f"'{names[i]}' → '{names[j]}'" for i, j in pairs[:_PAIRS_LISTED])
            more = f" and {len(pairs) - _PAIRS_LISTED:,} more" * (len(pairs) > _PAIRS_LISTED)
            message = f"No changeover {what} for {listed}{more}."
            yield _fault(sheet, int(pairs[0][0]), names[pairs[0][1]], message, remedy)


def _tank_minimums(problem: Problem) -> Iterator[Fault]:
    for index, syrup in enumerate(problem.syrups):
        if syrup.min_litres > problem.tank_litres:
            message = (
                f"The minimum of '{syrup.name}', {syrup.min_litres:,.10g} L, is more than a tank "
                f"holds ({problem.tank_litres:,.10g} L)."
            )
            remedy = "Lower Min litres, or raise Tank litres in Settings."
            yield _fault("Syrups", index, "Min litres", message, remedy)


def _shift_hours(problem: Problem) -> Iterator[Fault]:
    for index, period in enumerate(problem.periods if problem.shifts else ()):
        available = shift_minutes(problem, period)
        if (period.capacity_minutes or 0) > available + 1e-6:
            message = (
                f"'{period.name}' has a capacity of {period.capacity_minutes:,.10g} minutes, but "
                f"its shifts less downtime give {available:,.10g}."
            )
            remedy = "Lower it, leave it blank, or add shifts."
            yield _fault("Periods", index, "Capacity minutes", message, remedy)


def largest_runs(problem: Problem) -> list[float]:
    """For each item, the most that one run could make with the line and the tanks to itself."""
    arrays, largest = problem.arrays, []
    for item in problem.items:
        room = np.full(arrays.period_count, LARGEST_NUMBER)
        if item.minutes_per_unit:
            room = arrays.most_minutes / item.minutes_per_unit
        if item.syrup_per_unit:
            room = np.minimum(room, arrays.max_tanks * arrays.tank_litres / item.syrup_per_unit)
        if item.lot_multiple:
            room = np.floor(room / item.lot_multiple + 1e-9) * item.lot_multiple
        if problem.carry_over:
            room = room + np.append(room[1:], 0.0)
        largest.append(float(room.max()))
    return largest


def _minimum_lots(problem: Problem) -> Iterator[Fault]:
    for index, (item, room) in enumerate(zip(problem.items, largest_runs(problem), strict=True)):
        if item.min_lot > room * (1 + 1e-9):
            message = (
                f"No period can hold the minimum lot of '{item.name}': it is "
                f"{item.min_lot:,.10g}, and line time and tanks allow at most {room:,.10g}."
            )
            remedy = "Lower Min lot, or raise a period's capacity or tanks."
            yield _fault("Items", index, "Min lot", message, remedy)
