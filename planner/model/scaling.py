"""A problem's numbers in the units that a solver gets, with its lines side by side.

Solvers' tolerances are absolute, so costs in millions or quantities in bottles would give false
proofs. Every unit is a power of two, which loses no digit.
"""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from planner.core.arrays import Arrays, Bools, Floats, Ints, LineArrays
from planner.core.problem import Problem

TYPICAL = 128.0  # a period's demand and a setup's cost, in the solver's units
_TANK = 1024.0
_DEAREST = 2.0**20  # beside a higher cost, the others drown in the solver's rounding
_LARGEST_TOTAL = 2.0**17
_PLURALS = {"unit": "units", "minute": "minutes"}
_AXES = {"units": "item", "material": "material"}  # each item and material has a unit of its own

_Record = TypeVar("_Record", Arrays, LineArrays)


@dataclass(frozen=True, eq=False)
class Lines:
    """The fields of ``LineArrays``, shaped to broadcast with [line, item, period]."""

    can_make: Bools
    minutes_per_unit: Floats
    unit_cost: Floats
    min_lot: Floats
    startup_minutes: Floats
    startup_cost: Floats
    capacity: Floats
    max_lots: Floats
    overtime_minutes: Floats
    overtime_cost: Floats
    initial_item: Ints
    clean_every: Floats
    cleaning_minutes: Floats
    cleaning_cost: Floats
    changeover_minutes: Floats  # these four are by [line, from, to]
    changeover_cost: Floats
    allowed: Bools
    cleans: Bools  # whether the changeover counts as a cleaning

    @property
    def most_minutes(self) -> Floats:
        return self.capacity + self.overtime_minutes


def side_by_side(lines: tuple[LineArrays, ...]) -> Lines:
    axes = {field.name: field.metadata["by"] for field in fields(LineArrays)}

    def stacked(name: str) -> np.ndarray:
        values = np.array([getattr(line, name) for line in lines])
        if axes.get(name) == ["period"]:
            return values[:, None, :]
        return values.reshape(values.shape + (1,) * (3 - values.ndim))

    return Lines(**{field.name: stacked(field.name) for field in fields(Lines)})


class ScaledProblem:
    """``data`` counts each item in its ``quantity`` and costs in ``money``.

    A penalty that means "never", such as 1e9, is cut down to what a solver can bear, and then
    ``is_capped``. That keeps every bound true. If such a penalty cannot be avoided, the bound
    shows it: with that bound as ``least_cost``, money is counted in larger units.
    """

    def __init__(self, problem: Problem, least_cost: float = 0.0) -> None:
        self.problem = problem
        self.quantity = _power_of_two(_typical_quantities(problem.arrays) / TYPICAL)
        self.money = float(_power_of_two(_typical_cost(problem.arrays, self.quantity) / TYPICAL))
        self.is_capped = False
        self.data = self._scaled(problem.arrays)
        if self.is_too_fine_for(least_cost):
            self.money, self.is_capped = float(_power_of_two(least_cost / _LARGEST_TOTAL)), False
            self.data = self._scaled(problem.arrays)

    def is_too_fine_for(self, least_cost: float) -> bool:
        return self.is_capped and least_cost > 4 * _LARGEST_TOTAL * self.money

    @cached_property
    def lines(self) -> Lines:
        return side_by_side(self.data.lines)

    def in_money(self, cost: ArrayLike) -> Floats:
        """Return a cost in the solver's units, cut down to what it can bear."""
        scaled = np.asarray(cost) / self.money
        is_too_dear = (scaled > _DEAREST) & np.isfinite(scaled)
        self.is_capped |= bool(is_too_dear.any())
        return np.where(is_too_dear, _DEAREST, scaled)

    def _scaled(self, data: Arrays) -> Arrays:
        quantity = self.quantity
        sizes: dict[str, Any] = {
            "units": quantity,
            "minutes": 1.0,
            "money": 1.0,  # ``in_money`` converts it
            "litres": _power_of_two(data.tank_litres / _TANK),
            "space": _power_of_two((data.space_per_unit * quantity).max()),
            "material": _power_of_two((data.material_per_unit * quantity).max(axis=1)),
        }
        lines = tuple(self._in_units(line, sizes) for line in data.lines)
        return replace(self._in_units(data, sizes), lines=lines)

    def _in_units(self, record: _Record, sizes: dict[str, Any]) -> _Record:
        """Return the record with each field converted by the unit that it declares."""

        def size(unit: str, axes: list[str]) -> Any:
            unit = _PLURALS.get(unit, unit)
            if unit not in _AXES:
                return sizes[unit]
            return sizes[unit].reshape([-1 if axis == _AXES[unit] else 1 for axis in axes])

        converted: dict[str, Any] = {}
        for field in fields(record):
            amount, _, per = field.metadata["unit"].partition(" per ")
            if amount:
                axes, given = field.metadata["by"], getattr(record, field.name)
                value = given * (size(per, axes) if per else 1.0) / size(amount, axes)
                value = self.in_money(value) if amount == "money" else value
                converted[field.name] = value if axes else float(value)
        return replace(record, **converted)


def _power_of_two(values: ArrayLike) -> Floats:
    """The nearest; 1 in place of 0."""
    return 2.0 ** np.log2(np.where(np.asarray(values) > 0, values, 1.0)).round()


def _typical_quantities(data: Arrays) -> Floats:
    """By item, its mean order. One that is never needed takes the size of the others."""
    wanted = np.column_stack(
        [data.demand, -data.opening_balance, data.safety_stock, data.closing_stock]
    ).clip(min=0.0)
    mean = wanted.sum(axis=1) / np.count_nonzero(wanted, axis=1).clip(min=1)
    return np.where(mean > 0, mean, np.median(mean[mean > 0]) if mean.any() else TYPICAL)


def _typical_cost(data: Arrays, quantity: Floats) -> float:
    """Of a setup or of holding an order for a period; failing those, of anything."""
    order = TYPICAL * quantity
    setups = [cost.ravel() for m in data.lines for cost in (m.changeover_cost, m.startup_cost)]
    penalties = (data.backorder_cost, data.safety_cost, data.closing_cost)
    for kinds in (
        [np.concatenate(setups), data.holding_cost * order],
        [line.unit_cost * order for line in data.lines] + [cost * order for cost in penalties],
    ):
        if usual := [np.quantile(cost[cost > 0], 0.25) for cost in kinds if cost.any()]:
            return float(min(np.exp(np.log(usual).mean()), TYPICAL * min(usual)))
    return TYPICAL
