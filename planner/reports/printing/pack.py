"""The pages of the print pack, in order."""

from collections import defaultdict

from planner.core import wording
from planner.core.checker import Report
from planner.core.evaluation import Evaluation
from planner.core.timeline import Stop, TimedLot
from planner.reports import tables
from planner.reports.printing.line_pages import line_page
from planner.reports.printing.print_page import Group, Heading, PrintPage, Row
from planner.reports.printing.syrup_pages import syrup_page
from planner.reports.summary import late_sentence, rule_sentences, summary_title
from planner.reports.times import stops_by_lot

BROKEN = "This plan breaks rules. See the summary."


def floor_pages(evaluation: Evaluation) -> list[PrintPage]:
    """For each period, a page for each line and one for the syrup room."""
    problem, pages = evaluation.problem, []
    lots: dict[tuple[str, str | None], dict[TimedLot, list[Stop]]] = defaultdict(dict)
    for lot, stops in stops_by_lot(evaluation).items():
        lots[lot.period, lot.line][lot] = stops
    tanks = tables.tank_table(evaluation)
    for period in problem.periods:
        for line in problem.arrays.lines:
            pages.append(line_page(evaluation, period, line.name, lots[period.name, line.name]))
        if problem.has_syrup:
            pages.append(syrup_page(evaluation, period, tanks))
    return pages


def summary_page(report: Report) -> PrintPage:
    evaluation, problem = report.evaluation, report.evaluation.problem
    notes = (
        wording.plant_in_words(problem),
        f"Total cost {wording.money(evaluation.cost.total, problem.currency)}. "
        f"Demand on time {wording.percent(evaluation.on_time_share)}.",
        *rule_sentences(report),
        late_sentence(evaluation),
    )
    late = tables.late_table(evaluation)
    item, first, most, caught_up, owed = late.columns
    headings = (
        Heading("", 0),
        Heading(item, 40),
        Heading(first, 14),
        Heading(most, 12, "number"),
        Heading(caught_up, 16),
        Heading(owed, 14, "number"),
    )
    rows = tuple(Row(tuple(cells)) for cells in late.itertuples(index=False))
    groups = (Group("", rows),) if rows else ()
    return PrintPage("summary", summary_title(evaluation), notes, headings, groups)
