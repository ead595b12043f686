"""A plant's orders, forecast and stock as the three lists that an ERP system exports."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import datetime

from planner.core.problem import Problem


def export_files(plant: Problem) -> dict[str, bytes]:
    """Return the CSV files by their names."""
    orders = ((x.number, x.customer, x.item, x.quantity, x.due, x.late_cost) for x in plant.orders)
    forecast = (
        (item.name, period.start, quantity)
        for item, row in zip(plant.items, plant.demand, strict=True)
        for period, quantity in zip(plant.periods, row, strict=True)
    )
    stock = ((x.item, x.batch, x.quantity, x.best_before, x.status) for x in plant.stock_on_hand)
    return {
        "orders.csv": _csv(
            ("Sales order", "Customer", "Product", "Open quantity", "Delivery date", "Late cost"),
            orders,
        ),
        "forecast.csv": _csv(("Product", "Week starting", "Forecast"), forecast),
        "stock.csv": _csv(("Product", "Batch", "Quantity", "Best before", "Stock status"), stock),
    }


def _csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *(map(_cell, row) for row in rows)])
    return text.getvalue().encode("utf-8")


def _cell(value: object) -> object:
    if isinstance(value, datetime):
        return value.date()
    return f"{value:.10g}" if isinstance(value, float) else value
