"""Telling what the plant's data says of a plan's start from what it says of the present."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from planner.core.arrays import tolerance
from planner.core.days import day_of, first_day
from planner.core.problem import Order, Problem
from planner.replanning.order_lists import due_before, less, not_among, order_key, quantities

REMEMBERED = timedelta(days=14)  # for which a replan lists what was filled and shipped


@dataclass(frozen=True)
class NewerData:
    """What in the plant's data is about the moment of a replan, and not about the plan's start.

    That may be its list of ``orders``, and the ``stock`` on hand of the items that are named. The
    stock ``was_counted`` if a count that belongs with that list has been taken in already.
    """

    orders: bool = False
    stock: frozenset[str] = frozenset()
    was_counted: bool = False

    @property
    def has_orders_alone(self) -> bool:
        """Whether there is a list of orders with no count to say what has left the warehouse."""
        return self.orders and not (self.stock or self.was_counted)


def with_lists_of(other: Problem, data: Problem, lists: NewerData) -> Problem:
    """Return the data with the other problem's orders and stock, as far as ``lists`` names them."""
    if not (lists.orders or lists.stock):
        return data
    known, orders = data.arrays.item_index, data.orders
    if lists.orders:
        orders = tuple(order for order in other.orders if order.item in known)
    batches = [x for x in other.stock_on_hand if x.item in lists.stock and x.item in known]
    batches += [x for x in data.stock_on_hand if x.item not in lists.stock]
    return replace(data, orders=orders, stock_on_hand=tuple(batches))


def as_the_plan_began(planned: Problem, data: Problem, newer: NewerData) -> Problem:
    """Return the data with the plan's own orders and stock where it has newer ones.

    After a booking, the plan and the data may differ in what had shipped by their start. The stock
    is the data's, so the orders follow the data in that.
    """
    if newer.orders and planned.shipped_so_far != data.shipped_so_far:
        in_plan, in_data = planned.shipped_so_far, data.shipped_so_far
        orders = less(planned, planned.orders, less(planned, in_data, in_plan))
        planned = replace(planned, orders=(*orders, *less(planned, in_plan, in_data)))
    return with_lists_of(planned, data, newer)


def with_forecast_of(planned: Problem, data: Problem) -> Problem:
    demand = _demand_of(planned, data)
    return data if demand == data.demand else replace(data, demand=demand)


def counted_items(before: Problem, data: Problem) -> frozenset[str]:
    """Return the items that the data's new Stock on hand is a count of.

    They are those in either list or, in a plant that lists all its stock, every item.
    """
    if before.stock_on_hand and all(x.settled_at or not x.initial_stock for x in before.items):
        return frozenset(data.arrays.item_index)
    listed = {batch.item for batch in (*before.stock_on_hand, *data.stock_on_hand)}
    return frozenset(listed & data.arrays.item_index.keys())


def with_periods_of(planned: Problem, data: Problem, over: Container[str]) -> Problem:
    """Return the data with the plan's periods that it has left behind before they were over."""
    index = planned.arrays.period_index
    missing = [p for p in planned.periods[: index[data.periods[0].name]] if p.name not in over]
    if not missing:
        return data
    names, items = {period.name for period in missing}, data.arrays.item_index
    lines, materials = data.arrays.line_index, {material.name for material in data.materials}
    longer = replace(
        data,
        periods=(*missing, *data.periods),
        demand=tuple((0.0,) * len(missing) + row for row in data.demand),
        plan_from=None,
        line_periods=data.line_periods
        + tuple(x for x in planned.line_periods if x.period in names and x.line in lines),
        deliveries=data.deliveries
        + tuple(x for x in planned.deliveries if x.period in names and x.material in materials),
        pins=data.pins
        + tuple(
            x for x in planned.pins if x.period in names and x.item in items and x.line in lines
        ),
    )
    return replace(longer, demand=_demand_of(planned, longer, names))


def entered_late(planned: Problem, listed: Sequence[Order], at: datetime) -> list[Order]:
    """Return what a newer list has as due before that day, and no plan has had or shipped."""
    today, old = day_of(planned, at), _older_than_remembered(planned, listed)
    recent = less(planned, due_before(planned, today, listed), old)
    known = (*due_before(planned, today, planned.orders), *planned.shipped_so_far)
    return not_among(planned, recent, less(planned, known, old))


def without_shipped(planned: Problem, listed: Sequence[Order]) -> tuple[Order, ...]:
    """Return a list of orders without what had left the stock when the plan began.

    A row that is smaller than the whole order is taken to be what is left of it already.
    """
    extra = quantities(planned, less(planned, listed, planned.orders))
    shipped = quantities(planned, planned.shipped_so_far)
    whole = {key for key, amount in shipped.items() if extra[key] >= amount - tolerance(amount)}
    gone = [order for order in planned.shipped_so_far if order_key(planned, order) in whole]
    return tuple(less(planned, listed, (*gone, *too_old_to_know(planned, listed))))


def too_old_to_know(planned: Problem, listed: Sequence[Order]) -> list[Order]:
    """Return the orders that the plan lacks, and that may have shipped before it remembers."""
    known = {order_key(planned, order) for order in planned.orders}
    old = _older_than_remembered(planned, listed)
    return [order for order in old if order_key(planned, order) not in known]


def _older_than_remembered(planned: Problem, listed: Sequence[Order]) -> list[Order]:
    if planned.filled_since is None:  # it is no replan, so nothing has shipped before it
        return []
    return due_before(planned, first_day(planned) - REMEMBERED, listed)


def _demand_of(
    planned: Problem, data: Problem, periods: Container[str] | None = None
) -> tuple[tuple[float, ...], ...]:
    """Return the data's demand with the plan's in these periods, by default in all of its own."""
    rows, columns = planned.arrays.item_index, planned.arrays.period_index
    return tuple(
        tuple(
            planned.demand[rows[item.name]][columns[period.name]]
            if item.name in rows and period.name in (periods or columns)
            else quantity
            for period, quantity in zip(data.periods, row, strict=True)
        )
        for item, row in zip(data.items, data.demand, strict=True)
    )
