"""The one evaluator: timeline, tanks, stock and costs of a plan, whoever made it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from datetime import datetime
from functools import cached_property
from typing import Literal

import numpy as np

from planner.core.arrays import CLEAN, Floats, Ints, LineArrays
from planner.core.calendar import Clock, Span, minutes_in, moment_at, nearest_minute
from planner.core.dispatch import Batch, Room, dispatch
from planner.core.errors import Fault, InputError
from planner.core.lot_ids import with_ids
from planner.core.pegging import Peg, pegs_of
from planner.core.plan import Lot, Plan
from planner.core.problem import Problem
from planner.core.purchases import Purchase, beyond_supply, purchases_of
from planner.core.rules import COST_KINDS
from planner.core.rules.start_times import start_times
from planner.core.shipping import OrderStatus, Shipping
from planner.core.state import Filling, PlantState, handed_on, opening_state
from planner.core.tanks import (
    TankFill,
    TankUse,
    UnusedSyrup,
    batch_fills,
    counted_fills,
    tank_uses,
    unused_syrup_of,
)
from planner.core.timeline import LineRun, Stop, TimedLot, Work, fillings_of
from planner.core.validation import LARGEST_NUMBER, time_remedy

_CLOCKS_TRIED = 4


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
    late: float = 0.0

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
    wait_minutes: Floats  # for syrup
    start_time_minutes: Floats  # of standing until a lot may start
    cleaning_minutes: Floats
    cleanings: Ints
    clocks: tuple[Clock, ...]
    work: tuple[list[Work], ...]

    @property
    def load_minutes(self) -> Floats:
        stopped = self.wait_minutes + self.start_time_minutes + self.cleaning_minutes
        return self.run_minutes + self.setup_minutes + stopped

    @property
    def overtime_minutes(self) -> Floats:
        over = self.load_minutes - self.line.capacity
        return np.where(over < 1e-7, 0.0, over)


@dataclass(frozen=True, kw_only=True, eq=False)
class Evaluation:
    """Two-dimensional arrays are by [item, period]; the others are by period, over all lines.

    ``lots`` and ``stops`` are by period, then line, in running order. ``states`` are by period,
    and one more: how each begins, before any batch is mixed for it. ``batches`` are those that the
    plan mixes, and ``held_draws`` what it draws from the syrup that the tanks began with.
    """

    problem: Problem
    states: dict[int, PlantState]
    lots: tuple[TimedLot, ...]
    stops: tuple[Stop, ...]
    lines: tuple[LineUse, ...]
    batches: tuple[Batch, ...]
    held_draws: tuple[Batch, ...]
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
        """The plan in the order of ``lots``. Each lot names its line."""
        lots = (Lot(x.period, x.item, x.quantity, x.line, x.not_before, x.id) for x in self.lots)
        return Plan(tuple(lots))

    @cached_property
    def numbered_plan(self) -> Plan:
        """``plan`` with an id for every lot, also where it was given none."""
        return with_ids(self.problem, self.plan)

    @cached_property
    def ids(self) -> dict[TimedLot, str]:
        pairs = zip(self.lots, self.numbered_plan.lots, strict=True)
        return {timed: lot.id or "" for timed, lot in pairs}

    @property
    def first_period(self) -> int:
        return min(self.states)

    @property
    def opening(self) -> PlantState:
        """The state from which the plan is evaluated."""
        return self.states[self.first_period]

    @cached_property
    def feeds(self) -> tuple[Batch, ...]:
        """All that the lines draw, by period and then in the order of each tank's draws."""
        index = self.problem.arrays.period_index
        feeds = (*self.held_draws, *self.batches)
        return tuple(sorted(feeds, key=lambda feed: (index[feed.period], feed.first_draw)))

    @cached_property
    def unused_syrup(self) -> tuple[UnusedSyrup, ...]:
        """What the tanks began with and no lot draws in time."""
        return unused_syrup_of(self.problem, self.opening, self.feeds)

    @property
    def discards(self) -> tuple[UnusedSyrup, ...]:
        """The unused syrup that goes stale or makes way for a batch."""
        return tuple(one for one in self.unused_syrup if one.is_discarded)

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

    @cached_property
    def fillings(self) -> tuple[Filling, ...]:
        """Every unbroken stretch of filling, by line and then in running order."""
        return tuple(
            filling
            for m, use in enumerate(self.lines)
            for t, work in enumerate(use.work)
            for filling in fillings_of(self.problem, m, t, use.clocks[t], work)
        )

    @cached_property
    def shipping(self) -> Shipping | None:
        """What ships on each day, where demand has days."""
        data, fillings = self.problem.arrays, self.states[max(self.states)].fillings
        return Shipping(data.daily, data.initial_stock, fillings) if data.daily else None

    @property
    def orders(self) -> tuple[OrderStatus, ...]:
        """How each of the problem's orders is served."""
        return self.shipping.orders if self.shipping else ()

    @cached_property
    def pegs(self) -> tuple[Peg, ...]:
        """The stock and the lots that serve the orders."""
        return pegs_of(self, self.shipping) if self.shipping and self.problem.orders else ()

    @property
    def on_time_share(self) -> float:
        """The share of demand that ships on its day.

        Without days, it is the share met in its own period, older backorders being served first.
        """
        if self.shipping:
            return self.shipping.on_time_share
        demand = self.problem.arrays.demand
        late = np.minimum(self.backorders, demand).sum()
        return float(1 - late / demand.sum()) if demand.any() else 1.0

    @property
    def material_used(self) -> Floats:
        """By [material, period]."""
        return self.problem.arrays.material_per_unit @ self.made

    @cached_property
    def purchases(self) -> tuple[Purchase, ...]:
        return purchases_of(self.problem, self.opening, self.material_used)

    @cached_property
    def tank_fills(self) -> tuple[TankFill, ...]:
        """Every single tank, in the order in which the lines need them."""
        if self.problem.tanks:
            fills = batch_fills(self.batches, self.clock_of)
        else:
            fills = counted_fills(self.problem, self.lots, self.tanks, self.clock_of)
        index = self.problem.arrays.period_index

        def when(fill: TankFill) -> tuple[int, float]:
            return index[fill.period], self.elapsed(fill.period, fill.needed_at, fill.line)

        return tuple(sorted(fills, key=when))

    @property
    def working_spans(self) -> dict[str, list[Span]]:
        """The first line's ``spans``, by period."""
        line = self.lines[0].line.name
        return {period.name: self.spans(period.name, line) for period in self.problem.periods}

    def spans(self, period: str, line: str | None = None) -> list[Span]:
        """Return when the line works or could, overtime included. Without shifts it is empty."""
        t = self.problem.arrays.period_index[period]
        use = self.lines[self.problem.arrays.line_index[line]]
        minutes = max(minutes_in(use.line.calendars[t].open), float(use.load_minutes[t]))
        return list(self.clock(period, 0.0, minutes, line))

    def clock(
        self, period: str, start: float, end: float, line: str | None = None
    ) -> tuple[Span, ...]:
        """Return those working minutes as dates and times, split at breaks. It needs shifts."""
        clock = self.clock_of(period, line)
        pieces = clock.pieces(start, end) if clock.stretches else []
        return tuple((self.moment(period, a), self.moment(period, b)) for a, b in pieces)

    def moment(self, period: str, elapsed: float) -> datetime:
        """Return the plant time so many minutes after a period with dates began."""
        problem = self.problem
        return moment_at(problem, problem.periods[problem.arrays.period_index[period]], elapsed)

    def shown_moment(self, period: str, elapsed: float) -> datetime:
        """Return the ``moment`` to the nearest minute, as people are shown it."""
        return self.moment(period, nearest_minute(elapsed))

    def elapsed(
        self, period: str, minute: float, line: str | None = None, *, is_end: bool = False
    ) -> float:
        """Return a working minute of the line as minutes since the period began."""
        return self.clock_of(period, line).elapsed(minute, is_end=is_end)

    def clock_of(self, period: str, line: str | None) -> Clock:
        data = self.problem.arrays
        return self.lines[data.line_index[line]].clocks[data.period_index[period]]


def evaluate(problem: Problem, plan: Plan, state: PlantState | None = None) -> Evaluation:
    """Cost a plan whether or not it keeps the rules. Unknown names raise ``InputError``.

    From a later ``state`` than the problem's own, the plan is only the lots still to run. What
    came before then has no time, stock or cost.
    """
    data, state = problem.arrays, state or opening_state(problem)
    first, by_line = state.period, _lots_by_line(problem, plan, state.period)
    states, runs = {first: state}, []
    feeds: list[Batch] = []
    for t in range(first, data.period_count):
        room = Room(problem, state)
        runs.append([_line_run(problem, state, m, lots[t]) for m, lots in enumerate(by_line)])
        dispatch(room, runs[-1])
        feeds += room.feeds
        states[t + 1] = state = handed_on(problem, _state_at_end(problem, state, runs[-1], room))
    lines = tuple(
        _line_use(problem, m, states, [period[m] for period in runs]) for m in range(len(by_line))
    )
    batches = tuple(feed for feed in feeds if not feed.is_held)

    made = np.sum([use.made for use in lines], axis=0)
    is_planned = np.arange(data.period_count) >= first
    balance = states[first].balance[:, None] + ((made - data.demand) * is_planned).cumsum(axis=1)
    stock = data.stock_above(balance, 0.0) * is_planned
    return Evaluation(
        problem=problem,
        states=states,
        lots=tuple(lot for period in runs for run in period for lot in run.timed),
        stops=tuple(stop for period in runs for run in period for stop in run.stops),
        lines=lines,
        batches=batches,
        held_draws=tuple(feed for feed in feeds if feed.is_held),
        tanks=tank_uses(problem, made, batches),
        made=made,
        stock=stock,
        backorders=data.stock_above(0.0, balance) * is_planned,
        safety_shortfall=data.stock_above(data.safety_stock[:, None], stock) * is_planned,
        space_used=data.space_per_unit @ stock,
    )


def _line_run(problem: Problem, state: PlantState, m: int, lots: list[Lot]) -> LineRun:
    """Return the line at the start of its lots or, if it needs no syrup room, at their end.

    Overtime that does not fit after the last shift fills earlier breaks. That moves the waits and
    the cleanings, and so the load, which is then placed anew.
    """
    line, own, t = problem.arrays.lines[m], state.lines[m], state.period
    times = start_times(problem, t, line.name, lots, own.lots_done)
    run = LineRun(problem, line, own.clock or line.clocks[t], own, lots, times)
    # An overload is placed as overtime is, unless that could change what it comes to.
    is_timed = line.idle_clean < math.inf or any(map(math.isfinite, times))
    most = float(line.most_minutes[t]) if is_timed else math.inf
    for tries_left in reversed(range(0 if problem.tanks else _CLOCKS_TRIED)):
        while not run.is_done:
            run.fill(run.left)
        minutes = min(run.minute, most)
        if own.clock or minutes <= run.clock.minutes + 1e-3:
            break
        clock = line.calendars[t].clock(minutes if tries_left else most)
        run = LineRun(problem, line, clock, own, lots, times)
    return run


def _state_at_end(
    problem: Problem, state: PlantState, runs: list[LineRun], room: Room
) -> PlantState:
    data, made = problem.arrays, np.zeros(problem.arrays.item_count)
    fillings = []
    for m, run in enumerate(runs):
        np.add.at(made, run.items, [lot.quantity for lot in run.lots])
        if problem.has_days:
            fillings += fillings_of(problem, m, state.period, run.clock, run.work)
    used = state.materials_used + data.material_per_unit @ made
    missing = beyond_supply(used, data.material_supply[:, state.period])
    return replace(
        state,
        balance=state.balance + made - data.demand[:, state.period],
        materials_used=used,
        materials_bought=np.maximum(state.materials_bought, missing),
        lines=tuple(run.final_state() for run in runs),
        tanks_free=tuple(room.free),
        held=tuple(room.held),
        fillings=(*state.fillings, *fillings),
    )


def line_of(problem: Problem, lot: Lot) -> int | None:
    """The index of the lot's line; None if its name is unknown, or missing and not implied."""
    data = problem.arrays
    if lot.line is not None or not problem.has_several_lines:
        return data.line_index.get(lot.line)
    j = data.item_index.get(lot.item)
    able = [m for m, line in enumerate(data.lines) if j is not None and line.can_make[j]]
    return able[0] if len(able) == 1 else None


def _lots_by_line(problem: Problem, plan: Plan, first: int) -> list[list[list[Lot]]]:
    """Return the lots by line, then period. None may lie before the period ``first``."""
    data, faults = problem.arrays, []
    lots: list[list[list[Lot]]] = [[[] for _ in problem.periods] for _ in data.lines]
    for index, lot in enumerate(plan.lots):
        m, is_item = line_of(problem, lot), lot.item in data.item_index
        is_period = data.period_index.get(lot.period, -1) >= first
        time_fault = lot.not_before and time_remedy(problem, lot.not_before)
        for column, value, is_sound, remedy in (
            ("Period", lot.period, is_period, "Use a name from Periods."),
            ("Item", lot.item, is_item, "Use a name from Items."),
            ("Quantity", lot.quantity, 0 <= lot.quantity <= LARGEST_NUMBER, "Enter 0 or more."),
            ("Line", lot.line, m is not None or not is_item, "Use a name from Lines."),
            ("Not before", lot.not_before, not time_fault, time_fault or ""),
        ):
            if not is_sound:
                what = "start time" if column == "Not before" else column.lower()
                has = f"no {what}" if value is None else f"the {what} '{value}'"
                message = f"Lot {index + 1} has {has}."
                faults.append(Fault(message=message, remedy=remedy, record=index, column=column))
        if m is not None and not faults:
            lots[m][data.period_index[lot.period]].append(lot)
    if faults:
        raise InputError(faults)
    return lots


def _line_use(
    problem: Problem, m: int, states: dict[int, PlantState], runs: list[LineRun]
) -> LineUse:
    line, first = problem.arrays.lines[m], min(states)
    made = np.zeros(problem.arrays.demand.shape)
    for t, run in enumerate(runs, start=first):
        for j, lot in zip(run.items, run.timed, strict=True):
            made[j, t] += lot.quantity

    def by_period(amount: Callable[[LineRun], float]) -> Floats:
        return np.array([0.0] * first + [amount(run) for run in runs], dtype=float)

    def stopped(kind: str) -> Floats:
        return by_period(lambda run: sum(s.end - s.start for s in run.stops if s.kind == kind))

    lots = by_period(lambda run: sum(lot.setup != "carried" for lot in run.timed))
    cleanings = by_period(lambda run: sum(stop.kind == "cleaning" for stop in run.stops))
    return LineUse(
        line=line,
        made=made,
        setup_items=[CLEAN] * first + [state.lines[m].setup_item for state in states.values()],
        lot_counts=lots.astype(np.int64),
        run_minutes=line.minutes_per_unit @ made,
        setup_minutes=by_period(lambda run: sum(lot.setup_minutes for lot in run.timed)),
        wait_minutes=stopped("wait"),
        start_time_minutes=stopped("start_time"),
        cleaning_minutes=stopped("cleaning"),
        cleanings=cleanings.astype(np.int64),
        clocks=(*line.clocks[:first], *(run.clock for run in runs)),
        work=(*([] for _ in range(first)), *(run.work for run in runs)),
    )
