"""The ways in which the store refuses. Each leaves it as it was."""

from pathlib import Path

from planner.core.errors import Fault, InputError


class Refusal(InputError):
    def __init__(self, message: str, remedy: str = "") -> None:
        super().__init__([Fault(message=message, remedy=remedy)])


class AccessDenied(Refusal):
    """The person lacks the role."""


class Conflict(Refusal):
    """Someone else wrote since the writer last read."""


class StoreError(InputError):
    """Saved work cannot be read or written."""

    def __init__(self, path: Path, message: str, remedy: str) -> None:
        super().__init__([Fault(file=str(path), message=message, remedy=remedy)])


class DamagedRun(StoreError):
    """One run cannot be read. The rest of the store can."""


class DamagedData(StoreError):
    """One version of the data cannot be read."""
