"""Orders and stock in the plant's data: uploads, edits and undo."""

from dataclasses import replace

import pytest

from planner.editing.data_summary import ordered_by_period, orders_in_words
from planner.planning import data, uploads
from tests.planning.steps import store_of, type_in
from tests.planning.test_data import delete
from tests.plant import plant_problem, put_plant
from tests.workbook.files import text_file
from tests.workbook.test_orders_and_stock import BASE, HEADER, STOCK

ROWS = [
    ["007", "Cola", 100, "2026-10-30"],
    ["008", "Cola", 200, "2026-11-10"],
    ["008", "Cola", 150, "2026-11-10"],
    ["009", "Limão", 40, "2026-11-24"],
]


def upload(store, name, rows):
    staged = uploads.upload(store, store.latest(), (text_file(name, rows),))
    return uploads.take_in(store, staged) if staged.reading.to_confirm else staged


@pytest.fixture
def store():
    put_plant(BASE.problem)
    store = store_of("planner")
    assert upload(store, "export.csv", [HEADER, *ROWS]).is_in_use
    assert upload(store, "batches.csv", STOCK).is_in_use
    return store


def test_the_glance_says_what_is_planned(store):
    assert ordered_by_period(plant_problem()).tolist() == [100, 350]
    assert list(orders_in_words(plant_problem())) == [
        "Planned by the day: 3 order lines for 450 units.",
        "Of these, overdue and due on the first day: 1 order line for 100 units.",
        "Due after the last period, and not planned: 1 order line for 40 units.",
        "The orders leave 1,650 of the forecast's 1,950 units, item by item and period by period. "
        "That is planned too, and due at "
        "each period's end.",
    ]


def test_a_new_list_changes_only_what_differs_and_can_be_undone(store):
    before = plant_problem()
    second = upload(store, "export.csv", [HEADER, ROWS[1], [*ROWS[2][:2], 90, ROWS[2][3]], ROWS[3]])
    assert store.in_words(data.undoing(store, second.version)) == [
        "Orders: 007, Cola, 2026-10-30 added; Quantity of 008, Cola, 2026-11-10 from 90 to 150."
    ]
    assert replace(plant_problem(), orders=before.orders) == before
    data.save(store, data.undoing(store, second.version))
    assert plant_problem() == before


def test_both_tables_are_edited_and_follow_their_items(store):
    type_in(store, "Orders", "007", "Order", "0070")
    type_in(store, "Orders", "009", "Due", "12 Nov 2026")
    type_in(store, "Stock on hand", "Limão", "Batch", "1.10")
    type_in(store, "Items", "Limão", "Item", "Lemon")
    problem = plant_problem()
    assert (problem.orders[0].number, problem.orders[3].due.day) == ("0070", 12)
    assert (problem.orders[3].item, problem.stock_on_hand[2].item) == ("Lemon", "Lemon")
    assert problem.stock_on_hand[2].batch == "1.10"
    delete(store, "Items", "Cola")
    problem = plant_problem()
    assert (len(problem.orders), len(problem.stock_on_hand)) == (1, 1)
