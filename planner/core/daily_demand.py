"""Demand by the day: the customers' orders, and what they leave of the forecast."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from planner.core.calendar import AN_INSTANT, elapsed_at, stretches_of
from planner.core.days import Days, day_of

if TYPE_CHECKING:
    from planner.core.arrays import Floats, Ints
    from planner.core.problem import Order, Problem

# In place of the index of an order.
FORECAST = -1
INITIAL_BACKORDER = -2


class Need(NamedTuple):
    """A quantity of one item that is due by the midnight that ends ``day``.

    ``order`` is the index of its order, ``FORECAST`` or ``INITIAL_BACKORDER``. An order that is
    overdue at the start is due on day 0, but has an earlier ``original_day``.
    """

    day: int
    quantity: float
    late_cost: float
    order: int
    original_day: float

    @property
    def priority(self) -> tuple[float, float, bool, int]:
        """Stock goes to the dearest need first, then to the oldest, then to orders as listed."""
        return -self.late_cost, self.original_day, self.order < 0, self.order


class LateCostGroups(NamedTuple):
    """One item's needs, grouped by their late cost. The dearest group comes first."""

    late_costs: Floats  # by group
    due: Floats  # [group, day]
    group_of: Ints  # by need

    @property
    def cheaper_due(self) -> Floats:
        """By [group, day], what is due in all the groups after it. The last group has no row."""
        return self.due[::-1].cumsum(axis=0)[::-1][1:]

    def merged(self, most: int, *, at_least: bool = False) -> LateCostGroups:
        """Return at most so many groups, each at its mean cost or, ``at_least``, at its lowest."""
        if len(self.late_costs) <= most:
            return self
        widest_steps = np.argsort(self.late_costs[1:] / self.late_costs[:-1])[: most - 1]
        firsts = np.append(0, np.sort(widest_steps) + 1)
        weights = self.due.sum(axis=1) + 1e-9
        mean = np.add.reduceat(self.late_costs * weights, firsts) / np.add.reduceat(weights, firsts)
        costs = np.minimum.reduceat(self.late_costs, firsts) if at_least else mean
        group_of = np.searchsorted(firsts, self.group_of, "right") - 1
        return LateCostGroups(costs, np.add.reduceat(self.due, firsts), group_of)


class DailyDemand:
    """What is due on each day. ``orders`` stand in for those of the problem, if they are given."""

    def __init__(self, problem: Problem, orders: Sequence[Order] | None = None) -> None:
        self.days = days = Days(problem)
        self.orders = problem.orders if orders is None else orders
        self.due_dates = [day_of(problem, order.due) for order in self.orders]
        self.hold_minutes = np.array([60.0 * item.hold_hours for item in problem.items])
        # By [item, period], what a unit costs at each midnight if its order has no late cost.
        self.item_late_costs = _item_late_costs(problem, days)
        # By item, in the order in which they get stock.
        self.needs: list[list[Need]] = [[] for _ in problem.items]
        ordered, overdue = self._add_orders(problem)
        gone = np.zeros(len(overdue))  # of the first period's demand, before the plan starts
        if problem.has_begun:
            gone += [item.orders_shipped for item in problem.items]
            ordered[:, 0] += gone
        forecast = np.array(problem.demand, dtype=float)
        for j, own in enumerate(self.needs):
            needs = list(self._forecast_needs(problem, j, forecast[j] - ordered[j]))
            gone[j] += sum(need.quantity for need in needs if need.day < 0)
            own += (need for need in needs if need.day >= 0)
            own.sort(key=lambda need: need.priority)
        self.by_whole_period = np.maximum(forecast, ordered)
        self.by_whole_period[:, 0] += overdue
        # By [item, period], the demand on which holding and backorder costs are charged.
        self.by_period = self.by_whole_period.copy()
        left = self.by_period[:, 0] - gone
        self.by_period[:, 0] = np.where(left > 1e-12 * gone, left, 0.0)
        self._on_hold = _still_on_hold(problem, days)

    def free_stock(self, initial_stock: Floats) -> Floats:
        """Return by [item, day] how much of the initial stock is off hold by that midnight."""
        return (initial_stock[:, None] - self._on_hold).clip(min=0.0)

    def _add_orders(self, problem: Problem) -> tuple[Floats, Floats]:
        """Return what is ordered by [item, period], and by item what was due before the first."""
        index = {item.name: j for j, item in enumerate(problem.items)}
        ordered, overdue = np.zeros(self.item_late_costs.shape), np.zeros(len(index))
        periods, item_costs = self.days.periods.tolist(), self.item_late_costs.tolist()
        for k, (order, due) in enumerate(zip(self.orders, self.due_dates, strict=True)):
            j, since = index[order.item], self.days.index(due)
            if since >= len(periods):
                continue
            day = max(since, 0)
            if since < -self.days.gone:
                overdue[j] += order.quantity
            else:
                ordered[j, periods[day] if since >= 0 else 0] += order.quantity
            cost = item_costs[j][periods[day]] if order.late_cost is None else order.late_cost
            self.needs[j].append(Need(day, float(order.quantity), float(cost), k, since))
        return ordered, overdue

    def _forecast_needs(self, problem: Problem, j: int, rest: Floats) -> Iterator[Need]:
        """Yield the rest of the item's forecast, which is given by period, on its days.

        The initial backorder counts as forecast that is older than day 0, but not than an order.
        """
        is_daily = problem.demand_due == "daily"
        costs = self.item_late_costs[j].tolist() if is_daily else [0.0] * len(rest)
        if owed := problem.items[j].initial_backorder:
            yield Need(0, float(owed), costs[0], INITIAL_BACKORDER, -0.5)
        for t in np.flatnonzero(rest > 0).tolist():
            days = self._working_days[t] if is_daily else [self.days.of_period[t][-1]]
            part = float(rest[t]) / len(days)
            yield from (Need(day, part, costs[t], FORECAST, day) for day in days)

    @cached_property
    def _working_days(self) -> list[list[int]]:
        return [self.days.working_days(t) for t in range(len(self.days.of_period))]

    @cached_property
    def groups(self) -> list[LateCostGroups]:
        """Each item's needs, grouped by their late cost."""
        return [_grouped(needs, len(self.days)) for needs in self.needs]

    @cached_property
    def due(self) -> Floats:
        """By [item, day], with the initial backorder on the first day."""
        return np.array([own.due.sum(axis=0) for own in self.groups])


def _item_late_costs(problem: Problem, days: Days) -> Floats:
    lengths = np.array([len(own) for own in days.of_period])
    return np.array(
        [
            item.backorder_cost / lengths
            if item.late_cost is None
            else np.full(len(lengths), float(item.late_cost))
            for item in problem.items
        ]
    )


def _still_on_hold(problem: Problem, days: Days) -> Floats:
    """Return by [item, day] what was filled before the plan and cannot ship by that midnight.

    A count is of the stock that is free to sell, so nothing that was filled before it is held.
    """
    index = {item.name: j for j, item in enumerate(problem.items)}
    first, on_hold = problem.periods[0], np.zeros((len(index), len(days)))
    rows = [row for row in problem.filled_so_far if problem.items[index[row.item]].hold_hours]
    for row, (start, end) in zip(rows, stretches_of(problem, first, rows), strict=True):
        item = problem.items[index[row.item]]
        held_since = days.midnights - 60.0 * item.hold_hours
        if item.settled_at is not None:
            held_since = held_since.clip(min=elapsed_at(problem, first, item.settled_at))
        share = (end - held_since) / max(end - start, AN_INSTANT)
        on_hold[index[row.item]] += row.quantity * share.clip(0.0, 1.0)
    return on_hold


def _grouped(needs: list[Need], day_count: int) -> LateCostGroups:
    negated, group_of = np.unique([-need.late_cost for need in needs], return_inverse=True)
    due = np.zeros((len(negated), day_count))
    days = np.array([need.day for need in needs], dtype=np.int64)
    np.add.at(due, (group_of, days), [need.quantity for need in needs])
    return LateCostGroups(0.0 - negated, due, group_of)
