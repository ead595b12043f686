"""Rolls and scenarios of a plant with orders, through the store."""

from dataclasses import replace

import pytest

from planner import workbook
from planner.planning import data, scenarios, uploads, week_entries
from planner.planning.next_week import KEEP_LIST
from planner.plant_data.cells import VALUE, Address
from planner.plant_data.week_sheets import CHOICES
from planner.scenarios import variants
from planner.ui.page import NEXT_WEEK
from tests.editing.test_rolling_orders import batch, batches, day, order, plant, position
from tests.planning.steps import ended, finish, release, roll, solved, store_of, type_in
from tests.plant import plant_problem, put_plant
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
    release(store, finish(store, scenarios.try_change(store, plan, variant, "Rush").scenario))
    assert plant_problem() == variant
