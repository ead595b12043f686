"""What a plan has committed to each order, and by how much another plan falls short of that."""

import numpy as np

from planner.core.arrays import Floats
from planner.core.shipping import Shipping

# By the index of an order: days, each with the units that must have shipped by its midnight.
Commitments = dict[int, list[tuple[int, float]]]


def commitments_of(shipping: Shipping) -> Commitments:
    """An order is made later if less of it ships on time, or if its last unit ships later."""
    days, commitments = shipping.days, {}
    for k, status in enumerate(shipping.orders):
        last = days.index(status.complete or days.dates[-1])
        in_all = status.order.quantity - status.left_open
        steps = (days.index(status.due), status.shipped_on_time), (last, in_all)
        if status.is_planned:
            commitments[k] = [(day, units) for day, units in steps if units > 0]
    return commitments


def shortages(shipping: Shipping, j: int, commitments: Commitments) -> dict[int, Floats]:
    """Return the item's orders that slip, each with the further stock that it needs by day.

    That includes what is open ahead of the order, which would get the stock first.
    """
    found: dict[int, Floats] = {}
    ahead = np.zeros(len(shipping.days))
    for need, parts in shipping.shipments(j) if shipping.open[j].any() else ():
        if parts == [(need.day, need.quantity)]:
            continue
        shipped = np.zeros(len(ahead))
        for day, units in parts:
            shipped[day:] += units
        for day, units in commitments.get(need.order, ()):
            if (missing := units - shipped[day]) > shipping.noise[j]:
                found.setdefault(need.order, np.zeros(len(ahead)))[day] = ahead[day] + missing
        ahead[need.day :] += need.quantity - shipped[need.day :]
    return found


def slipping(before: Shipping, after: Shipping, commitments: Commitments, j: int) -> list[int]:
    """Return the orders of items other than ``j`` that slip from one plan to the other."""
    has_less = (after.supply < before.supply - after.noise[:, None]).any(axis=1)
    items = (i for i in np.flatnonzero(has_less).tolist() if i != j)
    return [k for i in items for k in shortages(after, i, commitments)]


def spare_stock(shipping: Shipping, commitments: Commitments | None) -> Floats:
    """Return by [item, day] how much less could be free to ship with no commitment broken.

    With ``None``, all that ships is kept, the forecast too.
    """
    spare = (shipping.supply - shipping.shipped_to_date).clip(min=0.0)
    if commitments is None:
        return spare
    is_committed = np.zeros(spare.shape, dtype=bool)
    for j, needs in enumerate(shipping.demand.needs):
        for need in needs:
            for day, _ in commitments.get(need.order, ()):
                is_committed[j, day] = True
    return np.where(is_committed, spare, np.inf)


def forecast_taken(before: Shipping, after: Shipping) -> dict[int, float]:
    """Return by item the most by which its forecast is shorter at any midnight than it was."""

    def open_forecast(shipping: Shipping, j: int) -> Floats:
        steps = np.zeros(len(shipping.days))
        for need, parts in shipping.shipments(j):
            if need.order < 0:
                steps[need.day] += need.quantity
                for day, units in parts:
                    steps[day] -= units
        return steps.cumsum()

    items = np.flatnonzero((after.open != before.open).any(axis=1)).tolist()
    most = {j: float((open_forecast(after, j) - open_forecast(before, j)).max()) for j in items}
    return {j: round(units, 2) for j, units in most.items() if units > 0.01}
