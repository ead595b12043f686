"""Rolling forward with lines, a warehouse, a syrup room, materials and stock rules."""

import random
from dataclasses import replace

import pytest

from planner.core.checker import check
from planner.core.errors import InputError
from planner.core.plan import Lot, Plan
from planner.core.problem import Delivery, Line, LineItem, Material, Pin, Recipe, Tank
from planner.editing.next_period import next_period
from planner.replanning.totals import Totals
from tests.builders import make_plan, make_problem
from tests.editing.plants import mixed_plant
from tests.replanning.test_rolling import cost_of_the_rest, roll

LINES = (Line(name="PET", initial_item="A"), Line(name="Cans"))
TWO_LINES = make_problem([[0, 0], [0, 0]], lines=LINES, carry_over=True)
BOTTLING = make_plan(("W1", "A", 10), ("W2", "A", 20), ("W3", "A", 40))


def with_caps(stock, lead, *deliveries):
    return make_problem(
        [[10, 20, 40]],
        materials=(Material(name="Caps", initial_stock=stock, lead_periods=lead),),
        recipes=(Recipe(item="A", material="Caps", per_unit=2),),
        deliveries=tuple(Delivery(material="Caps", period=p, quantity=q) for p, q in deliveries),
    )


def caps(rolled):
    problem = rolled.problem
    return problem.materials[0].initial_stock, [(d.period, d.quantity) for d in problem.deliveries]


def test_each_line_keeps_its_own_setup():
    plan = make_plan(("W1", "B", 5, "Cans"))
    rolled = roll(TWO_LINES, plan)
    assert [line.initial_item for line in rolled.problem.lines] == ["A", "B"]
    assert rolled.notes[0].endswith("PET is set up for A. Cans is set up for B.")
    cleaned = roll(TWO_LINES, plan, totals=Totals(setup_items={"PET": None}))
    assert [line.initial_item for line in cleaned.problem.lines] == [None, "B"]


def test_a_plant_with_one_named_line_never_sees_its_name():
    problem = make_problem([[0, 0]], lines=(Line(name="Only"),), carry_over=True, initial_item="A")
    rolled = roll(problem, make_plan(), totals=Totals(setup_items={None: None}))
    assert rolled.notes[0].endswith("The line is clean.")


def test_an_unfinished_run_goes_on_on_its_own_line_by_that_lines_minimum():
    speeds = (LineItem(line="PET", item="A"), LineItem(line="Cans", item="A", min_lot=50))
    problem = make_problem([[0, 0]], lines=LINES, line_items=speeds, carry_over=True)
    plan = make_plan(*((p, "A", q, x.name) for p, q in (("W1", 20), ("W2", 30)) for x in LINES))
    pin = Pin(period="W2", item="A", quantity=30, position=1, line="Cans")
    assert roll(problem, plan).problem.pins == (pin,)
    assert roll(replace(problem, min_lot_within_period=True), plan).problem.pins == ()


def test_a_lines_own_minimum_lot_is_the_one_lowered():
    problem = make_problem(
        [[0, 0]],
        periods={"W1": {"capacity_minutes": 2000}},
        lines=LINES[1:],
        line_items=(LineItem(line="Cans", item="A", min_lot=1500),),
    )
    assert roll(problem, make_plan(), lower_min_lots=True).problem.line_items[0].min_lot == 1000


def test_material_stock_is_less_what_was_used_and_plus_what_was_delivered():
    problem = with_caps(100, 3, ("W1", 30), ("W3", 50))
    assert caps(roll(problem, BOTTLING)) == (110, [("W3", 50)])
    assert caps(roll(problem, BOTTLING, totals=Totals(made={"A": 15})))[0] == 100
    assert caps(roll(problem, BOTTLING, totals=Totals(counted_materials={"Caps": 7})))[0] == 7


def test_what_was_not_delivered_stays_open():
    rolled = roll(with_caps(200, 3, ("W1", 30)), BOTTLING, totals=Totals(delivered={"Caps": 12}))
    assert caps(rolled) == (192, [("W2", 18)])
    assert "Not delivered, still expected: 18 of Caps for W2." in rolled.notes


def test_what_the_purchase_list_had_to_order_becomes_an_open_delivery():
    problem = with_caps(70, 2)
    rolled = roll(problem, BOTTLING)
    assert caps(rolled) == (50, [("W3", 70)])
    assert "Taken as ordered: 70 of Caps for W3." in rolled.notes
    forgotten = roll(problem, BOTTLING, totals=Totals(ordered={"Caps": 0}))
    assert [v.rule for v in check(forgotten.problem, forgotten.start).violations] == ["material"]


def test_an_order_that_is_already_in_the_data_is_not_counted_twice():
    problem = with_caps(70, 2)
    assert caps(roll(problem, BOTTLING, with_caps(70, 2, ("W3", 100))))[1] == [("W3", 100)]
    once = roll(problem, BOTTLING).problem
    assert roll(problem, BOTTLING, once).problem == once


def test_using_more_than_there_was_is_told():
    rolled = roll(with_caps(20, 3), BOTTLING, totals=Totals(made={"A": 13}))
    assert caps(rolled)[0] == 0
    assert any("More was used than there was: Caps by 6" in note for note in rolled.notes)


def test_an_order_that_comes_after_the_last_period_is_not_lost_unsaid():
    with pytest.raises(InputError, match="comes after 'W3'"):
        roll(with_caps(200, 5), BOTTLING, totals=Totals(ordered={"Caps": 9}))


def test_the_closing_stock_moves_to_the_new_last_period():
    problem = make_problem([[0, 0]], item={"closing_stock": 10, "closing_cost": 3})
    rolled = roll(problem, make_plan(), new=next_period(problem))
    closing = check(rolled.problem, rolled.start).evaluation.item_costs["closing"]
    assert closing.tolist() == [[0, 30]]


def plant_with_every_rule(seed):
    draw, plain = random.Random(seed), mixed_plant(seed)
    space = {"warehouse_space": draw.choice([150, 900]), "overflow_cost": draw.choice([None, 2])}
    return replace(
        plain,
        items=tuple(replace(item, closing_stock=25, unit_cost=1) for item in plain.items),
        periods=tuple(replace(period, **space) for period in plain.periods),
        initial_item=None,
        lines=(LINES[0], Line(name="Cans", clean_every_hours=1, cleaning_cost=4)),
        tanks=draw.choice([(), (Tank(name="T1", litres=100), Tank(name="T2", litres=200))]),
        materials=(Material(name="Caps", initial_stock=300, lead_periods=draw.randrange(4)),),
        recipes=tuple(Recipe(item=name, material="Caps", per_unit=1.5) for name in "AS"),
        deliveries=(Delivery(material="Caps", period=f"W{draw.randint(1, 4)}", quantity=200),),
    )


@pytest.mark.parametrize("seed", range(30))
def test_the_rest_of_any_plan_stays_valid_and_costs_what_it_did(seed):
    problem, draw, plan = plant_with_every_rule(seed), random.Random(seed), Plan()
    for period in problem.periods * 5:
        lot = Lot(period.name, draw.choice("ABC"), draw.choice([45, 90]), draw.choice(LINES).name)
        if check(problem, Plan((*plan.lots, lot))).is_valid:
            plan = Plan((*plan.lots, lot))
    assert plan.lots
    while len(problem.periods) > 1:
        rolled = roll(problem, plan)
        report = check(rolled.problem, rolled.start)
        assert report.violations == ()
        assert report.cost.total == pytest.approx(cost_of_the_rest(problem, plan))
        problem, plan = rolled.problem, rolled.start
