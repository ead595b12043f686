"""A replan that is ready to solve: its next lots frozen, and a price on every other change."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from planner.core.calendar import AN_INSTANT
from planner.core.checker import check
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.result import Options
from planner.editing.frozen_span import NOT_FROZEN, Freeze, frozen, these_lots, usual_change_cost
from planner.replanning.cut import Cut, cut_at
from planner.replanning.fills import planned_fills
from planner.replanning.replan import Replan, replan
from planner.replanning.totals import Totals
from planner.search.steadiness import RESIZING_SHARE

ProblemChange = Callable[[Problem], Problem]

_LEAST_PATIENCE_SECONDS = 0.6
_CELLS_A_SECOND = 300  # of demand, by item and period: a larger plant needs more patience
_NEW_PERIOD_PATIENCE = 5  # times as much, since a new period is planned from nothing
_CHANGE_COSTS = 4.0  # times the usual one, since the factory already follows this plan


@dataclass(frozen=True, kw_only=True)
class SteadyReplan:
    """``problem`` has the pins of the ``freeze``, and ``start`` is the rest of the old plan."""

    cut: Cut
    problem: Problem
    start: Plan
    freeze: Freeze
    notes: tuple[str, ...]

    @property
    def has_news(self) -> bool:
        """Whether anything but the passing of time has happened to the plan."""
        cut = self.cut
        if cut.earlier.times or cut.at is None or cut.data.periods != cut.planned.periods:
            return True
        plain = replan(
            cut_at(cut.planned, cut.progress.evaluation.plan, cut.at), lower_min_lots=True
        )
        return (
            plain.problem != replace(self.problem, pins=plain.problem.pins)
            or set(plain.problem.pins) != {pin for pin in self.problem.pins if not pin.is_frozen}
            or plain.start != self.start
        )

    @property
    def patience(self) -> float:
        """The seconds for which the search goes on with no gain."""
        seconds = max(_LEAST_PATIENCE_SECONDS, self.problem.arrays.demand.size / _CELLS_A_SECOND)
        is_longer = self.problem.periods[-1].name != self.cut.planned.periods[-1].name
        return _NEW_PERIOD_PATIENCE * seconds if is_longer else seconds

    def options(self, asked: Options) -> Options:
        """Return the settings of a solve that changes only what pays, and with no news nothing."""
        change_cost = _CHANGE_COSTS * usual_change_cost(self.problem)
        if not self.has_news and (rest := check(self.problem, self.start)).is_valid:
            change_cost = max(rest.cost.total / RESIZING_SHARE, change_cost)
        return replace(asked, change_cost=change_cost, patience=asked.patience or self.patience)


def steady_replan(
    cut: Cut,
    freeze_hours: float | None = None,
    *,
    totals: Totals | None = None,
    change: ProblemChange | None = None,
) -> SteadyReplan:
    """Return the replan of a cut at a time, with the lots of the next hours frozen."""
    new = replan(cut, totals, lower_min_lots=True)
    return steadied(new, freeze_for(new, freeze_hours), change)


def steadied(new: Replan, freeze: Freeze, change: ProblemChange | None = None) -> SteadyReplan:
    """Freeze what can still run, after a last ``change`` to the problem such as a breakdown."""
    problem = change(new.problem) if change else new.problem
    behind = new.left_over | new.cut.progress.skipped
    kept = frozen(problem, new.start, freeze, behind)
    missed = (
        f"The lot {lot.id} of {lot.item} "
        + ("was not finished in its period" if lot.id in new.left_over else "was skipped")
        + f", {NOT_FROZEN}"
        for lot in new.start.lots
        if lot.id in behind
    )
    return SteadyReplan(
        cut=new.cut,
        problem=kept.problem,
        start=kept.start,
        freeze=kept.freeze,
        notes=(*new.notes, *missed, *kept.notes),
    )


def freeze_for(new: Replan, hours: float | None = None) -> Freeze:
    """Return the lots that have begun, or that the old plan starts within so many hours.

    With no ``hours``, the plant's setting holds.
    """
    progress = new.cut.progress
    until = progress.now + 60 * (new.problem.freeze_hours if hours is None else hours)
    evaluation, starts = progress.evaluation, progress.evaluation.problem.arrays.period_starts
    first_fills = {fill.lot: fill.start for fill in reversed(planned_fills(evaluation))}
    ids = {fill.lot for line in progress.lines for fill in line.fills[-1:]}
    for lot in evaluation.lots:
        t = evaluation.problem.arrays.period_index[lot.period]
        begins = first_fills.get(lot.id, math.inf)
        if not lot.quantity:
            begins = starts[t] + evaluation.elapsed(lot.period, lot.start, lot.line)
        if begins < until - AN_INSTANT:
            ids.add(lot.id)
    return these_lots(new.problem, new.start, ids)
