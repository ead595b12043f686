"""The change sheet: what a shift must do otherwise after a replan."""

from collections import defaultdict

from planner.core import wording
from planner.replanning import answer
from planner.replanning.changes import Changes, LotChange
from planner.reports import tables
from planner.reports.printing.print_page import Group, Heading, PrintPage, Row
from planner.reports.printing.syrup_pages import syrup_page


def change_pages(changes: Changes, reason: str) -> list[PrintPage]:
    """Return a page of the lots, one of the orders that slip, and the syrup room's new page."""
    new, problem = changes.new, changes.new.problem
    pages = [_lots_page(changes, reason)]
    if changes.slips:
        order, item, quantity, *days = answer.SLIP_HEADINGS
        headings: tuple[Heading, ...] = (Heading("", 0), Heading(order, 16), Heading(item, 30))
        headings += (Heading(quantity, 10, "number"), *(Heading(x, 12, "time") for x in days))
        rows = tuple(Row(answer.slip_row(slip)) for slip in changes.slips)
        note = f"Quantities are in {problem.unit}."
        pages.append(PrintPage("orders", "Orders that slip", (note,), headings, (Group("", rows),)))
    if problem.has_syrup and new.lots:
        period = problem.periods[problem.arrays.period_index[new.lots[0].period]]
        pages.append(syrup_page(new, period, tables.tank_table(new)))
    return pages


def _lots_page(changes: Changes, reason: str) -> PrintPage:
    problem = changes.new.problem
    by_line: dict[str | None, list[Row]] = defaultdict(list)
    for change in changes.for_the_shift:
        for place in {
            place.line: place for place in (change.before, change.after) if place
        }.values():
            by_line[place.line].append(_row(changes, change, place.line))
    groups = tuple(
        Group(wording.one_line(line.name) if problem.has_several_lines else "", tuple(rows))
        for line in problem.arrays.lines
        if (rows := by_line[line.name])
    )
    notes = [f"{wording.one_line(reason)}.", *answer.answer_lines(changes)]
    same = [str(line.name) for line in problem.arrays.lines if not by_line[line.name]]
    if same and problem.has_several_lines:
        notes.append(f"Nothing changes for now on {', '.join(same)}.")
    headings = (
        Heading("", 0),
        Heading("Lot id", 14, "code"),
        Heading("Item", 30),
        Heading(f"Plan ({problem.unit})", 10, "number"),
        Heading("Change", 16),
        Heading("Was", 28),
        Heading("Now", 28),
    )
    since = f" from {wording.moment(problem.plan_from)}" if problem.plan_from else ""
    return PrintPage("line", f"Change sheet{since}", tuple(notes), headings, groups)


def _row(changes: Changes, change: LotChange, line: str | None) -> Row:
    """A lot that goes to another line is listed under both."""
    places = change.before, change.after
    was, now = (answer.place_in_words(x, with_line=bool(x and x.line != line)) for x in places)
    quantity = change.after.quantity if change.after else 0.0
    words = answer.change_in_words(changes, change)
    return Row((change.id, change.item, quantity, words, was, now))
