"""Copying the whole store to a file, and putting such a copy back."""

import sqlite3
import tempfile
from contextlib import closing
from datetime import datetime
from pathlib import Path

from planner.runs import queue
from planner.runs.access import OWNER, needs_sign_in
from planner.runs.database import Database, explaining_errors, require_sound
from planner.runs.migrations import APPLICATION_ID
from planner.runs.refusals import StoreError
from planner.runs.scope import record


def back_up(home: Path, target: Path) -> None:
    """Safe while solves run. An earlier backup at ``target`` is replaced, and nothing else is."""
    database = Database(home)
    if not database.path.is_file():
        message = "There is no saved work to back up."
        raise StoreError(database.path, message, "Check PLANNER_HOME.")
    if target.exists() and (target.samefile(database.path) or not _is_store(target)):
        raise StoreError(target, "This exists and is no backup.", "Give another file's name.")
    database.copy_to(target, must_be_sound=True)


def restore(home: Path, backup: Path) -> Path | None:
    """Replace all saved work, at one stroke. Returns where the work that was there is kept."""
    if not _is_store(backup):
        message = "This is no backup of the planner." if backup.exists() else "It does not exist."
        raise StoreError(backup, message, "Give a file that `planner backup` wrote.")
    live = Database(home)
    with explaining_errors(live.path):
        home.mkdir(parents=True, exist_ok=True)
        lock = queue.worker_lock(home)
        if lock is None:
            raise StoreError(live.path, "A solve is running.", "Stop it, or wait until it ends.")
        with closing(lock), tempfile.TemporaryDirectory(dir=home) as folder:
            staged = Database(Path(folder))
            with explaining_errors(backup), closing(_read_only(backup)) as source:
                require_sound(source, backup)
                with staged.connection() as copy:
                    source.backup(copy)
            kept = home / f"planner-before-restore-{datetime.now():%Y%m%d-%H%M%S-%f}.sqlite"
            _prepare(staged, backup.name, *_set_aside(live, kept))
            with staged.connection() as source, live.connection() as target:
                source.backup(target)
    return kept if kept.exists() else None


def _set_aside(live: Database, kept: Path) -> tuple[bool, int]:
    """Returns whether it needed sign-in, and its highest revision."""
    if not live.path.exists():
        return False, 0
    try:
        with live.transaction() as connection:
            (revision,) = connection.execute("SELECT max(revision) FROM drafts").fetchone()
            facts = needs_sign_in(connection), revision or 0
        live.copy_to(kept)
    except StoreError as error:
        # Damaged, or of a newer version: just what a restore is for. Busy or full is not.
        cause = error.__cause__
        code = getattr(cause, "sqlite_errorcode", 0) & 0xFF
        if cause and code not in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            raise
        for suffix in ("-journal", ""):
            if (part := Path(f"{live.path}{suffix}")).exists():
                part.replace(f"{kept}{suffix}")
        return False, 0
    return facts


def _prepare(staged: Database, name: str, had_sign_in: bool, revision: int) -> None:
    """An old backup must not open the server, nor match the revision that an open page holds."""
    with staged.transaction(write=True) as connection:
        connection.execute("UPDATE server SET needs_sign_in = needs_sign_in OR ?", (had_sign_in,))
        connection.execute("UPDATE drafts SET revision = revision + ?", (revision,))
        connection.execute("DELETE FROM launches")
        for (plant,) in connection.execute("SELECT id FROM plants").fetchall():
            record(connection, plant, OWNER, "Restored the backup", name)


def _read_only(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)


def _is_store(path: Path) -> bool:
    """By its header, so that a damaged store counts too."""
    if not path.is_file():
        return False
    with explaining_errors(path), path.open("rb") as file:
        header = file.read(72)
    return header.startswith(b"SQLite format 3") and header[68:] == APPLICATION_ID.to_bytes(4)
