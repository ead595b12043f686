"""Plants of each kind that a scenario must work on, and results with chosen figures."""

import math
from datetime import datetime, timedelta

from planner.core.checker import check
from planner.core.evaluation import Cost
from planner.core.problem import ChangeoverRule, Downtime, Pin, Shift
from planner.core.result import Result, Stats
from planner.scenarios.comparison import Side
from tests.builders import make_plan, make_problem

MONDAY = datetime(2026, 11, 2)
DEMAND = [[100, 200], [50, 0], [10, 10]]


def plain_plant(**changes):
    return make_problem(DEMAND, **changes)


def calendar_plant(*, capacity=None, hours=(6, 14), **changes):
    """Two weeks of five shifts; the second loses two hours to downtime."""
    week = timedelta(days=7)
    stop = MONDAY + week + timedelta(days=1, hours=hours[0])
    return plain_plant(
        period={"capacity_minutes": capacity},
        periods={
            f"W{t + 1}": {"start": MONDAY + t * week, "end": MONDAY + (t + 1) * week}
            for t in range(2)
        },
        shifts=tuple(
            Shift(weekday=day, start_minute=hours[0] * 60, end_minute=hours[1] * 60)
            for day in range(5)
        ),
        downtime=(Downtime(start=stop, end=stop + timedelta(hours=2)),),
        **changes,
    )


def ruled_plant():
    """Every plant rule, with changeovers from rules and one cell that overrides them."""
    rules = {"min_lot": 5, "lot_multiple": 5, "safety_stock": 5, "safety_cost": 2}
    return calendar_plant(
        item=rules | {"startup_minutes": 5, "startup_cost": 3},
        items={name: {"attributes": (("Pack", name.lower()),)} for name in "ABC"},
        changeover_minutes=((None, 7, None), (None,) * 3, (None,) * 3),
        changeover_rules=(
            ChangeoverRule(attribute="Pack", from_value="*", to_value="*", minutes=20),
            ChangeoverRule(attribute="Pack", from_value="b", to_value="c", minutes=40, cost=9),
            ChangeoverRule(attribute="Pack", from_value="c", to_value="a", minutes=math.inf),
        ),
        carry_over=True,
        initial_item="A",
        pins=(Pin(period="W1", item="B", quantity=50),),
    )


def make_result(cost, bound, *, method="auto", status=None, seconds=1.0, **stats):
    kinds = dict.fromkeys(("backorder", "changeover", "startup", "safety", "overtime"), 0.0)
    usual = "no_plan" if cost is None else "optimal" if cost == bound else "feasible"
    return Result(
        status=status or usual,
        method=method,
        solver="cbc",
        seconds=seconds,
        cost=None if cost is None else Cost(holding=float(cost), **kinds),
        bound=None if bound is None else float(bound),
        stats=Stats(**stats),
    )


def make_side(label, problem, *lots, gap=0.0):
    plan = make_plan(*lots)
    cost = check(problem, plan).cost
    result = Result(
        status="feasible" if gap else "optimal",
        method="auto",
        solver="highs",
        seconds=1.0,
        plan=plan,
        cost=cost,
        bound=cost.total * (1 - gap),
    )
    return Side(label, problem, result)
