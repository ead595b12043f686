from dataclasses import replace

import pytest

from planner.core.problem import Line
from planner.core.result import Options
from planner.planning import research, scenarios
from planner.planning.starting_points import StartingPoint
from planner.runs import batches, queue
from planner.runs.store import Store
from planner.scenarios import sweep
from planner.scenarios.factors import factors_for
from tests.builders import make_plan, make_problem
from tests.plant import put_plant
from tests.scenarios.builders import LINES, make_result

PLANT = make_problem([[100, 100], [50, 0]])
PLAN = make_plan(("W1", "A", 100), ("W1", "B", 50), ("W2", "A", 100))


@pytest.fixture
def store(monkeypatch):
    """With no worker, so that runs stay as they were queued."""
    monkeypatch.setattr(queue, "look_after", lambda database: None)
    return Store()


@pytest.fixture
def base(store):
    return store.get(store.save_plan(PLANT, PLAN, name="Base"))


def tried(store, base, variant):
    return store.get(scenarios.try_change(store, StartingPoint(base), variant, "").scenario)


def runs_of(store, kind):
    return batches.runs_of(store, batches.batches(store, kind)[0])


def test_a_scenario_is_a_steady_experiment_from_the_base_s_plan(store, base):
    run = tried(store, base, PLANT)
    assert (run.start, run.parent_id, run.is_experiment) == (PLAN, base.id, True)
    assert (run.options.time_limit, run.options.patience) == (30, 3)
    assert 0 < run.options.change_cost < base.result.cost.total / 1000


def test_the_start_leaves_out_what_the_variant_no_longer_has(store, base):
    run = tried(store, base, make_problem([[100]]))
    assert run.start == make_plan(("W1", "A", 100))
    lines = make_problem([[100]], lines=(*LINES, Line(name="Glass")))
    plan = make_plan(("W1", "A", 60, "PET"), ("W1", "A", 40, "Glass"))
    base = store.get(store.save_plan(lines, plan, name=""))
    run = tried(store, base, replace(lines, lines=LINES))
    assert run.start.lots == plan.lots[:1]


def test_methods_are_queued_with_equal_settings_and_no_start(store):
    options = Options(time_limit=7, threads=2)
    research.compare_methods(
        store, research.research_data(put_plant(PLANT)), ["ts", "dl", "auto"], options
    )
    assert [(run.options, run.start) for run in runs_of(store, "methods")] == [
        (replace(options, method=method), None) for method in ("ts", "dl", "auto")
    ]


def test_a_stopped_method_is_not_judged(store):
    research.compare_methods(
        store, research.research_data(put_plant(PLANT)), ["ts", "dl"], Options()
    )
    ts, dl = runs_of(store, "methods")
    ts = replace(ts, state="done", result=make_result(10, 10, method="ts"))
    dl = replace(dl, state="stopped", result=make_result(99, 1, method="dl"))
    assert batches.methods_verdict([ts, dl]) == [
        "TS reached 10. This is the best possible plan: none costs less.",
        "DL did not get its full time (stopped), so it is not judged.",
    ]


def test_a_sweep_is_found_again_with_its_values(store, base):
    points = sweep.sweep_points(PLANT, factors_for(PLANT)["Tank size"], [800, 500], {})
    for title in ("older", "newer"):
        scenarios.sweep(store, StartingPoint(base), points, Options(), title=title, axis="Litres")
    titles = [batch.title for batch in batches.batches(store, "sweep")]
    assert titles == ["newer, on Base", "older, on Base"]
    found = batches.points_of(runs_of(store, "sweep"))
    assert [(p.value, p.side.problem.tank_litres) for p in found] == [(500, 500), (800, 800)]


def test_a_study_is_unlisted_runs_on_one_thread_and_counts_only_finished_pairs(store):
    research.run_study(store, 2, 0, Options(threads=8))
    runs = runs_of(store, "study")
    assert len({run.problem for run in runs}) == 6
    assert {(run.tags["unlisted"], run.options.threads) for run in runs} == {(True, 1)}
    ended = [replace(run, state="done", result=make_result(5, 5)) for run in runs]
    ended[1] = replace(ended[1], state="interrupted")
    assert [trial.name for trial in batches.trials_of(ended)] == ["a2", "b1", "b2", "c1", "c2"]


@pytest.mark.parametrize(
    ("arguments", "whole", "expected"),
    [((20, -20, 5), False, [-20, -10, 0, 10, 20]), ((0, 2, 7), True, [0, 1, 2])],
)
def test_a_sweep_s_values_are_evenly_spaced(arguments, whole, expected):
    assert sweep.spaced(*arguments, whole=whole) == expected
