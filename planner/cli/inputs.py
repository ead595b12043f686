"""Reading the files that a command is given. ``--answer`` settles what the dashboard would ask."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from planner import workbook
from planner.cli.files import refusal
from planner.cli.terminal import tell
from planner.core.errors import Fault, InputError
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.workbook import Question, Reading

_MOST_LISTED = 20  # of the questions, and of one's options

Answers = Sequence[tuple[str, str]]  # a question's topic or key, and an option


def read_problem(paths: Sequence[Path], answers: Answers = ()) -> Problem:
    return require_sound(workbook.load(paths, choices=dict(answers)), answers)


def read_plan_file(path: Path) -> tuple[Problem, Plan]:
    """Return the input and the plan of a downloaded workbook."""
    problem = read_problem([path])
    if not workbook.has_schedule(path):
        remedy = "Give a plan's download, as `planner solve -o plan.xlsx` writes it."
        raise refusal(path, "It has no sheet Schedule.", remedy)
    reading = workbook.load_plan(path, problem)
    tell(*(f"Notice: {notice}" for notice in reading.notices))
    return problem, reading.plan


def require_sound(reading: Reading, answers: Answers) -> Problem:
    """Tell of every guess that the reader made, and return the problem."""
    tell(*(f"Notice: {notice}" for notice in reading.notices))
    faults = list(reading.faults if reading.problem is None else ())
    unused_files = {fault.file for fault in faults} - {sheet.file for sheet in reading.understood}
    doubts = [
        question
        for question in reading.questions
        if question.answer is None
        and not question.is_needed
        and (question.suggestion or question.key.partition("|")[0] in unused_files)
    ]
    tell(*(f"Notice: {doubt.text} {_how_to(doubt, reading)}" for doubt in doubts[:_MOST_LISTED]))
    faults += _wrong_answers(answers, reading)
    # Each of these is among the faults already, with the edit that answers it.
    for question in reading.open_questions[:_MOST_LISTED]:
        message = f"'{question.topic}' can be settled with no edit."
        faults.append(Fault(message=message, remedy=_how_to(question, reading)))
    if faults or reading.problem is None:
        raise InputError(faults)
    return reading.problem


def _wrong_answers(answers: Answers, reading: Reading) -> Iterator[Fault]:
    """A spare answer is no fault: a weekly job gives it, whether or not this week's file asks."""
    for name, option in answers:
        meant = [
            question
            for question in reading.questions
            if name == question.key or name.strip().casefold() == question.topic.casefold()
        ]
        if not meant:
            tell(f"Notice: an --answer was not used. The files raise no question '{name}'.")
        elif all(question.answer is None for question in meant):
            message = f"'{option}' is not an answer to '{name}'."
            yield Fault(message=message, remedy=_how_to(meant[0], reading))


def _how_to(question: Question, reading: Reading) -> str:
    """An answer to a topic holds for all files, so a topic that comes up twice needs its place."""
    is_shared = sum(other.topic == question.topic for other in reading.questions) > 1
    name = question.key if is_shared else question.topic
    first, *others = sorted(question.options, key=lambda option: option != question.suggestion)
    if len(others) > _MOST_LISTED:  # the last is the way out, such as "Do not use it"
        others = [*others[:3], "...", others[-1]]
    listed = ", ".join(f'"{option}"' for option in others)
    return (
        f'Give --answer "{name}={first}"'
        + f", or in place of that option: {listed}" * bool(others)
        + "."
    )
