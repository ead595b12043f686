"""The production orders as one flat table, for an ERP system."""

import csv
import io
from datetime import datetime
from decimal import Decimal

from planner.core.evaluation import Evaluation
from planner.core.wording import one_line
from planner.reports.stamp import Stamp
from planner.reports.tables import short_quantities
from planner.reports.times import elapsed_span, time_at, time_heading

_FORMULA_STARTS = ("=", "+", "-", "@")


def orders_csv(evaluation: Evaluation, stamp: Stamp) -> bytes:
    """A row for each lot that makes something. UTF-8, with the mark by which Excel knows it."""
    problem = evaluation.problem
    line = ["Line"] * bool(problem.lines)
    times = [time_heading(problem, name) for name in ("Start", "End")]
    columns = ["Order", "Period", *line, "Item", "Quantity", "Unit", *times, "Plan", "Version"]
    rows: list[list[object]] = [list(columns)]
    for lot, quantity in zip(evaluation.lots, short_quantities(evaluation), strict=True):
        if quantity:
            span = elapsed_span(evaluation, lot.period, lot.line, lot.start, lot.end)
            rows.append(
                [
                    *(evaluation.ids[lot], lot.period, *(lot.line for _ in line)),
                    *(lot.item, quantity, problem.unit),
                    *(time_at(problem, lot.period, at) for at in span),
                    *(stamp.name, stamp.version),
                ]
            )
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def _cell(value: object) -> object:
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}"
    if isinstance(value, float):
        return Decimal(repr(value).removesuffix(".0"))
    if isinstance(value, str):  # the apostrophe keeps a spreadsheet from running it
        return "'" * value.lstrip().startswith(_FORMULA_STARTS) + one_line(value)
    return value
