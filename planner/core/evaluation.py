"""The one evaluator: timeline, tanks, stock and costs of a plan, whoever made it."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Literal

import numpy as np

from planner.core.arrays import Floats, Ints, LineArrays
from planner.core.calendar import Clock, Span, on_the_clock, working_spans
from planner.core.dispatch import Batch, dispatch, room_minutes
from planner.core.errors import Fault, InputError
from planner.core.plan import Lot, Plan
from planner.core.problem import Problem
from planner.core.purchases import Purchase, purchases_of
from planner.core.rules import COST_KINDS
from planner.core.tanks import TankFill, TankUse, batch_fills, counted_fills, tank_uses
from planner.core.timeline import LineRun, Stop, TimedLot
from planner.core.validation import LARGEST_NUMBER


@dataclass(frozen=True, kw_only=True)
class Cost:
    holding: float
    backorder: float
    changeover: float
    startup: float
    safety: float
    overtime: float
    production: float = 0.0
    overflow: float = 0.0
    cleaning: float = 0.0
    excess: float = 0.0
    closing: float = 0.0

    @property
    def total(self) -> float:
        return sum(self.by_kind().values())

    def by_kind(self) -> dict[str, float]:
        return dict(vars(self))


COST_NAMES = {kind.name: COST_KINDS[kind.name].label for kind in fields(Cost)}


@dataclass(frozen=True, kw_only=True, eq=False)
class LineUse:
    """What one line does, by period."""

    line: LineArrays
    made: Floats  # [item, period]
    setup_items: list[int]  # what it is set up for as each period begins, and after the last
    lot_counts: Ints  # a carried run is no lot of its own
    run_minutes: Floats
    setup_minutes: Floats
    wait_minutes: Floats
    cleaning_minutes: Floats
    cleanings: Ints

    @property
    def load_minutes(self) -> Floats:
        return self.run_minutes + self.setup_minutes + self.wait_minutes + self.cleaning_minutes

    @property
    def overtime_minutes(self) -> Floats:
        over = self.load_minutes - self.line.capacity
        return np.where(over < 1e-7, 0.0, over)


@dataclass(frozen=True, kw_only=True, eq=False)
class Evaluation:
    """Two-dimensional arrays are by [item, period]; the others are by period, over all lines.

    ``lots`` and ``stops`` are by period, then line, in running order.
    """

    problem: Problem
    lots: tuple[TimedLot, ...]
    stops: tuple[Stop, ...]
    lines: tuple[LineUse, ...]
    batches: tuple[Batch, ...]
    tanks: tuple[TankUse, ...]
    made: Floats
    stock: Floats
    backorders: Floats
    safety_shortfall: Floats
    space_used: Floats

    @cached_property
    def cost(self) -> Cost:
        return Cost(**{kind: float(costs.sum()) for kind, costs in self._costs.items()})

    def costs_by(self, axis: Literal["line", "item", "period"]) -> dict[str, Floats]:
        """Return the kinds of cost that belong to a line or to an item, by that and by period.

        With "period" it returns every kind, by period alone.
        """
        split = {}
        for kind, costs in self._costs.items():
            axes = COST_KINDS[kind].by
            if axis in (*axes, "period"):
                split[kind] = costs.sum(axis=tuple(k for k, x in enumerate(axes) if x != axis))
        return split

    @cached_property
    def _costs(self) -> dict[str, Floats]:
        return {name: kind.amounts(self) for name, kind in COST_KINDS.items()}

    @property
    def item_costs(self) -> dict[str, Floats]:
        return self.costs_by("item")

    @property
    def period_costs(self) -> dict[str, Floats]:
        """The kinds of cost that belong to no item."""
        kinds = self.costs_by("period").items()
        return {kind: costs for kind, costs in kinds if "item" not in COST_KINDS[kind].by}

    @cached_property
    def plan(self) -> Plan:
        """In the order of ``lots``, each with its line."""
        return Plan(tuple(Lot(lot.period, lot.item, lot.quantity, lot.line) for lot in self.lots))

    @property
    def run_minutes(self) -> Floats:
        return np.sum([use.run_minutes for use in self.lines], axis=0)

    @property
    def setup_minutes(self) -> Floats:
        return np.sum([use.setup_minutes for use in self.lines], axis=0)

    @property
    def load_minutes(self) -> Floats:
        return np.sum([use.load_minutes for use in self.lines], axis=0)

    @property
    def overtime_minutes(self) -> Floats:
        return np.sum([use.overtime_minutes for use in self.lines], axis=0)

    @property
    def overtime_costs(self) -> Floats:
        return self.period_costs["overtime"]

    @property
    def line_load(self) -> float:
        """Minutes worked as a share of the capacity without overtime."""
        capacity = sum(use.line.capacity.sum() for use in self.lines)
        return float(self.load_minutes.sum() / capacity) if capacity else 0.0

    @property
    def on_time_share(self) -> float:
        """The share of demand met in its own period, older backorders being served first."""
        demand = self.problem.arrays.demand
        late = np.minimum(self.backorders, demand).sum()
        return float(1 - late / demand.sum()) if demand.any() else 1.0

    @property
    def material_used(self) -> Floats:
        """By [material, period]."""
        return self.problem.arrays.material_per_unit @ self.made

    @cached_property
    def purchases(self) -> tuple[Purchase, ...]:
        return purchases_of(self.problem, self.material_used)

    @cached_property
    def tank_fills(self) -> tuple[TankFill, ...]:
        """Every single tank, in the order in which the lines need them."""
        if self.problem.tanks:
            fills = batch_fills(self.batches, self._clock)
        else:
            fills = counted_fills(self.problem, self.lots, self.tanks, self._clock)
        index = self.problem.arrays.period_index

        def when(fill: TankFill) -> tuple[int, float]:
            return index[fill.period], self.elapsed(fill.period, fill.needed_at, fill.line)

        return tuple(sorted(fills, key=when))

    @cached_property
    def working_spans(self) -> dict[str, list[Span]]:
        """The first line's ``spans``, by period."""
        return {name: spans[0] for name, spans in self._spans.items()}

    def spans(self, period: str, line: str | None = None) -> list[Span]:
        """When the line can work, overtime included. Empty without shifts."""
        return self._spans[period][self.problem.arrays.line_index[line]]

    def clock(
        self, period: str, start: float, end: float, line: str | None = None
    ) -> tuple[Span, ...]:
        """Those working minutes as dates and times, split at breaks. Empty without shifts."""
        return on_the_clock(self.spans(period, line), start, end)

    def elapsed(
        self, period: str, minute: float, line: str | None = None, *, is_end: bool = False
    ) -> float:
        """A working minute of the line as minutes since the period began, breaks included."""
        return self._clock(period, line).elapsed(minute, is_end=is_end)

    def _clock(self, period: str, line: str | None) -> Clock:
        return self._clocks[period][self.problem.arrays.line_index[line]]

    @cached_property
    def _clocks(self) -> dict[str, list[Clock]]:
        periods = self.problem.periods
        return {p.name: [Clock(spans, p.start) for spans in self._spans[p.name]] for p in periods}

    @cached_property
    def _spans(self) -> dict[str, list[list[Span]]]:
        problem, loads = self.problem, [use.load_minutes.tolist() for use in self.lines]

        def spans(m: int, t: int) -> list[Span]:
            minutes = room_minutes(problem, m, t) if problem.tanks else loads[m][t]
            return working_spans(problem, problem.periods[t], minutes, self.lines[m].line.name)

        lines = range(len(self.lines))
        return {p.name: [spans(m, t) for m in lines] for t, p in enumerate(problem.periods)}


def evaluate(problem: Problem, plan: Plan) -> Evaluation:
    """Cost a plan whether or not it keeps the rules. Unknown names raise ``InputError``."""
    data = problem.arrays
    runs, batches, setup_items = [], [], []
    for line, by_period in zip(data.lines, _lots_by_line(problem, plan), strict=True):
        items = line.setup_items(
            [[data.item_index[lot.item] for lot in lots] for lots in by_period]
        )
        runs.append([LineRun(problem, line, items[t], lots) for t, lots in enumerate(by_period)])
        setup_items.append(items)
    by_period_runs = [list(period_runs) for period_runs in zip(*runs, strict=True)]
    for t, period_runs in enumerate(by_period_runs):
        batches += dispatch(problem, t, period_runs)
    lines = tuple(map(_line_use, data.lines, setup_items, runs))
    lots = tuple(lot for period in by_period_runs for run in period for lot in run.timed)

    made = np.sum([use.made for use in lines], axis=0)
    balance = data.opening_balance[:, None] + (made - data.demand).cumsum(axis=1)
    stock = data.stock_above(balance, 0.0)
    return Evaluation(
        problem=problem,
        lots=lots,
        stops=tuple(stop for period in by_period_runs for run in period for stop in run.stops),
        lines=lines,
        batches=tuple(batches),
        tanks=tank_uses(problem, made, tuple(batches)),
        made=made,
        stock=stock,
        backorders=data.stock_above(0.0, balance),
        safety_shortfall=data.stock_above(data.safety_stock[:, None], stock),
        space_used=data.space_per_unit @ stock,
    )


def line_of(problem: Problem, lot: Lot) -> int | None:
    """The index of the lot's line; None if its name is unknown, or missing and not implied."""
    data = problem.arrays
    if lot.line is not None or not problem.has_several_lines:
        return data.line_index.get(lot.line)
    j = data.item_index.get(lot.item)
    able = [m for m, line in enumerate(data.lines) if j is not None and line.can_make[j]]
    return able[0] if len(able) == 1 else None


def _lots_by_line(problem: Problem, plan: Plan) -> list[list[list[Lot]]]:
    """By line, then period."""
    data, faults = problem.arrays, []
    lots: list[list[list[Lot]]] = [[[] for _ in problem.periods] for _ in data.lines]
    for index, lot in enumerate(plan.lots):
        m, is_item = line_of(problem, lot), lot.item in data.item_index
        for column, value, is_sound, remedy in (
            ("Period", lot.period, lot.period in data.period_index, "Use a name from Periods."),
            ("Item", lot.item, is_item, "Use a name from Items."),
            ("Quantity", lot.quantity, 0 <= lot.quantity <= LARGEST_NUMBER, "Enter 0 or more."),
            ("Line", lot.line, m is not None or not is_item, "Use a name from Lines."),
        ):
            if not is_sound:
                has = f"no {column.lower()}" if value is None else f"the {column.lower()} '{value}'"
                message = f"Lot {index + 1} has {has}."
                faults.append(Fault(message=message, remedy=remedy, record=index, column=column))
        if m is not None and not faults:
            lots[m][data.period_index[lot.period]].append(lot)
    if faults:
        raise InputError(faults)
    return lots


def _line_use(line: LineArrays, setup_items: list[int], runs: list[LineRun]) -> LineUse:
    made = np.zeros((len(line.can_make), len(runs)))
    for t, run in enumerate(runs):
        for j, lot in zip(run.items, run.timed, strict=True):
            made[j, t] += lot.quantity

    def stops(kind: str) -> list[list[float]]:
        return [[stop.end - stop.start for stop in run.stops if stop.kind == kind] for run in runs]

    return LineUse(
        line=line,
        made=made,
        setup_items=setup_items,
        lot_counts=np.array([sum(lot.setup != "carried" for lot in run.timed) for run in runs]),
        run_minutes=line.minutes_per_unit @ made,
        setup_minutes=np.array([sum(lot.setup_minutes for lot in run.timed) + 0.0 for run in runs]),
        wait_minutes=np.array([sum(minutes, 0.0) for minutes in stops("wait")]),
        cleaning_minutes=np.array([sum(minutes, 0.0) for minutes in stops("cleaning")]),
        cleanings=np.array([len(minutes) for minutes in stops("cleaning")]),
    )
