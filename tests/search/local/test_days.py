"""With days, no plan beats a bound, and the search finds what a brute force does."""

from dataclasses import replace
from datetime import timedelta

import pytest

from planner import Lot, Plan, Shift, check, solve
from planner.engines import engine_for
from planner.search.bounds.day_bounds import day_bounds, least_late_cost
from planner.search.local.annealer import Annealer
from tests.core.random_plants import random_rules, with_begun_period, with_days
from tests.core.test_orders import order, plant
from tests.day_simulation import Simulation, begun, small_plans, tiny_plant
from tests.search.in_process import run


def best_day_bound(problem, steps=45):
    bounds = day_bounds(problem.arrays, engine_for("highs"), 600)
    return max((bound for _, bound in zip(range(steps), bounds, strict=False)), default=0)


def annealed(problem):
    annealer = Annealer(problem)
    annealer.load(Plan())
    for _ in range(3):
        annealer.begin(heat=2)
        annealer.advance(1.0, 20_000)
    return check(problem, annealer.best_plan)


def is_at_most(bound, cost):
    return bound <= cost * (1 + 1e-6) + 1e-4


@pytest.mark.parametrize("seed", range(20))
def test_a_brute_force_beats_no_bound_and_not_the_search(seed):
    problem = tiny_plant(seed, items=2, lines=1)
    problem = begun(problem, seed) if seed >= 12 else problem
    simulation = Simulation(problem)
    costs = list(filter(None, map(simulation.run, small_plans(problem))))
    least, found = min(cost for cost, _, _ in costs), annealed(problem)
    assert is_at_most(least_late_cost(problem.arrays), min(late for _, late, _ in costs))
    assert found.is_valid
    assert found.cost.total <= least * 1.02
    for bound in (
        best_day_bound(problem),
        run(problem, "auto")[0].bound,
        run(problem, "ts")[0].bound,
    ):
        assert is_at_most(bound, min(least, found.cost.total))


@pytest.mark.parametrize("seed", range(20))
def test_the_bounds_by_day_hold_beside_every_other_rule(seed):
    problem = with_days(random_rules(seed, clock=seed % 2), seed)
    problem = with_begun_period(problem, seed) if seed >= 12 else problem
    found = annealed(problem)
    assert found.is_valid
    assert is_at_most(least_late_cost(problem.arrays), found.cost.late)
    assert is_at_most(best_day_bound(problem, steps=10), found.cost.total)


@pytest.mark.parametrize(
    ("hold_hours", "starts_at", "shift"),
    [
        (72, 0, Shift(weekday=4, start_minute=360, end_minute=720)),
        (0, 6, Shift(weekday=0, start_minute=0, end_minute=360)),
    ],
)
def test_the_day_bound_lets_units_that_miss_the_forecast_go_to_an_order(
    hold_hours, starts_at, shift
):
    later = timedelta(hours=starts_at)
    periods = tuple(
        replace(p, start=p.start + later, end=p.end + later, capacity_minutes=None)
        for p in plant().periods
    )
    item = {"minutes_per_unit": 1, "holding_cost": 1, "hold_hours": hold_hours}
    problem = plant(
        order("A", 360, 7, late_cost=5),
        forecast=(360, 0),
        item=item,
        periods=periods,
        shifts=(shift,),
    )
    report = check(problem, Plan((Lot("W1", "Cola", 360), Lot("W2", "Cola", 360))))
    assert (report.is_valid, report.cost.total) == (True, 0)
    assert is_at_most(best_day_bound(problem), 0)


def two_items_due_on_monday():
    """The line fills 1,000 a day, so one of the two orders is a day late, at 1 a unit."""
    one = plant(order("A", 1000, 0))
    return replace(
        one,
        items=(*one.items, replace(one.items[0], name="Tonic")),
        demand=((0, 0), (0, 0)),
        orders=(*one.orders, replace(order("B", 1000, 0), item="Tonic")),
        changeover_minutes=((0, 0), (0, 0)),
        changeover_cost_per_minute=0,
    )


def test_the_day_model_proves_lateness_that_comes_of_sharing_a_line():
    problem = two_items_due_on_monday()
    assert least_late_cost(problem.arrays) == 0
    result = solve(problem, time_limit=30)
    assert (result.status, result.cost.total) == ("optimal", pytest.approx(1000))


def test_lateness_that_an_item_has_alone_is_added_to_the_bound_by_period():
    problem = plant(order("A", 1000, 0), item={"hold_hours": 36, "unit_cost": 2})
    assert run(problem, "auto")[0].bound == pytest.approx(2000 + 1000 + 500)


def test_the_papers_models_say_that_they_plan_by_the_period_and_are_costed_by_the_day():
    problem = two_items_due_on_monday()
    result = solve(problem, method="dl", solver="highs", warm_start=False, time_limit=30)
    assert (result.status, result.cost.late) == ("feasible", pytest.approx(1000))
    assert result.bound == 0
    assert any("plan by the period" in message for message in result.messages)
