"""Telling what the plant's data says of a plan's start from what it says of the present."""

from collections.abc import Container
from dataclasses import dataclass, replace
from datetime import date, datetime

from planner.core.days import day_of, first_day
from planner.core.problem import Order, Problem


@dataclass(frozen=True)
class NewerData:
    """What in the plant's data is about the moment of a replan, and not about the plan's start.

    That may be its list of ``orders``, and the ``stock`` on hand of the items that are named. A
    list of orders has only those that are open, unless it ``lists_shipped`` ones too.
    """

    orders: bool = False
    stock: frozenset[str] = frozenset()
    lists_shipped: bool = False


def as_the_plan_began(
    data: Problem, planned: Problem, newer: NewerData, at: datetime | None
) -> Problem:
    """Return the data with the plan's own orders and stock where it has newer ones."""
    if at is None or newer == NewerData():
        return data
    known, orders = data.arrays.item_index, data.orders
    if newer.orders:
        orders = tuple(order for order in planned.orders if order.item in known)
        if newer.lists_shipped:
            orders += _entered_late(data, planned, at)
    batches = [x for x in planned.stock_on_hand if x.item in newer.stock and x.item in known]
    batches += [x for x in data.stock_on_hand if x.item not in newer.stock]
    return replace(data, orders=orders, stock_on_hand=tuple(batches))


def with_forecast_of(planned: Problem, data: Problem) -> Problem:
    demand = _demand_of(planned, data)
    return data if demand == data.demand else replace(data, demand=demand)


def counted_items(before: Problem, data: Problem) -> frozenset[str]:
    """Return the items that the data's new Stock on hand is a count of.

    They are those in either list or, in a plant that lists all its stock, every item.
    """
    if before.stock_on_hand and all(x.counted_at or not x.initial_stock for x in before.items):
        return frozenset(data.arrays.item_index)
    listed = {batch.item for batch in (*before.stock_on_hand, *data.stock_on_hand)}
    return frozenset(listed & data.arrays.item_index.keys())


def order_key(problem: Problem, order: Order) -> tuple[object, ...]:
    return order.number, order.item, day_of(problem, order.due)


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


def due_before_replan(data: Problem, planned: Problem) -> tuple[Order, ...]:
    """Return the orders that a replan lacks and that fell due before it. They shipped then."""
    return _due_before(first_day(planned), data, planned) if planned.filled_since else ()


def _entered_late(data: Problem, planned: Problem, at: datetime) -> tuple[Order, ...]:
    """Return the orders that the plan lacks and that fell due between its start and that day."""
    shipped = set(due_before_replan(data, planned))
    return tuple(x for x in _due_before(day_of(data, at), data, planned) if x not in shipped)


def _due_before(day: date, data: Problem, planned: Problem) -> tuple[Order, ...]:
    known = {order_key(planned, order) for order in planned.orders}
    return tuple(
        x for x in data.orders if day_of(data, x.due) < day and order_key(data, x) not in known
    )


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
