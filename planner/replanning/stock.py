"""Stock, backorders and customer orders across a roll."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

import numpy as np

from planner.core import wording
from planner.core.days import day_of
from planner.core.evaluation import Evaluation
from planner.core.problem import Order, Period, Problem, StockBatch
from planner.core.shipping import Shipping
from planner.replanning.stock_left import (
    Shipped,
    batches_left,
    free_stock,
    recounted,
    shipped_before,
)
from planner.replanning.totals import Totals, made, otherwise, sold


@dataclass(frozen=True)
class NewerLists:
    """What the plant's data already says of the next period's start, so that it stays as it is.

    That may be all of its ``orders``, and the ``stock`` on hand of the items that are named.
    """

    orders: bool = False
    stock: frozenset[str] = frozenset()


def before_newer_lists(data: Problem, planned: Problem, newer: NewerLists) -> Problem:
    """Return the data with the orders and the stock that the finished period began with."""
    if newer == NewerLists() or not data.is_dated:
        return data
    known = data.arrays.item_index
    orders = [x for x in planned.orders if x.item in known] if newer.orders else data.orders
    batches = [x for x in planned.stock_on_hand if x.item in newer.stock and x.item in known]
    batches += [x for x in data.stock_on_hand if x.item not in newer.stock]
    return replace(data, orders=tuple(orders), stock_on_hand=tuple(batches))


def carried_stock(
    evaluation: Evaluation, totals: Totals, onto: Problem, first: Period, newer: NewerLists
) -> tuple[dict[str, Any], list[str]]:
    """Return the fields of ``onto`` that change when ``first`` is its first period, and notes.

    Items that the plan did not know stay as they are.
    """
    problem, finished = evaluation.problem, evaluation.problem.periods[0].name
    shipped, orders = _shipped(evaluation, totals), onto.orders
    if newer.orders:
        shipped = _as_listed(problem, shipped, orders)
    else:
        orders = tuple(_still_open(problem, shipped, orders))
    day = first.start.date() if first.start and problem.is_dated else None
    left, expired = batches_left(
        problem, day, made(evaluation, totals), shipped.units, f"Made in {finished}"
    )
    listed = _by_item(onto)
    left |= {name: listed[name] for name in newer.stock}
    expected = {name: free_stock(own) for name, own in left.items()}
    notes = list(otherwise("Counted", totals.counted, expected, "expected"))
    for name, count in totals.counted.items():
        found = StockBatch(item=name, quantity=count, batch=f"Counted after {finished}")
        left[name] = recounted(left[name], found)
    owed = dict(zip(problem.arrays.item_index, shipped.owed.round(9).tolist(), strict=True))
    owed |= totals.owed
    in_batches = {batch.item for batch in (*problem.stock_on_hand, *onto.stock_on_hand)}
    items, batches = [], []
    for item in onto.items:
        own, stock = left.get(item.name, listed[item.name]), item.initial_stock
        if item.name in in_batches:
            batches += own
        if item.name in left:
            stock = 0.0 if item.name in in_batches else free_stock(own)
        backorder = owed.get(item.name, item.initial_backorder)
        items.append(replace(item, initial_stock=stock, initial_backorder=backorder))
    changes: dict[str, Any] = {
        "items": tuple(items),
        "orders": orders,
        "stock_on_hand": tuple(batches),
    }
    if onto.orders and not orders:  # or else the next list of orders would be read as Demand
        changes["demand_due"] = onto.demand_due or "period end"
    if expired and not newer.stock:
        notes.append(f"Too old to ship, and gone: {wording.quantity(expired, onto.unit)}.")
    if newer.stock:
        whose = wording.count(len(newer.stock), "item")
        notes.append(f"The stock on hand of {whose} is newer than the plan, and stays as it is.")
    if onto.orders or newer.orders:
        notes.append(_orders_in_words(onto, orders, day, newer))
    return changes, notes


def _shipped(evaluation: Evaluation, totals: Totals) -> Shipped:
    data = evaluation.problem.arrays
    amounts = made(evaluation, totals), sold(evaluation, totals)
    if data.daily is None:
        supply = data.initial_stock + amounts[0]
        wanted = amounts[1] + [item.initial_backorder for item in evaluation.problem.items]
        owed = np.where(np.isclose(wanted, supply, rtol=1e-11, atol=1e-7), 0.0, wanted - supply)
        return Shipped(np.minimum(supply, wanted), owed.clip(min=0.0), {})
    days = data.daily.days
    shipping = Shipping(data.daily, data.initial_stock, evaluation.states[1].fillings)
    return shipped_before(shipping, days.first + timedelta(int(sum(days.periods == 0))), *amounts)


def _still_open(planned: Problem, shipped: Shipped, orders: Iterable[Order]) -> Iterator[Order]:
    """A row that has been added, or given another day or quantity, is newer and stays."""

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


def _as_listed(planned: Problem, shipped: Shipped, orders: Iterable[Order]) -> Shipped:
    """What a newer list still has of the orders that were due has not left the warehouse."""
    units, index = shipped.units.copy(), planned.arrays.item_index
    listed: dict[tuple[str, str], float] = defaultdict(float)
    for order in orders:
        listed[order.number, order.item] += order.quantity
    for k, order in enumerate(planned.orders):
        if k not in shipped.orders:
            listed[order.number, order.item] -= order.quantity
    for k, expected in shipped.orders.items():
        order = planned.orders[k]
        still_open = min(max(listed[order.number, order.item], 0.0), order.quantity)
        listed[order.number, order.item] -= still_open
        units[index[order.item]] += expected - still_open
    return replace(shipped, units=units)


def _by_item(problem: Problem) -> dict[str, list[StockBatch]]:
    batches = defaultdict(list)
    for use in problem.arrays.batch_uses:
        batches[use.batch.item].append(use.batch)
    return batches


def _orders_in_words(
    before: Problem, orders: tuple[Order, ...], day: date | None, newer: NewerLists
) -> str:
    gone = wording.count(len(before.orders) - len(orders), "order line")
    text = f"Shipped and dropped: {gone}."
    if newer.orders:
        text = "The order list is newer than the plan, and stays as it is."
    overdue = [
        f"{order.number}, {wording.number(order.quantity)} of {order.item}"
        for order in orders
        if day and day_of(before, order.due) < day
    ]
    text += f" Still open: {wording.count(len(orders), 'order line')}."
    return f"{text} Overdue: {wording.first_few(overdue)}." if overdue else text
