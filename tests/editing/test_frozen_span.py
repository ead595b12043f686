"""Keeping a released plan steady."""

from dataclasses import replace

import pytest

from planner.core.checker import check
from planner.core.problem import Pin
from planner.editing.frozen_span import freezable, frozen, thawed, usual_change_cost
from planner.replanning.replan import roll_forward, week_of
from planner.replanning.totals import Totals
from tests.builders import make_plan, make_problem
from tests.editing.plants import best

PROBLEM = make_problem([[10, 20, 5], [30, 40, 5]], pins=(Pin(period="W1", item="A"),))
LOTS = [("W1", "A", 10), ("W1", "B", 30), ("W2", "B", 45), ("W2", "A", 25)]
PLAN = make_plan(*LOTS)


def test_the_span_holds_its_lots_and_leaves_the_rest_free():
    problem = frozen(PROBLEM, PLAN, 1)
    assert check(problem, make_plan(*LOTS[:2], ("W3", "A", 1))).is_valid
    assert not check(problem, make_plan(*LOTS[1::-1])).is_valid
    assert not check(problem, make_plan(LOTS[0], ("W1", "B", 31))).is_valid
    assert thawed(problem) == PROBLEM


def test_a_shortfall_is_made_up_after_the_span():
    rolled = roll_forward(week_of(PROBLEM, PLAN), Totals(made={"A": 2}))
    free = check(rolled.problem, best(rolled.problem).plan).evaluation
    steady = check(rolled.problem, best(frozen(rolled.problem, rolled.start, 1)).plan).evaluation
    assert free.made[0, 0] >= 28 - 1e-6
    assert steady.made[0].tolist() == pytest.approx([25, 8])


def test_the_span_ends_before_a_period_that_can_no_longer_run():
    assert freezable(PROBLEM, PLAN, 2) == (2, None)
    short = make_problem(PROBLEM.demand, periods={"W2": {"capacity_minutes": 50}})
    assert freezable(short, PLAN, 1) == (1, None)
    count, reason = freezable(short, PLAN, 2)
    assert (count, reason.rule, reason.period) == (1, "capacity", "W2")


def test_the_span_ends_where_its_stock_would_not_fit_a_later_warehouse():
    problem = make_problem([[10, 20, 0], [30, 40, 0]], periods={"W3": {"warehouse_space": 2}})
    count, reason = freezable(problem, PLAN, 2)
    assert (count, reason.rule, reason.period) == (1, "warehouse", "W3")


def test_the_usual_change_cost_follows_the_plants_money():
    assert usual_change_cost(PROBLEM) == 5
    assert usual_change_cost(replace(PROBLEM, changeover_cost_per_minute=1e6)) == 5e6
    assert usual_change_cost(make_problem([[200]])) == 10
