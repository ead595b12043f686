"""Work that goes through the run queue, and finding its runs again.

A batch is the runs of one group. Their tags say what kind it is and what each run is in it.
"""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, Literal

from planner.core import wording
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.result import Method, Options
from planner.runs.records import RUNG, STARTS_FROM_PARENT, Run
from planner.runs.store import Store
from planner.scenarios.comparison import Side
from planner.scenarios.sweep import Point
from planner.scenarios.what_if import WHAT_IF_SECONDS, start_for, what_if_options
from planner.solving import start_options
from planner.study.ladder import STEPS, Ladder, Rung, best_plan_options, step_options
from planner.study.methods import method_options, verdict, with_shared_start
from planner.study.paper_study import Trial, study_cases, study_options

Kind = Literal["sweep", "methods", "ladder", "study"]

_LEAST_LONGER_SECONDS = 20
_IS_START = "is_start"  # the tag of the run that finds a comparison's start


@dataclass(frozen=True)
class Batch:
    group: str
    title: str
    created: datetime
    run_ids: tuple[str, ...]  # in the order in which they were queued


def submit_scenario(
    store: Store,
    base: Run,
    problem: Problem,
    name: str,
    seconds: float = WHAT_IF_SECONDS,
    start: Plan | None = None,
) -> str:
    """From ``start``, else the base's plan. A lot moves only where that pays."""
    base_cost = base.result.cost.total if base.result and base.result.cost else 0.0
    options = what_if_options(problem, base_cost, seconds)
    return _submit_variant(store, base, problem, name, options, start)


def _submit_variant(
    store: Store,
    base: Run,
    problem: Problem,
    name: str,
    options: Options,
    start: Plan | None = None,
    **more: Any,
) -> str:
    if start is None and base.result and base.result.plan:
        start = start_for(base.result.plan, problem)
    more |= {"parent_id": base.id, "experiment": True}
    return store.submit(problem, options, name=name, start=start, **more)


def can_search_on(run: Run) -> bool:
    return bool(run.result and run.result.status == "feasible" and not run.tags.get("own_plan"))


def submit_longer_search(store: Store, run: Run) -> str:
    """The recommended method from the run's plan, for twice the time, to narrow its gap."""
    limit = max(2 * run.options.time_limit, _LEAST_LONGER_SECONDS)
    name = f"{run.name.removesuffix(', continued')}, continued"
    return _submit_variant(store, run, run.problem, name, Options(time_limit=limit))


def submit_sweep(
    store: Store, base: Run, points: Sequence[Point], options: Options, *, title: str, axis: str
) -> str:
    group, tags = _new_batch("sweep", title, unlisted=True, axis=axis)
    for point in points:
        side, own_tags = point.side, tags | {"value": point.value}
        _submit_variant(store, base, side.problem, side.label, options, group=group, tags=own_tags)
    return group


def submit_methods(
    store: Store, problem: Problem, methods: Sequence[Method], options: Options, aside: str = ""
) -> str:
    """The queue runs them one after the other. With ``options.warm_start`` a first run finds the
    one plan that they all start from.

    ``aside`` says what ``problem`` lacks of the plant's data.
    """
    notes = [f"{wording.seconds(options.time_limit)} each"]
    notes += ["tightened"] if options.tighten else []
    notes += ["from one start"] if options.warm_start else []
    group, tags = _new_batch("methods", _experiment_title(problem, *notes, aside))
    start_id = None
    if options.warm_start:
        own_tags = tags | {"unlisted": True, _IS_START: True}
        name = "TS against DL: the start"
        start_id = store.submit(
            problem, start_options(options), name=name, group=group, tags=own_tags
        )
        tags |= {STARTS_FROM_PARENT: True}
    for method in methods:
        name = ", ".join(filter(None, (f"TS against DL: {wording.method_name(method)}", aside)))
        settings = method_options(method, options)
        store.submit(problem, settings, name=name, parent_id=start_id, group=group, tags=tags)
    return group


def submit_ladder(store: Store, problem: Problem, options: Options, aside: str = "") -> str:
    """A run for the plan that the bounds are held against, then one for each rung."""
    solver = wording.SOLVER_NAMES[step_options(STEPS["ts"], options).chosen_solver]
    title = _experiment_title(problem, f"on {solver}", aside)
    group, tags = _new_batch("ladder", title, unlisted=True)
    settings = best_plan_options(options)
    store.submit(problem, settings, name="Ladder: the best plan", group=group, tags=tags)
    for key, step in STEPS.items():
        settings, own_tags = step_options(step, options), tags | {RUNG: key}
        store.submit(problem, settings, name=f"Ladder: {step.name}", group=group, tags=own_tags)
    return group


def _experiment_title(problem: Problem, *notes: str) -> str:
    return ", ".join(filter(None, (wording.count(len(problem.items), "item"), *notes)))


def submit_study(store: Store, cases_per_class: int, first_seed: int, options: Options) -> str:
    settings = study_options(replace(options, method="ts"))
    solver = wording.SOLVER_NAMES[settings.chosen_solver]
    title = f"{wording.count(cases_per_class, 'case')} a class from seed {first_seed}, on {solver}"
    group, tags = _new_batch("study", title, unlisted=True)
    for case, problem in study_cases(cases_per_class, first_seed):
        for one in (settings, replace(settings, method="dl")):
            name = f"Study {case}: {wording.method_name(one.method)}"
            store.submit(problem, one, name=name, group=group, tags=tags | {"case": case})
    return group


def batches(store: Store, kind: Kind) -> list[Batch]:
    """Newest first."""
    found: dict[str, Batch] = {}
    for run in reversed(store.summaries()):
        if run.group and run.tags.get("batch") == kind:
            batch = found.get(run.group) or Batch(run.group, run.tags["title"], run.created, ())
            found[run.group] = replace(batch, run_ids=(*batch.run_ids, run.id))
    return list(reversed(found.values()))


def runs_of(store: Store, batch: Batch) -> list[Run]:
    return [run for run_id in batch.run_ids if (run := store.get(run_id))]


def points_of(runs: Sequence[Run]) -> list[Point]:
    return [
        Point(run.tags["value"], Side(run.name, run.problem, None if run.is_active else run.result))
        for run in runs
    ]


def compared_runs(runs: Sequence[Run]) -> list[Run]:
    """A comparison's runs, without the one that found their start."""
    start = next((run.result for run in runs if run.tags.get(_IS_START)), None)
    return [
        replace(run, result=run.result and with_shared_start(run.result, start))
        for run in runs
        if not run.tags.get(_IS_START)
    ]


def ladder_of(runs: Sequence[Run]) -> Ladder:
    """The rungs that have ended so far."""
    ended = [(run.tags.get(RUNG), run.result) for run in runs if run.result and not run.is_active]
    costs = [result.cost.total for _, result in ended if result.cost]
    rungs = [Rung.of(STEPS[key].name, result) for key, result in ended if key]
    return Ladder(rungs, min(costs, default=None))


def methods_verdict(runs: Sequence[Run]) -> list[str]:
    """A run that was cut short did not have equal time, so it gets a warning and no verdict."""
    finished = [run.result for run in runs if run.result and run.state == "done"]
    sentences = verdict(finished, runs[0].problem.currency)
    for run in runs:
        name = wording.method_name(run.options.method)
        if run.state != "done":
            ending = wording.STATE_NAMES[run.state].lower()
            sentences.append(f"{name} did not get its full time ({ending}), so it is not judged.")
        elif run.result:
            sentences += [f"{name}: {message}" for message in run.result.messages]
    return sentences


def trials_of(runs: Sequence[Run]) -> list[Trial]:
    """The cases that both models ran to their end: a stopped run's counts would mislead."""
    results = {
        (run.tags["case"], run.options.method): run.result for run in runs if run.state == "done"
    }
    return [
        Trial(case, ts, dl)
        for case in dict.fromkeys(case for case, _ in results)
        if (ts := results.get((case, "ts"))) and (dl := results.get((case, "dl")))
    ]


def _new_batch(kind: Kind, title: str, **tags: Any) -> tuple[str, dict[str, Any]]:
    return f"{kind}-{uuid.uuid4().hex[:10]}", {"batch": kind, "title": title, **tags}
