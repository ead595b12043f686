"""The Scenarios and Plan pages for the released plan while it is running."""

import json

import pytest

from planner.core.plan import Plan
from planner.editing import steps as edits
from planner.planning import data, own_plans, scenarios
from planner.plant_data.views import TableView
from planner.runs import queue
from planner.ui.menu import PLAN, SCENARIOS
from tests.core.clock_plants import MON, WED, at
from tests.planning import steps
from tests.planning.running import (
    LOTS,
    NOW,
    adjusted,
    release_on_sunday,
    released,
    report,
    running_plant,
    set_clock,
)
from tests.plant import plant_problem
from tests.ui.pages import checked, click, open_page, text_of


@pytest.fixture(autouse=True)
def no_worker(monkeypatch):
    monkeypatch.setattr(queue, "look_after", lambda database: None)


@pytest.fixture
def store(monkeypatch):
    return release_on_sunday(monkeypatch)


def newest(store):
    return store.get(store.summaries()[0].id)


def labels(app):
    return [button.label for button in app.button]


def gantt(app):
    return json.loads(app.get("bidi_component")[0].proto.json)


def on_tab(app, key, tab):
    app.session_state[key] = tab
    return checked(app.run())


def test_a_scenario_starts_now_and_is_compared_with_the_rest(store):
    app = open_page(SCENARIOS)
    assert "a scenario starts on **Wed 4 Nov 14:00**" in text_of(app)
    assert len(store.summaries()) == 1
    click(app, "Try it")
    trial = steps.finish(store, newest(store).id)
    assert trial.name == "Down for 24 h from Wed 4 Nov 2026 14:00"
    set_plan = store.save_plan(trial.problem, trial.start, name="B", parent_id=trial.parent_id)
    base = store.save_plan(store.get(trial.parent_id).problem, trial.start, name="A")
    text = text_of(open_page(SCENARIOS, view="compare", runs=f"{base},{set_plan}"))
    assert "Costs count from Wed 4 Nov 14:00. Both plans have the same past. Frozen: 3 lots" in text
    assert open_page(SCENARIOS, view="compare").multiselect[0].value == [trial.parent_id, set_plan]


def test_line_down_follows_the_clock_while_the_form_is_open(store, monkeypatch):
    set_clock(monkeypatch, NOW.replace(minute=7))
    app = open_page(SCENARIOS)
    set_clock(monkeypatch, NOW.replace(minute=9))
    click(app, "Try it")
    assert newest(store).problem.downtime[0].start == NOW.replace(minute=9)


def test_runs_with_different_pasts_show_no_saving_on_any_tab(store):
    app = open_page(
        SCENARIOS, view="compare", runs=f"{released(store).id},{adjusted(store).run.id}"
    )
    assert "so their costs do not compare" in app.warning[0].value and not app.metric
    for tab in [one.label for one in app.tabs]:
        app = on_tab(app, "compare-tab", tab)


def test_edited_tables_and_a_sweep_start_now(store):
    document = scenarios.open_what_if(store, released(store))
    typed = steps.typing(document.latest(store).data, "Demand", "A", "W2", "310")
    data.type_into(store, document, TableView("Demand"), typed)
    click(open_page(SCENARIOS, view="edit"), "Try it")
    assert (newest(store).problem.plan_from, newest(store).problem.demand[0][1]) == (NOW, 310)
    click(open_page(SCENARIOS, view="sweep"), "Run the sweep")
    assert newest(store).group and newest(store).problem.plan_from == NOW


def test_actuals_that_cannot_be_so_are_to_be_corrected_first(store, monkeypatch):
    report(store, "B", 400, at(WED, 6), NOW)
    set_clock(monkeypatch, at(WED, 12))
    app = open_page(SCENARIOS)
    assert "To fix before anything can start from now" in text_of(app)
    assert "Try it" not in labels(app)


def test_the_running_plan_is_read_and_its_rest_is_edited(store, monkeypatch):
    set_clock(monkeypatch, at(-1))
    own = own_plans.own_plan(store, released(store))
    own_plans.edit_plan(store, own, edits.resized(own.problem, own.version, 4, 333))
    assert gantt(open_page(PLAN))["isEditable"]
    set_clock(monkeypatch, NOW)
    app = open_page(PLAN)
    assert not gantt(app)["isEditable"] and "Undo" not in labels(app)
    assert "edits from before it started" in text_of(app)
    assert "Unpin" not in labels(on_tab(app, "plan-tab", "Pins"))
    click(app, "Adjust from now")
    app = open_page(PLAN, run=newest(store).id)
    assert gantt(app)["isEditable"] and not gantt(app)["pins"]
    assert "Replan around it" in labels(app)


def test_why_is_about_the_rest_and_its_remedy_starts_now(monkeypatch):
    plant = running_plant(period={"capacity_minutes": 3360})
    store = release_on_sunday(monkeypatch, plant, (*LOTS[:3], *LOTS[4:]))
    app = on_tab(open_page(PLAN), "plan-tab", "Why")
    assert "about the plan from Wed 4 Nov 14:00 on" in text_of(app)
    app.session_state["plan-tab"] = "Why"
    click(app, "Try it as a scenario")
    assert store.get(newest(store).parent_id).problem.plan_from == NOW
    assert newest(store).problem.plan_from == NOW
    report(store, "A", 1, at(MON, 6), NOW)
    assert "cannot run" in text_of(on_tab(open_page(PLAN), "plan-tab", "Why"))


def test_a_stale_scenario_is_tried_again_from_now(store, monkeypatch):
    click(open_page(SCENARIOS), "Try it")
    trial = steps.finish(store, newest(store).id)
    steps.type_in(store, "Demand", "C", "W2", "40")
    set_clock(monkeypatch, at(WED, 15))
    click(open_page(PLAN, run=trial.id), "Try it on today's data")
    again = newest(store).problem
    assert (again.plan_from, again.downtime) == (at(WED, 15), trial.problem.downtime)


def test_the_release_of_another_past_names_the_lots_and_must_be_confirmed(store):
    a, b, *others = released(store).plan.lots
    fresh = store.save_plan(plant_problem(), Plan((b, a, *others)), name="New")
    app = click(open_page(PLAN, run=fresh), "Release this plan")
    assert "differs in 2 lots" in text_of(app) and b.id in text_of(app).replace("\\", "")
    assert "Replan from now" in labels(app) and "Release" not in labels(app)
    assert store.released().version == 1
