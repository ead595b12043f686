"""The SQLite file: where it is, its tables and its format version."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from planner.core.errors import Fault, InputError

FORMAT_VERSION = 1
_APPLICATION_ID = 0x5344504C  # "SDPL"

_SCHEMA = (
    "CREATE TABLE problems (digest TEXT PRIMARY KEY, problem TEXT NOT NULL)",
    # The long columns come last, so that listing runs does not read them.
    """CREATE TABLE runs (
        turn INTEGER PRIMARY KEY AUTOINCREMENT,
        id TEXT NOT NULL UNIQUE,
        name TEXT NOT NULL,
        created TEXT NOT NULL,
        state TEXT NOT NULL,
        stop_requested INTEGER NOT NULL DEFAULT 0,
        message TEXT NOT NULL DEFAULT '',
        parent_id TEXT,
        run_group TEXT NOT NULL,
        tags TEXT NOT NULL,
        method TEXT NOT NULL,
        solver TEXT NOT NULL,
        cost REAL,
        gap REAL,
        problem_digest TEXT NOT NULL,
        options TEXT NOT NULL,
        start TEXT,
        result TEXT
    )""",
    "CREATE INDEX runs_by_state ON runs (state)",
    "CREATE TABLE drafts (key TEXT PRIMARY KEY, text TEXT NOT NULL)",
    "CREATE TABLE launches (pid INTEGER NOT NULL, launched REAL NOT NULL)",
    f"PRAGMA application_id = {_APPLICATION_ID}",
    f"PRAGMA user_version = {FORMAT_VERSION}",
)


class StoreError(InputError):
    """Saved work cannot be read or written. The file is left as it was."""

    def __init__(self, path: Path, message: str, remedy: str) -> None:
        super().__init__([Fault(file=str(path), message=message, remedy=remedy)])


def default_home() -> Path:
    chosen = os.environ.get("PLANNER_HOME")
    return Path(chosen or platformdirs.user_data_dir("softdrink-planner", appauthor=False))


@dataclass(frozen=True)
class Database:
    """Opens a connection for each transaction, so that any thread or process can use it."""

    home: Path
    patience_seconds: float = 30.0

    @property
    def path(self) -> Path:
        return self.home / "planner.sqlite"

    @contextmanager
    def transaction(self, *, write: bool = False) -> Iterator[sqlite3.Connection]:
        try:
            self.home.mkdir(parents=True, exist_ok=True)
            with closing(
                sqlite3.connect(self.path, timeout=self.patience_seconds, isolation_level=None)
            ) as connection:
                connection.row_factory = sqlite3.Row
                self._begin(connection, write)
                yield connection
                connection.commit()
        except (sqlite3.Error, OSError) as error:
            message = f"Saved work cannot be used ({error})."
            raise StoreError(self.path, message, _remedy(error)) from error

    def _begin(self, connection: sqlite3.Connection, write: bool) -> None:
        connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
        if _is_empty(connection):
            connection.rollback()
            connection.execute("BEGIN IMMEDIATE")
            # Another process may have laid the tables out in the meantime.
            for statement in _SCHEMA if _is_empty(connection) else ():
                connection.execute(statement)
        if connection.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
            remedy = "Set PLANNER_HOME to another folder."
            raise StoreError(self.path, "This file belongs to another program.", remedy)
        version = connection.execute("PRAGMA user_version").fetchone()[0]
        if version > FORMAT_VERSION:
            raise StoreError(
                self.path,
                f"This work was saved by a newer version of the planner (format {version}; this "
                f"version reads up to {FORMAT_VERSION}). It has not been changed.",
                "Update the planner, or set PLANNER_HOME to another folder.",
            )


def _is_empty(connection: sqlite3.Connection) -> bool:
    return connection.execute("SELECT 1 FROM sqlite_master LIMIT 1").fetchone() is None


def _remedy(error: Exception) -> str:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return "The file is damaged: restore a backup, or move it away to start afresh."
    if code == sqlite3.SQLITE_BUSY:
        return "Close any other program that has the file open, and try again."
    return "Check that the folder can be written to and has room, or set PLANNER_HOME to another."
