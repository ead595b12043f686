"""The queue and the worker: in this process with a stand-in solver, then for real."""

import os
import time

import pytest

from benchmarks.kill_trial import kill_once
from planner.core.result import Options
from planner.generator import random_plant, small_sample
from planner.planning import research
from planner.runs import StoreError, queue, worker
from planner.runs.backups import back_up, restore
from planner.runs.database import Database
from planner.runs.plant_admin import Plants
from planner.runs.store import Store
from tests.plant import plant_problem, put_plant
from tests.runs.examples import OPTIONS, PLAN, full_result, problem_with_every_rule
from tests.stored import as_on_restart


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture
def launches(monkeypatch):
    """No worker starts. Each one seems to be this process, so it seems to be starting up."""
    launched = []
    monkeypatch.setattr(queue, "_launch", lambda home: launched.append(home) or os.getpid())
    return launched


def submit(count, **settings):
    return [Store().submit(problem_with_every_rule(), OPTIONS, **settings) for _ in range(count)]


def states():
    return [summary.state for summary in reversed(Store().summaries())]


def work_with(monkeypatch, solve):
    monkeypatch.setattr(worker, "solve", solve)
    worker.work(Store().home)


def test_the_methods_of_a_comparison_get_the_plan_of_its_start_run(launches, monkeypatch):
    seen = []

    def solve(problem, *, start, method, **settings):
        seen.append((method, start))
        return full_result()

    data = research.research_data(put_plant(problem_with_every_rule()))
    research.compare_methods(Store(), data, ["ts", "dl"], Options(warm_start=True))
    work_with(monkeypatch, solve)
    assert seen == [("auto", None), ("ts", full_result().plan), ("dl", full_result().plan)]


def test_one_worker_takes_the_runs_in_turn_with_their_settings(launches, monkeypatch):
    seen = []

    def solve(problem, *, start, on_progress, should_stop, **settings):
        seen.append((states(), start, Options(**settings)))
        return full_result()

    submit(2, start=PLAN, group="sweep", tags={"value": 1.2})
    work_with(monkeypatch, solve)
    assert seen == [(["running", "queued"], PLAN, OPTIONS), (["done", "running"], PLAN, OPTIONS)]
    assert len(launches) == 1
    assert [summary.tags for summary in Store().summaries("sweep")] == [{"value": 1.2}] * 2
    assert Store().summaries("other") == []


def test_the_change_cost_reaches_the_solver(launches, monkeypatch):
    seen = []
    Store().submit(problem_with_every_rule(), Options(change_cost=7))
    work_with(monkeypatch, lambda _, **asked: seen.append(asked["change_cost"]) or full_result())
    assert seen == [7]


def test_plants_take_turns_also_with_runs_that_come_later(launches):
    a1, a2, a3 = submit(3)
    turns, other = queue.Turns(Database(Store().home)), Store(plant=Plants().add("Other"))
    assert turns.next_run() == a1
    b1, b2 = (other.submit(problem_with_every_rule(), OPTIONS) for _ in range(2))
    assert [other.runs_ahead(one) for one in (b1, b2)] == [1, 3]
    assert [turns.next_run() for _ in range(5)] == [b1, a2, b2, a3, None]


def test_a_second_worker_leaves_the_queue_alone(launches):
    first, second = submit(2)
    database = Database(Store().home)
    turns = queue.Turns(database)
    assert turns.next_run() == first
    assert queue.Turns(database).next_run() is None
    assert states() == ["running", "queued"]
    assert (turns.next_run(), turns.next_run()) == (second, None)


def test_a_run_stopped_while_it_waits_is_never_solved(launches, monkeypatch):
    first, _ = submit(2)
    Store().stop(first)
    work_with(monkeypatch, lambda *_, **__: full_result())
    assert states() == ["stopped", "done"]
    assert Store().get(first).result is None


def test_deleting_a_running_run_stops_it(launches, monkeypatch):
    (run_id,), answers = submit(1), []

    def solve(problem, *, should_stop, **_):
        Store().delete(run_id)
        answers.append(should_stop())
        return full_result()

    work_with(monkeypatch, solve)
    assert (answers, states()) == ([True], [])


def test_a_failure_keeps_the_best_plan_and_does_not_hold_up_the_queue(
    launches, monkeypatch, caplog
):
    def solve(problem, *, on_progress, **_):
        on_progress(full_result())
        raise MemoryError("no room")

    first, _ = submit(2)
    work_with(monkeypatch, solve)
    assert states() == ["failed", "failed"]
    assert Store().get(first).result == full_result()
    assert "no room" in Store().get(first).message
    assert f"Run {first} failed" in caplog.text and "Traceback" in caplog.text


def test_a_dead_workers_run_keeps_its_plan_and_a_new_worker_takes_the_rest(launches):
    first, _ = submit(2)
    turns = queue.Turns(Database(Store().home))
    turns.report(turns.next_run(), "running", full_result())
    turns._lock.close()  # as the system does for a process that dies
    assert states() == ["interrupted", "queued"]
    assert Store().get(first).result == full_result()
    assert len(launches) == 2


def test_a_worker_that_cannot_start_fails_the_run_instead_of_leaving_it_waiting(monkeypatch):
    monkeypatch.setenv("PYTHONHOME", str(Store().home))
    submit(1)
    wait_until(lambda: states() == ["failed"])
    assert queue.LOG_NAME in Store().summaries()[0].message


def test_a_backup_in_mid_solve_is_whole_and_stop_keeps_the_best_plan(tmp_path):
    store = Store()
    long = store.submit(random_plant(0, load=0.95), Options(time_limit=120, gap=0, threads=1))
    short = store.submit(small_sample(), Options(method="dl"))
    try:
        wait_until(lambda: store.summaries()[-1].cost is not None)
        so_far = store.get(long).result.cost.total
        put_plant(problem_with_every_rule(), store)
        back_up(store.home, tmp_path / "backup")
        with pytest.raises(StoreError, match="solve is running"):
            restore(store.home, tmp_path / "backup")
        assert states() == ["running", "queued"]
    finally:
        store.stop(long)
    wait_until(lambda: not store.get(short).is_active)
    assert states() == ["stopped", "done"]
    assert store.get(long).result.cost.total <= so_far
    assert store.get(short).result.status == "optimal"
    assert f"Run {short} ends as optimal" in (store.home / queue.LOG_NAME).read_text("utf-8")

    restored = Store(tmp_path / "elsewhere")
    restore(restored.home, tmp_path / "backup")
    restored.stop(short)
    run = restored.get(long)
    assert (run.state, run.problem) == ("interrupted", store.get(long).problem)
    assert run.result.cost.total <= so_far
    assert restored.get(short).problem == small_sample()
    assert plant_problem(as_on_restart(restored)) == problem_with_every_rule()


def test_killing_the_server_or_the_worker_loses_nothing_and_leaves_no_process(planner_home):
    """``kill_once`` raises if an earlier run, the best plan, a draft or an edit suffers."""
    assert kill_once(planner_home, "server", time_limit=2, share=0.3)[0].state == "done"
    assert kill_once(planner_home, "worker", time_limit=100, share=0.02)[0].state == "interrupted"
