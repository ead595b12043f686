"""Changing the fields of a problem's records, wherever they are given."""

import copy
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, NoReturn

from planner.core.arrays import LineArrays, arrays_of
from planner.core.errors import Fault, InputError
from planner.core.problem import LinePeriod, Problem

Cell = tuple[int, int]  # a line and a period, by index


def refuse(message: str, remedy: str) -> NoReturn:
    raise InputError([Fault(message=message, remedy=remedy)])


def chosen(records: Sequence[Any], name: str | None) -> list[int]:
    """The index of the record with that name; without a name, of all."""
    found = [index for index, record in enumerate(records) if name in (None, record.name)]
    if name is not None and not found:
        refuse(f"This plant has no '{name}'.", "Choose one of its names.")
    return found


def changed(
    records: Sequence[Any], name: str | None, fields: Callable[[Any], Mapping[str, Any]]
) -> tuple[Any, ...]:
    indices = set(chosen(records, name))
    return tuple(replace(r, **fields(r)) if k in indices else r for k, r in enumerate(records))


def cells(problem: Problem, line: str | None, period: str | None) -> list[Cell]:
    periods = chosen(problem.periods, period)
    return [(m, t) for m in chosen(problem.arrays.lines, line) for t in periods]


def whole_lines(problem: Problem) -> tuple[LineArrays, ...]:
    """Return the lines with the limits of whole periods, which is what typed values stand for.

    Of a first period that has begun, the problem's own arrays have only what is left.
    """
    return _lines_from_the_start(problem) if problem.has_begun else problem.arrays.lines


@lru_cache(maxsize=4)
def _lines_from_the_start(problem: Problem) -> tuple[LineArrays, ...]:
    return arrays_of(unvalidated(problem, plan_from=None)).lines


def unvalidated(problem: Problem, **fields: Any) -> Problem:
    """Return a copy with these fields, to work something out on. Its ``arrays`` may be the old."""
    draft = copy.copy(problem)
    vars(draft).update(fields)
    return draft


def line_limits(problem: Problem, fields: Mapping[Cell, Mapping[str, Any]]) -> dict[str, Any]:
    """The table that gives these lines these values in these periods, as a field of ``Problem``."""
    if not problem.has_several_lines and not problem.line_periods:
        periods = (replace(p, **fields.get((0, t), {})) for t, p in enumerate(problem.periods))
        return {"periods": tuple(periods)}
    records = {(record.line, record.period): record for record in problem.line_periods}
    for (m, t), values in fields.items():
        line, period = problem.lines[m].name, problem.periods[t].name
        record = records.get((line, period)) or LinePeriod(line=line, period=period)
        if values:
            records[line, period] = replace(record, **values)
    return {"line_periods": tuple(records.values())}


def scaled(value: Any, percent: float) -> Any:
    """A number or a matrix. Blanks stay blank, and what is forbidden stays so."""
    if not -100 <= percent < math.inf:
        refuse(f"A change of {percent:g}% is not possible.", "Enter -100% or more.")
    if isinstance(value, tuple):
        return tuple(scaled(part, percent) for part in value)
    if value is None or percent == 0 or math.isinf(value):
        return value
    # Twelve digits keep 110% of 100 at 110, not 110.00000000000001.
    return float(f"{value * (100 + percent) / 100:.12g}")


def scaled_fields(problem: Problem, percent: float, *names: str) -> Problem:
    """Scale the fields of these names, in the settings and in every table."""

    def fields(record: Any) -> dict[str, Any]:
        return {n: scaled(getattr(record, n), percent) for n in names if hasattr(record, n)}

    tables = ("items", "periods", "lines", "line_items", "line_periods", "changeover_rules")
    new: dict[str, Any] = {
        t: tuple(replace(r, **fields(r)) for r in getattr(problem, t)) for t in (*tables, "orders")
    }
    return replace(problem, **fields(problem) | new)
