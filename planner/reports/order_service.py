"""How a plan serves the orders, in the words that every page and file uses. It is plain text."""

from collections import Counter, defaultdict
from enum import StrEnum
from functools import cached_property, lru_cache

from planner.core import wording
from planner.core.evaluation import Evaluation
from planner.core.pegging import Peg, Supply
from planner.core.problem import Problem
from planner.core.shipping import OrderStatus
from planner.core.timeline import TimedLot
from planner.core.wording import first_few
from planner.explain.late_orders import behind_forecast
from planner.reports.times import elapsed_span

_MOST_NAMED = 4


class Outcome(StrEnum):
    """What becomes of an order line. The first three are late."""

    OPEN = "Still open"  # after the last day
    LATE = "Late"
    OVERDUE = "Overdue at the start"
    ON_TIME = "On time"
    NOT_PLANNED = "Not planned"  # it is due after the last day


class OrderService:
    """A plan's order lines and what serves them. A line is known by its index in Orders."""

    def __init__(self, evaluation: Evaluation) -> None:
        self._evaluation, self._unit = evaluation, evaluation.problem.unit
        self.lines = lines = evaluation.orders
        self.outcomes = [self._outcome(line) for line in lines]
        self.counts = Counter(self.outcomes)
        self.on_time = self.counts[Outcome.ON_TIME]
        self.planned = len(lines) - self.counts[Outcome.NOT_PLANNED]
        # Overdue lines come last, since no plan has them on time. Within a kind, the latest first.
        rank = {outcome: place for place, outcome in enumerate(Outcome)}
        self.late = sorted(
            (k for k, line in enumerate(lines) if line.is_late),
            key=lambda k: (rank[self.outcomes[k]], -(lines[k].days_late or 0), lines[k].due),
        )

    def _outcome(self, line: OrderStatus) -> Outcome:
        if not line.is_late:
            return Outcome.ON_TIME if line.is_planned else Outcome.NOT_PLANNED
        if line.complete is None:
            return Outcome.OPEN
        assert self._evaluation.shipping is not None
        return Outcome.OVERDUE if line.due < self._evaluation.shipping.days.first else Outcome.LATE

    @property
    def figure(self) -> str:
        """The value of ``ORDERS_ON_TIME``, such as "98 of 117"."""
        return f"{self.on_time:,} of {self.planned:,}"

    @property
    def heading(self) -> str:
        late = wording.count(len(self.late), "order line")
        return f"{late} late" if self.late else "No order is late"

    @property
    def summary(self) -> str:
        """The answer in a few sentences. It is blank for a plant with no orders."""
        counts, sentences = self.counts, []
        if self.planned:
            verb = "is" if 1 in (self.on_time, self.planned) else "are"
            lines = wording.count(self.planned, "order line")
            sentences.append(f"{self.on_time:,} of {lines} {verb} on time and in full.")
        if self.late:
            parts = [
                _so_many(counts[Outcome.OVERDUE], "was", "were", "overdue at the start"),
                _so_many(counts[Outcome.OPEN], "is", "are", "still open after the last day"),
            ]
            among = " and ".join(filter(None, parts))
            late = _so_many(len(self.late), "is", "are", "late")
            sentences.append(f"{late}, of which {among}." if among else f"{late}.")
        if later := counts[Outcome.NOT_PLANNED]:
            lines = wording.count(later, "more line" if self.planned else "order line")
            verb = "is" if later == 1 else "are"
            sentences.append(f"{lines} {verb} due after the last period, and not planned.")
        return " ".join(sentences)

    def is_behind_forecast(self, k: int) -> bool:
        return self.lines[k].is_late and k in behind_forecast(self._evaluation)

    def with_cause(self, k: int, words: str) -> str:
        """Return a line's status or delay, and with it if only the forecast is the cause."""
        is_behind = self.is_behind_forecast(k)
        return f"{words}, only as the forecast takes its stock" if is_behind else words

    def lateness(self, k: int) -> str:
        """Return a late line's delay, such as "2 days late"."""
        late = f"{wording.count(self.lines[k].days_late or 0, 'day')} late"
        return late if self.lines[k].complete else f"at least {late}"

    def in_words(self, k: int) -> str:
        """Return a sentence about a late line: whose it is, how late, and when it ships."""
        line = self.lines[k]
        order, due = line.order, wording.day(line.due)
        if line.complete is None:
            end = f"with {wording.number(line.left_open)} still open after the last day"
        else:
            end = f"complete on {wording.day(line.complete)}"
        was = "overdue since" if self.outcomes[k] is Outcome.OVERDUE else "due on"
        sentence = (
            f"{wording.order(order)} is {self.lateness(k)}: "
            f"{wording.quantity(order.quantity, self._unit)} of {order.item}, {was} {due}, {end}."
        )
        if self.is_behind_forecast(k):
            sentence += " It is on time if its stock is kept back from the forecast."
        return sentence

    @cached_property
    def pegs_by_order(self) -> dict[int, list[Peg]]:
        pegs = defaultdict(list)
        for peg in self._evaluation.pegs:
            pegs[peg.order].append(peg)
        return dict(pegs)

    @cached_property
    def pegs_by_lot(self) -> dict[TimedLot, list[Peg]]:
        pegs = defaultdict(list)
        for peg in self._evaluation.pegs:
            if isinstance(peg.source, TimedLot):
                pegs[peg.source].append(peg)
        return dict(pegs)

    def sources(self, k: int) -> list[str]:
        """Return what serves a line, such as "300 from stock" and "900 from batch B12"."""
        parts: dict[str, float] = defaultdict(float)
        for peg in self.pegs_by_order.get(k, ()):
            parts[self._source(peg.source)] += peg.quantity
        return [f"{wording.number(part)} from {name}" for name, part in parts.items()]

    def _source(self, source: Supply) -> str:
        if isinstance(source, TimedLot):
            return self._lot_names[source]
        return f"batch {source.batch}" if source and source.batch else "stock"

    @cached_property
    def _lot_names(self) -> dict[TimedLot, str]:
        evaluation, names = self._evaluation, {}
        for lot in self.pegs_by_lot:
            _, end = elapsed_span(evaluation, lot.period, lot.line, lot.start, lot.end)
            when = f"ends {wording.moment(evaluation.shown_moment(lot.period, end))}"
            where = f"{lot.line}, {when}" if evaluation.problem.has_several_lines else when
            names[lot] = f"lot {evaluation.ids[lot]} ({where})"
        return names

    def serves(self, lot: TimedLot, most: int = _MOST_NAMED) -> str:
        """Return a lot's orders, such as "300 for SO-1 (Supermarket A); 90 for SO-2"."""
        parts: dict[str, float] = defaultdict(float)
        for peg in self.pegs_by_lot.get(lot, ()):
            parts[wording.order(self.lines[peg.order].order)] += peg.quantity
        served = (f"{wording.number(part)} for {name}" for name, part in parts.items())
        return first_few(served, most)

    def waiting_for(self, lot: TimedLot) -> list[int]:
        """Return the lines that are due before their part of the lot is free to ship."""
        pegs = self.pegs_by_lot.get(lot, ())
        return list(dict.fromkeys(peg.order for peg in pegs if peg.is_waited_for))

    def lot_sentences(self, lot: TimedLot) -> list[str]:
        """Return which orders the lot serves, and which of them wait for it."""
        sentences = [f"Serves {served}."] if (served := self.serves(lot)) else []
        if waiting := [self.lines[k] for k in self.waiting_for(lot)]:
            names = (f"{wording.order(x.order)}, due on {wording.day(x.due)}" for x in waiting)
            sentences.append(f"Too late for {first_few(dict.fromkeys(names), _MOST_NAMED)}.")
        return sentences


@lru_cache(maxsize=16)
def order_service(evaluation: Evaluation) -> OrderService:
    """An evaluation hashes by identity, so all who show one plan share the work."""
    return OrderService(evaluation)


def on_time_meaning(problem: Problem) -> str:
    if not problem.has_days:
        return "On time means by the period's end."
    if problem.demand_due == "daily":
        return "On time means by the day on which it is due."
    return "On time means by an order's own day, and for the forecast by the period's end."


def _so_many(count: int, one: str, several: str, rest: str) -> str:
    return f"{count:,} {one if count == 1 else several} {rest}" if count else ""
