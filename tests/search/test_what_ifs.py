"""Solving from a start: mending it, pricing its changes, and ending when nothing moves."""

import time

import pytest

from planner import Syrup, check, solve
from planner.core.evaluation import evaluate
from planner.core.result import Options
from planner.engines import engine_for
from planner.generator import random_plant
from planner.scenarios import line_time, supply
from planner.scenarios.what_if import what_if_options
from planner.search.context import Context
from planner.search.findings import Findings, Task
from planner.search.patience import Patience
from planner.search.plans.construction import first_plans
from planner.search.plans.trimming import trimmed
from planner.search.steadiness import Steadiness
from planner.solving.supervisor import UNSETTLED
from tests.builders import make_plan, make_problem

PROBLEM = make_problem([[5, 5], [5, 5]])
START = make_plan(("W1", "A", 5), ("W1", "B", 5), ("W2", "A", 5), ("W2", "B", 5))


@pytest.mark.parametrize(
    ("first_week", "price"),
    [
        ((("A", 5), ("B", 5)), 0),
        ((("A", 6), ("B", 5)), 20),
        ((("B", 5), ("A", 5)), 100),
        ((("A", 5),), 100),
        ((("A", 5), ("B", 0)), 120),
    ],
)
def test_each_kind_of_change_has_its_price(first_week, price):
    plan = make_plan(*(("W1", *lot) for lot in first_week), ("W2", "A", 5), ("W2", "B", 5))
    assert Steadiness(PROBLEM, START, 100).price(evaluate(PROBLEM, plan)) == pytest.approx(price)


@pytest.mark.parametrize(
    ("demand", "base_cost", "price"),
    [
        (5, 8, 2e-4 * 8),
        (5, 1e6, 2e-4 * 10),  # the overload has ended, and a plan needs one changeover
        (1000, 10_000, 2e-4 * 10_000),  # it has not
        (1e6, 1e8, 5),  # half a changeover
    ],
)
def test_a_what_ifs_price_of_a_change_follows_its_own_cost(demand, base_cost, price):
    options = what_if_options(make_problem([[demand], [demand]]), base_cost)
    assert options.change_cost == pytest.approx(price)


def test_a_quantity_changes_only_where_that_pays():
    problem = make_problem([[7, 5], [5, 4]])  # 2 of A are late at 100, and 1 of B is left at 1
    options = Options(change_cost=100)
    task = Task(problem=problem, options=options, deadline=time.monotonic() + 60, start=START)
    resized = Context(Findings(task), engine_for("highs")).resize(START, is_steady=True)
    assert [lot.quantity for lot in resized.lots] == pytest.approx([7, 5, 5, 5])


@pytest.mark.parametrize(
    ("rules", "left"),
    [
        ({"period": {"capacity_minutes": 180}}, [100, 70]),
        ({"period": {"capacity_minutes": 180}, "item": {"lot_multiple": 50}}, [100, 50]),
        ({"period": {"capacity_minutes": 180}, "item": {"min_lot": 80}}, [100]),
        ({"period": {"max_lots": 1}}, [100]),
        ({"syrups": (Syrup(name="S", min_litres=300),)}, []),
    ],
)
def test_trimming_cuts_no_more_than_the_rules_ask(rules, left):
    plan = make_plan(("W1", "A", 100), ("W1", "B", 100))
    assert [
        lot.quantity for lot in trimmed(make_problem([[100], [100]], **rules), plan).lots
    ] == left


@pytest.mark.parametrize("seed", range(4))
def test_a_trimmed_plan_keeps_the_rules_of_a_plant_that_has_lost_time_and_a_tank(seed):
    size = {"items": 12, "syrups": 4, "periods": 3, "lines": 2}
    plant = random_plant(seed, **size, room=True, cleaning=True, materials=True, warehouse=True)
    plan = next(first_plans(plant))
    worse = supply.without_tank(line_time.scale_capacity(plant, -30), plant.tanks[-1].name)
    assert not check(worse, plan).is_valid
    mended = trimmed(worse, plan)
    assert check(worse, mended).is_valid and len(mended.lots) > len(plan.lots) / 2


def test_a_solve_with_no_time_gives_the_mended_start():
    problem, start = make_problem([[500], [600]]), make_plan(("W1", "B", 600), ("W1", "A", 500))
    result = solve(problem, start=start, time_limit=0.001, change_cost=50, patience=1)
    assert result.plan == make_plan(("W1", "B", 600), ("W1", "A", 390))
    assert UNSETTLED in result.messages


def test_patience_ends_a_search_that_no_proof_would():
    plant = random_plant(0, items=12, syrups=4, periods=3, lines=2, room=True)
    result = solve(plant, time_limit=3600, gap=0, patience=0.1)
    assert (result.status, UNSETTLED in result.messages) == ("feasible", False)


def test_patience_counts_from_the_last_gain_and_grows_with_the_search(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(time, "process_time", lambda: clock[-1])
    findings = Findings(Task(problem=PROBLEM, options=Options(patience=3), deadline=0))
    patience = Patience(findings)

    def is_spent_at(seconds, plan=None):
        def step():
            clock.append(seconds)
            findings.offer(plan)
            yield

        list(patience.count(step()))
        return patience.is_spent

    assert not is_spent_at(9)  # there is no plan yet
    assert not is_spent_at(10, make_plan()) and not is_spent_at(19)
    assert not is_spent_at(19.5, START) and not is_spent_at(38)
    clock.append(1000)  # the bound search had its turn
    assert not is_spent_at(1000.5) and is_spent_at(1002)
