"""What an upload leaves of the plant's periods when a replan reads it: all of them.

Only the moment of the replan says which periods are over, so no file drops one or brings one back.
"""

from datetime import datetime

from planner.workbook.assembly.matrices import Filled, filled
from planner.workbook.assembly.order_weeks import dues_of
from planner.workbook.assembly.periods import PeriodFinder
from planner.workbook.assembly.references import Resolver
from planner.workbook.assembly.spreading import coarse_spans
from planner.workbook.assembly.values import ValueReader
from planner.workbook.cells.dates import AmbiguousDate
from planner.workbook.cells.names import Names, fold, label, listed
from planner.workbook.cells.period_labels import in_time_order, looks_like_a_period
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Cross, Records, Row, value_of


def join_periods(periods: Records, current: Records, log: Log) -> list[str]:
    """Add the current periods that an uploaded table lacks. Return those of its that are past."""
    rows = periods.rows + current.rows
    times = (value_of(row, name) for row in rows for name in ("Start", "End"))
    if not current.rows or not all(isinstance(time, datetime) for time in times):
        return []

    def is_same(one: Row, other: Row) -> bool:
        has_its_name = fold(label(value_of(one, "Period"))) == fold(
            label(value_of(other, "Period"))
        )
        starts, ends = ([value_of(row, name) for row in (one, other)] for name in ("Start", "End"))
        return has_its_name or max(starts) < min(ends)

    begins = value_of(current.rows[0], "Start")
    past = [value_of(row, "Period") for row in periods.rows if value_of(row, "End") <= begins]
    given = [row for row in periods.rows if value_of(row, "End") > begins]
    kept = [row for row in current.rows if not any(is_same(row, other) for other in given)]
    periods.rows = sorted(given + kept, key=lambda row: value_of(row, "Start"))
    if past:
        log.notice(periods.origin, f"These periods are over, and were left out: {listed(past)}.")
    if kept:
        names = listed(value_of(row, "Period") for row in kept)
        log.notice(periods.origin, f"These periods are not here, and stay as they were: {names}.")
    return past


def leave_out_the_past(demand: Cross, periods: Records, values: ValueReader, log: Log) -> None:
    """Leave out what the files have for periods that are over.

    An export may still begin with last week. What is overdue by its date is asked about.
    """
    at, finder = demand.origin, PeriodFinder(periods, values, log)
    if not periods.rows or dues_of(demand, values):
        return
    finder.settle_kind(at, demand.columns)
    spread = coarse_spans(demand, finder)
    heads = {label(head.value): head.value for head in demand.columns}
    heads = {
        t: value for t, value in heads.items() if looks_like_a_period(value) and t not in spread
    }
    order = (in_time_order(list(heads)) or [list(heads)])[0]
    try:
        names = [finder.find(at, heads[text]) for text in order]
    except AmbiguousDate:
        return  # named with its cell when the demand is read
    first = finder.names.names[0]
    leading = order[: names.index(first)] if first in names else []
    past = [
        text
        for text, name in zip(order, names, strict=True)
        if name is None and (text in leading or finder.place(at, heads[text]) < 0)
    ]
    if past and (spread or len(past) < len(heads)):  # a file with nothing else is stale
        demand.columns = [head for head in demand.columns if label(head.value) not in past]
        demand.entries = [entry for entry in demand.entries if label(entry[1].value) not in past]
        log.notice(at, f"These periods are over, so their demand was left out: {listed(past)}.")


def keep_forecast(
    demand: Filled, current: Cross, items: Names, finder: PeriodFinder, values: ValueReader
) -> None:
    """Give the periods that a file does not mention the demand that they have."""
    unheard = Log()  # an item that the upload removes takes its demand along
    earlier = filled(current, Resolver(items, finder, unheard), values, {}, unheard)
    demand.cells |= {
        key: cell for key, cell in earlier.cells.items() if key[1] not in demand.columns
    }
