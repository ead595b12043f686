"""What differs in the input of two or more problems."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from datetime import datetime
from functools import lru_cache
from itertools import combinations
from typing import Any

import pandas as pd

from planner.core.problem import Problem
from planner.scenarios.opening_hours import time_of_day
from planner.workbook.schema import WEEKDAYS

Value = str | float | None  # None: the run has no such entry
_Cell = tuple[str, str, str]  # table, row, column

_SETTINGS = ("tank_litres", "carry_over", "initial_item", "unit", "currency")
_RECORD_TABLES = ("Items", "Syrups", "Periods")
_LISTED_IN_FULL = 3


@dataclass(frozen=True)
class Difference:
    """One entry of the input, with its value in each problem."""

    table: str
    row: str
    column: str
    values: tuple[Value, ...]

    @property
    def entry(self) -> str:
        joint = " → " if self.table.startswith("Changeover") else ", "
        return joint.join(part for part in (self.row, self.column) if part)


def input_differences(*problems: Problem) -> list[Difference]:
    """Capacities, lot limits and changeovers are compared as they result from their rules."""
    cells = [_entries(problem) for problem in problems]
    keys = dict.fromkeys(key for entries in cells for key in entries)
    # A record that only some problems have is one difference, not one for each of its fields.
    unshared = {key[:2] for key in keys if not key[2] and any(key not in c for c in cells)}
    keys = {key: None for key in keys if not key[2] or key[:2] not in unshared}
    if _periods_keep_their_order(problems):  # sliding along after a dropped one is no change
        keys = {key: None for key in keys if (key[0], key[2]) != ("Periods", "Order")}
    found = [
        Difference(*key, values)
        for key in keys
        if len(set(values := tuple(entries.get(key) for entries in cells))) > 1
    ]
    tables = list(dict.fromkeys(key[0] for key in keys))
    return sorted(found, key=lambda difference: tables.index(difference.table))


def _periods_keep_their_order(problems: Sequence[Problem]) -> bool:
    orders = [problem.arrays.period_index for problem in problems]
    return all(
        [name for name in one if name in other] == [name for name in other if name in one]
        for one, other in combinations(orders, 2)
    )


def differences_table(differences: Sequence[Difference], labels: Sequence[str]) -> pd.DataFrame:
    rows = [(d.table, d.entry, *d.values) for d in differences]
    return pd.DataFrame(rows, columns=["Table", "Entry", *labels], dtype=object)


def describe_differences(before: Problem, after: Problem) -> list[str]:
    """A line for each change, or for each table or column where there are many."""
    groups: dict[str, list[Difference]] = {}
    for difference in input_differences(before, after):
        is_field = difference.table in _RECORD_TABLES and difference.column
        subject = difference.column if is_field else difference.table
        groups.setdefault(subject, []).append(difference)
    return [f"{subject}: {_summary(group)}" for subject, group in groups.items()]


def shown(value: Value) -> str:
    if value is None:
        return "none"
    if isinstance(value, str):
        return value
    return f"{value:,.2f}".rstrip("0").rstrip(".") if abs(value) >= 100 else f"{value:.6g}"


def _summary(group: list[Difference]) -> str:
    def one(difference: Difference) -> str:
        before, after = difference.values
        name = difference.row if difference.table in _RECORD_TABLES else difference.entry
        if before is None or after is None:
            present = before if after is None else after
            detail = "" if present == "yes" else f" ({shown(present)})"
            return f"{name}{detail} {'removed' if after is None else 'added'}"
        return f"{name} from {shown(before)} to {shown(after)}"

    if len(group) <= _LISTED_IN_FULL:
        return "; ".join(map(one, group))
    count, pairs = f"{len(group):,} entries", [d.values for d in group]
    if all(before is None for before, _ in pairs):
        return f"{count} added"
    if all(after is None for _, after in pairs):
        return f"{count} removed"
    if len(set(pairs)) == 1:
        return f"{count}, each from {shown(pairs[0][0])} to {shown(pairs[0][1])}"
    numbers = [(a, b) for a, b in pairs if isinstance(a, float) and isinstance(b, float)]
    steps = [b - a for a, b in numbers]
    if len(steps) == len(pairs) and max(steps) - min(steps) < 1e-9:
        return f"{count}, each {'+' if steps[0] > 0 else ''}{shown(steps[0])}"
    ratios = [b / a for a, b in numbers if a]
    if len(ratios) == len(pairs) and max(ratios) - min(ratios) < 1e-6:
        return f"{count}, each {100 * (ratios[0] - 1):+,.4g}%"
    return f"{count}, such as {one(group[0])}"


def _value(value: Any) -> Value:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}"
    # A workbook keeps 15 digits, so a trip through one is no difference.
    return value if value is None or isinstance(value, str) else float(f"{value:.12g}")


def _heading(field: str) -> str:
    return field.replace("_", " ").capitalize()


@lru_cache(maxsize=8)
def _entries(problem: Problem) -> dict[_Cell, Value]:
    return dict(_cells(problem))


def _cells(problem: Problem) -> Iterator[tuple[_Cell, Value]]:
    yield from _records(problem)
    for item, row in zip(problem.items, problem.demand, strict=True):
        for period, quantity in zip(problem.periods, row, strict=True):
            yield ("Demand", item.name, period.name), _value(quantity)
    yield from _changeovers(problem)
    for field in _SETTINGS:
        yield ("Settings", _heading(field), ""), _value(getattr(problem, field))
    for pin in problem.pins:
        for field in ("quantity", "position"):
            if (value := getattr(pin, field)) is not None:
                yield ("Pins", f"{pin.period}, {pin.item}", f"{field} {shown(value)}"), "yes"
        if pin.quantity is None and pin.position is None:
            yield ("Pins", f"{pin.period}, {pin.item}", "made"), "yes"
    for shift in problem.shifts:
        hours = f"{time_of_day(shift.start_minute)}–{time_of_day(shift.end_minute)}"
        yield ("Shifts", f"{WEEKDAYS[shift.weekday]} {hours}", ""), "yes"
    for stop in problem.downtime:
        yield ("Downtime", f"{_value(stop.start)} to {_value(stop.end)}", ""), "yes"


def _records(problem: Problem) -> Iterator[tuple[_Cell, Value]]:
    arrays = problem.arrays
    resolved = {"capacity_minutes": arrays.capacity, "max_lots": arrays.max_lots}
    tables: dict[str, Sequence[Any]] = {
        "Items": problem.items,
        "Syrups": problem.syrups,
        "Periods": problem.periods,
    }
    for table, records in tables.items():
        for index, record in enumerate(records):
            yield (table, record.name, ""), "yes"
            for name in (field.name for field in fields(record)):
                if name not in ("name", "attributes"):
                    value = resolved[name][index] if name in resolved else getattr(record, name)
                    yield (table, record.name, _heading(name)), _value(value)
    for item in problem.items:
        for attribute, value in item.attributes:
            yield ("Items", item.name, attribute), value
    for number, period in enumerate(problem.periods, 1):
        yield ("Periods", period.name, "Order"), float(number)


def _changeovers(problem: Problem) -> Iterator[tuple[_Cell, Value]]:
    arrays, names = problem.arrays, [item.name for item in problem.items]
    allowed = arrays.allowed.tolist()
    for table, matrix in (
        ("Changeover times", arrays.changeover_minutes),
        ("Changeover costs", arrays.changeover_cost),
    ):
        for i, row in enumerate(matrix.tolist()):
            for j, value in enumerate(row):
                if i != j:
                    cell = (table, names[i], names[j])
                    yield cell, _value(value) if allowed[i][j] else "forbidden"
