"""A problem's numbers as arrays, with changeover rules, shifts and defaults worked in."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from planner.core.calendar import shift_minutes
from planner.core.changeovers import resolve_changeovers

if TYPE_CHECKING:
    from planner.core.problem import Problem

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

NO_SYRUP = -1
CLEAN = -1  # in place of an item's index: the line is set up for nothing


@dataclass(frozen=True, eq=False)
class Arrays:
    """Indexed by item, syrup and period in the problem's order. Treat as read-only."""

    item_index: dict[str, int]
    period_index: dict[str, int]
    syrup_of: Ints
    minutes_per_unit: Floats
    syrup_per_unit: Floats
    holding_cost: Floats
    backorder_cost: Floats
    opening_balance: Floats  # initial stock less initial backorder
    min_lot: Floats
    lot_multiple: Floats
    startup_minutes: Floats
    startup_cost: Floats
    safety_stock: Floats
    safety_cost: Floats
    min_litres: Floats
    tank_litres: float
    capacity: Floats
    max_tanks: Ints
    max_lots: Ints
    overtime_minutes: Floats
    overtime_cost: Floats
    demand: Floats  # [item, period]
    changeover_minutes: Floats  # [from, to]; 0 where not allowed, NaN where the input has a hole
    changeover_cost: Floats
    allowed: Bools  # False on the diagonal and for forbidden changeovers
    carry_over: bool
    initial_item: int

    @property
    def item_count(self) -> int:
        return self.demand.shape[0]

    @property
    def period_count(self) -> int:
        return self.demand.shape[1]

    @property
    def most_minutes(self) -> Floats:
        """Each period's capacity with all its overtime."""
        return self.capacity + self.overtime_minutes

    @property
    def litres_per_unit(self) -> Floats:
        """By [syrup, item]."""
        uses = self.syrup_of[None, :] == np.arange(len(self.min_litres))[:, None]
        return uses * self.syrup_per_unit

    @property
    def net_demand(self) -> Floats:
        """What is left to make once the opening stock has served the earliest demand."""
        owed = np.maximum(self.demand.cumsum(axis=1) - self.opening_balance[:, None], 0.0)
        return np.diff(owed, axis=1, prepend=0.0)


def arrays_of(problem: Problem) -> Arrays:
    def column(records: tuple[Any, ...], field: str) -> Floats:
        return np.array([getattr(record, field) for record in records], dtype=float)

    items, periods = problem.items, problem.periods
    item_index = {item.name: j for j, item in enumerate(items)}
    syrup_index = {syrup.name: s for s, syrup in enumerate(problem.syrups)}
    syrup_of = np.array([syrup_index.get(item.syrup or "", NO_SYRUP) for item in items])
    minutes, cost = resolve_changeovers(problem)
    allowed = ~(np.isinf(minutes) | np.isinf(cost) | np.eye(len(items), dtype=bool))
    capacity = [
        shift_minutes(problem, p) if p.capacity_minutes is None else p.capacity_minutes
        for p in periods
    ]
    initial = problem.initial_item if problem.carry_over else None
    return Arrays(
        item_index=item_index,
        period_index={period.name: t for t, period in enumerate(periods)},
        syrup_of=syrup_of,
        minutes_per_unit=column(items, "minutes_per_unit"),
        syrup_per_unit=np.where(syrup_of == NO_SYRUP, 0.0, column(items, "syrup_per_unit")),
        holding_cost=column(items, "holding_cost"),
        backorder_cost=column(items, "backorder_cost"),
        opening_balance=column(items, "initial_stock") - column(items, "initial_backorder"),
        min_lot=column(items, "min_lot"),
        lot_multiple=column(items, "lot_multiple"),
        startup_minutes=column(items, "startup_minutes"),
        startup_cost=column(items, "startup_cost"),
        safety_stock=column(items, "safety_stock"),
        safety_cost=column(items, "safety_cost"),
        min_litres=column(problem.syrups, "min_litres"),
        tank_litres=float(problem.tank_litres),
        capacity=np.array(capacity, dtype=float),
        max_tanks=np.array([p.max_tanks for p in periods], dtype=np.int64),
        max_lots=np.array(
            [p.max_tanks if p.max_lots is None else p.max_lots for p in periods], dtype=np.int64
        ),
        overtime_minutes=column(periods, "overtime_minutes"),
        overtime_cost=column(periods, "overtime_cost"),
        demand=np.array(problem.demand, dtype=float),
        changeover_minutes=np.where(allowed, minutes, 0.0),
        changeover_cost=np.where(allowed, cost, 0.0),
        allowed=allowed,
        carry_over=problem.carry_over,
        initial_item=CLEAN if initial is None else item_index[initial],
    )
