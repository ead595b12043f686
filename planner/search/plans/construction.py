"""First plans, built period by period and line by line with no solver."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from planner.core.arrays import CLEAN, Arrays, Floats, Ints, LineArrays
from planner.core.plan import Plan
from planner.core.problem import Pin, Problem
from planner.core.rules.pins import freezes_one_lot, lines_of
from planner.model.largest_lots import ratio
from planner.model.schedule import Schedule, Sequences, plan_of
from planner.search.plans.filling import PeriodFill
from planner.search.plans.ordering import Orderer
from planner.search.plans.trimming import trimmed

_COVERS = (1.0, 0.0, 2.0)  # how far lots reach ahead, in economic order intervals
_TIME_LEFT_BY_WAITS = 0.9


def first_plans(problem: Problem) -> Iterator[Plan]:
    """Candidates for the checker: with pins they may well break a rule."""
    data = _without_clock(problem.arrays)
    homes = _home_lines(data)
    builders = [_LineBuilder(problem, data, m, homes) for m in range(len(data.lines))]
    for cover in _COVERS:
        made = np.zeros((len(builders), *data.demand.shape))
        sequences: Sequences = [[] for _ in builders]
        for t, m in np.ndindex(data.period_count, len(builders)):
            setup_item = data.lines[m].setup_items(sequences[m])[-1]
            sequence, made[m, :, t] = builders[m].period(t, setup_item, made.sum(axis=0), cover)
            sequences[m].append(sequence)
        listed = {place: is_it for builder in builders for place, is_it in builder.listed.items()}
        plan = plan_of(problem, Schedule(sequences, made, listed))
        yield plan if data is problem.arrays else trimmed(problem, plan)
    yield Plan()


def _without_clock(data: Arrays) -> Arrays:
    """Time set aside for cleanings and waits, and in a syrup room a whole batch for every lot."""
    if not data.has_stops:
        return data
    batch = ratio(np.append(data.min_litres, 0.0)[data.syrup_of], data.syrup_per_unit, 0.0)
    lines = tuple(
        replace(
            line,
            minutes_per_unit=line.minutes_per_unit * (1 + line.cleaning_minutes / line.clean_every),
            capacity=line.capacity * (_TIME_LEFT_BY_WAITS if data.has_room else 1.0),
            min_lot=np.maximum(line.min_lot, batch * data.has_room),
        )
        for line in data.lines
    )
    return replace(data, lines=lines, min_litres=data.min_litres * (not data.has_room))


def _home_lines(data: Arrays) -> Ints:
    """By item, the line that it loads least. Items with little choice, and large ones, go first."""
    can_make = np.array([line.can_make for line in data.lines])
    minutes = np.array([line.minutes_per_unit for line in data.lines]) * data.net_demand.sum(axis=1)
    share = minutes / np.array([[max(line.capacity.sum(), 1e-9)] for line in data.lines])
    homes, load = np.zeros(data.item_count, dtype=np.int64), np.zeros(len(data.lines))
    for j in np.lexsort((-share.min(axis=0), can_make.sum(axis=0))).tolist():
        homes[j] = np.where(can_make[:, j], load + share[:, j], np.inf).argmin()
        load[homes[j]] += share[homes[j], j]
    return homes


def _typical(line: LineArrays, changeover: Floats, startup: Floats) -> Floats:
    """For each item, a changeover into it that is cheap but not the very cheapest."""
    ways_in = np.sort(np.where(line.allowed, changeover, np.inf), axis=0)
    typical = ways_in[line.allowed.sum(axis=0) // 6, np.arange(len(startup))]
    return np.where(np.isfinite(typical), typical, startup)


class _LineBuilder:
    """Makes the line's own items, and what the lines before it have left short."""

    def __init__(self, problem: Problem, data: Arrays, m: int, homes: Ints) -> None:
        self.data, self.m, self.line = data, m, data.lines[m]
        line = self.line
        self.orderer = Orderer(line)
        self.is_home, self.helps = homes == m, (homes < m) & line.can_make
        self.setup_cost = _typical(line, line.changeover_cost, line.startup_cost)
        self.setup_minutes = _typical(line, line.changeover_minutes, line.startup_minutes)
        wanted = np.where(data.safety_cost > data.holding_cost, data.safety_stock, 0.0)
        closing = np.where(data.closing_cost > data.holding_cost, data.closing_stock, 0.0)
        self.owed = data.demand.cumsum(axis=1) + (wanted - data.opening_balance)[:, None]
        self.owed[:, -1] += (closing - wanted).clip(min=0.0)
        self.pinned = np.full(data.demand.shape, np.nan)
        self.pins: list[list[Pin]] = [[] for _ in problem.periods]
        self.listed: dict[tuple[int, int], bool] = {}
        for pin in problem.pins:
            j, t = data.item_index[pin.item], data.period_index[pin.period]
            if lines_of(data, pin)[m]:
                is_own = pin.line is not None or self.is_home[j]
                self.pins[t] += [pin] * bool(is_own)
                if pin.quantity is not None:
                    self.pinned[j, t] = pin.quantity * is_own
                elif freezes_one_lot(pin) and pin.lot_quantity is not None and is_own:
                    self.pinned[j, t] = np.nan_to_num(self.pinned[j, t]) + pin.lot_quantity

    def period(
        self, t: int, setup_item: int, so_far: Floats, cover: float
    ) -> tuple[list[int], Floats]:
        """The order and the quantities. ``so_far`` is what the plan makes, by [item, period]."""
        data = self.data
        # By item and period from t on: what is still missing by that period's end.
        missing = (self.owed[:, t:] - so_far.sum(axis=1)[:, None]).clip(min=0.0)
        missing = np.where(self.is_home[:, None], missing, missing[:, :1] * self.helps[:, None])
        ahead = self._work_ahead(t, missing)
        items = self._items(t, setup_item, missing, ahead)
        for is_final in (False, False, True):
            sequence = self._sequence(t, setup_item, items)
            path = [setup_item, *sequence]
            fill = PeriodFill(data, self.line, t, path, missing, self.pinned[:, t], so_far)
            fill.meet_needs()
            idle = set(sequence) - set(np.flatnonzero(fill.made).tolist()) - self._required(t)
            if is_final or not idle:
                break
            items = [item for item in sequence if item not in idle]
        weekly_holding = data.holding_cost * data.demand.mean(axis=1)
        interval = np.sqrt(ratio(2 * cover * self.setup_cost, weekly_holding, cover * 1e9))
        fill.reach_ahead(interval.round().clip(1, data.period_count).astype(int), ahead)
        return sequence, fill.made

    def _work_ahead(self, t: int, missing: Floats) -> float:
        """Minutes of later periods' work that must be done now if it is to be on time."""
        line, later = self.line, np.diff(missing, axis=1)
        load = line.minutes_per_unit @ later + 0.7 * self.setup_minutes @ (later > 0)
        return float((load - line.capacity[t + 1 :]).cumsum().max(initial=0.0))

    def _required(self, t: int) -> set[int]:
        index = self.data.item_index
        return {index[pin.item] for pin in self.pins[t] if pin.quantity != 0 or pin.position}

    def _items(self, t: int, setup_item: int, missing: Floats, ahead: float) -> list[int]:
        """The items to set up, the most pressing first."""
        data, per_unit = self.data, self.line.minutes_per_unit
        pressure = np.maximum(data.backorder_cost, data.safety_cost) * missing[:, 0]
        pays = (pressure > 0) & (
            data.backorder_cost * missing.sum(axis=1) + pressure > self.setup_cost
        )
        free = np.isnan(self.pinned[:, t])
        items = [j for j in np.argsort(-pressure, kind="stable").tolist() if pays[j] and free[j]]
        soon = per_unit * missing[:, :2].max(axis=1)
        ahead -= (soon - per_unit * missing[:, 0])[items].sum()
        for j in np.argsort(-soon, kind="stable").tolist():
            if ahead > 0 and soon[j] > 0 and free[j] and j not in items:
                items.append(j)
                ahead -= soon[j]
        chosen = [j for j in dict.fromkeys([*self._required(t), *items]) if j != setup_item]
        return chosen[: int(min(self.line.max_lots[t], self._lots_for_tanks(t, chosen)))]

    def _lots_for_tanks(self, t: int, items: list[int]) -> int:
        """How many of the items, in order, can have a tank."""
        syrups: set[int] = set()
        for count, item in enumerate(items):
            syrup = int(self.data.syrup_of[item])
            if self.data.syrup_per_unit[item] and not self.data.open_litres[syrup, t]:
                syrups.add(syrup)
            if len(syrups) > self.data.max_tanks[t]:
                return count
        return len(items)

    def _sequence(self, t: int, setup_item: int, items: list[int]) -> list[int]:
        """Order the items, less those that a forbidden changeover or the time rules out."""
        line = self.line
        sequence: list[int] = []
        minutes = 0.0
        for item in self._with_positions(t, setup_item, self.orderer.order(setup_item, items)):
            before = sequence[-1] if sequence else setup_item
            is_clean = before == CLEAN
            step = (line.startup_minutes if is_clean else line.changeover_minutes[before])[item]
            if (is_clean or line.allowed[before, item]) and minutes + step <= line.most_minutes[t]:
                sequence.append(item)
                minutes += step
        return sequence

    def _with_positions(self, t: int, setup_item: int, sequence: list[int]) -> list[int]:
        index = self.data.item_index
        places = {pin.position: index[pin.item] for pin in self.pins[t] if pin.position}
        has_carried_run = setup_item != CLEAN and places.get(1, setup_item) == setup_item
        if self._required(t):
            self.listed[self.m, t] = has_carried_run
        lots = [setup_item] * has_carried_run + [j for j in sequence if j not in places.values()]
        for position, item in sorted(places.items()):
            if position > has_carried_run:
                lots.insert(position - 1, item)
        return lots[has_carried_run:]
