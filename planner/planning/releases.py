"""Releasing a plan, which is also the one way in which a trial's changes reach the plant's data."""

from dataclasses import replace
from itertools import takewhile

from planner.planning.data import apply_quietly
from planner.planning.origins import changed_to, input_of, origin_of, pending_roll
from planner.planning.own_plans import OwnPlan, hand_edits_on, save_as_run
from planner.plant_data.cells import NO_DATA, VALUE, Address, PlantData, Value
from planner.plant_data.changes import Changes, changes_between, with_duplicates_merged
from planner.runs import ChangeSet, Release, Run, StoreReader
from planner.runs.refusals import Refusal
from planner.runs.store import require_for_the_plant, require_not_overtaken, writing
from planner.workbook import schema

CHANGED_BY_RELEASE = "Changed the data by releasing"


def own_changes(store: StoreReader, own: OwnPlan) -> Changes:
    """Return what the plan on screen changes in the data that it was made on, its pins included."""
    known = input_of(store, own.run)
    return changes_between(known.base, changed_to(known.data, own.run.problem, own.problem))


def data_changes(store: StoreReader, own: OwnPlan) -> ChangeSet:
    """Return the changes that releasing the plan would make to the plant's data.

    Those of a roll go whole, or a week's closing stock could become that same week's opening.
    """
    base = input_of(store, own.run).base
    changes = with_duplicates_merged(store.latest().data, own_changes(store, own), base)
    is_roll = pending_roll(store, own.run) is not None
    return ChangeSet(changes, CHANGED_BY_RELEASE, are_indivisible=is_roll)


def require_possible(store: StoreReader, own: OwnPlan, seen_release: int) -> None:
    """Refuse early, before the person is asked about the data."""
    require_for_the_plant(own.run)
    latest = store.released()
    if own.is_edited or latest is None or latest.run_id != own.run.id:
        require_not_overtaken(latest, seen_release)
    if pending_roll(store, own.run):
        known = input_of(store, own.run)
        if _start(store.latest().data) not in (_start(known.base), _start(known.data)):
            raise Refusal(
                "The plant's data has another start now than this plan went on from.",
                "Make a new plan, or replan the released one.",
            )


def periods_past(store: StoreReader, run: Run) -> list[str]:
    """Return the first periods of the plan that the plant's data had, and has no more."""
    known, today = input_of(store, run), store.latest().data
    periods = known.data.names(schema.PERIODS)
    past = takewhile(lambda row: not today.has_row(schema.PERIODS, row), periods)
    return [periods[row] for row in past if known.base.has_row(schema.PERIODS, row)]


def _start(data: PlantData) -> tuple[str | None, Value]:
    first_period = next(iter(data.rows(schema.PERIODS)), None)
    return first_period, data.value(Address(schema.SETTINGS, "Plan from", VALUE))


def release(
    store: StoreReader, own: OwnPlan, seen_release: int, changes: ChangeSet | None = None
) -> Release:
    """Make the plan on screen the one that the factory follows, and save its ``changes``.

    ``seen_release`` is the number of the release that the person knows of, 0 for none. The changes
    are by default ``data_changes``, and after a ``DataConflict`` the side that the person chose.
    """
    with writing(store) as writer:
        require_possible(writer, own, seen_release)
        hand_edits_on(writer, own)
        changes = changes or data_changes(writer, own)
        run = writer.existing(save_as_run(writer, own) if own.is_edited else own.run.id)
        origin, entries = origin_of(writer, run), pending_roll(writer, run)
        if writer.pending_steps(origin):
            made = writer.apply(replace(changes, run_id=run.id))
            writer.mark_as_applied(origin, made)
            if entries and entries[0]:  # a later week of the same name must not begin with them
                clearing = changes_between(writer.version(entries[1]).data, NO_DATA)
                apply_quietly(writer, entries[0], clearing, made.id if made else None)
        return writer.release(run.id, seen_release)
