"""A line's lots in one period of the released plan: what is done, what is running, what is next."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache

from planner.core import wording
from planner.core.calendar import Stretch, plan_minute
from planner.core.evaluation import Evaluation
from planner.core.problem import Problem
from planner.reports.past import filled_before, past_of
from planner.reports.times import has_calendar, time_at, time_in_words
from planner.ui.text import escape

_DONE = ":material/check: Done"
_UNBROKEN = "\u00a0"


@dataclass(frozen=True)
class _Entry:
    """A lot, or what was filled of one before the plan.

    ``pieces`` are the minutes since the first period began in which the line works on it.
    """

    period: str
    item: str
    quantity: float
    pieces: tuple[Stretch, ...]
    is_past: bool = False
    is_continued: bool = False  # it is the rest of a lot that other lots have interrupted

    @property
    def start(self) -> float:
        return self.pieces[0][0]

    @property
    def end(self) -> float:
        return self.pieces[-1][1]

    def continues_with(self, later: "_Entry") -> bool:
        return (self.period, self.item) == (later.period, later.item)

    def joined(self, later: "_Entry") -> "_Entry":
        quantity, pieces = self.quantity + later.quantity, self.pieces + later.pieces
        return replace(later, quantity=quantity, pieces=pieces)


def lot_list(evaluation: Evaluation, period: str, line: str | None, now: datetime | None) -> str:
    """Return a Markdown table, which unlike a grid wraps on a narrow screen."""
    problem, entries = evaluation.problem, _entries(evaluation, line)
    minute = None if now is None else plan_minute(problem, now)
    rows = [
        _row(problem, entry, status)
        for entry, status in zip(entries, _statuses(entries, minute), strict=True)
        if entry.period == period
    ]
    if not rows:
        return "Nothing to fill."
    starts = "Starts" if has_calendar(problem) else "Starts after"
    heading = f"| {starts} | Item | {escape(problem.unit.capitalize())} |"
    return "\n".join([heading, "|---|---|--:|", *rows])


def _statuses(entries: list[_Entry], now: float | None) -> Iterator[str]:
    has_next = False
    for entry in entries:
        if now is None:
            yield _DONE if entry.is_past else ""
        elif entry.end <= now:
            yield _DONE
        elif any(start <= now < end for start, end in entry.pieces):
            yield "Running"
        elif entry.start <= now or entry.is_continued:
            yield "Paused"
        else:
            yield "" if has_next else "Next"
            has_next = True


def _row(problem: Problem, entry: _Entry, status: str) -> str:
    amount = wording.number(entry.quantity) if entry.quantity else "Setup only"
    cells = [escape(entry.item), f"{amount} more" if entry.is_continued else amount]
    if status == _DONE:
        return f"| {' | '.join(f':gray[{cell}]' for cell in (status, *cells))} |"
    when = _time(problem, entry.period, entry.start)
    if status == "Next":
        when = f":blue-badge[{status}] {when}"
    elif status:
        colour = "green" if status == "Running" else "orange"
        when = f":{colour}-badge[{status}] ends{_UNBROKEN}{_time(problem, entry.period, entry.end)}"
    return f"| {' | '.join((when, *cells))} |"


def _time(problem: Problem, period: str, minute: float) -> str:
    """Return the time with no space at which it could wrap."""
    begins = float(problem.arrays.period_starts[problem.arrays.period_index[period]])
    when = time_at(problem, period, minute - begins)
    if isinstance(when, datetime):
        return f"{when:%a} {when.day}, {when:%H:%M}".replace(" ", _UNBROKEN)
    return time_in_words(when).replace(" ", _UNBROKEN)


@lru_cache(maxsize=64)
def _entries(evaluation: Evaluation, line: str | None) -> list[_Entry]:
    """Return the line's entries of all periods. Every viewer asks for the same plan's."""
    data, entries = evaluation.problem.arrays, _past_entries(evaluation.problem, line)
    for lot in (lot for lot in evaluation.lots if lot.line == line):
        begins = float(data.period_starts[data.period_index[lot.period]])
        pieces = evaluation.clock_of(lot.period, line).pieces(lot.start, lot.end)
        own = tuple((begins + start, begins + end) for start, end in pieces)
        entry = _Entry(lot.period, lot.item, lot.quantity, own)
        if lot not in filled_before(evaluation):
            entries.append(entry)
        elif entries and entries[-1].is_past and entries[-1].continues_with(entry):
            entries.append(entries.pop().joined(entry))
        else:
            entries.append(replace(entry, is_continued=True))
    return entries


def _past_entries(problem: Problem, line: str | None) -> list[_Entry]:
    """A lot has a row of Filled so far for each shift or day, and one entry for them all."""
    period, entries, before = problem.periods[0].name, list[_Entry](), None
    past = past_of(problem, period, line)
    for row, start, end in past.filled if past else ():
        entry = _Entry(period, row.item, row.quantity, ((start, end),), is_past=True)
        entries.append(entries.pop().joined(entry) if before == (row.item, row.order) else entry)
        before = row.item, row.order
    return entries
