"""A run's input as a version of the plant's data, and what the run would change in that data."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache
from typing import TypeVar

from planner.core.plan import Lot, Plan
from planner.core.problem import Pin, Problem
from planner.editing.frozen_span import thawed
from planner.plant_data.cells import Address, PlantData
from planner.plant_data.changes import Changes, changes_between
from planner.plant_data.tables import problem_in, with_problem
from planner.runs import EventFilter, Run, RunSummary, StoreReader
from planner.runs.past_releases import released_names
from planner.runs.records import BOOKED, PLANT_DATA, REPLAN_NOTES, WEEK_ENTRIES, Origin
from planner.runs.refusals import AccessDenied, DamagedData
from planner.runs.store import Store
from planner.workbook import schema

_Placed = TypeVar("_Placed", Lot, Pin)


@dataclass(frozen=True)
class RunInput:
    """The run was solved with ``data``, which is ``base`` with the changes that it tries."""

    base: PlantData
    data: PlantData

    @property
    def changes(self) -> Changes:
        return changes_between(self.base, self.data)


def input_of(store: StoreReader, run: Run) -> RunInput:
    if (origin := run.origin) is not None:
        steps = store.pending_steps(origin)
        # The edits to a what-if that was begun in an older format have no parent.
        base = (store.parent_of(steps[-1]) or origin.base) if steps else origin.data
        return RunInput(store.version(base).data, store.version(origin.data).data)
    if run.is_experiment and (plan := store.first_own_ancestor(run.id)):
        base_data = input_of(store, plan).data
        return RunInput(base_data, changed_to(base_data, plan.problem, run.problem))
    data = _matched(_data_of_its_time(store, run), run.problem)
    return RunInput(data, data)


def data_of(store: StoreReader, run: Run) -> PlantData:
    """Return the data that the run was solved with. A viewer may ask this of the released run."""
    try:
        return input_of(store, run).data
    except AccessDenied:
        if not run.is_released:
            raise
        return _matched(released_names(store, run), run.problem)


def data_taken_at(store: StoreReader, run: Run) -> datetime:
    """Return when the run's input was taken from the plant's data.

    A run that only edits or solves on its parent's input, or books an order into it, is as old.
    """
    runs = {one.id: one for one in (*store.summaries(), *store.deleted())}
    bookings = {event.run_id for event in store.history(EventFilter(PLANT_DATA, actions=(BOOKED,)))}
    first: Run | RunSummary = run
    while parent := runs.get(first.parent_id or ""):
        has_same_base = first.origin and parent.origin and first.origin.base == parent.origin.base
        if REPLAN_NOTES in first.tags or not (has_same_base or first.id in bookings):
            break
        first = parent
    return first.created


def pending_replan(store: StoreReader, run: Run | RunSummary) -> tuple[str, str] | None:
    """If releasing the run would move the data on, return its entries' document and version."""
    if WEEK_ENTRIES not in run.tags or run.origin is None:
        return None
    document, entries, rolled = run.tags[WEEK_ENTRIES]
    return (document, entries) if rolled in store.pending_steps(run.origin) else None


def is_up_to_date(store: StoreReader, run: Run) -> bool:
    """Return whether the plant's data is what the run was made on, its own changes apart."""
    data = store.latest().data
    if input_of(store, run).base.sheets == data.sheets:
        return True
    return run.origin is None and problem_in(data)[0] == thawed(run.problem)


@lru_cache(maxsize=8)
def changed_to(data: PlantData, reads_as: Problem, problem: Problem) -> PlantData:
    return data if problem is reads_as else with_problem(data, problem, reads_as)


def _data_of_its_time(store: StoreReader, run: Run) -> PlantData:
    with suppress(DamagedData):
        if run.data_of_its_time:
            return store.version(run.data_of_its_time).data
    return store.latest().data


@lru_cache(maxsize=8)
def _matched(data: PlantData, problem: Problem) -> PlantData:
    return with_problem(data, problem, problem_in(data)[0])


@dataclass(frozen=True)
class Renamed:
    """A run's input, as data and as a problem, and its plan."""

    data: PlantData
    problem: Problem
    plan: Plan


def under_names_of(store: StoreReader, run: Run, other: PlantData) -> Renamed:
    """Return the run's input and plan, with each row under the name that it has in ``other``."""
    planned, plan = data_of(store, run), run.plan or Plan()
    data = planned.with_values(
        (Address(sheet, row, column), name)
        for sheet, column in schema.LISTS.items()
        for row, name in other.names(sheet).items()
        if name and planned.name_of.get(row, name) != name
    )
    if data is planned or (problem := problem_in(data)[0]) is None:
        return Renamed(planned, run.problem, plan)
    periods, items, lines = (
        {name: data.name_of[row] for name, row in planned.ids(sheet).items()}
        for sheet in (schema.PERIODS, schema.ITEMS, schema.LINES)
    )

    def renamed(one: _Placed) -> _Placed:
        line = one.line and lines[one.line]
        return replace(one, period=periods[one.period], item=items[one.item], line=line)

    span = tuple(renamed(pin) for pin in run.problem.pins if pin.is_frozen)
    problem = replace(problem, pins=problem.pins + span)
    return Renamed(data, problem, Plan(tuple(map(renamed, plan.lots))))


def origin_of(writer: Store, run: Run) -> Origin:
    """Return the run's origin as it is now, after giving it one if it has none."""
    if origin := writer.existing(run.id).origin:
        return origin
    known = input_of(writer, run)
    base = writer.branch(writer.latest(), known.base)
    origin = Origin(base.id, writer.branch(base, known.data).id)
    writer.set_origin(run.id, origin)
    return origin


def origin_from(writer: Store, parent: Run, problem: Problem) -> Origin:
    """Return the origin of a run that changes its parent's input to this problem."""
    return varied(writer, origin_of(writer, parent), parent.problem, problem)


def varied(writer: Store, origin: Origin, reads_as: Problem, problem: Problem) -> Origin:
    version = writer.version(origin.data)
    return Origin(
        origin.base, writer.branch(version, changed_to(version.data, reads_as, problem)).id
    )
