"""Work that goes through the run queue, and finding its runs again.

A batch is the runs of one group. Their tags say what kind it is and what each run is in it.
"""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, Literal

from planner.core import wording
from planner.core.evaluation import line_of
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.result import Method, Options
from planner.editing.frozen_span import usual_change_cost
from planner.runs.records import Run
from planner.runs.store import Store
from planner.scenarios.comparison import Side
from planner.scenarios.sweep import Point
from planner.study.methods import verdict
from planner.study.paper_study import Trial, study_cases, study_options

Kind = Literal["sweep", "methods", "study"]

SCENARIO_SECONDS = 2
_LEAST_LONGER_SECONDS = 20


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
    seconds: float = SCENARIO_SECONDS,
    start: Plan | None = None,
) -> str:
    """From ``start``, else the base's plan. A lot moves only where that pays."""
    options = Options(time_limit=seconds, change_cost=usual_change_cost(problem))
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
    start = start or _start_for(base, problem)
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
    """The queue runs them one after the other. None gets a plan to start from.

    ``aside`` says what ``problem`` lacks of the plant's data.
    """
    aside = aside and f", {aside}"
    size = wording.count(len(problem.items), "item")
    title = f"{size}, {wording.seconds(options.time_limit)} each{aside}"
    group, tags = _new_batch("methods", title)
    for method in methods:
        name = f"TS against DL: {wording.method_name(method)}{aside}"
        store.submit(problem, replace(options, method=method), name=name, group=group, tags=tags)
    return group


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


def _start_for(base: Run, problem: Problem) -> Plan | None:
    """The base's plan, so that lots move for a reason and not because the search went elsewhere."""
    if base.result is None or base.result.plan is None:
        return None
    data, lots = problem.arrays, []
    for lot in base.result.plan.lots:
        if lot.line not in data.line_index:  # the line is gone, or has another name now
            lot = replace(lot, line=None)
        is_known = lot.item in data.item_index and lot.period in data.period_index
        if is_known and line_of(problem, lot) is not None:
            lots.append(lot)
    return Plan(tuple(lots))
