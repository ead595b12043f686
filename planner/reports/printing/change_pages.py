"""The change sheet: what a shift must do otherwise after a replan."""

from collections import defaultdict
from collections.abc import Iterator

from planner.core import wording
from planner.core.calendar import MINUTES_A_DAY
from planner.replanning import answer
from planner.replanning.changes import LotChange, LotPlace, PlanChanges
from planner.reports import tables
from planner.reports.changed_lots import LotQuantities
from planner.reports.printing.print_page import Group, Heading, PrintPage, Row
from planner.reports.printing.syrup_pages import syrup_page


def change_pages(changes: PlanChanges, reason: str) -> list[PrintPage]:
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


def _lots_page(changes: PlanChanges, reason: str) -> PrintPage:
    problem, lots = changes.new.problem, changes.for_the_shift
    quantities = LotQuantities(changes, lots)
    alerts = [answer.service_in_words(changes), *changes.lost_syrup] * answer.is_bad_news(changes)
    notes = [f"{wording.one_line(reason)}."]
    notes += (words for words in answer.answer_lines(changes) if words not in alerts)
    changed = {place.line for lot in lots for place in _places(lot)}
    same = [str(line.name) for line in problem.arrays.lines if line.name not in changed]
    if same and problem.has_several_lines:
        notes.append(f"Nothing changes for now on {', '.join(same)}.")
    if lots:
        notes.append(f"Quantities are in {problem.unit}.")
    headings = (
        Heading("", 14 * (problem.is_dated or problem.has_several_lines)),
        Heading("Lot id", 14, "code"),
        Heading("Item", 30),
        *(Heading(name, 9, "number") for name in quantities.headings),
        Heading("Change", 13, "code"),
        *(Heading(name, 21, "time") for name in ("Was", "Now")),
    )
    since = f" from {wording.moment(problem.plan_from)}" if problem.plan_from else ""
    groups = tuple(_groups(changes, quantities))
    return PrintPage("line", f"Change sheet{since}", tuple(notes), headings, groups, tuple(alerts))


def _groups(changes: PlanChanges, quantities: LotQuantities) -> Iterator[Group]:
    """Yield the lines' changes of the next 24 hours, and then their later ones.

    The line that changes soonest comes first. A lot that goes to another line is listed under both.
    """
    problem = changes.new.problem
    entries = [
        (changes.minutes_until(*(x for x in _places(change) if x.line == line)), line, change)
        for change in changes.for_the_shift
        for line in dict.fromkeys(place.line for place in _places(change))
    ]
    sections: dict[tuple[bool, str | None], list[LotChange]] = defaultdict(list)
    for minutes, line, change in sorted(entries, key=lambda entry: entry[0]):
        sections[minutes < MINUTES_A_DAY, line].append(change)
    for (is_urgent, line), lots in sections.items():
        if not is_urgent:  # these are read as the line's new running order
            lots.sort(key=lambda x: changes.minutes_until(_last_place(x, line)))
        parts = ["Next 24 hours" if is_urgent else "After that"] * problem.is_dated
        parts += [wording.one_line(line)] * problem.has_several_lines
        yield Group(": ".join(parts), tuple(_row(changes, quantities, x, line) for x in lots))


def _places(change: LotChange) -> list[LotPlace]:
    return [place for place in (change.before, change.after) if place]


def _last_place(change: LotChange, line: str | None) -> LotPlace:
    return [place for place in _places(change) if place.line == line][-1]


def _row(
    changes: PlanChanges, quantities: LotQuantities, change: LotChange, line: str | None
) -> Row:
    """Return the lot's row. Its words are broken into lines, to leave room for the item's name."""
    words = answer.change_in_words(changes, change).replace(", ", ",\n")
    was, now = (_place_cell(place, line) for place in (change.before, change.after))
    return Row((change.id, change.item, *quantities.of(change), words, was, now))


def _place_cell(place: LotPlace | None, line: str | None) -> str:
    if place is None:
        return ""
    when = place.when.replace(" to ", "\nto ") if place.starts else place.when
    return when if place.line == line else f"{wording.one_line(place.line)}\n{when}"
