"""Collects what a reading has to say: faults, notices and questions."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from planner.core.errors import Fault
from planner.workbook.formats import limits
from planner.workbook.formats.grid import BLANK, Cell, Origin
from planner.workbook.profiles import Profile
from planner.workbook.reading import Choices, Question


@dataclass
class Log:
    """A question is answered by ``choices``, else by the profile that ``matched`` its table.

    Where a person will see the mapping, it ``accepts_suggestions`` in place of answers.
    """

    choices: Choices = field(default_factory=dict)
    accepts_suggestions: bool = False
    matched: dict[Origin, Profile] = field(default_factory=dict)
    is_readable: bool = True
    notices: dict[str, None] = field(default_factory=dict)  # in order, each once
    questions: dict[str, Question] = field(default_factory=dict)
    shapes: dict[tuple[str, str], str] = field(default_factory=dict)  # for the memory keys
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

    def remark(self, origin: Origin, text: str, cell: Cell = BLANK) -> None:
        """Give a notice of something that the mapping shows, unless a person will see that."""
        if not self.accepts_suggestions:
            self.notice(origin, text, cell)

    def given(self, origin: Origin, topic: str, *, by_topic: bool = True) -> str | None:
        """Return the choice that is made for this reading. A blank one takes an answer back."""
        keys = (key_of_choice(origin, topic), key_of_choice(replace(origin, block=0), topic))
        own = [self.choices[key] for key in keys if key in self.choices]
        own += [said for name, said in self.choices.items() if by_topic and _same(name, topic)]
        return own[0] if own else None

    def profiled(self, origin: Origin, topic: str) -> str | None:
        """Return a profile's answer. Any table's may answer a question about its whole file."""
        is_whole_file = origin == Origin(origin.file)
        own = (
            profile.answer(topic)
            for place, profile in self.matched.items()
            if place == origin or (is_whole_file and place.file == origin.file)
        )
        return next(filter(None, own), None)

    def said(self, origin: Origin, topic: str) -> str:
        """Return the choice or else the profile's answer, for a topic that has no options."""
        given = self.given(origin, topic)
        return (self.profiled(origin, topic) if given is None else given) or ""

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
        in_mapping: bool = False,
        by_topic: bool = True,
    ) -> str | None:
        """Offer a choice, and give the answer if there is one already."""
        if not origin.file:
            return None
        key, memory_key = key_of_choice(origin, topic), None
        if remember and (shape := self.shapes.get((origin.file, origin.sheet))):
            memory_key = hashlib.sha256(f"{shape}|{topic}".encode()).hexdigest()[:16]
        given = self.given(origin, topic, by_topic=by_topic)
        if given is None:
            kept = self.profiled(origin, topic)
            kept = kept if origin in self.matched else kept or self.choices.get(memory_key or key)
            answer = kept if kept in options else None
        else:
            answer = _option(given, options, suggestion)
        is_from_profile = given is None and answer is not None
        if answer is None and in_mapping and self.accepts_suggestions:
            answer = suggestion
        if not self.is_full:
            self.questions[key] = Question(
                key=key,
                text=f"{origin}: {text}",
                options=tuple(options),
                suggestion=suggestion,
                topic=topic,
                is_needed=is_needed or (key in self.questions and self.questions[key].is_needed),
                answer=answer,
                is_in_mapping=in_mapping,
                is_remembered=remember,
                is_from_profile=is_from_profile,
                memory_key=memory_key,
            )
        return answer

    def chosen(
        self, origin: Origin, topic: str, options: Sequence[str], *, by_topic: bool = True
    ) -> str | None:
        """Return what the mapping says, without asking for it."""
        given = self.given(origin, topic, by_topic=by_topic)
        answer = self.ask(origin, topic, topic, options, in_mapping=True, by_topic=by_topic)
        if not given and origin.file:  # a choice stays listed, so that a wrong one is told of
            self.questions.pop(key_of_choice(origin, topic), None)
        return answer

    def answer(self, origin: Origin, topic: str) -> str | None:
        """Return the answer to a question that has been asked."""
        question = self.questions.get(key_of_choice(origin, topic))
        return question.answer if question else None

    def need(self, origin: Origin, topic: str) -> None:
        """A question that was only offered has turned out to hold up the reading."""
        if question := self.questions.get(key_of_choice(origin, topic)):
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
        in_mapping: bool = False,
    ) -> str | None:
        """Ask what must not be guessed. With no answer it is a fault, which ``edit`` mends."""
        answer = self.ask(
            origin,
            topic,
            doubt,
            options,
            suggestion,
            is_needed=True,
            remember=remember,
            in_mapping=in_mapping,
        )
        if answer is None:
            self.fault(origin, cell, doubt, edit)
        return answer


def key_of_choice(origin: Origin, topic: str) -> str:
    block = f" #{origin.block}" if origin.block else ""
    return f"{origin.file}|{origin.sheet}{block}|{topic}"


def _same(one: str, other: str) -> bool:
    return one.strip().casefold() == other.casefold()


def _option(typed: str, options: Sequence[str], suggestion: str | None) -> str | None:
    """The option that was typed in any case, or the suggested or only one that starts so."""
    start = typed.strip().casefold()
    fits = [option for option in options if _same(typed, option)]
    fits = fits or [option for option in options if start and option.casefold().startswith(start)]
    return fits[0] if len(fits) == 1 else suggestion if suggestion in fits else None
