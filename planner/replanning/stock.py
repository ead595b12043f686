"""Stock and backorders at the moment of a replan."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from planner.core import wording
from planner.core.arrays import Floats
from planner.core.days import day_of
from planner.core.problem import Period, Problem, StockBatch
from planner.core.shipping import Shipping
from planner.core.state import Filling
from planner.replanning.cut import Cut
from planner.replanning.fills import rows_of
from planner.replanning.orders import (
    back_in_stock,
    carried_orders,
    forecast_used_up,
    newer_list_in_words,
    orders_in_words,
    shipped_so_far,
)
from planner.replanning.stock_left import (
    Shipped,
    batches_left,
    due_within,
    free_stock,
    recounted,
    shipped_within,
    with_stock_corrected,
)
from planner.replanning.totals import (
    Totals,
    deviations_in_words,
    is_counted_within,
    made_before,
    made_since,
    sold_before,
    typed_over,
)


class CarriedStock(NamedTuple):
    """The fields of the data that change, notes, and further ones on a newer list of orders."""

    changes: dict[str, Any]
    notes: list[str]
    list_notes: tuple[str, ...]


def expected_sales(cut: Cut) -> Floats:
    """Return by item what Sold is expected to be: the orders that fell due, and all other sales."""
    if (shipping := _shipping(cut, cut.opening)) is None:
        return cut.opening.arrays.demand[:, : cut.periods_over].sum(axis=1)
    return sold_before(cut) + due_within(shipping, _days_over(cut, shipping))


def carried_stock(cut: Cut, totals: Totals, first: Period) -> CarriedStock:
    """Return the stock and the orders when ``first`` is the data's first period.

    Items that the plan did not know stay as they are.
    """
    onto, newer = cut.data, cut.newer
    period = cut.over[-1] if cut.over and not cut.has_begun(first) else first.name
    made, sold = made_since(cut, totals), expected_sales(cut)
    problem = _corrected_opening(cut, made.clip(max=0.0), f"Made in {period}")
    made, sold_since = made.clip(min=0.0), typed_over(problem, sold, totals.sold) - sold_before(cut)
    shipping = _shipping(cut, problem)
    shipped = _shipped(cut, problem, shipping, made, sold_since)
    orders, day = carried_orders(cut, problem, shipped, made), _first_day(cut, first)
    added = made + back_in_stock(problem, orders)
    left, expired = batches_left(problem, day, added, orders.units, f"Made in {period}")
    listed = _by_item(onto)
    left |= {name: listed[name] for name in newer.stock}
    expected = {name: free_stock(own) for name, own in left.items()}
    names = problem.arrays.item_index
    notes = [
        *deviations_in_words(
            "Made",
            totals.made,
            dict(zip(names, made_before(cut) + cut.made, strict=True)),
            "planned",
        ),
        *deviations_in_words("Sold", totals.sold, dict(zip(names, sold, strict=True)), "planned"),
        *deviations_in_words("Counted", totals.counted, expected, "expected"),
    ]
    notes += _after_count_in_words(cut, totals)
    for name, count in totals.counted.items():
        found = StockBatch(item=name, quantity=count, batch=f"Counted after {period}")
        left[name] = recounted(left[name], found)
    backorders = (shipped.owed + orders.displaced).round(9).tolist()
    owed = dict(zip(names, backorders, strict=True)) | dict(totals.owed)
    used_up = dict(zip(names, forecast_used_up(problem, orders, first), strict=True))
    counted = {*newer.stock, *totals.counted}
    in_batches = {batch.item for batch in (*cut.opening.stock_on_hand, *onto.stock_on_hand)}
    items, batches = [], []
    for item in onto.items:
        own, stock = left.get(item.name, listed[item.name]), item.initial_stock
        if item.name in in_batches:
            batches += own
        if item.name in left:
            stock = 0.0 if item.name in in_batches else free_stock(own)
        items.append(
            replace(
                item,
                initial_stock=stock,
                initial_backorder=owed.get(item.name, item.initial_backorder),
                orders_shipped=used_up.get(item.name, 0.0),
                counted_at=cut.at if item.name in counted else item.counted_at,
                made_until=cut.at if item.name in totals.made else item.made_until,
            )
        )
    changes: dict[str, Any] = {
        "items": tuple(items),
        "orders": orders.open,
        "shipped_so_far": shipped_so_far(cut, orders, day),
        "stock_on_hand": tuple(batches),
    }
    if onto.orders and not orders.open:  # or else the next list of orders would be read as Demand
        changes["demand_due"] = onto.demand_due or "period end"
    if expired and not newer.stock:
        notes.append(f"Too old to ship, and gone: {wording.quantity(expired, onto.unit)}.")
    if newer.stock:
        whose = wording.count(len(newer.stock), "item")
        notes.append(f"The stock on hand of {whose} is newer than the plan, and stays as it is.")
    notes += orders_in_words(cut, orders, day)
    return CarriedStock(changes, notes, tuple(newer_list_in_words(cut, orders)))


def _after_count_in_words(cut: Cut, totals: Totals) -> Iterator[str]:
    typed = {*totals.made, *totals.sold} - {*totals.counted, *cut.newer.stock}
    names = [
        x.name
        for x in cut.opening.items
        if x.name in typed and is_counted_within(cut, x.counted_at)
    ]
    if names:
        yield (
            f"The stock of {wording.first_few(names)} was counted within the period, so the totals "
            "correct only what was made and sold after that. To correct the rest, enter a count."
        )


def _first_day(cut: Cut, first: Period) -> date | None:
    if cut.at is None or first.start is None:
        return None
    return day_of(cut.data, cut.at if cut.has_begun(first) else first.start)


def _corrected_opening(cut: Cut, unmade: Floats, batch: str) -> Problem:
    """Return the opening with what has since been said of the time before the plan.

    That is the actuals, and by item the negative quantity that Made shows to be ``unmade``.
    """
    problem = cut.opening
    counts = [item.settled_at for item in problem.items]
    more = np.array([cut.surplus_since(at)[j] for j, at in enumerate(counts)])
    more += np.where([is_counted_within(cut, at) for at in counts], 0.0, unmade)
    if not more.any():
        return problem
    earlier = cut.earlier_fills()
    known = problem.arrays.item_index, problem.arrays.line_index
    rows = rows_of(cut.planned, (x for x in earlier if x.item in known[0] and x.line in known[1]))
    return with_stock_corrected(replace(problem, filled_so_far=rows), more, batch)


def _shipping(cut: Cut, problem: Problem) -> Shipping | None:
    data = problem.arrays
    if data.daily is None:
        return None
    fills = (fill for fill in cut.progress.new_fills if fill.item in data.item_index)
    fillings = [
        Filling(data.item_index[x.item], x.quantity, x.start, x.end, 0, 0, 0) for x in fills
    ]
    return Shipping(data.daily, data.initial_stock, fillings)


def _days_over(cut: Cut, shipping: Shipping) -> int:
    """Return how many of the plan's days have ended.

    The days of a period that has ended are over, and so are those of the gap after it.
    """
    assert cut.at is not None
    days = shipping.days
    today = min(days.index(day_of(cut.opening, cut.at)), len(days))
    return max(today, int((days.periods < cut.periods_over).sum()))


def _shipped(
    cut: Cut, problem: Problem, shipping: Shipping | None, made: Floats, sold: Floats
) -> Shipped:
    if shipping is not None:
        return shipped_within(shipping, _days_over(cut, shipping), made, sold)
    supply = problem.arrays.initial_stock + made
    wanted = sold + [item.initial_backorder for item in problem.items]
    owed = np.where(np.isclose(wanted, supply, rtol=1e-11, atol=1e-7), 0.0, wanted - supply)
    return Shipped(np.minimum(supply, wanted), owed.clip(min=0.0), {})


def _by_item(problem: Problem) -> dict[str, list[StockBatch]]:
    batches = defaultdict(list)
    for use in problem.arrays.batch_uses:
        batches[use.batch.item].append(use.batch)
    return batches
