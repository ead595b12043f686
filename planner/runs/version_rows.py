"""How versions are stored: each as its changes to its parent, and now and then whole."""

import json
import secrets
import sqlite3
import threading
import zlib
from collections import OrderedDict
from collections.abc import Iterator
from typing import Any

from planner.plant_data.cells import NO_DATA, Address, PlantData, Value
from planner.plant_data.changes import Change, Changes
from planner.runs.records import Version

# A version is stored whole once reading it would mean replaying more changes than this, or than
# it has cells. Each version counts as some changes more, for fetching its row.
_MOST_REPLAYED = 20_000
_CHANGES_FOR_A_ROW = 50
_MOST_CACHED = 32

SIGNS_OF_DAMAGE = (zlib.error, ValueError, TypeError, LookupError, AttributeError)

# Ids are random and a version never changes, so this holds for any store, and after a restore.
_cached: OrderedDict[str, PlantData] = OrderedDict()
_cache_lock = threading.Lock()


def add_version(
    connection: sqlite3.Connection,
    plant: int,
    document: str | None,
    parent: Version,
    changes: Changes,
    *,
    undoes: str | None = None,
    amends: str | None = None,
) -> Version:
    """Store a version. One of no ``document`` is a run's input, off the plant's own line."""
    data = parent.data.with_values((change.address, change.after) for change in changes)
    query = "SELECT replayed FROM versions WHERE id = ?"
    (replayed,) = connection.execute(query, (parent.id,)).fetchone() or (0,)
    replayed += len(changes) + _CHANGES_FOR_A_ROW
    is_whole = parent.is_damaged or (replayed > _MOST_REPLAYED and replayed > data.cell_count)
    version = Version(secrets.token_hex(6), data)
    connection.execute(
        "INSERT INTO versions (id, plant, document, parent, undoes, amends, replayed, changes, "
        "data) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
        (
            *(version.id, plant, document, parent.id, undoes, amends),
            0 if is_whole else replayed,
            _packed([(*address, before, after) for address, before, after in changes]),
            _packed(data.sheets) if is_whole else None,
        ),
    )
    _remember(version.id, data)
    return version


def latest_id(connection: sqlite3.Connection, plant: int, document: str) -> str:
    query = "SELECT id FROM versions WHERE plant = ? AND document = ? ORDER BY number DESC LIMIT 1"
    row = connection.execute(query, (plant, document)).fetchone()
    return row[0] if row else ""


def read_data(connection: sqlite3.Connection, version: str) -> PlantData:
    """Return a version's cells. Raises one of ``SIGNS_OF_DAMAGE`` if they cannot be read."""
    steps, at, start = [], version, NO_DATA
    while at:
        if (known := _cached.get(at)) is not None:
            start = known
            break
        query = "SELECT parent, changes, data FROM versions WHERE id = ?"
        parent, changes, whole = connection.execute(query, (at,)).fetchone()
        if whole is not None:
            start = _data_in(whole)
            break
        steps.append(changes)
        at = parent
    changes = (change for step in reversed(steps) for change in changes_in(step))
    data = start.with_values((change.address, change.after) for change in changes)
    _remember(version, data)
    return data


def steps_back(connection: sqlite3.Connection, version: str) -> Iterator[tuple[str, Changes]]:
    """Yield the id and the changes of this version, then of each one before it."""
    query = "SELECT parent, changes FROM versions WHERE id = ?"
    while row := connection.execute(query, (version,)).fetchone():
        yield version, changes_in(row["changes"])
        version = row["parent"]


def changes_in(packed: bytes) -> Changes:
    return tuple(
        Change(Address(sheet, row, column), _value(before), _value(after))
        for sheet, row, column, before, after in json.loads(zlib.decompress(packed))
    )


def _data_in(packed: bytes) -> PlantData:
    sheets = json.loads(zlib.decompress(packed))
    for cells in (cells for rows in sheets.values() for cells in rows.values()):
        cells |= {column: tuple(v) for column, v in cells.items() if isinstance(v, list)}
    return PlantData(sheets)


def _value(stored: Any) -> Value:
    return tuple(stored) if isinstance(stored, list) else stored


def _packed(value: object) -> bytes:
    return zlib.compress(json.dumps(value, separators=(",", ":")).encode("ascii"), level=1)


def _remember(version: str, data: PlantData) -> None:
    with _cache_lock:
        _cached[version] = data
        _cached.move_to_end(version)
        if len(_cached) > _MOST_CACHED:
            _cached.popitem(last=False)
