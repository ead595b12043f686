"""Starting solves: of the plant's data, or on from a run."""

from collections.abc import Sequence
from dataclasses import replace

from planner.core.errors import InputError
from planner.core.plan import Plan
from planner.core.problem import Pin, Problem
from planner.core.result import Options, Result
from planner.editing.frozen_span import freeze_of, frozen, thawed
from planner.planning.data import PLANT
from planner.planning.origins import (
    changed_to,
    input_of,
    origin_from,
    pending_replan,
    under_names_of,
)
from planner.planning.starting_points import Rest, StartingPoint, now_if_followed, starting_point
from planner.plant_data.cells import PlantData
from planner.plant_data.changes import (
    Changes,
    changed,
    changes_between,
    clashes,
    with_duplicates_merged,
)
from planner.plant_data.tables import problem_in
from planner.runs import Run, StoreReader, Version
from planner.runs.records import Origin
from planner.runs.refusals import Refusal
from planner.runs.store import Store, writing
from planner.scenarios.variants import without_pins
from planner.scenarios.what_if import start_for

SOLVED, TRIED = "Solved", "Tried"


def sound_problem(version: Version) -> Problem:
    problem, faults = problem_in(version.data)
    if problem is None:
        raise InputError(faults)
    return problem


def solve_data(store: StoreReader, version: Version, options: Options, name: str) -> str:
    """Queue a solve of this version of the plant's data, and return the run's id."""
    problem, origin = sound_problem(version), Origin(version.id, version.id)
    with writing(store) as writer:
        run_id = writer.submit(problem, options, name=name, origin=origin)
        writer.note(SOLVED, run_id=run_id)
    return run_id


def solve_from(
    store: StoreReader,
    parent: Run,
    options: Options,
    name: str,
    start: Plan | None,
    without: Sequence[Pin] = (),
) -> str:
    """Queue a solve of the parent's input or, as an experiment, of that without some pins.

    A plan that is being followed is solved from now.
    """
    point = starting_point(store, parent)
    problem = _unpinned(point, without) if without else None
    with writing(store) as writer:
        if point.rest is None:
            return submit_from(writer, parent, options, name, start, problem)
        return _submit_rest(writer, point.rest, options, problem)


def _unpinned(point: StartingPoint, pins: Sequence[Pin]) -> Problem:
    """What is left of a pin after a cut may have another quantity and position."""
    if point.rest:
        places = {(pin.period, pin.line, pin.item) for pin in pins}
        own = thawed(point.problem).pins
        pins = [pin for pin in own if (pin.period, pin.line, pin.item) in places]
    return without_pins(point.problem, pins)


def _submit_rest(writer: Store, rest: Rest, options: Options, problem: Problem | None) -> str:
    new, place = rest.replan, rest.place(writer, problem)
    run_id = writer.submit(
        problem or new.problem, options, name=rest.name, start=new.start, **place
    )
    writer.note(SOLVED, run_id=run_id)
    return run_id


def submit_from(
    writer: Store,
    parent: Run,
    options: Options,
    name: str,
    start: Plan | None,
    problem: Problem | None = None,
    origin: Origin | None = None,
) -> str:
    is_changed = problem is not None
    problem = problem or parent.problem
    run_id = writer.submit(
        problem,
        options,
        name=name,
        start=start,
        parent_id=parent.id,
        experiment=is_changed or None,
        origin=origin or origin_from(writer, parent, problem),
    )
    writer.note(TRIED if is_changed else SOLVED, run_id=run_id)
    return run_id


def solve_on_todays_data(store: StoreReader, run: Run) -> str:
    """Queue a solve of the run's own changes, made to the plant's data as it is now."""
    if pending_replan(store, run):
        raise Refusal("This plan is a replan.", "Replan the released plan again.")
    known = input_of(store, run)
    today = store.latest()
    data = data_with(store, today.data, known.changes, known.base)
    problem = sound_problem(Version(data=data))
    old = under_names_of(store, run, data)
    kept = frozen(problem, start_for(old.plan, problem), freeze_of(old.problem, old.plan))
    with writing(store) as writer:
        origin = Origin(today.id, writer.branch(today, data).id)
        name = f"{run.name.removesuffix(', on newer data')}, on newer data"
        return submit_from(writer, run, run.options, name, kept.start, kept.problem, origin)


def data_with(store: StoreReader, data: PlantData, changes: Changes, base: PlantData) -> PlantData:
    """Return newer data with the changes that a plan made to ``base``, unless they clash."""
    changes = with_duplicates_merged(data, changes, base)
    if found := clashes(data, changes):
        address, labels = found[0].address, store.labels(data, changed(base, changes), base)
        now = "gone" if found[0].missing_row else labels.value(found[0].theirs) or "blank"
        raise Refusal(
            f"This plan's changes do not fit today's data: {address.sheet}, "
            f"{labels.cell(address)}, is now {now}.",
            "Try the change again on Scenarios, from the released plan or a new one.",
        )
    return changed(data, changes)


def solve_with_closing_cover(store: StoreReader, run: Run, plan: Plan, cover: float) -> str:
    """Put the setting into the plant's data, and queue the run's input again with it."""
    problem = replace(run.problem, closing_cover=cover)
    with writing(store) as writer:
        if input_of(writer, run).changes:
            raise Refusal("This plan is a trial.", "Set Closing cover on the Data page.")
        if now_if_followed(run):
            today = writer.latest().data
            typed = changed_to(today, run.problem, problem)
            writer.apply(PLANT.edit(changes_between(today, typed)))
            rest = starting_point(writer, run).rest
            assert rest is not None
            return _submit_rest(writer, rest, run.options, None)
        origin = origin_from(writer, run, problem)
        run_id = writer.submit(problem, run.options, name=run.name, start=plan, origin=origin)
        made = writer.apply(PLANT.edit(input_of(writer, writer.existing(run_id)).changes))
        writer.mark_as_applied(origin, made)
        writer.note(SOLVED, run_id=run_id)
    return run_id


def keep_solved(
    store: StoreReader, problem: Problem, options: Options, result: Result, name: str
) -> tuple[str, Result]:
    """Keep a solve that ran outside the queue. Return the run's id, and the result with the lot
    ids that it is kept with.
    """
    with writing(store) as writer:
        result = writer.numbered(problem, result)
        run_id = writer.save_result(problem, options, result, name=name)
        writer.note(SOLVED, run_id=run_id)
    return run_id, result
