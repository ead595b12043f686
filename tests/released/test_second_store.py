"""The store and the backup that release 6e1d337 wrote open whole."""

import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from planner import check, workbook
from planner.editing.draft import Touch, parse_draft
from planner.editing.week_entries import parse_entries
from planner.runs import Role, batches, codec
from planner.runs.backups import restore
from planner.runs.plant_admin import Plants
from planner.runs.store import Store
from tests.released.files import BACKUP_2, BASE_RUN_2, PLANT
from tests.released.test_old_store import assert_holds


@pytest.fixture(params=["opened", "restored"])
def store(request, planner_home):
    if request.param == "opened":
        shutil.copyfile(BACKUP_2, planner_home / "planner.sqlite")
    else:
        restore(planner_home, BACKUP_2)
    return Store(planner_home)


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
            now = json.loads(codec.dump(getattr(run, part)))
            assert_holds(now, json.loads(row[part] or "null"))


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
    assert (store.released().version, store.released().name) == (2, "Own plan")
    events = [(event.who, event.action, event.subject) for event in store.history()]
    assert ("planner@example.com", "Released", "Version 1: Base é") in events
    assert ("planner@example.com", "Deleted", "Base é (copy)") in events


def test_the_data_and_the_drafts_are_kept(store):
    def problem(text):
        return workbook.problem_of(workbook.parse_tables(text))

    assert problem(store.get_draft("plant")) == PLANT
    assert [problem(text).tank_litres for _, text in store.earlier_data()] == [900]
    assert problem(store.get_draft(f"what-if-{BASE_RUN_2}")) == replace(PLANT, tank_litres=777)
    edits = parse_draft(store.get_draft(f"my-plan-{BASE_RUN_2}")).current
    assert (edits.plan.lots[1].quantity, edits.touches) == (60, (Touch("W1", None, "B"),))
    entries = parse_entries(store.get_draft(f"next-week-{BASE_RUN_2}"))
    assert (entries.made, entries.sold, entries.new_demand) == ({"A": 90}, {"C": "soon"}, {"A": 70})
