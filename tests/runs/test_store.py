"""What is saved comes back, and a store that cannot be used is refused unharmed."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import fields, is_dataclass, replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from planner.core.errors import InputError
from planner.core.plan import Lot, Plan
from planner.core.result import Result, Stats
from planner.planning import data, scenarios
from planner.plant_data.views import TableView
from planner.runs import ChangeSet, StoreError, codec
from planner.runs.database import FORMAT_VERSION, Database
from planner.runs.store import Store
from tests.builders import make_plan, make_problem
from tests.planning.steps import typing
from tests.runs.examples import (
    OPTIONS,
    PIN,
    PLAN,
    TIMED_PLAN,
    full_result,
    plant_whose_week_has_begun,
    plant_with_every_time,
    problem_with_every_rule,
    problem_with_every_sheet,
    rolled_plant_with_a_line_of_its_own,
)

PLANTS = (
    problem_with_every_rule,
    problem_with_every_sheet,
    plant_whose_week_has_begun,
    plant_with_every_time,
    rolled_plant_with_a_line_of_its_own,
)


@pytest.fixture
def saved():
    return Store().save_result(problem_with_every_rule(), OPTIONS, full_result(), name="Base")


def execute(statement):
    with closing(sqlite3.connect(Database(Store().home).path)) as connection, connection:
        return connection.execute(statement).fetchall()


def test_a_run_comes_back_with_its_input_settings_plan_and_statistics(saved):
    run = Store().get(saved)
    assert (run.problem, run.options) == (problem_with_every_rule(), OPTIONS)
    assert (run.name, run.state, run.is_active, run.result) == (
        "Base",
        "done",
        False,
        full_result(),
    )
    (summary,) = Store().summaries()
    assert (summary.cost, summary.gap) == (run.result.cost.total, run.result.gap)
    assert (summary.method, summary.solver, summary.created) == ("dl", "highs", run.created)


def test_a_conflict_and_numpy_numbers_come_back():
    result = Result(
        status="infeasible",
        method="ts",
        solver="cbc",
        seconds=np.float32(0.5),
        stats=Stats(nodes=np.int64(3)),
        conflict=(PIN,),
    )
    store = Store()
    assert store.get(store.save_result(problem_with_every_rule(), OPTIONS, result)).result == result


def test_planner_home_is_read_when_the_store_is_made(saved, monkeypatch, tmp_path):
    monkeypatch.setenv("PLANNER_HOME", str(tmp_path / "new folder #1?" / "é"))
    assert Store().summaries() == []
    assert Store().get(saved) is None


def test_a_name_stays_text(saved):
    name = "'; DROP TABLE runs; -- <b>é</b>"
    Store().rename(saved, name)
    assert Store().get(saved).name == name


@pytest.mark.parametrize("plant", PLANTS)
def test_every_field_of_every_record_comes_back(plant):
    problem, options = plant(), replace(OPTIONS, change_cost=2.5)
    store, start = Store(), Plan((Lot("W1", "A", 1, "L2"),))
    result = Result(status="no_plan", method="auto", solver="highs", seconds=1)
    run = store.get(store.save_result(problem, options, result))
    assert (run.problem, run.options) == (problem, options)
    assert hash(run.problem) == hash(problem)
    assert codec.parse(Plan, codec.dump(start)) == start


def test_a_run_keeps_its_times_and_its_lots_ids():
    problem = plant_with_every_time(datetime(2026, 11, 5, 12, tzinfo=UTC))
    run = Store().get(Store().save_plan(problem, TIMED_PLAN, name="Mine"))
    assert (run.problem, run.plan) == (problem, TIMED_PLAN)
    assert [lot.id for lot in run.plan.lots] == [lot.id for lot in TIMED_PLAN.lots]


def test_the_examples_set_every_field_that_is_stored():
    def fields_in(value):
        """Yield each field's name, and whether it differs from its default."""
        for field in fields(value) if is_dataclass(value) else ():
            own = getattr(value, field.name)
            yield f"{type(value).__name__}.{field.name}", own != field.default
            for record in own if isinstance(own, tuple) else ():
                yield from fields_in(record)

    examples = [TIMED_PLAN, *(plant() for plant in PLANTS)]
    found = [pair for example in examples for pair in fields_in(example)]
    unset = {name for name, _ in found} - {name for name, is_set in found if is_set}
    assert not unset, f"Set {sorted(unset)} in tests/runs/examples.py."


def test_a_copy_outlives_its_original(saved):
    store = Store()
    copied = store.copy(saved)
    assert [summary.name for summary in store.summaries()] == ["Base (copy)", "Base"]
    store.delete(saved)
    assert store.get(saved) is None
    assert store.get(copied).result == full_result()
    with pytest.raises(InputError, match="deleted"):
        store.copy(saved)


def deleted_days_ago(days):
    when = datetime.now(UTC) - timedelta(days=days)
    execute(f"UPDATE runs SET deleted = '{when.isoformat()}' WHERE deleted IS NOT NULL")


def test_a_deleted_run_comes_back_with_its_drafts_for_30_days(saved):
    store = Store()
    what_if = scenarios.open_what_if(store, store.get(saved))
    entry = typing(what_if.latest(store).data, "Demand", "A", "W1", "7")
    edited = data.type_into(store, what_if, TableView("Demand"), entry)
    before = store.get(saved)
    store.put_draft(f"my-plan-{saved}", "text")
    store.delete(saved)
    deleted_days_ago(29.9)
    store.delete(store.save_plan(problem_with_every_rule(), PLAN, name="Other"))
    assert ([run.name for run in store.deleted()], store.summaries()) == (["Other", "Base"], [])
    store.restore(saved)
    assert (store.get(saved), store.draft(f"my-plan-{saved}").text) == (before, "text")
    assert scenarios.open_what_if(store, store.get(saved)).latest(store).id == edited.id


def test_after_30_days_it_goes_for_good_with_its_drafts_and_input(saved):
    store = Store()
    for key in ("offer", f"my-plan-{saved}"):
        store.put_draft(key, "text")
    store.delete(saved)
    deleted_days_ago(30.1)
    assert store.deleted() == []
    with pytest.raises(InputError, match="deleted"):
        store.restore(saved)
    store.delete(store.save_plan(make_problem([[0]]), make_plan(), name="Other"))
    assert execute("SELECT key FROM drafts") == [("offer",)]
    assert execute("SELECT name, (SELECT count(*) FROM problems) FROM runs") == [("Other", 1)]


def test_an_own_plan_is_kept_without_a_bound_and_outlives_its_parent(saved):
    store = Store()
    own = store.save_plan(problem_with_every_rule(), PLAN, name="Mine", parent_id=saved)
    run = store.get(own)
    assert (run.result.plan, run.result.bound, run.parent_id) == (PLAN, None, saved)
    assert run.tags == {"own_plan": True}
    store.delete(saved)
    assert store.get(own).parent_id is None


def test_an_own_plan_that_breaks_a_rule_is_not_kept():
    with pytest.raises(InputError, match="overloaded by 500 minutes"):
        Store().save_plan(make_problem([[1]]), make_plan(("W1", "A", 1500)), name="Too much")
    assert Store().summaries() == []


def test_a_saved_plan_is_checked_and_costed_again_when_opened():
    store, problem, result = Store(), problem_with_every_rule(), full_result()
    miscosted = replace(result, cost=replace(result.cost, holding=0.0))
    assert store.get(store.save_result(problem, OPTIONS, miscosted)).result.cost == result.cost
    broken = replace(result, plan=make_plan(("W1", "A", 90)))
    shown = store.get(store.save_result(problem, OPTIONS, broken)).result
    assert (shown.status, shown.plan, shown.cost) == ("no_plan", None, None)
    assert "A is pinned to 100" in shown.messages[-1]


@pytest.mark.parametrize(
    "damage",
    [
        "result = '{\"status\"'",
        "options = ''",
        "problem_digest = 'gone'",
        "tags = '{'",
        "tags = '[]'",
        "tags = CAST(x'ff' AS TEXT)",
        "created = 'Monday'",
        "state = 'odd'",
        "method = 7",
        "cost = 'much'",
    ],
)
def test_a_damaged_run_is_named_skipped_and_can_be_deleted(saved, damage):
    store = Store()
    sound = store.copy(saved)
    store.release(saved)
    execute(f"UPDATE runs SET {damage} WHERE id = '{saved}'")
    assert store.damaged() == {saved: "Base"}
    assert [summary.id for summary in store.summaries()] == [sound]
    with pytest.raises(StoreError, match="'Base' is damaged"):
        store.get(saved)
    store.delete(saved)
    assert (store.damaged(), store.deleted()) == ({}, [])


def test_damage_that_shows_only_on_opening_is_named_from_then_on_and_can_heal(saved):
    store = Store()
    execute("UPDATE problems SET problem = '{}'")
    with pytest.raises(StoreError, match="damaged"):
        store.get(saved)
    assert (store.damaged(), store.summaries()) == ({saved: "Base"}, [])
    store.save_plan(problem_with_every_rule(), PLAN, name="With the same input")
    assert (store.damaged(), len(store.summaries())) == ({}, 2)


def test_drafts_are_kept_by_key():
    Store().put_draft("offer", "first")
    Store().put_draft("offer", "second é")
    Store().put_draft("edits", "other")
    Store().put_draft("edits", None)
    assert (Store().draft("offer").text, Store().draft("edits").text) == ("second é", None)


def test_many_writers_can_open_a_new_store_at_once():
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda key: Store().put_draft(key, key), "abcdefgh"))
    assert [Store().draft(key).text for key in "abcdefgh"] == list("abcdefgh")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda _: execute(f"PRAGMA user_version = {FORMAT_VERSION + 1}"), "newer version"),
        (lambda _: execute("PRAGMA application_id = 0"), "another program"),
        (lambda path: path.write_bytes(b"not a database" * 100), "damaged"),
    ],
)
def test_a_store_that_cannot_be_used_is_refused_and_left_as_it_is(saved, spoil, message):
    store = Store()
    path = Database(store.home).path
    spoil(path)
    before = path.read_bytes()
    for use in (
        store.summaries,
        lambda: store.delete(saved),
        store.latest,
        lambda: store.put_draft("offer", ""),
        lambda: store.apply(ChangeSet((), "Uploaded")),
        lambda: store.submit(make_problem([[1]]), OPTIONS),
    ):
        with pytest.raises(StoreError, match=message):
            use()
    assert path.read_bytes() == before


def test_a_home_that_is_a_file_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(StoreError, match="PLANNER_HOME"):
        Store(tmp_path / "file").summaries()
