"""The store that release 9947059 wrote opens whole."""

import json
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import datetime

import pytest

from planner import Pin, read, read_plan, workbook
from planner.editing.draft import parse_draft
from planner.editing.week_entries import parse_entries
from planner.runs import codec
from planner.runs.store import Store
from planner.ui import state
from tests.released.files import BASE_RUN, BEST_COST, BEST_PLAN, PLANT, STORE, released_store


@pytest.fixture
def store(planner_home):
    return Store(released_store(planner_home))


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
    assert state.current_problem() == PLANT
    (earlier,) = state.earlier_data()
    assert workbook.problem_of(earlier.tables).demand[0] == (150, 120)


def test_the_edits_to_a_plan_can_still_be_undone_and_redone(store):
    draft = parse_draft(store.get_draft(f"my-plan-{BASE_RUN}"))
    assert draft.current.pins == (*PLANT.pins, Pin(period="W2", item="A", quantity=80))
    assert [d.current.plan.lots[1].quantity for d in (draft, draft.redone())] == [60, 70]
    assert draft.undone().current.plan == BEST_PLAN


def test_the_what_if_keeps_its_edit(store):
    tables = workbook.parse_tables(store.get_draft(f"what-if-{BASE_RUN}"))
    assert workbook.problem_of(tables) == replace(PLANT, tank_litres=777)


def test_next_week_keeps_what_was_typed(store):
    entries = parse_entries(store.get_draft(f"next-week-{BASE_RUN}"))
    assert (entries.made, entries.sold) == ({"A": 90}, {"B": 25, "C": "soon"})
    assert (entries.new_demand, entries.revised) == ({"A": 70}, {"W2": {"B": 35}})


def test_it_takes_new_work(store):
    copied = store.copy(BASE_RUN)
    assert store.get(copied).result == store.get(BASE_RUN).result
    assert store.release(copied).version == 1


def test_the_command_line_lists_its_runs_and_writes_them(store, planner):
    oldest = planner("runs --json").json[-1]
    assert (oldest["id"], oldest["name"], oldest["cost"]) == (BASE_RUN, "Base é", BEST_COST)
    assert planner(f"runs {BASE_RUN} -o plan.xlsx").status == 0
    assert (read("plan.xlsx"), read_plan("plan.xlsx", PLANT)) == (PLANT, BEST_PLAN)
