"""Who may fetch a download. Streamlit would hand it to anyone who has its address."""

import hashlib
import threading
from collections.abc import Callable
from dataclasses import dataclass

from planner.runs import Person, PlantList, Role
from planner.runs.scope import no_access

_MOST_REMEMBERED = 2000  # a browser fetches a file moments after it is built


@dataclass(frozen=True)
class Grant:
    """It holds for as long as the person keeps the role in which they saw the button."""

    person: Person
    plant: int
    role: Role

    def holds(self) -> bool:
        own = PlantList(person=self.person).all()
        return any(plant.id == self.plant and plant.role >= self.role for plant in own)


_grants: dict[tuple[bytes, str], Grant] = {}
_lock = threading.Lock()


def granted(build: Callable[[], bytes | str], grant: Grant) -> Callable[[], bytes]:
    """``build``, checked when the button is pressed, which may be long after it was drawn."""

    def checked() -> bytes:
        if not grant.holds():
            raise no_access()
        built = build()
        content = built.encode() if isinstance(built, str) else built
        key = _key(content, grant.person)
        with _lock:
            _grants.pop(key, None)
            _grants[key] = grant
            if len(_grants) > _MOST_REMEMBERED:
                del _grants[next(iter(_grants))]
        return content

    return checked


def may_fetch(content: bytes, person: Person) -> bool:
    grant = _grants.get(_key(content, person))
    return grant is not None and Grant(person, grant.plant, grant.role).holds()


def _key(content: bytes, person: Person) -> tuple[bytes, str]:
    return hashlib.sha256(content).digest(), person.account
