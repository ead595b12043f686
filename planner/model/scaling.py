"""A problem's numbers in the units that a solver gets, with its lines side by side.

Solvers' tolerances are absolute, so costs in millions or quantities in bottles would give false
proofs. Every unit is a power of two, which loses no digit.
"""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from planner.core.arrays import Arrays, Bools, Floats, Ints, LineArrays
from planner.core.problem import Problem

TYPICAL = 128.0  # a period's demand and a setup's cost, in the solver's units
_TANK = 1024.0
_DEAREST = 2.0**20  # beside a higher cost, the others drown in the solver's rounding
_LARGEST_TOTAL = 2.0**17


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
    changeover_minutes: Floats  # these three are by [line, from, to]
    changeover_cost: Floats
    allowed: Bools

    @property
    def most_minutes(self) -> Floats:
        return self.capacity + self.overtime_minutes

    @cached_property
    def cleans(self) -> Bools:
        """By [line, from, to], the changeovers that count as a cleaning."""
        minutes = self.changeover_minutes
        return (minutes >= self.cleaning_minutes) & (minutes > 0) & np.isfinite(self.clean_every)


def side_by_side(lines: tuple[LineArrays, ...]) -> Lines:
    def stacked(name: str) -> np.ndarray:
        values = np.array([getattr(line, name) for line in lines])
        if name in ("capacity", "max_lots", "overtime_minutes", "overtime_cost"):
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

    def _cost(self, cost: ArrayLike) -> Floats:
        scaled = np.asarray(cost) / self.money
        is_too_dear = (scaled > _DEAREST) & np.isfinite(scaled)
        self.is_capped |= bool(is_too_dear.any())
        return np.where(is_too_dear, _DEAREST, scaled)

    def _scaled(self, data: Arrays) -> Arrays:
        unit, cost = self.quantity, self._cost
        litre = float(_power_of_two(data.tank_litres / _TANK))
        space = float(_power_of_two((data.space_per_unit * unit).max()))
        material = _power_of_two((data.material_per_unit * unit).max(axis=1, keepdims=True))
        lines = tuple(
            replace(
                line,
                minutes_per_unit=line.minutes_per_unit * unit,
                unit_cost=cost(line.unit_cost * unit),
                min_lot=line.min_lot / unit,
                startup_cost=cost(line.startup_cost),
                overtime_cost=cost(line.overtime_cost),
                changeover_cost=cost(line.changeover_cost),
                cleaning_cost=float(cost(line.cleaning_cost)),
            )
            for line in data.lines
        )
        return replace(
            data,
            lines=lines,
            carry_over=bool(data.carry_over),
            min_lot_within_period=bool(data.min_lot_within_period),
            demand=data.demand / unit[:, None],
            holding_cost=cost(data.holding_cost * unit),
            backorder_cost=cost(data.backorder_cost * unit),
            opening_balance=data.opening_balance / unit,
            lot_multiple=data.lot_multiple / unit,
            syrup_per_unit=data.syrup_per_unit * unit / litre,
            min_litres=data.min_litres / litre,
            tank_litres=data.tank_litres / litre,
            tank_sizes=data.tank_sizes / litre,
            safety_stock=data.safety_stock / unit,
            safety_cost=cost(data.safety_cost * unit),
            cover_limit=data.cover_limit / unit[:, None],
            excess_cost=cost(data.excess_cost * unit),
            closing_stock=data.closing_stock / unit,
            closing_cost=cost(data.closing_cost * unit),
            space_per_unit=data.space_per_unit * unit / space,
            warehouse_space=data.warehouse_space / space,
            overflow_cost=cost(data.overflow_cost * space),
            material_per_unit=data.material_per_unit * unit / material,
            material_supply=data.material_supply / material,
        )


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
