"""What the actuals in files take out of the record, leave unreported, or take as not filled."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import timedelta

from planner.core import wording
from planner.core.actuals import Actuals, row_in_words, times_in_words, updated
from planner.core.calendar import Span, plan_minute, without
from planner.core.errors import Fault
from planner.core.plant_time import on_the_wall
from planner.core.problem import Actual, Problem
from planner.replanning.fills import Fill, between
from planner.workbook import schema

_LEAST_UNFILLED = timedelta(hours=2)  # of planned filling; less is a lag or a shifted changeover


def replaced_in_words(replaced: Sequence[Actual]) -> Iterator[str]:
    if replaced:
        rows = wording.first_few(map(row_in_words, replaced))
        yield f"The files' actuals replace these recorded rows: {rows}."


def lost_rows(replaced: Sequence[Actual], new: Actuals) -> Iterator[Fault]:
    """Yield a fault for each replaced row of which the new actuals cover less than half the time.

    The new rows then follow it rather than correct it, and what it filled would be lost.
    """
    starts = {span.line: on_the_wall(span.start) for span in new.spans}
    for row in replaced:
        start, end, since = on_the_wall(row.start), on_the_wall(row.end), starts[row.line]
        if since - start > end - since:
            message = (
                f"The files' rows start on {wording.moment(since)}, and would replace the whole "
                f"recorded row of {row_in_words(row)}."
            )
            remedy = f"Let them start at {end:%H:%M}, or include that row."
            yield Fault(sheet=schema.ACTUALS, message=message, remedy=remedy)


def unreported_in_words(
    problem: Problem, fills: Sequence[Fill], new: Actuals, record: Actuals
) -> Iterator[str]:
    """Yield the lines that the ``new`` actuals leave out, and the plan's ``fills`` before them.

    Both are taken to have run as planned, unless the whole ``record`` covers them.
    """
    named = {span.line for span in new.spans}
    others = [line.name for line in problem.lines if line.name not in named]
    if named and problem.has_several_lines and others:
        yield f"The files have no actuals for {wording.first_few(others)}."
    for line, start, _ in new.spans:
        own = [fill for fill in fills if fill.line == line]
        covered = [
            (plan_minute(problem, span.start), plan_minute(problem, span.end))
            for span in record.spans
            if span.line == line
        ]
        gaps = without([(0.0, plan_minute(problem, start))], covered)
        if assumed := sum(fill.quantity for gap in gaps for fill in between(own, *gap)):
            yield (
                f"{line or 'The line'} is taken to have filled "
                f"{wording.quantity(assumed, problem.unit)} as planned before its first row, on "
                f"{wording.moment(start)}. If it stood, enter that on the Actuals page."
            )


def unfilled_in_words(
    planned: Sequence[Actual], recorded: Actuals, new: Actuals, unit: str
) -> Iterator[str]:
    """Yield each long time in which the ``new`` actuals have no row for what was ``planned``.

    Times that were ``recorded`` already are left out, as is what the line made up at other times.
    """
    merged = updated(recorded, new)[0]
    for line, start, end in new.spans:
        whole = [(on_the_wall(start), on_the_wall(end))]
        lots, rows = ([x for x in some if x.line == line] for some in (planned, merged.rows))
        known = [
            (on_the_wall(x.start), on_the_wall(x.end)) for x in recorded.spans if x.line == line
        ]
        fresh, short = without(whole, known), defaultdict[str, float](float)
        for sign, some in ((1, lots), (-1, rows)):
            for part in _parts(some, fresh):
                short[part.item] += sign * part.quantity
        taken = [(on_the_wall(row.start), on_the_wall(row.end)) for row in rows]
        # From the last gap back, since what is missing in the end is what was planned last.
        gaps = []
        for gap in reversed(without(whole, taken)):
            lost = list(_at_most(_parts(lots, without([gap], known)), short))
            if sum((x.end - x.start for x in lost), timedelta()) >= _LEAST_UNFILLED:
                is_last = all(begins < gap[1] for begins, _ in taken)
                gaps.append(_gap_in_words(gap, lost, unit, is_last=is_last))
        yield from reversed(gaps)


def _parts(rows: Iterable[Actual], times: Sequence[Span]) -> Iterator[Actual]:
    """Yield the rows' parts within these times. A row goes at an even pace."""
    for row in rows:
        start, end = on_the_wall(row.start), on_the_wall(row.end)
        for since, until in times:
            first, last = max(start, since), min(end, until)
            if first < last or since <= start == end <= until:
                share = (last - first) / (end - start) if first < last else 1.0
                yield replace(row, start=first, end=last, quantity=share * row.quantity)


def _at_most(parts: Iterable[Actual], left: dict[str, float]) -> Iterator[Actual]:
    """Yield the parts, each cut to what is ``left`` of its item."""
    for part in parts:
        if (amount := min(part.quantity, left[part.item])) > 0:
            left[part.item] -= amount
            end = part.start + amount / part.quantity * (part.end - part.start)
            yield replace(part, end=end, quantity=amount)


def _gap_in_words(gap: Span, lost: Sequence[Actual], unit: str, *, is_last: bool) -> str:
    lots = defaultdict[str, float](float)
    for part in lost:
        lots[f"{part.item} (lot {part.order})" if part.order else part.item] += part.quantity
    when = f"after {wording.moment(gap[0])}" if is_last else f"from {times_in_words(*gap)}"
    listed = wording.first_few(f"{wording.units(amount)} of {lot}" for lot, amount in lots.items())
    return (
        f"{lost[0].line or 'The line'} has no row {when}, so the "
        f"{wording.units(sum(lots.values()), unit)} planned {'since' if is_last else 'then'} "
        f"are taken as not filled: {listed}."
    )
