"""Turning the drafts of store formats 1 to 4 into versions, as the step to format 5 does.

Those formats kept whole copies: of the plant's data, of up to 20 earlier ones, of each what-if's
tables and of what was typed for next week. One that cannot be read stays in the table of drafts.

This step shares the code that reads tables and writes versions. If a later format changes either,
give this step a copy of the old code: tests/released fails until then.
"""

import hashlib
import json
import logging
import re
import sqlite3
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

from planner.plant_data import week_sheets
from planner.plant_data.cells import NO_DATA, VALUE, Address, PlantData, Value, new_row_id
from planner.plant_data.changes import changes_between
from planner.plant_data.links import column_at
from planner.plant_data.tables import with_tables
from planner.plant_data.words import Labels, changes_in_words
from planner.runs.records import (
    ANSWERS,
    KEPT,
    LOADED_SAMPLE,
    PLANT_DATA,
    Version,
    week_document,
    what_if_document,
)
from planner.runs.version_rows import SIGNS_OF_DAMAGE, add_version
from planner.workbook import Tables, schema
from planner.workbook.cells.names import fold
from planner.workbook.problem_rows import (
    Plain,
    attribute_header,
    blank_plain_tables,
    day_column_named,
)

_log = logging.getLogger(__name__)

_WRITTEN_NUMBER = re.compile(r"\d+(\.\d+)?(e[+-]\d+)?", re.ASCII)


def convert_drafts(connection: sqlite3.Connection) -> None:
    for (plant,) in connection.execute("SELECT id FROM plants").fetchall():
        _Conversion(connection, plant).run()


class _Conversion:
    def __init__(self, connection: sqlite3.Connection, plant: int) -> None:
        self._connection, self._plant = connection, plant
        self._latest: dict[str, Version] = {}
        self._times: dict[str, str] = {}

    def run(self) -> None:
        # The released plan's entries come last, so that they are those of its week.
        drafts = self._connection.execute(
            """SELECT key, text, time, who FROM drafts WHERE plant = ?1 AND text IS NOT NULL
            ORDER BY key != 'plant-set-aside', key != 'plant', key = 'next-week-' || coalesce(
                (SELECT run_id FROM releases WHERE plant = ?1 ORDER BY version DESC LIMIT 1), ''
            ), time""",
            (self._plant,),
        ).fetchall()
        sample = next((row[1] for row in drafts if row[0] == "plant-sample-digest"), None)
        for key, text, time, who in drafts:
            try:
                if self._convert(key, text, time, who, sample):
                    query = "DELETE FROM drafts WHERE plant = ? AND key = ?"
                    self._connection.execute(query, (self._plant, key))
            except SIGNS_OF_DAMAGE as error:
                _log.warning("The draft %r cannot be read, and is left as it is: %r", key, error)
                if key == "plant":
                    self._mark_as_damaged()
        if PLANT_DATA in self._latest and all(row[0] != "plant" for row in drafts):
            self._add(PLANT_DATA, NO_DATA, "", "", KEPT, "No data")

    def _convert(self, key: str, text: str, time: str, who: str, sample: str | None) -> bool:
        """Return whether the draft is no longer needed."""
        if key == "plant-set-aside":
            return self._convert_earlier_data(text)
        if key == "plant":
            is_sample = hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest() == sample
            action, subject = (LOADED_SAMPLE, "") if is_sample else (KEPT, "The plant's data")
            self._add(
                PLANT_DATA, with_tables(self._data, _tables(text)), time, who, action, subject
            )
        elif key == "upload-answers":
            answers = json.loads(text).items()
            data = NO_DATA.with_values((Address(ANSWERS, k, VALUE), str(v)) for k, v in answers)
            self._add(ANSWERS, data, time, who)
        elif key.startswith("what-if-"):
            run_id, data = key.removeprefix("what-if-"), with_tables(self._data, _tables(text))
            self._add(what_if_document(run_id), data, time, who, KEPT, "What-if", run_id)
        elif key.startswith("next-week-"):
            self._convert_entries(key.removeprefix("next-week-"), text, time, who)
        else:
            return key == "plant-sample-digest"
        return True

    def _convert_earlier_data(self, text: str) -> bool:
        copies, converted = json.loads(text)["data"], 0
        for time, copy in reversed(copies):
            with suppress(*SIGNS_OF_DAMAGE):
                data = with_tables(self._data, _tables(copy))
                self._add(PLANT_DATA, data, time, "", KEPT, "Earlier data, replaced at this time")
                converted += 1
        return converted == len(copies)

    def _convert_entries(self, run_id: str, text: str, time: str, who: str) -> None:
        problem, is_over = self._connection.execute(
            """SELECT problem,
                EXISTS (
                    SELECT 1 FROM runs roll JOIN releases ON run_id = roll.id
                    WHERE roll.parent_id = run.id AND roll.tags LIKE '%"rolled":%'
                )
            FROM runs run JOIN problems ON digest = problem_digest
            WHERE id = ?""",
            (run_id,),
        ).fetchone()
        first = json.loads(problem)["periods"][0]  # SQLite's JSON may refuse its Infinity
        name, start = first["name"], first.get("start")
        period = self._id(schema.PERIODS, name)
        document = week_document(period, start and datetime.fromisoformat(start))
        data = NO_DATA.with_values(self._entries(json.loads(text)["entries"]))
        self._add(document, data, time, who, KEPT, f"Entries for {name}", run_id)
        if is_over:  # a later week of that name must not begin with them
            self._add(document, NO_DATA, time, who)

    def _entries(self, entries: dict[str, Any]) -> Iterator[tuple[Address, Value]]:
        for sheet, listing in week_sheets.LISTS.items():
            for field, column in week_sheets.COLUMNS[sheet].items():
                for name, value in entries.get(field, {}).items():
                    yield Address(sheet, self._id(listing, name), column), value
        revised = entries.get("revised", {}).items()
        demand = {self._id(schema.PERIODS, period): cells for period, cells in revised}
        demand[week_sheets.NEW_PERIOD] = entries.get("new_demand", {})
        for period, cells in demand.items():
            for name, value in cells.items():
                item = self._id(schema.ITEMS, name)
                yield Address(week_sheets.DEMAND_AHEAD, item, period), value or 0.0

    @property
    def _data(self) -> PlantData:
        return self._latest.get(PLANT_DATA, Version()).data

    def _id(self, sheet: str, name: str) -> str:
        return self._data.ids(sheet).get(name) or new_row_id(sheet, [fold(name)])

    def _add(
        self,
        document: str,
        data: PlantData,
        time: str,
        who: str,
        action: str = "",
        subject: str = "",
        run_id: str | None = None,
    ) -> None:
        parent = self._latest.get(document, Version())
        changes = changes_between(parent.data, data)
        version = add_version(self._connection, self._plant, document, parent, changes)
        self._latest[document] = version
        if action:
            moment = datetime.fromisoformat(time).astimezone(UTC).isoformat() if time else ""
            self._times[document] = max(moment, self._times.get(document, ""))
            detail = " ".join(changes_in_words(changes, Labels(data, parent.data, self._data)))
            self._connection.execute(
                "INSERT INTO history (plant, time, who, action, subject, detail, version, run_id) "
                "VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                (
                    self._plant,
                    self._times[document],
                    who,
                    action,
                    subject,
                    detail,
                    version.id,
                    run_id,
                ),
            )

    def _mark_as_damaged(self) -> None:
        """Otherwise the earlier data would pass for the present."""
        parent = self._latest.pop(PLANT_DATA, Version())
        self._connection.execute(
            "INSERT INTO versions (id, plant, document, parent, replayed, changes) "
            "VALUES (lower(hex(randomblob(6))), ?, ?, ?, 0, x'')",
            (self._plant, PLANT_DATA, parent.id),
        )


def _tables(text: str) -> Tables:
    """Return every sheet with today's columns, and with numbers where the text was one."""
    stored = {name: Plain(**table) for name, table in json.loads(text)["sheets"].items()}
    tables = blank_plain_tables()
    for sheet in stored.keys() & tables.keys():
        columns, rows = stored[sheet].columns, stored[sheet].rows
        if sheet == schema.ITEMS and schema.LINES not in stored:  # as format 1 had them
            columns = list(map(attribute_header, columns))
        elif sheet == schema.ITEMS:
            columns = [attribute_header(c) if day_column_named(c) else c for c in columns]
        if sheet in schema.KEYS:
            records = [dict(zip(columns, row, strict=True)) for row in rows]
            columns = list(dict.fromkeys([*tables[sheet].columns, *columns]))
            rows = [[record.get(column) for column in columns] for record in records]
            rows = [row for row in rows if any(value is not None for value in row)]
        tables[sheet] = Plain(columns, [_with_numbers(sheet, columns, row) for row in rows])
    return tables


def _with_numbers(sheet: str, columns: list[str], row: list[Any]) -> list[Any]:
    return row[:1] + [
        float(value)
        if isinstance(value, str)
        and _WRITTEN_NUMBER.fullmatch(value)
        and column_at(Address(sheet, row[0], column)).takes_numbers
        else value
        for column, value in zip(columns[1:], row[1:], strict=True)
    ]
