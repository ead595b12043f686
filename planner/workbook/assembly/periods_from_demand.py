"""Decides what the periods follow: the forecast in Demand or, where there is none, the orders."""

from datetime import datetime
from functools import partial

from planner.core import wording
from planner.workbook.assembly import order_weeks
from planner.workbook.assembly.horizon import later_rows, move_on, period_rows, roll_periods
from planner.workbook.assembly.order_weeks import Due, Dues
from planner.workbook.assembly.periods import PeriodFinder
from planner.workbook.assembly.spreading import coarse_spans
from planner.workbook.assembly.values import ValueReader
from planner.workbook.formats.grid import Cell
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Cross, Records, Row, value_of

_KEEP, _CLEAR = "Keep it as the forecast", "Clear it: it was a list of orders"
_ONLY_LIST, _ADD_PERIODS = "List them, but do not plan them", "Add periods for them"


def follow_demand(
    periods: Records, demand: Cross, values: ValueReader, log: Log, *, keeps_all: bool
) -> list[str]:
    """Take the periods from Demand, or move old ones on to a new file's. Give the names dropped.

    If it ``keeps_all``, periods are only added.
    """
    at, finder = demand.origin, PeriodFinder(periods, values, log)
    # A plant's file and a later demand file are read as if one were uploaded after the other.
    is_later = demand.replaces and demand.replaces.file == periods.origin.file
    if periods.rows and (not at.file or (periods.origin.file and not is_later)):
        return []
    dues = order_weeks.dues_of(demand, values)
    if periods.rows and not (finder.spans and dues and not coarse_spans(demand, finder)):
        return roll_periods(periods, demand, values, log, keeps_all=keeps_all) or []
    if not dues:
        periods.rows = period_rows(demand, values)
        return []
    far = order_weeks.far_off(dues, finder)
    if far and order_weeks.are_left_out(far, dues, at, log):
        dues = _without(dues, far)
        demand.columns = list(dues)
        demand.entries = [entry for entry in demand.entries if entry[1] in dues]
    if periods.rows:
        return order_weeks.follow_dues(periods, dues, at, values, log, keeps_all=keeps_all) or []
    periods.rows = order_weeks.whole_weeks(dues, at, log)
    return []


def stays_the_forecast(demand: Cross, orders: Records, values: ValueReader, log: Log) -> bool:
    """Ask until it is confirmed, as Demand may be an earlier list of orders."""
    total = wording.number(values.total(demand, (entry[2] for entry in demand.entries)))
    question = f"The plant's Demand, {total} in all, counts as the forecast. Is it one?"
    ask = partial(log.ask, orders.origin, "forecast", question, [_KEEP, _CLEAR])
    if (answer := ask()) == _KEEP:
        return True
    if answer == _CLEAR:
        ask(remember=False)  # or next week's orders would clear a true forecast
        log.notice(orders.origin, f"Demand was cleared, as you chose. It held {total}.")
        return False
    text = (
        f"Demand, {total} in all, stays and counts as the forecast, which these orders use up. "
        "If it was an earlier list of orders, clear it, or what has shipped is planned again."
    )
    log.notice(orders.origin, text)
    return True


def follow_orders(
    periods: Records,
    orders: Records,
    demand: Cross | None,
    values: ValueReader,
    log: Log,
    *,
    keeps_all: bool,
) -> list[str]:
    """As ``follow_demand``. ``demand`` is the forecast, whose periods orders never drop."""
    at, finder = orders.origin, PeriodFinder(periods, values, log)
    dues = {
        row["Due"]: Due(due.date(), _quantity_in(row))
        for row in orders.rows
        if isinstance(due := value_of(row, "Due"), datetime)
    }
    is_with_periods = at.file == periods.origin.file
    if not at.file or not dues or (is_with_periods and periods.rows and demand):
        return []
    order_weeks.date_by_names(periods, finder, log)
    if periods.rows and (is_with_periods or not finder.spans):
        return []
    if far := order_weeks.far_off(dues, finder):
        lost = set(far)
        if order_weeks.are_left_out(far, dues, at, log):
            orders.rows = [row for row in orders.rows if row["Due"] not in lost]
        dues = _without(dues, far)
    if not periods.rows:
        periods.rows = order_weeks.whole_weeks(dues, at, log)
        return []
    if demand is None:
        return order_weeks.follow_dues(periods, dues, at, values, log, keeps_all=keeps_all) or []
    if later := sorted(day for day, _ in dues.values() if day >= finder.spans[-1][1].date()):
        rows = wording.count(len(later), "row")
        question = f"Due after the last period, up to {later[-1]}: {rows}. Should they be planned?"
        if log.ask(at, "later orders", question, [_ONLY_LIST, _ADD_PERIODS]) == _ADD_PERIODS:
            added = later_rows(periods.rows[-1], sorted(set(later)), finder, True, at, log)
            move_on(periods, added or [], 0, at, log)
    return []


def _quantity_in(row: Row) -> float:
    return quantity if isinstance(quantity := value_of(row, "Quantity"), float) else 0.0


def _without(dues: Dues, cells: list[Cell]) -> Dues:
    lost = set(cells)
    return {cell: due for cell, due in dues.items() if cell not in lost}
