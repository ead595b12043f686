"""A planner's own plan against another of the same problem, over the periods that theirs covers.

Many plan only the coming week. The weeks that they have not planned would otherwise count as
demand that is never met.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.core.arrays import Floats, tolerance
from planner.core.evaluation import Evaluation

OF_SHORTAGE = ("backorder", "late", "safety", "closing")
_OF_MAKING = ("production", "changeover", "startup")


@dataclass(frozen=True)
class SpanFigures:
    """One plan over the span. ``stock`` and ``owed`` are at the span's end."""

    costs: dict[str, float]
    orders_on_time: int
    orders: int
    setup_minutes: float
    load: float
    made: float
    stock: float
    owed: float

    @property
    def cost(self) -> float:
        return sum(self.costs.values())


@dataclass(frozen=True)
class PlanComparison:
    own: Evaluation
    other: Evaluation

    @cached_property
    def period_count(self) -> int:
        """The span ends with the last period in which the own plan fills anything.

        It is the whole horizon if that plan has made enough for the later periods too.
        """
        whole = len(self.own.problem.periods)
        filled = np.flatnonzero(self.own.made.any(axis=0))
        count = int(filled[-1]) + 1 if len(filled) else whole
        own, other = (
            sum(float(plan.costs_by("period")[kind][count:].sum()) for kind in OF_SHORTAGE)
            for plan in (self.own, self.other)
        )
        return count if own > other + tolerance(other) else whole

    @property
    def is_whole(self) -> bool:
        return self.period_count == len(self.own.problem.periods)

    @property
    def periods(self) -> list[str]:
        return [period.name for period in self.own.problem.periods[: self.period_count]]

    @property
    def span(self) -> str:
        """Such as "Week 9" or "Week 9 to Week 11"."""
        return " to ".join(dict.fromkeys((self.periods[0], self.periods[-1])))

    @cached_property
    def figures(self) -> tuple[SpanFigures, SpanFigures]:
        """The figures of the own plan, and those of the other."""
        return _figures(self.own, self.period_count), _figures(self.other, self.period_count)

    @cached_property
    def catching_up_cost(self) -> float:
        """An estimate of how much more the own plan leaves to be spent on making things later.

        A plan that makes less looks cheaper, only because it puts work off. So each unit that is
        still to make after the span is priced at what a unit of its item costs to make and set up
        for in the other plan. Stock that no later demand or closing stock needs is worth nothing.
        """
        if self.is_whole:
            return 0.0
        own, other = (self._still_to_make(plan) for plan in (self.own, self.other))
        prices = _making_costs(self.other)
        prices = np.where(np.isnan(prices), _making_costs(self.own), prices)
        return float(np.nansum((own - other) * prices))

    def _still_to_make(self, plan: Evaluation) -> Floats:
        data = plan.problem.arrays
        at_end = np.maximum(data.safety_stock, data.closing_stock)
        wanted = data.demand.sum(axis=1) + at_end - data.opening_balance
        return (wanted - plan.made[:, : self.period_count].sum(axis=1)).clip(min=0.0)

    @property
    def unplanned_lines(self) -> list[str]:
        """The lines on which only the other plan fills anything in the span."""
        span = np.s_[:, : self.period_count]
        pairs = zip(self.own.lines, self.other.lines, strict=True)
        return [
            own.line.name or ""
            for own, other in pairs
            if other.made[span].any() and not own.made[span].any()
        ]


def _making_costs(plan: Evaluation) -> Floats:
    """Return by item the mean cost of making a unit, or NaN where none is made."""
    costs = np.sum([plan.item_costs[kind].sum(axis=1) for kind in _OF_MAKING], axis=0)
    made = plan.made.sum(axis=1)
    return np.divide(costs, made, out=np.full(len(made), np.nan), where=made > 0)


def _figures(plan: Evaluation, count: int) -> SpanFigures:
    """The closing stock is wanted after the last period, so a shorter span has no cost for it."""
    orders = []
    if shipping := plan.shipping:
        days, planned = shipping.days, (line for line in plan.orders if line.is_planned)
        orders = [line for line in planned if days.periods[max(days.index(line.due), 0)] < count]
    capacity = sum(float(use.line.capacity[:count].sum()) for use in plan.lines)
    return SpanFigures(
        costs={kind: float(own[:count].sum()) for kind, own in plan.costs_by("period").items()},
        orders_on_time=sum(line.is_on_time for line in orders),
        orders=len(orders),
        setup_minutes=float(plan.setup_minutes[:count].sum()),
        load=float(plan.load_minutes[:count].sum()) / capacity if capacity else 0.0,
        made=float(plan.made[:, :count].sum()),
        stock=float(plan.stock[:, count - 1].sum()),
        owed=float(plan.backorders[:, count - 1].sum()),
    )
