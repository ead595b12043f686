"""Plants of each kind that a scenario must work on, and results with chosen figures."""

import math
from dataclasses import replace
from datetime import datetime, timedelta

from planner.core.checker import check
from planner.core.evaluation import Cost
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


LINES = (Line(name="PET"), Line(name="Cans"))


def whole_plant():
    """Every sheet: two lines with values of their own, a syrup room, a warehouse and a material."""
    own_minutes = ((None, 30, None), (math.inf, None, None), (None,) * 3)
    pairs = ("PET", "A"), ("PET", "B"), ("Cans", "B"), ("Cans", "C")
    plant = calendar_plant(
        item={"max_cover": 3, "closing_stock": 10, "unit_cost": 1},
        lines=(
            Line(name="PET", changeover_minutes=own_minutes),
            Line(name="Cans", clean_every_hours=8, cleaning_minutes=30, cleaning_cost=5),
        ),
        line_items=tuple(LineItem(line=m, item=j, min_lot=5, startup_cost=2) for m, j in pairs),
        line_periods=(
            LinePeriod(line="Cans", period="W1", capacity_minutes=2000, overtime_minutes=60),
        ),
        syrups=(Syrup(name="S", mixing_minutes=60),),
        tanks=(Tank(name="T1", litres=500), Tank(name="T2", litres=300, lines=("Cans",))),
        materials=(Material(name="Preform", initial_stock=50, lead_periods=2),),
        recipes=(Recipe(item="A", material="Preform", per_unit=1),),
        deliveries=(Delivery(material="Preform", period="W1", quantity=400),),
    )
    return replace(plant, periods=tuple(replace(p, warehouse_space=900) for p in plant.periods))


EVERY_KIND = {
    "plain": plain_plant(),
    "typed capacity": calendar_plant(capacity=2000),
    "ruled": ruled_plant(),
    "one named line": calendar_plant(lines=LINES[:1]),
    "lines without shifts": plain_plant(lines=LINES),
    "no syrup": plain_plant(
        item={"syrup": None, "syrup_per_unit": 0},
        period={"max_tanks": None},
        syrups=(),
        tank_litres=None,
    ),
    "whole": whole_plant(),
}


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
