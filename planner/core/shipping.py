"""The shipping rule: at each midnight, stock goes to what is due and still open."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from planner.core.arrays import Floats
from planner.core.calendar import AN_INSTANT
from planner.core.daily_demand import INITIAL_BACKORDER, DailyDemand, Need
from planner.core.problem import Order
from planner.core.state import Filling


@dataclass(frozen=True, kw_only=True)
class OrderStatus:
    """How a plan serves one row of Orders.

    ``complete`` is the day on which its last unit ships. One that is still open after the last day
    has none, and is at least ``days_late``. An order that is due after the last day is not planned,
    and has neither. Lateness counts from the order's own date, also if it is overdue at the start.
    """

    order: Order
    due: date
    is_planned: bool
    complete: date | None = None
    days_late: int | None = None
    shipped_on_time: float = 0.0
    left_open: float = 0.0  # after the last day

    @property
    def is_late(self) -> bool:
        return bool(self.days_late)

    @property
    def is_on_time(self) -> bool:
        """Whether all of it ships by its day: on time and in full."""
        return self.days_late == 0


@dataclass(frozen=True)
class Slip:
    """An order line that ships later in one plan than in another. A new one has no ``before``."""

    before: OrderStatus | None
    after: OrderStatus


class Shipping:
    """What these fillings and this stock let the plant ship. Arrays are by [item, day]."""

    def __init__(
        self, demand: DailyDemand, initial_stock: Floats, fillings: Sequence[Filling]
    ) -> None:
        self.demand, self.days = demand, demand.days
        self.initial_stock, self.fillings = initial_stock, fillings
        due_to_date = demand.due.cumsum(axis=1)
        # The stock that has been free to ship by each midnight, whether or not it is gone.
        self.supply = demand.free_stock(initial_stock) + self._made_to_date(demand.hold_minutes)
        # A quantity that a file has rounded must not make an order a day late.
        self.noise = 1e-5 * due_to_date[:, -1].clip(max=1.0) + 1e-9 * due_to_date[:, -1]
        missing = due_to_date - self.supply
        self.open = np.where(missing > self.noise[:, None], missing, 0.0)
        self.shipped_to_date = due_to_date - self.open

    @cached_property
    def made_to_date(self) -> Floats:
        """What has been filled by each midnight, also if it is still on hold."""
        return self._made_to_date(np.zeros(len(self.initial_stock)))

    @cached_property
    def stock(self) -> Floats:
        """What is in the warehouse once the day's orders have left, with what is on hold."""
        left = self.initial_stock[:, None] + self.made_to_date - self.shipped_to_date
        return np.where(left > self.noise[:, None], left, 0.0)

    @cached_property
    def late_costs(self) -> Floats:
        costs = np.zeros(self.open.shape)
        for j in np.flatnonzero(self.open.any(axis=1)).tolist():
            costs[j] = self.demand.groups[j].late_costs @ self._open_by_group(j)
        return costs

    @cached_property
    def orders(self) -> tuple[OrderStatus, ...]:
        """One for each row of Orders, in its order."""
        statuses = [
            OrderStatus(order=order, due=due, is_planned=False)
            for order, due in zip(self.demand.orders, self.demand.due_dates, strict=True)
        ]
        for j in range(len(self.open)):
            for need, shipments in self.shipments(j):
                if need.order >= 0:
                    statuses[need.order] = self._status(j, need, shipments)
        return tuple(statuses)

    @cached_property
    def on_time_share(self) -> float:
        """The share of the demand, orders and forecast alike, that ships on its day."""
        total = on_time = 0.0
        for j in range(len(self.open)):
            for need, shipments in self.shipments(j):
                if need.order != INITIAL_BACKORDER:
                    total += need.quantity
                    on_time += _on_time(need, shipments)
        return on_time / total if total else 1.0

    def shipments(self, j: int) -> Iterator[tuple[Need, list[tuple[int, float]]]]:
        """Yield each of the item's needs, with the days on which it ships and the quantities."""
        needs, groups, noise = self.demand.needs[j], self.demand.groups[j], self.noise[j]
        if not self.open[j].any():
            yield from ((need, [(need.day, need.quantity)]) for need in needs)
            return
        to_date = groups.due.cumsum(axis=1) - self._open_by_group(j)
        shipped = np.maximum.accumulate(to_date, axis=1).tolist()
        ahead = [0.0] * len(shipped)  # of the need, in its group
        for need, group in zip(needs, groups.group_of.tolist(), strict=True):
            parts, gone = [], 0.0
            first = bisect_left(shipped[group], ahead[group], lo=need.day)
            for day in range(first, len(self.days)) if need.quantity else ():
                reached = shipped[group][day] - ahead[group]
                if reached >= need.quantity - noise:
                    parts.append((day, need.quantity - gone))
                    break
                if reached > gone + noise:
                    parts.append((day, reached - gone))
                    gone = reached
            ahead[group] += need.quantity
            yield need, parts if need.quantity else [(need.day, 0.0)]

    def releases(self, fillings: Iterable[Filling]) -> Iterator[tuple[Filling, int, float]]:
        """Yield each filling with a day on which some of it comes off hold, and that quantity."""
        return self._by_day(fillings, self.demand.hold_minutes)

    def _by_day(
        self, fillings: Iterable[Filling], delays: Floats
    ) -> Iterator[tuple[Filling, int, float]]:
        midnights, by_item = self.days.midnights.tolist(), delays.tolist()
        for filling in fillings:
            start, end = filling.start + by_item[filling.item], filling.end + by_item[filling.item]
            done = 0.0
            for day in range(bisect_left(midnights, start + AN_INSTANT), len(midnights)):
                if end <= midnights[day] + AN_INSTANT:
                    yield filling, day, filling.quantity - done
                    break
                if (part := filling.quantity * (midnights[day] - start) / (end - start)) > done:
                    yield filling, day, part - done
                    done = part

    def _made_to_date(self, delays: Floats) -> Floats:
        made = np.zeros(self.demand.due.shape)
        for filling, day, quantity in self._by_day(self.fillings, delays):
            made[filling.item, day] += quantity
        return made.cumsum(axis=1)

    def _open_by_group(self, j: int) -> Floats:
        """Return what is open by [group, day].

        The dearest needs are served first, so a shortage falls on the cheapest. But it cannot fall
        on what has been shipped: a group and those below it have no more open than they had the day
        before, plus what falls due.
        """
        due_to_date = self.demand.groups[j].due[::-1].cumsum(axis=0).cumsum(axis=1)[::-1]
        shipped = np.maximum.accumulate(due_to_date - self.open[j], axis=1).clip(min=0.0)
        with_cheaper = due_to_date - shipped
        own = -np.diff(with_cheaper, axis=0, append=0.0)
        return np.where(own > 1e-3 * self.noise[j], own, 0.0)

    def _status(self, j: int, need: Need, shipments: list[tuple[int, float]]) -> OrderStatus:
        left = need.quantity - sum(quantity for _, quantity in shipments)
        is_complete = bool(shipments) and left <= self.noise[j]
        last_day = shipments[-1][0] if is_complete else len(self.days)
        return OrderStatus(
            order=self.demand.orders[need.order],
            due=self.demand.due_dates[need.order],
            is_planned=True,
            complete=self.days.dates[last_day] if is_complete else None,
            days_late=last_day - int(need.original_day) if need.quantity else 0,
            shipped_on_time=_on_time(need, shipments),
            left_open=0.0 if is_complete else left,
        )


def _on_time(need: Need, shipments: list[tuple[int, float]]) -> float:
    return sum(quantity for day, quantity in shipments if day <= need.original_day)
