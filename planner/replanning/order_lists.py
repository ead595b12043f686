"""Holding one list of orders against another, by quantity."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from datetime import date

from planner.core.arrays import tolerance
from planner.core.days import day_of
from planner.core.problem import Order, Problem


def order_key(problem: Problem, order: Order) -> tuple[str, str, date]:
    return order.number, order.item, day_of(problem, order.due)


def due_before(problem: Problem, day: date, orders: Iterable[Order]) -> list[Order]:
    return [order for order in orders if day_of(problem, order.due) < day]


def less(problem: Problem, orders: Sequence[Order], others: Sequence[Order]) -> list[Order]:
    """Return what is left of the orders without the others of the same number, item and day.

    Of several such rows, those with the same customer and late cost go first.
    """

    def whole_row(order: Order) -> Hashable:
        return order_key(problem, order), order.customer, order.late_cost

    unmatched = _less(orders, others, whole_row), _less(others, orders, whole_row)
    return _less(*unmatched, lambda order: order_key(problem, order))


def in_both(problem: Problem, orders: Sequence[Order], others: Sequence[Order]) -> list[Order]:
    """Return as much of the orders as the others have too, by number, item and day."""
    return less(problem, orders, less(problem, orders, others))


def not_among(problem: Problem, orders: Sequence[Order], others: Sequence[Order]) -> list[Order]:
    """Return what is left of the orders without the others, which may have got another day."""
    unmatched = less(problem, orders, others), less(problem, others, orders)
    return _less(*unmatched, lambda order: (order.number, order.item))


def quantities(problem: Problem, orders: Iterable[Order]) -> dict[Hashable, float]:
    """Return the quantities by ``order_key``. Any other key has none."""
    totals = defaultdict[Hashable, float](float)
    for order in orders:
        totals[order_key(problem, order)] += order.quantity
    return totals


def summed(orders: Iterable[Order]) -> tuple[Order, ...]:
    """Return the orders by day, with the parts of each added up."""
    totals = defaultdict[Order, float](float)
    for order in orders:
        totals[replace(order, quantity=0.0)] += order.quantity
    rows = sorted(totals, key=lambda order: (order.due.date(), order.number, order.item))
    return tuple(replace(row, quantity=round(float(totals[row]), 9)) for row in rows)


def _less(
    orders: Iterable[Order], others: Iterable[Order], key: Callable[[Order], Hashable]
) -> list[Order]:
    to_take, left = defaultdict[Hashable, float](float), []
    for other in others:
        to_take[key(other)] += other.quantity
    for order in orders:
        taken = min(to_take[key(order)], order.quantity)
        to_take[key(order)] -= taken
        if not taken:
            left.append(order)
        elif order.quantity - taken > tolerance(order.quantity):
            left.append(replace(order, quantity=round(float(order.quantity - taken), 9)))
    return left
