"""A promise on the released plan while it is running, and booking it."""

from dataclasses import replace

import pytest

from planner.core.actuals import reported
from planner.core.errors import InputError
from planner.core.problem import Actual, Downtime, Order
from planner.editing.frozen_span import thawed
from planner.planning import data, promises, replans, uploads
from planner.planning.actuals import record_within
from planner.planning.origins import is_up_to_date
from planner.planning.week_entries import entries_of
from planner.plant_data.week_sheets import ACTUALS
from planner.promising import words
from planner.runs import EventFilter, Person, Role, StoreReader
from planner.runs.plant_admin import Plants
from planner.runs.refusals import Conflict, Refusal
from planner.runs.store import writing
from tests.core.clock_plants import FRI, MON, THU, TUE, WED, at
from tests.planning import steps
from tests.planning.running import (
    NOW,
    ORDERS,
    from_now,
    release_on_sunday,
    released,
    report,
    report_overlap,
    running_plant,
    set_clock,
)
from tests.plant import plant_problem, put_plant


@pytest.fixture
def store(monkeypatch):
    return release_on_sunday(monkeypatch)


def ask(store, item, quantity, due=None):
    return promises.ask(store, released(store), item, quantity, due and at(due).date())


def book(store, item="A", quantity=10):
    answer = ask(store, item, quantity)
    return promises.book(store, answer, answer.promise.offer)


def a_viewer(store):
    Plants().set_role(store.plant_id, "sales@example.com", Role.VIEWER)
    return StoreReader(person=Person("Sales", principals=frozenset({"sales@example.com"})))


def free_today(store, item="A"):
    return ask(store, item, 9000, WED).promise.from_stock


def test_a_viewers_answer_has_the_actuals_also_of_an_item_that_has_been_renamed(store):
    viewer = a_viewer(store)
    assert (ask(viewer, "A", 1).at, free_today(viewer)) == (NOW, 1420)
    steps.type_in(store, "Items", "A", "Item", "Cola")
    report(store, "Cola", 900, at(TUE, 6), at(TUE, 22))
    assert free_today(viewer) == 1360


def test_the_answer_says_that_a_frozen_lot_is_in_the_way(store):
    promise = ask(store, "D", 300).promise
    assert promise.offer.day == at(7).date()
    assert "The next lot of D is frozen" in " ".join(words.notes_in_words(promise))


def test_a_day_that_has_passed_is_refused(store):
    with pytest.raises(InputError, match="Tue 3 Nov 2026 has passed"):
        ask(store, "A", 1, TUE)


def test_a_rest_that_cannot_run_must_be_replanned_first(store):
    report(store, "A", 1, at(MON, 6), NOW)
    with pytest.raises(InputError, match="must be replanned and released first"):
        ask(store, "A", 1)


def test_booking_releases_the_rest_and_moves_the_data_on(store, monkeypatch):
    old = released(store)
    order = book(store, "A", 2000)
    run = released(store)
    assert run.problem.plan_from == NOW and order.due == at(FRI)
    assert plant_problem() == thawed(run.problem) and is_up_to_date(store, run)
    assert [lot.id for lot in run.plan.lots[:3]] == [lot.id for lot in old.plan.lots[1:4]]
    assert {change.item for change in replans.changes_of(store, run).lots} >= {"A"}
    set_clock(monkeypatch, at(THU, 9))
    assert not from_now(store).rest.replan.has_news
    assert book(store).number == "P-2" and is_up_to_date(store, released(store))
    assert ask(store, "A", 1).notices == ()


def test_a_booking_neither_releases_nor_drops_the_other_edits(store):
    steps.type_in(store, "Demand", "C", "W2", "40")
    steps.type_in(store, "Items", "D", "Initial stock", "7")
    book(store)
    run, today = released(store), plant_problem()
    assert (run.problem.demand[2][1], run.problem.items[3].initial_stock) == (0, 0)
    assert (today.demand[2][1], today.items[3].initial_stock, today.plan_from) == (40, 7, NOW)
    assert not is_up_to_date(store, run)
    assert from_now(store).problem.items[3].initial_stock == 7


def test_a_newer_order_is_served_once(store):
    newer = Order(number="SO-3", item="A", quantity=400, due=at(FRI))
    put_plant(running_plant(orders=(*ORDERS, newer)))
    assert free_today(store) == 1020
    book(store)
    assert free_today(store) == 1010
    assert ask(store, "A", 1).notices == ()


@pytest.mark.parametrize("has_count", [False, True])
def test_an_order_that_an_uploaded_list_still_has_takes_its_stock_once(store, has_count):
    rows = b"Order,Item,Quantity,Due\nSO-1,A,500,2026-11-03\nSO-2,B,701,2026-11-06"
    count = [("Stock on hand.csv", b"Item,Quantity\nA,1920")] if has_count else []
    assert uploads.upload(store, store.latest(), (("Orders.csv", rows), *count)).is_in_use
    book(store)
    numbers = [order.number for order in plant_problem().orders]
    assert numbers == ["SO-1"] * has_count + ["SO-2", "P-1"]
    assert free_today(store) == 1410


def test_a_list_with_an_order_that_has_shipped_frees_as_much_as_one_without(store):
    book(store)
    rows = b"Order,Item,Quantity,Due\nSO-1,A,500,2026-11-03\nOLD,A,90,2026-10-01"
    assert uploads.upload(store, store.latest(), (("Orders.csv", rows),)).is_in_use
    assert free_today(store) == 1410


def test_newer_actuals_book_nothing(store):
    answer = ask(store, "A", 10)
    report(store, "B", 400, at(WED, 6), NOW)
    with pytest.raises(Conflict, match="actuals have changed"):
        promises.book(store, answer, answer.promise.offer)
    assert plant_problem().plan_from is None


def test_totals_typed_for_next_week_are_not_left_behind(store, monkeypatch):
    steps.enter(store, steps.ended(store, released(store)), ACTUALS, "Items", "A", "Made", "5")
    book(store)
    assert entries_of(steps.ended(store, released(store))).made == {"A": 5}
    set_clock(monkeypatch, at(7, 8))
    with pytest.raises(Refusal, match="typed on Next week"):
        book(store)
    uploads.upload(store, store.latest(), (("Stock on hand.csv", b"Item,Quantity\nA,900"),))
    monkeypatch.setattr(replans, "pretended_now", lambda: at(7, 7))
    with pytest.raises(Refusal, match="typed on Next week"):
        book(store)


def test_undoing_a_booking_removes_only_the_order_and_the_plan_can_be_replanned(store):
    book(store)
    booked = plant_problem()
    (event,) = store.history(EventFilter(actions=(promises.BOOKED,)))
    data.save(store, data.undoing(store, event.version))
    assert plant_problem() == replace(booked, orders=booked.orders[:-1])
    start = from_now(store)
    assert not start.rest.basis.blocker and start.problem.orders == plant_problem().orders


@pytest.mark.parametrize("is_viewer", [False, True])
def test_actuals_that_overlap_get_no_answer(store, is_viewer):
    report_overlap(store)
    with pytest.raises(InputError) as refused:
        ask(a_viewer(store) if is_viewer else store, "A", 1)
    (fault,) = refused.value.faults
    assert fault.sheet == "Actuals" and "overlaps that of 900 of A" in fault.message


def test_a_new_name_is_neither_a_fault_in_the_actuals_nor_a_change(store):
    lot = released(store).plan.lots[0]
    steps.type_in(store, "Items", "A", "Item", "Cola")
    row = Actual(item="Cola", quantity=900, start=at(TUE, 6), end=at(TUE, 22), order=lot.id)
    with writing(store) as writer:
        record_within(writer, reported([row]), "the shift")
    assert ask(a_viewer(store), "A", 1).notices == ask(store, "A", 1).notices == ()


def test_newer_downtime_gets_a_notice_and_stops_the_booking(store):
    before, run = ask(store, "C", 100), released(store)
    put_plant(down := running_plant(downtime=(Downtime(start=NOW, end=at(FRI, 22)),)))
    (notice,) = ask(store, "C", 100).notices
    assert "differs from the plan's in Downtime." in notice and "replan" in notice
    assert before.notices == () and ask(a_viewer(store), "C", 100).notices == (notice,)
    with pytest.raises(Refusal, match="as it is now, the plan cannot run"):
        promises.book(store, before, before.promise.offer)
    assert plant_problem() == down and [x.id for x in store.summaries()] == [run.id]


def test_downtime_that_only_delays_the_order_stops_its_booking_and_no_other(store):
    put_plant(running_plant(downtime=(Downtime(start=NOW, end=at(WED, 22)),)))
    with pytest.raises(Refusal, match="does not ship the order by Wed 4 Nov"):
        book(store, "C", 100)
    assert book(store, "A", 10).due == at(WED)
