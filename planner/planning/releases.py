"""Releasing a plan, which is also the one way in which a trial's changes reach the plant's data."""

from planner.planning.data import apply_quietly
from planner.planning.origins import changed_to, input_of, origin_of
from planner.planning.own_plans import OwnPlan, hand_edits_on, save_as_run
from planner.plant_data.cells import NO_DATA
from planner.plant_data.changes import Changes, changes_between, joined
from planner.runs import ChangeSet, Release, Run, StoreReader
from planner.runs.records import WEEK_ENTRIES
from planner.runs.store import Store, require_for_the_plant, require_not_overtaken, writing

CHANGED_BY_RELEASE = "Changed the data by releasing"


def own_changes(store: StoreReader, own: OwnPlan) -> Changes:
    """Return what the plan on screen changes in the data that it was made on, its pins included."""
    known = input_of(store, own.run)
    return changes_between(known.base, changed_to(known.data, own.run.problem, own.problem))


def data_changes(store: StoreReader, own: OwnPlan) -> ChangeSet:
    """Return the changes that releasing the plan would make to the plant's data."""
    return ChangeSet(joined(store.latest().data, own_changes(store, own)), CHANGED_BY_RELEASE)


def require_possible(store: StoreReader, own: OwnPlan, seen_version: int) -> None:
    """Refuse early, before the person is asked about the data."""
    require_for_the_plant(own.run)
    latest = store.released()
    if own.is_edited or latest is None or latest.run_id != own.run.id:
        require_not_overtaken(latest, seen_version)


def release(
    store: StoreReader, own: OwnPlan, seen_version: int, changes: ChangeSet | None = None
) -> Release:
    """Make the plan on screen the one that the factory follows, and save its ``changes``.

    ``seen_version`` is the release that the person knows of, 0 for none. The changes are by default
    ``data_changes``, and after a ``DataConflict`` the side of it that the person chose.
    """
    with writing(store) as writer:
        require_possible(writer, own, seen_version)
        hand_edits_on(writer, own)
        run = writer.existing(save_as_run(writer, own) if own.is_edited else own.run.id)
        origin = origin_of(writer, run)
        chosen = (changes or data_changes(writer, own)).changes
        if origin.base != origin.data:
            saved = writer.apply(ChangeSet(chosen, CHANGED_BY_RELEASE, run_id=run.id))
            writer.mark_changes_as_used(origin)
            _clear_entries(writer, run, saved.id if saved else None)
        return writer.release(run.id, seen_version)


def _clear_entries(writer: Store, run: Run, version: str | None) -> None:
    """The week is over, and a later one of the same name must not begin with its actuals."""
    if WEEK_ENTRIES in run.tags:
        document, entries = run.tags[WEEK_ENTRIES]
        clearing = changes_between(writer.version(entries).data, NO_DATA)
        apply_quietly(writer, document, clearing, version)
