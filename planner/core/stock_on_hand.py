"""What a plan can use of the stock on hand: the batches that are free to sell and keep in time."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING

import numpy as np

from planner.core.daily_demand import DailyDemand
from planner.core.days import day_of

if TYPE_CHECKING:
    from planner.core.arrays import Floats
    from planner.core.problem import Problem, StockBatch

FREE = "Free"
_FREE_STATUSES = frozenset(
    {
        *("", "free", "free to sell", "free stock", "available", "available for sale", "ok"),
        *("unrestricted", "unrestricted use", "unrestricted stock", "released", "approved"),
        *("good", "sellable", "saleable", "in stock", "on hand"),
        *("livre", "liberado", "disponível", "disponivel", "livre utilização"),
        *("libre", "disponible", "libre utilización"),
    }
)


def is_free_to_sell(status: str) -> bool:
    """Return whether stock of this status may be shipped. A blank status is free."""
    return " ".join(status.casefold().replace("-", " ").replace("_", " ").split()) in _FREE_STATUSES


@dataclass(frozen=True, kw_only=True)
class BatchUse:
    """What becomes of a row of Stock on hand. If it is not free to sell, both amounts are 0."""

    batch: StockBatch
    is_free: bool
    usable: float
    written_off: float


def batch_uses(problem: Problem, daily: DailyDemand | None) -> tuple[BatchUse, ...]:
    """Return the batches in the order in which they are used: the earliest Best before first.

    Nothing is written off without dates, or if a batch can still be shipped after the last day.
    """
    if daily is None and problem.is_dated and any(b.best_before for b in problem.stock_on_hand):
        daily = DailyDemand(problem)
    index = {item.name: j for j, item in enumerate(problem.items)}

    def expiry(batch: StockBatch) -> date:
        return day_of(problem, batch.best_before) if batch.best_before else date.max

    uses, used = [], np.zeros(len(index))
    for batch in sorted(problem.stock_on_hand, key=expiry):
        j, is_free = index[batch.item], is_free_to_sell(batch.status)
        usable = free = float(batch.quantity) if is_free else 0.0
        if daily is not None and batch.best_before:
            last_day = int(
                np.floor(daily.days.index(expiry(batch)) - problem.items[j].min_shelf_days)
            )
            if last_day < len(daily.days):
                wanted = float(daily.due[j, : max(last_day + 1, 0)].sum() - used[j])
                usable = free if wanted >= free * (1 - 1e-9) else max(wanted, 0.0)
        used[j] += usable
        uses.append(
            BatchUse(batch=batch, is_free=is_free, usable=usable, written_off=free - usable)
        )
    return tuple(uses)


def initial_stocks(problem: Problem, uses: tuple[BatchUse, ...]) -> Floats:
    """Return by item the stock that the plan begins with. Its batches replace its Initial stock."""
    counted: dict[str, float] = {}
    for use in uses:
        counted[use.batch.item] = counted.get(use.batch.item, 0.0) + use.usable
    return np.array([counted.get(item.name, item.initial_stock) for item in problem.items], float)
