"""The items and the orders whose lateness differs between two plans."""

from collections import defaultdict

import pandas as pd

from planner.core import wording
from planner.core.arrays import tolerance
from planner.core.evaluation import Evaluation

NEWLY_LATE, LATER, NO_LONGER_LATE = "Newly late", "Later", "No longer late"
NEW_ON_TIME = "New and on time"
_CHANGES = (NEWLY_LATE, LATER, "Less late", NO_LONGER_LATE, NEW_ON_TIME)


def lateness_changes(before: Evaluation, after: Evaluation) -> pd.DataFrame:
    """The worst news first. An item is later if it owes more, over all days or else all periods."""
    by_day = before.problem.has_days and after.problem.has_days
    old, rows = _owed(before, by_day), []
    for item, owed in _owed(after, by_day).items():
        was = old.get(item, {})
        growth = sum(owed.values()) - sum(was.values())
        if abs(growth) > tolerance(sum(was.values())):
            rank = _rank(sum(was.values()), sum(owed.values()))
            most = (max(amounts.values(), default=0.0) for amounts in (was, owed))
            rows.append(((rank, -abs(growth)), (item, _CHANGES[rank], *most, next(iter(owed), ""))))
    columns = ["Item", "Change", "Most short before", "Most short after", "Late from"]
    return pd.DataFrame([row for _, row in sorted(rows)], columns=columns)


def order_changes(before: Evaluation, after: Evaluation) -> pd.DataFrame:
    """Return the order lines that are new, or more or less late. The worst news comes first.

    A line is the same in both plans if it has the same order, item and due day.
    """
    old, rows = defaultdict(list), []
    for line in before.orders:
        old[line.order.number, line.order.item, line.due].append(line)
    for line in after.orders:
        order, now = line.order, line.days_late
        same = old[order.number, order.item, line.due]
        was = same.pop(0).days_late if same else None
        if now is None or now == was:
            continue
        change = _CHANGES[_rank(was or 0, now)] if was or now else NEW_ON_TIME
        about = (order.number, order.customer, order.item, order.quantity, line.due)
        row = (*about, change, was, now, line.complete)
        rank = (_CHANGES.index(change), was is not None, -abs(now - (was or 0)))
        rows.append((rank, row))
    columns = ["Order", "Customer", "Item", "Quantity", "Due", "Change"]
    columns += ["Days late before", "Days late after", "Complete"]
    return pd.DataFrame([row for _, row in sorted(rows, key=lambda x: x[0])], columns=columns)


def _rank(before: float, after: float) -> int:
    """Return the place in ``_CHANGES`` of a lateness that has changed."""
    return (1 if before else 0) if after > before else (2 if after else 3)


def _owed(evaluation: Evaluation, by_day: bool) -> dict[str, dict[str, float]]:
    """By item, then by the day or the period at whose end it is late."""
    problem = evaluation.problem
    names, amounts = [period.name for period in problem.periods], evaluation.backorders
    if by_day and (shipping := evaluation.shipping):
        names, amounts = list(map(wording.day, shipping.days.dates)), shipping.open
    noise = map(tolerance, problem.arrays.demand.max(axis=1).tolist())
    return {
        item.name: {
            name: amount for name, amount in zip(names, owed, strict=True) if amount > least
        }
        for item, least, owed in zip(problem.items, noise, amounts.tolist(), strict=True)
    }
