"""Customer orders at the moment of a replan: which have shipped, and which are open."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date

from planner.core import wording
from planner.core.days import day_of
from planner.core.problem import Order, Period, Problem
from planner.replanning.cut import Cut
from planner.replanning.newer_data import NewerData, order_key
from planner.replanning.stock_left import (
    Shipped,
)


def orders_shipped(cut: Cut, problem: Problem, shipped: Shipped, first: Period) -> list[float]:
    """Return by item the orders of the new first period that have shipped."""
    is_same_period = first.name == problem.periods[0].name and problem.has_begun
    units = [item.orders_shipped if is_same_period else 0.0 for item in problem.items]
    if (daily := problem.arrays.daily) is None or first.name not in problem.arrays.period_index:
        return units
    days, t = daily.days, problem.arrays.period_index[first.name]
    for k, still_open in shipped.orders.items():
        order, day = problem.orders[k], days.index(daily.due_dates[k])
        if day >= -days.gone and (days.periods[day] if day >= 0 else 0) == t:
            units[problem.arrays.item_index[order.item]] += order.quantity - still_open
    return [round(float(amount), 9) for amount in units]


def not_shipped(cut: Cut, problem: Problem, shipped: Shipped) -> Iterator[Order]:
    """Yield what is open of a list that also has orders which were due and have shipped."""
    assert cut.at is not None
    left: dict[object, float] = defaultdict(float)
    for k, quantity in shipped.orders.items():
        left[order_key(problem, problem.orders[k])] += quantity
    today = day_of(problem, cut.at)
    for order in cut.data.orders:
        key = order_key(cut.data, order)
        if key not in left and day_of(problem, order.due) >= today:
            yield order
        elif quantity := round(min(left[key], order.quantity), 9):
            left[key] -= quantity
            yield replace(order, quantity=quantity)


def still_open(planned: Problem, shipped: Shipped, orders: Iterable[Order]) -> Iterator[Order]:
    """Yield the orders with what is left to ship of each.

    A row that has been added, or given another day or quantity, is newer and stays.
    """

    def key(order: Order) -> tuple[object, ...]:
        return order.number, order.item, order.due, order.quantity

    left = defaultdict(list)
    for k, quantity in sorted(shipped.orders.items()):
        left[key(planned.orders[k])].append(round(float(quantity), 9))
    for order in orders:
        if not (own := left.get(key(order))):
            yield order
        elif quantity := own.pop(0):
            yield replace(order, quantity=quantity)


def as_listed(planned: Problem, shipped: Shipped, orders: Iterable[Order]) -> Shipped:
    """Return what has shipped, given a newer list of the open orders.

    What a newer list still has of the orders that were due has not left the warehouse.
    """
    units, index, left = shipped.units.copy(), planned.arrays.item_index, {}
    listed: dict[tuple[str, str], float] = defaultdict(float)
    for order in orders:
        listed[order.number, order.item] += order.quantity
    for k, order in enumerate(planned.orders):
        if k not in shipped.orders:
            listed[order.number, order.item] -= order.quantity
    for k, expected in shipped.orders.items():
        order = planned.orders[k]
        left[k] = still_open = min(max(listed[order.number, order.item], 0.0), order.quantity)
        listed[order.number, order.item] -= still_open
        units[index[order.item]] += expected - still_open
    return replace(shipped, units=units, orders=left)


def orders_in_words(
    before: Problem, orders: tuple[Order, ...], day: date | None, newer: NewerData
) -> str:
    gone = wording.count(len(before.orders) - len(orders), "order line")
    text = f"Shipped and dropped: {gone}." if len(before.orders) > len(orders) else ""
    if newer.orders and not newer.lists_shipped:
        text = "The order list is newer than the plan, and stays as it is."
    overdue = [
        f"{order.number}, {wording.number(order.quantity)} of {order.item}"
        for order in orders
        if day and day_of(before, order.due) < day
    ]
    text = f"{text} Still open: {wording.count(len(orders), 'order line')}.".strip()
    return f"{text} Overdue: {wording.first_few(overdue)}." if overdue else text
