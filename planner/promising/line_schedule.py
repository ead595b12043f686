"""One line's lots in one period, and the ways to fit more of an item in among them.

Its times are estimates, in working minutes: each lot is taken to wait and be cleaned as it is now.
The checker has the last word.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np

from planner.core.arrays import CLEAN, Floats
from planner.core.evaluation import Evaluation
from planner.core.plan import Lot, Plan
from planner.core.rules.pins import freezes_one_lot
from planner.core.rules.start_times import start_times
from planner.core.timeline import TimedLot
from planner.core.violations import SLACK_MINUTES
from planner.promising.lot_limits import allowed_quantity, most_to_add, pins_on

_MOST_ADJUSTMENTS = 30  # for one place of the lot


@dataclass(frozen=True, eq=False)
class _Run:
    """A lot as the estimate sees it. ``needed`` is, by day, what it must have made free to ship."""

    lot: Lot
    item: int
    quantity: float
    pace: float  # minutes per unit, with its stops
    needed: Floats
    least: float
    wait: float = 0.0  # before it starts
    earliest: float = 0.0
    latest: float = math.inf


@dataclass(frozen=True, kw_only=True)
class Proposal:
    """Other lots for a line and period, with their estimated ``load`` and extra ``cost``.

    They make up for the ``share`` of the shortage.
    """

    line: int
    period: int
    lots: tuple[Lot, ...]
    load: float
    cost: float
    share: float


def with_lots(evaluation: Evaluation, m: int, t: int, lots: tuple[Lot, ...]) -> Plan:
    """Return the plan with these lots in place of the line's in the period."""
    problem = evaluation.problem
    place = problem.periods[t].name, problem.arrays.lines[m].name
    return Plan((*(x for x in evaluation.plan.lots if (x.period, x.line) != place), *lots))


class LineSchedule:
    """``spare`` is by [item, day] how much less may be free to ship, and negative if more must."""

    def __init__(self, evaluation: Evaluation, m: int, t: int, spare: Floats) -> None:
        problem = evaluation.problem
        self.evaluation, self.data, self.spare = evaluation, problem.arrays, spare
        self.m, self.t, self.line = m, t, problem.arrays.lines[m]
        self.period, self.clock = problem.periods[t], evaluation.lines[m].clocks[t]
        self._deadlines = cache(self._deadlines_with_hold)
        place, pins = (self.period.name, self.line.name), pins_on(evaluation, m, t)
        timed = [lot for lot in evaluation.lots if (lot.period, lot.line) == place]
        lots = [lot for lot in evaluation.plan.lots if (lot.period, lot.line) == place]
        items = {lot.item for lot in lots}
        # So many lots at the front are pinned or frozen in their positions, or hold one there.
        self.fixed = max((pin.position or 0 for pin in pins if pin.item in items), default=0)
        pinned = {pin.item for pin in pins if not freezes_one_lot(pin)}
        times = start_times(problem, t, self.line.name, lots, 0)
        self.runs = [
            self._run(one, lot, at, is_kept=lot.item in pinned or one.position <= self.fixed)
            for one, lot, at in zip(timed, lots, times, strict=True)
        ]

    def proposals(self, j: int, allowance: float = 0.0) -> Iterator[Proposal]:
        """Yield ways to make more of the item, or to make it sooner.

        The ``allowance`` is for minutes of waiting and cleaning that the change may bring.
        """
        most = most_to_add(self.evaluation, self.m, self.t, j)[0]
        own_runs = [run for run in self.runs[self.fixed :] if run.item == j]
        for source in (*own_runs, self._new_run(j)):
            old, others = source.quantity, [run for run in self.runs if run is not source]
            least = min(
                self._allowed(source, float(source.needed.max()), round_up=True),
                max(self._allowed(source, min(old + most, 1e15), round_up=False), old),
            )
            own = replace(
                source,
                quantity=max(least, old),
                least=least,
                wait=source.wait + allowance,
                latest=self._latest_start(j, source.needed, source.pace),
            )
            for place in range(self.fixed, len(others) + 1) if own.quantity else ():
                for may_cut in (False, True):
                    runs = [*others[:place], own, *others[place:]]
                    if not self._has_sound_order(runs):
                        break
                    if proposal := self._fitted(runs, own.lot, may_cut):
                        yield proposal
                        if proposal.share == 1:
                            break

    def with_less(self, j: int, most: float) -> tuple[Lot, ...] | None:
        """Return the lots with up to so much taken off the item's last, if any can be spared."""
        run = next((run for run in reversed(self.runs) if run.item == j), None)
        if run is None:
            return None
        quantity = self._allowed(run, max(run.least, run.quantity - most), round_up=True)
        if quantity >= run.quantity:
            return None
        runs = _with_quantity(self.runs, self.runs.index(run), quantity)
        return tuple(replace(one.lot, quantity=one.quantity) for one in runs)

    def _run(self, timed: TimedLot, lot: Lot, start_time: float, *, is_kept: bool) -> _Run:
        j, quantity = self.data.item_index[lot.item], lot.quantity
        pace = (timed.end - timed.start) / quantity if quantity else 0.0
        pace = pace or float(self.line.minutes_per_unit[j])
        needed = self._made(j, timed.start, quantity, pace) - self.spare[j]
        earliest = self.clock.working(start_time) if quantity else 0.0
        wait = timed.start - timed.setup_start - timed.setup_minutes
        run = _Run(lot, j, quantity, pace, needed, quantity, earliest=earliest)
        least = self._allowed(run, float(needed.max()), round_up=True)
        return replace(
            run,
            least=quantity if is_kept else min(least, quantity),
            wait=0.0 if timed.start <= earliest + SLACK_MINUTES else wait,
            latest=max(self._latest_start(j, needed, pace), timed.start),
        )

    def _new_run(self, j: int) -> _Run:
        lot = Lot(self.period.name, self.evaluation.problem.items[j].name, 0.0, self.line.name)
        return _Run(lot, j, 0.0, float(self.line.minutes_per_unit[j]), -self.spare[j], 0.0)

    def _deadlines_with_hold(self, minutes: float) -> Floats:
        """Return by day the working minute until which what is filled can still ship on it."""
        assert self.data.daily is not None
        elapsed = self.data.daily.days.midnights - self.data.period_starts[self.t] - minutes
        return np.array([self.clock.working(at) for at in elapsed.tolist()])

    def _deadlines_of(self, j: int) -> Floats:
        return self._deadlines(60.0 * self.evaluation.problem.items[j].hold_hours)

    def _made(self, j: int, start: float, quantity: float, pace: float) -> Floats:
        return ((self._deadlines_of(j) - start) / max(pace, 1e-12)).clip(0.0, quantity)

    def _latest_start(self, j: int, needed: Floats, pace: float) -> float:
        is_needed = needed > 1e-6
        starts = self._deadlines_of(j)[is_needed] - needed[is_needed] * pace
        return float(starts.min(initial=math.inf))

    def _allowed(self, run: _Run, wanted: float, *, round_up: bool) -> float:
        place = self.m, self.t, run.item
        return allowed_quantity(
            self.evaluation, *place, run.lot.quantity, wanted, round_up=round_up
        )

    def _setups(self, runs: list[_Run]) -> list[tuple[int, int]]:
        first = self.evaluation.lines[self.m].setup_items[self.t]
        return list(pairwise([first, *(run.item for run in runs)]))

    def _has_sound_order(self, runs: list[_Run]) -> bool:
        setups = self._setups(runs)
        if any(
            i == j and not run.earliest for (i, j), run in zip(setups[1:], runs[1:], strict=True)
        ):
            return False
        counts = Counter(j for k, (i, j) in enumerate(setups) if k or i != j)
        is_allowed = all(i in (CLEAN, j) or self.line.allowed[i, j] for i, j in setups)
        return is_allowed and max(counts.values(), default=0) <= self.data.runs_per_period

    def _starts(self, runs: list[_Run]) -> list[float]:
        """Return when each lot starts filling and, after those, when the last one ends."""
        line, minute, starts = self.line, 0.0, []
        for (i, j), run in zip(self._setups(runs), runs, strict=True):
            minute += line.startup_minutes[j] if i == CLEAN else line.changeover_minutes[i, j]
            starts.append(max(minute + run.wait, run.earliest))
            minute = starts[-1] + run.quantity * run.pace
        return [*starts, minute]

    def _fitted(self, runs: list[_Run], own: Lot, may_cut: bool) -> Proposal | None:
        """Make room for the lot ``own``: put off others, then cut others, then make less of it."""
        for _ in range(_MOST_ADJUSTMENTS):
            at = next((k for k, run in enumerate(runs) if run.lot is own), None)
            if at is None:
                return None
            starts, run = self._starts(runs), runs[at]
            limits = [*(one.latest for one in runs), self.line.most_minutes[self.t]]
            late = next((k for k, x in enumerate(limits) if starts[k] > x + SLACK_MINUTES), None)
            if late is None:
                return self._proposal(runs, at, starts)
            over = starts[late] - limits[late]
            ahead = range(self.fixed, late)
            if other := self._with_one_put_off(runs, [k for k in ahead if k != at], late, starts):
                runs = other
            elif may_cut and (spare := [k for k in ahead if runs[k].least < runs[k].quantity]):
                k = min(spare, key=lambda k: self._price_of_a_cut(runs[k]) / (runs[k].pace or 1))
                runs = self._shortened(runs, k, over)
            elif late == at:
                made = self._made(run.item, starts[at], run.quantity, run.pace)
                useful = self._allowed(
                    run, float(np.minimum(made, run.needed).max()), round_up=True
                )
                runs[at] = replace(run, latest=math.inf, least=min(useful, run.least))
                runs = _with_quantity(runs, at, min(max(useful, own.quantity), run.quantity))
            elif at < late and run.quantity > own.quantity:
                runs[at] = replace(run, least=own.quantity)
                runs = self._shortened(runs, at, over)
            else:
                break
        return None

    def _with_one_put_off(
        self, runs: list[_Run], ahead: list[int], late: int, starts: list[float]
    ) -> list[_Run] | None:
        """Move the lot that can wait longest behind the one that is late."""
        for k in sorted(ahead, key=lambda k: -runs[k].latest) if late < len(runs) else ():
            moved = [*runs[:k], *runs[k + 1 : late + 1], runs[k], *runs[late + 1 :]]
            if runs[k].latest <= runs[late].latest:
                break
            if self._has_sound_order(moved):
                after = self._starts(moved)
                if after[late] <= runs[k].latest and after[late - 1] < starts[late]:
                    return moved
        return None

    def _shortened(self, runs: list[_Run], k: int, minutes: float) -> list[_Run]:
        run = runs[k]
        wanted = run.quantity - minutes / run.pace if run.pace else 0.0
        return _with_quantity(runs, k, max(self._allowed(run, wanted, round_up=False), run.least))

    def _price_of_a_cut(self, run: _Run) -> float:
        """A unit less is taken to be owed, unless the item has stock in every period from here."""
        is_in_stock = self.evaluation.stock[run.item, self.t :].all()
        return float(
            (self.data.holding_cost if is_in_stock else self.data.backorder_cost)[run.item]
        )

    def _proposal(self, runs: list[_Run], at: int, starts: list[float]) -> Proposal | None:
        own, short = runs[at], (-self.spare[runs[at].item]).clip(min=0.0)
        left = own.needed - self._made(own.item, starts[at], own.quantity, own.pace)
        left = np.where(left > 1e-6, left, 0.0)
        first = np.flatnonzero(short)[0]
        lot_count = sum(k > 0 or i != j for k, (i, j) in enumerate(self._setups(runs)))
        is_sound = self._has_sound_order(runs) and lot_count <= self.line.max_lots[self.t]
        if left[first] >= short[first] - 1e-6 or not is_sound:
            return None
        lots = [replace(run.lot, quantity=run.quantity) for run in runs]
        kept = {id(run.lot): run.quantity for run in runs}
        cuts = ((run, run.quantity - kept.get(id(run.lot), 0.0)) for run in self.runs)
        cost = sum(self._price_of_a_cut(run) * cut for run, cut in cuts if cut > 0)
        periods_held = self.data.period_count - self.t
        each = self.line.unit_cost[own.item] + self.data.holding_cost[own.item] * periods_held
        cost += each * (own.quantity - own.lot.quantity) + self._cost(runs) - self._cost(self.runs)
        return Proposal(
            line=self.m,
            period=self.t,
            lots=tuple(lots),
            load=starts[-1],
            cost=float(cost),
            share=float(1 - left.sum() / short.sum()),
        )

    def _cost(self, runs: list[_Run]) -> float:
        """Return the cost of overtime and setups, with the setup that opens the next period."""
        line, setups = self.line, self._setups(runs)
        if line.carry_over and (following := self._next_item()) is not None:
            last = runs[-1].item if runs else self.evaluation.lines[self.m].setup_items[self.t]
            setups.append((last, following))
        overtime = max(self._starts(runs)[-1] - line.capacity[self.t], 0.0)
        costs = (
            line.startup_cost[j] if i == CLEAN else line.changeover_cost[i, j] for i, j in setups
        )
        return float(sum(costs) + overtime * line.overtime_cost[self.t])

    def _next_item(self) -> int | None:
        later = self.evaluation.lines[self.m].work[self.t + 1 :]
        return next((work[0].item for work in later if work), None)


def _with_quantity(runs: list[_Run], k: int, quantity: float) -> list[_Run]:
    """A lot that is cut to nothing is dropped."""
    changed = [replace(runs[k], quantity=quantity)] if quantity else []
    return [*runs[:k], *changed, *runs[k + 1 :]]
