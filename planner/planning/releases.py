"""Releasing a plan, which is also the one way in which a trial's changes reach the plant's data."""

from dataclasses import replace
from itertools import takewhile

from planner.core import wording
from planner.core.evaluation import evaluate
from planner.planning.actuals import recorded_actuals
from planner.planning.data import apply_quietly, save
from planner.planning.held_files import take_in_held
from planner.planning.origins import changed_to, input_of, origin_of, pending_replan, under_names_of
from planner.planning.own_plans import OwnPlan, hand_edits_on, own_plan, save_as_run
from planner.planning.saved_runs import data_in_place
from planner.planning.starting_points import now_if_followed
from planner.plant_data.cells import NO_DATA, VALUE, Address, PlantData, Value
from planner.plant_data.changes import Changes, changes_between, with_duplicates_merged
from planner.plant_data.week_sheets import CHOICES, DEMAND_AHEAD
from planner.replanning.departures import Departures, departures
from planner.runs import ChangeSet, DamagedRun, Event, EventFilter, Release, Run, StoreReader
from planner.runs.records import PLANT_DATA
from planner.runs.refusals import Refusal
from planner.runs.store import require_for_the_plant, require_not_overtaken, writing
from planner.workbook import schema

CHANGED_BY_RELEASE = "Changed the data by releasing"


def _changes_on_screen(store: StoreReader, own: OwnPlan) -> Changes:
    """Return what the plan on screen changes in the data that it was made on, its pins included."""
    known = input_of(store, own.run)
    return changes_between(known.base, changed_to(known.data, own.run.problem, own.problem))


def data_changes(store: StoreReader, own: OwnPlan) -> ChangeSet:
    """Return the changes that releasing the plan would make to the plant's data.

    Those of a roll go whole, or a week's closing stock could become that same week's opening.
    """
    base = input_of(store, own.run).base
    changes = with_duplicates_merged(store.latest().data, _changes_on_screen(store, own), base)
    is_roll = pending_replan(store, own.run) is not None
    return ChangeSet(changes, CHANGED_BY_RELEASE, are_indivisible=is_roll)


def require_possible(store: StoreReader, own: OwnPlan, seen_release: int) -> None:
    """Refuse early, before the person is asked about the data."""
    require_for_the_plant(own.run)
    latest = store.released()
    if own.is_edited or latest is None or latest.run_id != own.run.id:
        require_not_overtaken(latest, seen_release)
    if pending_replan(store, own.run):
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


def departures_of(store: StoreReader, own: OwnPlan) -> Departures | None:
    """Return where the plan differs, until now, from the released one that is running."""
    latest = store.released()
    if latest is None or (latest.run_id == own.run.id and not own.is_edited):
        return None
    try:
        run = store.get(latest.run_id)
    except DamagedRun:  # releasing another plan is the way out of that
        return None
    if run is None or (now := now_if_followed(run)) is None:
        return None
    old = under_names_of(store, run, input_of(store, own.run).data)
    followed = evaluate(old.problem, old.plan)
    return departures(followed, recorded_actuals(store), own.report.evaluation, now)


def has_moved_on_since(store: StoreReader, event: Event) -> bool:
    """Return whether a release has moved the plant's data on to a later start since the event."""
    latest = store.history(EventFilter(PLANT_DATA, actions=(CHANGED_BY_RELEASE,)), limit=1)
    if not (event.version and latest and latest[0].time > event.time):
        return False
    return _start(store.latest().data) != _start(store.version(event.version).data)


def _start(data: PlantData) -> tuple[str | None, Value]:
    first_period = next(iter(data.rows(schema.PERIODS)), None)
    return first_period, data.value(Address(schema.SETTINGS, "Plan from", VALUE))


def release(
    store: StoreReader,
    own: OwnPlan,
    seen_release: int,
    changes: ChangeSet | None = None,
    *,
    despite_the_past: bool = False,
) -> Release:
    """Make the plan on screen the one that the factory follows, and save its ``changes``.

    ``seen_release`` is the number of the release that the person knows of, 0 for none. The changes
    are by default ``data_changes``, and after a ``DataConflict`` the side that the person chose.

    A plan with ``departures_of`` the past is refused, unless the person has confirmed them or has
    stated the time from which it holds, and so releases it ``despite_the_past``.
    """
    with writing(store) as writer:
        require_possible(writer, own, seen_release)
        if not despite_the_past and (found := departures_of(writer, own)):
            lots = wording.first_few(found.lots, 3, " ")
            remedy = "Replan from now, or release it on the Plan page, which asks you to confirm."
            raise Refusal(f"{found.summary} {lots}", remedy)
        hand_edits_on(writer, own)
        changes = changes or data_changes(writer, own)
        run = writer.existing(save_as_run(writer, own) if own.is_edited else own.run.id)
        origin, entries = origin_of(writer, run), pending_replan(writer, run)
        if writer.pending_steps(origin):
            made = writer.apply(replace(changes, run_id=run.id))
            writer.mark_as_applied(origin, made)
            if entries and entries[0]:  # a later week of the same name must not begin with them
                clearing = changes_between(_used(writer.version(entries[1]).data, run), NO_DATA)
                apply_quietly(writer, entries[0], clearing, made.id if made else None)
        released = writer.release(run.id, seen_release)
        take_in_held(writer, released)
    return released


def _used(entries: PlantData, run: Run) -> PlantData:
    """Return the week's entries that the run has used. It has no totals if the week runs on."""
    if not run.problem.has_begun:
        return entries
    sheets = entries.sheets.items()
    return PlantData({name: rows for name, rows in sheets if name in (DEMAND_AHEAD, CHOICES)})


def release_run(store: StoreReader, run: Run, *, takes_data: bool = False) -> Release:
    """Release a run as it was saved. If it ``takes_data``, all its input becomes the plant's."""
    latest = store.released()
    released = release(
        store, own_plan(store, run, with_edits=False), latest.version if latest else 0
    )
    if takes_data:
        save(store, data_in_place(store, run))
    return released
