"""Promises in a period that has begun."""

from dataclasses import replace

from planner import Order, Syrup
from planner.promising.answer import promise
from planner.promising.enquiry import enquiry_of
from tests.builders import make_plan
from tests.core.clock_plants import FRI, THU, WED, at
from tests.core.test_begun_period import begun, held_plant
from tests.search.test_replans import frozen, lots_of


def answer(problem, lots, item, quantity, due=None):
    return promise(problem, make_plan(*lots), enquiry_of(problem, item, quantity, due))


def test_stock_that_is_on_hold_is_promised_for_the_day_on_which_it_is_free():
    problem = replace(held_plant(), orders=(), demand_due="daily")
    assert answer(problem, [], "A", 400).unchanged.day == at(FRI).date()
    assert answer(problem, [], "A", 400, at(THU).date()).from_stock == 380


def test_orders_that_have_shipped_have_used_up_their_part_of_the_forecast():
    item = {"initial_stock": 400, "orders_shipped": 500}
    problem = begun(((500,),), item=item, demand_due="daily")
    assert answer(problem, [], "A", 400).earliest.from_stock == 400


def test_an_item_with_a_frozen_lot_can_get_another_behind_the_frozen_ones():
    orders = (Order(number="SO1", item="A", quantity=130, due=at(WED)),)
    problem = begun(
        ((0,), (100,)),
        item={"lot_multiple": 50},
        orders=orders,
        pins=frozen(("A", 130), ("B", 100)),
    )
    offer = answer(problem, [("W1", "A", 130), ("W1", "B", 100)], "A", 180).earliest
    assert offer.day == at(WED).date()
    assert lots_of(offer.report.evaluation.plan)[2:] == [("W1", "A", 200)]


def test_an_open_tank_makes_a_small_lot_when_no_new_one_is_left():
    syrups = (Syrup(name="S", min_litres=400, open_tank_litres=300),)
    problem = begun(((0,),), syrups=syrups, tanks_so_far=1000)
    assert lots_of(answer(problem, [], "A", 250).earliest.report.evaluation.plan) == [
        ("W1", "A", 250)
    ]
    refused = answer(problem, [], "A", 350)
    assert (refused.most, refused.obstacle) == (300, "W1 has no tank left.")


def test_a_new_tank_reaches_its_minimum_by_leaving_some_of_the_open_one():
    problem = begun(((0,),), syrups=(Syrup(name="S", min_litres=400, open_tank_litres=300),))
    plan = answer(problem, [], "A", 350).earliest.report.evaluation.plan
    assert lots_of(plan) == [("W1", "A", 400)]
