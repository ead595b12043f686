"""Reading a plant's history: its events, the versions of its data, and what would clash."""

import json
import sqlite3
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace

from planner.core.problem import Order
from planner.plant_data.cells import KEYS, PLACE, Address, PlantData
from planner.plant_data.changes import (
    Changes,
    Clash,
    changed,
    clashes,
    inverse,
    keeping_mine,
    keeping_theirs,
)
from planner.plant_data.links import rows_needed
from planner.plant_data.tables import problem_in
from planner.plant_data.words import Labels, changes_in_words
from planner.runs import version_rows
from planner.runs.access import Role
from planner.runs.database import local_time
from planner.runs.records import PLANT_DATA, ChangeSet, Event, Origin, Version
from planner.runs.refusals import Conflict, DamagedData, Refusal
from planner.runs.scope import PlantScope, who_and_when
from planner.workbook import schema

_EVENTS = """
    SELECT event.number, event.time, event.who, action, subject, detail, event.run_id,
        coalesce(runs.name, run_name) AS run_name, document, event.version, undoes
    FROM history event
    LEFT JOIN runs ON runs.id = event.run_id AND runs.plant = event.plant
    LEFT JOIN versions ON versions.id = event.version
    WHERE event.plant = :plant
"""


@dataclass(frozen=True)
class ClashInWords:
    """A clash as it is shown. ``by`` says who set ``theirs``, and when.

    If the change ``is_impossible`` because a row was deleted, ``theirs`` names that row.
    """

    table: str
    cell: str
    theirs: str
    mine: str
    by: str
    is_impossible: bool


class DataConflict(Conflict):
    """Some of the changes would replace what their maker has not seen.

    Saving ``if_mine`` or ``if_theirs`` settles just these ``clashes``, in that side's favour.
    Changes that are indivisible have no ``if_theirs``.
    """

    def __init__(
        self,
        change_set: ChangeSet,
        clashes: Sequence[ClashInWords],
        if_mine: ChangeSet,
        if_theirs: ChangeSet | None,
    ) -> None:
        first = clashes[0]
        super().__init__(
            f"{first.table}, {first.cell}, has changed meanwhile, so nothing was saved.",
            "Choose which values to keep.",
        )
        self.change_set, self.clashes = change_set, tuple(clashes)
        self.if_mine, self.if_theirs = if_mine, if_theirs


@dataclass(frozen=True)
class EventFilter:
    """Each part that is given narrows the history. ``words`` may stand in any column."""

    document: str | None = None
    who: str | None = None
    actions: tuple[str, ...] = ()
    words: str | None = None
    number: int | None = None
    version: str | None = None


_CONDITIONS = {
    "document": "document = :document",
    "who": "event.who = :who",
    "actions": "action IN (SELECT value FROM json_each(:actions))",
    "words": "instr(lower(event.who || ' ' || action || ' ' || subject || ' ' || detail || ' ' "
    "|| coalesce(runs.name, run_name, '')), lower(:words))",
    "number": "event.number = :number",
    "version": "event.version = :version",
}


class History(PlantScope):
    def history(
        self, only: EventFilter | None = None, *, limit: int = -1, skip: int = 0
    ) -> list[Event]:
        """Return the events, newest first."""
        given = {k: v for k, v in vars(only or EventFilter()).items() if v not in (None, ())}
        query = " AND ".join([_EVENTS, *(_CONDITIONS[part] for part in given)])
        values = {k: json.dumps(v) if isinstance(v, tuple) else v for k, v in given.items()}
        with self._as(Role.PLANNER) as connection:
            rows = connection.execute(
                f"{query} ORDER BY event.time DESC, event.number DESC LIMIT :limit OFFSET :skip",
                values | {"plant": self.plant_id, "limit": limit, "skip": skip},
            ).fetchall()
        return [_event_of(row) for row in rows]

    def latest(self, document: str = PLANT_DATA, start: str = "") -> Version:
        """Return the document as it is now. Until it is first changed, that is ``start``."""
        with self._as(Role.PLANNER) as connection:
            version = version_rows.latest_id(connection, self.plant_id, document) or start
        try:
            return self.version(version)
        except DamagedData:  # new data can still be put in its place
            return Version(version, is_damaged=True)

    def latest_orders(self) -> tuple[Order, ...] | None:
        """Return the orders in the plant's data, or ``None`` while that has faults.

        A viewer may read this much of the data, or a promise would give these orders' stock away.
        """
        with self._as(Role.VIEWER) as connection, suppress(*version_rows.SIGNS_OF_DAMAGE):
            version = version_rows.latest_id(connection, self.plant_id, PLANT_DATA)
            data = version_rows.read_data(connection, version)
            if schema.ORDERS not in data.sheets:
                return ()
            if problem := problem_in(data)[0]:
                return problem.orders
        return None

    def version(self, version: str) -> Version:
        with self._reading(version) as connection:
            return Version(version, version_rows.read_data(connection, version))

    def parent_of(self, version: str) -> str:
        with self._reading(version) as connection:
            query = "SELECT parent FROM versions WHERE id = ?"
            return connection.execute(query, (version,)).fetchone()[0]

    def changes_of(self, version: str) -> Changes:
        with self._reading(version) as connection:
            return next(version_rows.steps_back(connection, version))[1]

    def parts_of(self, version: str) -> list[tuple[str, str]]:
        """Return the document and the id of this version, then of each that amends it."""
        with self._reading(version) as connection:
            query = "SELECT document, id FROM versions WHERE id = ?1 OR amends = ?1 ORDER BY number"
            return [(row[0], row[1]) for row in connection.execute(query, (version,))]

    def is_undone(self, version: str) -> bool:
        """Return whether it has been undone, and that has not been undone in turn."""
        with self._reading(version) as connection:
            query = "SELECT id FROM versions WHERE undoes = ? ORDER BY number DESC LIMIT 1"
            row = connection.execute(query, (version,)).fetchone()
        return row is not None and not self.is_undone(row[0])

    def pending_steps(self, origin: Origin) -> list[str]:
        """Return the run's versions whose changes are not in the plant's data, newest first.

        Those of a released trial are in it, for as long as that change is not undone.
        """
        steps, version = [], origin.data
        query = "SELECT parent, trial, version FROM versions LEFT JOIN applied_trials ON trial = id"
        with self._reading(version) as connection:
            while version not in (origin.base, ""):
                row = connection.execute(f"{query} WHERE id = ?", (version,)).fetchone()
                if row["trial"] and not (row["version"] and self.is_undone(row["version"])):
                    break
                steps.append(version)
                version = row["parent"]
        return steps

    def labels(self, *versions: PlantData) -> Labels:
        """Return names from these versions, else from the plant's data."""
        return Labels(*versions, self.latest().data)

    def in_words(self, change_set: ChangeSet) -> list[str]:
        """Return a sentence for each table that changes that are not saved yet would touch.

        Those of a replan, which are indivisible, are told without the values that only it writes.
        """
        latest, changes = self.latest(change_set.document, change_set.start), change_set.changes
        after, before = changed(latest.data, changes), changed(latest.data, inverse(changes))
        if change_set.are_indivisible:
            changes = tuple(one for one in changes if not _only_a_replan_writes(one.address))
        needed = {row for c in changes for row in rows_needed(c.address, c.after or c.before)}
        _, deleted = self._last_changes(latest.id, (), needed - after.row_ids - before.row_ids)
        return changes_in_words(changes, self.labels(*deleted, after, before))

    def require_no_clash(self, change_set: ChangeSet) -> Version:
        """Return the version that the changes would be made to, or raise ``DataConflict``."""
        latest, changes = self.latest(change_set.document, change_set.start), change_set.changes
        if found := clashes(latest.data, changes):
            theirs = replace(change_set, changes=keeping_theirs(latest.data, changes))
            raise DataConflict(
                change_set,
                self._in_words(latest, changes, found),
                replace(change_set, changes=keeping_mine(latest.data, changes)),
                None if change_set.are_indivisible else theirs,
            )
        return latest

    def _in_words(
        self, latest: Version, changes: Changes, found: Sequence[Clash]
    ) -> list[ClashInWords]:
        deleted = {change.address.row for change in changes if change.deletes_row}
        gone = {clash.missing_row for clash in found} - {""}
        cells = {clash.address for clash in found if not clash.missing_row}
        by, earlier = self._last_changes(latest.id, cells, gone)
        labels = self.labels(latest.data, *earlier, changed(latest.data, changes))
        words = []
        for clash in found:
            address, row = clash.address, clash.missing_row
            theirs, mine = (labels.value(value) or "blank" for value in (clash.theirs, clash.mine))
            if row:
                theirs = f"{labels.row(address.sheet, row)} was deleted"
                theirs = theirs if row == address.row else f"{labels.name(row)} was deleted"
            elif clash.mine is None and deleted & {address.row, address.column}:
                mine = "to be deleted"
            who = by.get(row or address, "")
            words.append(
                ClashInWords(address.sheet, labels.cell(address), theirs, mine, who, bool(row))
            )
        return words

    def _last_changes(
        self, version: str, cells: Collection[Address], rows: Collection[str]
    ) -> tuple[dict[Address | str, str], list[PlantData]]:
        """Return who last set each cell or deleted each row, and what their changes replaced."""
        by: dict[Address | str, str] = {}
        earlier = []
        query = "SELECT who, time FROM history WHERE version = ?"
        with self._as(Role.PLANNER) as connection, suppress(*version_rows.SIGNS_OF_DAMAGE):
            steps = version_rows.steps_back(connection, version) if cells or rows else ()
            for step, changes in steps:
                hit: set[Address | str] = {c.address for c in changes if c.address in cells}
                hit |= {c.address.row for c in changes if c.deletes_row and c.address.row in rows}
                if hit := hit - by.keys():
                    event = connection.execute(query, (step,)).fetchone()
                    by |= dict.fromkeys(hit, who_and_when(*event) if event else "")
                    earlier.append(_replaced_by(changes))
                if len(by) == len(cells) + len(rows):
                    break
        return by, earlier

    @contextmanager
    def _reading(self, version: str) -> Iterator[sqlite3.Connection]:
        with self._as(Role.PLANNER) as connection:
            query = "SELECT 1 FROM versions WHERE id = ? AND plant = ?"
            if version and not connection.execute(query, (version, self.plant_id)).fetchone():
                raise Refusal("This version of the data is not in the history.", "Reload the page.")
            try:
                yield connection
            except Refusal:
                raise
            except version_rows.SIGNS_OF_DAMAGE as error:
                raise DamagedData(
                    self._database.path,
                    "This version of the data is damaged.",
                    "Choose another, or restore a backup.",
                ) from error


def _replaced_by(changes: Changes) -> PlantData:
    """Return the deleted rows, which nothing else can name any more."""
    gone = {change.address.row for change in changes if change.deletes_row}
    old = (c for c in changes if c.address.row in gone and c.address.sheet in KEYS)
    return PlantData().with_values((c.address, c.before) for c in old if c.address.column != PLACE)


def _event_of(row: sqlite3.Row) -> Event:
    fields = dict(row)
    name = fields.pop("run_name")
    fields["subject"] = ": ".join(filter(None, (fields["subject"], name)))
    fields["time"] = local_time(fields["time"])
    return Event(**fields)


def _only_a_replan_writes(address: Address) -> bool:
    if address.sheet == schema.SETTINGS:
        columns, name = schema.SETTING_ROWS, address.row
    else:
        table = schema.SHEETS.get(address.sheet)
        columns, name = table.columns if table else (), address.column
    is_begun = any(column.name == name and column in schema.BEGUN_COLUMNS for column in columns)
    return is_begun or address.sheet in schema.PAST_SHEETS
