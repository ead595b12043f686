"""Reading the files that a command is given. A mapping or ``--answer`` settles what is open."""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path

from planner import workbook
from planner.cli.files import refusal, write_file
from planner.cli.terminal import tell
from planner.core.errors import Fault, InputError
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.planning.profiles import remembered
from planner.runs import StoreError, StoreReader
from planner.runs.database import Database, default_home
from planner.workbook import Profile, Question, Reading
from planner.workbook.formats.limits import MEGABYTE
from planner.workbook.mapping_file import is_as_saved, mapping_text, read_mapping

_MOST_LISTED = 20  # of the questions, and of one's options

_PATIENCE_SECONDS = 2.0

Answers = Sequence[tuple[str, str]]  # a question's topic or key, and an option


def read_problem(paths: Sequence[Path]) -> Problem:
    """Read files that need no mapping."""
    return require_sound(workbook.load(paths), ())


def read_as_asked(asked: Namespace) -> Problem:
    """Read a command's files with its mapping, or else with the plant's profiles."""
    mapping = mapping_of(asked)
    reading = workbook.load(
        asked.files,
        choices=dict(asked.answer),
        profiles=_stored_profiles(asked.plant) if mapping is None else mapping,
        is_strict=asked.strict,
    )
    return require_as_asked(reading, asked, mapping)


def mapping_of(asked: Namespace) -> tuple[Profile, ...] | None:
    """Return the profiles of ``--mapping``, once it is clear that ``--save-mapping`` can be met."""
    out, given = asked.save_mapping, asked.mapping
    if out and out.is_file() and not (given and given.exists() and out.samefile(given)):
        with out.open("rb") as file:
            if (start := file.read(MEGABYTE)).strip() and not is_as_saved(start):
                remedy = (
                    "Choose another name. To bring a mapping up to date, also give it as --mapping."
                )
                raise refusal(out, "It exists, and is not a mapping just as it was saved.", remedy)
    if asked.mapping is None:
        return None
    try:
        with asked.mapping.open("rb") as file:
            return read_mapping(str(asked.mapping), file.read(MEGABYTE + 1))
    except OSError as error:
        message = f"The mapping cannot be opened: {error.strerror}."
        raise refusal(asked.mapping, message, "Check the name.") from None


def _stored_profiles(plant: str | None) -> tuple[Profile, ...]:
    """A store in an older format has none, and only to read files must not upgrade it."""
    try:
        if plant is None and not Database(default_home(), _PATIENCE_SECONDS).is_up_to_date():
            return ()
        return remembered(StoreReader(plant=plant, patience_seconds=_PATIENCE_SECONDS)).profiles
    except (StoreError, OSError, RuntimeError) as error:  # RuntimeError: no home folder
        if plant is not None:
            raise
        tell(f"Notice: the plant's profiles were not used. {error}")
        return ()


def require_as_asked(
    reading: Reading, asked: Namespace, mapping: Sequence[Profile] | None
) -> Problem:
    """The mapping is saved even if the files are refused, so that it can be completed."""
    tables = reading.file_tables
    if asked.save_mapping:
        profiles = {table.profile.name: table.profile for table in tables}
        unused = (profile for profile in mapping or () if profile.name not in profiles)
        write_file(asked.save_mapping, mapping_text([*profiles.values(), *unused]).encode())
    for profile in (p for p in mapping or () if all(t.matched is not p for t in tables)):
        tell(f"Notice: the mapping's profile '{profile.name}' fits none of the tables.")
    tell(*(f"Notice: {table.place}: {news}" for table in tables for news in table.differences))
    return require_sound(reading, asked.answer)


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
