"""The one queue of a store, and the one worker that serves it.

The worker holds a lock that the operating system frees when it dies. The lock is taken, tested and
given up only inside a write transaction of the store, so no run can slip in unseen.
"""

import sqlite3
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil

from planner.core.result import Result
from planner.runs import codec
from planner.runs.database import Database
from planner.runs.records import State

LOG_NAME = "worker.log"
_LONGEST_START_SECONDS = 60
_MOST_LAUNCHES = 3
_INTERRUPTED = (
    "The solve was interrupted: its process ended or the computer shut down. "
    "The best plan found until then, if any, is kept."
)


def look_after(database: Database) -> None:
    """If no worker is alive, mark its run as interrupted and start one for those that wait."""
    with database.transaction() as connection:
        if not _any_run(connection, "queued") and not _any_run(connection, "running"):
            return
    with database.transaction(write=True) as connection:
        lock = _take_over(database.home, connection)
        if lock is None:
            return
        lock.close()
        if _any_run(connection, "queued"):
            _launch_unless_starting(database.home, connection)


class Turns:
    """The worker's side of the queue."""

    def __init__(self, database: Database) -> None:
        self._database = database
        with database.transaction(write=True) as connection:
            self._lock = _take_over(database.home, connection)
            connection.execute("DELETE FROM launches")

    def next_run(self) -> str | None:
        """Claim the run whose turn it is. With none left, give up being the worker."""
        if self._lock is None:
            return None
        with self._database.transaction(write=True) as connection:
            waiting = waiting_runs(connection)
            if not waiting:
                self._lock.close()
                self._lock = None
                return None
            connection.execute("UPDATE runs SET state = 'running' WHERE id = ?", waiting[:1])
            connection.execute(
                "UPDATE plants SET last_turn = (SELECT max(last_turn) + 1 FROM plants) "
                "WHERE id = (SELECT plant FROM runs WHERE id = ?)",
                waiting[:1],
            )
            return waiting[0]

    def is_unwanted(self, run_id: str) -> bool:
        """Whether the run was stopped or deleted."""
        with self._database.transaction() as connection:
            query = "SELECT 1 FROM runs WHERE id = ? AND NOT stop_requested"
            return connection.execute(query, (run_id,)).fetchone() is None

    def report(self, run_id: str, state: State, result: Result | None, message: str = "") -> None:
        """Without a ``result``, the one reported before stays."""
        with self._database.transaction(write=True) as connection:
            query = "UPDATE runs SET state = ?, message = ? WHERE id = ?"
            connection.execute(query, (state, message, run_id))
            if result is not None:
                write_result(connection, run_id, result)


def waiting_runs(connection: sqlite3.Connection) -> list[str]:
    """Plants take turns, the one served longest ago first. Each one's runs keep their order."""
    rows = connection.execute(
        "SELECT runs.id FROM runs JOIN plants ON plants.id = plant WHERE state = 'queued' "
        "ORDER BY row_number() OVER (PARTITION BY plant ORDER BY turn), last_turn, turn"
    )
    return [run_id for (run_id,) in rows]


def stop(connection: sqlite3.Connection, plant: int, run_id: str) -> None:
    connection.execute(
        "UPDATE runs SET state = 'stopped', message = 'Stopped before its turn came.' "
        "WHERE id = ? AND plant = ? AND state = 'queued'",
        (run_id, plant),
    )
    connection.execute(
        "UPDATE runs SET stop_requested = 1 WHERE id = ? AND plant = ? AND state = 'running'",
        (run_id, plant),
    )


def write_result(connection: sqlite3.Connection, run_id: str, result: Result) -> None:
    cost = result.cost.total if result.cost else None
    connection.execute(
        "UPDATE runs SET result = ?, cost = ?, gap = ? WHERE id = ?",
        (codec.dump(result), cost, result.gap, run_id),
    )


def _any_run(connection: sqlite3.Connection, state: State) -> bool:
    query = "SELECT 1 FROM runs WHERE state = ? LIMIT 1"
    return connection.execute(query, (state,)).fetchone() is not None


def worker_lock(home: Path) -> sqlite3.Connection | None:
    """Held until it is closed; ``None`` if taken. SQLite's file locks work on every system."""
    lock = sqlite3.connect(home / "worker.lock", timeout=0, isolation_level=None)
    try:
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        lock.close()
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise
        return None
    return lock


def _take_over(home: Path, connection: sqlite3.Connection) -> sqlite3.Connection | None:
    if lock := worker_lock(home):
        query = "UPDATE runs SET state = 'interrupted', message = ? WHERE state = 'running'"
        connection.execute(query, (_INTERRUPTED,))
    return lock


def _launch_unless_starting(home: Path, connection: sqlite3.Connection) -> None:
    """``launches`` lists the workers that were started and have not yet reported for work."""
    launches = connection.execute("SELECT pid, launched FROM launches").fetchall()
    for pid, launched in launches:
        if abs(time.time() - launched) < _LONGEST_START_SECONDS and psutil.pid_exists(pid):
            return
    if len(launches) < _MOST_LAUNCHES:
        connection.execute("INSERT INTO launches VALUES (?, ?)", (_launch(home), time.time()))
        return
    message = f"The solver's process does not start. The cause is in {home / LOG_NAME}."
    query = "UPDATE runs SET state = 'failed', message = ? WHERE state = 'queued'"
    connection.execute(query, (message,))
    connection.execute("DELETE FROM launches")


def _launch(home: Path) -> int:
    """Detached, so that the solve goes on through a Ctrl-C or a restart of the server."""
    windows_flags = 0
    if sys.platform == "win32":
        windows_flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
    with (home / LOG_NAME).open("ab") as log:
        process = subprocess.Popen(
            [sys.executable, "-m", "planner.runs.worker", str(home)],
            cwd=Path(__file__).parents[2],  # finds this very package, installed or not
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
            creationflags=windows_flags,
        )
    threading.Thread(target=process.wait, daemon=True).start()  # leaves no zombie
    return process.pid
