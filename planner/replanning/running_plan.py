"""A plan with all that has been said since it was made. Every replan from a time starts here."""

from dataclasses import dataclass, field, replace
from datetime import datetime

from planner.core import wording
from planner.core.actuals import Actuals
from planner.core.errors import Fault, InputError
from planner.core.plan import Plan
from planner.core.plant_time import on_the_wall
from planner.core.problem import Problem
from planner.replanning.cut import Cut, EarlierCuts, cut_at, end_of_past
from planner.replanning.newer_data import NewerData, as_the_plan_began, with_lists_of
from planner.replanning.replan import replan
from planner.replanning.steady import ProblemChange, SteadyReplan, steady_replan
from planner.replanning.totals import Totals


@dataclass(frozen=True, kw_only=True)
class RunningPlan:
    """A plan, the plant's ``data`` as it is today, and the ``actuals``.

    Each of the ``newer`` lists in that data holds for the plant time at which it was uploaded or,
    without one, for the time of the replan. The plan may have taken some in at ``earlier`` cuts.
    """

    problem: Problem
    plan: Plan
    data: Problem | None = None
    actuals: Actuals = field(default_factory=Actuals)
    newer: NewerData = field(default_factory=NewerData)
    orders_uploaded: datetime | None = None
    count_uploaded: datetime | None = None
    earlier: EarlierCuts = field(default_factory=EarlierCuts)

    def rest_at(
        self,
        at: datetime,
        freeze_hours: float | None = None,
        *,
        totals: Totals | None = None,
        change: ProblemChange | None = None,
    ) -> SteadyReplan:
        """Return the replan from a plant time, with the lots of the next hours frozen.

        ``change`` is made to the problem that starts then, before its lots are frozen.
        """
        return steady_replan(self.cut_at(at), freeze_hours, totals=totals, change=change)

    def cut_at(self, at: datetime | None) -> Cut:
        """Cut the plan at a plant time or, with none, at the end of its first period."""
        return (self if at is None else self.with_uploads_before(at))._cut(at)

    def with_uploads_before(self, at: datetime) -> "RunningPlan":
        """Return the plan moved on through the times before ``at`` at which its lists came in.

        What has been filled and shipped since then counts on from those lists. Orders ship by the
        day, so a list of them belongs with a count of the same day, which may be still to come.
        """
        orders = self._time_in_plan(self.orders_uploaded) if self.newer.orders else None
        count = self._time_in_plan(self.count_uploaded) if self.newer.stock else None
        if count and count > on_the_wall(at):
            raise _count_is_later(count, at)
        now = on_the_wall(at)
        if orders and count and orders.date() == count.date():
            orders = count
        elif orders and orders.date() == now.date():
            orders = None
        running = self
        for then in sorted({time for time in (orders, count) if time and time < now}):
            taken = NewerData(orders == then, self.newer.stock if count == then else frozenset())
            running = running._taking_in(taken, then)
        newer = running.newer
        if count and count.date() == now.date():
            newer = replace(newer, was_counted=True)
        return replace(running, newer=newer, orders_uploaded=None, count_uploaded=None)

    def _time_in_plan(self, uploaded: datetime | None) -> datetime | None:
        """Return the time for which an upload holds.

        One in the plan's fixed past holds for the end of that. One after the plan's end says
        nothing of when in the plan it was true.
        """
        last = self.problem.periods[-1].end
        if uploaded is None or last is None or not self.problem.is_dated or uploaded >= last:
            return None
        return max(uploaded, on_the_wall(end_of_past(self.problem) or uploaded))

    def _taking_in(self, lists: NewerData, then: datetime) -> "RunningPlan":
        """Return the plan cut at that time with these lists. The other newer ones stay newer."""
        today = self.data or self.problem
        later = NewerData(self.newer.orders and not lists.orders, self.newer.stock - lists.stock)
        data = as_the_plan_began(self.problem, today, later)
        new = replan(replace(self, data=data, newer=lists)._cut(then), lower_min_lots=True)
        notes = [
            f"The uploaded {name} is taken as of {wording.moment(then)}."
            for name, is_taken in (("order list", lists.orders), ("stock count", lists.stock))
            if is_taken
        ]
        return RunningPlan(
            problem=new.problem,
            plan=new.start,
            data=with_lists_of(today, new.problem, later),
            actuals=self.actuals,
            newer=later,
            earlier=EarlierCuts(
                times=(*self.earlier.times, then),
                notes=(*self.earlier.notes, *notes, *new.list_notes),
                left_over=new.left_over,
            ),
        )

    def _cut(self, at: datetime | None) -> Cut:
        cut = cut_at(
            self.problem, self.plan, at, data=self.data, newer=self.newer, actuals=self.actuals
        )
        return replace(cut, earlier=self.earlier)


def _count_is_later(counted: datetime, at: datetime) -> InputError:
    message = (
        f"The stock count that was uploaded on {wording.moment(counted)} has what was filled "
        f"until then, so a replan cannot start on {wording.moment(at)}."
    )
    remedy = f"Give {counted:%H:%M} or later, and enter what was filled on the Actuals page."
    return InputError([Fault(message=message, remedy=remedy)])
