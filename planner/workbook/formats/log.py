"""Collects what a reading has to say: faults, notices and questions."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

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
    shapes: dict[tuple[str, str], str] = field(default_factory=dict)  # by file and sheet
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
        *,
        is_needed: bool = False,
        remember: bool = True,
    ) -> str | None:
        """Offer a choice, and give the answer if there is one already."""
        if not origin.file:
            return None
        key, memory_key = _key(origin, topic), None
        if remember and (shape := self.shapes.get((origin.file, origin.sheet))):
            memory_key = hashlib.sha256(f"{shape}|{topic}".encode()).hexdigest()[:16]
        by_topic = (said for name, said in self.choices.items() if _same(name, topic))
        given = (self.choices.get(key), self.choices.get(memory_key or key))
        answer = next((said for said in given if said in options), None)
        answer = answer or _option(next(by_topic, ""), options)
        if not self.is_full:
            is_needed |= key in self.questions and self.questions[key].is_needed
            self.questions[key] = Question(
                key, f"{origin}: {text}", tuple(options), suggestion, topic, is_needed, answer,
                memory_key,
            )  # fmt: skip
        return answer

    def answer(self, origin: Origin, topic: str) -> str | None:
        """Return the answer to a question that has been asked."""
        question = self.questions.get(_key(origin, topic))
        return question.answer if question else None

    def has_asked(self, origin: Origin, topic: str) -> bool:
        return _key(origin, topic) in self.questions

    def withdraw(self, origin: Origin, topic: str) -> None:
        """A question that was only offered has turned out to be idle."""
        if self.has_asked(origin, topic) and self.answer(origin, topic) is None:
            del self.questions[_key(origin, topic)]

    def need(self, origin: Origin, topic: str) -> None:
        """A question that was only offered has turned out to hold up the reading."""
        if question := self.questions.get(_key(origin, topic)):
            self.questions[question.key] = replace(question, is_needed=True)

    def insist(
        self,
        origin: Origin,
        cell: Cell,
        topic: str,
        doubt: str,
        options: Sequence[str],
        edit: str,
        suggestion: str | None = None,
        *,
        remember: bool = True,
    ) -> str | None:
        """Ask what must not be guessed. With no answer it is a fault, which ``edit`` mends."""
        answer = self.ask(
            origin, topic, doubt, options, suggestion, is_needed=True, remember=remember
        )
        if answer is None:
            self.fault(origin, cell, doubt, edit)
        return answer


def _key(origin: Origin, topic: str) -> str:
    return f"{origin.file}|{origin.sheet}|{topic}"


def _same(one: str, other: str) -> bool:
    return one.strip().casefold() == other.casefold()


def _option(typed: str, options: Sequence[str]) -> str | None:
    """The option that was typed in any case, or the only one that starts so."""
    start = typed.strip().casefold()
    fits = [option for option in options if _same(typed, option)]
    fits = fits or [option for option in options if start and option.casefold().startswith(start)]
    return fits[0] if len(fits) == 1 else None
