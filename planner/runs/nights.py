"""Reading the log of the replans that were to be released with nobody looking on.

A viewer may read it, since the factory must know when its plan has not been brought up to date.
"""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from planner.runs import codec
from planner.runs.access import Role
from planner.runs.reader import StoreReader

NIGHT_LOG = "night log"  # the key of a draft

# A night is "overtaken" if another plan was released while it ran.
Ending = Literal["released", "unchanged", "overtaken", "refused", "failed"]


@dataclass(frozen=True, kw_only=True)
class Night:
    """One attempt. It has no ``ending`` while it runs, or if it was killed.

    Without a ``folder``, someone named the files. ``answer`` says what its run changes, and
    ``reasons`` why it was not released. It has a ``version`` once it is, also if by hand.
    """

    id: str
    started: datetime
    time_limit: float
    folder: str
    ending: Ending | None = None
    run_id: str | None = None
    answer: tuple[str, ...] = ()
    is_bad_news: bool = False
    reasons: tuple[str, ...] = ()
    version: int | None = None
    is_dismissed: bool = False


@dataclass(frozen=True)
class NightLog:
    nights: tuple[Night, ...] = ()


def nights(store: StoreReader) -> tuple[Night, ...]:
    """Return the latest attempts, oldest first. A damaged log begins again."""
    query = "SELECT text FROM drafts WHERE plant = ? AND key = ?"
    with store._as(Role.VIEWER) as connection:
        row = connection.execute(query, (store.plant_id, NIGHT_LOG)).fetchone()
    with suppress(*codec.SIGNS_OF_DAMAGE):
        return codec.parse(NightLog, row[0]).nights if row else ()
    return ()
