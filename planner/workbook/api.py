"""The two public functions on files."""

import warnings
from pathlib import Path

from planner.core.errors import InputError
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.result import Result
from planner.workbook.reading import Source


def read(*sources: Source) -> Problem:
    """Read one workbook, or files that hold the tables between them; later tables replace earlier.

    A source is a path or a (file name, content) pair. Raises ``InputError`` with every fault.
    Warns of a sheet or column that was left out although its name is close to a known one.
    """
    from planner.workbook.assembly.loader import load

    reading = load(sources)
    if reading.problem is None:
        raise InputError(reading.faults)
    for question in reading.questions:
        if question.suggestion:
            warnings.warn(f"{question.text} Did you mean '{question.suggestion}'?", stacklevel=2)
    return reading.problem


def write(path: str | Path, problem: Problem, outcome: Result | Plan | None = None) -> None:
    """Write an Excel workbook that ``read`` accepts: the plan, if one is given, and the inputs."""
    from planner.workbook.writing.download import workbook_bytes

    Path(path).write_bytes(workbook_bytes(problem, outcome))
