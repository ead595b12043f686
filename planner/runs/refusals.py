"""The ways in which the store refuses. Each leaves it as it was."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from planner.core.errors import Fault, InputError
from planner.runs.records import ChangeSet


class Refusal(InputError):
    def __init__(self, message: str, remedy: str = "") -> None:
        super().__init__([Fault(message=message, remedy=remedy)])


class AccessDenied(Refusal):
    """The person lacks the role."""


class Conflict(Refusal):
    """Someone else wrote since the writer last read."""


@dataclass(frozen=True)
class ClashInWords:
    """``by`` says who set ``theirs``, and when. A change that ``is_impossible`` is to a deleted
    row, which ``theirs`` then says.
    """

    table: str
    cell: str
    theirs: str
    mine: str
    by: str
    is_impossible: bool


class DataConflict(Conflict):
    """Some of the changes would replace what their maker has not seen.

    Saving ``if_mine`` or ``if_theirs`` settles just these ``clashes``, in that side's favour.
    """

    def __init__(
        self,
        change_set: ChangeSet,
        clashes: Sequence[ClashInWords],
        if_mine: ChangeSet,
        if_theirs: ChangeSet,
    ) -> None:
        first = clashes[0]
        super().__init__(
            f"{first.table}, {first.cell}, has changed meanwhile, so nothing was saved.",
            "Choose which values to keep.",
        )
        self.change_set, self.clashes = change_set, tuple(clashes)
        self.if_mine, self.if_theirs = if_mine, if_theirs


class StoreError(InputError):
    """Saved work cannot be read or written."""

    def __init__(self, path: Path, message: str, remedy: str) -> None:
        super().__init__([Fault(file=str(path), message=message, remedy=remedy)])


class DamagedRun(StoreError):
    """One run cannot be read. The rest of the store can."""


class DamagedData(StoreError):
    """One version of the data cannot be read."""
