"""The way to today's format. tests/released shows that a store arrives whole."""

import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmarks.migration_trial import kill_migrations
from planner.runs import StoreError, migrations
from planner.runs.backups import restore
from planner.runs.database import Database
from planner.runs.plant_admin import Plants
from planner.runs.store import Store
from tests.released.files import BACKUP_2, BASE_RUN, STORE, released_store
from tests.stored import first_release_with


@pytest.fixture
def old(planner_home):
    return Database(released_store(planner_home))


def test_the_work_goes_to_the_first_plant_and_variants_become_experiments(old):
    assert [plant.id for plant in Plants().all()] == [1]
    store = Store()
    runs = [store.get(summary.id) for summary in store.summaries()]
    base = store.get(BASE_RUN)
    variants = [run for run in runs if run.parent_id == BASE_RUN and run.problem != base.problem]
    tried = [run for run in variants if "rolled" not in run.tags] + [r for r in runs if r.group]
    assert tried and all(run.is_experiment for run in tried)
    assert {run.id for run in runs if run.is_experiment} == {run.id for run in tried}


def test_a_migration_backs_up_first_and_happens_once_however_many_open_the_store(old):
    with ThreadPoolExecutor(4) as pool:
        (count,) = set(pool.map(lambda _: len(Store().summaries()), range(4)))
    Store().delete(BASE_RUN)
    restore(old.home, old.home / "planner-format-1.sqlite")
    assert len(Store().summaries()) == count


def test_without_a_backup_nothing_is_migrated(old):
    (old.home / "planner-format-1.sqlite").mkdir()
    with pytest.raises(StoreError, match="planner-format-1"):
        Store().summaries()
    assert old.path.read_bytes() == STORE.read_bytes()


def test_a_step_that_fails_leaves_the_store_as_it_was(old, monkeypatch):
    monkeypatch.setitem(migrations._STEPS, 2, (*migrations._STEPS[2], "NO SUCH STATEMENT"))
    with pytest.raises(StoreError):
        Store().summaries()
    assert old.path.read_bytes() == STORE.read_bytes()


def drafts_in(database):
    with database.connection() as connection:
        return dict(connection.execute("SELECT key, text FROM drafts").fetchall())


def test_only_the_edits_to_a_plan_stay_a_draft_and_those_as_they_were(old):
    key, before = f"my-plan-{BASE_RUN}", drafts_in(old)
    Store().latest()
    assert (len(before), drafts_in(old)) == (5, {key: before[key]})


def test_a_draft_that_cannot_be_converted_is_left_and_the_data_is_said_to_be_damaged(old):
    drafts = drafts_in(old)
    store = first_release_with(old.home, drafts | {"plant": "{"})
    assert (store.latest().is_damaged, store.draft("plant").text) == (True, "{")


def test_addresses_that_were_stored_as_copied_now_match(planner_home):
    shutil.copy(BACKUP_2, Database(planner_home).path)
    with Database(planner_home).connection() as connection:
        connection.execute("DELETE FROM members")
        connection.executemany(
            "INSERT INTO members VALUES (1, ?, ?)",
            [
                ("a@\u2060b.c.", 2),
                ("d@e.f.", 3),
                ("d@e.f", 1),
                ("group:Inc.", 2),
                ("id:-\u2060-", 1),
            ],
        )
    assert Plants().members(1) == {"a@b.c": 2, "d@e.f": 1, "group:Inc.": 2, "id:--": 1}


def test_a_killed_migration_of_either_released_store_loses_nothing(tmp_path):
    assert kill_migrations(tmp_path, rounds=3, copies=100, seed=0).total() == 2 * 3
