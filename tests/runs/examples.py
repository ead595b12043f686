"""Problems and results that use every stored field."""

import math
from datetime import datetime

from planner.core.checker import check
from planner.core.problem import ChangeoverRule, Downtime, Pin, Shift, Syrup
from planner.core.result import Options, Progress, Result, Stats
from tests.builders import make_plan, make_problem

OPTIONS = Options(method="dl", solver="highs", time_limit=12.5, gap=0.01, threads=2, seed=7)
PLAN = make_plan(("W1", "A", 100), ("W1", "B", 50.125), ("W2", "B", 0), ("W2", "A", 80))
PIN = Pin(period="W1", item="A", quantity=100, position=1)


def problem_with_every_rule():
    return make_problem(
        [[100, 80], [20, 30], [0, 0]],
        item={"attributes": (("Pack", "Lata é"),), "startup_minutes": 5, "startup_cost": 3},
        items={"A": {"min_lot": 10, "lot_multiple": 10, "safety_stock": 5, "safety_cost": 2}},
        period={"capacity_minutes": None, "overtime_minutes": 60, "overtime_cost": 2},
        periods={
            "W1": {"start": datetime(2027, 3, 1), "end": datetime(2027, 3, 8), "max_lots": 3},
            "W2": {"start": datetime(2027, 3, 8), "end": datetime(2027, 3, 15)},
        },
        syrups=(Syrup(name="S", min_litres=50),),
        changeover_minutes=((0, None, math.inf), (15, 0, None), (None, None, 0)),
        changeover_costs=((0, 7, None), (None, 0, None), (None, None, 0)),
        changeover_rules=(
            ChangeoverRule(attribute="Item", from_value="*", to_value="*", minutes=20, cost=9),
        ),
        combine_changeovers="max",
        carry_over=True,
        initial_item="A",
        pins=(PIN,),
        shifts=(Shift(weekday=0, start_minute=1320, end_minute=360),),
        downtime=(
            Downtime(start=datetime(2027, 3, 2, 1), end=datetime(2027, 3, 2, 2), reason="Wash"),
        ),
        unit="cases",
        currency="R$",
    )


def full_result():
    return Result(
        status="feasible",
        method="dl",
        solver="highs",
        seconds=1.5,
        plan=PLAN,
        cost=check(problem_with_every_rule(), PLAN).cost,
        bound=60.0,
        stats=Stats(lp_relaxation=1.5, nodes=27, best_node=17, cuts={"Gomory": 8}),
        history=(Progress(0.1, None, 1.5), Progress(1.0, 72.25, 60.0)),
        messages=("Stopped at the time limit.",),
    )
