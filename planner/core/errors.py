"""The one error that bad input raises."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Fault:
    """One thing wrong with the input, where it is, and how to fix it.

    Validation knows only ``record`` (the index in its table) and ``column``; the reader turns
    them into ``file`` and ``cell``. ``line`` tells whose changeover matrix is meant.
    """

    message: str
    remedy: str = ""
    file: str = ""
    sheet: str = ""
    cell: str = ""
    record: int | None = None
    column: str = ""
    line: str | None = None

    def __str__(self) -> str:
        parts = (
            self.file,
            self.sheet and f"sheet {self.sheet}",
            self.cell and f"cell {self.cell}",
        )
        place = ", ".join(part for part in parts if part)
        text = f"{self.message} {self.remedy}".strip()
        return f"{place}: {text}" if place else text


class InputError(ValueError):
    """The input cannot be planned with. ``faults`` lists everything that is wrong."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(str(fault) for fault in self.faults)
