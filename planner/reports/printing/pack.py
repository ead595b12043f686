"""The pages of the print pack, in order."""

from collections import defaultdict

from planner.core import wording
from planner.core.checker import Report
from planner.core.evaluation import Evaluation
from planner.core.timeline import Stop, TimedLot
from planner.reports import tables
from planner.reports.order_service import order_service
from planner.reports.past import begun_in_words, is_over
from planner.reports.printing.line_pages import line_page
from planner.reports.printing.order_pages import LATE_HEADINGS, late_rows, order_pages
from planner.reports.printing.print_page import Group, Heading, PrintPage, Row
from planner.reports.printing.syrup_pages import syrup_page
from planner.reports.stock_warnings import stock_warnings
from planner.reports.summary import MOST_LATE_ORDERS, late_sentence, rule_sentences, summary_title
from planner.reports.times import stops_by_lot

BROKEN = "This plan breaks rules. See the summary."


def floor_pages(evaluation: Evaluation) -> list[PrintPage]:
    """For each period, a page for each line, one for the syrup room and one for the orders.

    Where the first period's work is over, only a page that still has something to say is kept.
    """
    problem, pages = evaluation.problem, list[PrintPage]()
    lots: dict[tuple[str, str | None], dict[TimedLot, list[Stop]]] = defaultdict(dict)
    for lot, stops in stops_by_lot(evaluation).items():
        lots[lot.period, lot.line][lot] = stops
    tanks, orders = tables.tank_table(evaluation), order_pages(evaluation)
    for t, period in enumerate(problem.periods):
        lines = [use.line.name for use in evaluation.lines if not is_over(problem, use, t)]
        pages += (line_page(evaluation, period, line, lots[period.name, line]) for line in lines)
        if problem.has_syrup:
            page = syrup_page(evaluation, period, tanks)
            if lines or page.notes[1:]:
                pages.append(page)
        if t in orders:
            pages.append(orders.pop(t))
    return [*pages, *orders.values()]


def summary_page(report: Report) -> PrintPage:
    evaluation, problem = report.evaluation, report.evaluation.problem
    notes = [
        f"{wording.plant_in_words(problem)} {begun_in_words(problem)}".strip(),
        f"Total cost {wording.money(evaluation.cost.total, problem.currency)}. "
        f"Demand on time {wording.percent(evaluation.on_time_share)}.",
        *rule_sentences(report),
        *stock_warnings(evaluation),
    ]
    if problem.orders:
        notes.insert(0, late_sentence(evaluation))
        if len(order_service(evaluation).late) > MOST_LATE_ORDERS:
            notes.append(f"These are the worst {MOST_LATE_ORDERS}. Each period's orders follow.")
        headings, rows = LATE_HEADINGS, late_rows(evaluation, MOST_LATE_ORDERS)
    else:
        notes.append(late_sentence(evaluation))
        headings, rows = _late_items(evaluation)
    groups = (Group("", rows),) if rows else ()
    return PrintPage("summary", summary_title(evaluation), tuple(notes), headings, groups)


def _late_items(evaluation: Evaluation) -> tuple[tuple[Heading, ...], tuple[Row, ...]]:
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
    return headings, tuple(Row(tuple(cells)) for cells in late.itertuples(index=False))
