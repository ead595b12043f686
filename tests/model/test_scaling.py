"""The units of money and quantity, and numbers that mean "never" or "no limit", change nothing."""

import random
from dataclasses import replace

import pytest

from planner import check
from planner.search.messages import Note
from tests import random_problems as drawn
from tests.builders import make_problem
from tests.search.in_process import METHODS, run


def in_other_units(problem, money, count, litres):
    """Every cost is ``money`` times as large, every quantity ``count`` times, and so on."""
    each = money / count
    factors = {
        **dict.fromkeys(["minutes_per_unit", "space_per_unit", "per_unit"], 1 / count),
        **dict.fromkeys(["holding_cost", "backorder_cost", "safety_cost", "unit_cost"], each),
        **dict.fromkeys(["excess_cost", "closing_cost"], each),
        **dict.fromkeys(["initial_stock", "initial_backorder", "min_lot", "lot_multiple"], count),
        **dict.fromkeys(["safety_stock", "closing_stock", "quantity"], count),
        **dict.fromkeys(["startup_cost", "overtime_cost", "overflow_cost"], money),
        "syrup_per_unit": litres / count,
        "min_litres": litres,
    }

    def converted(record):
        given = {name: value for name, value in vars(record).items() if name in factors and value}
        return replace(record, **{name: value * factors[name] for name, value in given.items()})

    tables = ("items", "syrups", "periods", "line_items", "pins")
    return replace(
        problem,
        **{table: tuple(map(converted, getattr(problem, table))) for table in tables},
        demand=tuple(tuple(count * amount for amount in row) for row in problem.demand),
        changeover_costs=tuple(tuple(money * c for c in row) for row in problem.changeover_costs),
        tank_litres=litres * problem.tank_litres,
    )


def assert_proved(problem, optimum, solver):
    for method in METHODS:
        findings, messages = run(problem, method, solver)
        assert findings.cost == pytest.approx(optimum, rel=1e-5, abs=0), method
        assert findings.is_proven and Note not in messages, method


@pytest.mark.parametrize("seed", range(16))
def test_the_optimum_is_the_same_in_any_units(seed):
    draw = random.Random(seed)
    extras = draw.sample([drawn.two_lines, drawn.warehouse, drawn.closing_stock], seed % 3)
    problem = drawn.random_problem(seed, items=3, periods=2, rules=seed % 2, extras=extras)
    money = draw.choice((1e-6, 1e-3, 16_000, 1e6))
    other = in_other_units(problem, money, draw.choice((1 / 80, 24, 2e4)), draw.choice((1e-3, 1e3)))
    assert_proved(other, money * run(problem, "dl")[0].cost, ("cbc", "highs")[seed // 2 % 2])


def with_backorder_cost(problem, cost):
    return replace(problem, items=tuple(replace(i, backorder_cost=cost) for i in problem.items))


@pytest.mark.parametrize("solver", ["cbc", "highs"])
@pytest.mark.parametrize("seed", range(4))
def test_never_late_whether_or_not_it_can_be_kept(seed, solver):
    problem = drawn.random_problem(seed, items=3, periods=2)
    if seed % 2:
        ample = (replace(p, capacity_minutes=400, max_tanks=9, max_lots=3) for p in problem.periods)
        problem = replace(problem, periods=tuple(ample))
    plan = run(with_backorder_cost(problem, 1e4), "dl")[0].best.plan
    never = with_backorder_cost(problem, 1e9)
    assert_proved(never, check(never, plan).cost.total, solver)


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_unlimited_capacity_lets_nothing_through_without_a_setup(solver):
    # One changeover in W1; holding 4 + 3 is then cheaper than another in W2, but for one item.
    problem = make_problem(
        [[5, 4], [6, 3]], period={"capacity_minutes": 1e9, "max_tanks": 10**6}, tank_litres=1e6
    )
    assert_proved(problem, 10 + 3, solver)
