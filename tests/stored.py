"""Reading a store's data from its file, and laying out stores as the first release left them."""

import sqlite3
import tempfile
from contextlib import closing

from planner.plant_data.cells import NO_DATA
from planner.plant_data.changes import changes_between
from planner.plant_data.tables import problem_in, with_tables
from planner.runs import ChangeSet, EventFilter, version_rows
from planner.runs.database import Database
from planner.runs.records import PLANT_DATA, UPLOADED
from planner.runs.store import Store
from tests.released.files import released_store


def as_on_restart(store):
    """Return the store, after forgetting the versions that this process has in memory."""
    store.latest()  # a migration remembers those that it makes
    version_rows._cached.clear()
    return store


def through_the_store(tables):
    """Return the data of these tables as it is read back from a store's file."""
    with tempfile.TemporaryDirectory() as home:
        changes = changes_between(NO_DATA, with_tables(NO_DATA, tables))
        Store(home).apply(ChangeSet(changes, UPLOADED))
        return as_on_restart(Store(home)).latest().data


def earlier_problems(store=None):
    """Return the versions of the plant's data that History lists before today's, newest first."""
    store = store or Store()
    _, *events = store.history(EventFilter(PLANT_DATA))
    return [problem_in(store.version(event.version).data)[0] for event in events]


def first_release_with(home, drafts):
    """Return the first release's store with these drafts, by key, in place of its own."""
    with closing(sqlite3.connect(Database(released_store(home)).path)) as connection, connection:
        connection.execute("DELETE FROM drafts")
        connection.executemany("INSERT INTO drafts VALUES (?, ?)", drafts.items())
    return Store(home)
