"""A problem's input as single entries, with rules, shifts and defaults worked in."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import fields
from datetime import datetime
from functools import lru_cache
from typing import Any

import numpy as np

from planner.core.arrays import efficiencies
from planner.core.days import day_of
from planner.core.problem import Problem
from planner.core.stock_on_hand import FREE
from planner.scenarios.line_time import time_of_day
from planner.scenarios.record_edits import whole_lines
from planner.workbook.schema import WEEKDAYS

Value = str | float | None  # None: the run has no such entry
Entry = tuple[str, str, str]  # table, row, column
_Entries = Iterator[tuple[Entry, Value]]

RECORD_TABLES = {
    "Items": "items",
    "Syrups": "syrups",
    "Periods": "periods",
    "Lines": "lines",
    "Syrup tanks": "tanks",
    "Materials": "materials",
    "Line items": "",
    "Line periods": "",
}
_SETTINGS = (
    "tank_litres",
    "carry_over",
    "min_lot_within_period",
    "initial_item",
    "closing_cover",
    "runs_per_period",
    "time_zone",
    "unit",
    "currency",
    "freeze_hours",
    "plan_from",
    "tanks_so_far",
    "lots_so_far",
    "busy_minutes",
)
_BY_LINE_AND_ITEM = ("minutes_per_unit", "unit_cost", "min_lot", "startup_minutes", "startup_cost")
_BY_LINE_AND_PERIOD = ("capacity_minutes", "max_lots", "overtime_minutes", "overtime_cost")
_TOLD_ELSEWHERE = {"name", "attributes", "changeover_minutes", "changeover_costs"}
_TOLD_ELSEWHERE |= {*_BY_LINE_AND_ITEM, "efficiency", *_BY_LINE_AND_PERIOD}


def entries_of(problems: Sequence[Problem]) -> list[dict[Entry, Value]]:
    """Changeovers are many, so they are left out where all the problems have the same."""
    are_alike = all(_same_changeovers(problems[0], other) for other in problems[1:])
    return [_entries(problem, not are_alike) for problem in problems]


def shown(value: Value) -> str:
    if value is None:
        return "none"
    if isinstance(value, str):
        return value
    return f"{value:,.2f}".rstrip("0").rstrip(".") if abs(value) >= 100 else f"{value:.6g}"


def _same_changeovers(one: Problem, other: Problem) -> bool:
    a, b = one.arrays, other.arrays
    return (a.item_index, a.line_index) == (b.item_index, b.line_index) and all(
        np.array_equal(getattr(first, matrix), getattr(second, matrix))
        for first, second in zip(a.lines, b.lines, strict=True)
        for matrix in ("allowed", "changeover_minutes", "changeover_cost")
    )


@lru_cache(maxsize=8)
def _entries(problem: Problem, with_changeovers: bool) -> dict[Entry, Value]:
    parts: tuple[Callable[[Problem], _Entries], ...]
    parts = (_records, _by_line, _quantities, _orders, _batches)
    parts += (_changeovers, _others) if with_changeovers else (_others,)
    return dict(entry for part in parts for entry in part(problem))


def _value(value: Any) -> Value:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}"
    if isinstance(value, tuple):
        return ", ".join(sorted(value)) or "all"
    if value is None or isinstance(value, str):
        return value
    # A workbook keeps 15 digits, so a trip through one is no difference.
    return float(f"{value:.12g}") if value < math.inf else None


def _heading(field: str) -> str:
    return field.replace("_", " ").capitalize()


def _on(problem: Problem, line: str | None, text: str) -> str:
    is_named = line and (problem.has_several_lines or line not in problem.arrays.line_index)
    return f"{line}, {text}" if is_named else text


def _records(problem: Problem) -> _Entries:
    for table, attribute in RECORD_TABLES.items():
        for record in getattr(problem, attribute, ()):
            yield (table, record.name, ""), "yes"
            for name in (field.name for field in fields(record)):
                if name not in _TOLD_ELSEWHERE:
                    yield (table, record.name, _heading(name)), _value(getattr(record, name))
    for item in problem.items:
        for attribute, value in item.attributes:
            yield ("Items", item.name, attribute), value
    for number, period in enumerate(problem.periods, 1):
        yield ("Periods", period.name, "Order"), float(number)


def _by_line(problem: Problem) -> _Entries:
    several = problem.has_several_lines
    items, periods = ("Line items", "Line periods") if several else ("Items", "Periods")
    for line in whole_lines(problem):
        shares = efficiencies(problem, line.name)
        for j in np.flatnonzero(line.can_make).tolist():
            row = _on(problem, line.name, problem.items[j].name)
            yield (items, row, ""), "yes"
            values = {field: getattr(line, field)[j] for field in _BY_LINE_AND_ITEM}
            values["minutes_per_unit"] *= shares[j]  # as it was typed
            for field, value in (*values.items(), ("efficiency", shares[j])):
                yield (items, row, _heading(field)), _value(value)
        for t, period in enumerate(problem.periods):
            row = _on(problem, line.name, period.name)
            yield (periods, row, ""), "yes"
            for field in _BY_LINE_AND_PERIOD:
                limits = getattr(line, field, line.capacity)
                yield (periods, row, _heading(field)), _value(limits[t])


def _quantities(problem: Problem) -> _Entries:
    for item, row in zip(problem.items, problem.demand, strict=True):
        for period, quantity in zip(problem.periods, row, strict=True):
            yield ("Demand", item.name, period.name), _value(quantity)
    for recipe in problem.recipes:
        yield ("Recipes", recipe.item, recipe.material), _value(recipe.per_unit)
        if recipe.scrap:
            yield ("Recipes", recipe.item, f"{recipe.material}, scrap"), _value(recipe.scrap)
    delivered: dict[Entry, float] = {}
    for delivery in problem.deliveries:
        entry = "Deliveries", delivery.material, delivery.period
        delivered[entry] = delivered.get(entry, 0.0) + delivery.quantity
    yield from ((entry, _value(quantity)) for entry, quantity in delivered.items())


def _orders(problem: Problem) -> _Entries:
    rows = (f"{x.number}, {x.item}, due {day_of(problem, x.due)}" for x in problem.orders)
    for row, order in zip(_told_apart(rows), problem.orders, strict=True):
        yield ("Orders", row, ""), _value(order.quantity)
        yield ("Orders", row, "Customer"), order.customer or None
        yield ("Orders", row, "Late cost"), _value(order.late_cost)


def _batches(problem: Problem) -> _Entries:
    batches = problem.stock_on_hand
    rows = (f"{x.item}, batch {x.batch}" if x.batch else x.item for x in batches)
    for row, batch in zip(_told_apart(rows), batches, strict=True):
        best_before = str(day_of(problem, batch.best_before)) if batch.best_before else None
        yield ("Stock on hand", row, ""), _value(batch.quantity)
        yield ("Stock on hand", row, "Best before"), best_before
        yield ("Stock on hand", row, "Status"), batch.status or FREE


def _told_apart(rows: Iterable[str]) -> Iterator[str]:
    seen: Counter[str] = Counter()
    for row in rows:
        seen[row] += 1
        yield f"{row}, row {seen[row]}" if seen[row] > 1 else row


def _changeovers(problem: Problem) -> _Entries:
    names = [item.name for item in problem.items]
    for line in problem.arrays.lines:
        allowed, made = line.allowed.tolist(), np.flatnonzero(line.can_make).tolist()
        for table, matrix in (
            ("Changeover times", line.changeover_minutes.tolist()),
            ("Changeover costs", line.changeover_cost.tolist()),
        ):
            for i, j in ((i, j) for i in made for j in made if i != j):
                entry = table, _on(problem, line.name, names[i]), names[j]
                yield entry, _value(matrix[i][j]) if allowed[i][j] else "forbidden"


def _others(problem: Problem) -> _Entries:
    for field in _SETTINGS:
        yield ("Settings", _heading(field), ""), _value(getattr(problem, field))
    yield ("Settings", "Demand due", ""), problem.demand_due or "period end"
    for period, count in Counter(pin.period for pin in problem.pins if pin.is_frozen).items():
        yield ("Frozen span", period, ""), f"{count:,} pins"
    for pin in (pin for pin in problem.pins if not pin.is_frozen):
        names = ("quantity", "position", "not_before", "lot_quantity")
        given = {name.replace("_", " "): _value(getattr(pin, name)) for name in names}
        fixed = [f"{name} {shown(value)}" for name, value in given.items() if value is not None]
        for what in fixed or ["made"]:
            yield ("Pins", _on(problem, pin.line, f"{pin.period}, {pin.item}"), what), "yes"
    for shift in problem.shifts:
        hours = f"{time_of_day(shift.start_minute)}–{time_of_day(shift.end_minute)}"
        yield ("Shifts", _on(problem, shift.line, f"{WEEKDAYS[shift.weekday]} {hours}"), ""), "yes"
    for stop in problem.downtime:
        span = f"{_value(stop.start)} to {_value(stop.end)}"
        yield ("Downtime", _on(problem, stop.line, span), ""), "yes"
    for extra in problem.extra_shifts:
        span = _on(problem, extra.line, f"{_value(extra.start)} to {_value(extra.end)}")
        yield ("Extra shifts", span, ""), "yes"
        yield ("Extra shifts", span, "Cost"), _value(extra.cost)
