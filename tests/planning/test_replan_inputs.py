"""Files and records that are about another time than the replan's, and must not count twice."""

from dataclasses import replace
from pathlib import Path

import pytest

from planner import write
from planner.core.errors import InputError
from planner.core.plan import Plan
from planner.core.problem import Delivery, Material, Order, Recipe, StockBatch
from planner.core.result import Options
from planner.planning import next_week, replans, uploads
from planner.planning.file_replans import Request, replan_with_files
from planner.planning.old_plans import released_plan
from planner.replanning.cut import cut_at
from planner.replanning.line_down import LineDown
from planner.replanning.replan import replan
from planner.replanning.steady import steady_replan
from planner.runs.store import Store
from tests import shifts
from tests.nights import (
    A1,
    ACTUAL_HEADERS,
    B1,
    LOTS,
    ORDERS,
    export,
    keep_the_rest,
    night,
    order_plant,
    order_rows,
    release_plant,
    released_run,
    stock_of,
    stock_rows,
    write_rows,
)
from tests.planning import steps
from tests.plant import plant_problem, put_plant
from tests.shifts import at

FIRST, SECOND = at(2, day=1), at(3, day=1)
CAPS = tuple(Recipe(item=item, material="Cap", per_unit=1) for item in "ABC")
MORNING = [["A", 240, at(6), at(10), A1], ["B", 230, at(10, 10), at(14), B1]]


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def notes_of(outcome):
    return " ".join(outcome.replanned.new.notes)


def upload(store, file):
    uploads.take_in(store, uploads.upload(store, store.latest(), [(file.name, file.read_bytes())]))


def actuals(*rows):
    return write_rows("actuals.csv", [ACTUAL_HEADERS, *rows])


def test_the_workbook_of_the_first_day_does_not_bring_its_stock_back():
    release_plant()
    write("plant.xlsx", order_plant())
    night(FIRST, Path("plant.xlsx"))
    again = night(SECOND, Path("plant.xlsx"))
    assert stock_of(again.replanned.problem) == {"A": 290, "B": 760, "C": 50}
    assert "Stock on hand in plant.xlsx is as it was for an earlier plan" in notes_of(again)


def test_a_workbook_with_a_new_stock_list_is_a_count():
    release_plant()
    night(FIRST, export(FIRST))
    count = tuple(StockBatch(item=item, quantity=7) for item in "ABC")
    write("plant.xlsx", order_plant(stock_on_hand=count))
    again = night(SECOND, Path("plant.xlsx"))
    assert stock_of(again.replanned.problem) == {"A": 7, "B": 7, "C": 7}
    assert "Stock on hand in plant.xlsx has changed" in notes_of(again)


def test_the_same_deliveries_again_do_not_bring_back_what_was_used():
    rows = [["Cap", "W1", 1200], ["Cap", "W2", 1200]]
    release_plant(
        materials=(Material(name="Cap", lead_periods=1),),
        recipes=CAPS,
        deliveries=tuple(Delivery(material=m, period=p, quantity=q) for m, p, q in rows),
    )
    file = write_rows("deliveries.csv", [["Material", "Period", "Quantity"], *rows])
    for time in (FIRST, SECOND):
        assert night(time, file).replanned.problem.arrays.material_supply[0, 0] == 250


def test_the_same_materials_again_are_no_count():
    release_plant(materials=(Material(name="Cap", initial_stock=2400),), recipes=CAPS)
    file = write_rows("materials.csv", [["Material", "Initial stock"], ["Cap", 2400]])
    for time in (FIRST, SECOND):
        assert night(time, file).replanned.problem.materials[0].initial_stock == 1450


def test_a_week_that_was_rolled_early_is_not_replanned_from_before_its_start(monkeypatch):
    run, store = release_plant(), Store()
    monkeypatch.setenv("PLANNER_NOW", at(12).isoformat())
    ended = next_week.ended_week(store, run)
    new = next_week.with_frozen_periods(replan(ended.cut), 1)
    rolled = steps.finish(store, next_week.roll(store, ended, new, Options(time_limit=2)))
    steps.release(store, rolled)
    assert replans.replan_time(rolled.problem) == rolled.problem.periods[0].start
    with pytest.raises(InputError, match="its past is fixed"):
        night(FIRST, export(FIRST))


def test_a_replan_does_not_start_before_an_uploaded_count():
    basis = replans.basis_of(Store(), release_plant())
    lists, times = {"Stock on hand": frozenset("ABC")}, {"Stock on hand": at(14)}
    basis = replace(basis, newer_lists=lists, uploaded_at=times)
    with pytest.raises(InputError, match="Give 14:00 or later"):
        basis.running_plan().rest_at(at(12))


def test_a_count_leaves_out_the_same_items_in_an_upload_and_in_a_file(monkeypatch):
    monkeypatch.setenv("PLANNER_NOW", at(14).isoformat())
    stock = tuple(StockBatch(item=item, quantity=50) for item in "BC")
    run, store = release_plant(stock_on_hand=stock), Store()
    file = write_rows("stock.csv", stock_rows(B=280, C=50))
    done = replan_with_files(released_plan(store), Request(paths=[file], at=at(14)), keep_the_rest)
    upload(store, file)
    uploaded = replans.basis_of(store, run).running_plan().rest_at(at(14))
    assert stock_of(done.problem) == stock_of(uploaded.problem) == {"A": 0, "B": 280, "C": 50}


def test_rows_that_touch_the_end_of_a_recorded_row_release_nothing():
    release_plant()
    night(at(14), actuals(*MORNING))
    (reason,) = night(at(22), actuals(["B", 480, at(13, 59), at(22), B1])).reasons
    assert "would replace the whole recorded row of 230 of B" in str(reason)


def test_rows_that_correct_a_recorded_row_say_so():
    release_plant()
    night(at(14), actuals(*MORNING))
    outcome = night(at(22), actuals(["B", 700, at(10, 15), at(22), B1]))
    assert outcome.ending == "released" and stock_of(outcome.replanned.problem)["B"] == 750
    assert "replace these recorded rows: 230 of B" in notes_of(outcome)


def test_filling_that_is_assumed_before_the_first_row_is_told():
    release_plant()
    assert "as planned before" not in notes_of(night(FIRST, export(FIRST)))
    outcome = night(at(2, day=2), actuals(["B", 30, at(20, day=1), at(20, 30, 1), B1]))
    assert "is taken to have filled 250 units as planned before its first row" in notes_of(outcome)


def test_an_order_dated_before_the_last_replan_leaves_the_stock_once():
    release_plant()
    night(FIRST, export(FIRST, stock=None))
    file = write_rows("orders.csv", [*order_rows(), ["LATE", "A", 30, at(0).date()]])
    second = night(at(2, day=2), file)
    assert "served from the stock: LATE, 30 of A" in notes_of(second)
    for outcome in (second, night(at(2, day=3), file)):
        assert stock_of(outcome.replanned.problem)["A"] == 250 - 30
        assert outcome.replanned.problem.orders == ORDERS


def test_an_order_list_alone_means_the_same_in_an_upload_and_in_a_file(monkeypatch):
    past = Order(number="MON", item="A", quantity=70, due=at(0))
    run, store, now = release_plant(orders=(*ORDERS, past)), Store(), at(12, day=2)
    monkeypatch.setenv("PLANNER_NOW", now.isoformat())
    file = write_rows("orders.csv", order_rows((*ORDERS, past, replace(past, number="LATE"))))
    done = replan_with_files(released_plan(store), Request(paths=[file], at=now), keep_the_rest)
    upload(store, file)
    uploaded = replans.basis_of(store, run).running_plan().rest_at(now)
    assert done.problem == uploaded.problem
    assert (stock_of(done.problem)["A"], done.problem.orders) == (290 - 140, ORDERS)
    assert "taken as shipped since they were due: MON, 70 of A" in " ".join(uploaded.notes)


def test_a_time_that_is_still_to_come_is_told(monkeypatch):
    release_plant()
    monkeypatch.setenv("PLANNER_NOW", at(12).isoformat())
    assert "It is only" in notes_of(night(at(12, day=3), actuals(*MORNING)))


def test_what_a_deleted_line_filled_counts_once_and_blocks_nothing(monkeypatch):
    put_plant(shifts.shift_plant())
    shifts.release_plan(plant_problem())
    monkeypatch.setenv("PLANNER_NOW", at(15).isoformat())
    shifts.record(shifts.row("C", 100, at(6), at(8), "L2", "LOT-C"))
    plant = plant_problem()
    items = tuple(replace(x, line="L1") for x in plant.line_items)
    put_plant(replace(plant, lines=plant.lines[:1], line_items=items))
    empty = write_rows("actuals.csv", [ACTUAL_HEADERS])
    for hour in (12, 13, 14):
        assert stock_of(night(at(hour), empty).replanned.problem)["C"] == 100
        replans.require_sound_actuals(Store(), released_run())


def test_a_second_stop_of_a_line_without_shifts_ends_when_it_says():
    plant = order_plant()
    periods = tuple(replace(period, capacity_minutes=6000) for period in plant.periods)
    plant = replace(plant, shifts=(), periods=periods)
    first = steady_replan(cut_at(plant, Plan(LOTS), at(2)), change=LineDown(None, at(2), at(6)))
    cut = cut_at(first.problem, first.start, at(3))
    assert steady_replan(cut, change=LineDown(None, at(3), at(8))).problem.busy_minutes == 300
