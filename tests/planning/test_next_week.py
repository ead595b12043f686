"""Rolling forward, and what is typed for it."""

import pytest

from planner.core.errors import InputError
from planner.core.problem import Delivery, Material, Recipe
from planner.planning import data, saved_runs, uploads, week_entries
from planner.planning.next_week import has_newer_entries
from planner.plant_data.week_sheets import ACTUALS, MATERIAL_ACTUALS
from planner.runs import DataConflict
from planner.runs.store import Store
from tests.planning.steps import ended, enter, release, roll, small_plant, solved, store_of, type_in
from tests.planning.test_releases import rush_order
from tests.plant import plant_problem, put_plant

PLANT = small_plant(
    materials=(Material(name="Caps", initial_stock=500, lead_periods=1),),
    recipes=(Recipe(item="A", material="Caps", per_unit=1),),
    deliveries=(Delivery(material="Caps", period="W1", quantity=100),),
)
LATER_DEMAND = ("demand.csv", b"Item,W2,W3,W4\nA,1,2,3\nB,4,5,6\n")


@pytest.fixture
def store():
    put_plant(PLANT)
    return store_of("first")


@pytest.fixture
def plan(store):
    return release(store, solved(store))


def made(store, run, item, text):
    return enter(store, ended(store, run), ACTUALS, "Items", item, "Made", text)


def test_the_data_moves_on_with_the_release_and_keeps_what_was_edited_meanwhile(store, plan):
    made(store, plan, "A", "14")
    rolled = roll(store, plan)
    assert plant_problem() == PLANT
    type_in(store, "Demand", "B", "W3", "66")
    release(store, rolled)
    today = plant_problem()
    assert [period.name for period in today.periods] == ["W2", "W3", "W4"]
    assert (today.items[0].initial_stock, today.demand[1]) == (4, (50, 66, 0))


def test_a_fault_in_the_data_stops_the_roll_and_loses_no_edit(store, plan):
    type_in(store, "Demand", "B", "W3", "66")
    spoilt = type_in(store, "Items", "A", "Holding cost", "cheap")
    with pytest.raises(InputError, match="1 thing to fix first"):
        roll(store, plan)
    assert store.latest() == spoilt


def test_an_uploaded_opening_stock_is_kept_also_where_it_equals_the_last(store, plan):
    made(store, plan, "B", "49")
    head = "Item,Syrup,Minutes per unit,Syrup per unit,Holding cost,Backorder cost,Initial stock"
    items = ("items.csv", f"{head}\nA,S,1,1,1,100,77\nB,S,1,1,1,100,0".encode())
    uploads.upload(store, store.latest(), (items, LATER_DEMAND))
    assert [item.initial_stock for item in roll(store, plan).problem.items] == [77, 0]


def test_without_an_opening_stock_of_its_own_later_demand_takes_what_was_made(store, plan):
    made(store, plan, "B", "49")
    uploads.upload(store, store.latest(), (LATER_DEMAND,))
    assert [item.initial_stock for item in roll(store, plan).problem.items] == [0, 9]


def test_a_roll_that_is_deleted_and_done_again_counts_a_delivery_once(store, plan):
    def delivered(text, was=""):
        week = ended(store, plan)
        enter(store, week, MATERIAL_ACTUALS, "Materials", "Caps", "Delivered", text, was)

    delivered("60")
    first = roll(store, plan)
    assert [delivery.quantity for delivery in first.problem.deliveries] == [40]
    saved_runs.delete(store, [first.id])
    delivered("100", was="60")
    release(store, roll(store, plan))
    assert (plant_problem().deliveries, plant_problem().materials[0].initial_stock) == ((), 590)


def test_a_released_roll_is_done_again_only_once_it_is_undone(store, plan):
    made(store, plan, "A", "14")
    release(store, roll(store, plan))
    assert week_entries.entries_of(ended(store, plan)).made == {}
    with pytest.raises(InputError, match="released as version 2"):
        roll(store, plan)
    change = next(event for event in store.history() if event.version)
    data.save(store, data.undoing(store, change.version))
    assert roll(store, plan).problem.items[0].initial_stock == 4


def test_actuals_outlast_another_release_of_the_week_and_a_rename(store, plan):
    made(store, plan, "A", "14")
    other = release(store, solved(store, "Another version"))
    type_in(store, "Items", "A", "Item", "Cola")
    type_in(store, "Items", "B", "Item", "Lemon")
    assert week_entries.entries_of(ended(store, other)).made == {"Cola": 14}
    rolled = roll(store, other).problem
    assert [(i.initial_stock, i.initial_backorder) for i in rolled.items] == [(4, 0), (0, 0)]


def test_two_people_entering_one_figure_are_asked(store, plan):
    stale = ended(store, plan)
    made(store_of("second"), plan, "A", "14")
    with pytest.raises(DataConflict) as refused:
        enter(store, stale, ACTUALS, "Items", "A", "Made", "12", was="10")
    assert [(c.cell, c.theirs, c.mine) for c in refused.value.clashes] == [
        ("Made of A", "14", "12")
    ]


def test_a_roll_says_when_more_has_been_entered_since(store, plan):
    rolled = roll(store, plan)
    assert not has_newer_entries(store, rolled)
    made(store, plan, "A", "14")
    assert has_newer_entries(store, rolled)


def test_a_roll_goes_into_the_data_whole_or_not_at_all(store, plan):
    rolled = roll(store, plan)
    type_in(store_of("second"), "Demand", "A", "W1", "11")
    with pytest.raises(DataConflict) as refused:
        release(store, rolled)
    assert refused.value.if_theirs is None
    release(store, rolled, refused.value.if_mine)
    assert plant_problem() == rolled.problem


def test_neither_an_old_plan_nor_an_old_roll_takes_the_plant_back(store, plan):
    spare = roll(store, plan)
    release(store, roll(store, release(store, roll(store, plan))))
    today = store.latest()
    with pytest.raises(InputError, match="holds other data"):
        roll(store, plan)
    with pytest.raises(InputError, match="another start now"):
        release(store, spare)
    assert store.latest() == today


def test_a_scenario_on_a_released_roll_has_nothing_to_do_with_its_entries(store, plan):
    made(store, plan, "A", "14")
    rolled = release(store, roll(store, plan))
    assert not has_newer_entries(store, rush_order(store, rolled)[1])


def test_a_plan_with_no_origin_follows_a_later_rename(store, plan):
    old = release(store, store.get(Store().save_result(plan.problem, plan.options, plan.result)))
    unreleased = store.get(Store().save_result(plan.problem, plan.options, plan.result))
    type_in(store, "Items", "A", "Item", "Cola")
    for run in (old, unreleased):
        assert roll(store, run).problem.items[0].initial_backorder == 0


def test_what_a_roll_of_an_older_release_left_in_the_data_is_worked_out_again(store, plan):
    made(store, plan, "A", "14")
    problem = roll(store, plan).problem
    put_plant(problem, action="Replaced the data")
    Store().submit(problem, plan.options, parent_id=plan.id, tags={"rolled": []})
    enter(store, ended(store, plan), ACTUALS, "Items", "A", "Made", "12", was="14")
    week = ended(store, plan)
    assert week_entries.rolled_with(week, week.stated, None).problem.items[0].initial_stock == 2
