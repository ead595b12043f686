"""Rolls and scenarios of a plant with orders, through the store."""

from dataclasses import replace

import pytest

from planner import workbook
from planner.planning import data, promises, scenarios, uploads, week_entries
from planner.planning.next_week import KEEP_LIST
from planner.planning.starting_points import StartingPoint
from planner.plant_data.cells import VALUE, Address
from planner.plant_data.week_sheets import CHOICES
from planner.scenarios import variants
from planner.ui.page import NEXT_WEEK
from tests.planning.steps import ended, finish, release, roll, solved, store_of, type_in
from tests.plant import plant_problem, put_plant
from tests.replanning.test_rolling_orders import batch, batches, day, order, plant, position
from tests.ui.pages import grids, open_page, text_of

# Its plans make the forecast: 300, 70 and 0.
PLANT = plant(
    (300, 70, 0), order("1", 100, 1), order("2", 90, 8), stock_on_hand=(batch("B1", 400),)
)


@pytest.fixture
def store():
    put_plant(PLANT)
    return store_of("first")


@pytest.fixture
def plan(store):
    return release(store, solved(store))


def upload_lists(store):
    newer = replace(
        PLANT, orders=(order("1", 30, 1), order("3", 5, 9)), stock_on_hand=(batch("B2", 350),)
    )
    content = workbook.workbook_bytes(newer, sheets=["Orders", "Stock on hand"])
    assert uploads.upload(store, store.latest(), (("lists.xlsx", content),)).is_in_use


def test_a_released_roll_moves_the_orders_and_the_batches_on(store, plan):
    type_in(store, "Orders", "2", "Quantity", "95")
    release(store, roll(store, plan))
    assert position(plant_problem()) == (400, 0, {"2": 95})
    assert batches(plant_problem()) == {"B1": 100, "Made in W1": 300}


def test_lists_that_were_uploaded_since_the_plan_are_not_reduced_again(store, plan):
    upload_lists(store)
    release(store, roll(store, plan))
    assert position(plant_problem()) == (350, 0, {"1": 30, "3": 5})
    assert batches(plant_problem()) == {"B2": 350}


def test_a_booking_does_not_make_the_plan_as_new_as_the_lists(store, plan):
    upload_lists(store)
    answer = promises.ask(store, plan, "A", 1, day(15).date())
    promises.book(store, answer, answer.promise.offer)
    rolled = roll(store, store.get(store.released().run_id)).problem
    assert position(rolled) == (350, 0, {"1": 30, "3": 5, "P-1": 1})
    assert batches(rolled) == {"B2": 350}


@pytest.mark.parametrize(
    ("listed", "asked_on", "free"),
    [
        ([(90, 4)], 3, 10),  # Tuesday's row has shipped, and Friday's is new
        ([(90, 4)], 0, 110),  # it has been moved to Friday
        ([(100, 1), (100, 4)], 0, 0),
        ([(40, 1)], 0, 100),  # the rest may have shipped
    ],
)
def test_a_promise_counts_each_day_of_an_order_that_has_changed(store, listed, asked_on, free):
    planned = plant((0, 0, 0), order("1", 100, 1), stock_on_hand=(batch("B1", 200),))
    put_plant(planned)
    plan = release(store, solved(store))
    put_plant(replace(planned, orders=tuple(order("1", *row) for row in listed)))
    answer = promises.ask(store, plan, "A", 200, day(4).date(), at=day(asked_on))
    assert answer.promise.offer.from_stock == free


def test_a_list_from_before_the_week_can_be_rolled_all_the_same(store, plan):
    upload_lists(store)
    for label in KEEP_LIST.values():
        field = Address(CHOICES, label, VALUE)
        data.save(store, week_entries.setting_field(ended(store, plan), field, None, "no"))
    assert position(roll(store, plan).problem) == (350, 0, {"3": 5})
    assert batches(roll(store, plan).problem) == {"B2": 50, "Made in W1": 300}


def test_the_form_shows_the_forecast_without_the_orders(store, plan):
    page = open_page(NEXT_WEEK)
    happened, forecast = grids(page)
    assert (happened["Sold"], forecast["W2"]) == (["300"], ["70"])
    assert "Shipped and dropped: 1 order line" in text_of(page).replace("\\", "")


def test_releasing_a_scenario_adds_its_order(store, plan):
    variant = variants.add_order(PLANT, 25, item="A", due=day(2))
    release(
        store,
        finish(store, scenarios.try_change(store, StartingPoint(plan), variant, "Rush").scenario),
    )
    assert plant_problem() == variant
