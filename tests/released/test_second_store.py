"""The store and the backup that release 6e1d337 wrote open whole."""

import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import datetime

import pytest

from planner import check
from planner.editing.draft import Touch
from planner.planning import data, own_plans
from planner.replanning.week_entries import Entries
from planner.runs import Role, batches, codec
from planner.runs.backups import restore
from planner.runs.plant_admin import Plants
from planner.runs.store import Store
from tests.plant import plant_problem
from tests.released.files import BACKUP_2, BASE_RUN_2, PLANT
from tests.released.test_old_store import assert_holds, entries_for, what_if_of
from tests.stored import as_on_restart, earlier_problems

CORRECTED = (
    "This plan was saved when standing idle did not clean a line. On one clock, the times of 2 "
    "lots change. Its bound no longer holds."
)


@pytest.fixture(params=["opened", "restored"])
def store(request, planner_home):
    if request.param == "opened":
        shutil.copyfile(BACKUP_2, planner_home / "planner.sqlite")
    else:
        restore(planner_home, BACKUP_2)
    return as_on_restart(Store(planner_home))


def test_every_run_keeps_its_input_settings_and_plan(store):
    with closing(sqlite3.connect(f"{BACKUP_2.as_uri()}?immutable=1", uri=True)) as connection:
        connection.row_factory = sqlite3.Row
        query = "SELECT * FROM runs JOIN problems ON digest = problem_digest WHERE deleted IS NULL"
        rows = connection.execute(query).fetchall()
    assert len(rows) == 6
    for row in rows:
        run = Store(plant=row["plant"]).get(row["id"])
        assert (run.name, run.who, run.state) == (row["name"], row["who"], "done")
        assert check(run.problem, run.result.plan).cost == run.result.cost
        for part in ("problem", "options", "start", "result", "tags"):
            now, then = json.loads(codec.dump(getattr(run, part))), json.loads(row[part] or "null")
            if (run.name, part) == ("Three lines", "result"):
                then |= {"bound": None, "messages": [*then["messages"], CORRECTED]}
                then["history"] = [point | {"bound": None} for point in then["history"]]
            assert_holds(now, then)


@pytest.mark.parametrize("plant", [1, 2])
def test_the_list_agrees_with_the_opened_runs(store, plant):
    for listed in Store(plant=plant).summaries():
        result = Store(plant=plant).get(listed.id).result
        assert (listed.cost, listed.gap) == pytest.approx((result.cost.total, result.gap))


def test_its_comparison_is_still_one_with_no_start(store):
    (batch,) = batches.batches(store, "methods")
    runs = batches.compared_runs(batches.runs_of(store, batch))
    assert [(run.options.warm_start, run.result.start) for run in runs] == [(False, None)] * 2
    assert "both reached the best possible cost" in batches.methods_verdict(runs)[0]


def test_plants_roles_releases_and_history_are_kept(store):
    plants = Plants()
    listed = [(plant.name, plant.is_closed) for plant in plants.all(with_closed=True)]
    assert listed == [("Plant é", False), ("Second plant", False), ("Closed plant", True)]
    assert plants.needs_sign_in()
    assert plants.members(1) == {
        "admin@example.com": Role.ADMIN,
        "planner@example.com": Role.PLANNER,
        "group:Shift": Role.VIEWER,
    }
    assert plants.members(2) == {"id:42": Role.PLANNER}
    assert (store.released().version, store.released().name) == (2, "Own plan")
    first, other = store.get(BASE_RUN_2), Store(plant=2).released()
    assert (first.release.version, first.release.who) == (1, "planner@example.com")
    assert (first.replaced_by, other.version, other.name) == (2, 1, "Three lines")
    events = [(event.who, event.action, event.subject) for event in store.history()]
    assert ("planner@example.com", "Released", "Version 1: Base é") in events
    assert ("planner@example.com", "Deleted", "Base é (copy)") in events


@pytest.mark.parametrize("plant", [1, 2])
def test_every_line_of_the_history_is_kept_in_its_order(store, plant):
    with closing(sqlite3.connect(f"{BACKUP_2.as_uri()}?immutable=1", uri=True)) as connection:
        query = "SELECT number, time, who, action, subject FROM history WHERE plant = ?"
        rows = connection.execute(f"{query} ORDER BY number DESC", (plant,)).fetchall()
    written = {number: (datetime.fromisoformat(time), *rest) for number, time, *rest in rows}
    events = [event for event in Store(plant=plant).history() if event.number in written]
    assert [(e.time, e.who, e.action, e.subject) for e in events] == list(written.values())


def test_the_data_and_the_drafts_are_kept(store):
    assert plant_problem(store) == PLANT
    assert earlier_problems(store) == [replace(PLANT, tank_litres=900)]
    assert what_if_of(store, BASE_RUN_2) == replace(PLANT, tank_litres=777)
    edits = own_plans.own_plan(store, store.get(BASE_RUN_2)).version
    assert (edits.plan.lots[1].quantity, edits.touches) == (60, (Touch("W1", None, "B"),))
    entries = Entries(made={"A": 90}, sold={"C": "soon"}, new_demand={"A": 70})
    assert entries_for(store, BASE_RUN_2) == entries


def test_the_second_plant_keeps_its_data_and_that_is_still_a_sample(store):
    second = Store(plant=2)
    assert plant_problem(second) == second.get(second.released().run_id).problem
    assert (data.has_own_data(store), data.has_own_data(second)) == (True, False)
