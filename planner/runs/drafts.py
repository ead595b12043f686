"""Work in progress, as text by key. The plant's data is one such draft.

A write may name the revision that it is based on, and is refused if there is a later one.
"""

import hashlib
import json
import sqlite3
from contextlib import suppress
from datetime import datetime

from planner.runs.access import Role
from planner.runs.database import local_time, now
from planner.runs.records import SavedDraft
from planner.runs.refusals import Conflict
from planner.runs.scope import PlantScope, who_and_when

PLANT_DATA = "plant"
_SET_ASIDE = "plant-set-aside"
_SAMPLE_DIGEST = "plant-sample-digest"
_MOST_SET_ASIDE = 20


class Drafts(PlantScope):
    def draft(self, key: str) -> SavedDraft:
        with self._as(Role.PLANNER) as connection:
            return self._read(connection, key)

    def get_draft(self, key: str) -> str | None:
        return self.draft(key).text

    def put_draft(self, key: str, text: str | None, based_on: int | None = None) -> int:
        """No ``text`` deletes it. Returns its new revision."""
        with self._as(Role.PLANNER, write=True) as connection:
            return self._write(connection, key, text, based_on)

    def delete_draft(self, key: str) -> None:
        self.put_draft(key, None)

    def replace_data(
        self, text: str, based_on: int | None = None, *, is_sample: bool = False, source: str = ""
    ) -> int:
        """Make this the plant's data, and set the user's own aside. ``source`` names an upload."""
        with self._as(Role.PLANNER, write=True) as connection:
            revision = self._replace_data(connection, text, based_on)
            if is_sample:
                self._write(connection, _SAMPLE_DIGEST, _digest(text))
            action = (
                "Loaded a sample" if is_sample else "Uploaded" if source else "Replaced the data"
            )
            self._record(connection, action, source)
        return revision

    def adopt(self, run_id: str, text: str, based_on: int | None = None) -> int:
        """Make the run one of the plant's own plans, and its data, ``text``, the plant's."""
        with self._as(Role.PLANNER, write=True) as connection:
            name = self._name_of(connection, run_id)
            connection.execute(
                "UPDATE runs SET experiment = 0, tags = json_remove(tags, '$.unlisted') "
                "WHERE id = ?",
                (run_id,),
            )
            self._record(connection, "Adopted", name)
            return self._replace_data(connection, text, based_on)

    def has_own_data(self) -> bool:
        """Whether the data is anything but an untouched sample."""
        with self._as(Role.PLANNER) as connection:
            return self._own_data(connection) is not None

    def earlier_data(self) -> list[tuple[datetime, str]]:
        """What was set aside, and when. Newest first."""
        with self._as(Role.PLANNER) as connection:
            return self._set_aside(connection)

    def _replace_data(self, connection: sqlite3.Connection, text: str, based_on: int | None) -> int:
        before = self._own_data(connection)
        revision = self._write(connection, PLANT_DATA, text, based_on)
        if before not in (None, text):
            earlier = [(t.isoformat(), d) for t, d in self._set_aside(connection) if d != before]
            kept = [(now(), before), *earlier][:_MOST_SET_ASIDE]
            self._write(connection, _SET_ASIDE, json.dumps({"data": kept}))
        return revision

    def _own_data(self, connection: sqlite3.Connection) -> str | None:
        text = self._read(connection, PLANT_DATA).text
        is_sample = text and _digest(text) == self._read(connection, _SAMPLE_DIGEST).text
        return None if is_sample else text

    def _set_aside(self, connection: sqlite3.Connection) -> list[tuple[datetime, str]]:
        if text := self._read(connection, _SET_ASIDE).text:
            with suppress(ValueError, TypeError, KeyError):  # damage here must not block uploads
                return [(local_time(time), data) for time, data in json.loads(text)["data"]]
        return []

    def _read(self, connection: sqlite3.Connection, key: str) -> SavedDraft:
        query = "SELECT text, revision FROM drafts WHERE plant = ? AND key = ?"
        row = connection.execute(query, (self.plant_id, key)).fetchone()
        if row is None:
            return SavedDraft()
        return SavedDraft(repr(row[0]) if isinstance(row[0], bytes) else row[0], row[1])

    def _write(
        self,
        connection: sqlite3.Connection,
        key: str,
        text: str | None,
        based_on: int | None = None,
    ) -> int:
        query = "SELECT revision, who, time, text FROM drafts WHERE plant = ? AND key = ?"
        row = connection.execute(query, (self.plant_id, key)).fetchone()
        revision, who, time, before = row or (0, "", "", None)
        if text == before:
            return revision
        if row and based_on not in (None, revision):
            what = "The plant's data" if key == PLANT_DATA else "This"
            raise Conflict(
                f"{what} was changed {who_and_when(who, time)}, so your change was not saved.",
                "Look at what is there now, then make your change again.",
            )
        connection.execute(
            "INSERT OR REPLACE INTO drafts VALUES (?, ?, ?, ?, ?, ?)",
            (self.plant_id, key, revision + 1, now(), self.person.name, text),
        )
        return revision + 1


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()
