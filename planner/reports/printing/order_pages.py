"""The orders in the print pack: those that are late, and each period's by the day."""

from collections import defaultdict
from datetime import date

from planner.core import wording
from planner.core.evaluation import Evaluation
from planner.core.problem import Order
from planner.reports.order_service import Outcome, order_service
from planner.reports.printing.print_page import Cell, Group, Heading, PrintPage, Row, period_title

_ORDERED = (
    Heading("", 0),
    Heading("Order", 16),
    Heading("Item", 30),
    Heading("Quantity", 10, "number"),
)
LATE_HEADINGS: tuple[Heading, ...] = (
    *_ORDERED,
    Heading("Due", 12, "time"),
    Heading("Complete", 12, "time"),
    Heading("Delay", 24),
)
_HEADINGS = (*_ORDERED, Heading("Status", 14), Heading("Served by", 40))


def late_rows(evaluation: Evaluation, most: int) -> tuple[Row, ...]:
    """Return the worst of the late order lines, under ``LATE_HEADINGS``."""
    service, rows = order_service(evaluation), []
    for k in service.late[:most]:
        line = service.lines[k]
        complete = wording.day(line.complete) if line.complete else Outcome.OPEN.value
        delay = service.with_cause(k, service.lateness(k))
        rows.append(Row((*_ordered(line.order), wording.day(line.due), complete, delay)))
    return tuple(rows)


def order_pages(evaluation: Evaluation) -> dict[int | None, PrintPage]:
    """Return a page for each period in which orders are due, by its index.

    Overdue orders are on the first period's page, and those that are not planned under ``None``.
    """
    if (shipping := evaluation.shipping) is None:
        return {}
    service, days = order_service(evaluation), shipping.days
    by_period: dict[int | None, dict[date, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for k, line in sorted(enumerate(service.lines), key=lambda pair: pair[1].due):
        t = int(days.periods[max(days.index(line.due), 0)]) if line.is_planned else None
        status = service.lateness(k) if line.is_late else service.outcomes[k].value
        sources = "\n".join(service.sources(k))
        by_period[t][line.due].append(
            Row((*_ordered(line.order), service.with_cause(k, status), sources))
        )
    pages = {}
    for t, by_day in by_period.items():
        when = "due after the last period"
        if t is not None:
            when = period_title(evaluation.problem, evaluation.problem.periods[t])
        lines = wording.count(sum(map(len, by_day.values())), "order line")
        groups = tuple(
            Group(f"Due on {wording.day_and_year(day)}", tuple(rows))
            for day, rows in by_day.items()
        )
        note = f"{lines}. Quantities are in {evaluation.problem.unit}."
        pages[t] = PrintPage("orders", f"Orders: {when}", (note,), _HEADINGS, groups)
    return pages


def _ordered(order: Order) -> tuple[Cell, ...]:
    return wording.one_line(wording.order(order)), order.item, order.quantity
