"""Reading a plant's runs, and deleting them so that they can be restored."""

import sqlite3
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

from planner.runs import queue
from planner.runs.access import Role
from planner.runs.database import now, tidy
from planner.runs.records import Run, RunSummary
from planner.runs.refusals import DamagedRun, Refusal
from planner.runs.run_rows import fetch_headings, fetch_run, run_of, summary_of
from planner.runs.scope import PlantScope, require

RESTORABLE_DAYS = 30

# Damage to a problem or a plan shows only on opening it. It is not marked in the store, because a
# restored backup or a later version may read the run again.
_found_damaged: set[tuple[Path, str]] = set()


class RunList(PlantScope):
    def get(self, run_id: str) -> Run | None:
        """``None`` if it is deleted or another plant's. A viewer may get only the released run."""
        queue.look_after(self._database)
        with self._as(Role.VIEWER) as connection:
            row = fetch_run(connection, run_id)
            if row is not None and row["plant"] != self.plant_id:
                row = None
            if row is None or not row["is_released"]:
                require(connection, self.plant_id, self.person, Role.PLANNER)
        if row is None or row["deleted"]:
            return None
        try:
            run = run_of(row, self._database.path)
        except DamagedRun:
            _found_damaged.add((self.home, run_id))
            raise
        _found_damaged.discard((self.home, run_id))
        return run

    def summaries(self, group: str | None = None) -> list[RunSummary]:
        """Newest first, without the deleted and the damaged. Reads no problem and no plan."""
        queue.look_after(self._database)
        return [s for s in self._sound() if not s.deleted and group in (None, s.group)]

    def deleted(self) -> list[RunSummary]:
        """Those that can still be restored, the last one deleted first."""
        oldest = _oldest_restorable()
        found = [(s.deleted, s) for s in self._sound() if s.deleted and s.deleted > oldest]
        return [summary for _, summary in sorted(found, key=lambda pair: pair[0], reverse=True)]

    def damaged(self) -> dict[str, str]:
        """The names of the runs that cannot be read, by id."""
        with self._as(Role.PLANNER) as connection:
            rows = [row for row in fetch_headings(connection, self.plant_id) if not row["deleted"]]
            garbled = connection.execute(
                "SELECT id FROM runs WHERE plant = ? AND NOT (json_valid(options) "
                "AND json_valid(coalesce(result, 0)) "
                "AND problem_digest IN (SELECT digest FROM problems))",
                (self.plant_id,),
            ).fetchall()
        suspects = {run_id for (run_id,) in garbled}
        for run_id in suspects.union(i for home, i in _found_damaged.copy() if home == self.home):
            with suppress(DamagedRun):
                self.get(run_id)  # has the last word
        return {r["id"]: str(r["name"] or r["id"]) for r in rows if self._summary(r) is None}

    def rename(self, run_id: str, name: str) -> None:
        with self._as(Role.PLANNER, write=True) as connection:
            self._name_of(connection, run_id)
            connection.execute("UPDATE runs SET name = ? WHERE id = ?", (tidy(name), run_id))

    def delete(self, run_id: str) -> None:
        """Also stops it. It can be restored, with its drafts, for ``RESTORABLE_DAYS``."""
        with self._as(Role.PLANNER, write=True) as connection:
            row = fetch_run(connection, run_id)
            if row is None or row["plant"] != self.plant_id or row["deleted"]:
                return
            if row["is_released"] and self._summary(row) is not None:
                message = f"'{row['name'] or run_id}' is the released plan."
                raise Refusal(message, "Release another plan before you delete it.")
            self._record(connection, "Deleted", self._name_of(connection, run_id))
            queue.stop(connection, self.plant_id, run_id)
            connection.execute("UPDATE runs SET deleted = ? WHERE id = ?", (now(), run_id))
            _purge(connection)

    def restore(self, run_id: str) -> None:
        with self._as(Role.PLANNER, write=True) as connection:
            changed = connection.execute(
                "UPDATE runs SET deleted = NULL WHERE id = ? AND plant = ? AND deleted > ?",
                (run_id, self.plant_id, _oldest_restorable().isoformat()),
            )
            name = self._name_of(connection, run_id)
            if changed.rowcount:
                self._record(connection, "Restored", name)

    def _sound(self) -> list[RunSummary]:
        with self._as(Role.PLANNER) as connection:
            rows = fetch_headings(connection, self.plant_id)
        return [summary for row in rows if (summary := self._summary(row))]

    def _summary(self, row: sqlite3.Row) -> RunSummary | None:
        return None if (self.home, row["id"]) in _found_damaged else summary_of(row)


def _oldest_restorable() -> datetime:
    return datetime.now(UTC) - timedelta(days=RESTORABLE_DAYS)


def _purge(connection: sqlite3.Connection) -> None:
    """Runs past restoring go for good, with their drafts, whose keys end in "-<id>"."""
    query = "SELECT id FROM runs WHERE deleted <= ?"
    expired = connection.execute(query, (_oldest_restorable().isoformat(),)).fetchall()
    for (run_id,) in expired:
        connection.execute("DELETE FROM runs WHERE id = ?", (run_id,))
        connection.execute("DELETE FROM drafts WHERE key GLOB '*-' || ?", (run_id,))
    if expired:
        connection.execute(
            "DELETE FROM problems WHERE digest NOT IN (SELECT problem_digest FROM runs)"
        )
