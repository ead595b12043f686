"""Pegging: which stock and which lots serve each order."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING

import numpy as np

from planner.core.arrays import Floats
from planner.core.problem import StockBatch
from planner.core.shipping import Shipping
from planner.core.state import Filling
from planner.core.timeline import TimedLot

if TYPE_CHECKING:
    from planner.core.evaluation import Evaluation

# ``None`` is stock that is in no batch: the item's Initial stock.
Supply = TimedLot | StockBatch | None
_Source = tuple[int, Supply, float]  # with the day from which it is free to ship, and its quantity


@dataclass(frozen=True, kw_only=True)
class Peg:
    """So much of a lot or of the stock ships to the order with this index, on this day.

    It ``is_waited_for`` if the order is due before these units are free to ship.
    """

    order: int
    source: Supply
    quantity: float
    ships: date
    is_waited_for: bool


def pegs_of(evaluation: Evaluation, shipping: Shipping) -> tuple[Peg, ...]:
    """Return the pegs by item and then by day. Units leave in the order in which they are free.

    The forecast takes its share of each source too, but gets no pegs.
    """
    problem, data = evaluation.problem, evaluation.problem.arrays
    sources: dict[int, list[_Source]] = defaultdict(list)
    for use in data.batch_uses:
        sources[data.item_index[use.batch.item]].append((0, use.batch, use.usable))
    for j, item in enumerate(problem.items):
        sources.setdefault(j, [(0, None, item.initial_stock)])
    for j, free in enumerate(shipping.demand.free_stock(shipping.initial_stock)):
        if free[0] < shipping.initial_stock[j]:
            sources[j] = list(_coming_off_hold(sources[j], free))
    lots = {
        (data.period_index[lot.period], data.line_index[lot.line], lot.position): lot
        for lot in evaluation.lots
    }

    def lot_of(filling: Filling) -> TimedLot | None:
        return lots.get((filling.period, filling.line, filling.position))

    in_time_order = sorted(shipping.fillings, key=lambda filling: filling.start)
    for filling, day, quantity in shipping.releases(in_time_order):
        sources[filling.item].append((day, lot_of(filling), quantity))
    return tuple(peg for j in sorted(sources) for peg in _pegs(shipping, j, sources[j]))


def _coming_off_hold(stock: list[_Source], free: Floats) -> Iterator[_Source]:
    """Split the stock by the day on which it is ``free``. What is used last comes off hold last."""
    ahead = 0.0
    for _, source, quantity in stock:
        released = np.diff((free - ahead).clip(0.0, quantity), prepend=0.0)
        yield from ((day, source, part) for day, part in enumerate(released.tolist()) if part)
        ahead += quantity


def _pegs(shipping: Shipping, j: int, sources: list[_Source]) -> Iterator[Peg]:
    waiting, noise = deque(sorted(sources, key=lambda source: source[0])), shipping.noise[j]
    shipments = [(day, need, part) for need, parts in shipping.shipments(j) for day, part in parts]
    for day, need, rest in sorted(shipments, key=lambda shipment: shipment[0]):
        taken: dict[tuple[Supply, bool], float] = defaultdict(float)
        while rest > noise and waiting:
            free_from, source, left = waiting.popleft()
            part = min(left, rest)
            if left > part:
                waiting.appendleft((free_from, source, left - part))
            rest -= part
            if part > noise:
                taken[source, free_from > need.day] += part
        for (source, is_waited_for), quantity in taken.items() if need.order >= 0 else ():
            yield Peg(
                order=need.order,
                source=source,
                quantity=quantity,
                ships=shipping.days.dates[day],
                is_waited_for=is_waited_for,
            )
