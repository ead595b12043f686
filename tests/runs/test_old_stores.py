"""Every store that a released version wrote must open. Add files to stores/; never change one."""

import shutil
from pathlib import Path

import pytest

from planner import workbook
from planner.runs import Store
from planner.runs.database import FORMAT_VERSION, Database
from tests.runs.examples import OPTIONS, PIN, PLAN, full_result, problem_with_every_rule


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def store(request, planner_home):
    written = Path(__file__).with_name("stores") / f"format-{request.param}.sqlite"
    shutil.copyfile(written, Database(planner_home).path)
    return Store()


def runs_by_name(store):
    return {summary.name: store.get(summary.id) for summary in store.summaries()}


def test_its_runs_keep_their_input_settings_plan_and_statistics(store):
    runs = runs_by_name(store)
    base, variant = runs["Base é"], runs["Variant"]
    assert (base.problem, base.options) == (problem_with_every_rule(), OPTIONS)
    assert base.result == variant.result == runs["Running"].result == full_result()
    assert (variant.start, variant.parent_id) == (PLAN, base.id)
    assert (variant.group, variant.tags) == ("sweep", {"value": 1.2})
    assert (runs["Mine"].result.plan, runs["Mine"].tags) == (PLAN, {"own_plan": True})
    assert runs["Conflict"].result.conflict == (PIN,)
    assert {name: run.state for name, run in runs.items() if run.state != "done"} == {
        "Variant": "stopped",
        "Failed": "failed",
        "Running": "interrupted",
    }


def test_its_plant_data_can_be_planned_with(store):
    tables = workbook.parse_tables(store.get_draft("plant"))
    assert workbook.problem_of(tables) == problem_with_every_rule()


def test_it_takes_new_work(store):
    copied = store.copy(runs_by_name(store)["Base é"].id)
    assert store.get(copied).result == full_result()
