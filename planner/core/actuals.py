"""What the lines are reported to have filled, and the times that those reports cover."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from planner.core.problem import Actual


class ReportedSpan(NamedTuple):
    """Between these plant times the line filled its rows of the actuals, and nothing else."""

    line: str | None
    start: datetime
    end: datetime


@dataclass(frozen=True)
class Actuals:
    """Every row lies within one of its line's spans. Outside them, the line ran as planned.

    A plant with one line names none in either.
    """

    rows: tuple[Actual, ...] = ()
    spans: tuple[ReportedSpan, ...] = ()


def reported(rows: Iterable[Actual], until: datetime | None = None) -> Actuals:
    """Return the rows as all that their lines filled, each from the start of its first row.

    That holds ``until`` then, or else until the end of the line's last row.
    """
    distinct = tuple(dict.fromkeys(rows))
    spans = []
    for line in dict.fromkeys(row.line for row in distinct):
        own = [row for row in distinct if row.line == line]
        end = until or max(row.end for row in own)
        spans.append(ReportedSpan(line, min(row.start for row in own), end))
    return Actuals(distinct, tuple(spans))
