"""A change that the Scenarios page offers, and what it asks the user."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from planner.core.problem import Problem


@dataclass(frozen=True)
class Number:
    """Whole if ``default`` is an int. ``sweep`` are the evenly spaced values first offered."""

    label: str
    default: float
    minimum: float | None = 0
    maximum: float | None = None
    step: float = 1
    sweep: tuple[float, ...] = ()


@dataclass(frozen=True)
class Choice:
    """``options`` maps what the user reads to what the change is given.

    ``allows`` tells from the earlier answers, as the change is given them, whether to offer one.
    """

    label: str
    options: dict[str, Any]
    default: int = 0
    allows: Callable[[Mapping[str, Any], Any], bool] | None = None


@dataclass(frozen=True)
class Factor:
    """An answer to each of ``questions`` makes a variant: a number, or an option's label.

    The answers go to ``change`` and into ``title`` under their questions' keys.
    """

    label: str
    title: str
    change: Callable[..., Problem]
    questions: dict[str, Number | Choice] = field(default_factory=dict)
    note: str = ""

    @property
    def swept(self) -> tuple[str, Number] | None:
        """The question that a sweep varies, and its key."""
        numbers = ((key, q) for key, q in self.questions.items() if isinstance(q, Number))
        return next(((key, number) for key, number in numbers if number.sweep), None)

    @property
    def first_answers(self) -> dict[str, Any]:
        """Those that the form shows at first."""
        answers: dict[str, Any] = {}
        for key in self.questions:
            q = self.question(key, answers)
            answers[key] = list(q.options)[q.default] if isinstance(q, Choice) else q.default
        return answers

    def question(self, key: str, answers: Mapping[str, Any]) -> Number | Choice:
        """Return the question with the options that go with the earlier answers, if any do."""
        question, given = self.questions[key], self._given(answers)
        if isinstance(question, Number) or question.allows is None:
            return question
        options = {k: v for k, v in question.options.items() if question.allows(given, v)}
        usual = list(question.options)[question.default]
        default = list(options).index(usual) if usual in options else 0
        return Choice(question.label, options, default) if options else question

    def apply(self, problem: Problem, answers: Mapping[str, Any]) -> Problem:
        return self.change(problem, **self._given(answers))

    def _given(self, answers: Mapping[str, Any]) -> dict[str, Any]:
        return {
            key: question.options[answers[key]] if isinstance(question, Choice) else answers[key]
            for key, question in self.questions.items()
            if key in answers
        }

    def name(self, answers: Mapping[str, Any]) -> str:
        return self.title.format(**answers)

    def by_line(self, problem: Problem, *, all_first: bool = True) -> "Factor":
        """Asks for the line too, where the plant has several."""
        if not problem.has_several_lines:
            return self
        options = all_or_one("", "every line", problem.lines).options
        line = Choice("Line", options, default=0 if all_first else 1)
        return replace(
            self, title=f"{self.title} on {{line}}", questions={"line": line} | self.questions
        )


def percent(default: float, *sweep: float) -> Number:
    return Number("Change (%)", default, minimum=-100, step=5, sweep=sweep)


def one_of(label: str, records: Sequence[Any], default: int = 0) -> Choice:
    return Choice(label, {record.name: record.name for record in records}, default)


def all_or_one(label: str, everything: str, records: Sequence[Any]) -> Choice:
    names = one_of(label, records).options
    while everything in names:  # a user may have named an item "all items"
        everything = f"({everything})"
    return Choice(label, {everything: None} | names)


def any_period(problem: Problem, default: int = 0) -> Choice:
    return replace(all_or_one("In", "every period", problem.periods), default=default)
