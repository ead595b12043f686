"""Collects what a reading has to say: faults, notices and questions."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from planner.core.errors import Fault
from planner.workbook.formats import limits
from planner.workbook.formats.grid import BLANK, Cell, Origin
from planner.workbook.reading import Choices, Question


@dataclass
class Log:
    choices: Choices = field(default_factory=dict)
    is_readable: bool = True
    notices: dict[str, None] = field(default_factory=dict)  # in order, each once
    questions: dict[str, Question] = field(default_factory=dict)
    _faults: dict[Fault, None] = field(default_factory=dict)

    @property
    def faults(self) -> tuple[Fault, ...]:
        faults = list(self._faults)
        if (more := len(faults) - limits.MAX_FAULTS) > 0:
            message = f"{more:,} more faults are not listed."
            faults[limits.MAX_FAULTS :] = [Fault(message=message, remedy="Mend these first.")]
        return tuple(faults)

    @property
    def is_full(self) -> bool:
        """Whether further faults are only counted, so that no time need go into their remedy."""
        return len(self._faults) >= limits.MAX_FAULTS

    def refuse(self, *faults: Fault) -> None:
        self._faults |= dict.fromkeys(faults)
        self.is_readable = False

    def fault(self, origin: Origin, cell: Cell, message: str, remedy: str) -> None:
        """Something that cannot be read. In a file, it fails the upload."""
        self.gap(origin, cell, message, remedy)
        self.is_readable &= not origin.file

    def gap(self, origin: Origin, cell: Cell, message: str, remedy: str) -> None:
        """Something missing or contradictory, which can be mended in the editor."""
        fault = Fault(
            message=message, remedy=remedy, file=origin.file, sheet=origin.sheet, cell=cell.address
        )
        self._faults[fault] = None

    def notice(self, origin: Origin, text: str, cell: Cell = BLANK) -> None:
        place = ", ".join(filter(None, (str(origin), cell.address and f"cell {cell.address}")))
        self.notices[f"{place}: {text}" if place else text] = None

    def ask(
        self,
        origin: Origin,
        topic: str,
        text: str,
        options: Sequence[str],
        suggestion: str | None = None,
    ) -> str | None:
        """Offer a choice, and give the answer if there is one already."""
        if not origin.file or self.is_full:
            return None
        key = f"{origin.file}|{origin.sheet}|{topic}"
        self.questions[key] = Question(key, f"{origin}: {text}", tuple(options), suggestion)
        answer = self.choices.get(key)
        return answer if answer in options else None
