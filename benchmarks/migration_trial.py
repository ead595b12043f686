"""Kill a store's migration at random moments, and compare every cell with what it held.

    python -m benchmarks.migration_trial [--rounds 20] [--copies 500] [--seed 0]

The store is that of the first release, with each run copied so that the migration takes a while.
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
from contextlib import closing
from pathlib import Path

from planner.runs.database import Database
from planner.runs.store import Store

_ROOT = Path(__file__).parents[1]
_MIGRATE = """
import sys, pathlib, planner.runs.database as database
print(flush=True)
with database.Database(pathlib.Path(sys.argv[1])).transaction():
    print(flush=True)
"""
_COLUMNS = (
    "name, created, state, stop_requested, message, parent_id, run_group, tags, method, solver, "
    "cost, gap, problem_digest, options, start, result"
)
_CONTENTS = (
    "PRAGMA integrity_check",
    f"SELECT turn, id, {_COLUMNS} FROM runs ORDER BY turn",
    "SELECT * FROM problems ORDER BY digest",
    "SELECT key FROM drafts ORDER BY key",
    "SELECT text FROM drafts WHERE key GLOB 'plant*' ORDER BY key",
)


def kill_migrations(folder: Path, rounds: int, copies: int, seed: int) -> Counter[str]:
    """Counts the kills by the phase that they hit. Raises if anything is lost."""
    original, home, moments = folder / "original", folder / "home", random.Random(seed)
    _lay_out(original, copies)
    expected = _contents(Database(original).path)
    seconds, phases = _migrate(original, home, None), Counter[str]()
    for _ in range(rounds):
        _migrate(original, home, moments.uniform(0, seconds))
        path, backup = Database(home).path, home / "planner-format-1.sqlite"
        is_midway = Path(f"{path}-journal").exists()
        phases["migrating" if is_midway else "after" if backup.exists() else "backing up"] += 1
        Store(home).history()  # any use finishes the migration
        if _contents(path) != expected or _contents(backup) != expected:
            raise AssertionError(f"Something is lost. The kills so far: {phases}")
    return phases


def _lay_out(home: Path, copies: int) -> None:
    home.mkdir()
    shutil.copyfile(_ROOT / "tests" / "released" / "store.sqlite", Database(home).path)
    with closing(sqlite3.connect(Database(home).path)) as connection, connection:
        (last,) = connection.execute("SELECT max(turn) FROM runs").fetchone()
        connection.executemany(
            f"INSERT INTO runs (id, {_COLUMNS}) "
            f"SELECT id || ?, {_COLUMNS} FROM runs WHERE turn <= ?",
            [(f"-{copy}", last) for copy in range(copies)],
        )


def _migrate(original: Path, home: Path, kill_after: float | None) -> float:
    shutil.rmtree(home, ignore_errors=True)
    shutil.copytree(original, home)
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


def _contents(path: Path) -> list[list[tuple[object, ...]]]:
    with closing(sqlite3.connect(path)) as connection:
        return [connection.execute(query).fetchall() for query in _CONTENTS]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=20)
    parser.add_argument("--copies", type=int, default=500)
    parser.add_argument("--seed", type=int, default=0)
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        phases = kill_migrations(Path(folder), asked.rounds, asked.copies, asked.seed)
    print(f"Killed {asked.rounds} times, nothing lost: {dict(phases)}")


if __name__ == "__main__":
    main()
