"""Demand by the day: the shipping rule against a simulation, and its corners one by one."""

import random
from collections import defaultdict
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

import pytest

from planner import (
    Downtime,
    InputError,
    Item,
    Lot,
    Order,
    Period,
    Plan,
    Problem,
    Shift,
    StockBatch,
    check,
)
from planner.core.cutting import rest_of, state_at
from planner.core.evaluation import evaluate
from planner.core.idle_rules import idle_rules
from tests.core.random_plants import random_plan, random_rules, with_begun_period, with_days
from tests.day_simulation import Simulation, begun, tiny_plant

MONDAY = datetime(2027, 3, 1)


def day(number):
    return MONDAY + timedelta(days=number)


def plant(*orders, forecast=(0, 0), item=None, **changes):
    """One item, of which the line fills 1,000 a day round the clock, for two weeks."""
    fields = {"minutes_per_unit": 1.44, "holding_cost": 0, "backorder_cost": 7} | (item or {})
    periods = tuple(
        Period(name=f"W{t + 1}", start=day(7 * t), end=day(7 * t + 7), capacity_minutes=7200)
        for t in range(2)
    )
    given = {"items": (Item(name="Cola", **fields),), "periods": periods, "demand": (forecast,)}
    return Problem(orders=orders, **given | changes)


def order(number, quantity, due, **fields):
    return Order(number=number, item="Cola", quantity=quantity, due=day(due), **fields)


def batch(quantity, best_before=None, **fields):
    expiry = None if best_before is None else day(best_before)
    return StockBatch(item="Cola", quantity=quantity, best_before=expiry, **fields)


def making(problem, *quantities):
    return evaluate(
        problem, Plan(tuple(Lot(f"W{t + 1}", "Cola", q) for t, q in enumerate(quantities)))
    )


@pytest.mark.parametrize("seed", range(300))
def test_a_simulation_gives_the_same_cost_and_the_same_day_for_every_order(seed):
    problem, draw, compared = tiny_plant(seed), random.Random(seed), 0
    problem = begun(problem, seed) if seed >= 150 else problem
    simulation, names = Simulation(problem), [item.name for item in problem.items]
    while compared < 4:
        plan = Plan(
            tuple(
                Lot(period.name, name, draw.choice((0, 50, 150, 400)), line.name)
                for period in problem.periods
                for line in problem.lines
                for name in draw.sample(names, draw.randint(0, len(names)))
            )
        )
        report, simulated = check(problem, plan), simulation.run(plan)
        assert report.is_valid == (simulated is not None)
        if simulated:
            compared += 1
            assert (report.cost.total, report.cost.late) == pytest.approx(simulated[:2])
            assert [status.complete for status in report.evaluation.orders] == simulated[2]


@pytest.mark.parametrize("seed", range(80))
def test_pegs_give_each_order_what_it_ships_and_take_no_more_than_a_source_has(seed):
    problem = with_days(random_rules(seed, clock=seed % 2), seed)
    problem = with_begun_period(problem, seed) if seed >= 40 else problem
    evaluation = evaluate(problem, random_plan(problem, seed))
    by_order, by_source = defaultdict(float), defaultdict(float)
    for peg in evaluation.pegs:
        by_order[peg.order] += peg.quantity
        by_source[peg.source] += peg.quantity
        assert peg.source is None or peg.source.item == problem.orders[peg.order].item
        assert evaluation.orders[peg.order].is_late or not peg.is_waited_for
    for k, status in enumerate(evaluation.orders):
        shipped = status.order.quantity - status.left_open if status.is_planned else 0
        assert by_order[k] == pytest.approx(shipped, abs=1e-3)
    assert all(taken <= source.quantity + 1e-3 for source, taken in by_source.items() if source)


@pytest.mark.parametrize("seed", range(30))
def test_the_rest_of_a_plan_ships_every_order_on_the_same_day(seed):
    problem = with_days(random_rules(seed, clock=True), seed)
    whole = evaluate(problem, random_plan(problem, seed))
    if (whole.load_minutes > min(line.capacity.min() for line in problem.arrays.lines)).any():
        whole = evaluate(problem, Plan(whole.plan.lots[::4]))
    start, end = problem.periods[0].start, problem.periods[-1].end
    state = state_at(whole, start + (end - start) * random.Random(seed).random() / 2)
    rest = evaluate(problem, rest_of(whole, state), state)
    assert [status.complete for status in rest.orders] == [s.complete for s in whole.orders]


def test_orders_use_up_the_forecast_but_an_overdue_one_does_not():
    orders = order("A", 300, 2), order("B", 900, 8), order("Old", 50, -3), order("Far", 70, 14)
    assert plant(*orders, forecast=(1000, 600)).arrays.demand.tolist() == [[1050, 900]]


def test_a_daily_forecast_falls_on_the_days_of_the_shifts_whatever_is_down():
    shifts = tuple(Shift(weekday=d, start_minute=0, end_minute=0) for d in (0, 1, 2, 3, 4, 5))
    stop = Downtime(start=day(2), end=day(3))
    problem = plant(forecast=(600, 0), demand_due="daily", shifts=shifts, downtime=(stop,))
    assert problem.arrays.daily.due[0, :7].tolist() == [100] * 6 + [0]


def test_the_dearest_order_ships_first_and_the_other_in_parts():
    problem = plant(order("Old", 1500, 0), order("Dear", 1000, 1, late_cost=5))
    evaluation = making(problem, 2500)
    old, dear = evaluation.orders
    assert (old.complete, old.days_late, old.shipped_on_time) == (date(2027, 3, 3), 2, 1000)
    assert (dear.complete, dear.days_late) == (date(2027, 3, 2), 0)
    assert evaluation.cost.late == pytest.approx(2 * 500 * 7 / 7)
    assert evaluation.on_time_share == pytest.approx(2000 / 2500)


def test_a_unit_on_hold_is_in_stock_but_cannot_ship():
    evaluation = making(plant(order("A", 1000, 0), item={"hold_hours": 36}), 1000)
    assert evaluation.orders[0].complete == date(2027, 3, 3)
    assert evaluation.shipping.stock[0, :3].tolist() == pytest.approx([1000, 500, 0])
    assert evaluation.cost.late == pytest.approx(1000 + 500)


def test_an_open_order_is_late_for_each_midnight_and_one_after_the_last_day_is_not_planned():
    problem = plant(order("Open", 100, 11), order("Far", 100, 14), order("Old", 10, -3))
    still_open, far, old = making(problem, 10).orders
    assert (still_open.complete, still_open.days_late, still_open.left_open) == (None, 3, 100)
    assert (far.is_planned, far.complete, far.days_late) == (False, None, None)
    assert (old.complete, old.days_late) == (date(2027, 3, 1), 3)
    assert [notice.record for notice in idle_rules(problem)] == [1]


def test_a_quantity_that_a_file_has_rounded_does_not_make_an_order_late():
    evaluation = making(plant(order("A", 1000 / 3, 0)), 333.333333)
    assert (evaluation.orders[0].days_late, evaluation.cost.late) == (0, 0)


def test_weeks_that_begin_at_six_have_their_monday_and_not_the_next():
    six = timedelta(hours=6)
    periods = tuple(replace(p, start=p.start + six, end=p.end + six) for p in plant().periods)
    problem = plant(order("A", 5, 7), order("B", 9, 14), periods=periods)
    assert problem.arrays.demand.tolist() == [[0, 5]]


def test_a_first_week_from_sunday_night_has_seven_days_like_the_next():
    early = timedelta(hours=2)
    periods = tuple(replace(p, start=p.start - early, end=p.end - early) for p in plant().periods)
    daily = plant(forecast=(500, 500), demand_due="daily", periods=periods).arrays.daily
    assert daily.item_late_costs.tolist() == [[1, 1]]
    assert daily.due[0].tolist() == [0, *[100, 100, 100, 100, 100, 0, 0] * 2]


def test_a_due_time_in_another_zone_counts_on_the_plants_day():
    late_evening = replace(order("A", 5, 0), due=datetime(2027, 3, 1, 23, 30, tzinfo=UTC))
    problem = plant(late_evening, time_zone="Europe/Berlin")
    assert making(problem, 5).orders[0].due == date(2027, 3, 2)


def test_stock_on_hand_replaces_the_initial_stock_less_what_is_blocked_or_will_not_keep():
    stock = batch(500), batch(400, 4), batch(300, 2), batch(90, status="Quarantine"), batch(60, 40)
    problem = plant(
        order("A", 200, 1),
        order("B", 150, 3),
        order("C", 999, 4),
        item={"initial_stock": 77, "min_shelf_days": 1},
        stock_on_hand=stock,
    )
    uses = {use.batch.quantity: (use.usable, use.written_off) for use in problem.arrays.batch_uses}
    assert uses == {300: (200, 100), 400: (150, 250), 60: (60, 0), 500: (500, 0), 90: (0, 0)}
    assert problem.arrays.opening_balance.tolist() == [910]


UNDATED = (Period(name="W1", capacity_minutes=1), Period(name="W2", capacity_minutes=1))


@pytest.mark.parametrize(
    ("changes", "sheet", "column", "words"),
    [
        ({"orders": (replace(order("A", 1, 0), item="Fanta"),)}, "Orders", "Item", "not in Items"),
        ({"orders": (order("A", -1, 0),)}, "Orders", "Quantity", "Quantity is -1"),
        ({"orders": (order(" ", 1, 0),)}, "Orders", "Order", "no number"),
        ({"orders": (order("A", 1, 0),), "periods": UNDATED}, "Orders", "Due", "no dates"),
        ({"demand_due": "daily", "periods": UNDATED}, "Settings", "Demand due", "no dates"),
        ({"demand_due": "hourly"}, "Settings", "Demand due", "hourly"),
        ({"stock_on_hand": (batch(-5),)}, "Stock on hand", "Quantity", "Quantity is -5"),
    ],
)
def test_bad_input_names_its_place(changes, sheet, column, words):
    with pytest.raises(InputError) as error:
        replace(plant(), **changes)
    (fault,) = error.value.faults
    assert (fault.sheet, fault.column) == (sheet, column)
    assert words in fault.message
