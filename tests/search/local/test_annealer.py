"""The compiled search against the evaluator and the checker, which share no code with it."""

import math
from dataclasses import replace

import pytest

from planner import Plan, check
from planner.generator import random_plant
from planner.search.local.annealer import Annealer
from planner.search.local.parameters import PARAMETERS, ROUNDS, parameters_for
from planner.search.plans.construction import first_plans
from planner.search.steadiness import Steadiness
from tests.brute_force import brute_force
from tests.builders import make_plan
from tests.core.random_plants import random_plan, random_rules, with_begun_period, with_days
from tests.core.test_begun_period import begun as begun_plant
from tests.random_problems import begun, frozen, random_problem


def has_early_overtime(evaluation):
    """The search takes all overtime to follow the last shift, so its stops may fall otherwise."""
    return any(
        load > clock.minutes and most > clock.minutes + 1e-3
        for use in evaluation.lines
        for load, most, clock in zip(
            use.load_minutes, use.line.most_minutes, use.line.clocks, strict=True
        )
    )


def fills_after_closing(evaluation):
    """The search takes such a lot as filled when its line closes."""
    return any(
        work.quantity and max(work.end - 1e-3, work.start + 1e-6) > most
        for use in evaluation.lines
        for works, most in zip(use.work, use.line.most_minutes, strict=True)
        for work in works
    )


@pytest.mark.parametrize("seed", range(320))
def test_after_random_moves_its_cost_and_verdict_are_the_checkers(seed):
    problem = random_rules(seed, pins=seed % 3 == 0, clock=seed % 2)
    problem = with_days(problem, seed) if 120 <= seed < 260 else problem
    problem = with_begun_period(problem, seed) if seed >= 200 else problem
    start = random_plan(problem, seed)
    steadiness = Steadiness(problem, start, 25 * (seed % 4 == 0))
    annealer = Annealer(problem, steadiness, seed=seed)
    annealer.load(start)
    annealer.begin(heat=30)
    for share in (0.05, 0.1, 0.3, 0.6, 0.9, 1.0):
        annealer.advance(share, 1500)
        search, report = annealer.state.search, check(problem, annealer.present_plan)
        is_timed = problem.arrays.has_stops or problem.has_days
        if is_timed and has_early_overtime(report.evaluation):
            continue
        if problem.has_days and fills_after_closing(report.evaluation):
            continue
        score = report.cost.total + steadiness.price(report.evaluation)
        assert search["cost"] == pytest.approx(score, rel=1e-6, abs=1e-3)
        assert (search["broken"] == 0) == report.is_valid, report.violations
    if best := annealer.best_plan:
        report = check(problem, best)
        assert report.violations == () or has_early_overtime(report.evaluation)


def annealed(problem, rounds=6):
    annealer = Annealer(problem)
    annealer.load(Plan())
    for _ in range(rounds):
        annealer.begin(heat=2)
        annealer.advance(1.0, 20_000)
    return annealer


@pytest.mark.parametrize("extras", [(), (begun,), (begun, frozen)])
def test_it_finds_most_tiny_optima_and_never_less(extras):
    reached = 0
    for seed in range(20):
        problem = random_problem(seed, rules=True, pins=seed % 2 == 0, extras=extras)
        optimum, cost = brute_force(problem), annealed(problem).best_cost
        assert cost >= optimum * (1 - 1e-5) - 1e-6
        reached += cost <= optimum * 1.02 + 1e-6 or math.isinf(optimum)
    assert reached >= 17


def test_resizing_a_syrup_whole_finds_cheaper_plans_under_a_tank_minimum():
    def total(parameters):
        costs = []
        for seed in range(6):
            annealer = Annealer(random_plant(seed), seed=seed, parameters=parameters)
            annealer.load(Plan())
            annealer.begin(ROUNDS.hot)
            annealer.advance(1.0, 150_000)
            costs.append(annealer.best_cost)
        return math.prod(costs) ** (1 / len(costs))

    assert total(PARAMETERS) < 0.99 * total(replace(PARAMETERS, change_setups=0, resize_stretch=0))


def test_a_window_never_loses_the_best_plan():
    problem = random_rules(3, room=True)
    annealer = annealed(problem, rounds=1)
    before = annealer.best_cost
    annealer.begin_window(50, range(1, 3), [0])
    annealer.advance(0.2, 2000)
    assert check(problem, annealer.best_plan).cost.total == pytest.approx(annealer.best_cost)
    assert annealer.best_cost <= before


def round_on_estimates(problem, seed):
    annealer = Annealer(problem, seed=seed, parameters=parameters_for(problem.arrays))
    annealer.load(Plan())
    annealer.begin(ROUNDS.hot, is_exact=False)
    for step in range(1, 51):
        annealer.advance(step / 50, 6000)
        if step == 1:
            annealer.forget_best()
    return annealer


@pytest.mark.parametrize("seed", range(4))
def test_a_round_on_estimated_waits_ends_with_a_true_plan_that_beats_the_constructed_one(seed):
    problem = random_plant(seed, lines=3, items=60, syrups=15, periods=6, room=True, materials=True)
    annealer = round_on_estimates(problem, seed)
    report = check(problem, annealer.best_plan)
    assert report.violations == ()
    assert report.cost.total == pytest.approx(annealer.best_cost)
    assert report.cost.total < check(problem, next(first_plans(problem))).cost.total


def test_a_replan_takes_back_needless_changes_that_hold_each_other_in_full_weeks():
    """Two items have swapped 300 units between two weeks, which neither costs nor saves a thing."""
    free = {
        "changeover_minutes": ((0,) * 4,) * 4,
        "item": {"holding_cost": 0, "initial_stock": 300},
    }
    problem = begun_plant(((600, 1200, 1500),) * 4, **free)
    start = make_plan(*((f"W{t + 1}", j, (600, 1200, 1200)[t]) for t in range(3) for j in "ABCD"))
    moved = [0] * 4 + [300, -300, 0, 0, -300, 300, 0, 0]
    drifted = (replace(x, quantity=x.quantity + k) for x, k in zip(start.lots, moved, strict=True))
    annealer = Annealer(problem, Steadiness(problem, start, 50))
    annealer.load(Plan(tuple(drifted)))
    annealer.begin(heat=1e-6)
    annealer.advance(1.0, 500)
    assert annealer.best_plan == start
