"""Small seeded plants with the rules mixed at random, and their plans."""

import math
import random

from planner.core.checker import check
from planner.core.plan import Lot, Plan
from planner.core.problem import Syrup
from planner.solving import solve
from tests.builders import make_problem


def best(problem, start=None):
    result = solve(
        problem, method="dl", solver="highs", time_limit=30, gap=0, threads=1, start=start
    )
    assert result.status == "optimal"
    return result


def mixed_plant(seed):
    draw = random.Random(seed)
    names = "ABC"
    return make_problem(
        [[draw.choice([0, 30, 75, 140]) for _ in range(4)] for _ in names],
        items={
            name: {
                "syrup": draw.choice("ST"),
                "backorder_cost": draw.choice([0.2, 5, 100]),
                "initial_stock": draw.choice([0, 0, 50]),
                "initial_backorder": draw.choice([0, 0, 20]),
                "min_lot": draw.choice([0, 0, 90]),
                "lot_multiple": draw.choice([0, 0, 15]),
                "startup_minutes": draw.choice([0, 8]),
                "startup_cost": draw.choice([0, 25]),
                "safety_stock": draw.choice([0, 0, 20]),
                "safety_cost": 2,
            }
            for name in names
        },
        periods={
            f"W{t}": {
                "capacity_minutes": draw.choice([120, 200, 400]),
                "max_tanks": draw.choice([2, 3, 5]),
                "max_lots": draw.choice([None, 1, 3]),
                "overtime_minutes": draw.choice([0, 40]),
                "overtime_cost": 3,
            }
            for t in range(1, 5)
        },
        syrups=tuple(Syrup(name=name, min_litres=draw.choice([0, 45])) for name in "ST"),
        tank_litres=100,
        changeover_minutes=tuple(
            tuple(draw.choice([5, 10, 40, 40, math.inf]) for _ in names) for _ in names
        ),
        carry_over=draw.random() < 0.6,
        initial_item=draw.choice([None, "A"]),
    )


def some_valid_plan(problem, seed):
    """Random lots, each kept if the checker allows it. Quick, and far from the best."""
    draw, lots = random.Random(seed), ()
    for period in problem.periods:
        for _ in range(6):
            lot = Lot(
                period.name, draw.choice(problem.items).name, draw.choice([0, 45, 60, 90, 150])
            )
            if check(problem, Plan((*lots, lot))).is_valid:
                lots += (lot,)
    return Plan(lots)
