"""The plants of a store and their people, as one person may see them."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from planner.runs.access import OWNER, Person, Role, needs_sign_in, role_in
from planner.runs.database import Database, default_home
from planner.runs.records import Plant
from planner.runs.scope import no_access, require


class PlantList:
    def __init__(self, home: Path | None = None, person: Person = OWNER) -> None:
        self.home, self.person = home or default_home(), person
        self._database = Database(self.home)

    def all(self, *, with_closed: bool = False) -> list[Plant]:
        """Those in which the person has a role, oldest first."""
        with self._database.transaction() as connection:
            return [plant for plant in self._own(connection) if with_closed or not plant.is_closed]

    def members(self, plant: int) -> dict[str, Role]:
        with self._managing(plant, write=False) as connection:
            query = "SELECT principal, role FROM members WHERE plant = ? ORDER BY role DESC, 1"
            return {name: Role(role) for name, role in connection.execute(query, (plant,))}

    def needs_sign_in(self) -> bool:
        with self._database.transaction() as connection:
            return needs_sign_in(connection)

    def _own(self, connection: sqlite3.Connection) -> list[Plant]:
        rows = connection.execute("SELECT id, name, closed FROM plants ORDER BY id").fetchall()
        return [
            Plant(plant, name, role, bool(closed))
            for plant, name, closed in rows
            if (role := role_in(connection, plant, self.person))
        ]

    @contextmanager
    def _managing(self, plant: int, *, write: bool = True) -> Iterator[sqlite3.Connection]:
        with self._database.transaction(write=write) as connection:
            if not connection.execute("SELECT 1 FROM plants WHERE id = ?", (plant,)).fetchone():
                raise no_access()
            require(connection, plant, self.person, Role.ADMIN)
            yield connection
