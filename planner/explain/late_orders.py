"""Why an order is late, from the plan as it stands. Plain text: escape it before Markdown."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from planner.core import wording
from planner.core.daily_demand import FORECAST, INITIAL_BACKORDER, Need
from planner.core.evaluation import Evaluation
from planner.core.most_made import most_made
from planner.core.shipping import Shipping
from planner.core.timeline import TimedLot
from planner.core.wording import first_few
from planner.explain.causes import is_out_of_reach, to_make_by
from planner.explain.reasons import line_name
from planner.explain.shortages import days_waited

_MOST_NAMED = 3


def order_reasons(evaluation: Evaluation, k: int) -> list[str]:
    """Return the sentences that explain the late order line with this index."""
    assert evaluation.shipping is not None
    return list(_LateOrder(evaluation, evaluation.shipping, k).reasons())


@lru_cache(maxsize=16)
def behind_forecast(evaluation: Evaluation) -> frozenset[int]:
    """Return the late order lines that would be on time if the forecast took no stock."""
    problem = evaluation.problem
    no_forecast = ((0.0,) * len(problem.periods),) * len(problem.items)
    alone = replace(problem, demand=no_forecast).arrays
    assert alone.daily is not None and evaluation.shipping is not None
    lines = Shipping(alone.daily, alone.initial_stock, evaluation.shipping.fillings).orders
    return frozenset(
        k for k, x in enumerate(evaluation.orders) if x.is_late and lines[k].is_on_time
    )


class _LateOrder:
    def __init__(self, evaluation: Evaluation, shipping: Shipping, k: int) -> None:
        self.evaluation, self.shipping, self.k = evaluation, shipping, k
        self.problem, self.line = evaluation.problem, evaluation.orders[k]
        self.j = self.problem.arrays.item_index[self.line.order.item]
        self.waited = days_waited(evaluation, k)
        self.pegs = [peg for peg in evaluation.pegs if peg.order == k]

    def reasons(self) -> Iterator[str]:
        if self.k in behind_forecast(self.evaluation):
            yield self._kept_from_forecast()
        if self.line.due < self.shipping.days.first:
            yield "It was due before the plan begins, so no plan can ship it on time."
        if not self.waited:
            yield "All of it ships on the first day."
            return
        yield from self._what_it_waits_for()
        yield from self._who_came_first()
        yield from self._unused_stock()
        yield from self._line_time()

    def _kept_from_forecast(self) -> str:
        words = (
            "It is late only because the forecast takes the stock first. Keep "
            f"{self._amount(self.line.order.quantity)} back for it, and the customer need not wait."
        )
        if self.problem.demand_due == "daily":
            words += (
                " With Demand due set to “period end”, orders go before their period's forecast."
            )
        return words

    def _amount(self, quantity: float) -> str:
        return wording.quantity(quantity, self.problem.unit)

    def _day(self, day: int) -> str:
        return wording.day(self.shipping.days.dates[day])

    @property
    def _awaited(self) -> dict[TimedLot, float]:
        lots: dict[TimedLot, float] = defaultdict(float)
        for peg in self.pegs:
            if peg.is_waited_for and isinstance(peg.source, TimedLot):
                lots[peg.source] += peg.quantity
        return lots

    def _what_it_waits_for(self) -> Iterator[str]:
        evaluation, hold = self.evaluation, self.problem.items[self.j].hold_hours
        if early := sum(peg.quantity for peg in self.pegs if not peg.is_waited_for):
            yield f"Only {self._amount(early)} can ship on {self._day(self.waited[0])}."
        from_stock = (peg for peg in self.pegs if not isinstance(peg.source, TimedLot))
        if on_hold := sum(peg.quantity for peg in from_stock if peg.is_waited_for):
            yield (
                f"It waits for {self._amount(on_hold)} that are filled already, but on hold for "
                f"{wording.number(hold)} h after filling."
            )
        for lot, quantity in self._awaited.items():
            start, end = (
                wording.moment(evaluation.shown_moment(lot.period, at))
                for at in (
                    evaluation.elapsed(lot.period, lot.start, lot.line),
                    evaluation.elapsed(lot.period, lot.end, lot.line, is_end=True),
                )
            )
            where = f" on {lot.line}" if self.problem.has_several_lines else ""
            held = f" Each unit is then on hold for {wording.number(hold)} h." if hold else ""
            yield (
                f"It waits for {self._amount(quantity)} from lot {evaluation.ids[lot]}, which is "
                f"filled{where} from {start} to {end}.{held}"
            )
        if self.line.left_open:
            ready = "made and off hold" if hold else "made"
            yield f"{self._amount(self.line.left_open)} for it are not {ready} by the last day."

    def _who_came_first(self) -> Iterator[str]:
        """Yield where the item's stock goes until the last midnight at which the order is open."""
        shipments, last = list(self.shipping.shipments(self.j)), self.waited[-1]
        own = next(need for need, _ in shipments if need.order == self.k)
        amounts: dict[str, float] = defaultdict(float)
        names: dict[str, dict[str, None]] = defaultdict(dict)
        for need, parts in sorted(shipments, key=lambda shipment: -shipment[0].day):
            if need is not own and (gone := sum(part for day, part in parts if day <= last)):
                amounts[taker := _taker(need, own)] += gone
                if need.order >= 0:
                    names[taker][wording.order(self.problem.orders[need.order])] = None
        takers = [
            f"{self._amount(gone)} to {taker}"
            + (f", namely {first_few(names[taker], _MOST_NAMED, ', ')}" if names[taker] else "")
            for taker, gone in amounts.items()
        ]
        if takers:
            yield f"Up to {self._day(last)}, the item's stock goes elsewhere: {'; '.join(takers)}."
        elif not self.shipping.supply[self.j, last]:
            yield f"Up to {self._day(last)}, none of the item is free to ship."

    def _unused_stock(self) -> Iterator[str]:
        uses = self.problem.arrays.batch_uses
        own = (use for use in uses if use.batch.item == self.line.order.item)
        if blocked := sum(use.batch.quantity for use in own if not use.is_free):
            yield f"{self._amount(blocked)} of its stock on hand are not free to sell."

    def _line_time(self) -> Iterator[str]:
        """Yield that no line could make enough in time, or else what the lines make instead."""
        shipping, data, day = self.shipping, self.problem.arrays, self.waited[0]
        if is_out_of_reach(self.problem, self.j, day):
            missing, most = to_make_by(self.problem, self.j, day), most_made(data, self.j)[day]
            yield (
                f"By {self._day(day)} the stock is {self._amount(missing)} short of what is "
                f"due, and {f'at most {wording.number(most)}' if most else 'nothing'} can be made "
                "and be free to ship by then."
            )
            if not most:
                return
        t, deadline = int(shipping.days.periods[day]), shipping.days.midnights[day]
        period = self.problem.periods[t].name
        for m, line in enumerate(data.lines):
            minutes: dict[str, float] = defaultdict(float)
            for one in shipping.fillings if line.can_make[self.j] else ():
                if (one.period, one.line) == (t, m) and one.item != self.j and one.start < deadline:
                    minutes[self.problem.items[one.item].name] += min(one.end, deadline) - one.start
            if items := sorted(minutes, key=lambda item: -minutes[item]):
                yield (
                    f"{line_name(self.problem, line.name)} fills other items for "
                    f"{wording.hours(sum(minutes.values()))} of {period} up to {self._day(day)}: "
                    f"{first_few(items, _MOST_NAMED, ', ')}."
                )


def _taker(need: Need, own: Need) -> str:
    if need.order in (FORECAST, INITIAL_BACKORDER):
        return "the forecast" if need.order == FORECAST else "the initial backorder"
    if need.original_day < own.original_day:
        return "older orders"
    if need.late_cost > own.late_cost:
        return "orders with a higher late cost"
    return "orders of the same day that are listed before it"
