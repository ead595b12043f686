"""Every write to the plants of a store and to their people."""

import sqlite3

from planner.core import wording
from planner.runs.access import OWNER, Role, principal, role_in
from planner.runs.database import tidy
from planner.runs.plant_list import PlantList
from planner.runs.refusals import AccessDenied, Refusal
from planner.runs.scope import record


class Plants(PlantList):
    def add(self, name: str) -> int:
        """An admin of any plant may, and is then this one's too."""
        with self._database.transaction(write=True) as connection:
            if not any(plant.role is Role.ADMIN for plant in self._own(connection)):
                raise AccessDenied("Only an admin can add a plant.")
            name = _free_name(connection, name)
            plant = connection.execute("INSERT INTO plants (name) VALUES (?)", (name,)).lastrowid
            assert plant is not None
            record(connection, plant, self.person, "Added the plant", name)
            if not self.person.is_admin_everywhere:
                _put_member(connection, plant, self.person.account, Role.ADMIN)
        return plant

    def rename(self, plant: int, name: str) -> None:
        with self._managing(plant) as connection:
            name = _free_name(connection, name, plant)
            connection.execute("UPDATE plants SET name = ? WHERE id = ?", (name, plant))
            record(connection, plant, self.person, "Renamed the plant", name)

    def set_closed(self, plant: int, is_closed: bool) -> None:
        """Nobody can use a closed plant. It keeps everything, and can be opened again."""
        with self._managing(plant) as connection:
            connection.execute("UPDATE plants SET closed = ? WHERE id = ?", (is_closed, plant))
            if not any(p.role is Role.ADMIN and not p.is_closed for p in self._own(connection)):
                raise Refusal("This is the only open plant that you manage.", "Add another first.")
            action = "Closed the plant" if is_closed else "Opened the plant again"
            record(connection, plant, self.person, action, "")

    def set_role(self, plant: int, who: str, role: Role) -> str:
        """Give a person or a group the role, and return their name as ``principal`` reads it."""
        with self._managing(plant) as connection:
            who = principal(who)
            _put_member(connection, plant, who, role)
            self._require_still_admin(connection, plant)
            record(connection, plant, self.person, f"Gave the {role.name.lower()} role to", who)
        return who

    def remove_member(self, plant: int, who: str) -> None:
        """``who`` is spelt as ``members`` lists it."""
        with self._managing(plant) as connection:
            query = "DELETE FROM members WHERE plant = ? AND principal = ?"
            if connection.execute(query, (plant, who)).rowcount:
                self._require_still_admin(connection, plant)
                record(connection, plant, self.person, "Took the role from", who)

    def set_needs_sign_in(self, is_needed: bool) -> None:
        if self.person is not OWNER:
            raise AccessDenied("Sign-in is switched on and off where the server is started.")
        if self.needs_sign_in() != is_needed:
            with self._database.transaction(write=True) as connection:
                connection.execute("UPDATE server SET needs_sign_in = ?", (is_needed,))
                action = f"Switched sign-in {'on' if is_needed else 'off'}"
                for plant in self._own(connection):
                    record(connection, plant.id, self.person, action, "")

    def _require_still_admin(self, connection: sqlite3.Connection, plant: int) -> None:
        if role_in(connection, plant, self.person) is not Role.ADMIN:
            raise Refusal("This would end your own admin role.", "Ask another admin to do it.")


def _put_member(connection: sqlite3.Connection, plant: int, who: str, role: Role) -> None:
    connection.execute("INSERT OR REPLACE INTO members VALUES (?, ?, ?)", (plant, who, int(role)))


def _free_name(connection: sqlite3.Connection, name: str, plant: int = 0) -> str:
    name = wording.one_line(tidy(name))
    if not name:
        raise Refusal("The plant has no name.", "Type one.")
    others = connection.execute("SELECT name FROM plants WHERE id != ?", (plant,))
    if name.casefold() in (other.casefold() for (other,) in others):
        raise Refusal(f"There is a plant '{name}' already.", "Choose another name.")
    return name
