"""Customer orders at the moment of a replan: which have shipped, and which are open."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from planner.core import wording
from planner.core.arrays import Floats, tolerance
from planner.core.days import day_of, first_day
from planner.core.problem import Order, Period, Problem
from planner.replanning.cut import Cut
from planner.replanning.newer_data import REMEMBERED, too_old_to_know
from planner.replanning.order_lists import (
    due_before,
    in_both,
    less,
    not_among,
    order_key,
    quantities,
    summed,
)
from planner.replanning.stock_left import Shipped


@dataclass(frozen=True, kw_only=True)
class CarriedOrders:
    """The orders that are ``open`` at the cut, and those that have ``shipped`` since the plan.

    The ``reopened`` ones were taken as shipped by an earlier replan, but a newer list has them as
    open. ``units`` is by item all that has left the warehouse since the plan, on orders or not.
    ``displaced`` is by item what was expected to ship, but went to other orders and is owed.
    ``dropped`` is what a newer list has, and is not open.
    """

    open: tuple[Order, ...]
    shipped: Sequence[Order]
    reopened: Sequence[Order]
    dropped: Sequence[Order]
    units: Floats
    displaced: Floats


def carried_orders(cut: Cut, opening: Problem, expected: Shipped, made: Floats) -> CarriedOrders:
    """Hold what is ``expected`` to have shipped from the ``opening`` against the data's orders."""
    listed, shipped = cut.data.orders, expected
    reopened, dropped, displaced = list[Order](), list[Order](), np.zeros(len(made))
    if not cut.newer.orders:
        orders = tuple(_still_open(opening, expected, listed))
    else:
        orders = _not_shipped(cut, opening, expected) if cut.list_has_shipped_orders else listed
        dropped = less(opening, listed, orders)
        shipped = _as_listed(opening, expected, orders, dropped)
        reopened = in_both(opening, opening.shipped_so_far, less(opening, orders, opening.orders))
    if cut.list_has_shipped_orders:
        # With no count, only the shipments that the list does not vouch for can make up for more.
        too_much = shipped.units - opening.arrays.initial_stock - made
        vouched = less(opening, _gone(opening, expected), dropped)
        assumed = expected.units - _units(opening, vouched)
        displaced = np.minimum(too_much, assumed).clip(min=0.0).round(6)
    return CarriedOrders(
        open=orders,
        shipped=_gone(opening, shipped),
        reopened=reopened,
        dropped=dropped,
        units=shipped.units - displaced,
        displaced=displaced,
    )


def _gone(opening: Problem, shipped: Shipped) -> list[Order]:
    parts = (
        replace(opening.orders[k], quantity=opening.orders[k].quantity - still_open)
        for k, still_open in shipped.orders.items()
    )
    return [order for order in parts if order.quantity > tolerance(0.0)]


def _units(opening: Problem, orders: Iterable[Order]) -> Floats:
    units = np.zeros(len(opening.items))
    for order in orders:
        units[opening.arrays.item_index[order.item]] += order.quantity
    return units


def back_in_stock(opening: Problem, orders: CarriedOrders) -> Floats:
    """Return by item the units of the reopened orders, unless a count has found them since."""
    return _units(opening, (x for x in orders.reopened if not _is_counted_since(opening, x)))


def _is_counted_since(opening: Problem, order: Order) -> bool:
    """Return whether the item has been counted since the order was due."""
    counted_at = opening.items[opening.arrays.item_index[order.item]].counted_at
    return counted_at is not None and day_of(opening, counted_at) > day_of(opening, order.due)


def forecast_used_up(opening: Problem, orders: CarriedOrders, first: Period) -> list[float]:
    """Return by item the orders of the new first period that have shipped."""
    is_same_period = first.name == opening.periods[0].name and opening.has_begun
    units = [item.orders_shipped if is_same_period else 0.0 for item in opening.items]
    if (daily := opening.arrays.daily) is None or first.name not in opening.arrays.period_index:
        return units
    days, t = daily.days, opening.arrays.period_index[first.name]
    for sign, some in ((1, orders.shipped), (-1, orders.reopened if is_same_period else ())):
        for order in some:
            day = days.index(day_of(opening, order.due))
            if day >= -days.gone and (days.periods[day] if day >= 0 else 0) == t:
                units[opening.arrays.item_index[order.item]] += sign * order.quantity
    # Someone may have lowered Orders shipped by hand, which leaves less to take back.
    return [round(max(float(amount), 0.0), 9) for amount in units]


def shipped_so_far(cut: Cut, orders: CarriedOrders, day: date | None) -> tuple[Order, ...]:
    """Return the orders that have shipped when the new plan's first ``day`` begins, if recent."""
    if day is None:
        return ()
    data = cut.data
    rows = (*less(data, cut.opening.shipped_so_far, orders.reopened), *orders.shipped)
    recent = (x for x in rows if day_of(data, x.due) >= day - REMEMBERED)
    return summed(x for x in recent if x.item in data.arrays.item_index)


def listed_as_overdue(cut: Cut) -> list[Order]:
    """Return what was due and stays open in a roll, on the word of a newer list with no count."""
    if cut.at is None or not (cut.is_roll and cut.newer.has_orders_alone):
        return []
    return due_before(cut.data, day_of(cut.data, cut.at), cut.data.orders)


def _not_shipped(cut: Cut, opening: Problem, shipped: Shipped) -> tuple[Order, ...]:
    """Return what is open of a list that also has orders which were due and have shipped."""
    assert cut.at is not None
    left = [replace(opening.orders[k], quantity=x) for k, x in shipped.orders.items()]
    were_due, today = {order_key(opening, order) for order in left}, day_of(opening, cut.at)
    due = [
        order
        for order in cut.data.orders
        if order.item in opening.arrays.item_index
        if order_key(opening, order) in were_due or day_of(opening, order.due) < today
    ]
    return tuple(less(opening, cut.data.orders, not_among(opening, due, left)))


def _still_open(planned: Problem, shipped: Shipped, orders: Iterable[Order]) -> Iterator[Order]:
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


def _as_listed(
    planned: Problem, shipped: Shipped, orders: Iterable[Order], gone: Sequence[Order]
) -> Shipped:
    """Return what has shipped, given a newer list's open ``orders`` and those that are ``gone``.

    What is open of the orders that were due has not left the warehouse, also under a later date.
    """
    units, index, left = shipped.units.copy(), planned.arrays.item_index, {}
    listed = defaultdict[tuple[str, str], float](float)
    known_gone = quantities(planned, less(planned, gone, planned.shipped_so_far))
    for order in orders:
        listed[order.number, order.item] += order.quantity
    for k, order in enumerate(planned.orders):
        if k not in shipped.orders:
            listed[order.number, order.item] -= order.quantity
    for k, expected in shipped.orders.items():
        order = planned.orders[k]
        surely_gone = min(known_gone[order_key(planned, order)], order.quantity)
        known_gone[order_key(planned, order)] -= surely_gone
        left[k] = min(max(listed[order.number, order.item], 0.0), order.quantity - surely_gone)
        listed[order.number, order.item] -= left[k]
        units[index[order.item]] += expected - left[k]
    return replace(shipped, units=units, orders=left)


def orders_in_words(cut: Cut, orders: CarriedOrders, day: date | None) -> Iterator[str]:
    before = cut.data
    if not (before.orders or cut.newer.orders):
        return
    text, still_open = "", {order_key(before, order) for order in orders.open}
    if cut.newer.orders and not cut.list_has_shipped_orders:
        text = "The order list is newer than the plan, and stays as it is."
    elif gone := sum(order_key(before, x) not in still_open for x in orders.shipped):
        text = f"Shipped and dropped: {wording.count(gone, 'order line')}."
    text = f"{text} Still open: {wording.count(len(orders.open), 'order line')}.".strip()
    overdue = due_before(before, day, orders.open) if day else []
    yield f"{text} Overdue: {_named(overdue)}." if overdue else text


def newer_list_in_words(cut: Cut, orders: CarriedOrders) -> Iterator[str]:
    """Yield what has been made of the orders on a newer list that were due already."""
    if not cut.newer.orders or cut.at is None:
        return
    yield from _shipped_before_in_words(cut, orders)
    if not cut.list_has_shipped_orders:
        return
    data = cut.data
    if cut.entered_late:
        late = _named(cut.entered_late)
        yield f"New on the list and due already, so served from the stock: {late}."
    if listed := in_both(data, less(data, orders.shipped, cut.entered_late), orders.dropped):
        yield (
            f"Still on the list, but taken as shipped since they were due: {_named(listed)}. "
            "To keep such orders open, give a stock count with the list."
        )
    owed = zip(cut.opening.items, orders.displaced, strict=True)
    if short := [f"{wording.number(units)} of {item.name}" for item, units in owed if units]:
        yield (
            "By the list, more has shipped on some orders than the stock left for them, so this is "
            f"still owed to others: {wording.first_few(short)}. If those orders were cancelled, "
            "lower Initial backorder."
        )
    if old := too_old_to_know(cut.planned, data.orders):
        since = wording.day(first_day(cut.planned) - REMEMBERED)
        yield (
            f"Due before {since}, and so taken to have left the stock already: {_named(old)}. "
            "Give an order that is still open a later date, or give a stock count with the list."
        )


def _shipped_before_in_words(cut: Cut, orders: CarriedOrders) -> Iterator[str]:
    """Yield the open orders that an earlier replan took as shipped, under this or another day."""
    data, opening = cut.data, cut.opening
    if orders.reopened:
        yield (
            "The list has these as open, though an earlier plan took them as shipped: "
            f"{_named(orders.reopened)}."
        )
    counted = (x.item for x in orders.reopened if _is_counted_since(opening, x))
    if items := [item for item in dict.fromkeys(counted) if item not in cut.newer.stock]:
        yield (
            f"The stock of {wording.first_few(items)} has been counted since, so their units are "
            "not added to it."
        )
    off_the_list = {(x.number, x.item) for x in less(data, opening.shipped_so_far, data.orders)}
    again = [
        order
        for order in not_among(data, orders.open, (*opening.orders, *orders.reopened))
        if (order.number, order.item) in off_the_list and order.item not in cut.newer.stock
    ]
    if again:
        yield (
            "These are planned as new, though the same orders have shipped for an earlier day: "
            f"{_named(again)}. If they were only put off, count the stock."
        )


def _named(orders: Iterable[Order]) -> str:
    return wording.first_few(
        f"{x.number}, {wording.number(x.quantity)} of {x.item}" for x in orders
    )
