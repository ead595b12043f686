"""The one evaluator: timeline, tanks, stock and costs of a plan, whoever made it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from planner.core.arrays import CLEAN, Floats
from planner.core.calendar import Span, on_the_clock, working_spans
from planner.core.errors import Fault, InputError
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.validation import LARGEST_NUMBER


def tolerance(amount: float) -> float:
    """How far an amount may be off before it counts: solvers are exact only to about this."""
    return 1e-6 * max(1.0, abs(amount))


@dataclass(frozen=True, kw_only=True)
class Cost:
    holding: float
    backorder: float
    changeover: float
    startup: float
    safety: float
    overtime: float

    @property
    def total(self) -> float:
        return sum(self.by_kind().values())

    def by_kind(self) -> dict[str, float]:
        return dict(vars(self))


@dataclass(frozen=True, kw_only=True)
class TimedLot:
    """A lot and the setup before it. Times are working minutes since the period began."""

    period: str
    item: str
    quantity: float
    position: int
    setup: Literal["startup", "changeover", "carried"]
    previous_item: str | None
    setup_cost: float
    setup_start: float
    start: float
    end: float

    @property
    def setup_minutes(self) -> float:
        return self.start - self.setup_start


@dataclass(frozen=True, kw_only=True)
class TankUse:
    """A syrup's tanks in one period: all full but the last, which holds ``last_litres``."""

    period: str
    syrup: str
    count: int
    litres: float
    last_litres: float


@dataclass(frozen=True, kw_only=True)
class TankFill:
    """One tank, first drawn by ``item`` at working minute ``needed_at`` of its period."""

    period: str
    syrup: str
    number: int
    litres: float
    item: str
    needed_at: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Evaluation:
    """Two-dimensional arrays are by [item, period]; the others are by period."""

    problem: Problem
    lots: tuple[TimedLot, ...]
    tanks: tuple[TankUse, ...]
    made: Floats
    stock: Floats
    backorders: Floats
    safety_shortfall: Floats
    run_minutes: Floats
    setup_minutes: Floats
    overtime_minutes: Floats
    item_costs: dict[str, Floats]  # by kind; a setup is charged to the item that it prepares
    overtime_costs: Floats

    @cached_property
    def cost(self) -> Cost:
        by_kind = {kind: float(costs.sum()) for kind, costs in self.item_costs.items()}
        return Cost(**by_kind, overtime=float(self.overtime_costs.sum()))

    @property
    def load_minutes(self) -> Floats:
        return self.run_minutes + self.setup_minutes

    @property
    def line_load(self) -> float:
        """Minutes worked as a share of the capacity without overtime."""
        capacity = self.problem.arrays.capacity.sum()
        return float(self.load_minutes.sum() / capacity) if capacity else 0.0

    @property
    def on_time_share(self) -> float:
        """The share of demand met in its own period, older backorders being served first."""
        demand = self.problem.arrays.demand
        late = np.minimum(self.backorders, demand).sum()
        return float(1 - late / demand.sum()) if demand.any() else 1.0

    @cached_property
    def tank_fills(self) -> tuple[TankFill, ...]:
        """Every single tank, in the order in which the line needs them."""
        arrays, size = self.problem.arrays, self.problem.tank_litres
        uses = {(use.period, use.syrup): use for use in self.tanks}
        drawn = dict.fromkeys(uses, 0.0)
        opened = dict.fromkeys(uses, 0)
        fills = []
        for lot in self.lots:
            item = self.problem.items[arrays.item_index[lot.item]]
            key, litres = (lot.period, item.syrup or ""), lot.quantity * item.syrup_per_unit
            if key not in uses or litres <= 0:
                continue
            use, before = uses[key], drawn[key]
            drawn[key] += litres
            for number in range(opened[key] + 1, min(_tank_count(drawn[key], size), use.count) + 1):
                share = max((number - 1) * size - before, 0.0) / litres
                opened[key] = number
                fills.append(
                    TankFill(
                        period=use.period,
                        syrup=use.syrup,
                        number=number,
                        litres=use.last_litres if number == use.count else size,
                        item=lot.item,
                        needed_at=lot.start + share * (lot.end - lot.start),
                    )
                )
        return tuple(fills)

    @cached_property
    def working_spans(self) -> dict[str, list[Span]]:
        """By period, when the line can work, overtime included. Empty lists without shifts."""
        return {
            period.name: working_spans(self.problem, period, float(load))
            for period, load in zip(self.problem.periods, self.load_minutes, strict=True)
        }

    def clock(self, period: str, start: float, end: float) -> tuple[Span, ...]:
        """Those working minutes as dates and times, split at breaks. Empty without shifts."""
        return on_the_clock(self.working_spans[period], start, end)


def evaluate(problem: Problem, plan: Plan) -> Evaluation:
    """Cost a plan whether or not it keeps the rules. Unknown names raise ``InputError``."""
    arrays = problem.arrays
    lots = _timeline(problem, plan)
    made, changeover, startup = (np.zeros_like(arrays.demand) for _ in range(3))
    setup_minutes = np.zeros(arrays.period_count)
    for lot in lots:
        j, t = arrays.item_index[lot.item], arrays.period_index[lot.period]
        made[j, t] += lot.quantity
        (startup if lot.setup == "startup" else changeover)[j, t] += lot.setup_cost
        setup_minutes[t] += lot.setup_minutes
    balance = arrays.opening_balance[:, None] + (made - arrays.demand).cumsum(axis=1)
    # Float noise would otherwise show as a shortage of a billionth of a case.
    balance[np.abs(balance) < 1e-7 + 1e-11 * arrays.demand.cumsum(axis=1)] = 0.0
    stock, backorders = np.maximum(balance, 0.0), np.maximum(-balance, 0.0)
    shortfall = np.maximum(arrays.safety_stock[:, None] - stock, 0.0)
    run_minutes = arrays.minutes_per_unit @ made
    overtime = run_minutes + setup_minutes - arrays.capacity
    overtime[overtime < 1e-7] = 0.0
    return Evaluation(
        problem=problem,
        lots=lots,
        tanks=_tanks(problem, made),
        made=made,
        stock=stock,
        backorders=backorders,
        safety_shortfall=shortfall,
        run_minutes=run_minutes,
        setup_minutes=setup_minutes,
        overtime_minutes=overtime,
        item_costs={
            "holding": stock * arrays.holding_cost[:, None],
            "backorder": backorders * arrays.backorder_cost[:, None],
            "changeover": changeover,
            "startup": startup,
            "safety": shortfall * arrays.safety_cost[:, None],
        },
        overtime_costs=overtime * arrays.overtime_cost,
    )


def _require_readable(problem: Problem, plan: Plan) -> None:
    arrays, faults = problem.arrays, []
    for index, lot in enumerate(plan.lots):
        for column, value, is_sound, remedy in (
            ("Period", lot.period, lot.period in arrays.period_index, "Use a name from Periods."),
            ("Item", lot.item, lot.item in arrays.item_index, "Use a name from Items."),
            ("Quantity", lot.quantity, 0 <= lot.quantity <= LARGEST_NUMBER, "Enter 0 or more."),
        ):
            if not is_sound:
                message = f"Lot {index + 1} has the {column.lower()} '{value}'."
                faults.append(Fault(message=message, remedy=remedy, record=index, column=column))
    if faults:
        raise InputError(faults)


def _timeline(problem: Problem, plan: Plan) -> tuple[TimedLot, ...]:
    _require_readable(problem, plan)
    arrays = problem.arrays
    timed: list[TimedLot] = []
    line, minute, position = arrays.initial_item, 0.0, 0
    for lot in sorted(plan.lots, key=lambda lot: arrays.period_index[lot.period]):
        if timed and timed[-1].period != lot.period:
            line, minute, position = line if problem.carry_over else CLEAN, 0.0, 0
        j = arrays.item_index[lot.item]
        setup: Literal["startup", "changeover", "carried"]
        if line == CLEAN:
            setup, minutes, cost = "startup", arrays.startup_minutes[j], arrays.startup_cost[j]
        else:
            setup = "carried" if line == j and position == 0 else "changeover"
            minutes, cost = arrays.changeover_minutes[line, j], arrays.changeover_cost[line, j]
        position += 1
        start = minute + float(minutes)
        timed.append(
            TimedLot(
                period=lot.period,
                item=lot.item,
                quantity=float(lot.quantity),
                position=position,
                setup=setup,
                previous_item=None if line == CLEAN else problem.items[line].name,
                setup_cost=float(cost),
                setup_start=minute,
                start=start,
                end=start + lot.quantity * problem.items[j].minutes_per_unit,
            )
        )
        line, minute = j, timed[-1].end
    return tuple(timed)


def _tank_count(litres: float, tank_litres: float) -> int:
    return max(math.ceil((litres - tolerance(litres)) / tank_litres), 0)


def _tanks(problem: Problem, made: Floats) -> tuple[TankUse, ...]:
    by_period = (problem.arrays.litres_per_unit @ made).T.tolist()
    return tuple(
        TankUse(
            period=period.name,
            syrup=syrup.name,
            count=count,
            litres=litres,
            last_litres=litres - (count - 1) * problem.tank_litres,
        )
        for period, by_syrup in zip(problem.periods, by_period, strict=True)
        for syrup, litres in zip(problem.syrups, by_syrup, strict=True)
        if (count := _tank_count(litres, problem.tank_litres))
    )
