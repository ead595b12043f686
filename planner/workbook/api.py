"""The public function that reads a problem."""

import warnings

from planner.core.errors import InputError
from planner.core.problem import Problem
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
