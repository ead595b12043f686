"""Problems and results that use every stored field."""

import math
from dataclasses import replace
from datetime import datetime

from planner.core.checker import check
from planner.core.plan import Lot, Plan
from planner.core.problem import (
    Actual,
    ChangeoverRule,
    Delivery,
    Downtime,
    ExtraShift,
    Line,
    LineItem,
    LinePeriod,
    Material,
    Order,
    Pin,
    Recipe,
    Shift,
    StockBatch,
    Syrup,
    Tank,
)
from planner.core.result import Options, Progress, Result, Stats
from tests.builders import make_plan, make_problem
from tests.core.clock_plants import FRI, SAT, THU, WEEKDAYS, at, dated, room

OPTIONS = Options(method="dl", solver="highs", time_limit=12.5, gap=0.01, threads=2, seed=7)
PLAN = make_plan(("W1", "A", 100), ("W1", "B", 50.125), ("W2", "B", 0), ("W2", "A", 80))
PIN = Pin(period="W1", item="A", quantity=100, position=1)
# A plan of ``plant_with_every_time``. Lots are equal whatever their ids, so compare those too.
TIMED_PLAN = Plan(
    (
        Lot("W1", "A", 10, "X", id="BCDF2-GHJK3"),
        Lot("W1", "B", 5, "X", id="CDFG3-HJKL4"),
        Lot("W1", "A", 20, "X", at(FRI, 9), id="DFGH4-JKLM5"),
    )
)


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
            Line(
                name="L2",
                initial_item="B",
                efficiency=0.8,
                changeover_minutes=own,
                changeover_costs=own,
            ),
        ),
        line_items=tuple(
            LineItem(line=line, item=item, minutes_per_unit=2, efficiency=0.9, min_lot=3)
            for line in ("L1", "L2")
            for item in "AB"
        ),
        line_periods=(LinePeriod(line="L2", period="W1", capacity_minutes=500, max_lots=2),),
        carry_over=True,
        min_lot_within_period=True,
        pins=(Pin(period="W1", item="A", line="L1"),),
        tanks=(Tank(name="T1", litres=500, lines=("L1", "L2")),),
        materials=(Material(name="Cap", initial_stock=9, lead_periods=1, unit="pieces"),),
        recipes=(Recipe(item="A", material="Cap", per_unit=6, scrap=0.02),),
        deliveries=(Delivery(material="Cap", period="W1", quantity=600),),
        closing_cover=0.5,
    )


def plant_with_every_time(moment=None):
    held = {"holds": "S", "litres_left": 750.5, "ready": at(-1, 20), "for_line": "X"}
    hours = {"hours_since_cleaning": 12.25, "idle_clean_hours": 36, "hours_standing": 2}
    pin = Pin(period="W1", item="A", quantity=30, position=1, lot_quantity=10)
    return dated(
        shifts=WEEKDAYS,
        time_zone="America/Sao_Paulo",
        runs_per_period=2,
        lines=(Line(name="X", clean_every_hours=30, **hours), Line(name="Y")),
        extra_shifts=(
            ExtraShift(start=at(SAT, 6), end=at(SAT, 14), line="X", cost=900),
            ExtraShift(start=at(SAT + 7), end=at(SAT + 8)),
        ),
        pins=(replace(pin, line="X", not_before=moment or at(THU)),),
        item={"late_cost": 0.5, "hold_hours": 12, "min_shelf_days": 30},
        demand_due="daily",
        orders=(
            Order(number="007", item="A", quantity=9, due=at(THU), customer="=A", late_cost=3),
        ),
        stock_on_hand=(
            StockBatch(item="B", quantity=4, batch="0815", best_before=at(90), status="Blocked"),
        ),
        **room(held, {"free_from": at(0)}),
    )


def rolled_plant_with_a_line_of_its_own():
    """It has a frozen pin, so it is a run's input and cannot be the plant's data."""
    rule = ChangeoverRule(attribute="Item", from_value="*", to_value="*", minutes=20, line="X")
    own = {"unit_cost": 2, "startup_minutes": 5, "startup_cost": 3}
    return dated(
        item={"initial_stock": 7, "initial_backorder": 2},
        lines=(Line(name="X"),),
        line_items=tuple(LineItem(line="X", item=item, **own) for item in "AB"),
        line_periods=(LinePeriod(line="X", period="W1", overtime_minutes=60, overtime_cost=2),),
        changeover_rules=(rule,),
        shifts=(replace(WEEKDAYS[0], line="X"),),
        downtime=(Downtime(start=at(THU), end=at(FRI), line="X"),),
        pins=(replace(PIN, is_frozen=True),),
    )


def plant_whose_week_has_begun():
    now = at(THU, 14)
    so_far = {"lots_so_far": 2, "busy_minutes": 12.5}
    filled = Actual(line="X", item="A", quantity=5, start=at(THU, 6), end=now, order="BCDF2-GHJK3")
    return dated(
        shifts=WEEKDAYS,
        item={"orders_shipped": 3, "mean_demand": 7.5, "counted_at": at(THU), "made_until": at(0)},
        syrups=(Syrup(name="S", open_tank_litres=40),),
        materials=(Material(name="Cap", counted_at=at(THU, 2), deliveries_used=4),),
        lines=(Line(name="X", initial_item="A", syrup_asked=at(THU, 13), **so_far),),
        freeze_hours=8,
        plan_from=now,
        tanks_so_far=1,
        filled_since=at(0),
        filled_so_far=(filled, replace(filled, start=at(0, 16), end=at(1), order=None)),
        shipped_so_far=(Order(number="007", item="A", quantity=3, due=at(1), customer="Total"),),
        **so_far,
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
