"""Reporting actuals against the released plan, by typing or from files."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property

from planner import workbook
from planner.core import wording
from planner.core.actuals import Actuals, faults_in, reported, too_fast, with_lot_ids
from planner.core.calendar import plan_start
from planner.core.errors import Fault
from planner.core.now import plant_now
from planner.core.plant_time import on_the_wall
from planner.core.problem import Actual, Problem
from planner.planning.actuals import RECORD, known_lots, record_of, record_within
from planner.planning.origins import under_names_of
from planner.planning.profiles import remember, remembered
from planner.planning.released_times import releases_on_the_clock, save_times
from planner.planning.uploads import Files
from planner.plant_data.actual_entries import Entry, Record, record_in
from planner.plant_data.actuals_grid import missing_columns
from planner.plant_data.actuals_sheet import ActualsSheet
from planner.plant_data.actuals_typing import TO, SheetEditor
from planner.plant_data.cells import PlantData
from planner.plant_data.changes import Changes
from planner.plant_data.grid import Deleting, Typing
from planner.plant_data.tables import problem_in
from planner.replanning.actuals_in_files import unfilled_in_words
from planner.reports.plans_in_force import (
    InForce,
    Released,
    fillings_in,
    line_names,
    plans_followed,
)
from planner.reports.shift_lots import filled_as_plan
from planner.runs import Run, StoreReader, Version
from planner.runs.past_releases import actuals_and_data
from planner.runs.store import Store, writing
from planner.workbook import Choices, Reading, schema
from planner.workbook.meanings import LEAVE_OUT
from planner.workbook.problem_rows import plain_tables
from planner.workbook.profiles import TABLE

_CHECKED_BACK = timedelta(weeks=2)  # before the plan starts; older rows are checked on their day


@dataclass(frozen=True)
class Reporting:
    """The record, and what it is held against, under today's names.

    ``planned`` is the released plan's problem. ``problem`` is that of the plant's ``data`` if it
    is sound and still the same plant, and else the plan's too.
    """

    store: StoreReader
    run: Run
    record: Record
    planned: Problem
    problem: Problem
    data: PlantData
    now: datetime

    @cached_property
    def lots(self) -> dict[str, str]:
        return known_lots(self.store, self.run)

    def plans_since(self, since: datetime) -> list[InForce]:
        """Return the plans that a replan takes to have run, where nothing is reported."""
        past = filled_as_plan(self.planned)
        releases = releases_on_the_clock(self.store, self.record.names, since)
        return plans_followed([Released(past.start, past), *releases])

    def faults(self, sheet: ActualsSheet | None = None) -> list[tuple[str, Fault]]:
        """Return what is wrong in the latest rows and the sheet's, each with its row's id."""
        since, shown = plan_start(self.planned) - _CHECKED_BACK, sheet.rows if sheet else {}
        rows = {
            k: r for k, r in self.record.rows.items() if k in shown or on_the_wall(r.end) > since
        }
        keys, listed = list(rows), list(rows.values())
        faults = faults_in(self.problem, listed, self.now, self.lots, self._could_make)
        found = [(keys[fault.record or 0], replace(fault, sheet="")) for fault in faults]
        return found + [(key, self._lack(entry)) for key, entry in self.record.unfinished.items()]

    def warnings(self, sheet: ActualsSheet) -> list[Fault]:
        """Return what is unlikely in the sheet's rows. They count all the same."""
        rows = [row for key, row in self.record.rows.items() if key in sheet.rows]
        return [replace(fault, sheet="") for fault in too_fast(self.problem, rows)]

    def _could_make(self, row: Actual) -> bool:
        """Return whether the row is no fault although the plant no longer has its line or item.

        Names are checked when a row is entered, so one that is unknown has been deleted since.
        """
        today, planned = self.problem.arrays, self.planned.arrays
        if row.line not in today.line_index or row.item not in today.item_index:
            return True
        m, j = planned.line_index.get(row.line), planned.item_index.get(row.item)
        return (m is not None and j is not None and bool(planned.lines[m].can_make[j])) or any(
            (x.line, x.item) == (row.line, row.item) for x in self.planned.filled_so_far
        )

    def _lack(self, entry: Entry) -> Fault:
        when = entry.since or entry.start
        assert when is not None
        row = f"{entry.subject}, on {wording.day(when)}, does not count yet."
        if missing := missing_columns(entry, self.record.names.has_several_lines):
            remedy = f"Fill in {', '.join(missing)}, or delete the row."
            return Fault(message=row, remedy=remedy, column=missing[0])
        return Fault(message=f"{row} It ends before it starts.", remedy="Correct To.", column=TO)


def reporting(store: StoreReader, run: Run) -> Reporting:
    """Return the record as it stands against the released ``run``, which has dates.

    A viewer may ask for its faults, since a promise depends on them.
    """
    cells, data = actuals_and_data(store)
    planned = under_names_of(store, run, data).problem
    problem = problem_in(data)[0] if data.sheets else None
    if problem is None or not _is_same_plant(problem, planned):
        problem = planned
    return Reporting(store, run, record_in(cells, data), planned, problem, data, plant_now(planned))


def _is_same_plant(problem: Problem, planned: Problem) -> bool:
    has_items = problem.arrays.item_index.keys() & planned.arrays.item_index.keys()
    return (
        problem.is_dated
        and bool(has_items)
        and set(line_names(planned)) <= set(line_names(problem))
    )


def edit_sheet(
    seen: Reporting, sheet: ActualsSheet, command: Typing | Deleting, mark: str | None = None
) -> Version | None:
    """Save what was typed or deleted in the sheet. ``mark`` is the person's decimal mark."""
    with writing(seen.store) as writer:
        now = plant_now(seen.planned)
        editor = SheetEditor(sheet, record_of(writer), seen.problem, seen.lots, now)
        changes = (
            editor.typed(command, mark) if isinstance(command, Typing) else editor.deleted(command)
        )
        return _save(writer, changes)


def take_rest_as_planned(store: StoreReader, sheet: ActualsSheet) -> Version | None:
    """Report the sheet's blank rows as planned, except where something has been reported since."""
    with writing(store) as writer:
        return _save(writer, replace(sheet, record=record_of(writer)).rest_as_planned())


def _save(writer: Store, changes: Changes) -> Version | None:
    if not changes:
        return None
    save_times(writer)
    return writer.apply(RECORD.edit(changes))


@dataclass(frozen=True)
class ActualsUpload:
    """Files as they were read. With no ``faults`` and no open question, they are recorded.

    That made ``version``, unless all was there already, and ``replaced`` these rows. The
    ``warnings`` tell of rows that are too fast, and of lots that are now taken as not filled.
    """

    reading: Reading
    faults: Sequence[Fault]
    choices: Choices
    version: str | None = None
    replaced: tuple[Actual, ...] = ()
    warnings: tuple[str, ...] = ()
    is_recorded: bool = False

    @property
    def is_sound(self) -> bool:
        return not self.faults and not self.reading.open_questions


def upload_actuals(
    seen: Reporting, files: Files, choices: Choices, *, is_confirmed: bool = False
) -> ActualsUpload:
    """Read the files, and record their actuals if they are sound. No other table is taken.

    A table that is not in the template's form waits until it ``is_confirmed``.
    """
    store, names = seen.store, ", ".join(name for name, _ in files)
    known = remembered(store)
    reading = workbook.load(
        files,
        base=plain_tables(seen.problem),
        choices={**known.answers, **choices},
        profiles=known.profiles,
        accepts_suggestions=True,
        for_replan=True,
    )
    if meant := _meant_as_actuals(reading, files, choices):
        return upload_actuals(seen, files, {**choices, **meant}, is_confirmed=is_confirmed)
    rows = reading.actuals.rows
    faults = [fault for fault in reading.faults if fault.file]
    faults += reading.actuals.located(faults_in(seen.problem, rows, seen.now, seen.lots))
    if not rows and not faults:
        headers = ", ".join(column.name for column in schema.ACTUALS_SHEET.columns)
        remedy = f"Give them under the headers {headers}, as in the template."
        faults = [Fault(file=names, message="It has no rows of actuals.", remedy=remedy)]
    upload = ActualsUpload(reading, faults, choices)
    if not upload.is_sound or (reading.to_confirm and not is_confirmed):
        return upload
    remember(store, reading, is_confirmed=True)
    new = reported(with_lot_ids(rows, seen.lots))
    warnings = (
        *map(str, reading.actuals.located(too_fast(seen.problem, rows))),
        *unfilled_in_words(list(_planned(seen, new)), seen.record.actuals, new, seen.problem.unit),
    )
    with writing(store) as writer:
        before = RECORD.latest(writer).id
        replaced = record_within(writer, new, names)
        after = RECORD.latest(writer).id
    version = after if after != before else None
    return replace(upload, version=version, replaced=replaced, warnings=warnings, is_recorded=True)


def _meant_as_actuals(reading: Reading, files: Files, choices: Choices) -> Choices:
    """Return the choices that read lone lists as actuals, whatever they look like.

    A list that may be a plan is of no table yet, and the planner must say that it is actuals.
    """
    tables = reading.to_confirm
    are_alone = len(tables) == len(reading.file_tables) == len(files)
    is_settled = any(
        x.matched or x.key + TABLE in choices or x.table == schema.ACTUALS for x in tables
    )
    if not are_alone or is_settled:
        return {}
    return {x.key + TABLE: schema.ACTUALS for x in tables if x.table and x.table != LEAVE_OUT}


def _planned(seen: Reporting, actuals: Actuals) -> Iterator[Actual]:
    """Yield the filling that was planned from the first of the actuals on."""
    for spell in seen.plans_since(min(on_the_wall(span.start) for span in actuals.spans)):
        for x in fillings_in(spell):
            yield Actual(
                line=x.line,
                item=x.item,
                quantity=x.quantity,
                start=x.start,
                end=x.end,
                order=x.lot_id,
            )
