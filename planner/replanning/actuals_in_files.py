"""What the actuals in a replan's files take out of the record, and what they leave unreported."""

from collections.abc import Iterator, Sequence

from planner.core import wording
from planner.core.actuals import Actuals, on_the_wall, row_in_words
from planner.core.calendar import plan_minute, without
from planner.core.errors import Fault
from planner.core.evaluation import evaluate
from planner.core.plan import Plan
from planner.core.problem import Actual, Problem
from planner.replanning.fills import between, planned_fills
from planner.workbook import schema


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
    problem: Problem, plan: Plan, new: Actuals, record: Actuals
) -> Iterator[str]:
    """Yield the lines that the ``new`` actuals leave out, and the filling before their rows.

    Both are taken to have run as planned, unless the whole ``record`` covers them.
    """
    named = {span.line for span in new.spans}
    others = [line.name for line in problem.lines if line.name not in named]
    if named and problem.has_several_lines and others:
        yield f"The files have no actuals for {wording.first_few(others)}."
    fills = planned_fills(evaluate(problem, plan)) if named else []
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
