"""Trying a change on a plan. Both sides of a comparison have the same past, freeze and edits."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from planner.core.checker import checked
from planner.core.plan import Plan
from planner.core.problem import Pin, Problem
from planner.core.result import Options
from planner.editing.frozen_span import Freeze, freeze_of, frozen, thawed
from planner.planning.data import Document
from planner.planning.origins import (
    input_of,
    origin_from,
    origin_of,
    pending_replan,
    under_names_of,
)
from planner.planning.own_plans import OwnPlan, require_as_seen, save_as_run
from planner.planning.solves import TRIED, data_with, sound_problem, submit_from
from planner.planning.starting_points import (
    Rest,
    StartingPoint,
    is_base_from_now,
    now_if_followed,
    starting_point,
)
from planner.plant_data.cells import NO_DATA
from planner.plant_data.changes import Changes, changes_between
from planner.plant_data.tables import with_problem
from planner.runs import ChangeSet, Run, RunSummary, StoreReader, Version
from planner.runs.batches import can_search_on, new_batch
from planner.runs.records import WEEK_ENTRIES, Origin, what_if_document
from planner.runs.refusals import Refusal
from planner.runs.store import Store, writing
from planner.scenarios.same_past import have_same_past
from planner.scenarios.sweep import Point
from planner.scenarios.variants import without_pins
from planner.scenarios.what_if import WHAT_IF_SECONDS, start_for, what_if_options

_LEAST_LONGER_SECONDS = 20


@dataclass(frozen=True)
class Comparison:
    """The ids of a scenario, and of the run to hold it against."""

    base: str
    scenario: str


def try_change(
    store: StoreReader,
    start: StartingPoint,
    variant: Problem,
    name: str,
    seconds: float = WHAT_IF_SECONDS,
    *,
    tables: Version | None = None,
    keeps_frozen_span: bool = True,
) -> Comparison:
    """Queue a variant of the start's thawed problem. It may come from edited ``tables``.

    The frozen lots stay so where they can still run. If some cannot, the base is solved again
    with those free too.
    """
    base, problem, plan = start.run, start.problem, start.plan
    if not have_same_past(problem, variant):
        raise Refusal(
            "A scenario cannot change when the plan starts, or what was filled before then.",
            "Take that edit back. What was filled is corrected on Actuals.",
        )
    if start.rest is None:
        old = under_names_of(store, base, tables.data if tables else NO_DATA)
        problem, plan = old.problem, old.plan
    whole = freeze_of(problem, plan)
    kept = frozen(variant, start_for(plan, variant), whole if keeps_frozen_span else Freeze())
    options = what_if_options(kept.problem, _cost(start), seconds)
    with writing(store) as writer:
        like = _base_alike(writer, start, None if kept.freeze == whole else kept.freeze, options)
        parent = writer.existing(like) if start.rest else base
        origin = None
        if tables and start.rest is None:
            origin = Origin(origin_of(writer, base).base, tables.id)
        tried = submit_from(writer, parent, options, name, kept.start, kept.problem, origin)
        return Comparison(like, tried)


def try_without_pins(store: StoreReader, base: Run, run: Run, pins: Sequence[Pin]) -> Comparison:
    """Try a scenario that has no plan again, without the pins that are in its way."""
    variant = thawed(without_pins(run.problem, pins))
    name = f"{run.name.removesuffix(', unpinned')}, unpinned"
    keeps = not any(pin.is_frozen for pin in pins)
    return try_change(store, StartingPoint(base), variant, name, keeps_frozen_span=keeps)


def try_remedy(
    store: StoreReader, on: OwnPlan | StartingPoint, problem: Problem, name: str, start: Plan
) -> Comparison:
    """Queue one of Why's remedies. An edited plan is kept as a run, to hold the remedy against."""
    options = what_if_options(problem, _cost(on))
    with writing(store) as writer:
        base = on.run
        if isinstance(on, StartingPoint):
            base = writer.existing(_base_alike(writer, on, None, options))
        elif on.is_edited:
            require_as_seen(writer, on)
            base = writer.existing(save_as_run(writer, on))
        return Comparison(base.id, submit_from(writer, base, options, name, start, problem))


def own_changes(store: StoreReader, run: Run) -> Changes:
    """Return what the run tries. The data's move to the start of a replan is no part of that."""
    known = input_of(store, run)
    if not pending_replan(store, run):
        return known.changes
    return changes_between(store.version(run.tags[WEEK_ENTRIES][2]).data, known.data)


def try_again_from_now(store: StoreReader, run: Run, released: Run) -> Comparison:
    """Try the run's own changes on the rest of the released plan, which is running."""
    start, changes = starting_point(store, released), own_changes(store, run)
    if start.rest is None or not changes:
        raise Refusal("There is no change to try from now.", "Replan the released plan.")
    today = start.rest.basis
    data = with_problem(today.today.data if today.data else today.planned.data, start.problem)
    variant = sound_problem(
        Version(data=data_with(store, data, changes, input_of(store, run).base))
    )
    return try_change(store, start, variant, run.name)


def base_for(store: StoreReader, run: Run | RunSummary) -> str | None:
    """Return the id of the rest of a released plan, if the run was tried on one."""
    parent = next((one for one in store.summaries() if one.id == run.parent_id), None)
    return parent.id if parent and is_base_from_now(parent) else None


def open_what_if(store: StoreReader, base: Run) -> Document:
    """Return the document that holds the edits to the base's tables."""
    if (origin := base.origin) is None:
        with writing(store) as writer:
            origin = origin_of(writer, base)
    return Document(what_if_document(base.id), origin.data, "a what-if", base.id)


def discarding(store: StoreReader, document: Document, seen: Version) -> ChangeSet:
    """Return the changes that take a what-if's tables back to those of its base."""
    return document.edit(changes_between(seen.data, store.version(document.start).data))


def sweep(
    store: StoreReader,
    start: StartingPoint,
    points: Sequence[Point],
    options: Options,
    *,
    title: str,
    axis: str,
) -> str:
    """Queue every point with those lots frozen that can run in all. Return their group."""
    variants = [point.side.problem for point in points]
    whole = freeze = freeze_of(start.problem, start.plan)
    for variant in variants:
        freeze &= frozen(variant, start_for(start.plan, variant), freeze).freeze
    group, tags = new_batch("sweep", title, unlisted=True, axis=axis, base=start.run.id)
    with writing(store) as writer:
        like = _base_alike(writer, start, None if freeze == whole else freeze, options)
        base = writer.existing(like) if start.rest else start.run
        for point, problem in zip(points, variants, strict=True):
            kept = frozen(problem, start_for(start.plan, problem), freeze)
            writer.submit(
                kept.problem,
                options,
                name=point.side.label,
                start=kept.start,
                parent_id=like,
                group=group,
                tags=tags | {"value": point.value},
                origin=origin_from(writer, base, problem),
            )
        writer.note(TRIED, f"A sweep of {title}", run_id=start.run.id)
    return group


def can_narrow(run: Run) -> bool:
    """A plan that is being followed is not searched on as a whole, since its past is fixed."""
    return can_search_on(run) and now_if_followed(run) is None


def search_on(store: StoreReader, runs: Sequence[Run]) -> list[str]:
    """Solve each unproven run on for twice its time. Return the ids that stand in for the runs."""
    ids = []
    with writing(store) as writer:
        for run in runs:
            options = Options(time_limit=max(2 * run.options.time_limit, _LEAST_LONGER_SECONDS))
            name = f"{run.name.removesuffix(', continued')}, continued"
            if can_narrow(run):
                start = start_for(run.plan or Plan(), run.problem)
                ids.append(submit_from(writer, run, options, name, start, run.problem))
            else:
                ids.append(run.id)
    return ids


def _base_alike(writer: Store, start: StartingPoint, less: Freeze | None, options: Options) -> str:
    """Return the id of the run to hold a scenario against, in which ``less`` may be frozen.

    The rest of a plan that has had no news stays as it is, and is solved only for its bound.
    """
    problem, plan, rest = start.problem, start.plan, start.rest
    name = rest.name if rest else start.run.title
    if less is not None:
        kept = frozen(problem, start_for(plan, problem), less)
        problem, plan, name = kept.problem, kept.start, f"{name}, with less frozen"
    elif rest is None:
        return start.run.id
    elif not rest.replan.has_news:
        options = rest.replan.options(replace(options, patience=None))
    if rest is None:
        return submit_from(writer, start.run, options, name, plan, problem)
    if saved := _saved_base(writer, rest, problem, plan, options):
        return saved
    place = rest.place(writer)
    place["experiment"] = True
    return writer.submit(problem, options, name=name, start=plan, **place)


def _saved_base(
    writer: Store, rest: Rest, problem: Problem, start: Plan, options: Options
) -> str | None:
    """Return the id of the newest base if it is this very one, as for two tries in a minute."""
    bases = (one for one in writer.summaries() if is_base_from_now(one))
    newest = next(bases, None)
    if newest is None or newest.origin is None or newest.state not in ("queued", "running", "done"):
        return None
    run = writer.existing(newest.id)
    is_same_data = (run.parent_id, newest.origin.base) == (rest.basis.run.id, rest.basis.today.id)
    is_same_solve = (run.problem, run.start, run.options) == (problem, start, options)
    return run.id if is_same_data and is_same_solve else None


def _cost(start: StartingPoint | OwnPlan) -> float:
    return checked(start.problem, start.plan).cost.total
