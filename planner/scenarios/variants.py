"""Variants of a problem. Each function returns a new one, or raises ``InputError``.

``item``, ``syrup`` and ``period`` narrow a change to one name; without them it applies to all.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, TypeVar

from planner.core.calendar import shift_minutes
from planner.core.errors import Fault, InputError
from planner.core.problem import Item, Matrix, Period, Pin, Problem, Shift, Syrup
from planner.scenarios.opening_hours import with_capacities

Record = TypeVar("Record", Item, Syrup, Period)

_ITEM_COST_FIELDS = {
    "holding": "holding_cost",
    "backorder": "backorder_cost",
    "startup": "startup_cost",
    "safety": "safety_cost",
}


def scale_demand(
    problem: Problem, percent: float, *, syrup: str | None = None, item: str | None = None
) -> Problem:
    _require(problem.items, item)
    _require(problem.syrups, syrup)
    demand = tuple(
        tuple(_scaled(quantity, percent) for quantity in row)
        if item in (None, record.name) and syrup in (None, record.syrup)
        else row
        for record, row in zip(problem.items, problem.demand, strict=True)
    )
    return replace(problem, demand=demand)


def scale_capacity(problem: Problem, percent: float, *, period: str | None = None) -> Problem:
    """With a calendar, the shifts are lengthened as far as the new capacity needs."""
    return _change_capacity(problem, period, lambda minutes: _scaled(minutes, percent))


def add_capacity(problem: Problem, minutes: float, *, period: str | None = None) -> Problem:
    """With a calendar, the shifts are lengthened as far as the new capacity needs."""
    return _change_capacity(problem, period, lambda before: max(before + minutes, 0.0))


def add_shifts(problem: Problem, shifts: Iterable[Shift]) -> Problem:
    """Add weekly shifts to a calendar. A typed-in capacity grows by the time that they add."""
    if not problem.shifts:
        message = "This plant has no calendar to add a shift to."
        raise InputError([Fault(message=message, remedy="Add line hours instead.")])
    longer = replace(problem, shifts=problem.shifts + tuple(shifts))
    gains = [shift_minutes(longer, p) - shift_minutes(problem, p) for p in problem.periods]
    if max(gains) <= 0:
        message = "The shift adds no time: the line already works then, or is down."
        raise InputError([Fault(message=message, remedy="Choose another day or other hours.")])
    periods = tuple(
        p if p.capacity_minutes is None else replace(p, capacity_minutes=p.capacity_minutes + gain)
        for p, gain in zip(problem.periods, gains, strict=True)
    )
    return replace(longer, periods=periods)


def add_tanks(problem: Problem, count: int, *, period: str | None = None) -> Problem:
    """A period without a lot limit of its own keeps following its tanks, as in the paper."""
    return _change_periods(problem, period, lambda p: {"max_tanks": max(p.max_tanks + count, 0)})


def add_lots(problem: Problem, count: int, *, period: str | None = None) -> Problem:
    limits = dict(zip(problem.periods, problem.arrays.max_lots.tolist(), strict=True))
    return _change_periods(problem, period, lambda p: {"max_lots": max(limits[p] + count, 0)})


def set_tank_litres(problem: Problem, litres: float) -> Problem:
    return replace(problem, tank_litres=litres)


def scale_changeover_times(problem: Problem, percent: float) -> Problem:
    """Changeovers that are priced by the minute change in cost too; forbidden ones stay so."""
    return replace(
        problem,
        changeover_minutes=_scaled_matrix(problem.changeover_minutes, percent),
        changeover_rules=tuple(
            replace(rule, minutes=_scaled(rule.minutes, percent))
            for rule in problem.changeover_rules
        ),
    )


def scale_cost(problem: Problem, kind: str, percent: float) -> Problem:
    """``kind`` is one of the fields of ``Cost``."""
    if kind == "overtime":
        return _change_periods(
            problem, None, lambda p: {"overtime_cost": _scaled(p.overtime_cost, percent)}
        )
    if kind == "changeover":
        return replace(
            problem,
            changeover_costs=_scaled_matrix(problem.changeover_costs, percent),
            changeover_cost_per_minute=_scaled_cell(problem.changeover_cost_per_minute, percent),
            changeover_rules=tuple(
                replace(rule, cost=_scaled_cell(rule.cost, percent))
                for rule in problem.changeover_rules
            ),
        )
    field = _ITEM_COST_FIELDS[kind]
    items = _changed(problem.items, None, lambda i: {field: _scaled(getattr(i, field), percent)})
    return replace(problem, items=items)


def set_items(problem: Problem, *, item: str | None = None, **fields: float) -> Problem:
    """Switch an item rule on or off: ``set_items(problem, min_lot=0)``."""
    return replace(problem, items=_changed(problem.items, item, lambda _: fields))


def set_periods(problem: Problem, *, period: str | None = None, **fields: float) -> Problem:
    """For example ``set_periods(problem, overtime_minutes=240, overtime_cost=5)``."""
    return _change_periods(problem, period, lambda _: fields)


def set_tank_minimum(problem: Problem, litres: float, *, syrup: str | None = None) -> Problem:
    syrups = _changed(problem.syrups, syrup, lambda _: {"min_litres": litres})
    return replace(problem, syrups=syrups)


def set_carry_over(problem: Problem, is_on: bool) -> Problem:
    return replace(problem, carry_over=is_on)


def without_downtime(problem: Problem) -> Problem:
    """A typed-in capacity grows by the time that the downtime took."""
    running = replace(problem, downtime=())

    def regained(period: Period) -> dict[str, float]:
        if period.capacity_minutes is None:
            return {}
        gain = shift_minutes(running, period) - shift_minutes(problem, period)
        return {"capacity_minutes": period.capacity_minutes + gain}

    return _change_periods(running, None, regained)


def without_pins(problem: Problem, pins: Iterable[Pin] | None = None) -> Problem:
    dropped = set(problem.pins if pins is None else pins)
    return replace(problem, pins=tuple(pin for pin in problem.pins if pin not in dropped))


def forbid_changeover(problem: Problem, from_item: str, to_item: str) -> Problem:
    _require(problem.items, from_item)
    _require(problem.items, to_item)
    if from_item == to_item:
        message = "From and To are the same item."
        raise InputError([Fault(message=message, remedy="Choose two different ones.")])
    index = problem.arrays.item_index
    cell = {(index[from_item], index[to_item]): math.inf}
    return replace(
        problem, changeover_minutes=_with_cells(problem, problem.changeover_minutes, cell)
    )


def allow_changeovers(problem: Problem, pairs: Iterable[tuple[str, str]] | None = None) -> Problem:
    """Allow forbidden (from, to) pairs, each as slow and as dear as the worst allowed one."""
    arrays, index = problem.arrays, problem.arrays.item_index
    names = [(a, b) for a in index for b in index] if pairs is None else pairs
    cells = [(index[a], index[b]) for a, b in names if a != b]
    forbidden = [cell for cell in cells if not arrays.allowed[cell]]
    if not forbidden:
        return problem
    minutes = dict.fromkeys(forbidden, float(arrays.changeover_minutes.max()))
    costs = dict.fromkeys(forbidden, float(arrays.changeover_cost.max()))
    return replace(
        problem,
        changeover_minutes=_with_cells(problem, problem.changeover_minutes, minutes),
        changeover_costs=_with_cells(problem, problem.changeover_costs, costs),
    )


def _scaled(value: float, percent: float) -> float:
    if not -100 <= percent < math.inf:
        message = f"A change of {percent:g}% is not possible."
        raise InputError([Fault(message=message, remedy="Enter -100% or more.")])
    if percent == 0 or math.isinf(value):
        return value
    # Twelve digits keep 110% of 100 at 110, not 110.00000000000001.
    return float(f"{value * (100 + percent) / 100:.12g}")


def _scaled_cell(value: float | None, percent: float) -> float | None:
    return None if value is None else _scaled(value, percent)


def _scaled_matrix(matrix: Matrix | None, percent: float) -> Matrix | None:
    if matrix is None:
        return None
    return tuple(tuple(_scaled_cell(cell, percent) for cell in row) for row in matrix)


def _with_cells(
    problem: Problem, matrix: Matrix | None, cells: dict[tuple[int, int], float]
) -> Matrix:
    size = range(len(problem.items))
    return tuple(
        tuple(cells.get((i, j), matrix[i][j] if matrix else None) for j in size) for i in size
    )


def _require(records: tuple[Record, ...], name: str | None) -> None:
    if name is not None and all(record.name != name for record in records):
        message = f"This plant has no '{name}'."
        raise InputError([Fault(message=message, remedy="Choose one of its names.")])


def _changed(
    records: tuple[Record, ...], name: str | None, fields: Callable[[Record], dict[str, Any]]
) -> tuple[Record, ...]:
    _require(records, name)
    return tuple(replace(r, **fields(r)) if name in (None, r.name) else r for r in records)


def _change_periods(
    problem: Problem, period: str | None, fields: Callable[[Period], dict[str, Any]]
) -> Problem:
    return replace(problem, periods=_changed(problem.periods, period, fields))


def _change_capacity(
    problem: Problem, period: str | None, change: Callable[[float], float]
) -> Problem:
    _require(problem.periods, period)
    capacities = [
        change(minutes) if period in (None, record.name) else minutes
        for record, minutes in zip(problem.periods, problem.arrays.capacity.tolist(), strict=True)
    ]
    return with_capacities(problem, capacities)
