"""Variants of a problem. Each function returns a new one, or raises ``InputError``.

``item``, ``syrup``, ``period`` and ``line`` narrow a change to one name; without them it applies
to all. ``line_time`` and ``supply`` hold the other variants.
"""

import itertools
import math
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from statistics import mode
from typing import Any

import numpy as np

from planner.core.arrays import Bools, LineArrays
from planner.core.problem import LineItem, Matrix, Order, Pin, Problem
from planner.scenarios.line_time import still_ahead
from planner.scenarios.record_edits import (
    cells,
    changed,
    chosen,
    line_limits,
    refuse,
    scaled,
    scaled_fields,
    whole_lines,
)

_COST_FIELDS = {
    "changeover": ("changeover_costs", "changeover_cost_per_minute", "cost"),
    "production": ("unit_cost",),
}


def scale_demand(
    problem: Problem,
    percent: float,
    *,
    syrup: str | None = None,
    item: str | None = None,
    period: str | None = None,
) -> Problem:
    """Scale the forecast, and the orders that are due in the same periods.

    Orders that have shipped or are overdue stay, and so does the forecast that they have used up.
    """
    chosen(problem.syrups, syrup)
    items = {j for j in chosen(problem.items, item) if syrup in (None, problem.items[j].syrup)}
    periods = set(chosen(problem.periods, period))
    demand = [list(row) for row in problem.demand]
    for j, t in itertools.product(items, periods):
        used_up = min(_ordered_before_today(problem, j), demand[j][t]) if t == 0 else 0.0
        demand[j][t] = used_up + scaled(demand[j][t] - used_up, percent)
    orders = list(problem.orders)
    if daily := problem.arrays.daily:
        for need in (need for j in items for need in daily.needs[j]):
            if (
                need.order >= 0
                and need.original_day >= 0
                and daily.days.periods[need.day] in periods
            ):
                quantity = scaled(need.quantity, percent)
                orders[need.order] = replace(orders[need.order], quantity=quantity)
    return replace(problem, demand=tuple(map(tuple, demand)), orders=tuple(orders))


def _ordered_before_today(problem: Problem, j: int) -> float:
    """Return the item's orders of the first period's days that are over, shipped or not."""
    if (daily := problem.arrays.daily) is None or not problem.has_begun:
        return 0.0
    orders = (need for need in daily.needs[j] if need.order >= 0)
    overdue = sum(need.quantity for need in orders if -daily.days.gone <= need.original_day < 0)
    return problem.items[j].orders_shipped + overdue


def add_demand(problem: Problem, quantity: float, *, item: str, period: str) -> Problem:
    (j,), (t,) = chosen(problem.items, item), chosen(problem.periods, period)
    demand = [list(row) for row in problem.demand]
    demand[j][t] += quantity
    return replace(problem, demand=tuple(map(tuple, demand)))


def add_order(problem: Problem, quantity: float, *, item: str, due: datetime) -> Problem:
    taken = {order.number for order in problem.orders}
    number = next(name for n in itertools.count(1) if (name := f"Rush {n}") not in taken)
    order = Order(number=number, item=item, quantity=quantity, due=due)
    return replace(problem, orders=(*problem.orders, order))


def add_lots(
    problem: Problem, count: int, *, period: str | None = None, line: str | None = None
) -> Problem:
    """Where there is a limit."""
    lines = whole_lines(problem)
    limits = {
        (m, t): {"max_lots": max(int(limit) + count, 0)}
        for m, t in cells(problem, line, period)
        if (limit := lines[m].max_lots[t]) < math.inf
    }
    return replace(problem, **line_limits(problem, limits))


def scale_changeover_times(problem: Problem, percent: float) -> Problem:
    """Changeovers that are priced by the minute change in cost too; forbidden ones stay so."""
    return scaled_fields(problem, percent, "changeover_minutes", "minutes")


def scale_cost(problem: Problem, kind: str, percent: float) -> Problem:
    """``kind`` is one of the fields of ``Cost``."""
    field = f"{kind}_cost"
    if kind in ("excess", "closing"):  # blank, these follow the backorder cost
        costs = zip(problem.items, getattr(problem.arrays, field).tolist(), strict=True)
        problem = replace(problem, items=tuple(replace(i, **{field: cost}) for i, cost in costs))
    if kind == "late" and percent:
        problem = _with_late_costs(problem)
    if kind == "overtime":
        ahead = still_ahead(problem, problem.extra_shifts)
        shifts = (
            replace(x, cost=scaled(x.cost, percent)) if x in ahead else x
            for x in problem.extra_shifts
        )
        problem = replace(problem, extra_shifts=tuple(shifts))
    return scaled_fields(problem, percent, *_COST_FIELDS.get(kind, (field,)))


def _with_late_costs(problem: Problem) -> Problem:
    """Write out the late costs that are blank, and so follow the backorder cost.

    An item takes that of a usual period. An order in a longer or shorter one gets its own.
    """
    if (daily := problem.arrays.daily) is None:
        return problem
    items, orders = [], list(problem.orders)
    for item, costs, needs in zip(problem.items, daily.item_late_costs, daily.needs, strict=True):
        usual = mode(reversed(costs.tolist()))
        items.append(replace(item, late_cost=usual))
        for need in needs:
            if need.order >= 0 and need.late_cost != usual:
                orders[need.order] = replace(orders[need.order], late_cost=need.late_cost)
    return replace(problem, items=tuple(items), orders=tuple(orders))


def set_items(
    problem: Problem, *, item: str | None = None, line: str | None = None, **fields: Any
) -> Problem:
    """Switch an item rule on or off: ``set_items(problem, min_lot=0)``.

    ``line`` narrows it only where the plant has Line items to say so.
    """
    items = changed(problem.items, item, lambda _: fields)
    by_line = {name: value for name, value in fields.items() if hasattr(LineItem, name)}
    if line and problem.line_items:
        items = problem.items
    else:
        by_line = dict.fromkeys(by_line)
    line_items = tuple(
        replace(r, **by_line) if item in (None, r.item) and line in (None, r.line) else r
        for r in problem.line_items
    )
    return replace(problem, items=items, line_items=line_items)


def set_syrups(problem: Problem, *, syrup: str | None = None, **fields: Any) -> Problem:
    return replace(problem, syrups=changed(problem.syrups, syrup, lambda _: fields))


def without_pins(problem: Problem, pins: Iterable[Pin] | None = None) -> Problem:
    dropped = set(problem.pins if pins is None else pins)
    return replace(problem, pins=tuple(pin for pin in problem.pins if pin not in dropped))


def forbid_changeover(problem: Problem, from_item: str, to_item: str) -> Problem:
    """On every line."""
    if from_item == to_item:
        refuse("From and To are the same item.", "Choose two different ones.")
    pair = _pair(problem, from_item, to_item)
    lines = tuple(
        replace(line, changeover_minutes=_with_cells(line.changeover_minutes, pair, math.inf))
        if line.changeover_minutes
        else line
        for line in problem.lines
    )
    minutes = _with_cells(problem.changeover_minutes, pair, math.inf)
    return replace(problem, changeover_minutes=minutes, lines=lines)


def forbidden_changeovers(line: LineArrays) -> Bools:
    """By [from, to], among the items that the line makes."""
    pairs = np.outer(line.can_make, line.can_make) & ~np.eye(len(line.can_make), dtype=bool)
    return pairs & ~line.allowed


def allow_changeovers(
    problem: Problem, pair: tuple[str, str] | None = None, *, line: str | None = None
) -> Problem:
    """Allow a forbidden (from, to) pair, or all, as slow and dear as the line's worst allowed."""

    def allowed(holder: Any) -> dict[str, Any]:
        own = problem.arrays.lines[problem.arrays.line_index[getattr(holder, "name", None)]]
        which = forbidden_changeovers(own) & (_pair(problem, *pair) if pair else True)
        minutes = _with_cells(holder.changeover_minutes, which, own.changeover_minutes.max())
        costs = _with_cells(holder.changeover_costs, which, own.changeover_cost.max())
        return {"changeover_minutes": minutes, "changeover_costs": costs} if which.any() else {}

    if problem.lines:
        return replace(problem, lines=changed(problem.lines, line, allowed))
    return replace(problem, **allowed(problem))


def _pair(problem: Problem, from_item: str, to_item: str) -> Bools:
    pair = np.zeros((len(problem.items),) * 2, dtype=bool)
    pair[chosen(problem.items, from_item), chosen(problem.items, to_item)] = True
    return pair


def _with_cells(matrix: Matrix | None, which: Bools, value: float) -> Matrix:
    return tuple(
        tuple(
            float(value) if is_set else matrix[i][j] if matrix else None
            for j, is_set in enumerate(row)
        )
        for i, row in enumerate(which.tolist())
    )
