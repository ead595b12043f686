"""What the lines are reported to have filled, and the times that those reports cover."""

import difflib
from bisect import bisect
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import accumulate
from typing import NamedTuple

from planner.core import wording
from planner.core.errors import Fault
from planner.core.plant_time import minutes_between, on_the_wall
from planner.core.problem import Actual, Problem

_MOST_SUGGESTIONS = 20  # each takes a search through all the lots
_TOO_FAST = 3  # times the line's speed, which an extra zero reaches even in a slow shift
_ROUGH_MINUTES = 30  # by which a short row's times may be off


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


def joined_spans(spans: Iterable[ReportedSpan]) -> tuple[ReportedSpan, ...]:
    """Return the spans by line and time, with those of a line that touch made one."""
    whole: list[ReportedSpan] = []
    for span in sorted(spans, key=lambda span: (span.line or "", on_the_wall(span.start))):
        last = whole[-1] if whole else None
        if last and last.line == span.line and on_the_wall(span.start) <= on_the_wall(last.end):
            whole[-1] = last._replace(end=max(last.end, span.end, key=on_the_wall))
        else:
            whole.append(span)
    return tuple(whole)


def in_order(rows: Iterable[Actual]) -> tuple[Actual, ...]:
    """Return the distinct rows by line and time."""
    return tuple(sorted(dict.fromkeys(rows), key=lambda row: (row.line or "", *_times(row))))


def updated(old: Actuals, new: Actuals) -> tuple[Actuals, tuple[Actual, ...]]:
    """Return the two as one, and the old rows that were replaced.

    A row that is there already counts once. A new one replaces those of its line that it overlaps.
    """
    known, repeated = set(old.rows), set(new.rows)
    added = [row for row in new.rows if row not in known]
    replaced = overlapped([row for row in old.rows if row not in repeated], added)
    rows = known.difference(replaced)
    kept = (row for row in old.rows if row in rows)
    return Actuals(in_order([*kept, *added]), joined_spans(old.spans + new.spans)), replaced


def overlapped(rows: Iterable[Actual], others: Iterable[Actual]) -> tuple[Actual, ...]:
    """Return the rows that share some time with one of the others on their line."""
    times: dict[str | None, list[tuple[datetime, datetime]]] = defaultdict(list)
    for other in in_order(others):
        times[other.line].append(_times(other))
    reach = {line: list(accumulate((end for _, end in own), max)) for line, own in times.items()}

    def is_overlapped(row: Actual) -> bool:
        own, (start, end) = times[row.line], _times(row)
        earlier = bisect(own, (end,))  # so many start before it ends
        if earlier and reach[row.line][earlier - 1] > start:
            return True
        return own[earlier : earlier + 1] == [(start, end)]  # both take no time

    return tuple(filter(is_overlapped, rows))


def _times(row: Actual) -> tuple[datetime, datetime]:
    return on_the_wall(row.start), on_the_wall(row.end)


def lot_named(order: str, lots: Iterable[str]) -> str | None:
    """Return the id that differs from the order number only in case and spaces, if one does."""
    key = _order_key(order)
    return next((lot for lot in lots if _order_key(lot) == key), None)


def with_lot_ids(rows: Iterable[Actual], lots: Iterable[str]) -> tuple[Actual, ...]:
    """Return the rows with each order spelt as its lot's id is."""
    ids = {_order_key(lot): lot for lot in lots}
    return tuple(
        replace(row, order=ids.get(_order_key(row.order or ""), row.order)) for row in rows
    )


def _order_key(order: str) -> str:
    return "".join(order.split()).casefold()


def row_in_words(row: Actual) -> str:
    """Such as "4,000 of Cola on Line 1, Mon 1 Mar 06:00 to 09:10"."""
    line = f" on {row.line}" if row.line else ""
    return (
        f"{wording.number(row.quantity)} of {row.item}{line}, {times_in_words(row.start, row.end)}"
    )


def times_in_words(start: datetime, end: datetime) -> str:
    """Such as "Mon 1 Mar 06:00 to 09:10". An end on another day names that day."""
    until = f"{end:%H:%M}" if end.date() == start.date() else wording.moment(end)
    return f"{wording.moment(start)} to {until}"


def faults_in(
    problem: Problem,
    rows: Sequence[Actual],
    until: datetime | None,
    lot_items: Mapping[str, str],
    was_possible: Callable[[Actual], bool] | None = None,
) -> list[Fault]:
    """Return what cannot be so, by row. ``lot_items`` has the item of each known lot, by its id.

    A row that ended before the problem's past begins is not checked for its order, and may be of
    an item or a line that has been deleted. So may any row that ``was_possible`` in its time.
    """
    since = problem.filled_since or problem.periods[0].start
    recent = {
        index: row
        for index, row in enumerate(rows)
        if since is None or minutes_between(since, row.end, problem.time_zone) >= 0
    }
    faults = list(_overlaps(problem, rows))
    for index, row in enumerate(rows):
        faults += _wrong_times(problem, index, row, until)
        if not (was_possible and was_possible(row)):
            faults += _wrong_item(problem, index, row, must_be_listed=index in recent)
    faults += _wrong_orders(recent, lot_items)
    return sorted(faults, key=lambda fault: fault.record or 0)


def too_fast(problem: Problem, rows: Sequence[Actual]) -> Iterator[Fault]:
    """Yield a warning for each row with far more than its line can fill in that time.

    A row that takes no time is a booking of a quantity, and says nothing of the speed.
    """
    data = problem.arrays
    for row in dict.fromkeys(rows):
        m, j = data.line_index.get(row.line), data.item_index.get(row.item)
        minutes = minutes_between(row.start, row.end, problem.time_zone)
        if m is None or j is None or minutes <= 0:
            continue
        needed = row.quantity * float(data.lines[m].minutes_per_unit[j])
        if needed >= max(_TOO_FAST * minutes, minutes + _ROUGH_MINUTES):
            usual = wording.units(row.quantity * minutes / needed, problem.unit)
            message = (
                f"The row of {row_in_words(row)} is {needed / minutes:,.0f} times this line's "
                f"speed: it fills about {usual} in that time."
            )
            yield _fault(rows.index(row), "Quantity", message, "Check the quantity and the times.")


def _fault(index: int, column: str, message: str, remedy: str) -> Fault:
    return Fault(sheet="Actuals", record=index, column=column, message=message, remedy=remedy)


def _overlaps(problem: Problem, rows: Sequence[Actual]) -> Iterator[Fault]:
    """A row that is repeated counts once, and one that filled nothing takes no time."""

    def minute(moment: datetime) -> float:
        return minutes_between(rows[0].start, moment, problem.time_zone)

    distinct = {row: index for index, row in reversed(list(enumerate(rows))) if row.quantity}
    latest: dict[str | None, Actual] = {}  # on each line, the row that ends last so far
    for row in sorted(
        distinct, key=lambda row: (minute(row.start), minute(row.end), distinct[row])
    ):
        line = row.line if problem.has_several_lines else None
        other = latest.get(line)
        if other and minute(row.start) < minute(other.end):
            message = f"The row of {row_in_words(row)} overlaps that of {row_in_words(other)}."
            remedy = "A line fills one item at a time. Correct the times, or remove one row."
            yield _fault(distinct[row], "From", message, remedy)
        if other is None or minute(row.end) > minute(other.end):
            latest[line] = row


def _wrong_times(
    problem: Problem, index: int, row: Actual, until: datetime | None
) -> Iterator[Fault]:
    if minutes_between(row.start, row.end, problem.time_zone) < 0:
        message = f"The row of {row_in_words(row)} ends before it starts."
        yield _fault(index, "To", message, "Enter a later To.")
    elif until and minutes_between(until, row.end, problem.time_zone) > 0:
        is_all_later = minutes_between(until, row.start, problem.time_zone) > 0
        column, moment = ("From", row.start) if is_all_later else ("To", row.end)
        message = (
            f"{column} is {wording.moment(moment)}, but it is only {wording.moment(until)}."
            if moment.year == until.year
            else f"{column} is in {moment.year}, but it is only {wording.day_and_year(until)}."
        )
        yield _fault(
            index, column, message, "Correct the time, or report only what was filled by then."
        )


def _wrong_item(problem: Problem, index: int, row: Actual, must_be_listed: bool) -> Iterator[Fault]:
    data = problem.arrays
    m, j = data.line_index.get(row.line), data.item_index.get(row.item)
    if m is not None and j is not None:
        if not data.lines[m].can_make[j]:
            message = f"{data.lines[m].name} cannot make '{row.item}'."
            remedy = "Correct the line or the item, or list the two in Line items."
            yield _fault(index, "Item", message, remedy)
    elif must_be_listed and j is None:
        message = f"The item '{row.item}' is not in Items."
        yield _fault(index, "Item", message, "Correct the name, or add it there.")
    elif must_be_listed:
        message = f"The line '{row.line}' is not in Lines." if row.line else "The row has no line."
        yield _fault(index, "Line", message, "Enter one of the plant's lines.")


def _wrong_orders(rows: Mapping[int, Actual], lot_items: Mapping[str, str]) -> Iterator[Fault]:
    lots, unknown = {_order_key(lot): lot for lot in lot_items}, 0
    for index, row in rows.items():
        if not (key := _order_key(row.order or "")):
            continue
        if key not in lots:
            unknown += 1
            near = difflib.get_close_matches(key, lots, 1) if unknown <= _MOST_SUGGESTIONS else []
            guess = f"Did you mean '{lots[near[0]]}'? " if near else ""
            remedy = f"{guess}Enter the lot's id as it is printed, or leave it blank."
            yield _fault(index, "Order", f"No lot has the order number '{row.order}'.", remedy)
        elif (item := lot_items[lots[key]]) != row.item:
            message = f"The order '{lots[key]}' is for '{item}', and not for '{row.item}'."
            yield _fault(index, "Order", message, "Correct the order or the item.")
