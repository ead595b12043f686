"""A first period that has begun, worked out by hand. A unit takes a minute and a litre."""

from dataclasses import replace

import pytest

from planner import Actual, Line, Order, Shift, StockBatch, Syrup, check
from planner.core.violations import Rule
from planner.editing.obstacles import closed_periods
from tests.builders import make_plan
from tests.core.clock_plants import FRI, SAT, THU, WED, WEEKDAYS, at, dated, room

NOW = at(WED, 14)


def begun(demand=((0, 0), (0, 0)), **changes):
    """The line works from 06:00 to 22:00 on weekdays, so 40 of its 80 hours are over."""
    return dated(demand, **{"shifts": WEEKDAYS, "plan_from": NOW, "initial_item": "A"} | changes)


def evaluated(problem, *lots):
    return check(problem, make_plan(*lots)).evaluation


def broken(problem, *lots):
    return [(v.rule, v.amount) for v in check(problem, make_plan(*lots)).violations]


def starts(evaluation):
    return [
        evaluation.moment(x.period, evaluation.elapsed(x.period, x.start)) for x in evaluation.lots
    ]


@pytest.mark.parametrize(
    ("changes", "minutes", "start"),
    [
        ({}, 2400, NOW),
        ({"busy_minutes": 30}, 2370, at(WED, 14.5)),
        ({"plan_from": at(WED, 23)}, 1920, at(THU, 6)),
        ({"shifts": (), "period": {"capacity_minutes": 6000}}, 6000 - 62 * 60, NOW),
    ],
)
def test_the_line_has_the_time_that_is_left_and_starts_now(changes, minutes, start):
    problem = begun(**changes)
    assert starts(evaluated(problem, ("W1", "A", minutes))) == [start]
    assert broken(problem, ("W1", "A", minutes)) == []
    assert broken(problem, ("W1", "A", minutes + 5)) == [(Rule.CAPACITY, 5)]


def test_overtime_that_has_passed_is_gone():
    line = begun(plan_from=at(SAT), period={"overtime_minutes": 300}).arrays.lines[0]
    assert (line.capacity.tolist(), line.overtime_minutes.tolist()) == ([0, 4800], [180, 300])


def test_the_lots_and_tanks_so_far_count_against_the_periods_limits():
    problem = begun(period={"max_lots": 2, "max_tanks": 3}, lots_so_far=2, tanks_so_far=2)
    assert broken(problem, ("W1", "A", 1000), ("W2", "B", 3000)) == []
    assert broken(problem, ("W1", "A", 1001)) == [(Rule.TANK_COUNT, 1)]
    assert broken(problem, ("W1", "B", 10)) == [(Rule.LOT_COUNT, 1)]


@pytest.mark.parametrize(("now", "start"), [(NOW, at(WED, 15)), (at(0, -0.25), at(0, 0.75))])
def test_no_batch_is_mixed_before_the_plan_starts(now, start):
    problem = dated(plan_from=now, initial_item="A", **room())
    assert starts(evaluated(problem, ("W1", "A", 100))) == [start]


def test_without_carry_over_only_the_first_period_begins_set_up():
    problem = begun(carry_over=False, item={"startup_cost": 7})
    carried = evaluated(problem, ("W1", "A", 5), ("W2", "A", 5))
    assert [(x.setup, x.setup_cost) for x in carried.lots] == [("carried", 0), ("startup", 7)]
    assert evaluated(problem, ("W1", "B", 5)).lots[0].setup_cost == 10


def test_only_the_rest_of_the_running_lot_may_miss_the_multiple():
    problem = begun(item={"lot_multiple": 100})
    assert broken(problem, ("W1", "A", 130), ("W1", "B", 100), ("W1", "A", 200)) == []
    assert broken(problem, ("W1", "B", 100), ("W1", "A", 130)) == [(Rule.LOT_MULTIPLE, 30)]
    assert broken(problem, ("W2", "A", 130)) == [(Rule.LOT_MULTIPLE, 30)]


@pytest.mark.parametrize(
    ("drawn", "mixed", "missing"),
    [(50, [], 0), (300, [], 0), (350, [350], 50), (500, [400], 0), (1300, [1000], 0),
     (1350, [1350], 50), (1900, [1600], 0)],
)  # fmt: skip
def test_an_open_tank_is_drawn_with_no_minimum_and_may_be_left(drawn, mixed, missing):
    problem = begun(syrups=(Syrup(name="S", min_litres=400, open_tank_litres=300),))
    assert [use.litres for use in evaluated(problem, ("W1", "A", drawn)).tanks] == mixed
    faults = [(Rule.TANK_MINIMUM, missing)] if missing else []
    assert broken(problem, ("W1", "A", drawn)) == faults


def test_an_open_tank_serves_no_later_period_and_takes_lots_when_no_tank_is_left():
    syrups = (Syrup(name="S", min_litres=100, open_tank_litres=300),)
    problem = begun(syrups=syrups, tanks_so_far=1000)
    assert broken(problem, ("W2", "A", 60)) == [(Rule.TANK_MINIMUM, 40)]
    evaluation = evaluated(problem, ("W1", "A", 100), ("W2", "A", 200), ("W2", "B", 201))
    assert closed_periods(evaluation)[Rule.TANK_COUNT][1:, 0].tolist() == [False, True]


def test_the_forecast_of_the_days_that_are_over_is_gone():
    problem = begun(((500, 500),), demand_due="daily", item={"orders_shipped": 100})
    assert problem.arrays.demand.tolist() == [[3 * 80, 500]]
    assert problem.arrays.daily.due[0, :6].tolist() == [80, 80, 80, 0, 0, 100]


def test_a_period_may_have_no_day_left():
    nights = (Shift(weekday=6, start_minute=22 * 60, end_minute=6 * 60),)
    problem = begun(
        ((0, 0),),
        shifts=nights,
        first=at(0, 6),
        plan_from=at(7, 4),
        orders=(Order(number="SO1", item="A", quantity=200, due=at(7), late_cost=3),),
    )
    assert problem.arrays.daily.days.of_period[0] == range(-7, 0)
    evaluation = evaluated(problem, ("W1", "A", 120))
    assert (evaluation.cost.holding, evaluation.cost.late) == (120, 7 * 80 * 3)


def held_plant(**item):
    """Of 500 in stock, 240 were filled from 22:00 to 02:00 last night, and are held for 48 h."""
    filled = Actual(line="X", item="A", quantity=240, start=at(WED, -2), end=at(WED, 2))
    return begun(
        ((0, 0),),
        item={"hold_hours": 48, "initial_stock": 500} | item,
        lines=(Line(name="X"),),
        filled_so_far=(filled,),
        orders=(Order(number="SO1", item="A", quantity=450, due=at(WED), late_cost=2),),
    )


def test_an_order_waits_for_the_stock_that_is_still_on_hold():
    evaluation = evaluated(held_plant())
    assert evaluation.cost.late == 2 * (190 + 70)
    assert [(peg.quantity, peg.ships, peg.is_waited_for) for peg in evaluation.pegs] == [
        (260, at(WED).date(), False),
        (120, at(THU).date(), True),
        (70, at(FRI).date(), True),
    ]
    assert evaluated(held_plant(counted_at=at(WED, 6))).cost.late == 0


def test_the_batch_that_is_used_last_is_the_one_on_hold():
    new = StockBatch(item="A", quantity=300, batch="New", best_before=at(90))
    old = StockBatch(item="A", quantity=200, batch="Old", best_before=at(60))
    pegs = evaluated(replace(held_plant(), stock_on_hand=(new, old))).pegs
    assert [(peg.source, peg.quantity) for peg in pegs] == [
        (old, 200),
        (new, 60),
        (new, 120),
        (new, 70),
    ]
