"""Scenarios and comparisons for a plant with orders."""

from dataclasses import replace

import pytest

from planner import workbook
from planner.core.checker import check
from planner.core.evaluation import evaluate
from planner.core.result import Result
from planner.scenarios import comparison, variants
from planner.scenarios.differences import describe_differences
from planner.scenarios.factors import factors_for
from planner.study import methods
from tests.builders import make_plan
from tests.replanning.test_rolling_orders import batch, day, order, plant

BOOK = plant(
    (500, 70, 0),
    order("0", 10, -2),
    order("1", 400, 0, customer="Supermarket A"),
    order("2", 200, 1, late_cost=3),
    order("3", 50, 8),
)
PLAN = make_plan(("W1", "A", 610), ("W2", "A", 70))


def side(problem, plan=PLAN, method="auto"):
    cost = check(problem, plan).cost
    result = Result(status="feasible", method=method, solver="cbc", seconds=1, plan=plan, cost=cost)
    return comparison.Side(method, problem, result)


def test_a_demand_change_scales_the_forecast_and_the_orders_of_its_period():
    variant = variants.scale_demand(BOOK, 10, period="W1")
    assert variant.demand == ((550, 70, 0),)
    assert [order.quantity for order in variant.orders] == [10, 440, 220, 50]


@pytest.mark.parametrize("first_day", [0, 2])
def test_the_late_cost_is_scaled_also_where_it_follows_the_backorder_cost(first_day):
    problem = replace(
        BOOK, periods=(replace(BOOK.periods[0], start=day(first_day)), *BOOK.periods[1:])
    )
    variant = factors_for(problem)["Costs"].apply(
        problem, {"percent": 50, "kind": "Late deliveries"}
    )
    before, after = (evaluate(one, make_plan()).cost for one in (problem, variant))
    assert after.late == pytest.approx(1.5 * before.late)
    assert after.backorder == before.backorder


def test_a_rush_order_has_a_day_and_a_number_of_its_own():
    rush = factors_for(BOOK)["Rush order"]
    answers = {"item": "A", "quantity": 30.0, "due": "Thu 5 Nov 2026"}
    twice = rush.apply(rush.apply(BOOK, answers), answers)
    assert twice.orders[-2:] == (order("Rush 1", 30, 3), order("Rush 2", 30, 3))
    assert (twice.demand, rush.name(answers)) == (
        BOOK.demand,
        "Rush order of 30 A by Thu 5 Nov 2026",
    )


def test_orders_stock_and_the_setting_show_in_the_differences():
    before = replace(BOOK, stock_on_hand=(batch("7", 40),), demand_due="period end")
    after = replace(
        BOOK,
        orders=(*BOOK.orders[:3], order("3", 60, 8), order("3", 5, 8)),
        stock_on_hand=(batch("7", 40, status="Blocked"),),
        demand_due="daily",
    )
    assert describe_differences(before, after) == [
        "Orders: 3, A, due 2026-11-10 from 50 to 60; 3, A, due 2026-11-10, row 2 (5) added",
        "Stock on hand: A, batch 7, Status from Free to Blocked",
        "Settings: Demand due from period end to daily",
    ]
    assert describe_differences(BOOK, replace(BOOK, demand_due="period end")) == []


def test_a_comparison_says_which_orders_become_late_or_on_time():
    rush = replace(BOOK, orders=(*BOOK.orders, order("R", 100, 0, late_cost=99)))
    base, other = side(BOOK), side(rush, make_plan(("W1", "A", 710), ("W2", "A", 70)))
    columns = ["Order", "Change", "Days late after"]
    assert comparison.orders_table(base, other)[columns].to_numpy().tolist() == [
        ["1", "Newly late", 1],
        ["R", "New and on time", 0],
    ]
    assert comparison.orders_table(other, base)["Change"].tolist() == ["No longer late"]
    assert comparison.lateness_table(base, other).to_numpy().tolist() == [
        ["A", "Newly late", 0, 30, "Mon 2 Nov"]
    ]
    figures = comparison.figures_table([base, other]).to_numpy().tolist()
    assert ["Order lines on time", "3 of 4", "3 of 5"] in figures
    sheets = comparison.comparison_sheets([base, replace(other, label="B")])
    assert len(sheets["Late orders"]) == 2 and workbook.tables_workbook(sheets)


def test_the_verdict_on_ts_and_dl_says_that_their_lateness_is_chance():
    late = make_plan(("W1", "A", 600), ("W2", "A", 80))
    sentences = methods.verdict([side(BOOK, method="ts").result, side(BOOK, late, "dl").result])
    assert "do not see the days" in sentences[1]
    assert sentences[1].endswith("Late deliveries cost 180 for DL.")
