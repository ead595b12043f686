"""Problems and results that use every stored field."""

import math
from datetime import datetime

from planner.core.checker import check
from planner.core.problem import (
    ChangeoverRule,
    Delivery,
    Downtime,
    Line,
    LineItem,
    LinePeriod,
    Material,
    Pin,
    Recipe,
    Shift,
    Syrup,
    Tank,
)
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


def problem_with_every_sheet():
    own = ((0, math.inf), (None, 0))
    return make_problem(
        [[100], [20]],
        item={"unit_cost": 2, "space_per_unit": 0.5, "max_cover": 2, "excess_cost": 3},
        items={"A": {"closing_stock": 5, "closing_cost": 4}},
        period={"warehouse_space": 900, "overflow_cost": 1.5},
        syrups=(Syrup(name="S", mixing_minutes=30, keeps_hours=24),),
        lines=(
            Line(name="L1", clean_every_hours=8, cleaning_minutes=20, cleaning_cost=5),
            Line(name="L2", initial_item="B", changeover_minutes=own, changeover_costs=own),
        ),
        line_items=tuple(
            LineItem(line=line, item=item, minutes_per_unit=2, min_lot=3)
            for line in ("L1", "L2")
            for item in "AB"
        ),
        line_periods=(LinePeriod(line="L2", period="W1", capacity_minutes=500, max_lots=2),),
        carry_over=True,
        min_lot_within_period=True,
        pins=(Pin(period="W1", item="A", line="L1"),),
        tanks=(Tank(name="T1", litres=500, lines=("L1", "L2")),),
        materials=(Material(name="Cap", initial_stock=9, lead_periods=1, unit="pieces"),),
        recipes=(Recipe(item="A", material="Cap", per_unit=6),),
        deliveries=(Delivery(material="Cap", period="W1", quantity=600),),
        closing_cover=0.5,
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
