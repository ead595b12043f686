"""A relaxation that sees days: the tight model of a plant whose periods are cut at midnights.

It keeps the lines' time, changeovers, unit costs and overtime, and the holding, backorder and late
costs. It leaves out every other rule, and hold hours. Each plan then has a solution that fills no
unit later and costs no more, so its bound holds for the whole problem.
"""

from dataclasses import dataclass

import numpy as np

from planner.core.arrays import CLEAN, Arrays, Floats, LineArrays
from planner.core.calendar import AN_INSTANT
from planner.core.daily_demand import DailyDemand
from planner.core.index_arrays import everywhere, shifted
from planner.core.problem import Item, Line, LineItem, LinePeriod, Matrix, Period, Problem
from planner.model.relaxed_problem import shortest_ways
from planner.model.scaling import ScaledProblem
from planner.model.structure import Structure, structure_of
from planner.model.tight import TightModel
from planner.model.variables import arc_shape

_BUCKETS_EARLY = 10  # a run's share of a need is followed for two working weeks
_MOST_GROUPS = 3  # of an item's late costs
_CLEAN_ITEM = "clean"  # without carry-over, a line changes over through it as each period begins


@dataclass(frozen=True)
class Bucket:
    """Some days of one period. ``minutes`` are by line: its working minutes until their end.

    Whatever is still open at its end costs its late cost at least ``midnights`` times. It
    ``ships_all`` if all that its period fills, and no more, has been filled by its last midnight.
    """

    period: int
    days: range
    minutes: Floats
    midnights: int
    ends_period: bool
    ships_all: bool


def buckets_of(data: Arrays, daily: DailyDemand, daily_periods: int) -> list[Bucket]:
    """Cut so many of the first periods into days, and leave each of the others whole.

    A day on which nothing is due and no line works is joined to the one before. There are no
    buckets if some period is shorter than a day.
    """
    buckets, has_demand = [], (daily.due.sum(axis=0) > 0).tolist()
    for t in range(data.period_count):
        days = np.flatnonzero(daily.days.periods == t).tolist()
        if not days:
            return []
        most = np.array([line.most_minutes[t] for line in data.lines])
        elapsed = daily.days.midnights - data.period_starts[t]
        worked = {d: np.array([m.most_worked_by(t, elapsed[d]) for m in data.lines]) for d in days}
        firsts = days[:1] + [
            d
            for d in (days[1:] if t < daily_periods else ())
            if has_demand[d] or (worked[d] > worked[d - 1]).any()
        ]
        # At a midnight after the next period has begun, its lots could serve the day too.
        length = np.append(np.diff(data.period_starts)[:-1], np.inf)[t]
        for first, end in zip(firsts, [*firsts[1:], days[-1] + 1], strict=True):
            all_due = max((d for d in range(first, end) if has_demand[d]), default=first)
            midnights = int((elapsed[all_due:end] <= length + AN_INSTANT).sum())
            is_last = end > days[-1]
            minutes = most if is_last else worked[end - 1]
            is_all_filled = (worked[end - 1] >= most - AN_INSTANT).all()
            ships_all = bool(is_last and is_all_filled and elapsed[end - 1] <= length + AN_INSTANT)
            buckets.append(Bucket(t, range(first, end), minutes, midnights, is_last, ships_all))
    return buckets


def day_model(
    data: Arrays, daily: DailyDemand, buckets: list[Bucket]
) -> tuple[TightModel, Structure]:
    """Return the model, whose periods are the buckets, and the structure of its changeovers."""
    problem = _problem_in_buckets(data, daily, buckets)
    structure, arcs = structure_of(problem), everywhere(*arc_shape(problem.arrays))
    ends_period = np.array([bucket.ends_period for bucket in buckets])
    if not data.carry_over:
        arcs[:, ~np.roll(ends_period, 1), :, -1] = False
    model = TightModel(ScaledProblem(problem), structure, arcs, periods_early=_BUCKETS_EARLY)
    program, scaled = model.program, model.scaled
    program.cost[model.stock[:, ~ends_period]] = 0.0
    program.cost[model.backorder[:, ~ends_period]] = 0.0
    _add_late_costs(model, daily, buckets)
    # A changeover may run past midnight, and then takes that time from the next day.
    longest = [max(m.changeover_minutes.max(), m.startup_minutes.max()) for m in data.lines]
    borrowed = program.add_columns(
        model.line_periods & ~ends_period, upper=np.reshape(longest, (-1, 1, 1))
    )
    program.add_terms(model.capacity_rows, -1, borrowed)
    program.add_terms(model.capacity_rows, 1, shifted(borrowed, -1))
    extra_shifts = sum(line.extra_shift_cost.sum() for line in data.lines)
    program.add_columns(everywhere(1), cost=scaled.in_money(extra_shifts), lower=1, upper=1)
    return model, structure


def _add_late_costs(model: TightModel, daily: DailyDemand, buckets: list[Bucket]) -> None:
    """Charge all that is open at its item's dearest rate, less a saving on the cheaper needs."""
    program, scaled = model.program, model.scaled
    midnights = np.array([bucket.midnights for bucket in buckets])
    firsts, every = [bucket.days.start for bucket in buckets], everywhere(len(buckets))
    ships_all = np.array([bucket.ships_all for bucket in buckets])
    for j, all_groups in enumerate(daily.groups):
        groups, unit = all_groups.merged(_MOST_GROUPS, at_least=True), scaled.quantity[j]
        costs, unshipped = scaled.in_money(groups.late_costs * unit), model.backorder[j]
        if len(costs) > 1:
            # Units that come too late for a cheap need stay in stock, and may go to a dear one.
            # So more can be open than is owed on balance.
            unshipped = program.add_columns(every, upper=model.data.demand[j].cumsum())
            is_exact = ships_all & (daily.hold_minutes[j] == 0)
            terms, most = ((1, unshipped), (-1, model.backorder[j])), np.where(is_exact, 0, np.inf)
            program.add_rows("open", every, *terms, at_least=0, at_most=most)
        program.cost[unshipped] += costs.max(initial=0.0) * midnights
        for saving, by_day in zip(-np.diff(costs), groups.cheaper_due, strict=True):
            due = np.add.reduceat(by_day, firsts) / unit
            cheap = program.add_columns(every, cost=-saving * midnights, upper=due.cumsum())
            program.add_rows("open", every, (1, cheap), (-1, unshipped), at_most=0)
            program.add_rows("open", every, (1, cheap), (-1, shifted(cheap, -1)), at_most=due)


def _problem_in_buckets(data: Arrays, daily: DailyDemand, buckets: list[Bucket]) -> Problem:
    """Its items, lines and periods are named by their numbers."""
    items = [
        Item(name=str(j), holding_cost=holding, backorder_cost=backorder, initial_stock=stock)
        for j, (holding, backorder, stock) in enumerate(
            zip(data.holding_cost, data.backorder_cost, data.initial_stock, strict=True)
        )
    ]
    demand = np.add.reduceat(daily.due, [bucket.days.start for bucket in buckets], axis=1)
    lines, line_items, line_periods = [], [], []
    for m, line in enumerate(data.lines):
        minutes, cost = shortest_ways(line)
        lines.append(
            Line(
                name=str(m),
                initial_item=None if line.initial_item == CLEAN else str(line.initial_item),
                changeover_minutes=_changeovers(minutes, line),
                changeover_costs=_changeovers(cost, line),
            )
        )
        line_items += [
            LineItem(
                line=str(m),
                item=str(j),
                minutes_per_unit=line.minutes_per_unit[j],
                unit_cost=line.unit_cost[j],
                startup_minutes=minutes[-1, j],
                startup_cost=cost[-1, j],
            )
            for j in np.flatnonzero(line.can_make)
        ]
        line_periods += [_line_period(line, m, buckets, k) for k in range(len(buckets))]
    if not data.carry_over:
        items.append(Item(name=_CLEAN_ITEM, holding_cost=0.0, backorder_cost=0.0))
        demand = np.pad(demand, ((0, 1), (0, 0)))
        line_items += [LineItem(line=m.name, item=_CLEAN_ITEM, minutes_per_unit=1) for m in lines]
    return Problem(
        items=tuple(items),
        periods=tuple(Period(name=str(k)) for k in range(len(buckets))),
        demand=tuple(map(tuple, demand.tolist())),
        carry_over=True,
        lines=tuple(lines),
        line_items=tuple(line_items),
        line_periods=tuple(line_periods),
    )


def _changeovers(ways: Floats, line: LineArrays) -> Matrix:
    """The last row of ``ways`` is from a clean line. Getting to the clean item is free."""
    matrix = ways[:-1] if line.carry_over else np.pad(ways, ((0, 0), (0, 1)))
    return tuple(map(tuple, matrix.tolist()))


def _line_period(line: LineArrays, m: int, buckets: list[Bucket], k: int) -> LinePeriod:
    t, end = buckets[k].period, buckets[k].minutes[m]
    start = buckets[k - 1].minutes[m] if k and buckets[k - 1].period == t else 0.0
    overtime_from = float(np.clip(line.capacity[t], start, end))
    return LinePeriod(
        line=str(m),
        period=str(k),
        capacity_minutes=overtime_from - start,
        overtime_minutes=end - overtime_from,
        overtime_cost=line.overtime_cost[t],
    )
