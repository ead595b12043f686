"""Rolling forward with orders and stock on hand. The line fills 480 units on each working day."""

from dataclasses import replace
from datetime import timedelta
from random import Random

import pytest

from planner.core.evaluation import evaluate
from planner.core.problem import Order, Shift, StockBatch
from planner.editing.next_period import next_period
from planner.replanning.count_file import count_from_file
from planner.replanning.cut import cut_at
from planner.replanning.demand_file import demand_from_file
from planner.replanning.newer_data import NewerData
from planner.replanning.replan import replan
from planner.replanning.totals import Totals
from planner.replanning.week_entries import Entries
from tests.builders import make_plan, make_problem
from tests.scenarios.builders import MONDAY


def day(number):
    return MONDAY + timedelta(days=number)


def order(number, quantity, due, **more):
    return Order(number=number, item="A", quantity=quantity, due=day(due), **more)


def batch(name, quantity, best_before=None, status=""):
    expiry = None if best_before is None else day(best_before)
    return StockBatch(item="A", quantity=quantity, batch=name, best_before=expiry, status=status)


def plant(forecast=(0, 0, 0), *orders, **changes):
    weeks = {f"W{t + 1}": {"start": day(7 * t), "end": day(7 * t + 7)} for t in range(3)}
    return make_problem(
        [forecast],
        period={"capacity_minutes": None},
        periods=weeks,
        shifts=tuple(Shift(weekday=n, start_minute=360, end_minute=840) for n in range(5)),
        orders=orders,
        **changes,
    )


def rolled(problem, made=0, totals=None, data=None, newer=None):
    week = cut_at(
        problem, make_plan(*([("W1", "A", made)] if made else [])), data=data, newer=newer
    )
    return replan(week, Totals(**{k: {"A": v} for k, v in (totals or {}).items()}))


def position(problem):
    """The usable stock, the backorder, and the open orders."""
    orders = {order.number: order.quantity for order in problem.orders}
    return problem.arrays.initial_stock[0], problem.items[0].initial_backorder, orders


def batches(problem):
    return {batch.batch: batch.quantity for batch in problem.stock_on_hand}


BOOK = plant((500, 70, 0), order("1", 100, 1), order("2", 200, 3), order("3", 50, 8))


def test_a_part_shipped_order_keeps_its_rest_and_its_date_and_is_no_backorder():
    after = rolled(BOOK, 250)
    assert position(after.problem) == (0, 200, {"2": 50, "3": 50})
    assert [order.due for order in after.problem.orders] == [day(3), day(8)]
    assert after.problem.demand == ((70, 0),)
    assert after.problem.arrays.demand.tolist() == [[120, 0]]
    assert after.notes[1] == (
        "Shipped and dropped: 1 order line. Still open: 2 order lines. Overdue: 2, 50 of A."
    )


@pytest.mark.parametrize(
    ("totals", "expected"),
    [
        ({}, (100, 0, {})),
        ({"made": 700}, (200, 0, {})),
        ({"made": 400}, (0, 100, {})),
        ({"made": 60}, (0, 200, {"1": 40, "2": 200})),
        ({"sold": 350}, (250, 0, {})),
        ({"sold": 900}, (0, 300, {})),
        ({"sold": 120}, (480, 0, {"2": 180})),
        ({"made": 250, "counted": 30}, (30, 200, {"2": 50})),
        ({"made": 250, "owed": 7}, (0, 7, {"2": 50})),
    ],
)
def test_what_is_entered_decides_which_orders_have_shipped(totals, expected):
    stock, owed, orders = expected
    assert position(rolled(BOOK, 600, totals).problem) == (stock, owed, orders | {"3": 50})


def test_what_was_made_without_a_plan_serves_the_dearest_order_first():
    problem = plant((0, 0, 0), order("1", 100, 1), order("2", 100, 3, late_cost=99))
    assert position(rolled(problem, 0, {"made": 130}).problem) == (0, 0, {"1": 70})


def test_stock_on_hold_is_carried_beside_the_order_that_waits_for_it():
    problem = plant((0, 0, 0), order("1", 100, 1), item={"hold_hours": 170})
    assert position(rolled(problem, 100).problem) == (100, 0, {"1": 100})


def test_after_the_last_order_a_list_of_orders_is_still_one():
    after = rolled(plant((0, 0, 0), order("1", 100, 1)), 100).problem
    assert (after.orders, after.demand_due) == ((), "period end")


def test_an_order_after_the_last_period_is_planned_in_the_new_one():
    problem = plant((0, 0, 0), order("1", 100, 22))
    after = replan(cut_at(problem, make_plan()), new=next_period(problem)).problem
    assert (after.demand, after.arrays.demand.tolist()) == (((0, 0, 0),), [[0, 0, 100]])


SHELF = plant(
    (100, 50, 0),
    demand_due="daily",
    item={"initial_stock": 999, "min_shelf_days": 10},
    stock_on_hand=(
        batch("fresh", 500, 200),
        batch("held", 70, 200, "Blocked"),
        batch("old", 90, 11),  # it may ship until Tuesday, when 40 are due
        batch("ageing", 200, 18),  # and this one until next Tuesday
    ),
)


def test_the_oldest_batches_go_first_and_the_write_off_is_worked_out_again():
    after = rolled(SHELF, 30)
    assert batches(after.problem) == {"ageing": 140, "fresh": 500, "held": 70, "Made in W1": 30}
    closing = evaluate(SHELF, make_plan(("W1", "A", 30))).stock[0, 0]
    assert position(after.problem)[0] == closing == 550
    assert "will not sell in time: 120 units" in after.notes[0]
    assert after.notes[1] == "Too old to ship, and gone: 50 units."


@pytest.mark.parametrize(
    ("count", "expected"),
    [
        (450, {"fresh": 450, "held": 70}),
        (650, {"ageing": 140, "fresh": 500, "held": 70, "Counted after W1": 10}),
    ],
)
def test_a_count_is_of_the_batches_that_are_free_to_sell(count, expected):
    assert batches(rolled(SHELF, 0, {"counted": count}).problem) == expected


def test_a_count_file_leaves_out_what_is_blocked():
    source = ("stock.csv", b"Item,Batch,Quantity,Status\nA,1,40,Free\nA,2,9,Blocked\nA,3,2,\n")
    assert count_from_file(Entries(), source, SHELF, {}).entries.counted == {"A": 42}


def test_a_count_file_asks_about_an_unknown_status():
    source = ("stock.csv", b"Item,Counted stock,Status\nA,40,Active\n")
    asked = count_from_file(Entries(), source, SHELF, {})
    assert (asked.entries, [q.topic for q in asked.questions]) == (None, ["status Active"])
    answered = count_from_file(Entries(), source, SHELF, {"status Active": "Free"})
    assert answered.entries.counted == {"A": 40}


def test_a_demand_file_gives_only_the_forecast():
    def taken(text):
        return demand_from_file(Entries(), ("new.csv", text), cut_at(BOOK, make_plan()), None, {})

    assert taken(b"Item,W2,W3\nA,0,9\n").entries.revised == {"W3": {"A": 9}}
    refused = taken(b"Order,Item,Quantity,Due\nSO-1,A,5,2026-11-10\n")
    assert refused.entries is None and "list of orders" in refused.faults[0].remedy


def test_batches_are_carried_without_dates():
    problem = make_problem([[30, 0]], stock_on_hand=(batch("1", 20), batch("2", 20)))
    assert batches(rolled(problem, 5).problem) == {"2": 10, "Made in W1": 5}


def test_data_that_has_moved_on_loses_the_shipped_orders_and_keeps_those_that_were_changed():
    orders = (BOOK.orders[0], order("2", 20, 3), order("4", 5, 9))
    data = replace(BOOK, periods=BOOK.periods[1:], demand=((70, 0),), orders=orders)
    assert position(rolled(BOOK, 250, data=data).problem)[2] == {"2": 20, "4": 5}


def test_an_order_that_a_newer_list_still_has_did_not_take_its_stock():
    data = replace(BOOK, orders=(order("2", 200, 9), order("3", 50, 8)))
    after = rolled(BOOK, 600, data=data, newer=NewerData(orders=True)).problem
    assert position(after) == (300, 0, {"2": 200, "3": 50})


@pytest.mark.parametrize("seed", range(40))
def test_with_no_news_the_rest_of_the_plan_ships_each_order_on_the_same_day(seed):
    random = Random(seed)
    costs = (20, 50) if seed % 2 else (None, 50)  # an owed forecast loses its days: see the docs
    problem = plant(
        tuple(random.randrange(1500) for _ in range(3)),
        *(
            order(str(k), random.randrange(1, 500), random.randrange(-2, 23), late_cost=cost)
            for k, cost in enumerate(random.choices(costs, k=12))
        ),
        demand_due="daily" if seed % 2 else None,
        item={"initial_backorder": random.choice((0, 80)), "hold_hours": random.choice((0, 30))},
        stock_on_hand=tuple(batch(str(k), 150, random.randrange(-1, 25)) for k in range(3)),
    )
    plan = make_plan(*((f"W{t}", "A", random.randrange(1, 2400)) for t in (1, 2, 3)))
    old, after = evaluate(problem, plan), replan(cut_at(problem, plan))
    new = evaluate(after.problem, after.start)
    assert {x.order.number: (x.complete, x.days_late) for x in new.orders} == {
        x.order.number: (x.complete, x.days_late)
        for x in old.orders
        if x.complete is None or x.complete >= day(7).date()
    }
    assert new.stock - new.backorders == pytest.approx((old.stock - old.backorders)[:, 1:])
    assert new.cost.late == pytest.approx(old.costs_by("period")["late"][1:].sum())
