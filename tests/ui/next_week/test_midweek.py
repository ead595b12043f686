"""Next week within a running week, and after a replan in it."""

import pytest

from planner.core.errors import InputError
from planner.core.problem import Material, Recipe
from planner.editing.data_summary import orders_in_words
from planner.planning import next_week, own_plans, releases, replans, uploads, week_entries
from planner.plant_data.week_sheets import ACTUALS, DEMAND_AHEAD, NEW_PERIOD
from planner.runs import queue
from planner.ui.page import NEXT_WEEK
from tests.core.clock_plants import FRI, SUN, THU, at
from tests.planning import steps
from tests.planning.running import (
    NOW,
    adjusted,
    release_on_sunday,
    released,
    running_plant,
    set_clock,
)
from tests.plant import plant_problem
from tests.ui.pages import checked, click, grids, open_page, text_of

CAPS = {
    "materials": (Material(name="Caps", initial_stock=5000, lead_periods=1),),
    "recipes": (Recipe(item="A", material="Caps", per_unit=1),),
}


@pytest.fixture(autouse=True)
def no_worker(monkeypatch):
    monkeypatch.setattr(queue, "look_after", lambda database: None)


def replanned(monkeypatch, **changes):
    """Return the store on Sunday, after a replan that was released on Wednesday."""
    store = release_on_sunday(monkeypatch, running_plant(**changes))
    steps.release(store, adjusted(store).run)
    set_clock(monkeypatch, at(SUN, 12))
    return store


def enter(store, item, column, text, sheet=ACTUALS):
    steps.enter(store, steps.ended(store, released(store)), sheet, "Items", item, column, text)


def closing(store):
    week = steps.ended(store, released(store))
    return week_entries.rolled_with(week, week.stated, None).problem


def switch(app, label):
    return next(toggle for toggle in app.toggle if toggle.label == label)


def test_made_and_sold_are_shown_for_the_whole_week(monkeypatch):
    replanned(monkeypatch)
    grid = grids(open_page(NEXT_WEEK))[0]
    assert grid["Made"] == grid["Sold"] == ["1920", "720", "600", "90"]


@pytest.mark.parametrize(
    ("made", "sold", "balance"),
    [(1920, 1920, 0), (2000, 1920, 80), (1800, 1920, -120), (1920, 1900, 20)],
)
def test_the_whole_weeks_totals_count_once(monkeypatch, made, sold, balance):
    store = replanned(monkeypatch, **CAPS)
    enter(store, "A", "Made", str(made))
    enter(store, "A", "Sold", str(sold))
    problem = closing(store)
    assert problem.arrays.opening_balance.tolist() == [balance, 0, 0, 0]
    assert problem.materials[0].initial_stock == 5000 - made


def test_sold_cannot_be_less_than_what_had_shipped(monkeypatch):
    store = replanned(monkeypatch)
    enter(store, "A", "Sold", "100")
    with pytest.raises(InputError, match="less than the 500"):
        closing(store)


def test_with_a_daily_forecast_sold_says_since_when_it_counts(monkeypatch):
    replanned(monkeypatch, demand_due="daily")
    assert list(grids(open_page(NEXT_WEEK))[0])[1:3] == ["Made", "Sold since Wed 4 Nov"]


def test_what_was_typed_outlasts_a_replan(monkeypatch):
    store = release_on_sunday(monkeypatch)
    enter(store, "A", "Made", "2000")
    enter(store, "A", "Sold", "1900")
    enter(store, "A", NEW_PERIOD, "77", DEMAND_AHEAD)
    steps.release(store, adjusted(store).run)
    assert closing(store).arrays.opening_balance.tolist() == [100, 0, 0, 0]
    app = open_page(NEXT_WEEK)
    assert grids(app)[1]["W3 (new)"][0] == "77"
    assert "What is typed for A is from before the last replan" in text_of(app)


def test_what_is_typed_after_a_replan_is_not_doubted(monkeypatch):
    enter(replanned(monkeypatch), "A", "Made", "2000")
    assert "before the last replan" not in text_of(open_page(NEXT_WEEK))


def test_a_roll_warns_of_due_orders_that_a_newer_list_keeps_open(monkeypatch):
    store = replanned(monkeypatch)
    rows = b"Order,Item,Quantity,Due\nSO-1,A,500,2026-11-03\nSO-2,B,700,2026-11-06"
    assert uploads.upload(store, store.latest(), (("Orders.csv", rows),)).is_in_use
    assert "wholly or in part: 1 order line." in " ".join(orders_in_words(plant_problem()))
    app = open_page(NEXT_WEEK)
    assert "2 order lines for 1,200 units that fell due" in text_of(app)
    app = checked(switch(app, "Keep the newer order list").set_value(False).run())
    assert "that fell due" not in text_of(app)
    problem = closing(store)
    assert (problem.orders, problem.arrays.opening_balance.tolist()) == ((), [0, 0, 0, 0])


def test_sold_is_asked_for_again_once_it_counts_from_another_day(monkeypatch):
    store = release_on_sunday(monkeypatch, running_plant(demand_due="daily"))
    enter(store, "A", "Sold", "1900")
    steps.release(store, adjusted(store).run)
    assert closing(store).arrays.opening_balance[0] == 0
    assert "before the last replan, and is not used: A 1900" in text_of(open_page(NEXT_WEEK))
    enter(store, "A", "Sold since 2026-11-04", "800")
    assert closing(store).arrays.opening_balance[0] == 3 * (1920 - 500) / 5 - 800
    app = open_page(NEXT_WEEK)
    assert grids(app)[0]["Sold since Wed 4 Nov"][0] == "800"
    assert "is not used" not in text_of(app)


def test_adding_a_period_while_the_week_runs_on_keeps_its_totals(monkeypatch):
    store = release_on_sunday(monkeypatch)
    enter(store, "A", "Made", "2000")
    enter(store, "A", NEW_PERIOD, "77", DEMAND_AHEAD)
    app = checked(switch(open_page(NEXT_WEEK), "Keep W1 running").set_value(True).run())
    click(app, "Plan from now")
    steps.release(store, steps.finish(store, store.summaries()[0].id))
    entries = week_entries.entries_of(steps.ended(store, released(store)))
    assert (entries.made, entries.new_demand) == ({"A": 2000}, {})


def test_the_release_of_a_roll_lists_no_values_that_only_a_replan_writes(monkeypatch):
    store = replanned(monkeypatch)
    own = own_plans.own_plan(store, steps.roll(store, released(store)))
    words = " ".join(store.in_words(releases.data_changes(store, own)))
    assert "W3 added" in words
    assert not [x for x in ("Plan from", "so far", "Filled since", "Orders shipped") if x in words]


def test_a_period_is_added_and_the_running_one_can_still_be_replanned(monkeypatch):
    store = release_on_sunday(monkeypatch)
    enter(store, "A", NEW_PERIOD, "77", DEMAND_AHEAD)
    app = open_page(NEXT_WEEK)
    assert "What happened" not in text_of(app)
    click(app, "Plan from now")
    run = steps.finish(store, store.summaries()[0].id)
    assert [pin.item for pin in run.problem.pins if pin.is_frozen] == ["B", "C", "D"]
    steps.release(store, run)
    assert (plant_problem().plan_from, plant_problem().demand[0]) == (NOW, (1920, 300, 77))
    set_clock(monkeypatch, at(THU, 9))
    assert replans.replan_time(released(store).problem) == at(THU, 9)
    assert not next_week.needs_a_period(store, steps.ended(store, released(store)))


def test_closing_the_week_early_warns_and_the_entries_outlast_the_switch(monkeypatch):
    store = release_on_sunday(monkeypatch)
    enter(store, "A", NEW_PERIOD, "77", DEMAND_AHEAD)
    app = checked(switch(open_page(NEXT_WEEK), "Keep W1 running").set_value(False).run())
    assert "nothing can be replanned before Mon 9 Nov 00:00" in text_of(app)
    enter(store, "A", "Made", "lots")
    app = checked(switch(app, "Keep W1 running").set_value(True).run())
    assert grids(app)[0]["W3 (new)"][0] == "77" and not app.error
    app = checked(switch(app, "Keep W1 running").set_value(False).run())
    assert grids(app)[0]["Made"][0] == "lots"


def test_once_the_weeks_filling_is_over_it_is_closed_as_usual(monkeypatch):
    release_on_sunday(monkeypatch)
    set_clock(monkeypatch, at(FRI, 15))
    assert "1. What happened in W1" in text_of(open_page(NEXT_WEEK))
