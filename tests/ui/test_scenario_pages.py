"""The Scenarios and TS against DL pages, without a browser."""

import sqlite3
from contextlib import closing

import pytest

from planner.core.problem import Pin
from planner.core.result import Options
from planner.planning import data, research, scenarios
from planner.plant_data.views import TableView
from planner.runs import Version, queue
from planner.runs.store import Store
from planner.scenarios import line_time, variants
from planner.scenarios.events import events_for
from planner.scenarios.factors import factors_for
from planner.ui import state
from planner.ui.page import SCENARIOS, TS_AGAINST_DL
from tests.builders import make_plan, make_problem, with_frozen_periods
from tests.planning.steps import release, typing
from tests.plant import plant_problem, put_plant
from tests.scenarios.builders import make_result, make_side, ruled_plant, whole_plant
from tests.stored import earlier_problems
from tests.ui.pages import checked, click, confirm, open_page, text_of

PLANT = make_problem([[100], [50]])
LOTS = ("W1", "A", 100), ("W1", "B", 50)


@pytest.fixture
def store(monkeypatch):
    """With no worker, so that runs stay as they were queued."""
    monkeypatch.setattr(queue, "look_after", lambda database: None)
    return Store()


def labelled(widgets, label):
    (widget,) = (widget for widget in widgets if widget.label == label)
    return widget


def set_to(app, widgets, label, value):
    labelled(widgets, label).set_value(value)
    return checked(app.run())


def saved(store, problem, *lots, gap=0.0, name=""):
    result = make_side("", problem, *lots, gap=gap).result
    return store.save_result(problem, Options(), result, name=name)


def without_plan(store, problem, **result):
    return store.save_result(problem, Options(), make_result(None, None, **result))


def newest(store):
    return store.get(store.summaries()[0].id)


def compared(*ids):
    return open_page(SCENARIOS, view="compare", runs=",".join(ids))


@pytest.mark.parametrize("view", ["change", "edit", "sweep", "compare", "runs"])
def test_an_empty_view_says_what_is_missing(store, view):
    assert open_page(SCENARIOS, view=view).info[0].value.startswith("There ")


def test_every_form_can_be_tried_as_it_first_shows(store):
    app = open_page(SCENARIOS, run=without_plan(store, whole_plant()))
    for event in events_for(whole_plant()):
        app = set_to(app, app.pills, "What happens?", event.label)
        assert not labelled(app.button, "Try it").disabled, event.label
    app = set_to(app, app.pills, "What happens?", "Something else")
    assert labelled(app.selectbox, "Change").options == list(factors_for(whole_plant()))


def test_a_scenario_starts_from_the_released_plan_and_not_from_a_newer_one(store):
    released = saved(store, PLANT, *LOTS)
    release(store, store.get(released))
    saved(store, make_problem([[7]]), ("W1", "A", 7))
    click(open_page(SCENARIOS), "Try it")
    run = newest(store)
    assert (run.name, run.parent_id, run.start) == (
        "Down for 8 h in W1",
        released,
        make_plan(*LOTS),
    )
    assert run.problem == line_time.lose_hours(PLANT, 8, period="W1")


@pytest.mark.parametrize(("hours", "is_kept"), [(8, True), (15, False)])
def test_a_frozen_span_is_kept_unless_it_stands_in_a_scenario_s_way(store, hours, is_kept):
    base = store.get(saved(store, with_frozen_periods(PLANT, make_plan(*LOTS), 1), *LOTS))
    app = open_page(SCENARIOS, run=base.id)
    assert "Frozen, where they can still run as planned: 2 lots in W1." in text_of(app)
    app.number_input[0].set_value(hours)
    app = click(app, "Try it")
    against, scenario = map(store.get, app.multiselect[0].value)
    assert scenario.id == newest(store).id
    assert (against.problem == base.problem) == is_kept
    assert (against.id == base.id, scenario.problem.pins) == (is_kept, against.problem.pins)


def test_two_changes_make_one_scenario(store):
    app = click(open_page(SCENARIOS, run=saved(store, PLANT)), "Add another change")
    click(app, "Try it")
    assert newest(store).name == "Down for 8 h in W1; Capacity +10% in every period"
    assert newest(store).problem.periods[0].capacity_minutes == 572


def test_an_impossible_change_is_named_and_cannot_be_tried(store):
    app = open_page(SCENARIOS, run=saved(store, whole_plant()))
    app = set_to(app, app.pills, "What happens?", "Tank out of service")
    app = set_to(app, app.selectbox, "Tank", "T1")
    assert "T1 is the only tank of PET" in app.error[0].value
    assert labelled(app.button, "Try it").disabled


def test_a_refused_number_tries_nothing_but_leaves_the_button_for_its_correction(store):
    app = open_page(SCENARIOS, run=(base := saved(store, PLANT)))
    app.number_input[0].set_value(-1)
    app = checked(app.run())
    assert not labelled(app.button, "Try it").disabled
    app = click(app, "Try it")
    assert newest(store).id == base
    app.number_input[0].set_value(2)
    click(app, "Try it")
    assert newest(store).name == "Down for 2 h in W1"


def test_a_choice_that_another_base_lacks_is_dropped(store):
    other, first = saved(store, make_problem([[7]])), saved(store, PLANT)
    app = open_page(SCENARIOS, run=first)
    app = set_to(app, app.pills, "What happens?", "Rush order")
    app = set_to(app, app.selectbox, "Item", "B")
    app.query_params["run"] = other
    assert labelled(checked(app.run()).selectbox, "Item").value == "A"


def test_edited_tables_are_solved_and_leave_the_plant_s_data_alone(store):
    base, edited = saved(store, PLANT), make_problem([[100], [75]])
    what_if = scenarios.open_what_if(store, store.get(base))
    entry = typing(what_if.latest(store).data, "Demand", "B", "W1", "75")
    data.type_into(store, what_if, TableView("Demand"), entry)
    click(open_page(SCENARIOS, run=base, view="edit"), "Try it")
    assert (newest(store).name, newest(store).problem.demand) == ("Edited Demand", edited.demand)
    assert store.latest() == Version()


def rush_order(store):
    busy = variants.add_demand(PLANT, 5, item="B", period="W1")
    base = saved(store, PLANT, *LOTS)
    plan = make_plan(*LOTS[::-1])
    return base, store.save_plan(busy, plan, name="Rush", parent_id=base, experiment=True)


def test_a_scenario_shows_its_differences_and_is_released(store):
    put_plant(PLANT)
    base, scenario = rush_order(store)
    app = compared(base, scenario)
    assert [(metric.label, metric.value, metric.delta) for metric in app.metric][:3] == [
        ("Total cost", "510", "+500"),
        ("Items newly late", "1", ""),
        ("Lots moved", "1", ""),
    ]
    assert "**Newly late:** B" in text_of(app)
    assert "Demand: B in W1 from 50 to 55." in text_of(click(app, "Release this plan"))
    assert plant_problem().demand == PLANT.demand
    confirm(app, "Release this plan", "Release")
    assert store.released().run_id == scenario
    assert plant_problem().demand == ((100,), (55,))
    assert not store.get(scenario).is_experiment


def test_releasing_says_that_the_data_has_changed_since_and_keeps_that(store):
    put_plant(make_problem([[999], [50]]))
    app = click(compared(*rush_order(store)), "Release this plan")
    assert "newer changes. They stay, but the plan was made without them" in text_of(app)
    assert plant_problem().demand == ((999,), (50,))
    confirm(app, "Release this plan", "Release")
    assert plant_problem().demand == ((999,), (55,))


@pytest.mark.parametrize(("choice", "demand"), [("Keep theirs", 999), ("Use mine", 55)])
def test_releasing_asks_which_value_stays_in_a_cell_that_has_changed_since(store, choice, demand):
    put_plant(make_problem([[100], [999]]))
    base, scenario = rush_order(store)
    app = click(compared(base, scenario), "Release this plan")
    assert "B in W1: it was set to 999 by Command line" in text_of(app)
    assert "Release" not in [button.label for button in app.button]
    assert (plant_problem().demand[1], store.released()) == ((999,), None)
    confirm(app, "Release this plan", f"{choice} and release")
    assert (plant_problem().demand[1], store.released().run_id) == ((demand,), scenario)


def test_a_scenario_that_pins_forbid_can_be_tried_without_them(store):
    pinned = make_problem([[100], [50]], pins=(Pin(period="W1", item="A", quantity=2000),))
    app = compared(saved(store, PLANT, *LOTS), without_plan(store, pinned, status="infeasible"))
    assert app.warning[0].value == "No plan can keep its pins."
    click(app, "Try it without 1 pin")
    assert newest(store).problem == PLANT


@pytest.mark.parametrize(
    "tab", ["Cost and service", "Late items", "Sequences", "Lots that moved", "Input differences"]
)
def test_four_unlike_runs_compare(store, tab):
    app = compared(
        saved(store, PLANT, ("W1", "A", 100)),
        saved(store, whole_plant(), ("W2", "A", 5, "PET")),
        without_plan(store, ruled_plant()),
        saved(store, PLANT, ("W1", "B", 50)),
    )
    app.session_state["compare-tab"] = tab
    text = text_of(checked(app.run()))
    assert all(words in text for words in ("different periods", "no plan", "The input is the same"))
    assert [bool(one.children) for one in app.tabs] == [one.label == tab for one in app.tabs]


@pytest.mark.parametrize(("demand", "words"), [(49, "proves nothing"), (60, "495 to 1,000 more")])
def test_a_difference_that_is_not_proven_can_be_searched_on(store, demand, words):
    proven = saved(store, PLANT, *LOTS)
    rough = saved(store, make_problem([[100], [demand]]), *LOTS, gap=0.5)
    app = compared(proven, rough)
    assert words in text_of(app)
    app = click(app, "Search on to narrow the gaps")
    longer = newest(store)
    assert (longer.start, longer.options.time_limit) == (make_plan(*LOTS), 120)
    assert app.multiselect[0].value == [proven, longer.id]


def from_menu(app, run_id, deed):
    app.menu_button(key=f"more-{run_id}").click(deed)
    return checked(app.run())


def test_a_saved_run_is_copied_found_deleted_and_restored(store):
    base = saved(store, PLANT, *LOTS, name="Base")
    app = from_menu(open_page(SCENARIOS, view="runs"), base, "Copy")
    assert "2 runs" in text_of(app)
    app = from_menu(app, base, "Delete")
    assert [summary.name for summary in store.summaries()] == ["Base (copy)"]
    app = click(app, "Restore")
    assert "1 run\n" in text_of(set_to(app, app.text_input, "Find a run", "COPY"))
    assert len(store.summaries()) == 2


def test_taking_up_the_data_of_a_run_keeps_the_user_s_own(store):
    put_plant(make_problem([[7]]))
    base = saved(store, PLANT)
    app = from_menu(open_page(SCENARIOS, view="runs"), base, "Use its data")
    assert plant_problem().demand == ((7,),)
    labelled(app.button, "Use it").click()
    from_menu(app, base, "Use its data")  # the whole page runs, so the dialog must open again
    assert plant_problem().demand == PLANT.demand
    assert earlier_problems() == [make_problem([[7]])]


@pytest.mark.parametrize("column", ["tags", "result"])
def test_a_damaged_run_is_named_and_can_be_deleted(store, column):
    sound, damaged = (saved(store, PLANT, *LOTS, name=name) for name in ("Sound", "Broken"))
    with closing(sqlite3.connect(next(store.home.glob("*.sqlite")))) as connection, connection:
        connection.execute(f"UPDATE runs SET {column} = '{{' WHERE id = ?", (damaged,))
    assert "'Broken' is damaged" in compared(sound, damaged).warning[0].value
    app = open_page(SCENARIOS, view="runs")
    assert "'Broken' is damaged" in app.warning[0].value
    assert not click(app, "Delete it").warning
    assert [summary.id for summary in store.summaries()] == [sound]


def test_the_toggle_chooses_the_model_to_solve_alone(store):
    put_plant(PLANT)
    app = open_page(TS_AGAINST_DL)
    assert not app.warning
    click(set_to(app, app.toggle, "Lifted inequalities", False), "Solve with TS")
    assert [(s.method, s.is_experiment) for s in store.summaries()] == [("ts", True)]


def test_the_models_are_compared_without_what_they_cannot_express(store):
    put_plant(whole_plant())
    app = open_page(TS_AGAINST_DL)
    assert "(sheet Syrup tanks) or cleaning (sheet Lines" in app.warning[0].value
    click(app, "Compare without the syrup room and cleaning")
    runs = [store.get(summary.id) for summary in store.summaries()]
    assert [(run.problem.tanks, len(run.problem.lines)) for run in runs] == [((), 2)] * 3


def test_without_cbc_the_page_says_that_the_models_run_on_highs(store, monkeypatch):
    put_plant(PLANT)
    assert "models run on HiGHS" not in text_of(open_page(TS_AGAINST_DL))
    monkeypatch.setattr("planner.core.result.has_cbc", lambda: False)
    app = click(open_page(TS_AGAINST_DL), "Run the comparison")
    assert "models run on HiGHS" in text_of(app)
    assert {summary.solver for summary in store.summaries()} == {"highs"}


def test_the_ladder_queues_its_rungs_out_of_sight_and_a_stopped_one_claims_nothing(store):
    put_plant(PLANT)
    click(open_page(TS_AGAINST_DL, view="ladder"), "Work out the bounds")
    assert len(store.summaries()) == 6 and not state.listed_runs()
    for summary in store.summaries():
        store.stop(summary.id)
    assert "no plan to hold the bounds against" in text_of(open_page(TS_AGAINST_DL, view="ladder"))


def test_a_stopped_study_says_what_it_left_out(store):
    research.run_study(store, 1, 0, Options())
    for summary in store.summaries():
        store.stop(summary.id)
    assert "3 cases left out" in open_page(TS_AGAINST_DL, view="study").warning[0].value
