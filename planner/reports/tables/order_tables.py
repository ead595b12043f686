"""The customers' orders, and how a plan serves them."""

import pandas as pd

from planner.core.evaluation import Evaluation
from planner.reports.order_service import order_service


def order_table(evaluation: Evaluation) -> pd.DataFrame:
    """Return every order line by its day, with what serves it. A row's label is its index."""
    service = order_service(evaluation)
    by_day = sorted(range(len(service.lines)), key=lambda k: service.lines[k].due)
    sources = ["; ".join(service.sources(k)) for k in by_day]
    return _table(evaluation, by_day).assign(**{"Served by": sources})


def late_order_table(evaluation: Evaluation) -> pd.DataFrame:
    """Return the late order lines, the worst first. A row's label is its index."""
    return _table(evaluation, order_service(evaluation).late)


def _table(evaluation: Evaluation, indices: list[int]) -> pd.DataFrame:
    service, rows = order_service(evaluation), []
    for k in indices:
        line, order = service.lines[k], service.lines[k].order
        ordered = [order.number, order.customer, order.item, order.quantity, line.due]
        status = service.with_cause(k, service.outcomes[k].value)
        rows.append([*ordered, line.complete, line.days_late or None, status])
    columns = ["Order", "Customer", "Item", "Quantity", "Due", "Complete", "Days late", "Status"]
    table = pd.DataFrame(rows, index=indices, columns=columns).astype({"Days late": float})
    has_customers = any(order.customer for order in evaluation.problem.orders)
    return table if has_customers else table.drop(columns="Customer")


def matching(table: pd.DataFrame, search: str) -> pd.DataFrame:
    """Return the rows whose text holds every word of the search, in either case."""
    if not (words := search.casefold().split()):
        return table
    rows = table.itertuples(index=False)
    texts = (" ".join(cell for cell in row if isinstance(cell, str)).casefold() for row in rows)
    return table.loc[[all(word in text for word in words) for text in texts]]
