"""The orders and the stock that are left when a day begins, given what was made and sold."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from planner.core.arrays import Floats, tolerance
from planner.core.daily_demand import FORECAST, INITIAL_BACKORDER
from planner.core.days import day_of
from planner.core.problem import Problem, StockBatch
from planner.core.shipping import Shipping
from planner.core.stock_on_hand import is_free_to_sell


@dataclass(frozen=True)
class Shipped:
    """``units`` have left the warehouse, and ``owed`` is open but on no order. Both are by item.

    ``orders`` gives, by the index of each order that was due, the quantity that is still open.
    """

    units: Floats
    owed: Floats
    orders: dict[int, float]


def due_within(shipping: Shipping, count: int) -> Floats:
    """Return by item what the first ``count`` days ask for, without the initial backorder."""
    queues = (_queue(shipping, j, count) for j in range(len(shipping.open)))
    return np.array([sum(x for order, x in own if order != INITIAL_BACKORDER) for own in queues])


def shipped_within(shipping: Shipping, count: int, made: Floats, sold: Floats) -> Shipped:
    """Ship what was due in the first ``count`` days. ``shipping`` has the fillings until the cut.

    ``made`` and ``sold`` say by item what really happened. A shortfall takes back the latest
    shipments, and sales beyond the plan are served last. Lower sales come off the forecast.
    """
    free = (shipping.supply[:, count - 1] if count else 0.0) + made
    for filling in shipping.fillings:
        free[filling.item] -= filling.quantity
    units, owed, orders = np.zeros(len(made)), np.zeros(len(made)), dict[int, float]()
    for j in range(len(made)):
        queue = _queue(shipping, j, count)
        forecast = sum(part for order, part in queue if order == FORECAST)
        unordered = sold[j] - sum(part for order, part in queue if order >= 0)
        wanted = sum(part for _, part in queue) - forecast + unordered
        units[j] = rest = max(min(free[j], wanted), 0.0)
        share = min(max(unordered, 0.0) / forecast, 1.0) if forecast else 0.0
        for order, planned in (*queue, (None, max(unordered - forecast, 0.0))):
            part = share * planned if order == FORECAST else planned
            missing = part - rest if part - rest > shipping.noise[j] else 0.0
            rest = max(rest - part, 0.0)
            if order is None or order < 0:
                owed[j] += missing
            else:
                orders[order] = orders.get(order, 0.0) + missing
    return Shipped(units, owed, orders)


def _queue(shipping: Shipping, j: int, count: int) -> list[tuple[int, float]]:
    """Return the needs of the first ``count`` days in parts, in the order in which they ship."""
    parts = []
    for need, shipments in shipping.shipments(j):
        if need.day < count or need.original_day < 0:
            gone = [(day, need.order, part) for day, part in shipments if day < count]
            parts += [*gone, (count, need.order, need.quantity - sum(x[2] for x in gone))]
    return [(order, part) for _, order, part in sorted(parts, key=lambda part: part[0])]


def batches_left(
    problem: Problem, day: date | None, made: Floats, shipped: Floats, name: str
) -> tuple[dict[str, list[StockBatch]], float]:
    """Return by item its batches when ``day`` begins, and the quantity that has expired by then.

    The earliest Best before ships first, and what was ``made`` last, as a batch of this ``name``.
    What was to be written off stays while it keeps, since the new demand may use it.
    """
    data, expired = problem.arrays, 0.0
    left: dict[str, list[StockBatch]] = {item.name: [] for item in problem.items}
    to_ship = dict(zip(left, shipped.tolist(), strict=True))
    for use in data.batch_uses:
        batch, item = use.batch, problem.items[data.item_index[use.batch.item]]
        keeps = math.inf
        if day and batch.best_before:
            keeps = (day_of(problem, batch.best_before) - day).days
        if use.is_free and keeps < item.min_shelf_days:
            used = min(use.usable, to_ship[item.name])
            to_ship[item.name] -= used
            expired += batch.quantity - used
        else:
            left[item.name].append(batch)
    listed = {batch.item for batch in problem.stock_on_hand}
    for item, quantity in zip(problem.items, made.tolist(), strict=True):
        unlisted = 0.0 if item.name in listed else item.initial_stock
        new = StockBatch(item=item.name, quantity=unlisted + quantity, batch=name)
        left[item.name] = list(_less(_with_batch(left[item.name], new), to_ship[item.name]))
    return left, expired


def free_stock(batches: Iterable[StockBatch]) -> float:
    return round(sum((b.quantity for b in batches if is_free_to_sell(b.status)), 0.0), 9)


def recounted(batches: list[StockBatch], count: StockBatch) -> list[StockBatch]:
    """Return an item's batches, which are oldest first, with as much free stock as was counted.

    What is missing comes off the oldest, and what is found becomes a batch like ``count``.
    """
    missing = free_stock(batches) - count.quantity
    found = replace(count, quantity=max(-missing, 0.0))
    return list(_less([*batches, found], max(missing, 0.0)))


def with_stock_corrected(problem: Problem, more: Floats, name: str) -> Problem:
    """Return the problem with so much more opening stock by item, in a batch of this ``name``.

    Less comes off the newest batches. What they do not have cannot have shipped, and is owed.
    """
    items, batches = list(problem.items), list(problem.stock_on_hand)
    for j in np.flatnonzero(np.abs(more) > 1e-7).tolist():
        item, amount = items[j], float(more[j])
        own = [batch for batch in batches if batch.item == item.name]
        stock = free_stock(own) if own else item.initial_stock
        owed = item.initial_backorder + max(-amount - stock, 0.0)
        items[j] = replace(item, initial_stock=max(stock + amount, 0.0), initial_backorder=owed)
        if own:
            new = StockBatch(item=item.name, quantity=max(amount, 0.0), batch=name)
            newest_first = _less(reversed(_with_batch(own, new)), max(-amount, 0.0))
            batches = [*(x for x in batches if x.item != item.name), *reversed([*newest_first])]
            items[j] = replace(items[j], initial_stock=0.0)
    return replace(problem, items=tuple(items), stock_on_hand=tuple(batches))


def _with_batch(batches: list[StockBatch], new: StockBatch) -> list[StockBatch]:
    """Add the batch. What several replans find to be made in one period is one batch."""
    same = [batch for batch in batches if replace(batch, quantity=new.quantity) == new]
    whole = replace(new, quantity=new.quantity + sum(batch.quantity for batch in same))
    return [*(batch for batch in batches if batch not in same), whole]


def _less(batches: Iterable[StockBatch], quantity: float) -> Iterator[StockBatch]:
    """Take the quantity from the first batches that are free to sell. Empty ones are dropped."""
    for batch in batches:
        taken = min(batch.quantity, quantity) if is_free_to_sell(batch.status) else 0.0
        quantity -= taken
        if batch.quantity - taken > 1e-3 * tolerance(batch.quantity):
            yield replace(batch, quantity=round(batch.quantity - taken, 9))
