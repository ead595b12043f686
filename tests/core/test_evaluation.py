"""Timeline, tanks, stock and costs, against figures worked out by hand."""

import math

import pytest

from planner.core.errors import InputError
from planner.core.evaluation import evaluate
from tests.builders import make_plan, make_problem


def timeline(problem, *lots):
    timed = evaluate(problem, make_plan(*lots)).lots
    return [(x.item, x.position, x.setup, x.setup_start, x.start, x.end) for x in timed]


def test_every_kind_of_cost():
    problem = make_problem(
        [[50, 100], [30, 0]],
        item={"startup_minutes": 5, "startup_cost": 7},
        items={"A": {"holding_cost": 2}, "B": {"safety_stock": 8, "safety_cost": 3}},
        period={"capacity_minutes": 100, "overtime_minutes": 50, "overtime_cost": 4},
        changeover_cost_per_minute=1.5,
    )
    cost = evaluate(problem, make_plan(("W1", "A", 70), ("W1", "B", 35), ("W2", "A", 60))).cost
    assert {kind: value for kind, value in cost.by_kind().items() if value} == {
        "holding": 20 * 2 + 5 + 5,
        "backorder": 20 * 100,
        "changeover": 15,
        "startup": 2 * 7,
        "safety": 2 * 3 * 3,
        "overtime": (5 + 70 + 10 + 35 - 100) * 4,
    }
    assert cost.total == 2177


def test_opening_stock_and_backorders_are_netted_and_open_backorders_are_charged():
    problem = make_problem([[10, 10, 10]], item={"initial_stock": 20, "initial_backorder": 5})
    evaluation = evaluate(problem, make_plan())
    assert evaluation.stock.tolist() == [[5, 0, 0]]
    assert evaluation.backorders.tolist() == [[0, 5, 15]]
    assert evaluation.cost.total == 5 + 2000
    assert evaluation.on_time_share == pytest.approx(15 / 30)


def test_without_carry_over_each_period_starts_clean_and_the_initial_item_is_ignored():
    problem = make_problem([[0, 0]] * 2, item={"startup_minutes": 5}, initial_item="A")
    assert timeline(problem, ("W2", "B", 3), ("W1", "A", 20), ("W1", "B", 0)) == [
        ("A", 1, "startup", 0, 5, 25),
        ("B", 2, "changeover", 25, 35, 35),
        ("B", 1, "startup", 0, 5, 8),
    ]


def test_with_carry_over_the_setup_lasts_through_idle_periods():
    problem = make_problem([[0] * 4] * 2, item={"startup_minutes": 5}, carry_over=True)
    assert timeline(problem, ("W1", "A", 20), ("W3", "A", 1), ("W4", "B", 1)) == [
        ("A", 1, "startup", 0, 5, 25),
        ("A", 1, "carried", 0, 0, 1),
        ("B", 1, "changeover", 0, 10, 11),
    ]


def test_a_changeover_is_read_from_row_to_column_and_charged_to_the_next_item():
    problem = make_problem([[0], [0]], changeover_minutes=((0, 10), (99, 0)))
    evaluation = evaluate(problem, make_plan(("W1", "A", 40), ("W1", "B", 50)))
    assert evaluation.item_costs["changeover"].tolist() == [[0], [10]]
    assert evaluation.line_load == 0.1


def test_each_tank_is_needed_when_the_one_before_runs_dry():
    problem = make_problem([[0], [0]], item={"syrup_per_unit": 2}, tank_litres=100)
    evaluation = evaluate(problem, make_plan(("W1", "A", 70), ("W1", "B", 50)))
    (use,) = evaluation.tanks
    assert (use.count, use.litres, use.last_litres) == (3, 240, 40)
    fills = [(fill.litres, fill.item, round(fill.needed_at, 9)) for fill in evaluation.tank_fills]
    assert fills == [(100, "A", 0), (100, "A", 50), (40, "B", 110)]


def test_float_noise_opens_no_tank_and_makes_no_shortage():
    problem = make_problem([[0.1 + 0.2], [0]], tank_litres=100)
    evaluation = evaluate(problem, make_plan(("W1", "A", 0.3), ("W1", "B", 99.7 + 1e-9)))
    assert evaluation.tanks[0].count == 1
    assert not evaluation.backorders.any()


def test_no_demand_and_no_capacity_divide_nothing_by_zero():
    evaluation = evaluate(make_problem([[0]], period={"capacity_minutes": 0}), make_plan())
    assert (evaluation.on_time_share, evaluation.line_load, evaluation.cost.total) == (1, 0, 0)


def test_every_unreadable_lot_is_named():
    lots = [("W9", "A", 1), ("W1", "Z", 1), *(("W1", "A", q) for q in (-1, math.nan, math.inf))]
    with pytest.raises(InputError) as raised:
        evaluate(make_problem([[0]]), make_plan(*lots))
    assert [(fault.record, fault.column) for fault in raised.value.faults] == list(
        enumerate(["Period", "Item", "Quantity", "Quantity", "Quantity"])
    )
