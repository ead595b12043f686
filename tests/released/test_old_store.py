"""The store that release 9947059 wrote opens whole."""

import json
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import datetime

import pytest

from planner import Pin, read, read_plan
from planner.planning import next_week, own_plans, scenarios, week_entries
from planner.plant_data.tables import problem_in
from planner.replanning.week_entries import Entries
from planner.runs import codec
from planner.runs.plant_admin import Plants
from planner.runs.store import Store
from tests.planning.steps import type_in
from tests.plant import plant_problem
from tests.released.files import BASE_RUN, BEST_COST, BEST_PLAN, PLANT, STORE, released_store
from tests.stored import as_on_restart, earlier_problems


@pytest.fixture
def store(planner_home):
    return as_on_restart(Store(released_store(planner_home)))


def rows_as_written():
    with closing(sqlite3.connect(f"{STORE.as_uri()}?immutable=1", uri=True)) as connection:
        connection.row_factory = sqlite3.Row
        query = "SELECT * FROM runs JOIN problems ON digest = problem_digest ORDER BY turn DESC"
        return connection.execute(query).fetchall()


def assert_holds(now, then):
    """Every value that was written is still there. Fields may have been added."""
    if isinstance(then, dict):
        for key in then:
            assert_holds(now[key], then[key])
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_holds(*pair)
    else:
        assert now == (pytest.approx(then, abs=1e-6) if isinstance(then, float) else then)


def what_if_of(store, run_id):
    """Return the problem in the tables that Scenarios opens for the run."""
    return problem_in(scenarios.open_what_if(store, store.get(run_id)).latest(store).data)[0]


def entries_for(store, run_id):
    return week_entries.entries_of(next_week.ended_week(store, store.get(run_id)))


def test_every_run_keeps_its_place_input_settings_plan_and_statistics(store):
    rows = rows_as_written()
    assert [summary.id for summary in store.summaries()] == [row["id"] for row in rows]
    assert (len(rows), store.damaged()) == (17, {})
    for row in rows:
        run = store.get(row["id"])
        assert (run.name, run.parent_id) == (row["name"], row["parent_id"])
        assert (run.group, run.created) == (
            row["run_group"],
            datetime.fromisoformat(row["created"]),
        )
        assert run.state == row["state"].replace("running", "interrupted")
        assert run.message.startswith(row["message"])
        for part in ("problem", "options", "start", "result", "tags"):
            assert_holds(
                json.loads(codec.dump(getattr(run, part))), json.loads(row[part] or "null")
            )


def test_the_plants_data_and_the_data_before_it_can_be_planned_with(store):
    assert plant_problem(store) == PLANT
    (earlier,) = earlier_problems(store)
    assert earlier.demand[0] == (150, 120)


def test_the_history_lists_what_was_kept_and_nothing_is_released_or_shared(store):
    assert {event.action for event in store.history()} == {"Kept from before the upgrade"}
    assert sorted(event.subject for event in store.history()) == [
        "Earlier data, replaced at this time",
        "Entries for W1: Base é",
        "The plant's data",
        "What-if: Base é",
    ]
    assert (store.released(), Plants().members(1), Plants().needs_sign_in()) == (None, {}, False)


def test_the_edits_to_a_plan_can_still_be_undone_and_redone(store):
    draft = own_plans.own_plan(store, store.get(BASE_RUN)).draft
    assert draft.current.pins == (*PLANT.pins, Pin(period="W2", item="A", quantity=80))
    assert [d.current.plan.lots[1].quantity for d in (draft, draft.redone())] == [60, 70]
    assert draft.undone().current.plan == BEST_PLAN


def test_the_what_if_keeps_its_edit(store):
    assert what_if_of(store, BASE_RUN) == replace(PLANT, tank_litres=777)


def test_next_week_keeps_what_was_typed(store):
    assert entries_for(store, BASE_RUN) == Entries(
        made={"A": 90}, sold={"B": 25, "C": "soon"}, new_demand={"A": 70}, revised={"W2": {"B": 35}}
    )


def test_it_takes_new_work(store):
    copied = store.copy(BASE_RUN)
    assert store.get(copied).result == store.get(BASE_RUN).result
    assert store.release(copied).version == 1
    type_in(store, "Settings", "Tank litres", "Value", "900")
    assert plant_problem(store) == replace(PLANT, tank_litres=900)


def test_the_command_line_lists_its_runs_and_writes_them(store, planner):
    oldest = planner("runs --json").json[-1]
    assert (oldest["id"], oldest["name"], oldest["cost"]) == (BASE_RUN, "Base é", BEST_COST)
    assert planner(f"runs {BASE_RUN} -o plan.xlsx").status == 0
    assert (read("plan.xlsx"), read_plan("plan.xlsx", PLANT)) == (PLANT, BEST_PLAN)
