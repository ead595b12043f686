"""Which plan a page or a file belongs to."""

from dataclasses import dataclass, field
from datetime import datetime


@dataclass(frozen=True)
class Stamp:
    """``time`` is that of the release or, with no ``version``, when the plan was made."""

    name: str = "Production plan"
    time: datetime = field(default_factory=datetime.now)
    version: int | None = None

    @property
    def status(self) -> str:
        when = f"{self.time.day} {self.time:%b %Y, %H:%M}"
        if self.version is None:
            return f"Not released, made {when}"
        return f"Version {self.version}, released {when}"

    def __str__(self) -> str:
        return f"{self.name} · {self.status}"
