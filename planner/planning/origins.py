"""A run's input as a version of the plant's data, and what the run would change in that data."""

from dataclasses import dataclass
from functools import lru_cache

from planner.core.problem import Problem
from planner.plant_data.cells import PlantData
from planner.plant_data.changes import Changes, changes_between
from planner.plant_data.tables import problem_in, with_problem
from planner.runs import DamagedRun, Run, StoreReader
from planner.runs.records import Origin
from planner.runs.store import Store


@dataclass(frozen=True)
class RunInput:
    """The run was solved with ``data``, which is ``base`` with the changes that it tries."""

    base: PlantData
    data: PlantData

    @property
    def changes(self) -> Changes:
        return changes_between(self.base, self.data)


def input_of(store: StoreReader, run: Run) -> RunInput:
    """Return the run's input. With no origin, its rows are known by the names they have today."""
    if run.origin is not None:
        return RunInput(store.version(run.origin.base).data, store.version(run.origin.data).data)
    plan = _plan_tried_on(store, run)
    if plan is None:
        data = _like_today(store.latest().data, run.problem)
        return RunInput(data, data)
    base = input_of(store, plan).data
    return RunInput(base, changed_to(base, plan.problem, run.problem))


def is_made_on(store: StoreReader, run: Run, data: PlantData) -> bool:
    """Return whether this is the data that the run was made on, its own changes apart."""
    return input_of(store, run).base.sheets == data.sheets


@lru_cache(maxsize=8)
def changed_to(data: PlantData, reads_as: Problem, problem: Problem) -> PlantData:
    return data if problem is reads_as else with_problem(data, problem, reads_as)


@lru_cache(maxsize=8)
def _like_today(today: PlantData, problem: Problem) -> PlantData:
    return with_problem(today, problem, problem_in(today)[0])


def _plan_tried_on(store: StoreReader, run: Run) -> Run | None:
    """Return the nearest of the plant's own plans that an experiment comes from, if it is left."""
    at: Run | None = run
    try:
        while at is not None and at.is_experiment:
            at = store.get(at.parent_id) if at.parent_id else None
    except DamagedRun:
        return None
    return None if at is run else at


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
