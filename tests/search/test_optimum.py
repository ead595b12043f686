"""Every method against a search over all running orders, on seeded tiny problems."""

import math
from dataclasses import replace

import pytest

from planner import check
from planner.generator import paper_case, random_plant
from tests.builders import make_problem
from tests.random_problems import brute_force, random_problem
from tests.search.in_process import METHODS, run


def assert_all_reach(optimum, problem, solver, methods=METHODS):
    for method in methods:
        findings, messages = run(problem, method, solver)
        if math.isinf(optimum):
            assert findings.best is None and "infeasible" in messages, method
            continue
        assert check(problem, findings.best.plan).is_valid, method
        assert findings.cost == pytest.approx(optimum, rel=1e-5, abs=1e-4), method
        assert max(messages.get("bound", [0])) <= optimum * (1 + 1e-5) + 1e-4, method
        assert (findings.bound or 0) == pytest.approx(optimum, rel=1e-5, abs=1e-4), method


def solver_of(seed):
    return ("cbc", "highs")[seed // 2 % 2]


@pytest.mark.parametrize("seed", range(24))
def test_the_papers_problem_with_and_without_the_triangle_inequality(seed):
    problem = random_problem(seed, items=1 + seed % 3, triangle=seed % 2 == 0)
    assert_all_reach(brute_force(problem), problem, solver_of(seed))


@pytest.mark.parametrize("seed", range(100, 140))
def test_plant_rules_mixed_at_random(seed):
    problem = random_problem(seed, rules=True)
    assert_all_reach(brute_force(problem), problem, solver_of(seed))


@pytest.mark.parametrize("seed", range(200, 230))
def test_pins_among_plant_rules(seed):
    problem = random_problem(seed, rules=True, pins=True)
    assert_all_reach(brute_force(problem), problem, solver_of(seed))


@pytest.mark.parametrize("seed", range(300, 312))
def test_changeovers_that_depend_only_on_the_next_item(seed):
    problem = random_problem(seed, items=3, rules=True)

    def into(field):
        return (tuple(getattr(item, field) for item in problem.items),) * 3

    problem = replace(
        problem, changeover_minutes=into("startup_minutes"), changeover_costs=into("startup_cost")
    )
    assert_all_reach(brute_force(problem), problem, solver_of(seed))


@pytest.mark.parametrize("solver", ["cbc", "highs"])
@pytest.mark.parametrize(
    ("problem", "optimum"),
    [
        pytest.param(make_problem([[5]]), 0, id="one item"),
        pytest.param(make_problem([[5], [5]]), 10, id="two items"),
        pytest.param(make_problem([[5]] * 4), 30, id="every item in one period"),
        pytest.param(make_problem([[0, 0], [0, 0]]), 0, id="no demand"),
        pytest.param(
            make_problem([[0, 5], [0, 7]], periods={"W2": {"capacity_minutes": 0}}),
            10 + 5 + 7,
            id="a period with no capacity",
        ),
    ],
)
def test_edge_cases(problem, optimum, solver):
    assert brute_force(problem) == pytest.approx(optimum)
    assert_all_reach(optimum, problem, solver)


@pytest.mark.parametrize("seed", range(8))
def test_auto_equals_ts_where_brute_force_is_too_slow(seed):
    problem = random_plant(
        seed,
        items=5,
        syrups=3,
        periods=3 if seed < 4 else 2,
        triangle_inequality=seed % 2 == 0,
        carry_over=seed >= 4,
    )
    assert_all_reach(run(problem, "ts")[0].cost, problem, "highs", ("auto", "tree"))


@pytest.mark.parametrize("seed", range(400, 408))
def test_auto_equals_ts_over_a_horizon_longer_than_its_shares_reach(seed):
    problem = random_problem(seed, items=2, periods=9, rules=seed % 2 == 0)
    assert_all_reach(run(problem, "ts")[0].cost, problem, "highs", ("tree",))


@pytest.mark.parametrize("klass", [1, 2, 3])
def test_the_papers_classes(klass):
    problem = paper_case(klass, seed=0)
    assert_all_reach(run(problem, "ts", "cbc")[0].cost, problem, "cbc", ("dl", "auto"))
