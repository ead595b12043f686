"""Booking a promise: one transaction that keeps the date, and loses nobody's work."""

from dataclasses import replace
from datetime import timedelta

import pytest

from planner.core.checker import check
from planner.planning import data, promises, scenarios
from planner.planning.origins import is_up_to_date
from planner.runs import AccessDenied, EventFilter, Person, Role, StoreReader
from planner.runs.plant_admin import Plants
from planner.runs.refusals import Conflict, Refusal
from planner.runs.store import Store
from tests.builders import make_plan
from tests.planning import steps
from tests.planning.running import set_clock
from tests.plant import plant_problem, put_plant
from tests.promising.plants import MONDAY, dated_plant, day, order

PLANT = dated_plant(items={"A": {"initial_stock": 150}}, orders=(order("SO-1", "B", 20, 8),))


@pytest.fixture
def store():
    put_plant(PLANT)
    store = Store()
    store.release(store.save_plan(plant_problem(), make_plan(("W2", "B", 20)), name="Week"))
    return store


def released(store):
    return store.get(store.released().run_id)


def ask(store, quantity, item="A"):
    return promises.ask(store, released(store), item, quantity)


def book(store, answer, *details, **more):
    return promises.book(store, answer, answer.promise.offer, *details, **more)


def test_booking_keeps_the_date_and_the_next_promise_counts_it(store):
    (old,) = released(store).plan.lots
    booked = book(store, ask(store, 240), " 007 ", "Shop")
    assert booked == order("007", "A", 240, 0, customer="Shop") == plant_problem().orders[-1]
    run = released(store)
    assert [x.complete for x in check(run.problem, run.plan).evaluation.orders] == [day(8), day(0)]
    assert run.name == "Week, with order 007" and run.plan.lots[-1].id == old.id
    assert is_up_to_date(store, run)
    second = ask(store, 50)
    assert (second.promise.offer.day, second.promise.offer.from_stock) == (day(1), 0)
    assert book(store, second).number == "P-2" and released(store).name == "Week, with order P-2"


def test_a_double_click_books_once_and_history_undoes_it(store):
    answer = ask(store, 10)
    assert book(store, answer) == book(store, answer)
    assert store.released().version == 2 and len(plant_problem().orders) == 2
    (event,) = store.history(EventFilter(actions=(promises.BOOKED,)))
    data.save(store, data.undoing(store, event.version))
    assert plant_problem().orders == PLANT.orders and not promises.lost_bookings(store, day(0))


def test_a_stale_answer_or_a_taken_number_books_nothing(store):
    mine, theirs = ask(store, 150), ask(store, 150)
    with pytest.raises(Refusal, match="There is an order so-1 already"):
        book(store, mine, "so-1")
    book(store, theirs)
    with pytest.raises(Conflict, match="Another plan has been released"):
        book(store, mine)
    assert store.released().version == 2 and len(plant_problem().orders) == 2


def test_an_answer_is_refused_once_its_day_or_its_lot_has_passed(store, monkeypatch):
    set_clock(monkeypatch, MONDAY)
    answer = ask(store, 240)
    for hours, message in ((9, "too late"), (25, "has passed")):
        set_clock(monkeypatch, MONDAY + timedelta(hours=hours))
        with pytest.raises(Refusal, match=message):
            book(store, answer)


def test_a_newer_order_keeps_its_stock_and_one_that_is_gone_frees_none(store):
    before = ask(store, 150)
    put_plant(replace(PLANT, orders=(order("SO-2", "A", 100, 0),)))
    with pytest.raises(Conflict, match="orders have changed"):
        book(store, before)
    answer = ask(store, 150)
    assert answer.promise.offer.from_stock == 50 and "1 order line" in answer.notices[0]
    book(store, answer, "SO-3")
    assert [x.number for x in plant_problem().orders] == ["SO-2", "SO-3"]
    assert [x.number for x in released(store).problem.orders] == ["SO-1", "SO-2", "SO-3"]


def test_the_order_follows_an_item_that_has_been_renamed(store):
    steps.type_in(store, "Items", "A", "Item", "Cola")
    book(store, ask(store, 10))
    assert plant_problem().orders[-1].item == "Cola"


def test_a_viewer_may_ask_and_cannot_book(store):
    Plants().set_role(store.plant_id, "sales@example.com", Role.VIEWER)
    viewer = StoreReader(person=Person("Sales", principals=frozenset({"sales@example.com"})))
    put_plant(replace(PLANT, orders=(order("SO-2", "A", 100, 0),)))
    answer = ask(viewer, 150)
    assert answer.promise.offer.from_stock == 50
    with pytest.raises(AccessDenied):
        book(viewer, answer)
    assert store.released().version == 1


def test_a_booked_order_that_an_upload_lacks_is_noticed_until_it_is_due(store):
    booked = book(store, ask(store, 10), "007", "Shop")
    assert promises.lost_bookings(store, day(0)) == []
    put_plant(PLANT)
    assert promises.lost_bookings(store, day(1)) == []
    (lost,) = promises.lost_bookings(store, day(0))
    promises.book_again(store, [lost])
    assert plant_problem().orders[-1] == booked and promises.lost_bookings(store, day(0)) == []


def test_a_booking_that_was_due_in_a_closed_week_is_neither_lost_nor_left_out(store):
    book(store, ask(store, 10), "Shipped")
    later = book(store, promises.ask(store, released(store), "A", 10, day(9)), "Open", "Shop")
    next_week = dated_plant(monday=MONDAY + timedelta(weeks=1))
    assert len(promises.bookings_left_out(store, PLANT, day(0))) == 2
    assert promises.bookings_left_out(store, released(store).problem, day(0)) == []
    assert [x.order for x in promises.bookings_left_out(store, next_week, day(0))] == [later]
    put_plant(next_week)
    assert [x.order for x in promises.lost_bookings(store, day(0))] == [later]


def test_searching_on_takes_a_booked_base_along(store):
    book(store, ask(store, 10))
    base = released(store)
    (run_id,) = scenarios.search_on(store, [base])
    assert run_id != base.id and store.get(run_id).problem == base.problem
