"""Each plant rule moves a worked-out optimum, in every method.

Unless a case says otherwise: holding costs 1, a backorder 100, a changeover 10 (and 10 minutes).
"""

import math
from datetime import datetime

import pytest

from planner import ChangeoverRule, Downtime, Pin, Shift, Syrup
from tests.builders import make_problem
from tests.search.in_process import METHODS, run

ONE_WEEK = {"start": datetime(2027, 1, 4), "end": datetime(2027, 1, 11)}
MONDAY_HOUR = {
    "period": ONE_WEEK | {"capacity_minutes": None},
    "shifts": (Shift(weekday=0, start_minute=480, end_minute=540),),
}
DEAR_WAY_BACK = {"changeover_minutes": ((0, 10), (30, 0))}
TWO_SYRUPS_ONE_TANK = {
    "syrups": (Syrup(name="S"), Syrup(name="T")),
    "period": {"max_tanks": 1, "max_lots": 2},
    "items": {"B": {"syrup": "T"}},
}
PACKS = {"items": {n: {"attributes": (("Pack", p),)} for n, p in zip("ABC", "xxy", strict=True)}}


def case(name, demand, base, optimum_without, rule, optimum_with):
    without, with_rule = make_problem(demand, **base), make_problem(demand, **base | rule)
    return pytest.param(without, optimum_without, with_rule, optimum_with, id=name)


CASES = [
    # One startup and 10 held beat two startups.
    case("startup cost", [[10, 10]], {}, 0, {"item": {"startup_cost": 15}}, 15 + 10),
    case("startup minutes", [[1000]], {}, 0, {"item": {"startup_minutes": 5}}, 5 * 100),
    # The line is no longer reset for free between the weeks.
    case("carry-over", [[50, 0], [0, 50]], {}, 0, {"carry_over": True}, 10),
    case(
        "carry-over through an idle period",
        [[50, 0, 50]],
        {"item": {"startup_cost": 30}},
        2 * 30,
        {"carry_over": True},
        30,
    ),
    case("initial item", [[50], [0]], {"carry_over": True}, 0, {"initial_item": "B"}, 10),
    case(
        "the carried run is no lot",
        [[50], [50]],
        {"period": {"max_lots": 1}},
        50 * 100,
        {"carry_over": True, "initial_item": "A"},
        10,
    ),
    # Week 2 has no minute for a changeover, so week 1 runs A, B and ends set up for A.
    case(
        "the carried item again at the end",
        [[50, 50], [50, 0]],
        {"periods": {"W2": {"capacity_minutes": 50}}, "item": {"holding_cost": 5}},
        10,
        {"carry_over": True, "initial_item": "A"},
        2 * 10,
    ),
    case("min lot", [[10]], {}, 0, {"item": {"min_lot": 40}}, 40 - 10),
    case(
        "a min lot goes on in the next period",
        [[10, 30]],
        {"item": {"min_lot": 40}},
        40 - 10,
        {"carry_over": True},
        0,
    ),
    case("lot multiple", [[130]], {}, 0, {"item": {"lot_multiple": 120}}, 240 - 130),
    case(
        "forbidden changeover",
        [[50], [50]],
        DEAR_WAY_BACK,
        10,
        {"changeover_minutes": ((0, math.inf), (30, 0))},
        30,
    ),
    case(
        "a setup-only lot as a short cut",
        [[50], [0], [50]],
        {"changeover_minutes": ((0, 99, 99), (99, 0, 99), (99, 99, 0))},
        99,
        {"changeover_minutes": ((0, 5, 99), (99, 0, 5), (99, 99, 0))},
        5 + 5,
    ),
    case(
        "safety stock held", [[10, 10]], {}, 0, {"item": {"safety_stock": 5, "safety_cost": 3}}, 10
    ),
    case(
        "safety stock not worth it",
        [[10]],
        {},
        0,
        {"item": {"safety_stock": 5, "safety_cost": 0.5}},
        2.5,
    ),
    case(
        "overtime",
        [[1020]],
        {},
        20 * 100,
        {"period": {"overtime_minutes": 15, "overtime_cost": 2}},
        15 * 2 + 5 * 100,
    ),
    case("tank minimum", [[10]], {}, 0, {"syrups": (Syrup(name="S", min_litres=200),)}, 200 - 10),
    case(
        "an item without syrup",
        [[50], [50]],
        TWO_SYRUPS_ONE_TANK,
        50 * 100,
        {"items": {"B": {"syrup": None, "syrup_per_unit": 0}}},
        10,
    ),
    case("shifts", [[100]], {"period": ONE_WEEK}, 0, MONDAY_HOUR, (100 - 60) * 100),
    case(
        "downtime",
        [[60]],
        MONDAY_HOUR,
        0,
        {"downtime": (Downtime(start=datetime(2027, 1, 4, 7), end=datetime(2027, 1, 4, 8, 20)),)},
        20 * 100,
    ),
    # Three rinses' worth of items need two rinses, and one change of pack.
    case(
        "changeover rules",
        [[5], [5], [5]],
        PACKS,
        2 * 10,
        {
            "changeover_minutes": None,
            "changeover_rules": (
                ChangeoverRule(attribute="Item", from_value="*", to_value="*", minutes=4),
                ChangeoverRule(attribute="Pack", from_value="*", to_value="*", minutes=45),
            ),
        },
        2 * 4 + 45,
    ),
    case(
        "pinned quantity", [[10]], {}, 0, {"pins": (Pin(period="W1", item="A", quantity=25),)}, 15
    ),
    case(
        "pinned as not made",
        [[0, 10]],
        {},
        0,
        {"pins": (Pin(period="W2", item="A", quantity=0),)},
        10,
    ),
    case("pinned as made", [[10], [0]], {}, 0, {"pins": (Pin(period="W1", item="B"),)}, 10),
    case(
        "pinned position",
        [[50], [50]],
        DEAR_WAY_BACK,
        10,
        {"pins": (Pin(period="W1", item="B", position=1),)},
        30,
    ),
]


@pytest.mark.parametrize(("without", "optimum_without", "with_rule", "optimum_with"), CASES)
def test_the_rule_changes_the_optimum(without, optimum_without, with_rule, optimum_with):
    assert optimum_with != optimum_without
    for method in METHODS:
        solver = "cbc" if method in ("ts", "dl") else "highs"
        assert run(without, method, solver)[0].cost == pytest.approx(optimum_without), method
        assert run(with_rule, method, solver)[0].cost == pytest.approx(optimum_with), method
