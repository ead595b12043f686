"""Reading a plant's runs and releases."""

import sqlite3
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

from planner.runs import queue
from planner.runs.access import Role
from planner.runs.database import local_time
from planner.runs.records import Release, Run, RunSummary
from planner.runs.refusals import DamagedRun
from planner.runs.run_rows import fetch_headings, fetch_run, is_released, run_of, summary_of
from planner.runs.scope import PlantScope, require

RESTORABLE_DAYS = 30

# Damage to a problem or a plan shows only on opening it. It is not marked in the store, because a
# restored backup or a later version may read the run again.
_found_damaged: set[tuple[Path, str]] = set()


class RunList(PlantScope):
    def get(self, run_id: str) -> Run | None:
        """``None`` if it is deleted or another plant's. A viewer may get only the released run."""
        self._look_after_queue()
        with self._as(Role.VIEWER) as connection:
            row = fetch_run(connection, run_id)
            if row is not None and row["plant"] != self.plant_id:
                row = None
            if row is None or not is_released(row):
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

    def first_own_ancestor(self, run_id: str) -> Run | None:
        """Return the nearest run that this one comes from and is no experiment, even if deleted."""
        with self._as(Role.PLANNER) as connection:
            found = connection.execute(
                """WITH RECURSIVE line (id, parent_id, experiment) AS (
                    SELECT id, parent_id, 1 FROM runs WHERE id = ? AND plant = ?
                    UNION SELECT runs.id, runs.parent_id, runs.experiment
                    FROM runs JOIN line ON runs.id = line.parent_id WHERE line.experiment
                ) SELECT id FROM line WHERE NOT experiment""",
                (run_id, self.plant_id),
            ).fetchone()
            row = found and fetch_run(connection, found["id"])
        with suppress(DamagedRun):
            return run_of(row, self._database.path) if row else None
        return None

    def summaries(self, group: str | None = None) -> list[RunSummary]:
        """Newest first, without the deleted and the damaged. Reads no problem and no plan."""
        self._look_after_queue()
        return [s for s in self._sound() if not s.deleted and group in (None, s.group)]

    def deleted(self) -> list[RunSummary]:
        """Those that can still be restored, the last one deleted first."""
        oldest = oldest_restorable()
        found = [(s.deleted, s) for s in self._sound() if s.deleted and s.deleted > oldest]
        return [summary for _, summary in sorted(found, key=lambda pair: pair[0], reverse=True)]

    def damaged(self, newest: int = -1) -> dict[str, str]:
        """Return the names of the runs that cannot be read, by id.

        Looking reads every plan. It can be limited to the ``newest`` so many runs: damage to an
        older one is then known once that has been opened.
        """
        with self._as(Role.PLANNER) as connection:
            rows = [row for row in fetch_headings(connection, self.plant_id) if not row["deleted"]]
            garbled = connection.execute(
                "SELECT id FROM runs WHERE turn IN "
                "(SELECT turn FROM runs WHERE plant = ? ORDER BY turn DESC LIMIT ?) "
                "AND NOT (json_valid(options) AND json_valid(coalesce(result, 0)) "
                "AND problem_digest IN (SELECT digest FROM problems))",
                (self.plant_id, newest),
            ).fetchall()
        suspects = {run_id for (run_id,) in garbled}
        for run_id in suspects.union(i for home, i in _found_damaged.copy() if home == self.home):
            with suppress(DamagedRun):
                self.get(run_id)  # has the last word
        return {r["id"]: str(r["name"] or r["id"]) for r in rows if self._summary(r) is None}

    def runs_ahead(self, run_id: str) -> int:
        """How many runs, of any plant, the worker ends before it starts this one."""
        with self._as(Role.PLANNER) as connection:
            running = connection.execute("SELECT id FROM runs WHERE state = 'running'").fetchall()
            order = [row["id"] for row in running] + queue.waiting_runs(connection)
        return order.index(run_id) if run_id in order else 0

    def released(self) -> Release | None:
        """The release that the factory follows."""
        with self._as(Role.VIEWER) as connection:
            row = connection.execute(
                "SELECT version, time, releases.who, run_id, coalesce(runs.name, releases.name), "
                "(SELECT highest FROM used_versions WHERE plant = ?1 AND highest > version) "
                "FROM releases LEFT JOIN runs ON runs.id = run_id "
                "WHERE releases.plant = ?1 ORDER BY version DESC LIMIT 1",
                (self.plant_id,),
            ).fetchone()
        return None if row is None else Release(row[0], local_time(row[1]), *row[2:])

    def _sound(self) -> list[RunSummary]:
        with self._as(Role.PLANNER) as connection:
            rows = fetch_headings(connection, self.plant_id)
        return [summary for row in rows if (summary := self._summary(row))]

    def _summary(self, row: sqlite3.Row) -> RunSummary | None:
        return None if (self.home, row["id"]) in _found_damaged else summary_of(row)


def oldest_restorable() -> datetime:
    return datetime.now(UTC) - timedelta(days=RESTORABLE_DAYS)
