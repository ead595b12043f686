"""Which plan a page or a file belongs to."""

from dataclasses import dataclass, field, replace
from datetime import datetime

from planner.core import wording
from planner.core.problem import Problem
from planner.reports.past import holds_from


@dataclass(frozen=True)
class Stamp:
    """``time`` is that of the release or, with no ``version``, when the plan was made."""

    name: str = "Production plan"
    time: datetime = field(default_factory=datetime.now)
    version: int | None = None
    replaced_by: int | None = None
    holds_from: datetime | None = None

    def on(self, problem: Problem) -> "Stamp":
        """Return the stamp for a plan of this problem, which may start at a time of its own."""
        return replace(self, holds_from=holds_from(problem))

    @property
    def status(self) -> str:
        when = f"{self.time.day} {self.time:%b %Y, %H:%M}"
        if self.holds_from is not None:
            when += f", holds from {wording.moment(self.holds_from)}"
        if self.version is None:
            return f"Not released, made {when}"
        released = f"Version {self.version}, released {when}"
        if self.replaced_by is None:
            return released
        return f"{released}, replaced by version {self.replaced_by}"

    @property
    def warning(self) -> str:
        """The words for the top of each printed page, if the plan must no longer be followed."""
        return "" if self.replaced_by is None else f"Replaced by version {self.replaced_by}"

    def __str__(self) -> str:
        return f"{self.name} · {self.status}"
