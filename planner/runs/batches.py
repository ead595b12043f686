"""Finding the runs of a sweep or an experiment again, and what they add up to.

A batch is the runs of one group. Their tags say what kind it is and what each run is in it.
"""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, Literal

from planner.core import wording
from planner.runs.reader import StoreReader
from planner.runs.records import RUNG, Run
from planner.scenarios.comparison import Side
from planner.scenarios.sweep import Point
from planner.study.ladder import STEPS, Ladder, Rung
from planner.study.methods import verdict, with_shared_start
from planner.study.paper_study import Trial

Kind = Literal["sweep", "methods", "ladder", "study"]

IS_START = "is_start"  # the tag of the run that finds a comparison's start


@dataclass(frozen=True)
class Batch:
    group: str
    title: str
    created: datetime
    run_ids: tuple[str, ...]  # in the order in which they were queued


def can_search_on(run: Run) -> bool:
    return bool(run.result and run.result.status == "feasible")


def batches(store: StoreReader, kind: Kind) -> list[Batch]:
    """Newest first."""
    found: dict[str, Batch] = {}
    runs = {run.id: run for run in reversed(store.summaries())}
    for run in runs.values():
        if run.group and run.tags.get("batch") == kind:
            base = runs.get(run.tags.get("base", ""))
            title = f"{run.tags['title']}, on {base.title}" if base else run.tags["title"]
            batch = found.get(run.group) or Batch(run.group, title, run.created, ())
            found[run.group] = replace(batch, run_ids=(*batch.run_ids, run.id))
    return list(reversed(found.values()))


def runs_of(store: StoreReader, batch: Batch) -> list[Run]:
    return [run for run_id in batch.run_ids if (run := store.get(run_id))]


def points_of(runs: Sequence[Run]) -> list[Point]:
    return [
        Point(run.tags["value"], Side(run.name, run.problem, None if run.is_active else run.result))
        for run in runs
    ]


def compared_runs(runs: Sequence[Run]) -> list[Run]:
    """A comparison's runs, without the one that found their start."""
    start = next((run.result for run in runs if run.tags.get(IS_START)), None)
    return [
        replace(run, result=run.result and with_shared_start(run.result, start))
        for run in runs
        if not run.tags.get(IS_START)
    ]


def ladder_of(runs: Sequence[Run]) -> Ladder:
    """The rungs that have ended so far."""
    ended = [(run.tags.get(RUNG), run.result) for run in runs if run.result and not run.is_active]
    costs = [result.cost.total for _, result in ended if result.cost]
    rungs = [Rung.of(STEPS[key].name, result) for key, result in ended if key]
    return Ladder(rungs, min(costs, default=None), runs[0].problem.has_days)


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


def new_batch(kind: Kind, title: str, **tags: Any) -> tuple[str, dict[str, Any]]:
    """Return a new group, and the tags that its runs share."""
    return f"{kind}-{uuid.uuid4().hex[:10]}", {"batch": kind, "title": title, **tags}
