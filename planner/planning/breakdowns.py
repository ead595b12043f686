"""Reporting a line as down, and keeping that in view until a plan for it is released."""

from contextlib import suppress
from dataclasses import replace
from datetime import datetime

from planner.core.plant_time import on_the_wall
from planner.core.result import Options
from planner.planning.replans import (
    basis_of,
    queue_replan,
    replan_time,
    require_sound_actuals,
)
from planner.replanning.line_down import LineDown
from planner.runs import AccessDenied, Run, RunSummary, StoreReader

_LINE_DOWN = "line_down"  # the tag of its replan: the line, and the times at which it is down
_PATIENCES = 2.5  # the time limit, which is short as someone waits on the phone


def line_down(store: StoreReader, run: Run, stop: LineDown) -> str:
    """Queue the replan from the moment at which the line stopped, and return its id."""
    basis = basis_of(store, run)
    require_sound_actuals(store, run)
    if stop.line in run.problem.arrays.line_index and stop.line:
        today = basis.planned.problem.lines[run.problem.arrays.line_index[stop.line]]
        stop = replace(stop, line=today.name)
    new = basis.running_plan().rest_at(stop.start, change=stop)
    options = new.options(Options(time_limit=_PATIENCES * new.patience))
    tag = stop.line, stop.start.isoformat(), stop.end.isoformat()
    return queue_replan(store, basis, new, options, str(stop), tags={_LINE_DOWN: tag})


def stop_of(run: Run | RunSummary) -> LineDown | None:
    """Return the breakdown that the run is the answer to, if it is one."""
    if _LINE_DOWN not in run.tags:
        return None
    line, start, end = run.tags[_LINE_DOWN]
    return LineDown(line, datetime.fromisoformat(start), datetime.fromisoformat(end))


def unreleased_breakdowns(store: StoreReader, released: Run) -> list[RunSummary]:
    """Return each line's latest breakdown, if it lasts and no plan for it has been released.

    A viewer sees no trials, and so gets none.
    """
    runs: dict[str | None, RunSummary] = {}
    with suppress(AccessDenied):
        runs = {run.id: run for run in store.summaries()}
    latest = {stop.line: (run, stop) for run in reversed(runs.values()) if (stop := stop_of(run))}
    if not latest or (now := replan_time(released.problem)) is None:
        return []
    followed = set()
    for run in (run for run in runs.values() if run.release):
        ancestor: RunSummary | None = run
        while ancestor and ancestor.id not in followed:
            followed.add(ancestor.id)
            ancestor = runs.get(ancestor.parent_id)
    return [
        run
        for run, stop in latest.values()
        if run.id not in followed and on_the_wall(stop.end) > now
    ]


def line_down_again(store: StoreReader, run: Run | RunSummary, released: Run) -> str:
    """Queue the run's breakdown into a plan that has been released since, and return the id."""
    stop = stop_of(run)
    assert stop is not None
    start = max(stop.start, released.problem.plan_from or stop.start, key=on_the_wall)
    return line_down(store, released, replace(stop, start=start))
