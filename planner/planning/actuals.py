"""The plant's record of actuals. It belongs to no run, and outlasts every roll."""

from datetime import timedelta

from planner.core.actuals import Actuals
from planner.core.calendar import plan_start
from planner.core.problem import Actual
from planner.planning.data import Document
from planner.planning.released_times import item_names, releases_on_the_clock, save_times
from planner.plant_data.actual_entries import Record, record_in
from planner.reports.adherence import LineAdherence, adherence_of
from planner.reports.plans_in_force import plans_in_force
from planner.runs import ChangeSet, Run, StoreReader
from planner.runs.past_releases import actuals_and_data
from planner.runs.records import ACTUALS
from planner.runs.store import Store

RECORD = Document(ACTUALS, subject="the actuals")
RECORDED = "Recorded actuals"
_LOTS_KNOWN_FOR = timedelta(weeks=4)


def record_of(store: StoreReader) -> Record:
    return record_in(*actuals_and_data(store))


def recorded_actuals(store: StoreReader) -> Actuals:
    """Return all that is reported, under today's names. A row that is half typed is left out."""
    return record_of(store).actuals


def record_within(writer: Store, actuals: Actuals, source: str) -> tuple[Actual, ...]:
    """Merge the actuals into the record, and return the rows that they replace.

    ``source``, such as a file's name, is for the history. Nothing is saved if nothing is new.
    """
    changes, replaced = record_of(writer).merging(actuals)
    if changes:
        writer.apply(ChangeSet(changes, RECORDED, source, ACTUALS))
        save_times(writer)
    return replaced


def known_lots(store: StoreReader, run: Run) -> dict[str, str]:
    """Return the lots that actuals may name, each id with its item under today's name."""
    record, problem = record_of(store), run.problem
    lots = {e.order: e.item for e in record.entries.values() if e.order and e.item}
    if problem.is_dated:
        since = plan_start(problem) - _LOTS_KNOWN_FOR
        for release in releases_on_the_clock(store, record.names, since):
            lots |= {one.lot_id: one.item for one in release.plan.fillings if one.lot_id}
    names = item_names(store, run, record.names)
    lots |= {row.order: names[row.item] for row in problem.filled_so_far if row.order}
    return lots | {lot.id: names[lot.item] for lot in (run.plan.lots if run.plan else ()) if lot.id}


def adherence(store: StoreReader) -> tuple[LineAdherence, ...]:
    """Return each line's adherence to the released plans, by period. A viewer may ask too."""
    record = record_of(store)
    if not record.actuals.spans:
        return ()
    spells = plans_in_force(releases_on_the_clock(store, record.names))
    return adherence_of(record.actuals, spells)
