"""Trying a change on a plan. Both sides of a comparison have the same freeze and the same edits."""

from collections.abc import Sequence
from dataclasses import dataclass

from planner.core.plan import Plan
from planner.core.problem import Pin, Problem
from planner.core.result import Options
from planner.editing.frozen_span import Freeze, freeze_of, frozen, thawed
from planner.planning.data import Document
from planner.planning.origins import origin_from, origin_of, under_names_of
from planner.planning.own_plans import OwnPlan, require_as_seen, save_as_run
from planner.planning.solves import TRIED, submit_from
from planner.plant_data.cells import NO_DATA
from planner.plant_data.changes import changes_between
from planner.runs import ChangeSet, Run, StoreReader, Version
from planner.runs.batches import can_search_on, new_batch
from planner.runs.records import Origin, what_if_document
from planner.runs.store import Store, writing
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
    base: Run,
    variant: Problem,
    name: str,
    seconds: float = WHAT_IF_SECONDS,
    *,
    tables: Version | None = None,
    keeps_frozen_span: bool = True,
) -> Comparison:
    """Queue a variant of the base's thawed input, or of ``tables`` if those were edited.

    The frozen lots stay so where they can still run. If some cannot, the base is solved again
    with those free too.
    """
    old = under_names_of(store, base, tables.data if tables else NO_DATA)
    freeze = freeze_of(old.problem, old.plan) if keeps_frozen_span else Freeze()
    kept = frozen(variant, start_for(old.plan, variant), freeze)
    options = what_if_options(kept.problem, _cost(base), seconds)
    with writing(store) as writer:
        like = _frozen_alike(
            writer, base, kept.freeze != freeze_of(old.problem, old.plan), kept.freeze, options
        )
        origin = Origin(origin_of(writer, base).base, tables.id) if tables else None
        tried = submit_from(writer, base, options, name, kept.start, kept.problem, origin)
        return Comparison(like, tried)


def try_without_pins(store: StoreReader, base: Run, run: Run, pins: Sequence[Pin]) -> Comparison:
    """Try a scenario that has no plan again, without the pins that are in its way."""
    variant = thawed(without_pins(run.problem, pins))
    name = f"{run.name.removesuffix(', unpinned')}, unpinned"
    keeps = not any(pin.is_frozen for pin in pins)
    return try_change(store, base, variant, name, keeps_frozen_span=keeps)


def try_remedy(
    store: StoreReader, own: OwnPlan, problem: Problem, name: str, start: Plan
) -> Comparison:
    """Queue one of Why's remedies. An edited plan is kept as a run, to hold the remedy against."""
    options = what_if_options(problem, own.report.cost.total)
    with writing(store) as writer:
        base = own.run
        if own.is_edited:
            require_as_seen(writer, own)
            base = writer.existing(save_as_run(writer, own))
        return Comparison(base.id, submit_from(writer, base, options, name, start, problem))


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
    base: Run,
    points: Sequence[Point],
    options: Options,
    *,
    title: str,
    axis: str,
) -> str:
    """Queue every point with those lots frozen that can run in all. Return their group."""
    variants = [point.side.problem for point in points]
    whole = freeze = freeze_of(base.problem, base.plan or Plan())
    for variant in variants:
        freeze &= frozen(variant, _start(base, variant), freeze).freeze
    group, tags = new_batch("sweep", title, unlisted=True, axis=axis, base=base.id)
    with writing(store) as writer:
        like = _frozen_alike(writer, base, freeze != whole, freeze, options)
        for point, problem in zip(points, variants, strict=True):
            kept = frozen(problem, _start(base, problem), freeze)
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
        writer.note(TRIED, f"A sweep of {title}", run_id=base.id)
    return group


def search_on(store: StoreReader, runs: Sequence[Run]) -> list[str]:
    """Solve each unproven run on for twice its time. Return the ids that stand in for the runs."""
    ids = []
    with writing(store) as writer:
        for run in runs:
            options = Options(time_limit=max(2 * run.options.time_limit, _LEAST_LONGER_SECONDS))
            name = f"{run.name.removesuffix(', continued')}, continued"
            if can_search_on(run):
                start = _start(run, run.problem)
                ids.append(submit_from(writer, run, options, name, start, run.problem))
            else:
                ids.append(run.id)
    return ids


def _frozen_alike(writer: Store, base: Run, is_less: bool, freeze: Freeze, options: Options) -> str:
    """Return the id of the base or, if less is frozen, of a new solve of it with that freeze."""
    if not is_less:
        return base.id
    kept = frozen(base.problem, _start(base, base.problem), freeze)
    name = f"{base.title}, with less frozen"
    return submit_from(writer, base, options, name, kept.start, kept.problem)


def _start(base: Run, problem: Problem) -> Plan:
    return start_for(base.plan or Plan(), problem)


def _cost(run: Run) -> float:
    return run.result.cost.total if run.result and run.result.cost else 0.0
