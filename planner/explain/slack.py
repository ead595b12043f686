"""What a plan leaves unused: line time, tanks, lots, and the places where a lot could go."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from planner.core.arrays import CLEAN, NO_SYRUP, tolerance
from planner.core.evaluation import Evaluation
from planner.core.plan import Lot, Plan


@dataclass(frozen=True)
class Place:
    """Where in the plan's lots more of an item can go, and what its setup adds there."""

    index: int
    is_new: bool = False
    needs_setup: bool = False
    minutes: float = 0.0
    cost: float = 0.0
    broken: frozenset[str] = frozenset()


class Slack:
    """Items are ``j`` and periods ``t``, by index. Rules are named as in ``Violation``."""

    def __init__(self, evaluation: Evaluation) -> None:
        self.evaluation, self.problem = evaluation, evaluation.problem
        self.arrays = arrays = self.problem.arrays
        self.plan = Plan(tuple(Lot(x.period, x.item, x.quantity) for x in evaluation.lots))
        self.minutes = np.maximum(arrays.most_minutes - evaluation.load_minutes, 0.0)
        self.tanks, self.lots = arrays.max_tanks.copy(), arrays.max_lots.copy()
        for use in evaluation.tanks:
            self.tanks[arrays.period_index[use.period]] -= use.count
        self._litres = (arrays.litres_per_unit @ evaluation.made).tolist()
        self._items = [arrays.item_index[lot.item] for lot in evaluation.lots]
        self._periods = [arrays.period_index[lot.period] for lot in evaluation.lots]
        self._first = np.searchsorted(self._periods, range(arrays.period_count + 1)).tolist()
        self.lot_index = {
            key: i for i, key in enumerate(zip(self._items, self._periods, strict=True))
        }
        for lot, t in zip(evaluation.lots, self._periods, strict=True):
            self.lots[t] -= lot.setup != "carried"
        self.pinned: set[tuple[int, int]] = set()
        self._last_pinned_position = [0] * arrays.period_count
        for pin in self.problem.pins:
            j, t = arrays.item_index[pin.item], arrays.period_index[pin.period]
            if pin.quantity is not None:
                self.pinned.add((j, t))
            self._last_pinned_position[t] = max(self._last_pinned_position[t], pin.position or 0)
        # By [from, to], with a last row and column for the clean line. A forbidden changeover is
        # priced as the scenario that allows it would price it.
        self._forbidden = np.pad(~arrays.allowed & ~np.eye(arrays.item_count, dtype=bool), (0, 1))
        self._setups = np.zeros((2, *self._forbidden.shape))
        self._setups[:, :-1, :-1] = arrays.changeover_minutes, arrays.changeover_cost
        for layer in self._setups:
            layer[self._forbidden] = layer.max()
        self._setups[:, CLEAN, :-1] = arrays.startup_minutes, arrays.startup_cost

    def places(self, j: int, t: int) -> Iterator[Place]:
        """The item's own lot; else the cheapest and the quickest gap of each kind."""
        if (j, t) in self.lot_index:
            yield Place(self.lot_index[j, t])
            return
        first, end = self._first[t], self._first[t + 1]
        before = np.array([self._before(first, t), *self._items[first:end]])
        after = np.array([*self._items[first:end], self._after(end, t)])
        added = self._setups[:, before, j] + self._setups[:, j, after]
        minutes, costs = (added - self._setups[:, before, after]).tolist()
        minutes[-1] = float(self._setups[0, before[-1], j])  # the way out lies in a later period
        forbidden = (self._forbidden[before, j] | self._forbidden[j, after]).tolist()
        kinds: dict[tuple[bool, bool, int], list[int]] = {}
        for gap, is_forbidden in enumerate(forbidden):
            # With carry-over, the first and last gap touch the neighbouring periods.
            edge = gap if self.arrays.carry_over and gap in (0, end - first) else -1
            kind = (is_forbidden, gap < self._last_pinned_position[t], edge)
            kinds.setdefault(kind, []).append(gap)
        for (is_forbidden, moves_pins, _), gaps in kinds.items():
            for gap in {min(gaps, key=costs.__getitem__), min(gaps, key=minutes.__getitem__)}:
                needs_setup = bool(before[gap] != j)
                broken = _named(
                    forbidden_changeover=is_forbidden,
                    pin=moves_pins,
                    lot_count=needs_setup and self.lots[t] < 1,
                )
                yield Place(first + gap, True, needs_setup, minutes[gap], costs[gap], broken)

    def dropping_saves(self, index: int) -> float:
        """The setup cost that goes with a lot."""
        j, t = self._items[index], self._periods[index]
        before, after, costs = self._before(index, t), self._after(index + 1, t), self._setups[1]
        return float(costs[before, j] + costs[j, after] - costs[before, after])

    def fits_line(self, j: int, t: int, setup_minutes: float) -> float:
        """How many more units the line has time for."""
        each = self.problem.items[j].minutes_per_unit
        return max(float(self.minutes[t]) - setup_minutes, 0.0) / each if each else math.inf

    def fits_tanks(self, j: int, t: int) -> float:
        """How many more units the syrup's last tank and the free tanks hold."""
        each, size = float(self.arrays.syrup_per_unit[j]), self.arrays.tank_litres
        if not each:
            return math.inf
        litres = self._litres[self.arrays.syrup_of[j]][t]
        count = math.ceil((litres - tolerance(litres)) / size) + int(self.tanks[t])
        return max(count * size - litres, 0.0) / each

    def size_rules_broken(self, j: int, t: int, change: float, least: float) -> frozenset[str]:
        """By changing what is made, where a change under ``least`` breaks the minimum lot."""
        step = self.problem.items[j].lot_multiple
        return _named(
            pin=(j, t) in self.pinned,
            min_lot=change < least - tolerance(least),
            lot_multiple=bool(step) and abs(math.remainder(change, step)) > tolerance(step),
            tank_minimum=self._under_tank_minimum(j, t, change) > 0,
        )

    def rounded_up(self, j: int, t: int, quantity: float, least: float) -> float:
        """The next addition that keeps the minimum lot, the multiple and the tank minimum."""
        quantity = self._in_steps(j, max(quantity, least), 1)
        return self._in_steps(j, quantity + self._under_tank_minimum(j, t, quantity), 1)

    def rounded_down(self, j: int, t: int, quantity: float) -> float:
        """Whole multiples, without a last tank that would be under its minimum."""
        quantity = self._in_steps(j, quantity, -1)
        if missing := self._under_tank_minimum(j, t, quantity):
            minimum = self.arrays.min_litres[self.arrays.syrup_of[j]]
            quantity -= float(minimum / self.arrays.syrup_per_unit[j]) - missing
        return self._in_steps(j, quantity, -1)

    def _in_steps(self, j: int, quantity: float, direction: int) -> float:
        step = self.problem.items[j].lot_multiple
        if not step:
            return quantity
        return direction * math.ceil(direction * quantity / step - 1e-6) * step

    def _under_tank_minimum(self, j: int, t: int, change: float) -> float:
        """The units that the syrup's last tank would lack."""
        item, syrup = self.problem.items[j], int(self.arrays.syrup_of[j])
        if syrup == NO_SYRUP or not item.syrup_per_unit:
            return 0.0
        litres = self._litres[syrup][t] + change * item.syrup_per_unit
        last, noise = litres % self.arrays.tank_litres, tolerance(litres)
        missing = self.problem.syrups[syrup].min_litres - last
        return missing / item.syrup_per_unit if last > noise and missing > noise else 0.0

    def _before(self, index: int, t: int) -> int:
        """What the line is set up for, ahead of the lot at ``index`` in period ``t``."""
        if index > (0 if self.arrays.carry_over else self._first[t]):
            return self._items[index - 1]
        return self.arrays.initial_item

    def _after(self, index: int, t: int) -> int:
        end = len(self._items) if self.arrays.carry_over else self._first[t + 1]
        return self._items[index] if index < end else CLEAN


def _named(**rules: bool) -> frozenset[str]:
    return frozenset(rule for rule, is_broken in rules.items() if is_broken)
