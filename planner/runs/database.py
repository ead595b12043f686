"""The SQLite file: where it is, its transactions, and bringing it up to today's format."""

import logging
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import platformdirs

from planner.runs.migrations import APPLICATION_ID, FORMAT_VERSION, migrate
from planner.runs.refusals import StoreError

_log = logging.getLogger(__name__)

_FILE_NAME = "planner.sqlite"


def default_home() -> Path:
    chosen = os.environ.get("PLANNER_HOME")
    home = chosen or platformdirs.user_data_dir("softdrink-planner", appauthor=False)
    return Path(home).expanduser().resolve()


def now() -> str:
    """Times are stored in UTC, so that they sort as text."""
    return datetime.now(UTC).isoformat()


def local_time(stored: str) -> datetime:
    return datetime.fromisoformat(stored).astimezone()


def tidy(name: str) -> str:
    """A name made from a file's can hold bytes that are not text."""
    return name.strip().encode("utf-8", "replace").decode("utf-8")


@dataclass(frozen=True)
class Database:
    """Opens a connection for each transaction, so that any thread or process can use it."""

    home: Path
    patience_seconds: float = 30.0

    @property
    def path(self) -> Path:
        return self.home / _FILE_NAME

    def is_up_to_date(self) -> bool:
        """Return whether there is a store in today's format, without making or upgrading one."""
        if not self.path.exists():
            return False
        with self.connection() as connection:
            return format_of(connection, self.path) == FORMAT_VERSION

    @contextmanager
    def transaction(self, *, write: bool = False) -> Iterator[sqlite3.Connection]:
        with self.connection() as connection:
            begin = "BEGIN IMMEDIATE" if write else "BEGIN"
            connection.execute(begin)
            if format_of(connection, self.path) < FORMAT_VERSION:
                connection.rollback()
                self._upgrade(connection)
                connection.execute(begin)
            yield connection
            connection.commit()

    @contextmanager
    def connection(self) -> Iterator[sqlite3.Connection]:
        """To the file as it is, in whatever format."""
        with explaining_errors(self.path):
            self.home.mkdir(parents=True, exist_ok=True)
            with closing(
                sqlite3.connect(self.path, timeout=self.patience_seconds, isolation_level=None)
            ) as connection:
                connection.row_factory = sqlite3.Row
                connection.text_factory = _text_or_bytes
                yield connection

    def copy_to(self, target: Path, *, must_be_sound: bool = False) -> None:
        """The store at one moment, whoever is writing. ``target`` is whole or is not touched."""
        partial = target.with_name(f"{target.name}.partial")
        with self.connection() as source:
            source.execute("BEGIN")
            format_of(source, self.path)
            with explaining_errors(target):
                partial.unlink(missing_ok=True)
                partial.touch(mode=0o600)
                try:
                    with closing(sqlite3.connect(partial)) as copy:
                        copy.execute("PRAGMA journal_mode = OFF")
                        source.backup(copy)
                        source.rollback()  # writers need not wait for the check
                        if must_be_sound:
                            require_sound(copy, self.path)
                    partial.replace(target)
                finally:
                    partial.unlink(missing_ok=True)

    def _upgrade(self, connection: sqlite3.Connection) -> None:
        connection.execute("BEGIN IMMEDIATE")
        version = format_of(connection, self.path)  # another process may have been quicker
        if 0 < version < FORMAT_VERSION:
            backup = self.home / f"planner-format-{version}.sqlite"
            self.copy_to(backup)
            _log.info("Upgrading the store from format %d. Its backup is %s.", version, backup)
        migrate(connection, version)
        connection.commit()


def format_of(connection: sqlite3.Connection, path: Path) -> int:
    """0 for an empty file. Refuses one that this version cannot read."""
    if connection.execute("SELECT 1 FROM sqlite_master LIMIT 1").fetchone() is None:
        return 0
    if connection.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        remedy = "Set PLANNER_HOME to another folder."
        raise StoreError(path, "This file belongs to another program.", remedy)
    version = connection.execute("PRAGMA user_version").fetchone()[0]
    if version > FORMAT_VERSION:
        raise StoreError(
            path,
            f"This work was saved by a newer version of the planner (format {version}; this "
            f"version reads up to {FORMAT_VERSION}). It has not been changed.",
            "Update the planner, or set PLANNER_HOME to another folder.",
        )
    return version


def require_sound(connection: sqlite3.Connection, path: Path) -> None:
    format_of(connection, path)
    (verdict,) = connection.execute("PRAGMA integrity_check(1)").fetchone()
    if verdict != "ok":
        raise StoreError(path, f"It is damaged ({verdict}).", "Restore an earlier backup.")


@contextmanager
def explaining_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, OSError) as error:
        message = f"This file cannot be used ({error})."
        raise StoreError(path, message, _remedy(error, path)) from error


def _text_or_bytes(stored: bytes) -> str | bytes:
    """So that a cell which is no longer text spoils its own row, and not the whole query."""
    try:
        return stored.decode()
    except UnicodeDecodeError:
        return stored


def _remedy(error: Exception, path: Path) -> str:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return "The file is damaged: restore a backup, or move it away to start afresh."
    if code == sqlite3.SQLITE_BUSY:
        return "Close any other program that has the file open, and try again."
    if path.name != _FILE_NAME:  # such as a backup
        return "Check that this user may use the folder, and that it has room."
    return "Check that the folder can be written to and has room, or set PLANNER_HOME to another."
