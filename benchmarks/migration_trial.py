"""Kill a store's migration at random moments, and compare every cell with what it held.

    python -m benchmarks.migration_trial [--rounds 20] [--copies 500] [--seed 0]

It does so for the store of each release, with each run copied so that the migration takes a while.
What then opens is held against a migration that was not killed, and the backup against the store.
"""

import argparse
import random
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterable
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from planner.runs import Event
from planner.runs.database import Database
from planner.runs.plant_admin import Plants
from planner.runs.records import ANSWERS, KEPT, PLANT_DATA
from planner.runs.store import Store

_ROOT = Path(__file__).parents[1]
_STORES = {1: "store.sqlite", 2: "backup_2.sqlite"}  # by format
_MIGRATE = """
import sys, pathlib, planner.runs.database as database
print(flush=True)
with database.Database(pathlib.Path(sys.argv[1])).transaction():
    print(flush=True)
"""
# What a migration leaves as it is, in every format. It may mark a run as made for research,
# and correct the cost and gap that are listed for it.
_UNCHANGED = (
    "PRAGMA integrity_check",
    """SELECT turn, id, name, created, state, stop_requested, message, parent_id, run_group,
        json_remove(tags, '$.research_only'), method, solver, problem_digest, options,
        start, result
    FROM runs ORDER BY turn""",
    "SELECT * FROM problems ORDER BY digest",
    "SELECT key, text FROM drafts WHERE key GLOB 'my-plan-*' ORDER BY key",
)


def kill_migrations(folder: Path, rounds: int, copies: int, seed: int) -> Counter[str]:
    """Kill ``rounds`` migrations of each store, and count the kills by the phase that they hit.

    Raises if anything is lost.
    """
    moments, phases = random.Random(seed), Counter[str]()
    for number, name in _STORES.items():
        original, home = folder / f"format-{number}", folder / "home"
        _lay_out(name, original, copies)
        path, backup = Database(home).path, home / f"planner-format-{number}.sqlite"
        _reset(home, original)
        unchanged, whole = _rows(path, _UNCHANGED), _every_row(path)
        seconds = _migrate(home)
        expected = _work_in(home)
        for _ in range(rounds):
            _reset(home, original)
            _migrate(home, kill_after=moments.uniform(0, seconds))
            is_midway = Path(f"{path}-journal").exists()
            phase = "migrating" if is_midway else "after" if backup.exists() else "backing up"
            phases[f"format {number}, {phase}"] += 1
            _migrate(home)  # not in this process, which would then read versions from its memory
            is_kept = _rows(path, _UNCHANGED) == unchanged and _every_row(backup) == whole
            if not is_kept or _work_in(home) != expected:
                raise AssertionError(f"Something is lost. The kills so far: {phases}")
    return phases


def _lay_out(name: str, home: Path, copies: int) -> None:
    home.mkdir()
    shutil.copyfile(_ROOT / "tests" / "released" / name, Database(home).path)
    with closing(sqlite3.connect(Database(home).path)) as connection, connection:
        (last,) = connection.execute("SELECT max(turn) FROM runs").fetchone()
        query = "SELECT name FROM pragma_table_info('runs') WHERE name NOT IN ('turn', 'id')"
        columns = ", ".join(column for (column,) in connection.execute(query))
        connection.executemany(
            f"INSERT INTO runs (id, {columns}) SELECT id || ?, {columns} FROM runs WHERE turn <= ?",
            [(f"-{copy}", last) for copy in range(copies)],
        )


def _reset(home: Path, original: Path) -> None:
    shutil.rmtree(home, ignore_errors=True)
    shutil.copytree(original, home)


def _migrate(home: Path, kill_after: float | None = None) -> float:
    command = [sys.executable, "-c", _MIGRATE, str(home)]
    with subprocess.Popen(command, cwd=_ROOT, stdout=subprocess.PIPE) as child:
        assert child.stdout is not None and child.stdout.readline()
        started = time.monotonic()
        if kill_after is None:
            assert child.stdout.readline()
        else:
            time.sleep(kill_after)
            child.kill()
        return time.monotonic() - started


def _rows(path: Path, queries: Iterable[str]) -> list[list[tuple[object, ...]]]:
    with closing(sqlite3.connect(path)) as connection:
        return [connection.execute(query).fetchall() for query in queries]


def _every_row(path: Path) -> list[list[tuple[object, ...]]]:
    (tables,) = _rows(path, ["SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY name"])
    queries = [f"SELECT * FROM {table}" for (table,) in tables]
    return _rows(path, ["PRAGMA integrity_check", "PRAGMA user_version", *queries])


def _work_in(home: Path) -> list[object]:
    """Return the plants, their people and their work, as the planner reads them."""
    plants = Plants(home)
    work: list[object] = [plants.needs_sign_in()]
    for plant in plants.all(with_closed=True):
        work += [plant, plants.members(plant.id)]
        if not plant.is_closed:
            work += _work_of(Store(home, plant=plant.id))
    return work


def _work_of(store: Store) -> list[object]:
    """The history names each what-if's tables and each week's entries, and the earlier data."""
    events, runs = store.history(), store.summaries()
    documents = {PLANT_DATA, ANSWERS, *(event.document for event in events if event.document)}
    originals = (run.id for run in runs if "-" not in run.id)
    cells = {one: store.version(one).data.sheets for one in {run.data_of_its_time for run in runs}}
    return [
        {document: store.latest(document).data.sheets for document in documents},
        [_what_happened(store, event) for event in events],
        {run_id: store.draft(f"my-plan-{run_id}") for run_id in originals},
        [replace(run, data_of_its_time="") for run in (*runs, *store.deleted())],
        [cells[run.data_of_its_time] for run in runs],
        store.released(),
    ]


def _what_happened(store: Store, event: Event) -> tuple[object, ...]:
    """Each migration draws its own ids, and dates by its own clock what format 1 had not dated."""
    cells = store.version(event.version).data.sheets if event.version else None
    moment = None if event.action == KEPT else event.time
    return moment, event.who, event.action, event.subject, event.detail, event.document, cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=20)
    parser.add_argument("--copies", type=int, default=500)
    parser.add_argument("--seed", type=int, default=0)
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        phases = kill_migrations(Path(folder), asked.rounds, asked.copies, asked.seed)
    print(f"Killed {phases.total()} times, nothing lost: {dict(phases)}")


if __name__ == "__main__":
    main()
