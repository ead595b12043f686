"""A plan cut at a moment, together with the plant's data that the time after it comes from."""

import math
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from planner.core import wording
from planner.core.actuals import Actuals
from planner.core.arrays import Floats
from planner.core.calendar import minutes_gone, plan_minute
from planner.core.errors import Fault, InputError
from planner.core.evaluation import Evaluation, evaluate
from planner.core.lot_ids import with_ids
from planner.core.plan import Plan
from planner.core.problem import Order, Period, Problem
from planner.editing.frozen_span import thawed
from planner.editing.next_period import next_period
from planner.replanning.fills import Fill, between, by_item, fills_of, known_since
from planner.replanning.newer_data import (
    NewerData,
    as_the_plan_began,
    entered_late,
    with_forecast_of,
    with_periods_of,
)
from planner.replanning.progress import Progress, progress_after_first_period, progress_at
from planner.scenarios.what_if import start_for


class EarlierCuts(NamedTuple):
    """The ``times`` at which a plan has been cut to take in uploaded lists, and notes on those.

    ``left_over`` has the ids of the lots that a period left unfinished before one of them.
    """

    times: tuple[datetime, ...] = ()
    notes: tuple[str, ...] = ()
    left_over: frozenset[str | None] = frozenset()


@dataclass(frozen=True, kw_only=True)
class Cut:
    """A plan at the moment ``at``, which is ``None`` at the end of a first period without dates.

    ``data`` is the plant as it is now, and ``opening`` the plant as the plan began, with the
    corrections that have been made to that since. ``over`` names the periods that have ended. A cut
    ``is_roll`` if it was asked for at the first period's end, and not at a time. If it
    ``has_newer_lines_and_tanks``, their opening values are about that moment where they differ
    from the plan's. The opening includes the orders that were ``entered_late``, after their day.
    """

    at: datetime | None
    progress: Progress
    data: Problem
    opening: Problem
    newer: NewerData
    over: tuple[str, ...]
    is_roll: bool
    has_newer_lines_and_tanks: bool
    entered_late: tuple[Order, ...] = ()
    earlier: EarlierCuts = field(default_factory=EarlierCuts)

    @property
    def planned(self) -> Problem:
        return self.progress.evaluation.problem

    @property
    def open_periods(self) -> tuple[Period, ...]:
        return tuple(period for period in self.data.periods if period.name not in self.over)

    @property
    def list_has_shipped_orders(self) -> bool:
        """Whether what was due on a newer list of orders has shipped, as far as stock allowed.

        Otherwise the list is of the open orders: beside a count, and in a roll, whose form asks.
        """
        return self.newer.has_orders_alone and not self.is_roll

    @property
    def periods_over(self) -> int:
        """How many of the periods of ``opening`` have ended."""
        return sum(period.name in self.over for period in self.opening.periods)

    @cached_property
    def costed(self) -> Evaluation:
        """The whole plan on ``opening``. An order that has been placed since is no purchase."""
        evaluation = self.progress.evaluation
        if self.opening == self.planned:
            return evaluation
        return evaluate(self.opening, start_for(evaluation.plan, self.opening))

    @cached_property
    def made(self) -> Floats:
        """By item of ``opening``, what has been filled since the plan began."""
        return by_item(self.opening, self.progress.new_fills)

    def earlier_fills(self) -> list[Fill]:
        """Return what was filled before the plan began, as the actuals now have it."""
        return between(self.progress.fills, -math.inf, minutes_gone(self.planned))

    def surplus_since(self, counted_at: datetime | None) -> Floats:
        """Return by item how much more was filled before the plan began than its opening has.

        What was filled before a count is in that count, and so is left out.
        """
        if counted_at not in self._surpluses:
            planned, since = self.planned, known_since(self.planned)
            if counted_at is not None and planned.is_dated:
                since = max(since, plan_minute(planned, counted_at))
            now_known, assumed = (
                by_item(self.opening, between(fills, since, minutes_gone(planned)))
                for fills in (self.progress.fills, fills_of(planned, planned.filled_so_far))
            )
            self._surpluses[counted_at] = (now_known - assumed).round(7)
        return self._surpluses[counted_at]

    @cached_property
    def _surpluses(self) -> dict[datetime | None, Floats]:
        return {}

    def has_begun(self, first: Period) -> bool:
        return not self.is_roll and self.progress.now > self.first_starts(first)

    def first_starts(self, first: Period) -> float:
        """Return the plan's minute at which a period starts. Without dates, all is before it."""
        if first.start is None or self.at is None:
            return math.inf
        return plan_minute(self.planned, first.start)


def cut_at(
    problem: Problem,
    plan: Plan,
    at: datetime | None = None,
    *,
    data: Problem | None = None,
    newer: NewerData | None = None,
    actuals: Actuals | None = None,
) -> Cut:
    """Cut the plan at a plant time or, with none, where its first period hands over to the next.

    ``data`` is the plant as it has been changed since the plan. It must ``carry_on``.
    """
    data, newer, plan = thawed(data or problem), newer or NewerData(), with_ids(problem, plan)
    has_same_start = _start(data) == _start(problem)
    if has_same_start and not _has_same_clock(data, problem):
        problem, plan = data, start_for(plan, data)
    evaluation, is_roll = evaluate(problem, plan), at is None
    over: tuple[str, ...] = (problem.periods[0].name,)
    if at is not None:
        require_cuttable(problem, data, at)
    elif problem.is_dated:
        later = (period for period in data.periods if period.name not in over)
        at = (next(later, None) or next_period(data).period).start
    if at is None:
        progress = progress_after_first_period(evaluation)
    else:
        progress = progress_at(evaluation, plan_minute(problem, at), actuals or Actuals())
        over = over if is_roll else _periods_over(progress, data)
    if not has_same_start:
        opening, data = thawed(problem), with_periods_of(problem, data, over)
    else:
        opening = data if at is None else as_the_plan_began(problem, data, newer)
        if not is_roll:  # a forecast that has changed holds from that day on
            opening = with_forecast_of(problem, opening)
    cut = Cut(
        at=at,
        progress=progress,
        data=data,
        opening=opening,
        newer=newer,
        over=over,
        is_roll=is_roll,
        has_newer_lines_and_tanks=not (is_roll and has_same_start),
    )
    return _with_orders_entered_late(cut) if cut.list_has_shipped_orders else cut


def _with_orders_entered_late(cut: Cut) -> Cut:
    """Put the new orders that were due already into the opening, so that its stock serves them."""
    assert cut.at is not None
    opening = cut.opening
    late = entered_late(opening, cut.data.orders, cut.at)
    orders = tuple(order for order in late if order.item in opening.arrays.item_index)
    if not orders:
        return cut
    opening = replace(opening, orders=opening.orders + orders)
    return replace(cut, opening=opening, entered_late=orders)


def carries_on(data: Problem, problem: Problem) -> bool:
    """Return whether it is the same plant, and begins with one of the problem's periods.

    Data from before the problem's start would bring back all that has shipped in between.
    """
    first = data.periods[0]
    begins = any((p.name, p.start) == (first.name, first.start) for p in problem.periods[:2])
    if first.name == problem.periods[0].name and minutes_gone(data) < minutes_gone(problem):
        return False
    shared = data.arrays.item_index.keys() & problem.arrays.item_index.keys()
    return begins and 2 * len(shared) > len(problem.items) and data.unit == problem.unit


def _start(problem: Problem) -> tuple[str, float]:
    return problem.periods[0].name, minutes_gone(problem)


def _has_same_clock(data: Problem, problem: Problem) -> bool:
    """A plan that has no dates, or whose dates have been corrected, has no past times to keep."""
    return problem.is_dated and data.periods[0].start == problem.periods[0].start


def end_of_past(problem: Problem) -> datetime | None:
    """Return the time before which the problem cannot be replanned, if it has a past.

    After a roll that is its first period's start, even if that is still to come.
    """
    return problem.plan_from or (problem.periods[0].start if problem.filled_since else None)


def require_cuttable(problem: Problem, data: Problem, at: datetime) -> None:
    if not (problem.is_dated and data.is_dated):
        message = "A replan starts at a time, but the plan's periods have no dates."
        remedy = "Enter Start and End for every period and plan again, or use Next week."
    elif (end := end_of_past(problem)) and plan_minute(problem, at) < plan_minute(problem, end):
        message = f"This plan starts on {wording.moment(end)}, and its past is fixed."
        remedy = (
            f"Give a time from then on, not {wording.moment(at)}. Enter what a line failed to fill "
            "before then on the Actuals page, and the next replan makes up for it."
        )
    else:
        return
    raise InputError([Fault(message=message, remedy=remedy)])


def _periods_over(progress: Progress, data: Problem) -> tuple[str, ...]:
    """Return the names of the periods that have ended.

    A period whose overtime still runs in the gap after it has not ended.
    """
    problem, t = progress.evaluation.problem, progress.state.period
    works_on = any(x.period == t and x.end > progress.now for x in progress.evaluation.fillings)
    periods = {period.name: period for period in (*data.periods, *problem.periods)}
    return tuple(
        name
        for name in dict.fromkeys(period.name for period in (*problem.periods, *data.periods))
        if (end := periods[name].end) and plan_minute(problem, end) <= progress.now
        if not (works_on and name == problem.periods[t].name)
    )
