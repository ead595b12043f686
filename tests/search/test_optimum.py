"""Every method against a search over all running orders, on seeded tiny problems."""

import math
import random
from dataclasses import replace

import pytest

from planner import Syrup, check
from planner.generator import paper_case, random_plant
from planner.model.structure import structure_of
from planner.search.bounds.prove import NO_CLOCK
from planner.search.messages import Infeasible, NewBound, Note
from tests import random_problems as drawn
from tests.brute_force import best_on_a_grid, brute_force
from tests.builders import make_problem
from tests.random_problems import random_problem
from tests.search.in_process import METHODS, run


def highest_bound(messages):
    return max((message.bound for message in messages.get(NewBound, [])), default=0)


def assert_all_reach(optimum, problem, solver, methods=METHODS):
    for method in methods:
        findings, messages = run(problem, method, solver)
        if math.isinf(optimum):
            assert findings.best is None and Infeasible in messages, method
            continue
        assert check(problem, findings.best.plan).is_valid, method
        assert findings.cost == pytest.approx(optimum, rel=1e-5, abs=1e-4), method
        assert highest_bound(messages) <= optimum * (1 + 1e-5) + 1e-4, method
        assert Note not in messages, method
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


@pytest.mark.parametrize("seed", range(500, 524))
def test_two_lines_with_and_without_rules_and_pins(seed):
    extras = (drawn.no_syrup,) * (seed % 5 == 0) + (drawn.two_lines,)
    problem = random_problem(seed, items=2, rules=seed % 3 > 0, pins=seed % 2, extras=extras)
    assert_all_reach(brute_force(problem), problem, solver_of(seed))


STOCK_RULES = (drawn.warehouse, drawn.materials, drawn.max_cover, drawn.closing_stock)


@pytest.mark.parametrize("rules", [*((rule,) for rule in STOCK_RULES), STOCK_RULES])
@pytest.mark.parametrize(
    "plant", [(), (drawn.carry_over,), (drawn.two_lines,), (drawn.carry_over, drawn.two_lines)]
)
@pytest.mark.parametrize("seed", [600, 602])
def test_supply_and_stock_rules_alone_and_with_lines_and_carry_over(seed, plant, rules):
    name = f"{seed} {[extra.__name__ for extra in plant + rules]}"
    problem = random_problem(name, items=2, periods=2, rules=seed > 600, extras=plant + rules)
    assert_all_reach(brute_force(problem), problem, solver_of(seed))


@pytest.mark.parametrize("seed", range(900, 948))
def test_a_period_that_has_begun_with_rules_lines_pins_and_frozen_lots(seed):
    has_lines = seed % 4 == 3
    extras = [drawn.two_lines] if has_lines else []
    extras += [drawn.begun, drawn.frozen] if seed % 3 == 2 else [drawn.begun]
    problem = random_problem(
        seed, items=2 if has_lines else None, rules=seed % 5 > 0, pins=seed % 3 == 1, extras=extras
    )
    assert_all_reach(brute_force(problem), problem, solver_of(seed))


@pytest.mark.parametrize("seed", range(700, 730))
def test_no_plan_beats_the_bound_with_a_syrup_room_or_cleaning(seed):
    clock = ((drawn.syrup_room,), (drawn.cleaning,), (drawn.syrup_room, drawn.cleaning))[seed % 3]
    plant = (drawn.carry_over,) * (seed % 4 == 1) + (drawn.two_lines,) * (seed % 2 == 0)
    start = (drawn.begun,) if seed >= 718 else ()
    problem = random_problem(seed, items=2, periods=1, extras=plant + clock + start)
    best = best_on_a_grid(problem, (0, 11.5, 20, 40))
    for method in ("auto", "tree"):
        findings, messages = run(problem, method)
        assert findings.seconds_left > 0 and highest_bound(messages) <= best * (1 + 1e-6) + 1e-6
        assert findings.is_proven or messages[Note] == [Note(NO_CLOCK)]


@pytest.mark.parametrize("seed", range(800, 808))
def test_multiples_too_coarse_to_hit_the_tank_minimum(seed):
    draw, items, periods = random.Random(seed), 2 + seed % 2, 2 - seed % 2
    problem = make_problem(
        [[draw.choice((0, 10, 30)) for _ in range(periods)] for _ in range(items)],
        items={name: {"lot_multiple": draw.choice((17, 26, 45, 70))} for name in "ABC"},
        item={"backorder_cost": 6},
        syrups=(Syrup(name="S", min_litres=100),),
    )
    assert_all_reach(brute_force(problem), problem, "highs", ("tree",))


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
    assert_all_reach(run(problem, "ts")[0].cost, problem, "highs", ("auto", "tree", "hurried"))


@pytest.mark.parametrize("seed", range(400, 408))
def test_auto_equals_ts_over_a_horizon_longer_than_its_shares_reach(seed):
    problem = random_problem(seed, items=2, periods=9, rules=seed % 2 == 0)
    assert_all_reach(run(problem, "ts")[0].cost, problem, "highs", ("tree",))


@pytest.mark.parametrize("seed", range(3))
def test_the_tree_equals_dl_with_carry_over_families_and_minimum_lots(seed):
    plant = random_plant(seed, items=5, syrups=2, periods=3, carry_over=True)
    items = [
        replace(item, min_lot=1.5 * max(demand), holding_cost=0.3 * item.holding_cost)
        for item, demand in zip(plant.items, plant.demand, strict=True)
    ]
    problem = replace(plant, items=tuple(items), min_lot_within_period=seed > 0)
    assert len(structure_of(problem).families) > 0
    assert_all_reach(run(problem, "dl")[0].cost, problem, "highs", ("tree", "hurried"))


@pytest.mark.parametrize("seed", range(3))
def test_branching_on_changes_between_families_keeps_the_optimum(seed):
    problem = random_plant(seed, items=7, syrups=3, periods=2, load=1.1)
    assert len(structure_of(problem).families) > 1
    assert_all_reach(run(problem, "dl tight")[0].cost, problem, "highs", ("hurried",))


@pytest.mark.parametrize("klass", [1, 2, 3])
def test_the_papers_classes(klass):
    problem = paper_case(klass, seed=0)
    assert_all_reach(run(problem, "ts", "cbc")[0].cost, problem, "cbc", ("dl", "auto"))
