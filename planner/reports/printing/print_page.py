"""A page of the print pack, before it is put into a PDF or a sheet."""

from dataclasses import dataclass
from typing import Literal

from planner.core import wording
from planner.core.calendar import begun_at
from planner.core.problem import Period, Problem
from planner.reports.times import last_day

Cell = str | float
ColumnKind = Literal["text", "code", "time", "number", "blank"]


@dataclass(frozen=True)
class Heading:
    """``width`` is in letters, on a sheet. A "blank" column is filled in by hand.

    A "code" is never wrapped.
    """

    name: str
    width: int
    kind: ColumnKind = "text"


@dataclass(frozen=True)
class Row:
    cells: tuple[Cell, ...]
    is_minor: bool = False  # nothing is made


@dataclass(frozen=True)
class Group:
    """Rows that stay together, such as a shift's. ``label`` stands in the first column."""

    label: str
    rows: tuple[Row, ...]


@dataclass(frozen=True)
class PrintPage:
    """``notes`` stand above the table. One with many rows goes on overleaf.

    ``alerts`` are highlighted, and stand above the notes.
    """

    kind: Literal["summary", "line", "syrup", "orders"]
    title: str
    notes: tuple[str, ...]
    headings: tuple[Heading, ...]
    groups: tuple[Group, ...]
    alerts: tuple[str, ...] = ()


def period_title(problem: Problem, period: Period) -> str:
    """Such as "Week 45 (Mon 2 Nov to Sun 8 Nov 2026)" or "Week 45 (from Wed 4 Nov 14:00)"."""
    if since := begun_at(problem, period.name):
        return f"{period.name} (from {wording.moment(since)})"
    if period.start is None or period.end is None:
        return period.name
    last = last_day(period.end)
    days = dict.fromkeys(map(wording.day, (period.start, last)))
    return f"{period.name} ({' to '.join(days)} {last.year})"
