"""Capable to promise: changing a plan, a few lots at a time, until it covers a new order."""

import copy
from collections.abc import Iterator
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from planner.core.arrays import Floats
from planner.core.checker import Report, check
from planner.core.plan import Plan
from planner.core.problem import Order, Problem
from planner.core.shipping import Shipping
from planner.core.violations import SLACK_MINUTES
from planner.promising.commitments import (
    Commitments,
    commitments_of,
    shortages,
    slipping,
    spare_stock,
)
from planner.promising.line_schedule import LineSchedule, Proposal, with_lots

# These bound the work by counts and not by the clock, so that the answer is always the same.
_MOST_FAILURES = 10  # proposals that the checker turns down, in one attempt
_MOST_STEPS = 12  # proposals that are taken
_PERIODS_TRIED = 2  # the latest that have any proposal
_ALLOWANCES = 3  # for one proposal, the first of them 0
_CUSHION_MINUTES = 3.0


class Keep(Enum):
    """What must ship as it did, beside the new order."""

    ALL_DEMAND = auto()
    ORDERS = auto()
    ONLY_NEW_ORDER = auto()


def shipping_in(report: Report) -> Shipping:
    assert report.evaluation.shipping is not None
    return report.evaluation.shipping


class Covering:
    """The plans for a problem with one more order. ``before`` is what ships without that."""

    def __init__(
        self,
        problem: Problem,
        plan: Plan,
        order: Order,
        before: Shipping,
        commitments: Commitments,
    ) -> None:
        self.problem = replace(problem, orders=(*problem.orders, order))
        self.unchanged = check(self.problem, plan)
        self.before, self.j = before, problem.arrays.item_index[order.item]
        self.day = before.days.index(order.due.date())
        self._own = {len(problem.orders): [(self.day, order.quantity)]}
        self._commitments = commitments | self._own

    def covers(self, report: Report, keep: Keep) -> bool:
        return report.is_valid and not self._shortage(report, keep).any()

    def slips(self, report: Report) -> list[int]:
        """Return the indices of the orders that the plan makes later."""
        shipping = shipping_in(report)
        others = slipping(self.before, shipping, self._commitments, self.j)
        return sorted([*others, *shortages(shipping, self.j, self._commitments)])

    def attempt(self, keep: Keep, start: Report | None = None, choices: int = 1) -> Report:
        """Return the plan that comes nearest to covering the order.

        Each step takes the best of so many ``choices`` that pass the checker.
        """
        report, failures = start or self.unchanged, 0
        for _ in range(_MOST_STEPS):
            if not (short := self._shortage(report, keep)).any():
                break
            passed: list[tuple[float, float, Report]] = []
            for trial, proposal in self._trials(report, short, keep):
                if self._is_sound(trial, keep) and (
                    (left := self._shortage(trial, keep).sum()) < short.sum() - 1e-6
                ):
                    passed.append((left, trial.cost.total, trial))
                else:
                    failures += 1
                if failures >= _MOST_FAILURES or len(passed) >= choices:
                    break
                if passed and proposal.share < 1:
                    break
            if not passed:
                break
            report = min(passed, key=lambda one: one[:2])[2]
        return report

    def without_surplus(self, report: Report) -> Report:
        """Take what was added off the item's next lot, if that is cheaper. It has then moved."""
        evaluation, j = report.evaluation, self.j
        added = evaluation.made[j] - self.unchanged.evaluation.made[j]
        if added.sum() <= 0:
            return report
        spare = spare_stock(shipping_in(report), None)
        for t in range(np.flatnonzero(added)[-1] + 1, len(added)):
            for m in (m for m, use in enumerate(evaluation.lines) if use.made[j, t]):
                schedule = LineSchedule(evaluation, m, t, spare)
                if (lots := schedule.with_less(j, float(added.sum()))) is not None:
                    trial = check(self.problem, with_lots(evaluation, m, t, lots))
                    is_good = self._is_sound(trial, Keep.ORDERS) and self.covers(trial, Keep.ORDERS)
                    return trial if is_good and trial.cost.total < report.cost.total else report
        return report

    def catching_up(self, report: Report, day: int) -> Report | None:
        """Return the plan changed so that the item's orders that slip are made good by the day."""
        further = copy.copy(self)
        further.before = shipping = shipping_in(report)
        further._commitments = commitments_of(shipping)
        for k in shortages(shipping, self.j, self._commitments):
            last, units = self._commitments[k][-1]
            further._commitments[k].append((max(last, day), units))
        found = further.attempt(Keep.ORDERS, report)
        return found if further.covers(found, Keep.ORDERS) else None

    def _shortage(self, report: Report, keep: Keep) -> Floats:
        """Return by day how much more of the item must be free to ship."""
        shipping, j = shipping_in(report), self.j
        kept = self._own if keep is Keep.ONLY_NEW_ORDER else self._commitments
        amounts = [np.zeros(len(shipping.days)), *shortages(shipping, j, kept).values()]
        if keep is Keep.ALL_DEMAND:
            more_open = shipping.open[j] - self.before.open[j]
            amounts.append(np.where(more_open > shipping.noise[j], more_open, 0.0))
        return np.max(amounts, axis=0)

    def _is_sound(self, trial: Report, keep: Keep) -> bool:
        return trial.is_valid and (
            keep is Keep.ONLY_NEW_ORDER
            or not slipping(self.before, shipping_in(trial), self._commitments, self.j)
        )

    def _trials(
        self, report: Report, short: Floats, keep: Keep
    ) -> Iterator[tuple[Report, Proposal]]:
        """Check the proposals, the most promising first.

        If the line turns out to stop for longer than was estimated, the next allows for that.
        """
        evaluation, data, j = report.evaluation, self.problem.arrays, self.j
        kept = {
            Keep.ALL_DEMAND: None,
            Keep.ORDERS: self._commitments,
            Keep.ONLY_NEW_ORDER: self._own,
        }
        spare = spare_stock(shipping_in(report), kept[keep])
        spare[j] = np.where(short > 0, -short, spare[j])
        schedules, proposals = {}, list[Proposal]()
        last = int(data.period_at(self.before.days.midnights[np.flatnonzero(short)[0]]))
        for t in reversed(range(last + 1)):
            if len({one.period for one in proposals}) == _PERIODS_TRIED:
                break
            for m in (m for m, line in enumerate(data.lines) if line.can_make[j]):
                schedules[m, t] = LineSchedule(evaluation, m, t, spare)
                proposals += schedules[m, t].proposals(j)
        tried = set()
        for first in sorted(proposals, key=_rank):
            m, t, allowance = first.line, first.period, 0.0
            proposal: Proposal | None = first
            for _ in range(_ALLOWANCES):
                if proposal is None or proposal.lots in tried:
                    break
                tried.add(proposal.lots)
                trial = check(self.problem, with_lots(evaluation, m, t, proposal.lots))
                yield trial, proposal
                longer = trial.evaluation.lines[m].load_minutes[t] - proposal.load
                if longer <= SLACK_MINUTES or self._is_sound(trial, keep):
                    break
                allowance += longer + _CUSHION_MINUTES
                proposal = min(schedules[m, t].proposals(j, allowance), key=_rank, default=None)


def _rank(proposal: Proposal) -> tuple[float, float]:
    """The cheapest that covers it all comes first, and then those that cover the most."""
    return -round(proposal.share, 2) - (proposal.share == 1), proposal.cost
