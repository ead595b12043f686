"""The answer to an enquiry: the first day, the plan that keeps it, its cost and who slips."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, partial
from typing import TypeVar

from planner.core import wording
from planner.core.checker import Report, check
from planner.core.errors import Fault, InputError
from planner.core.evaluation import evaluate
from planner.core.plan import Plan
from planner.core.problem import Order, Problem
from planner.core.shipping import Slip
from planner.editing.frozen_span import freeze_in_words
from planner.promising.available import Availability, shipping_of
from planner.promising.commitments import commitments_of, forecast_taken
from planner.promising.covering import Covering, Keep, shipping_in
from planner.promising.enquiry import Enquiry
from planner.promising.lot_limits import most_to_add

_CHOICES = 3  # checked plans that are compared in each step, once the day is known
_DAYS_IN_TURN = 5
_Day = TypeVar("_Day", date, int)


@dataclass(frozen=True, kw_only=True)
class Offer:
    """A checked plan that ships the new order on its day. That is the last of its problem's orders.

    ``from_stock`` is how much could be promised for that day with no change to the plan.
    ``from_forecast`` is, by item, how much more of its forecast is at some time short.
    """

    report: Report
    is_unchanged: bool
    from_stock: float
    from_forecast: dict[str, float]
    extra_cost: float
    made_late: tuple[Slip, ...]

    @property
    def order(self) -> Order:
        return self.report.evaluation.problem.orders[-1]

    @property
    def day(self) -> date:
        return self.order.due.date()


@dataclass(frozen=True, kw_only=True)
class Promise:
    """``earliest`` makes no other order later, and ``unchanged`` needs no change to the plan.

    ``wished`` meets the enquiry's day. Where that day, or any day, cannot be met, ``most`` is the
    largest part that was found to ship by it, for which ``slips_for_most`` other order lines slip.
    ``from_stock`` is the part that needs no change to the plan, and ``obstacle`` stops the rest.
    """

    enquiry: Enquiry
    current: Report
    earliest: Offer | None
    unchanged: Offer | None
    wished: Offer | None
    most: float = 0.0
    slips_for_most: int = 0
    from_stock: float = 0.0
    obstacle: str = ""

    @property
    def offer(self) -> Offer | None:
        """The one that answers the question."""
        return self.wished or self.earliest


def promise(problem: Problem, plan: Plan, enquiry: Enquiry) -> Promise:
    """Answer a sound enquiry. A plan that breaks a rule is an ``InputError``."""
    current = check(problem, plan)
    if not current.is_valid:
        remedy = "Nothing can be promised from a plan that breaks a rule."
        raise InputError([Fault(message=current.violations[0].message, remedy=remedy)])
    return _Search(current, enquiry).answer()


class _Search:
    def __init__(self, current: Report, enquiry: Enquiry) -> None:
        problem = current.evaluation.problem
        self.current, self.enquiry, self.problem = current, enquiry, problem
        self.plan, self.j = (
            current.evaluation.numbered_plan,
            problem.arrays.item_index[enquiry.item],
        )
        evaluation = current.evaluation
        if not problem.has_days:  # the evaluator keeps the fillings only where demand has days
            evaluation = evaluate(replace(problem, demand_due="daily"), self.plan)
        fillings = evaluation.states[len(problem.periods)].fillings
        self.before = shipping_of(problem, fillings)
        self.commitments = commitments_of(self.before)
        self.available = Availability(problem, self.j, fillings)
        self.dates = self.before.days.dates
        self._attempts: dict[date, tuple[Covering, Report]] = {}

    def answer(self) -> Promise:
        due, unchanged = self.enquiry.due, self._first_unchanged(self.dates)
        sooner = [day for day in self.dates if unchanged is None or day < unchanged.day]
        first = _first_day(sooner, self._can_keep)
        if due in sooner and (first is None or due < first) and self._can_keep(due):
            first = due
        earliest = self._cheapest(first) if first else unchanged
        wished = None
        if due is not None and earliest is not None and earliest.day <= due:
            # A later day may fail where an earlier one does not, if it uses up less forecast.
            wished = self._first_unchanged(day for day in reversed(self.dates) if day <= due)
            if wished is None and due != first:
                wished = self._cheapest(due, earliest.report.evaluation.plan)
            wished = wished or earliest
        answer = Promise(
            enquiry=self.enquiry,
            current=self.current,
            earliest=earliest,
            unchanged=unchanged,
            wished=wished,
        )
        if due is not None and wished is None:
            return self._ahead_of_others(answer, due)
        return answer if earliest else self._refused(answer, self._attempt(self.dates[-1])[1])

    def _covering(self, day: date, late_cost: float | None = None) -> Covering:
        order = self.enquiry.order(day, late_cost)
        return Covering(self.problem, self.plan, order, self.before, self.commitments)

    def _first_unchanged(self, days: Iterable[date]) -> Offer | None:
        for day in days:
            if self.available.covers(self.enquiry.order(day)):
                covering = self._covering(day)
                if covering.covers(covering.unchanged, Keep.ORDERS):
                    return self._offer(covering, covering.unchanged)
        return None

    def _attempt(self, day: date) -> tuple[Covering, Report]:
        if day not in self._attempts:
            covering = self._covering(day)
            self._attempts[day] = covering, covering.attempt(Keep.ORDERS)
        return self._attempts[day]

    def _can_keep(self, day: date) -> bool:
        covering, report = self._attempt(day)
        return covering.covers(report, Keep.ORDERS)

    def _cheapest(self, day: date, *known: Plan) -> Offer | None:
        """Compare several ways to keep the day, among them one that spares the forecast."""
        covering, found = self._attempt(day)
        reports = [found, *(check(covering.problem, plan) for plan in known)]
        reports += [covering.attempt(x, choices=_CHOICES) for x in (Keep.ALL_DEMAND, Keep.ORDERS)]
        kept = [covering.without_surplus(x) for x in reports if covering.covers(x, Keep.ORDERS)]
        best = min(kept, key=lambda report: report.cost.total, default=None)
        return self._offer(covering, best) if best else None

    def _ahead_of_others(self, answer: Promise, due: date) -> Promise:
        """Meet the day with as few slips as are found, by a late cost that gets the stock first."""
        dearest = max((need.late_cost for need in self.before.demand.needs[self.j]), default=0.0)
        covering = self._covering(due, float(f"{1.1 * dearest:.2g}") or 1.0)
        starts = (covering.unchanged, covering.attempt(Keep.ORDERS))
        reports = [covering.attempt(Keep.ONLY_NEW_ORDER, start, _CHOICES) for start in starts]
        if not (
            met := [report for report in reports if covering.covers(report, Keep.ONLY_NEW_ORDER)]
        ):
            return self._refused(answer, max(reports, key=_shipped_on_time))
        best = min(met, key=lambda report: (len(covering.slips(report)), report.cost.total))
        catching_up = cache(partial(covering.catching_up, best))
        days = range(covering.day, len(self.before.days))
        if (day := _first_day(days, lambda day: catching_up(day) is not None)) is not None:
            best = catching_up(day) or best
        ordinary = self._attempt(due)[0]
        if ordinary.covers(
            plain := check(ordinary.problem, best.evaluation.plan), Keep.ONLY_NEW_ORDER
        ):
            covering, best = ordinary, plain
        wished = self._offer(covering, best)
        is_earliest = covering is ordinary and not wished.made_late
        return replace(answer, wished=wished, earliest=wished if is_earliest else answer.earliest)

    def _offer(self, covering: Covering, report: Report) -> Offer:
        after = shipping_in(report)
        order = replace(covering.problem.orders[-1], late_cost=None)
        slips = [Slip(self.before.orders[k], after.orders[k]) for k in covering.slips(report)]
        taken = forecast_taken(self.before, after)
        return Offer(
            report=report,
            is_unchanged=report.evaluation.plan == self.plan,
            from_stock=self.available.most_of(order),
            from_forecast={self.problem.items[j].name: units for j, units in taken.items()},
            extra_cost=round(report.cost.total - self.current.cost.total, 6) + 0.0,
            made_late=tuple(slips),
        )

    def _refused(self, answer: Promise, nearest: Report) -> Promise:
        evaluation, item = nearest.evaluation, self.problem.items[self.j]
        order = evaluation.problem.orders[-1]
        t = int(self.before.days.periods[self.before.days.index(order.due.date())])
        lines = [m for m, use in enumerate(evaluation.lines) if use.line.can_make[self.j]]
        shipped = _shipped_on_time(nearest)
        limits = (most_to_add(evaluation, m, t, self.j) for m in lines)
        room, obstacle = max(limits, default=(0.0, "No line can make it."))
        if room >= order.quantity - shipped:
            obstacle = "No time was found on the lines to fill the rest by then."
            if lots := freeze_in_words(self.problem):
                obstacle += f" Frozen: {lots}."
            if item.hold_hours:
                obstacle += f" It is held for {wording.hours(60 * item.hold_hours)} after filling."
        from_stock = self.available.most_of(replace(order, late_cost=None))
        answer = replace(answer, most=shipped, from_stock=from_stock, obstacle=obstacle)
        if not shipped:
            return answer
        smaller = replace(order, quantity=shipped)
        part = Covering(self.problem, evaluation.plan, smaller, self.before, self.commitments)
        others = set(part.slips(part.unchanged)) - {len(self.problem.orders)}
        return replace(answer, slips_for_most=len(others))


def _shipped_on_time(report: Report) -> float:
    return report.evaluation.orders[-1].shipped_on_time


def _first_day(days: Sequence[_Day], can_keep: Callable[[_Day], bool]) -> _Day | None:
    """Try the first days in turn and later ones at doubling distances, then halve the last gap."""
    failed, step = -1, 1
    while failed < len(days) - 1:
        kept = min(failed + step, len(days) - 1)
        if can_keep(days[kept]):
            while kept - failed > 1:
                middle = (failed + kept) // 2
                failed, kept = (failed, middle) if can_keep(days[middle]) else (middle, kept)
            return days[kept]
        failed, step = kept, kept if kept >= _DAYS_IN_TURN - 1 else 1
    return None
