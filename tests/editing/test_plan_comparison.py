"""A and B need 100 a week for three weeks. Each lot costs 60 to start, and a unit 2 to make."""

import pytest

from planner.core.checker import check
from planner.core.evaluation import evaluate
from planner.editing.plan_comparison import PlanComparison
from planner.editing.savings import improvement_in_words, own_plan_in_words
from tests.builders import make_plan, make_problem
from tests.reports.order_plants import order, plant

PROBLEM = make_problem([[100] * 3], item={"startup_cost": 60, "unit_cost": 2, "holding_cost": 0.1})
SAVED = make_plan(("W1", "A", 200), ("W3", "A", 100))  # 460 + 10, 0 and 260


def compared(*lots, problem=PROBLEM, saved=SAVED):
    return PlanComparison(evaluate(problem, make_plan(*lots)), evaluate(problem, saved))


def test_a_plan_for_one_week_is_compared_over_that_week_and_for_the_stock_that_it_leaves():
    comparison = compared(("W1", "A", 100))
    assert comparison.own.cost.total > 30_000
    assert own_plan_in_words(comparison, "the saved plan") == (
        "Your plan keeps every rule, but covers only W1. There it saves 210 on the saved plan "
        "(470). Counting the stock that each leaves, it costs about 30 more."
    )


def test_the_start_of_the_same_plan_costs_the_same():
    assert own_plan_in_words(compared(("W1", "A", 200)), "the saved plan") == (
        "Your plan keeps every rule, but covers only W1. There it costs the same as the saved plan."
    )


@pytest.mark.parametrize(
    ("lots", "words"),
    [
        ([("W1", "A", 200), ("W3", "A", 100)], "and costs the same as the best."),
        ([("W1", "A", 300)], "and saves 40 on the best (730)."),
        ([("W1", "A", 100), ("W3", "A", 200)], "and costs 9,990 more than the best (730)."),
        ([], "and costs 59,270 more than the best (730)."),
    ],
)
def test_a_plan_that_provides_for_every_week_or_for_none_is_compared_whole(lots, words):
    assert own_plan_in_words(compared(*lots), "the best") == f"Your plan keeps every rule, {words}"


def test_the_closing_stock_counts_for_neither_plan():
    problem = make_problem([[100, 0]], item={"closing_stock": 50})
    saved = make_plan(("W1", "A", 100), ("W2", "A", 50))
    comparison = compared(("W1", "A", 100), problem=problem, saved=saved)
    assert comparison.own.cost.closing == 2500
    assert (comparison.span, [one.cost for one in comparison.figures]) == ("W1", [0, 0])


def test_stock_that_nothing_needs_is_not_credited():
    problem = make_problem([[100, 100], [0, 100]], item={"unit_cost": 2})
    saved = make_plan(("W1", "A", 100), ("W2", "A", 100), ("W2", "B", 100))
    assert compared(("W1", "A", 900), problem=problem, saved=saved).catching_up_cost == -200


def test_only_the_orders_of_the_span_count():
    problem = plant(order("1", "A", 10, 0), order("2", "B", 10, 6), order("3", "A", 10, 8))
    saved = make_plan(("W1", "A", 20), ("W1", "B", 10))
    own, other = compared(("W1", "A", 10), problem=problem, saved=saved).figures
    assert (own.orders_on_time, other.orders_on_time, own.orders, own.owed) == (1, 2, 2, 10)


def test_a_solve_takes_no_credit_for_the_weeks_that_its_start_left_out():
    words = improvement_in_words(
        check(PROBLEM, make_plan(("W1", "A", 100))), evaluate(PROBLEM, SAVED)
    )
    assert "covered only W1" in words
