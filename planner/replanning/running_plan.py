"""A plan with all that has been said since it was made. Every replan from a time starts here."""

from dataclasses import dataclass, field, replace
from datetime import datetime

from planner.core import wording
from planner.core.actuals import Actuals
from planner.core.errors import Fault, InputError
from planner.core.now import is_running
from planner.core.plan import Plan
from planner.core.plant_time import on_the_wall
from planner.core.problem import Problem
from planner.replanning.cut import Cut, EarlierCuts, cut_at
from planner.replanning.newer_data import NewerData
from planner.replanning.replan import replan
from planner.replanning.steady import ProblemChange, SteadyReplan, steady_replan
from planner.replanning.totals import Totals


@dataclass(frozen=True, kw_only=True)
class RunningPlan:
    """A plan, the plant's ``data`` as it is today, and the ``actuals``.

    The ``newer`` lists in that data hold for the plant time ``uploaded_at`` or, without one, for
    the time of the replan.
    """

    problem: Problem
    plan: Plan
    data: Problem | None = None
    actuals: Actuals = field(default_factory=Actuals)
    newer: NewerData = field(default_factory=NewerData)
    uploaded_at: datetime | None = None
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
        """Return the plan moved on to the time of its newer lists, if that is before ``at``.

        What has been filled and shipped since then counts on from those lists.
        """
        then = self.uploaded_at
        if then is None or not is_running(self.problem, then):
            return self
        if self.newer.stock and then > on_the_wall(at):
            raise _count_is_later(then, at)
        if then >= on_the_wall(at) or not (self.newer.orders or self.newer.stock):
            return replace(self, uploaded_at=None)
        new = replan(self._cut(then), lower_min_lots=True)
        note = f"The uploaded lists are taken as of {wording.moment(then)}."
        return RunningPlan(
            problem=new.problem,
            plan=new.start,
            actuals=self.actuals,
            earlier=EarlierCuts((note,), new.left_over),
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
