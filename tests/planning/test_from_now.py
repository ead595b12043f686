"""Whatever is tried on the released plan while it is running starts from now."""

from dataclasses import replace

import pytest

from planner.core.checker import check
from planner.core.errors import InputError
from planner.core.plan import Lot, Plan
from planner.core.problem import Delivery, Material, Pin, Recipe, Syrup
from planner.core.result import Options
from planner.editing import steps as edits
from planner.editing.frozen_span import freeze_of, thawed
from planner.editing.pins import pin_groups
from planner.editing.repair import repair
from planner.planning import data, own_plans, releases, replans, scenarios, solves
from planner.planning.breakdowns import line_down
from planner.planning.origins import is_up_to_date
from planner.planning.starting_points import StartingPoint
from planner.plant_data.changes import inverse
from planner.plant_data.views import TableView
from planner.replanning.line_down import LineDown
from planner.runs.refusals import Refusal
from planner.scenarios import comparison, line_time, sweep, variants
from planner.scenarios.differences import describe_differences
from planner.scenarios.factors import factors_for
from tests.builders import make_plan
from tests.core.clock_plants import MON, SUN, THU, WED, at, room
from tests.planning import steps
from tests.planning.running import (
    LOTS,
    NOW,
    adjusted,
    from_now,
    release_on_sunday,
    released,
    report,
    running_plant,
    set_clock,
    sizes,
)
from tests.plant import plant_problem

REST = [("W1", "B", 250), *LOTS[2:]]


@pytest.fixture
def store(monkeypatch):
    return release_on_sunday(monkeypatch)


def tried(store, change):
    start = from_now(store)
    runs = scenarios.try_change(store, start, change(thawed(start.problem)), "Tried")
    return store.get(runs.base), store.get(runs.scenario)


def more_of_a(problem):
    return variants.add_demand(problem, 50, item="A", period="W2")


def frozen_items(problem):
    return [pin.item for pin in problem.pins if pin.is_frozen and pin.position]


def test_looking_saves_nothing_and_a_plan_that_has_not_started_is_taken_whole(store, monkeypatch):
    history = store.history()
    assert (from_now(store).problem.plan_from, sizes(from_now(store).plan)) == (NOW, REST)
    assert len(store.summaries()) == 1 and store.history() == history
    set_clock(monkeypatch, at(-1, 23))
    assert from_now(store) == StartingPoint(released(store))


def test_both_sides_have_the_same_past_and_freeze_with_the_actuals_and_todays_data(store):
    report(store, "B", 400, at(WED, 6), NOW)
    steps.type_in(store, "Demand", "C", "W2", "40")
    base, trial = tried(store, more_of_a)
    assert describe_differences(base.problem, trial.problem) == ["Demand: A, W2 from 300 to 350"]
    assert base.problem.pins == trial.problem.pins and frozen_items(base.problem) == ["B", "C", "D"]
    assert (base.problem.demand[2][1], sizes(base.start)[0]) == (40, ("W1", "B", 320))
    assert base.options == trial.options and base.start == trial.start
    assert plant_problem().plan_from is None


def test_with_no_news_the_base_is_held_as_it_is_and_saved_once_for_that_minute(store, monkeypatch):
    base, trial = tried(store, more_of_a)
    assert base.options.change_cost > 100 * trial.options.change_cost
    assert base.name == "Week, from Wed 4 Nov 14:00" and base.is_experiment
    assert tried(store, lambda x: line_time.add_hours(x, 1))[0].id == base.id
    set_clock(monkeypatch, at(WED, 15))
    assert tried(store, more_of_a)[0].id != base.id


def test_a_lot_that_a_stop_pushes_out_of_its_week_is_free_on_both_sides(store):
    base, trial = tried(store, lambda problem: line_time.add_downtime(problem, NOW, 49))
    assert frozen_items(base.problem) == frozen_items(trial.problem) == ["B"]


def test_releasing_a_scenario_moves_the_data_on_and_keeps_its_other_edits(store):
    steps.type_in(store, "Demand", "C", "W2", "40")
    _, trial = tried(store, more_of_a)
    run = steps.release(store, keep_start(store, trial))
    assert plant_problem() == thawed(trial.problem) and is_up_to_date(store, run)
    assert replans.changes_of(store, run).lots == []


def keep_start(store, run):
    """End the run with its start, which the helper ``finish`` would plan afresh."""
    own = own_plans.own_plan(store, steps.finish(store, run.id))
    own_plans.edit_plan(store, own, replace(own.version, plan=run.start))
    return store.get(own_plans.keep_as_run(store, own_plans.own_plan(store, own.run)))


def test_a_scenario_cannot_change_the_past_and_is_not_held_against_the_whole_plan(store):
    with pytest.raises(Refusal, match="cannot change when the plan starts"):
        tried(store, lambda problem: replace(problem, filled_so_far=()))
    base, trial = tried(store, more_of_a)
    sides = (released(store), keep_start(store, trial))
    verdict = comparison.verdict(*(comparison.Side("", x.problem, x.result) for x in sides))
    assert verdict.finding == "incomparable"
    assert scenarios.base_for(store, trial) == base.id


def test_a_sweep_starts_from_now(store):
    start = from_now(store)
    factor, answers = factors_for(start.problem)["Line hours"], {"period": "W2", "hourly_cost": 0}
    points = sweep.sweep_points(thawed(start.problem), factor, [0, 4], answers)
    group = scenarios.sweep(store, start, points, Options(), title="Hours", axis="Hours")
    runs = [store.get(one.id) for one in store.summaries(group)]
    assert len(runs) == 2 and {run.problem.pins for run in runs} == {start.problem.pins}
    assert {store.get(run.parent_id).problem for run in runs} == {start.problem}


def edited_tables(store, *entry):
    document = scenarios.open_what_if(store, released(store))
    typed = steps.typing(document.latest(store).data, *entry)
    tables = data.type_into(store, document, TableView(entry[0]), typed)
    edits = inverse(scenarios.discarding(store, document, tables).changes)
    return from_now(store).rest.with_edits(edits)


def test_edited_tables_are_laid_over_todays_data_and_cut_alike(store):
    steps.type_in(store, "Demand", "C", "W2", "40")
    variant = edited_tables(store, "Items", "A", "Minutes per unit", "2")
    assert describe_differences(thawed(from_now(store).problem), variant) == [
        "Minutes per unit: A from 1 to 2"
    ]
    assert variant.filled_so_far == from_now(store).problem.filled_so_far
    with pytest.raises(InputError, match="Rename it on the Data page"):
        edited_tables(store, "Items", "A", "Item", "Cola")


def test_a_remedy_is_held_against_the_rest(store):
    start = from_now(store)
    longer = line_time.add_hours(start.problem, 1, period="W1")
    runs = scenarios.try_remedy(store, start, longer, "An hour more", start.plan)
    assert store.get(runs.base).problem == start.problem
    assert store.get(runs.scenario).parent_id == runs.base


@pytest.mark.parametrize("first_tried", [at(-1), at(WED, 9)])
def test_a_change_is_tried_again_on_todays_data_from_now(store, monkeypatch, first_tried):
    set_clock(monkeypatch, first_tried)
    _, trial = tried(store, more_of_a)
    set_clock(monkeypatch, NOW)
    steps.type_in(store, "Demand", "C", "W2", "40")
    runs = scenarios.try_again_from_now(store, trial, released(store))
    base, again = (store.get(run_id).problem for run_id in (runs.base, runs.scenario))
    assert (again.plan_from, again.demand[2][1]) == (NOW, 40)
    assert describe_differences(base, again) == ["Demand: A, W2 from 300 to 350"]
    steps.type_in(store, "Demand", "A", "W2", "310")
    with pytest.raises(Refusal, match="Demand, A in W2, is now 310"):
        scenarios.try_again_from_now(store, trial, released(store))


def test_searching_on_and_unpinning_start_from_now(monkeypatch):
    pin = Pin(period="W1", item="B", quantity=720)
    store = release_on_sunday(monkeypatch, running_plant(pins=(pin,)))
    run = released(store)
    on = store.get(solves.solve_from(store, run, Options(), "On", run.plan))
    assert (on.problem, sizes(on.start)) == (from_now(store).problem, REST)
    unpinned = store.get(solves.solve_from(store, run, Options(), "Free", run.plan, [pin]))
    assert thawed(on.problem).pins and not thawed(unpinned.problem).pins
    assert frozen_items(unpinned.problem) == ["B", "C", "D"]
    assert scenarios.search_on(store, [run]) == [run.id]


def test_closing_cover_goes_into_the_data_and_is_planned_from_now(store):
    run = released(store)
    new = store.get(solves.solve_with_closing_cover(store, run, run.plan, 0.5))
    assert (new.problem.plan_from, new.problem.closing_cover) == (NOW, 0.5)
    assert (plant_problem().plan_from, plant_problem().closing_cover) == (None, 0.5)


def test_the_running_plan_takes_no_edit_but_its_rest_does(store):
    own = own_plans.own_plan(store, released(store))
    with pytest.raises(Refusal, match="Adjust from now"):
        own_plans.edit_plan(store, own, edits.removed(own.problem, own.version, 0))
    rest = adjusted(store)
    assert sizes(rest.plan) == REST and rest.plan.lots[0].id == own.plan.lots[1].id
    own_plans.edit_plan(store, rest, edits.resized(rest.problem, rest.version, 1, 650))
    run = steps.release(store, rest.run)
    assert plant_problem().plan_from == NOW and plant_problem().pins == ()
    assert [(x.item, x.kind) for x in replans.changes_of(store, run).lots] == [("C", "resized")]
    assert adjusted(store).run.name == "Week, from Wed 4 Nov 14:00"


def test_a_rest_that_cannot_run_is_replanned(store):
    steps.type_in(store, "Items", "C", "Minutes per unit", "9")
    run = adjusted(store).run
    assert run.state == "queued" and frozen_items(run.problem) == ["B"]


def test_edits_from_before_the_start_are_taken_along_where_they_lie_ahead(store, monkeypatch):
    set_clock(monkeypatch, at(-1))
    own = own_plans.own_plan(store, released(store))
    version = own.version
    for index, quantity in ((0, 1000), (1, 800), (5, 222)):
        version = edits.resized(own.problem, version, index, quantity)
    version = edits.pinned(own.problem, version, 5, quantity=True, position=False)
    version = edits.moved(own.problem, version, 3, "W2", None, 1)
    own_plans.edit_plan(store, own, version)
    set_clock(monkeypatch, NOW)
    rest = adjusted(store)
    assert sizes(rest.plan) == [
        ("W1", "B", 330),
        LOTS[2],
        ("W2", "D", 90),
        LOTS[4],
        ("W2", "B", 222),
    ]
    assert rest.report.is_valid and thawed(rest.problem).pins == version.pins
    assert sizes(rest.draft.undone().current.plan) == REST
    assert own_plans.own_plan(store, released(store)).plan == version.plan


def test_the_freeze_follows_the_planners_hand(store):
    own = adjusted(store)
    problem, version = own.problem, own.version
    assert [words for words, _ in pin_groups(problem, own.pins)] == ["W1: 3 lots frozen"]
    for edited, frozen in (
        (edits.moved(problem, version, 2, "W1", None, 2), ["B", "C"]),
        (edits.moved(problem, version, 1, "W2", None, None), ["B", "D"]),
        (edits.removed(problem, version, 0), ["C", "D"]),
        (edits.resized(problem, version, 1, 700), ["B", "C", "D"]),
        (edits.added(problem, version, Lot("W1", "A", 60), 2), ["B", "C", "D"]),
        (edits.replaced(problem, version, make_plan(LOTS[3], ("W1", "B", 9))), ["D", "B"]),
    ):
        own_plans.edit_plan(store, own, edited)
        own = own_plans.own_plan(store, own.run)
        assert own.report.is_valid and frozen_items(own.problem) == frozen
        assert not own.tries_pins


def test_the_rest_of_a_running_lot_is_rounded_when_another_goes_first(monkeypatch):
    store = release_on_sunday(monkeypatch, running_plant(items={"B": {"lot_multiple": 40}}))
    own = adjusted(store)
    edited = edits.moved(own.problem, own.version, 2, "W1", None, 1)
    assert sizes(edited.plan)[:2] == [LOTS[3], ("W1", "B", 280)]
    assert check(replace(own.problem, pins=edited.pins), edited.plan).is_valid


def test_it_is_rounded_down_if_the_tank_holds_no_more(monkeypatch):
    syrups = (Syrup(name="S"), Syrup(name="T", min_litres=500))
    items = {"B": {"lot_multiple": 40, "syrup": "T"}}
    plant = running_plant(**room({}, {}) | {"items": items, "syrups": syrups})
    own = adjusted(release_on_sunday(monkeypatch, plant, LOTS[:-1]))
    edited = edits.moved(own.problem, own.version, 1, "W1", None, 1)
    assert sizes(edited.plan)[:2] == [LOTS[2], ("W1", "B", 240)]
    assert check(replace(own.problem, pins=edited.pins), edited.plan).is_valid


def test_repair_does_not_keep_a_lot_that_cannot_run_as_a_bare_setup(monkeypatch):
    plant = running_plant(
        materials=(Material(name="Cap", lead_periods=2),),
        recipes=(Recipe(item="D", material="Cap", per_unit=1),),
        deliveries=(Delivery(material="Cap", period="W2", quantity=90),),
    )
    own = adjusted(release_on_sunday(monkeypatch, plant, (*LOTS[:3], *LOTS[4:], ("W2", "D", 90))))
    edited = edits.moved(own.problem, own.version, len(own.plan.lots) - 1, "W1", None, 1)
    repaired = repair(own.run.problem, edited, seconds=5, threads=1)
    assert repaired.plan is None and "D cannot run in W1" in repaired.reasons[0]


def test_repair_frees_the_frozen_lots_that_an_edit_leaves_no_room_for(store):
    own = adjusted(store)
    edited = edits.added(own.problem, own.version, Lot("W1", "A", 1800), 2)
    repaired = repair(own.run.problem, edited, seconds=5, threads=1)
    assert (repaired.is_exact, repaired.freed) == (True, 2)
    assert sizes(repaired.plan)[:2] == [("W1", "B", 250), ("W1", "A", 1800)]
    problem = replace(own.problem, pins=repaired.pins)
    assert len(freeze_of(problem, repaired.plan).lots) == 1


def test_a_plan_with_another_past_is_released_only_once_that_is_confirmed(store):
    a, b, *others = released(store).plan.lots
    fresh = Plan((b, a, *others))
    own = own_plans.own_plan(store, store.get(store.save_plan(plant_problem(), fresh, name="New")))
    first, second = releases.departures_of(store, own).lots
    assert first.startswith("A (") and second.startswith("B (")
    assert "470 units from Wed 4 Nov 06:10, and this plan has 720 units from Mon 2" in second
    with pytest.raises(Refusal, match="Since Mon 2 Nov 00:00, this plan differs in"):
        releases.release(store, own, 1)
    assert releases.release(store, own, 1, despite_the_past=True).version == 2


def test_a_whole_plan_that_differs_only_ahead_is_released(store):
    later = make_plan(*LOTS[:2], LOTS[3], LOTS[2], *LOTS[4:])
    report(store, "A", 100, at(MON, 6), at(MON, 12))
    assert steps.release(store, store.get(store.save_plan(plant_problem(), later, name="New")))


@pytest.mark.parametrize(("hour", "lots"), [(18.5, 0), (19, 2)])
def test_a_replan_goes_stale_once_a_changed_lot_should_have_begun(store, monkeypatch, hour, lots):
    own = adjusted(store)
    own_plans.edit_plan(store, own, edits.moved(own.problem, own.version, 2, "W1", None, 2))
    set_clock(monkeypatch, at(WED, hour))
    found = releases.departures_of(store, own_plans.own_plan(store, own.run))
    assert len(found.lots if found else ()) == lots


@pytest.mark.parametrize("now", [at(WED, 17), at(THU, 10), at(SUN)])
def test_a_breakdown_that_only_delays_the_lots_is_no_departure(store, monkeypatch, now):
    run = store.get(line_down(store, released(store), LineDown(None, NOW, at(WED, 18))))
    own = own_plans.own_plan(store, run)
    set_clock(monkeypatch, now)
    assert own.plan == run.start and releases.departures_of(store, own) is None
