"""One person's way into one plant. Every read and write of the store goes through it."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from planner.core import wording
from planner.runs import queue
from planner.runs.access import OWNER, Person, Role, role_in
from planner.runs.database import Database, default_home, local_time, now, tidy
from planner.runs.refusals import AccessDenied, Refusal


class PlantScope:
    def __init__(
        self,
        home: str | Path | None = None,
        *,
        plant: int | str | None = None,
        person: Person = OWNER,
        patience_seconds: float = 30.0,
    ) -> None:
        """``plant`` is an id or a name; by default it is the first."""
        self.home = Path(home).expanduser().resolve() if home else default_home()
        self.person = person
        self.patience_seconds = patience_seconds
        self._database = Database(self.home, patience_seconds)
        self._asked_plant = plant
        self._open_transaction: sqlite3.Connection | None = None

    @cached_property
    def plant_id(self) -> int:
        asked = self._asked_plant
        if isinstance(asked, int):
            return asked
        with self._database.transaction() as connection:
            plants = connection.execute("SELECT id, name FROM plants WHERE NOT closed").fetchall()
        named = [p for p in plants if asked is None or p["name"].casefold() == asked.casefold()]
        if found := named or [p for p in plants if str(p["id"]) == asked]:
            return min(plant["id"] for plant in found)
        names = ", ".join(plant["name"] for plant in plants)
        raise Refusal(f"There is no plant '{asked}'.", f"Choose one of: {names}.")

    @property
    def who(self) -> str:
        """The person, as the history names them."""
        return _signature(self.person)

    @contextmanager
    def _as(self, needed: Role, *, write: bool = False) -> Iterator[sqlite3.Connection]:
        """A transaction that begins by checking the role, so a role taken away ends at once."""
        if self._open_transaction is not None:  # a planner began it
            yield self._open_transaction
            return
        plant = self.plant_id
        with self._database.transaction(write=write) as connection:
            row = connection.execute("SELECT closed FROM plants WHERE id = ?", (plant,)).fetchone()
            if row is None:
                raise no_access()
            require(connection, plant, self.person, needed)
            if row["closed"]:
                raise plant_closed()
            yield connection

    def _look_after_queue(self) -> None:
        if self._open_transaction is None:  # it would wait for that transaction's lock
            queue.look_after(self._database)


def require(connection: sqlite3.Connection, plant: int, person: Person, needed: Role) -> None:
    role = role_in(connection, plant, person)
    if role is None:
        raise no_access()
    if role < needed:
        message = f"This needs the {needed.name.lower()} role, and yours is {role.name.lower()}."
        raise AccessDenied(message, "An admin of this plant can change that.")


def no_access() -> AccessDenied:
    """The same for a plant that does not exist, so that it gives nothing away."""
    return AccessDenied("You have no access to this plant.", "An admin can give you a role.")


def plant_closed() -> AccessDenied:
    return AccessDenied("This plant is closed.", "An admin can open it again.")


def record(
    connection: sqlite3.Connection,
    plant: int,
    person: Person,
    action: str,
    subject: str,
    *,
    detail: str = "",
    run_id: str | None = None,
    version: str | None = None,
) -> None:
    """Add a line to the history. Whenever it is read, its run's name is added to the subject."""
    connection.execute(
        "INSERT INTO history (plant, time, who, action, subject, detail, version, run_id) "
        "VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        (plant, now(), _signature(person), action, tidy(subject), tidy(detail), version, run_id),
    )


def _signature(person: Person) -> str:
    return "Command line" if person is OWNER else person.name


def who_and_when(who: str, time: str) -> str:
    when = f"on {wording.moment(local_time(time))}"
    return f"by {who} {when}" if who else when
