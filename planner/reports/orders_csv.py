"""The production orders as one flat table, for an ERP system."""

import csv
import io
from datetime import datetime
from decimal import Decimal

from planner.core.evaluation import Evaluation
from planner.core.wording import one_line
from planner.reports.past import FILLED_HEADINGS, filled_before
from planner.reports.stamp import Stamp
from planner.reports.tables import short_quantities
from planner.reports.times import elapsed_span, time_at, time_heading

_FORMULA_STARTS = ("=", "+", "-", "@")
_DECIMALS = 4  # of a running lot's parts


def orders_csv(evaluation: Evaluation, stamp: Stamp) -> bytes:
    """Return a row for each lot that makes something, in UTF-8 with the mark that Excel needs.

    Quantity is the whole order's, so that an import does not shrink one that is running.
    """
    problem, filled = evaluation.problem, filled_before(evaluation)
    has_parts = problem.has_begun or bool(filled)
    line = ["Line"] * bool(problem.lines)
    times = [time_heading(problem, name) for name in ("Start", "End")]
    columns = ["Order", "Period", *line, "Item", "Quantity", "Unit", *times, "Plan", "Version"]
    rows: list[list[object]] = [[*columns, *FILLED_HEADINGS * has_parts]]
    for lot, quantity in zip(evaluation.lots, short_quantities(evaluation), strict=True):
        if quantity:
            span = elapsed_span(evaluation, lot.period, lot.line, lot.start, lot.end)
            whole, done, left = quantity, round(filled.get(lot, 0.0), _DECIMALS), quantity
            if done:
                whole = round(filled[lot] + lot.quantity, _DECIMALS)
                left = round(whole - done, _DECIMALS)
            rows.append(
                [
                    *(evaluation.ids[lot], lot.period, *(lot.line for _ in line)),
                    *(lot.item, whole, problem.unit),
                    *(time_at(problem, lot.period, at) for at in span),
                    *(stamp.name, stamp.version),
                    *(done, left) * has_parts,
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
