"""The warehouse, materials, max cover and closing stock, and rules that have no effect."""

from dataclasses import astuple

import pytest

from planner import Delivery, Line, Material, Pin, Recipe, Syrup, check
from planner.core.evaluation import evaluate
from planner.core.idle_rules import idle_rules
from planner.core.rules.pins import idle_pins
from tests.builders import make_plan, make_problem


def broken(problem, *lots):
    return [(v.rule, v.period, v.amount) for v in check(problem, make_plan(*lots)).violations]


def test_stock_must_fit_or_pay():
    problem = make_problem(
        [[0, 0]],
        item={"space_per_unit": 2},
        period={"warehouse_space": 50},
        periods={"W2": {"overflow_cost": 3}},
    )
    assert broken(problem, ("W1", "A", 30)) == [("warehouse", "W1", 10)]
    assert evaluate(problem, make_plan(("W1", "A", 30))).cost.overflow == 30


def test_what_is_left_of_the_opening_stock_always_fits():
    problem = make_problem(
        [[10, 60], [0, 0]], items={"A": {"initial_stock": 100}}, period={"warehouse_space": 50}
    )
    assert broken(problem, ("W2", "B", 20)) == []
    assert broken(problem, ("W1", "B", 5)) == [("warehouse", "W1", 5)]


def supplied(lead):
    """A unit takes 2 caps, and through its litre of syrup half a kilo of sugar."""
    return make_problem(
        [[0, 0, 0, 0]],
        materials=(
            Material(name="Cap", initial_stock=100, lead_periods=lead),
            Material(name="Sugar", initial_stock=1000, lead_periods=4),
        ),
        recipes=(
            Recipe(item="A", material="Cap", per_unit=2),
            Recipe(item="S", material="Sugar", per_unit=0.5),
        ),
        deliveries=(Delivery(material="Cap", period="W2", quantity=60),),
    )


def test_materials_limit_a_plan_only_within_their_lead_time():
    assert broken(supplied(2), ("W1", "A", 50), ("W2", "A", 30), ("W3", "A", 500)) == []
    assert broken(supplied(2), ("W1", "A", 51)) == [("material", "W1", 2)]
    assert broken(supplied(0), *[(f"W{t}", "A", 700) for t in (1, 2, 3)]) == [
        ("material", "W3", 50)
    ]


def test_what_is_missing_later_is_bought_as_late_as_will_do():
    plan = make_plan(("W1", "A", 60), ("W3", "A", 100), ("W4", "A", 10))
    assert list(map(astuple, evaluate(supplied(2), plan).purchases)) == [
        ("Cap", 20, "W1", None),
        ("Cap", 140, "W3", "W1"),
        ("Cap", 20, "W4", "W2"),
    ]


def test_stock_above_the_coming_demand_is_charged_with_the_mean_past_the_horizon():
    problem = make_problem([[0, 20, 40]], item={"max_cover": 1.5, "initial_stock": 100})
    assert problem.arrays.cover_limit.tolist() == [[40, 50, 30]]
    assert evaluate(problem, make_plan()).cost.excess == (60 + 30 + 10) * 100


def test_closing_stock_is_the_items_own_or_the_plants_cover():
    own = {"A": {"closing_stock": 5, "closing_cost": 2}}
    problem = make_problem([[10, 30], [10, 30]], items=own, closing_cover=0.5)
    assert evaluate(problem, make_plan(("W1", "B", 44))).cost.closing == 5 * 2 + 6 * 50


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"items": {"B": {"safety_stock": 5}}}, ("Items", 1, "Safety stock")),
        ({"item": {"closing_stock": 5, "closing_cost": 0}}, ("Items", 0, "Closing stock")),
        ({"period": {"overflow_cost": 2}}, ("Periods", 0, "Overflow cost")),
        ({"syrups": (Syrup(name="S", keeps_hours=9),)}, ("Syrups", 0, "Keeps hours")),
        ({"lines": (Line(name="X", cleaning_minutes=9),)}, ("Lines", 0, "Cleaning minutes")),
        ({"initial_item": "A"}, ("Settings", None, "Initial item")),
        ({"materials": (Material(name="Cap"),)}, ("Materials", 0, "Material")),
    ],
)
def test_a_rule_with_no_effect_gets_a_notice(changes, place):
    assert idle_rules(make_problem([[1], [1]])) == []
    notices = idle_rules(make_problem([[1], [1]], **changes))
    assert [(notice.sheet, notice.record, notice.column) for notice in notices] == [place]


def test_a_pin_met_by_a_setup_only_is_named():
    problem = make_problem([[0]], pins=(Pin(period="W1", item="A"),))
    assert idle_pins(evaluate(problem, make_plan(("W1", "A", 3)))) == []
    (text,) = idle_pins(evaluate(problem, make_plan(("W1", "A", 0))))
    assert "the pin on A is met by a lot of 0" in text
