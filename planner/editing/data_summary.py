"""The data in a form that can be checked at a glance: totals, load, and what has changed."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np

from planner.core import wording
from planner.core.arrays import Floats, tolerance
from planner.core.problem import Problem
from planner.workbook import schema
from planner.workbook.assembly.order_weeks import FAR_OFF

_EVENING_ROUNDS = 300
_LISTED = 4
_PAIRED = ((schema.LINE_ITEMS, 2), (schema.LINE_PERIODS, 2), (schema.RECIPES, 2))


@dataclass(frozen=True)
class Change:
    what: str
    before: float
    now: float


def filling_minutes(problem: Problem) -> Floats:
    """By [line, period], to fill each period's demand. An item that several lines can make is
    shared among them so as to even out their loads over the horizon.
    """
    data = problem.arrays
    capacity = np.array([line.capacity.sum() for line in data.lines]).clip(min=1e-9)
    speeds = np.array([line.minutes_per_unit * line.can_make for line in data.lines])
    able = np.array([line.can_make for line in data.lines])
    shares, total = able.astype(float), data.demand.sum(axis=1)
    for _ in range(_EVENING_ROUNDS):
        shares /= shares.sum(axis=0).clip(min=1e-300)
        loads = (shares * speeds) @ total / capacity
        shares = able * (shares / np.sqrt(loads.clip(min=1e-9))[:, None]).clip(min=1e-100)
    return (shares / shares.sum(axis=0).clip(min=1e-300) * speeds) @ data.demand


def ordered_by_period(problem: Problem) -> Floats:
    """Return what is ordered for each period. What is overdue counts in the first."""
    totals = np.zeros(len(problem.periods))
    if daily := problem.arrays.daily:
        for need in (need for own in daily.needs for need in own if need.order >= 0):
            totals[daily.days.periods[need.day]] += need.quantity
    return totals


def orders_in_words(problem: Problem) -> Iterator[str]:
    """Yield what is planned of the orders and the forecast, and what is overdue or not planned."""
    if not problem.orders or not (daily := problem.arrays.daily):
        return

    def lines(is_meant: Callable[[date], bool]) -> str:
        own = [o for o, due in zip(problem.orders, daily.due_dates, strict=True) if is_meant(due)]
        quantity = wording.quantity(sum(order.quantity for order in own), problem.unit)
        return f"{wording.count(len(own), 'order line')} for {quantity}"

    first, last = daily.days.dates[0], daily.days.dates[-1]
    yield f"Planned by the day: {lines(lambda due: due <= last)}."
    if min(daily.due_dates) < first:
        yield f"Of these, overdue and due on the first day: {lines(lambda due: due < first)}."
    shipped = {(x.number, x.item, x.due) for x in problem.shipped_so_far}
    if twice := sum((x.number, x.item, x.due) in shipped for x in problem.orders):
        yield (
            f"Also in Shipped so far, wholly or in part: {wording.count(twice, 'order line')}. A "
            "replan counts each once, but Solve plans all that is in Orders."
        )
    if max(daily.due_dates) > last:
        yield f"Due after the last period, and not planned: {lines(lambda due: due > last)}."
    if forecast := float(np.sum(problem.demand)):
        rest = float(problem.arrays.demand.sum() - ordered_by_period(problem).sum())
        when = (
            "in equal parts each working day"
            if problem.demand_due == "daily"
            else "at each period's end"
        )
        yield (
            f"The orders leave {wording.number(rest)} of the forecast's "
            f"{wording.quantity(forecast, problem.unit)}, item by item and period by period. "
            f"That is planned too, and due {when}."
        )
    else:
        yield "There is no forecast, so only the orders are planned. Upload one, or fill in Demand."


def far_off_orders(problem: Problem) -> list[str]:
    """Name the order lines that are due so long after the last period that it may be a slip."""
    if not (daily := problem.arrays.daily):
        return []
    return [
        f"{order.number} ({order.item}, {due})"
        for order, due in zip(problem.orders, daily.due_dates, strict=True)
        if due - daily.days.dates[-1] > FAR_OFF
    ]


def largest_changes(before: Problem, now: Problem) -> list[Change]:
    """The demand that differs by most units, then the other numbers that differ by most times."""
    old, new = before.arrays, now.arrays
    items = [item for item in new.item_index if item in old.item_index]
    periods = [period for period in new.period_index if period in old.period_index]
    was, are = (
        data.demand[[data.item_index[j] for j in items]][:, [data.period_index[t] for t in periods]]
        for data in (old, new)
    )
    largest = np.argsort(-abs(are - was), axis=None, kind="stable")[:_LISTED]
    demand = [
        Change(f"Demand for {items[j]} in {periods[t]}", float(was[j, t]), float(are[j, t]))
        for j, t in (divmod(int(cell), len(periods)) for cell in largest)
    ]
    numbers = dict(_numbers(before))
    others = [
        Change(what, numbers[what], value) for what, value in _numbers(now) if what in numbers
    ]
    others = sorted(filter(_differs, others), key=_times, reverse=True)
    return [*filter(_differs, demand), *others[:_LISTED]]


def _numbers(problem: Problem) -> Iterator[tuple[str, float]]:
    """Those of the tables whose rows have names."""
    for sheet, width in (*((name, 1) for name in schema.LISTS), *_PAIRED):
        columns = schema.SHEETS[sheet].columns
        for record in getattr(problem, schema.RECORD_FIELDS[sheet]):
            whose = ", ".join(getattr(record, column.field) for column in columns[:width])
            for column in columns[width:]:
                if column.is_numeric and (value := getattr(record, column.field)) is not None:
                    yield f"{column.name} of {whose} ({sheet})", value


def _differs(change: Change) -> bool:
    return abs(change.now - change.before) > tolerance(change.before) * min(change.before, 1.0)


def _times(change: Change) -> float:
    """To or from 0 ranks as a doubling, below a slip of units such as hours for minutes."""
    low, high = sorted((change.before, change.now))
    return high / low if low and math.isfinite(high) else 2.0
