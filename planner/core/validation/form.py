"""The form of the tables: names, sizes and numbers."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import fields
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from planner.core.calendar import SYRUP_ROOM
from planner.core.errors import Fault

if TYPE_CHECKING:
    from planner.core.problem import Problem

LARGEST_NUMBER = 1e12  # beyond this the solvers' tolerances mean nothing
_NUMBER = (int, float, np.integer, np.floating)
_OPTIONAL_NUMBERS = (int | None, float | None)
_COUNTS = (int, int | None)
_NEVER_ZERO = {
    "Position": "The first lot is 1.",
    "Litres": "Enter the tank's size, or remove its row.",
    "Keeps hours": "Enter the hours, or leave it blank for a syrup that keeps.",
    "Clean every hours": "Enter the hours, or leave it blank for no cleaning.",
    "Idle clean hours": "Enter the hours, or leave it blank for 24.",
    "Runs per period": "Enter 1 or more.",
    "Efficiency": "Enter a share such as 0.85, or leave it blank.",
}
# A typed number beyond these is a percentage, so no share can be.
LARGEST_SHARES = {"efficiency": 2.0, "scrap": math.nextafter(1, 0)}


def fault(
    sheet: str, record: int | None, column: str, message: str, remedy: str, line: str | None = None
) -> Fault:
    return Fault(
        sheet=sheet, record=record, column=column, message=message, remedy=remedy, line=line
    )


def on_line(problem: Problem, line: str | None) -> str:
    return f" on '{line}'" if problem.has_several_lines else ""


def names(problem: Problem) -> Iterator[Fault]:
    tables: dict[tuple[str, str], Sequence[Any]] = {
        ("Items", "Item"): problem.items,
        ("Syrups", "Syrup"): problem.syrups,
        ("Periods", "Period"): problem.periods,
        ("Lines", "Line"): problem.lines,
        ("Syrup tanks", "Tank"): problem.tanks,
        ("Materials", "Material"): problem.materials,
    }
    for (sheet, column), records in tables.items():
        seen = set()
        if not records and sheet in ("Items", "Periods"):
            yield fault(sheet, None, column, f"There are no {sheet.lower()}.", "Add one.")
        for index, record in enumerate(records):
            if not record.name.strip():
                yield fault(sheet, index, column, "The name is empty.", "Give it a name.")
            elif record.name in seen:
                message = f"'{record.name}' is listed twice."
                yield fault(sheet, index, column, message, "Keep one row, or rename one.")
            elif sheet == "Lines" and record.name == SYRUP_ROOM:
                message = f"'{SYRUP_ROOM}' stands for the mixing hours in Shifts."
                yield fault(sheet, index, column, message, "Give the line another name.")
            seen.add(record.name)


def shapes(problem: Problem) -> Iterator[Fault]:
    size = len(problem.items)
    tables: list[tuple[str, Any, str | None]] = [("Demand", problem.demand, None)]
    for owner in (problem, *problem.lines):
        line = getattr(owner, "name", None)
        tables.append(("Changeover times", owner.changeover_minutes, line))  # type: ignore[attr-defined]
        tables.append(("Changeover costs", owner.changeover_costs, line))  # type: ignore[attr-defined]
    for sheet, rows, line in tables:
        if rows is None:
            continue
        across = "period" if sheet == "Demand" else "item"
        heads: Sequence[Any] = problem.periods if across == "period" else problem.items
        if len(rows) != size or any(len(row) != len(heads) for row in rows):
            remedy = f"Give one row per item and one column per {across}."
            yield fault(sheet, None, "", "The table has the wrong size.", remedy, line)
            continue
        for index, row in enumerate(rows):
            suspects = (k for k, value in enumerate(row) if not is_amount(value))
            for k in suspects:
                if across == "period" or (k != index and row[k] not in (None, math.inf)):
                    yield from _amount(sheet, index, heads[k].name, row[k], line)


def is_amount(value: Any) -> bool:
    return isinstance(value, _NUMBER) and bool(0 <= value <= LARGEST_NUMBER)


def _amount(
    sheet: str, record: int | None, column: str, value: Any, line: str | None = None
) -> Iterator[Fault]:
    if not is_amount(value):
        remedy = f"Enter a number from 0 to {LARGEST_NUMBER:,.0f}."
        shown = "blank" if value is None else f"'{value}'" if isinstance(value, str) else value
        yield fault(sheet, record, column, f"{column} is {shown}.", remedy, line)


@cache
def _number_fields(record_type: type) -> tuple[tuple[str, str, Any], ...]:
    """The name, column and type of each field that holds a number."""
    return tuple(
        (field.name, field.name.replace("_", " ").capitalize(), field.type)
        for field in fields(record_type)
        if field.type in (int, float, *_OPTIONAL_NUMBERS)
    )


def numbers(problem: Problem) -> Iterator[Fault]:
    tables: dict[str, Sequence[Any]] = {
        "Items": problem.items,
        "Syrups": problem.syrups,
        "Periods": problem.periods,
        "Changeover rules": problem.changeover_rules,
        "Pins": problem.pins,
        "Extra shifts": problem.extra_shifts,
        "Lines": problem.lines,
        "Line items": problem.line_items,
        "Line periods": problem.line_periods,
        "Syrup tanks": problem.tanks,
        "Materials": problem.materials,
        "Recipes": problem.recipes,
        "Deliveries": problem.deliveries,
        "Orders": problem.orders,
        "Stock on hand": problem.stock_on_hand,
        "Filled so far": problem.filled_so_far,
        "Shipped so far": problem.shipped_so_far,
        "Settings": [problem],
    }
    for sheet, records in tables.items():
        for index, record in enumerate(records):
            record_type: type = type(record)
            for name, column, kind in _number_fields(record_type):
                value = getattr(record, name)
                if value is None and kind in _OPTIONAL_NUMBERS:
                    continue
                if sheet == "Changeover rules" and value == math.inf:
                    continue
                yield from _amount(sheet, None if sheet == "Settings" else index, column, value)
                if value == 0 and column in _NEVER_ZERO:
                    yield fault(sheet, index, column, f"{column} is 0.", _NEVER_ZERO[column])
                if is_amount(value) and value > LARGEST_SHARES.get(name, math.inf):
                    remedy = "Enter a share, such as 0.85 for an efficiency or 0.02 for scrap."
                    yield fault(sheet, index, column, f"{column} is {value:.0%}.", remedy)
                is_count = kind in _COUNTS and isinstance(value, _NUMBER)
                if is_count and math.isfinite(value) and value % 1:
                    message = f"{column} is {value}."
                    yield fault(sheet, index, column, message, "Enter a whole number.")
    if problem.combine_changeovers not in ("sum", "max"):
        message = f"Combine changeovers is '{problem.combine_changeovers}'."
        yield fault("Settings", None, "Combine changeovers", message, "Enter sum or max.")
