"""Taking a step in a store, and failing if it loses work or if its refusal changes anything."""

import sqlite3
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field

from planner.core.errors import InputError
from planner.plant_data.cells import PLACE, Address
from planner.runs.database import Database
from planner.runs.records import ANSWERS, PROFILES


def cells_of(plant):
    return {
        Address(sheet, row, column): value
        for sheet, rows in plant.sheets.items()
        for row, cells in rows.items()
        for column, value in cells.items()
        if column != PLACE
    }


def differing(old, new):
    old, new = cells_of(old), cells_of(new)
    return {address for address in old.keys() | new.keys() if old.get(address) != new.get(address)}


@dataclass
class Intent:
    """A step, the cells that it is ``about``, and their values as the person has been ``shown``.

    ``act`` takes the side of a clash that was chosen, or None at the first try.
    """

    act: Callable
    about: Callable = lambda address: False
    shown: dict = field(default_factory=dict)


def take_step(store, intent, chosen):
    """Return the step's refusal, if there was one, and the documents as they were before it."""
    contents = _contents(store)
    before = _documents(store, contents)
    try:
        intent.act(chosen)
    except InputError as refusal:
        assert _contents(store) == contents
        return refusal, before
    for name, now in _documents(store, _contents(store)).items():
        for address in differing(before[name], now) if name in before else ():
            assert intent.about(address), f"{address} has nothing to do with this step"
            lost = before[name].value(address)
            assert lost is None or lost == intent.shown.get(address), f"{lost} was not shown"
    return None, before


def _contents(store):
    with closing(sqlite3.connect(Database(store.home).path)) as connection:
        tables = connection.execute(
            "SELECT name FROM sqlite_master WHERE type = 'table'"
        ).fetchall()
        return {name: connection.execute(f"SELECT * FROM {name}").fetchall() for (name,) in tables}


def _documents(store, contents):
    names = {row[3] for row in contents["versions"]} - {None, ANSWERS, PROFILES}
    return {name: store.latest(name).data for name in names}
