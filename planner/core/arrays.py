"""A problem's numbers as arrays, with changeover rules, shifts and defaults worked in.

A limit that the problem does not set is infinite. Treat every array as read-only.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from planner.core.calendar import (
    AN_INSTANT,
    SYRUP_ROOM,
    Clock,
    LineCalendar,
    Stretch,
    elapsed_at,
    minutes_gone,
    minutes_in,
    mixing_hours,
    of_line,
    period_minutes,
    stretches_of,
)
from planner.core.changeovers import resolve_changeovers
from planner.core.daily_demand import DailyDemand
from planner.core.stock_on_hand import BatchUse, batch_uses, initial_stocks

if TYPE_CHECKING:
    from planner.core.problem import Line, Material, Period, Problem

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

NO_SYRUP = -1
CLEAN = -1  # in place of an item's index: the line is set up for nothing
PRECISION = 1e-6  # of an amount: solvers are exact only to about this


def tolerance(amount: float) -> float:
    """How far an amount may be off before it counts."""
    return PRECISION * max(1.0, abs(amount))


def measured(unit: str, by: str = "") -> Any:
    """Declare a field's unit, such as "money per unit", and its axes, such as "item period".

    ``model/scaling.py`` converts each field by these, and refuses one that has none.
    """
    return field(metadata={"unit": unit, "by": by.split()})


def unitless(by: str = "") -> Any:
    """Declare a field that holds names, indices, flags or counts."""
    return measured("", by)


@dataclass(frozen=True, eq=False)
class LineArrays:
    """One line, indexed by all items and periods. A plant without Lines has one, with no name."""

    name: str | None = unitless()
    can_make: Bools = unitless("item")
    # Where it cannot make the item, this is the speed of the slowest line that can.
    minutes_per_unit: Floats = measured("minutes per unit", "item")
    unit_cost: Floats = measured("money per unit", "item")
    min_lot: Floats = measured("units", "item")
    startup_minutes: Floats = measured("minutes", "item")
    startup_cost: Floats = measured("money", "item")
    capacity: Floats = measured("minutes", "period")
    capacity_cut: Floats = measured("minutes", "period")  # given, but beyond what the clock has
    clock_minutes: Floats = measured("minutes", "period")  # until the next starts, less downtime
    max_lots: Floats = unitless("period")
    overtime_minutes: Floats = measured("minutes", "period")
    overtime_cost: Floats = measured("money per minute", "period")
    extra_shift_cost: Floats = measured("money", "period")
    calendars: tuple[LineCalendar, ...] = unitless("period")
    # Each holds the period's shifts, and as much overtime as fits after the last.
    clocks: tuple[Clock, ...] = unitless("period")
    # These two are 0 where the changeover is not allowed, and NaN where the input has a hole.
    changeover_minutes: Floats = measured("minutes", "from to")
    changeover_cost: Floats = measured("money", "from to")
    # This is false on the diagonal, where forbidden, and for items that the line cannot make.
    allowed: Bools = unitless("from to")
    carry_over: bool = unitless()
    initial_item: int = unitless()  # without carry-over, only a period that has begun has one
    # In a period that has begun, its initial item. A first lot of it there may have any size.
    running_item: int = unitless()
    clean_every: float = measured("minutes")  # of filling
    cleaning_minutes: float = measured("minutes")
    cleaning_cost: float = measured("money")
    idle_clean: float = measured("minutes")  # infinite without cleaning, and without dates
    piped_tanks: tuple[int, ...] = unitless()

    @property
    def most_minutes(self) -> Floats:
        """Each period's capacity with all its overtime."""
        return self.capacity + self.overtime_minutes

    def most_worked_by(self, t: int, elapsed: float) -> float:
        """Return the most minutes that the line can have worked so long after a period began."""
        clock, most = self._longest_clocks[t]
        return min(clock.working(elapsed), most)

    @cached_property
    def _longest_clocks(self) -> list[tuple[Clock, float]]:
        """Unlike ``clocks``, they also hold the overtime that falls before the last shift."""
        pairs = zip(self.calendars, self.most_minutes.tolist(), strict=True)
        return [(hours.clock(most), most) for hours, most in pairs]

    def counts_as_cleaning(self, setup_minutes: Any) -> Any:
        """Return whether a changeover this long cleans the line. It also takes an array."""
        is_long = (setup_minutes >= self.cleaning_minutes) & (setup_minutes > 0)
        return is_long & (self.clean_every < np.inf)

    @property
    def cleans(self) -> Bools:
        """By [from, to], whether the changeover counts as a cleaning."""
        return self.counts_as_cleaning(self.changeover_minutes)

    def setup_items(self, sequences: Sequence[Sequence[int]]) -> list[int]:
        """What the line is set up for as each period begins, and after the last, if it runs
        these items.
        """
        items = [self.initial_item]
        for sequence in sequences:
            last = sequence[-1] if sequence else items[-1]
            items.append(last if self.carry_over else CLEAN)
        return items


@dataclass(frozen=True, eq=False)
class Arrays:
    """The plant, indexed by item, syrup, material and period in the problem's order."""

    item_index: dict[str, int] = unitless()
    period_index: dict[str, int] = unitless()
    line_index: dict[str | None, int] = unitless()  # with one line, None names it too
    lines: tuple[LineArrays, ...] = unitless()
    demand: Floats = measured("units", "item period")  # the orders, and the rest of the forecast
    mean_demand: Floats = measured("units", "item")  # of a whole period
    daily: DailyDemand | None = unitless()  # it is never scaled, since the models have no days
    batch_uses: tuple[BatchUse, ...] = unitless()
    initial_stock: Floats = measured("units", "item")  # what can be used of the stock on hand
    holding_cost: Floats = measured("money per unit", "item")
    backorder_cost: Floats = measured("money per unit", "item")
    opening_balance: Floats = measured("units", "item")  # initial stock less initial backorder
    lot_multiple: Floats = measured("units", "item")
    carry_over: bool = unitless()
    min_lot_within_period: bool = unitless()
    runs_per_period: int = unitless()
    is_dated: bool = unitless()
    has_begun: bool = unitless()  # a part of the first period is over
    has_start_times: bool = unitless()  # in its pins
    # On the one clock, with the end of the last period after them. Without dates they are 0.
    period_starts: Floats = measured("minutes", "period")

    syrup_of: Ints = unitless("item")
    syrup_per_unit: Floats = measured("litres per unit", "item")
    min_litres: Floats = measured("litres", "syrup")
    open_tank_litres: Floats = measured("litres", "syrup")  # the first period draws them first
    tank_litres: float = measured("litres")  # with a syrup room, its largest tank
    max_tanks: Floats = unitless("period")
    tank_sizes: Floats = measured("litres", "tank")  # empty without a syrup room
    mixing_minutes: Floats = measured("minutes", "syrup")
    keeps_minutes: Floats = measured("minutes", "syrup")
    mixing_hours: tuple[list[Stretch], ...] = unitless("period")

    safety_stock: Floats = measured("units", "item")
    safety_cost: Floats = measured("money per unit", "item")
    cover_limit: Floats = measured("units", "item period")  # the stock that Max cover allows
    excess_cost: Floats = measured("money per unit", "item")
    closing_stock: Floats = measured("units", "item")
    closing_cost: Floats = measured("money per unit", "item")
    space_per_unit: Floats = measured("space per unit", "item")
    warehouse_space: Floats = measured("space", "period")
    overflow_cost: Floats = measured("money per space", "period")  # infinite where stock must fit

    # An item's materials include its syrup's. The supply is the stock and the deliveries to date.
    material_per_unit: Floats = measured("material per unit", "material item")
    material_supply: Floats = measured("material", "material period")
    lead_periods: Ints = unitless("material")

    @property
    def item_count(self) -> int:
        return self.demand.shape[0]

    @property
    def period_count(self) -> int:
        return self.demand.shape[1]

    @property
    def has_room(self) -> bool:
        return len(self.tank_sizes) > 0

    @property
    def has_cleaning(self) -> bool:
        return any(line.clean_every < np.inf for line in self.lines)

    @property
    def has_stops(self) -> bool:
        """Whether a line may stop for something that depends on the clock."""
        return self.has_room or self.has_cleaning or self.has_start_times

    @cached_property
    def litres_per_unit(self) -> Floats:
        """By [syrup, item]."""
        uses = self.syrup_of[None, :] == np.arange(len(self.min_litres))[:, None]
        return uses * self.syrup_per_unit

    @cached_property
    def open_litres(self) -> Floats:
        """By [syrup, period], what can be drawn with no new tank."""
        return np.pad(self.open_tank_litres[:, None], ((0, 0), (0, self.period_count - 1)))

    @cached_property
    def running(self) -> Bools:
        """By [line, item, period], where a first lot is the rest of one that is running."""
        items = np.array([line.running_item for line in self.lines])[:, None, None]
        return (items == np.arange(self.item_count)[:, None]) & (np.arange(self.period_count) == 0)

    @cached_property
    def may_carry(self) -> Bools:
        """By [line, 1, period], whether the line can begin the period set up for an item."""
        return np.asarray(self.running.any(axis=1, keepdims=True)) | self.carry_over

    @property
    def net_demand(self) -> Floats:
        """What is left to make once the opening stock has served the earliest demand."""
        owed = np.maximum(self.demand.cumsum(axis=1) - self.opening_balance[:, None], 0.0)
        return np.diff(owed, axis=1, prepend=0.0)

    @property
    def space_limit(self) -> Floats:
        """The space that each period's stock may take. What is left of the opening stock fits."""
        left = np.maximum(self.opening_balance[:, None] - self.demand.cumsum(axis=1), 0.0)
        limit = np.maximum(self.warehouse_space, self.space_per_unit @ left)
        return np.where(np.isinf(self.overflow_cost), limit, np.inf)

    @property
    def material_limit(self) -> Floats:
        """By [material, period], the most that may have been used by the period's end."""
        is_in_lead = np.arange(self.period_count) < self.lead_periods[:, None]
        return np.where(is_in_lead, self.material_supply, np.inf)

    def period_at(self, minutes: ArrayLike) -> Ints:
        """Return the last period that begins before each of these times, or -1 if none does."""
        return np.searchsorted(self.period_starts[:-1], np.asarray(minutes) - AN_INSTANT) - 1

    def stock_above(self, amount: Floats | float, level: Floats | float) -> Floats:
        """Return by how much the amount is above the level, by [item, period].

        Float noise would otherwise show as a shortage of a billionth of a case.
        """
        noise = 1e-7 + 1e-11 * self.demand.cumsum(axis=1)
        return np.where(amount - level < noise, 0.0, amount - level)

    def tank_counts(self, litres: Floats) -> Floats:
        """How many tanks hold these litres, if all but one are full."""
        beyond_noise = litres - PRECISION * np.maximum(litres, 1.0)
        return np.ceil(beyond_noise / self.tank_litres).clip(min=0.0) + 0.0

    def new_tanks(self, drawn: Floats, cells: Any = ...) -> Floats:
        """Return how many tanks must be mixed for the litres in these [syrup, period] cells."""
        beyond = drawn - self.open_litres[cells]
        return self.tank_counts(np.where(beyond > PRECISION * drawn, beyond, 0.0))


def arrays_of(problem: Problem) -> Arrays:
    items, periods, syrups = problem.items, problem.periods, problem.syrups
    item_index = {item.name: j for j, item in enumerate(items)}
    period_index = {period.name: t for t, period in enumerate(periods)}
    syrup_index = {syrup.name: s for s, syrup in enumerate(syrups)}
    syrup_of = np.array([syrup_index.get(item.syrup or "", NO_SYRUP) for item in items])
    syrup_per_unit = np.where(syrup_of == NO_SYRUP, 0.0, _column(items, "syrup_per_unit"))
    daily = DailyDemand(problem) if problem.has_days else None
    demand = daily.by_period if daily else np.array(problem.demand, dtype=float)
    uses = batch_uses(problem, daily)
    initial_stock = initial_stocks(problem, uses)
    backorder_cost = _column(items, "backorder_cost")
    min_litres, tank_sizes = _column(syrups, "min_litres"), _column(problem.tanks, "litres")
    tank_litres = tank_sizes.max() if problem.tanks else problem.tank_litres
    max_tanks = _column(periods, "max_tanks", np.inf)
    lot_limit = max_tanks if problem.has_syrup else np.inf
    lines = tuple(_line(problem, line, item_index, lot_limit) for line in problem.lines or [None])
    only_line: dict[str | None, int] = {} if problem.has_several_lines else {None: 0}
    of_periods = (daily.by_whole_period if daily else demand).mean(axis=1)
    mean_demand = _column(items, "mean_demand", of_periods)
    open_litres = np.zeros(len(syrups))
    if problem.has_begun:
        max_tanks[0] = max(max_tanks[0] - problem.tanks_so_far, 0.0)
        if not problem.tanks:
            open_litres = _column(syrups, "open_tank_litres")
    return Arrays(
        item_index=item_index,
        period_index=period_index,
        line_index={line.name: m for m, line in enumerate(lines)} | only_line,
        lines=lines,
        demand=demand,
        mean_demand=mean_demand,
        daily=daily,
        batch_uses=uses,
        initial_stock=initial_stock,
        holding_cost=_column(items, "holding_cost"),
        backorder_cost=backorder_cost,
        opening_balance=initial_stock - _column(items, "initial_backorder"),
        lot_multiple=_column(items, "lot_multiple"),
        carry_over=bool(problem.carry_over),
        min_lot_within_period=bool(problem.min_lot_within_period),
        runs_per_period=int(problem.runs_per_period),
        is_dated=problem.is_dated,
        has_begun=problem.has_begun,
        has_start_times=any(pin.not_before for pin in problem.pins),
        period_starts=_period_starts(problem),
        syrup_of=syrup_of,
        syrup_per_unit=syrup_per_unit,
        min_litres=min_litres,
        open_tank_litres=open_litres,
        tank_litres=float(tank_litres or min_litres.max(initial=1.0)),  # no syrup: any size does
        max_tanks=max_tanks,
        tank_sizes=tank_sizes,
        mixing_minutes=_column(syrups, "mixing_minutes"),
        keeps_minutes=60 * _column(syrups, "keeps_hours", np.inf),
        mixing_hours=tuple(mixing_hours(problem, period) for period in periods),
        safety_stock=_column(items, "safety_stock"),
        safety_cost=_column(items, "safety_cost"),
        cover_limit=_cover_limit(demand, mean_demand, _column(items, "max_cover", np.inf)),
        excess_cost=_column(items, "excess_cost", backorder_cost),
        closing_stock=_column(items, "closing_stock", (problem.closing_cover or 0) * mean_demand),
        closing_cost=_column(items, "closing_cost", backorder_cost / 2),
        space_per_unit=_column(items, "space_per_unit"),
        warehouse_space=_column(periods, "warehouse_space", np.inf),
        overflow_cost=_column(periods, "overflow_cost", np.inf),
        material_per_unit=_material_per_unit(problem, item_index, syrup_per_unit),
        material_supply=_material_supply(problem, period_index),
        lead_periods=_column(problem.materials, "lead_periods").astype(np.int64),
    )


def _column(records: Sequence[Any], attribute: str, if_blank: ArrayLike = np.nan) -> Floats:
    """A record may be None, which is blank too."""
    values = np.array([getattr(record, attribute, None) for record in records], dtype=float)
    return np.where(np.isnan(values), if_blank, values)


def efficiencies(problem: Problem, line: str | None) -> Floats:
    """Return the share of its rated speed at which the line fills each item."""
    own = {record.item: record for record in problem.line_items if record.line == line}
    usual = next((record.efficiency for record in problem.lines if record.name == line), 1.0)
    return _column([own.get(item.name) for item in problem.items], "efficiency", usual)


def _line(
    problem: Problem, line: Line | None, item_index: dict[str, int], lot_limit: ArrayLike
) -> LineArrays:
    name = line.name if line else None
    items, periods = problem.items, problem.periods
    own_items = {record.item: record for record in problem.line_items if record.line == name}
    own_periods = {record.period: record for record in problem.line_periods if record.line == name}
    item_records = [own_items.get(item.name) for item in items]
    period_records = [own_periods.get(period.name) for period in periods]

    def by_item(attribute: str, if_blank: ArrayLike = np.nan) -> Floats:
        return _column(item_records, attribute, _column(items, attribute, if_blank))

    def by_period(attribute: str, if_blank: ArrayLike = np.nan) -> Floats:
        return _column(period_records, attribute, _column(periods, attribute, if_blank))

    slowest = np.zeros(len(items))
    for record in problem.line_items:
        j = item_index[record.item]
        slowest[j] = max(slowest[j], record.minutes_per_unit or 0.0)
    can_make = np.array([item.name in own_items or not problem.line_items for item in items])
    minutes, cost, allowed = _changeovers(problem, line, can_make)
    initial = (line and line.initial_item) or problem.initial_item
    starts_set_up = problem.carry_over or problem.has_begun
    calendars = tuple(LineCalendar(problem, period, name) for period in periods)
    given = by_period("capacity_minutes", [minutes_in(hours.regular) for hours in calendars])
    given = given + [minutes_in(hours.extra) for hours in calendars]
    free = np.full(len(periods), np.inf)
    if problem.is_dated:  # a line cannot work two periods at once
        free = [hours.minutes_not_down for hours in calendars] + _gaps_after(problem)
    capacity = np.where(given > free + AN_INSTANT, free, given)
    overtime = np.minimum(by_period("overtime_minutes"), (free - capacity).clip(min=0.0))
    in_order = np.array([hours.minutes_in_order for hours in calendars])
    if problem.tanks:  # batches are timed before the load is known, so no overtime may come early
        overtime = np.minimum(overtime, (in_order - capacity).clip(min=0.0))
    # A line with no shifts may have capacity in the gap after its period.
    on_clock = np.minimum(capacity + overtime, np.maximum(in_order, capacity)).tolist()
    clean_every = 60.0 * line.clean_every_hours if line and line.clean_every_hours else np.inf
    cleans_idle = line is not None and problem.is_dated and clean_every < np.inf
    whole = LineArrays(
        name=name,
        can_make=can_make,
        minutes_per_unit=by_item("minutes_per_unit", slowest) / efficiencies(problem, name),
        unit_cost=by_item("unit_cost"),
        min_lot=by_item("min_lot"),
        startup_minutes=by_item("startup_minutes"),
        startup_cost=by_item("startup_cost"),
        capacity=capacity,
        capacity_cut=given - capacity,
        clock_minutes=free,
        max_lots=by_period("max_lots", lot_limit),
        overtime_minutes=overtime,
        overtime_cost=by_period("overtime_cost"),
        extra_shift_cost=np.array([_extra_shift_cost(problem, p, name) for p in periods]),
        calendars=calendars,
        clocks=tuple(map(LineCalendar.clock, calendars, on_clock)),
        changeover_minutes=minutes,
        changeover_cost=cost,
        allowed=allowed,
        carry_over=problem.carry_over,
        initial_item=item_index[initial] if initial and starts_set_up else CLEAN,
        running_item=item_index[initial] if initial and problem.has_begun else CLEAN,
        clean_every=clean_every,
        cleaning_minutes=float(line.cleaning_minutes) if line else 0.0,
        cleaning_cost=float(line.cleaning_cost) if line else 0.0,
        idle_clean=60.0 * line.idle_clean_hours if line and cleans_idle else np.inf,
        piped_tanks=tuple(
            k for k, tank in enumerate(problem.tanks) if name in tank.lines or not tank.lines
        ),
    )
    return _less_time_gone(problem, whole, line or problem) if problem.has_begun else whole


def _less_time_gone(problem: Problem, whole: LineArrays, so_far: Line | Problem) -> LineArrays:
    """Return the line with what is left of its first period.

    Working time that has passed is gone whether or not it was used, and so is overtime.
    """
    clock, now = whole.clocks[0], minutes_gone(problem)
    gone = clock.working(now) + so_far.busy_minutes
    is_busy = so_far.busy_minutes > 0
    hours = whole.calendars[0].since(clock.elapsed(gone, is_end=True) if is_busy else now)
    free = whole.clock_minutes[0] - whole.calendars[0].minutes_not_down + hours.minutes_not_down
    free = max(free - max(hours.begins - hours.length, 0.0), 0.0)
    capacity = max(whole.capacity[0] - gone, 0.0)
    most = max(min(whole.most_minutes[0] - gone, free), capacity)
    in_order = min(most, max(hours.minutes_in_order, capacity))

    def first(value: float, by_period: Floats) -> Floats:
        return np.append(value, by_period[1:])

    return replace(
        whole,
        capacity=first(capacity, whole.capacity),
        clock_minutes=first(free, whole.clock_minutes),
        overtime_minutes=first(most - capacity, whole.overtime_minutes),
        max_lots=first(max(whole.max_lots[0] - so_far.lots_so_far, 0.0), whole.max_lots),
        calendars=(hours, *whole.calendars[1:]),
        clocks=(hours.clock(in_order), *whole.clocks[1:]),
    )


def _period_starts(problem: Problem) -> Floats:
    first, last = problem.periods[0], problem.periods[-1]
    if not problem.is_dated:
        return np.zeros(len(problem.periods) + 1)
    moments = (*(period.start for period in problem.periods), last.end)
    return np.array([elapsed_at(problem, first, moment) for moment in moments if moment])


def _gaps_after(problem: Problem) -> Floats:
    """Return the minutes from each period's end to the next one's start. The last is like the one
    before it, and a single period has all the time that it needs.
    """
    lengths = [period_minutes(problem, period) for period in problem.periods]
    gaps = (np.diff(_period_starts(problem)) - lengths)[:-1]
    return np.append(gaps, gaps[-1] if len(gaps) else np.inf)


def _extra_shift_cost(problem: Problem, period: Period, line: str | None) -> float:
    """A shift's cost is shared by the periods that it falls in, and by the lines that work it."""
    shifts, cost = of_line(problem.extra_shifts, line), 0.0
    sharing = max(len(problem.lines), 1)
    if line == (problem.lines[0].name if problem.lines else None):
        shifts += of_line(problem.extra_shifts, SYRUP_ROOM)  # the room has no costs of its own
    begins = minutes_gone(problem) if period is problem.periods[0] else 0.0
    for shift, (start, end) in zip(shifts, stretches_of(problem, period, shifts), strict=True):
        inside = max(min(end, period_minutes(problem, period)) - max(start, begins), 0.0)
        cost += shift.cost * inside / (end - start) / (sharing if shift.line is None else 1)
    return cost


def _changeovers(
    problem: Problem, line: Line | None, can_make: Bools
) -> tuple[Floats, Floats, Bools]:
    """The line's minutes, costs and allowed pairs, by all items."""
    # A line of a large plant makes few of the items, so only their pairs are resolved.
    made = np.flatnonzero(can_make).tolist()
    minutes, cost = resolve_changeovers(problem, line, made)
    possible = ~(np.isinf(minutes) | np.isinf(cost) | np.eye(len(made), dtype=bool))
    allowed = np.zeros((len(can_make), len(can_make)), dtype=bool)
    allowed[np.ix_(made, made)] = possible
    all_minutes, all_costs = np.zeros(allowed.shape), np.zeros(allowed.shape)
    all_minutes[allowed], all_costs[allowed] = minutes[possible], cost[possible]
    return all_minutes, all_costs, allowed


def _cover_limit(demand: Floats, mean: Floats, cover: Floats) -> Floats:
    """The demand of the next ``cover`` periods, which past the horizon is the item's mean."""
    limit = np.full(demand.shape, np.inf)
    ends = np.arange(1, demand.shape[1] + 1)
    for j in np.flatnonzero(np.isfinite(cover)):
        to_date, until = demand[j].cumsum(), ends + cover[j]
        beyond = np.maximum(until - ends[-1], 0.0) * mean[j]
        limit[j] = np.interp(until, ends, to_date) + beyond - to_date
    return limit


def _material_per_unit(problem: Problem, item_index: dict[str, int], litres: Floats) -> Floats:
    index = {material.name: k for k, material in enumerate(problem.materials)}
    syrups = np.array([item.syrup for item in problem.items], dtype=object)
    per_unit = np.zeros((len(index), len(item_index)))
    for recipe in problem.recipes:
        used = recipe.per_unit * (1 + recipe.scrap)
        if recipe.item in item_index:
            per_unit[index[recipe.material], item_index[recipe.item]] += used
        else:
            per_unit[index[recipe.material]] += used * litres * (syrups == recipe.item)
    return per_unit


def deliveries_used(problem: Problem, material: Material) -> float:
    """Return what has gone of the first period's deliveries, as far as they are still listed."""
    if not (material.deliveries_used and problem.has_begun):
        return 0.0
    own = (material.name, problem.periods[0].name)
    listed = sum(x.quantity for x in problem.deliveries if (x.material, x.period) == own)
    return min(material.deliveries_used, listed)


def _material_supply(problem: Problem, period_index: dict[str, int]) -> Floats:
    index = {material.name: k for k, material in enumerate(problem.materials)}
    delivered = np.zeros((len(index), len(period_index)))
    for delivery in problem.deliveries:
        delivered[index[delivery.material], period_index[delivery.period]] += delivery.quantity
    delivered[:, 0] -= [deliveries_used(problem, material) for material in problem.materials]
    return _column(problem.materials, "initial_stock")[:, None] + delivered.cumsum(axis=1)
