"""Lists of orders and counts that reach a running plan by different ways.

SO-1 is for 500 of A on Tuesday, by when 1,920 have been filled.
"""

from dataclasses import replace

import pytest

from planner.planning import next_week, promises, replans, uploads, week_entries
from planner.planning.data import save
from planner.planning.file_replans import Request, replan_with_files
from planner.planning.old_plans import released_plan
from planner.plant_data.cells import VALUE, Address
from planner.plant_data.week_sheets import ACTUALS, CHOICES
from tests.core.clock_plants import THU, WED, at
from tests.nights import keep_the_rest
from tests.planning import steps
from tests.planning.running import (
    NOW,
    ORDERS,
    adjusted,
    release_on_sunday,
    released,
    running_plant,
    set_clock,
)

COUNT = "Stock on hand.csv", b"Item,Quantity\nA,1920"
OPEN, SHIPPED = (1920, [500], []), (1420, [], [500])


@pytest.fixture
def store(monkeypatch):
    return release_on_sunday(monkeypatch)


def order_list(second=700):
    rows = f"Order,Item,Quantity,Due\nSO-1,A,500,2026-11-03\nSO-2,B,{second},2026-11-06"
    return "Orders.csv", rows.encode()


def upload(store, *files):
    assert uploads.upload(store, store.latest(), files).is_in_use


def rest(store, moment=NOW, ignored=()):
    return replans.basis_of(store, released(store)).running_plan(ignored).rest_at(moment).problem


def state(problem):
    """Return the stock of A, and what is open and has shipped of SO-1."""
    lists = problem.orders, problem.shipped_so_far
    rows = ([x.quantity for x in own if x.number == "SO-1"] for own in lists)
    return problem.arrays.initial_stock[0], *rows


@pytest.mark.parametrize(
    "batches", [[(order_list(), COUNT)], [(order_list(),), (COUNT,)], [(COUNT,), (order_list(),)]]
)
def test_a_list_that_changes_nothing_still_says_what_is_open_beside_a_count(store, batches):
    for files in batches:
        upload(store, *files)
    assert state(rest(store)) == OPEN


def test_with_a_count_alone_what_was_due_has_shipped(store):
    upload(store, COUNT)
    assert state(rest(store)) == (1920, [], [500])


@pytest.mark.parametrize("files", [(COUNT, order_list(701)), (order_list(701), COUNT)])
def test_an_upload_and_a_file_of_one_day_belong_together(store, files, monkeypatch, tmp_path):
    uploaded, (name, content) = files
    upload(store, uploaded)
    monkeypatch.setattr(replans, "pretended_now", lambda: at(WED, 10))
    (tmp_path / name).write_bytes(content)
    asked = Request(paths=[tmp_path / name], at=NOW)
    assert state(replan_with_files(released_plan(store), asked, keep_the_rest).problem) == OPEN


@pytest.mark.parametrize("ignored", [(), ("Orders",)])
def test_an_older_list_ships_nothing_twice_whatever_its_switch_says(store, ignored):
    steps.release(store, adjusted(store).run)
    upload(store, order_list(701))
    assert state(rest(store, at(THU, 9), ignored)) == SHIPPED


def test_an_order_that_a_booking_left_open_in_the_data_still_leaves_the_stock(store, monkeypatch):
    upload(store, order_list(701), COUNT)
    answer = promises.ask(store, released(store), "B", 10)
    promises.book(store, answer, answer.promise.offer)
    set_clock(monkeypatch, at(THU, 9))
    upload(store, order_list(702))
    assert state(rest(store, at(THU, 9))) == SHIPPED


def test_a_promise_allows_for_more_that_is_typed_on_the_rest_of_an_order(monkeypatch):
    orders = replace(ORDERS[0], quantity=2000), ORDERS[1]
    store = release_on_sunday(monkeypatch, running_plant(orders=orders))
    steps.release(store, adjusted(store).run)
    steps.type_in(store, "Orders", "SO-1", "Quantity", "250")
    asked = promises.ask(store, released(store), "A", 1).rest.problem
    assert state(asked) == state(rest(store)) == (0, [250], [1920])


def test_a_list_that_was_switched_off_does_not_switch_off_one_after_a_replan(store):
    upload(store, order_list(701))
    week = steps.ended(store, released(store))
    switch = Address(CHOICES, next_week.keep_list_field(week.basis, "Orders"), VALUE)
    save(store, week_entries.setting_field(week, switch, None, "no"))
    assert not steps.ended(store, released(store)).cut.newer.orders
    steps.release(store, adjusted(store).run)
    upload(store, order_list(702))
    assert steps.ended(store, released(store)).cut.newer.orders


def test_a_total_that_is_added_to_a_later_count_is_told(store):
    steps.enter(store, steps.ended(store, released(store)), ACTUALS, "Items", "A", "Made", "2000")
    upload(store, COUNT)
    steps.release(store, adjusted(store).run)
    week = steps.ended(store, released(store))
    notes = week_entries.rolled_with(week, week.stated, None).notes
    assert any(note.startswith("The stock of A was counted within the period") for note in notes)
