"""First plans, built period by period with no solver."""

from collections.abc import Iterator

import numpy as np

from planner.core.arrays import CLEAN, Floats
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.model.schedule import Schedule, Sequences, plan_of
from planner.model.structure import effort_of
from planner.search.plans.filling import PeriodFill
from planner.search.plans.ordering import Orderer

_COVERS = (1.0, 0.0, 2.0)  # how far lots reach ahead, in economic order intervals


def first_plans(problem: Problem) -> Iterator[Plan]:
    """Candidates for the checker: with pins they may well break a rule."""
    builder = _Builder(problem)
    for cover in _COVERS:
        yield plan_of(problem, builder.build(cover))
    yield Plan()


class _Builder:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.data = data = problem.arrays
        self.orderer = Orderer(data, effort_of(data))
        self.setup_cost = self._typical(data.changeover_cost, data.startup_cost)
        self.setup_minutes = self._typical(data.changeover_minutes, data.startup_minutes)
        safety = np.where(data.safety_cost > data.holding_cost, data.safety_stock, 0.0)
        self.owed = data.demand.cumsum(axis=1) + (safety - data.opening_balance)[:, None]
        self.pinned = np.full(data.demand.shape, np.nan)
        for pin in problem.pins:
            if pin.quantity is not None:
                self.pinned[data.item_index[pin.item], data.period_index[pin.period]] = pin.quantity

    def _typical(self, changeover: Floats, startup: Floats) -> Floats:
        """For each item, a changeover into it that is cheap but not the very cheapest."""
        ways_in = np.sort(np.where(self.data.allowed, changeover, np.inf), axis=0)
        typical = ways_in[self.data.allowed.sum(axis=0) // 6, np.arange(len(startup))]
        return np.where(np.isfinite(typical), typical, startup)

    def build(self, cover: float) -> Schedule:
        data = self.data
        weekly_holding = data.holding_cost * data.demand.mean(axis=1)
        interval = np.sqrt(2 * cover * self.setup_cost / weekly_holding.clip(min=1e-9))
        reach = interval.round().clip(1, data.period_count).astype(int)
        made = np.zeros_like(data.demand)
        sequences: Sequences = []
        line = data.initial_item
        for t in range(data.period_count):
            # By item and period from t on: what is still missing by that period's end.
            missing = (self.owed[:, t:] - made.sum(axis=1)[:, None]).clip(min=0.0)
            sequence, made[:, t] = self._period(t, line, missing, reach)
            sequences.append(sequence)
            if data.carry_over and sequence:
                line = sequence[-1]
        return Schedule(sequences, made)

    def _period(
        self, t: int, line: int, missing: Floats, reach: np.ndarray
    ) -> tuple[list[int], Floats]:
        ahead = self._work_ahead(t, missing)
        items = self._items(t, line, missing, ahead)
        for is_final in (False, False, True):
            sequence = self._sequence(t, line, items)
            fill = PeriodFill(self.data, t, line, sequence, missing, self.pinned[:, t])
            fill.meet_needs()
            idle = set(sequence) - set(np.flatnonzero(fill.made).tolist()) - self._required(t)
            if is_final or not idle:
                break
            items = [item for item in sequence if item not in idle]
        fill.reach_ahead(reach, ahead)
        return sequence, fill.made

    def _work_ahead(self, t: int, missing: Floats) -> float:
        """Minutes of later periods' work that must be done now if it is to be on time."""
        data, later = self.data, np.diff(missing, axis=1)
        load = data.minutes_per_unit @ later + 0.7 * self.setup_minutes @ (later > 0)
        return float((load - data.capacity[t + 1 :]).cumsum().max(initial=0.0))

    def _required(self, t: int) -> set[int]:
        name, index = self.problem.periods[t].name, self.data.item_index
        return {
            index[pin.item]
            for pin in self.problem.pins
            if pin.period == name and (pin.quantity != 0 or pin.position)
        }

    def _items(self, t: int, line: int, missing: Floats, ahead: float) -> list[int]:
        """The items to set up, the most pressing first."""
        data = self.data
        pressure = np.maximum(data.backorder_cost, data.safety_cost) * missing[:, 0]
        pays = (pressure > 0) & (
            data.backorder_cost * missing.sum(axis=1) + pressure > self.setup_cost
        )
        free = np.isnan(self.pinned[:, t])
        items = [j for j in np.argsort(-pressure, kind="stable").tolist() if pays[j] and free[j]]
        soon = data.minutes_per_unit * missing[:, :2].max(axis=1)
        ahead -= (soon - data.minutes_per_unit * missing[:, 0])[items].sum()
        for j in np.argsort(-soon, kind="stable").tolist():
            if ahead > 0 and soon[j] > 0 and free[j] and j not in items:
                items.append(j)
                ahead -= soon[j]
        chosen = [j for j in dict.fromkeys([*self._required(t), *items]) if j != line]
        return chosen[: int(min(data.max_lots[t], self._lots_for_tanks(t, chosen)))]

    def _lots_for_tanks(self, t: int, items: list[int]) -> int:
        """How many of the items, in order, can have a tank."""
        syrups: set[int] = set()
        for count, item in enumerate(items):
            if self.data.syrup_per_unit[item]:
                syrups.add(int(self.data.syrup_of[item]))
            if len(syrups) > self.data.max_tanks[t]:
                return count
        return len(items)

    def _sequence(self, t: int, line: int, items: list[int]) -> list[int]:
        """Order the items, less those that a forbidden changeover or the time rules out."""
        data = self.data
        ordered = self._with_positions(t, line, self.orderer.order(line, items))
        sequence: list[int] = []
        minutes = 0.0
        for item in ordered:
            before = sequence[-1] if sequence else line
            is_clean = before == CLEAN
            step = (data.startup_minutes if is_clean else data.changeover_minutes[before])[item]
            if (is_clean or data.allowed[before, item]) and minutes + step <= data.most_minutes[t]:
                sequence.append(item)
                minutes += step
        return sequence

    def _with_positions(self, t: int, line: int, sequence: list[int]) -> list[int]:
        name, index = self.problem.periods[t].name, self.data.item_index
        places = {
            pin.position: index[pin.item]
            for pin in self.problem.pins
            if pin.period == name and pin.position
        }
        has_carried_run = line != CLEAN and places.get(1, line) == line
        lots = [line] * has_carried_run + [j for j in sequence if j not in places.values()]
        for position, item in sorted(places.items()):
            if position > has_carried_run:
                lots.insert(position - 1, item)
        return lots[has_carried_run:]
