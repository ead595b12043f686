"""Available to promise: what can ship with the plan as it is."""

from collections.abc import Sequence
from dataclasses import replace

from planner.core.calendar import SYRUP_ROOM
from planner.core.daily_demand import DailyDemand
from planner.core.problem import Item, Order, Period, Problem, Shift
from planner.core.shipping import Shipping
from planner.core.state import Filling
from planner.core.stock_on_hand import batch_uses, initial_stocks
from planner.promising.commitments import commitments_of, shortages

_HALVINGS = 30
_SHIPS_BY = (
    *("name", "holding_cost", "backorder_cost", "late_cost", "initial_stock", "initial_backorder"),
    *("hold_hours", "min_shelf_days", "orders_shipped", "counted_at", "made_until"),
)


def shipping_of(problem: Problem, fillings: Sequence[Filling], *more: Order) -> Shipping:
    """Return what ships with these further orders. They may save stock from being written off."""
    demand = DailyDemand(problem, (*problem.orders, *more))
    return Shipping(demand, initial_stocks(problem, batch_uses(problem, demand)), fillings)


class Availability:
    """Tries orders for the item ``j`` on a plant of that item alone, which is quick."""

    def __init__(self, problem: Problem, j: int, fillings: Sequence[Filling]) -> None:
        self._problem = _item_alone(problem, j)
        self._fillings = [one._replace(item=0) for one in fillings if one.item == j]
        self._commitments = commitments_of(shipping_of(self._problem, self._fillings))

    def covers(self, order: Order) -> bool:
        """Return whether all of the order ships on its day, with no other order made later."""
        shipping = shipping_of(self._problem, self._fillings, order)
        own = {len(self._problem.orders): [(shipping.days.index(order.due.date()), order.quantity)]}
        return not shortages(shipping, 0, self._commitments | own)

    def most_of(self, order: Order) -> float:
        """Return how much of the order could be promised for its day."""
        if self.covers(order):
            return order.quantity
        low, high = 0.0, order.quantity
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            is_covered = self.covers(replace(order, quantity=middle))
            low, high = (middle, high) if is_covered else (low, middle)
        return round(low, 2)


def _item_alone(problem: Problem, j: int) -> Problem:
    """Keep only what shipping depends on. Of the shifts, that is their weekdays."""
    item = problem.items[j]
    weekdays = {shift.weekday for shift in problem.shifts if shift.line != SYRUP_ROOM}
    return Problem(
        items=(Item(minutes_per_unit=1.0, **{name: getattr(item, name) for name in _SHIPS_BY}),),
        periods=tuple(
            Period(name=one.name, start=one.start, end=one.end, capacity_minutes=0.0)
            for one in problem.periods
        ),
        demand=(problem.demand[j],),
        shifts=tuple(Shift(weekday=day, start_minute=0, end_minute=1) for day in weekdays),
        time_zone=problem.time_zone,
        orders=tuple(order for order in problem.orders if order.item == item.name),
        stock_on_hand=tuple(batch for batch in problem.stock_on_hand if batch.item == item.name),
        demand_due=problem.demand_due,
        plan_from=problem.plan_from,
        filled_so_far=tuple(
            replace(row, line=None) for row in problem.filled_so_far if row.item == item.name
        ),
    )
