"""Trials, and what releasing one does to the plant's data."""

from dataclasses import replace

import pytest

from planner.core.errors import InputError
from planner.core.problem import Pin, Tank
from planner.core.result import Options
from planner.editing import steps as plan_steps
from planner.editing.frozen_span import thawed
from planner.planning import data, own_plans, releases, research, saved_runs, scenarios, solves
from planner.planning.origins import is_up_to_date
from planner.planning.starting_points import StartingPoint
from planner.plant_data.views import TableView
from planner.runs import Conflict, DataConflict
from planner.runs.store import Store
from planner.scenarios import comparison, line_time, variants
from planner.scenarios.comparison import Side
from tests.builders import frozen_span, make_plan
from tests.planning.steps import (
    finish,
    release,
    roll,
    small_plant,
    solved,
    store_of,
    type_in,
    typing,
)
from tests.plant import plant_problem, put_plant

PLANT = small_plant()


@pytest.fixture
def store():
    put_plant(PLANT)
    return store_of("first")


def rush_order(store, base, period="W2"):
    variant = variants.add_demand(thawed(base.problem), 5, item="A", period=period)
    runs = scenarios.try_change(store, StartingPoint(base), variant, "Rush order")
    return runs.base, finish(store, runs.scenario)


def edited(store, run, pins=False):
    own = own_plans.own_plan(store, run)
    version = plan_steps.resized(own.problem, own.version, 0, 15)
    if pins:
        version = plan_steps.pinned(own.problem, version, 0, quantity=True, position=False)
    own_plans.edit_plan(store, own, version)
    return own_plans.own_plan(store, run)


@pytest.mark.parametrize("is_from_before", [False, True])
def test_releasing_a_pin_leaves_newer_demand_alone(store, is_from_before):
    run = solved(store)
    if is_from_before:  # a run of an earlier release, or of the command line, has no origin
        run = store.get(Store().save_result(run.problem, run.options, run.result))
    edited(store, run, pins=True)
    put_plant(newer := small_plant(((1, 2, 3), (4, 5, 6))))
    released = release(store, run)
    pins = (Pin(period="W1", item="A", quantity=15),)
    assert (plant_problem(), released.problem) == (
        replace(newer, pins=pins),
        replace(PLANT, pins=pins),
    )
    assert not is_up_to_date(store, released)


def test_a_scenario_follows_a_rename_and_keeps_a_colleagues_edits(store):
    _, trial = rush_order(store, solved(store))
    type_in(store_of("second"), "Items", "A", "Item", "Cola")
    type_in(store_of("second"), "Demand", "Cola", "W3", "33")
    release(store, trial)
    assert (plant_problem().items[0].name, plant_problem().demand[0]) == ("Cola", (10, 25, 33))


def test_an_old_scenario_does_not_take_the_plant_back(store):
    base = release(store, solved(store))
    _, trial = rush_order(store, base, "W1")
    release(store, roll(store, base))
    today = store.latest()
    with pytest.raises(DataConflict) as refused:
        release(store, trial)
    assert [clash.theirs for clash in refused.value.clashes] == ["W1 was deleted"]
    assert releases.periods_past(store, trial) == ["W1"]
    assert release(store, trial, refused.value.if_theirs).id == trial.id
    assert store.latest() == today


def test_a_trials_changes_go_into_the_data_once(store):
    _, trial = rush_order(store, solved(store))
    _, further = rush_order(store, trial, "W3")
    release(store, trial)
    type_in(store, "Demand", "A", "W2", "99")
    release(store, further)
    release(store, trial)
    assert plant_problem().demand[0] == (10, 99, 35)


def test_a_stale_trial_is_tried_again_on_todays_data(store):
    _, trial = rush_order(store, solved(store))
    type_in(store, "Demand", "B", "W1", "41")
    again = store.get(solves.solve_on_todays_data(store, trial))
    assert again.problem.demand == ((10, 25, 30), (41, 50, 60))
    assert plant_problem().demand[0] == PLANT.demand[0]


def test_a_plan_made_without_the_syrup_room_is_never_released(store):
    version = put_plant(small_plant(tanks=(Tank(name="T1", litres=500),)))
    research.compare_methods(store, research.research_data(version), ["ts"], Options())
    run = finish(store, store.summaries()[0].id)
    child = finish(store, solves.solve_from(store, run, Options(), "On", run.result.plan))
    for one in (run, child):
        with pytest.raises(InputError, match="made without the syrup room"):
            release(store, one)
    assert store.latest() == version


def test_a_refused_release_keeps_the_edits_and_the_next_try_releases_them(store):
    own = edited(store, solved(store))
    release(store_of("second"), solved(store, "Theirs"))
    before = store.summaries(), store.history()
    with pytest.raises(Conflict, match="Version 1 was released by second"):
        releases.release(store, own, seen_release=0)
    assert (store.summaries(), store.history()) == before
    assert release(store, own.run).result.plan.lots[0].quantity == 15


def test_a_plan_that_a_colleague_has_edited_since_is_not_released(store):
    own = own_plans.own_plan(store, solved(store))
    edited(store_of("second"), own.run)
    with pytest.raises(Conflict, match="edited by second"):
        releases.release(store, own, seen_release=0)


def test_a_replaced_release_says_so_under_its_new_name(store):
    old = release(store, solved(store, "Before"))
    saved_runs.rename(store, old.id, "After")
    assert store.released().name == "After"
    release(store, solved(store))
    stamp = store.get(old.id).stamp
    assert str(stamp).startswith("After · Version 1") and stamp.warning == "Replaced by version 2"
    assert [e.subject for e in store.history() if e.action == "Released"][-1] == "Version 1: After"


@pytest.fixture
def rolled(store):
    """A released plan whose first period, W2, is frozen."""
    return release(store, roll(store, release(store, solved(store)), frozen_periods=1))


def test_a_scenario_keeps_the_frozen_span_of_its_base(store, rolled):
    base, trial = rush_order(store, rolled)
    assert (base, set(trial.problem.pins)) == (rolled.id, set(rolled.problem.pins))
    assert frozen_span(trial.problem) == ["W2"]
    release(store, trial)
    assert plant_problem().pins == ()


def test_a_lot_that_cannot_stay_frozen_is_free_on_both_sides(store, rolled):
    down = line_time.lose_hours(thawed(rolled.problem), 16, period="W2")
    runs = scenarios.try_change(store, StartingPoint(rolled), down, "Down")
    base, trial = store.get(runs.base), store.get(runs.scenario)
    assert (thawed(base.problem), thawed(trial.problem)) == (thawed(rolled.problem), down)
    assert base.problem.pins == trial.problem.pins != rolled.problem.pins
    assert base.name.endswith("with less frozen")


def test_no_saving_is_claimed_where_only_one_side_is_frozen(store, rolled):
    variant = variants.add_demand(thawed(rolled.problem), 5, item="A", period="W2")
    runs = scenarios.try_change(
        store, StartingPoint(rolled), variant, "Rush", keeps_frozen_span=False
    )
    sides = [Side("", run.problem, run.result) for run in (rolled, finish(store, runs.scenario))]
    verdict = comparison.verdict(*sides)
    assert (verdict.finding, "keep 2 lots frozen" in verdict.text) == ("incomparable", True)


def test_a_remedy_on_an_edited_plan_is_held_against_the_edited_plan(store):
    own = edited(store, solved(store))
    longer = line_time.add_hours(own.problem, 1)
    runs = scenarios.try_remedy(store, own, longer, "An hour more", own.plan)
    assert store.get(runs.base).result.plan == own.plan
    assert own_plans.own_plan(store, own.run).plan == own.plan


def test_a_trial_whose_changes_were_undone_brings_them_back_when_released_again(store):
    base = release(store, solved(store))
    trial = release(store, rush_order(store, base)[1])
    change = next(event for event in store.history() if event.version)
    data.save(store, data.undoing(store, change.version))
    release(store, base)
    release(store, trial)
    assert plant_problem().demand[0] == (10, 25, 30)


def test_a_renamed_item_keeps_its_frozen_lots(store, rolled):
    def frozen_lots(run_id):
        return {(pin.item, pin.quantity) for pin in store.get(run_id).problem.pins}

    what_if = scenarios.open_what_if(store, rolled)
    entry = typing(what_if.latest(store).data, "Items", "A", "Item", "Cola")
    tables = data.type_into(store, what_if, TableView("Items"), entry)
    tried = scenarios.try_change(
        store, StartingPoint(rolled), solves.sound_problem(tables), "", tables=tables
    )
    type_in(store, "Items", "A", "Item", "Cola")
    again = solves.solve_on_todays_data(store, rush_order(store, rolled, "W3")[1])
    assert frozen_lots(tried.scenario) == frozen_lots(again) == {("Cola", 20), ("B", 50)}


def test_an_old_scenario_keeps_its_changes_when_its_base_is_deleted(store):
    base, variant = solved(store), small_plant(((10, 25, 30), (40, 50, 60)))
    old = Store().save_plan(variant, base.result.plan, name="", parent_id=base.id, experiment=True)
    saved_runs.delete(store, [base.id])
    release(store, store.get(old))
    assert plant_problem() == variant


def test_a_pin_on_an_item_s_second_run_is_released_beside_that_on_its_first():
    first, second = (Pin(period="W1", item="A", position=position) for position in (1, 3))
    put_plant(small_plant(((30,), (40,)), runs_per_period=2, pins=(first,)))
    store = store_of("first")
    own = own_plans.own_plan(store, solved(store))
    runs = replace(own.version, plan=make_plan(("W1", "A", 10), ("W1", "B", 40), ("W1", "A", 20)))
    pinned = plan_steps.pinned(own.problem, runs, 2, quantity=False, position=True)
    own_plans.edit_plan(store, own, pinned)
    release(store, own.run)
    assert plant_problem().pins == (first, second)


def test_undo_brings_back_one_of_an_item_s_two_pins(store):
    pins = tuple(Pin(period="W1", item="A", position=position) for position in (1, 3))
    put_plant(replace(PLANT, runs_per_period=2, pins=pins))
    put_plant(replace(PLANT, runs_per_period=2, pins=pins[:1]))
    data.save(store, data.undoing(store, store.latest().id))
    assert plant_problem().pins == pins
