"""A line that works on weekdays from 08:00 to 16:00 and fills a unit a minute, and its orders."""

from datetime import datetime, timedelta

from planner.core.problem import Order, Shift, StockBatch
from tests.builders import make_plan, make_problem

MONDAY = datetime(2026, 11, 2)
MARKUP = '=1+1 #panic("x") <b>*y*</b>'


def on(day):
    """Day 0 is the first Monday."""
    return MONDAY + timedelta(days=day)


def order(number, item, quantity, day, **more):
    return Order(number=number, item=item, quantity=quantity, due=on(day), **more)


def plant(*orders, demand=((0, 0), (0, 0)), **changes):
    weeks = {f"W{t + 1}": {"start": on(7 * t), "end": on(7 * t + 7)} for t in range(2)}
    fields = {
        "period": {"capacity_minutes": None} | changes.pop("period", {}),
        "item": {"late_cost": 10, "holding_cost": 0.01} | changes.pop("item", {}),
        "shifts": tuple(Shift(weekday=d, start_minute=480, end_minute=960) for d in range(5)),
    }
    return make_problem(demand, periods=weeks, orders=orders, **fields | changes)


# B is filled until Tuesday 16:00, and A on Wednesday from 08:10 to 11:30.
MIXED = plant(
    order("SO-1", "A", 100, 0, customer="Shop A"),
    order("SO-2", "A", 250, 0, customer=MARKUP),
    order("SO-3", "B", 960, 4),
    order("SO-4", "A", 30, -3),
    order("SO-5", "B", 70, 11),
    order("SO-6", "B", 5, 40),
    stock_on_hand=(
        StockBatch(item="A", quantity=180, batch="L1"),
        StockBatch(item="A", quantity=40, batch="L2", status="Blocked"),
        StockBatch(item="B", quantity=25, batch="L3", best_before=on(1)),
    ),
)
MIXED_PLAN = make_plan(("W1", "B", 960), ("W1", "A", 200))
MIXED_SUMMARY = (
    "2 of 5 order lines are on time and in full. 3 are late, of which 1 was overdue at the start "
    "and 1 is still open after the last day. 1 more line is due after the last period, and not "
    "planned."
)
