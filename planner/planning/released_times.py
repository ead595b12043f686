"""The times of the plans that were released, under today's names.

They are saved whenever actuals are. So adherence need not open a hundred runs, and it does not
change when an old run is deleted.
"""

import json
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from functools import lru_cache
from typing import Any, NamedTuple

from planner.core.evaluation import evaluate
from planner.core.plant_time import zone_named
from planner.planning.origins import data_of
from planner.plant_data.actual_entries import PlantNames
from planner.plant_data.cells import PlantData
from planner.reports.plans_in_force import (
    PastPlan,
    Pause,
    PeriodStart,
    PlannedFilling,
    Released,
    past_plan,
)
from planner.runs import AccessDenied, DamagedRun, Run, StoreReader, codec
from planner.runs.past_releases import TIMES_OF, past_releases, saved_times
from planner.runs.refusals import DamagedData
from planner.runs.store import Store
from planner.workbook import schema

_unsaved: dict[str, str] = {}  # by run; a released run's plan never changes


class _Times(NamedTuple):
    """A plan under its own names, and the ids that those have in the plant's data."""

    plan: PastPlan
    zone: str | None
    lines: dict[str | None, str]
    items: dict[str, str]


def releases_on_the_clock(
    store: StoreReader, names: PlantNames, since: datetime | None = None
) -> list[Released]:
    """Return the releases with dates from the first on, or from the one that ran at ``since``."""
    releases = past_releases(store)
    texts = saved_times(store, [one.run_id for one in releases if one.has_saved_times])
    found = []
    for release in reversed(releases):
        if times := _parsed(texts.get(release.run_id) or _text_of(store, release.run_id)):
            time = release.time.astimezone(zone_named(times.zone)).replace(tzinfo=None)
            found.append(Released(time, _under(names, times)))
            if since and times.plan.start <= since:
                break
    return found[::-1]


def save_times(writer: Store) -> None:
    """Save the times of each released plan that has none yet."""
    for release in past_releases(writer):
        if not release.has_saved_times and (text := _text_of(writer, release.run_id)):
            writer.put_draft(TIMES_OF + release.run_id, text)
            _unsaved.pop(release.run_id, None)


def item_names(store: StoreReader, run: Run, names: PlantNames) -> dict[str, str]:
    """Return today's name of each of the run's items."""
    ids = _input(store, run).ids(schema.ITEMS)
    return {i.name: names.by_id.get(ids.get(i.name, ""), i.name) for i in run.problem.items}


def _input(store: StoreReader, run: Run) -> PlantData:
    with suppress(DamagedData):
        return data_of(store, run)
    return PlantData()


def _under(names: PlantNames, times: _Times) -> PastPlan:
    lines = ((name, names.line(row, name)) for name, row in times.lines.items())
    items = ((name, names.by_id.get(row, name)) for name, row in times.items.items())
    return times.plan.renamed(
        {old: new for old, new in lines if old != new},
        {old: new for old, new in items if old != new},
    )


def _text_of(store: StoreReader, run_id: str) -> str:
    """It is blank for a run that has no dates or cannot be opened."""
    with suppress(AccessDenied, DamagedRun):
        if run_id not in _unsaved and (run := store.get(run_id)):
            _unsaved[run_id] = _dumped(store, run)
    return _unsaved.get(run_id, "")


def _dumped(store: StoreReader, run: Run) -> str:
    problem = run.problem
    if run.plan is None or not problem.is_dated:
        return ""
    plan, data = past_plan(evaluate(problem, run.plan)), _input(store, run)
    lines = data.ids(schema.LINES).items()
    named = [(name if problem.has_several_lines else None, row) for name, row in lines]
    ids = {"zone": problem.time_zone, "lines": named, "items": data.ids(schema.ITEMS)}
    return codec.dump(vars(plan) | ids)


@lru_cache(maxsize=512)
def _parsed(text: str) -> _Times | None:
    time = datetime.fromisoformat

    def timed(rows: list[list[Any]]) -> Iterator[tuple[Any, ...]]:
        return ((time(start), time(end), *rest) for start, end, *rest in rows)

    with suppress(*codec.SIGNS_OF_DAMAGE):
        saved = json.loads(text)
        plan = PastPlan(
            start=time(saved["start"]),
            end=time(saved["end"]),
            periods=tuple(PeriodStart(time(start), name) for start, name in saved["periods"]),
            fillings=tuple(map(PlannedFilling._make, timed(saved["fillings"]))),
            pauses=tuple(map(Pause._make, timed(saved["pauses"]))),
        )
        return _Times(plan, saved["zone"], dict(saved["lines"]), saved["items"])
    return None
