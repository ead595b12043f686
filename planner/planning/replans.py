"""Replanning from a moment. A replan is a trial: its release moves the plant's data on."""

from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import takewhile
from typing import Any

from planner.core import wording
from planner.core.actuals import Actuals
from planner.core.errors import InputError
from planner.core.evaluation import evaluate
from planner.core.now import on_plant_clock, plant_now, pretended_now
from planner.core.plan import Plan
from planner.core.plant_time import on_the_wall
from planner.core.problem import Problem
from planner.core.result import Options
from planner.editing.frozen_span import thawed
from planner.planning.actuals import recorded_actuals
from planner.planning.entering_actuals import reporting
from planner.planning.origins import (
    Renamed,
    data_taken_at,
    input_of,
    origin_from,
    pending_replan,
    under_names_of,
)
from planner.planning.uploads import same_orders_uploaded_at
from planner.plant_data.changes import Change
from planner.plant_data.tables import problem_in, with_problem
from planner.replanning.changes import PlanChanges
from planner.replanning.cut import carries_on, end_of_past
from planner.replanning.newer_data import NewerData, counted_items, without_shipped
from planner.replanning.running_plan import RunningPlan
from planner.replanning.steady import SteadyReplan
from planner.runs import EventFilter, Run, RunSummary, StoreReader, Version
from planner.runs.records import PLANT_DATA, REPLAN_NOTES, UPLOADED, WEEK_ENTRIES, Origin
from planner.runs.refusals import Refusal
from planner.runs.store import Store, require_for_the_plant, writing
from planner.workbook import schema

REPLANNED = "Replanned"
# By table, the form's switch for a list that is newer than the plan.
KEEP_LIST = {
    schema.ORDERS: "Keep the newer order list",
    schema.STOCK_ON_HAND: "Keep the newer stock list",
}


@dataclass(frozen=True, kw_only=True)
class Basis:
    """A run's plan under today's names, and the plant's data ``today``.

    That is ``data`` if the plan goes on with it. ``newer_lists`` has each list that was uploaded
    since the plan, with the items that it speaks for, and ``uploaded_at`` the plant time at which
    each came in. A ``blocker`` says why the plant's data cannot move on from this plan.
    """

    run: Run
    today: Version
    planned: Renamed
    data: Problem | None
    newer_lists: Mapping[str, frozenset[str]]
    uploaded_at: Mapping[str, datetime]
    actuals: Actuals
    blocker: str

    def running_plan(self, ignored: Container[str] = ()) -> RunningPlan:
        """Return the plan with its news. The planner says that the ``ignored`` lists are older."""
        kept = {sheet: items for sheet, items in self.newer_lists.items() if sheet not in ignored}
        data = self.data
        if data and schema.ORDERS in self.newer_lists and schema.ORDERS in ignored:
            data = replace(data, orders=without_shipped(self.planned.problem, data.orders))
        return RunningPlan(
            problem=self.planned.problem,
            plan=self.planned.plan,
            data=data,
            actuals=self.actuals,
            newer=NewerData(schema.ORDERS in kept, kept.get(schema.STOCK_ON_HAND, frozenset())),
            orders_uploaded=self.uploaded_at.get(schema.ORDERS),
            count_uploaded=self.uploaded_at.get(schema.STOCK_ON_HAND),
        )


def basis_of(store: StoreReader, run: Run) -> Basis:
    today = store.latest()
    data, faults = problem_in(today.data) if today.data.sheets else (None, ())
    planned = under_names_of(store, run, today.data)
    is_ours = data is not None and carries_on(data, planned.problem)
    blocker = ""
    if pending_replan(store, run):
        blocker = (
            "The plant's data has not moved on to this plan's start. Release this plan, or go on "
            "from the one before it."
        )
    elif input_of(store, run).changes:
        blocker = "This plan changes the plant's data. Release it before you go on from it."
    elif faults:
        blocker = f"The plant's data has {wording.count(len(faults), 'thing')} to fix first."
    elif data is not None and not is_ours:
        blocker = (
            f"The Data page holds other data ({wording.horizon(data)}) than this plan goes on "
            "with. Make a new plan from it, or take this plan's data under Saved runs."
        )
    lists: dict[str, frozenset[str]] = {}
    times: dict[str, datetime] = {}
    if data and is_ours and _has_other_lists(planned.problem, data):
        times = _upload_times(store, run, planned.problem)
        lists = _newer_lists(planned.problem, data, times)
    return Basis(
        run=run,
        today=today,
        planned=planned,
        data=data if is_ours else None,
        newer_lists=lists,
        uploaded_at=times,
        actuals=recorded_actuals(store),
        blocker=blocker,
    )


def replan_time(problem: Problem) -> datetime | None:
    """Return the plant time from which the plan is replanned now, unless it is undated or over."""
    if not problem.is_dated:
        return None
    now, end = plant_now(problem), problem.periods[-1].end
    assert end is not None
    return max(now, on_the_wall(end_of_past(problem) or now)) if now < end else None


def require_sound_actuals(store: StoreReader, run: Run) -> None:
    """Raise ``InputError`` if the recorded actuals have a fault.

    Rows that overlap would count twice, and one that is half typed not at all.
    """
    if faults := reporting(store, run).faults():
        raise InputError(replace(fault, sheet="Actuals") for _, fault in faults)


def queue_replan(
    store: StoreReader,
    basis: Basis,
    new: SteadyReplan,
    options: Options,
    name: str,
    entries: tuple[str, str] = ("", ""),
    tags: Mapping[str, Any] | None = None,
) -> str:
    """Queue the replan, and return its id. The plant's data stays until it is released.

    ``entries`` are the document and the version of what was typed for it on Next week.
    """
    require_for_the_plant(basis.run)
    if basis.blocker:
        raise Refusal(basis.blocker)
    with writing(store) as writer:
        place = place_of_replan(writer, basis, new, entries)
        place["tags"] |= tags or {}
        run_id = writer.submit(new.problem, options, name=name, start=new.start, **place)
        action = "Rolled forward" if new.cut.is_roll else REPLANNED
        writer.note(action, detail=" ".join(new.notes), run_id=run_id)
    return run_id


def place_of_replan(
    writer: Store, basis: Basis, new: SteadyReplan, entries: tuple[str, str] = ("", "")
) -> dict[str, Any]:
    """Return the arguments with which the store files a run as this replan.

    With a blocker, it goes on from its parent's own input, and not from the plant's data.
    """
    today = basis.today
    if basis.blocker:
        origin = origin_from(writer, basis.run, new.problem)
    else:
        data = with_problem(today.data, new.problem, problem_in(today.data)[0])
        origin = Origin(today.id, writer.branch(today, data).id)
    return {
        "parent_id": basis.run.id,
        "tags": replan_tags(new, origin, entries),
        "experiment": False,
        "origin": origin,
    }


def replan_tags(
    new: SteadyReplan, origin: Origin, entries: tuple[str, str] = ("", "")
) -> dict[str, Any]:
    return {REPLAN_NOTES: new.notes, WEEK_ENTRIES: (*entries, origin.data)}


def is_replan(run: Run | RunSummary) -> bool:
    return REPLAN_NOTES in run.tags


def latest_replan(store: StoreReader, run: Run, *, is_roll: bool = False) -> RunSummary | None:
    """Return the run's newest replan: from a time, or else from Next week."""
    replans = (s for s in store.summaries() if s.parent_id == run.id and is_replan(s))
    own = (s for s in replans if not s.is_experiment and was_rolled(s) == is_roll)
    return next(own, None)


def was_rolled(run: Run | RunSummary) -> bool:
    """Return whether the replan was made on Next week, as all were up to store format 7."""
    return WEEK_ENTRIES not in run.tags or bool(run.tags[WEEK_ENTRIES][0])


def changes_of(store: StoreReader, run: Run) -> PlanChanges | None:
    """Return what a replan, or a plan that was made from one, changes in the plan before it.

    There is nothing to tell of a run with no plan, or if that plan has been deleted.
    """
    first: Run | None = run
    while first is not None and not is_replan(first):
        first = store.get(first.parent_id) if first.parent_id else None
    parent = store.get(first.parent_id) if first and first.parent_id else None
    if first is None or parent is None or parent.plan is None or run.plan is None:
        return None
    old = under_names_of(store, parent, input_of(store, run).data)
    rest = first.start or first.plan or Plan()
    return PlanChanges(
        evaluate(thawed(old.problem), old.plan), rest, evaluate(run.problem, run.plan)
    )


def uploaded_since(store: StoreReader, run: Run) -> Iterator[Change]:
    return (change for _, change in _uploads_since(store, run))


def _uploads_since(store: StoreReader, run: Run) -> Iterator[tuple[datetime, Change]]:
    """Yield each uploaded change with its time, the newest first."""
    uploads = store.history(EventFilter(PLANT_DATA, actions=(UPLOADED,)))
    taken = data_taken_at(store, run)
    for event in takewhile(lambda event: event.time > taken, uploads):
        if event.version and not store.is_undone(event.version):
            yield from ((event.time, change) for change in store.changes_of(event.version))


def _has_other_lists(planned: Problem, data: Problem) -> bool:
    return planned.orders != data.orders or set(planned.stock_on_hand) != set(data.stock_on_hand)


def _upload_times(store: StoreReader, run: Run, problem: Problem) -> dict[str, datetime]:
    """Return the plant time of each table's last upload. On a stopped clock, that is now.

    A list of orders that changed nothing counts only beside a count, where it says what is open.
    """

    def plant_time(time: datetime) -> datetime:
        return pretended_now() or on_plant_clock(problem, time)

    uploads = reversed(list(_uploads_since(store, run)))
    times = {change.address.sheet: plant_time(time) for time, change in uploads}
    counted, repeated = times.get(schema.STOCK_ON_HAND), same_orders_uploaded_at(store)
    is_since_plan = repeated is not None and repeated > data_taken_at(store, run)
    if counted and repeated and is_since_plan and plant_time(repeated).date() == counted.date():
        times[schema.ORDERS] = max(counted, times.get(schema.ORDERS, counted))
    return times


def _newer_lists(
    planned: Problem, data: Problem, uploaded: Container[str]
) -> dict[str, frozenset[str]]:
    """Return the lists that were uploaded since the plan, each with the items that it speaks for.

    Once the data has moved on, so does a batch that was typed, for its own item.
    """
    before, after = set(planned.stock_on_hand), set(data.stock_on_hand)
    newer = {}
    if schema.ORDERS in uploaded:
        newer[schema.ORDERS] = frozenset(data.arrays.item_index)
    if schema.STOCK_ON_HAND in uploaded:
        newer[schema.STOCK_ON_HAND] = counted_items(planned, data)
    elif before != after and data.periods[0].name != planned.periods[0].name:
        newer[schema.STOCK_ON_HAND] = frozenset(batch.item for batch in before ^ after)
    return newer
