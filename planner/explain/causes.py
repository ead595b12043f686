"""What keeps a plan from serving a shortage.

More of the item is tried on its lines, in time. What the checker objects to suggests the next
trial. The rules that the most telling trials break are the limits, so no reason is an estimate.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from planner.core.arrays import tolerance
from planner.core.evaluation import Evaluation
from planner.core.most_made import deadlines, most_made
from planner.core.problem import Problem
from planner.core.timeline import TimedLot
from planner.core.violations import Rule, Violation
from planner.explain.shortages import Shortage, owed_during, step_periods
from planner.explain.tank_surplus import beyond_full_tanks
from planner.explain.trials import (
    Cause,
    Move,
    Slot,
    Trial,
    frozen_count,
    likely_slots,
    lots_at,
    slot_in_time,
    spare_minutes,
    try_move,
)

# A limit that holds back only a sliver of the possible saving is not the reason.
_TELLING_SHARE = 0.2
_MOST_WAYS = 3
_OTHER_PLACES = 4  # tried besides each line in the period in which the item falls short
# A shortage's trials: as many as check this many lots in all, a batch being the work of several.
_LOTS_CHECKED, _LOTS_A_BATCH = 5_000, 8
_FEWEST_TRIALS, _MOST_TRIALS = 24, 80
_NO_LIMITS = {Rule.REPEATED_ITEM, Rule.LINE_ITEM, Rule.BATCH, Rule.CLEANING}  # nothing to lift


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """``causes`` are each a ``Rule`` or a ``Cause``. ``ways`` show them, the most telling first:
    lifting the limits of any one is enough. ``improvement`` serves a small part at a saving, and
    breaks no rule.
    """

    shortage: Shortage
    causes: tuple[str, ...]
    ways: tuple[Trial, ...] = ()
    improvement: Trial | None = None


def explain(evaluation: Evaluation, shortage: Shortage) -> Explanation:
    """For a plan that keeps the rules."""
    search, noise = _Search(evaluation, shortage), tolerance(evaluation.cost.total)
    trials = sorted(search.trials(), key=_rank)
    enough = max(noise, _TELLING_SHARE * max((trial.saving for trial in trials), default=0.0))
    ways: list[Trial] = []
    for trial in trials:
        if trial.saving >= enough and not any({*trial.limits} & {*way.limits} for way in ways):
            ways.append(trial)
    if ways and not ways[0].limits:
        return Explanation(shortage=shortage, causes=(Cause.NOT_OPTIMAL,), ways=(ways[0],))
    little = tolerance(shortage.quantity)
    cures = [x for x in trials if owed_during(x.report.evaluation, shortage).max() <= little]
    if ways := [_least_to_buy(way, cures, noise) for way in ways[:_MOST_WAYS]]:
        causes = (cause for way in ways for cause in (*way.limits, *lost_time(way)))
        return Explanation(
            shortage=shortage,
            causes=tuple(dict.fromkeys(causes)),
            ways=tuple(ways),
            improvement=next((x for x in trials if x.saving >= noise and not x.limits), None),
        )
    if cures:
        return Explanation(shortage=shortage, causes=(Cause.LATE_IS_CHEAPER,), ways=(cures[0],))
    is_too_soon = is_out_of_reach(evaluation.problem, search.j, shortage.steps[0])
    cause = Cause.TOO_SOON if is_too_soon else Cause.UNEXPLAINED
    return Explanation(shortage=shortage, causes=(cause,))


def to_make_by(problem: Problem, j: int, day: int) -> float:
    """Return what is due up to that day beyond the initial stock that is off hold by then."""
    data = problem.arrays
    assert data.daily is not None
    free_stock = data.daily.free_stock(data.initial_stock)
    return float(data.daily.due[j, : day + 1].sum() - free_stock[j, day])


def is_out_of_reach(problem: Problem, j: int, day: int) -> bool:
    """Return whether no plan can ship all of the item that is due by that day."""
    return problem.has_days and most_made(problem.arrays, j)[day] < to_make_by(problem, j, day)


def _least_to_buy(way: Trial, cures: list[Trial], noise: float) -> Trial:
    """A larger lot may save more, but the delivery to ask for is the least that cures it."""
    if Rule.MATERIAL not in way.limits:
        return way
    alike = (x for x in cures if {*x.limits} == {*way.limits} and x.saving >= noise)
    return min(alike, key=lambda trial: trial.move.quantity, default=way)


def lost_time(trial: Trial) -> dict[str, Violation]:
    """The kinds of stop that are a telling share of a line's overload, with that overload."""
    evaluation = trial.report.evaluation
    found: dict[str, Violation] = {}
    data = evaluation.problem.arrays
    for violation in reversed(trial.violations):
        if violation.rule == Rule.CAPACITY:
            use = evaluation.lines[data.line_index[violation.line]]
            t, least = data.period_index[violation.period], _TELLING_SHARE * (violation.amount or 0)
            if use.wait_minutes[t] >= least:
                found[Cause.WAIT] = violation
            if use.cleaning_minutes[t] >= least:
                found[Cause.CLEANING_TIME] = violation
            if use.start_time_minutes[t] >= least:
                found[Rule.START_TIME] = violation
    return found


def _needs_last_tank(evaluation: Evaluation, j: int, period: str) -> float:
    """Return the litres without which the item's syrup would need a tank less in the period."""
    data, cell = evaluation.problem.arrays, (period, evaluation.problem.items[j].syrup)
    use = next((use for use in evaluation.tanks if (use.period, use.syrup) == cell), None)
    if use is None:
        return 0.0
    open_litres = float(data.open_litres[data.syrup_of[j], data.period_index[period]])
    return beyond_full_tanks(evaluation, use) - open_litres if open_litres else use.last_litres


def _rank(trial: Trial) -> tuple[int, float, int]:
    return len(trial.limits), -float(f"{trial.saving:.9g}"), -trial.move.t


class _Search:
    """No other item's quantity changes."""

    def __init__(self, evaluation: Evaluation, shortage: Shortage) -> None:
        self.evaluation, self.data = evaluation, evaluation.problem.arrays
        self.j, index = self.data.item_index[shortage.item], self.data.period_index
        self.shortage = shortage
        self.periods = step_periods(evaluation.problem)[shortage.steps]
        self.first, self.last = int(self.periods[0]), int(self.periods[-1])
        self.step = float(self.data.lot_multiple[self.j])
        # The lots that now serve the shortage, late: (period, index in the plan).
        self.later = [
            (index[lot.period], k)
            for k, lot in enumerate(evaluation.lots)
            if lot.item == shortage.item and self._serves_late(lot)
        ]

    def _serves_late(self, lot: TimedLot) -> bool:
        evaluation, steps = self.evaluation, self.shortage.steps
        t = self.data.period_index[lot.period]
        if (shipping := evaluation.shipping) is None:
            return self.first < t <= self.last + 1
        own = t, self.data.line_index[lot.line], lot.position
        fillings = (x for x in shipping.fillings if (x.period, x.line, x.position) == own)
        return any(steps.start < day <= steps.stop for _, day, _ in shipping.releases(fillings))

    def trials(self) -> list[Trial]:
        """The most promising trial is followed up first, until the budget is spent."""
        evaluation, noise = self.evaluation, tolerance(self.evaluation.cost.total)
        work = 1 + len(evaluation.lots) + _LOTS_A_BATCH * len(evaluation.batches)
        budget = min(max(_LOTS_CHECKED // work, _FEWEST_TRIALS), _MOST_TRIALS)
        tried: dict[Move, Trial] = {}
        unfollowed: list[Trial] = []
        moves = self._first_moves()
        while True:
            for move in moves:
                if move not in tried and move.quantity > tolerance(0.0) and len(tried) < budget:
                    tried[move] = try_move(evaluation, move)
                    unfollowed.append(tried[move])
            if not unfollowed or len(tried) >= budget:
                return [trial for trial in tried.values() if not _NO_LIMITS & {*trial.limits}]
            unfollowed.sort(key=lambda trial: (trial.saving < noise, _rank(trial)))
            moves = self._next_moves(unfollowed.pop(0))

    def _owed(self, t: int) -> list[float]:
        return owed_during(self.evaluation, self.shortage)[self.periods >= t].tolist()

    def _slots_in_time(self, m: int, t: int, quantity: float) -> list[Slot]:
        """Where demand has days, return the last place that is early enough, and the first ones."""
        problem, line = self.evaluation.problem, self.data.lines[m]
        if not problem.has_days:
            return []
        minutes = (
            quantity * line.minutes_per_unit[self.j] + line.changeover_minutes[:, self.j].max()
        )
        deadline = float(deadlines(self.data, self.j)[self.shortage.steps[0]])
        last = slot_in_time(self.evaluation, m, t, float(minutes), deadline)
        return [last, Slot(frozen_count(self.evaluation, m, t)), Slot(0)]

    def _moves_forward(self) -> Iterator[Move]:
        """Yield each lot that ends too late, at an earlier place in its own row."""
        for t, k in self.later[:_MOST_WAYS]:
            lot = self.evaluation.lots[k]
            m = self.data.line_index[lot.line]
            for slot in self._slots_in_time(m, t, lot.quantity) if t <= self.last else ():
                if slot.gap < lot.position - 1:
                    yield Move(j=self.j, m=m, t=t, quantity=lot.quantity, slot=slot, cut=k)

    def _in_steps(self, quantity: float, direction: int) -> float:
        if not self.step:
            return quantity
        return direction * math.ceil(direction * quantity / self.step - 1e-6) * self.step

    def _first_moves(self) -> Iterator[Move]:
        evaluation, j = self.evaluation, self.j
        lines = [m for m, line in enumerate(self.data.lines) if line.can_make[j]]

        def promise(place: tuple[int, int]) -> tuple[bool, bool, int]:
            m, t = place
            needed = max(self._owed(t)) * self.data.lines[m].minutes_per_unit[j]
            is_full = spare_minutes(evaluation, m, t) < _TELLING_SHARE * needed
            return t != self.first, bool(is_full), abs(t - self.first)

        places = sorted(((m, t) for t in range(self.last + 1) for m in lines), key=promise)
        yield from self._moves_forward()
        for m, t in places[: len(lines) + _OTHER_PLACES]:
            yield Move(
                j=j,
                m=m,
                t=t,
                quantity=self._in_steps(max(self._owed(t)), 1),
                slot=likely_slots(evaluation, j, m, t)[0],
                cut=next((k for u, k in self.later if u > self.last), None),
            )

    def _next_moves(self, trial: Trial) -> Iterator[Move]:
        move, owed = trial.move, self._owed(trial.move.t)
        for violation in trial.violations:
            for change in self._changes(trial, violation):
                quantity = self._in_steps(move.quantity + change, 1 if change > 0 else -1)
                if quantity <= max(owed) or change > 0:
                    yield replace(move, quantity=quantity)
        there = lots_at(self.evaluation, move.m, move.t)
        # Within a period, a lot on another line or further down the row may be the later one.
        ahead = there[: move.slot.gap + move.slot.joins]
        has_days = self.evaluation.problem.has_days
        later = [
            k for u, k in self.later if u > move.t or (has_days and u == move.t and k not in ahead)
        ]
        for cut in (None, *later[:1], *later[-1:]):
            yield replace(move, cut=cut, keeps_cut=False)
        if move.cut is not None:
            whole = self.evaluation.lots[move.cut].quantity
            yield replace(move, quantity=whole)
            if trial.violations and move.quantity >= whole:
                yield replace(move, keeps_cut=True)
        for quantity in (self._in_steps(owed[0], 1), self._in_steps(owed[0], -1), max(owed)):
            yield replace(move, quantity=quantity)
        slots = likely_slots(self.evaluation, self.j, move.m, move.t)
        for slot in (*self._slots_in_time(move.m, move.t, move.quantity), *slots):
            yield replace(move, slot=slot)
        overtime = float(trial.report.evaluation.lines[move.m].overtime_minutes[move.t])
        if overtime and (speed := float(self.data.lines[move.m].minutes_per_unit[self.j])):
            yield replace(move, quantity=self._in_steps(move.quantity - overtime / speed, -1))

    def _changes(self, trial: Trial, violation: Violation) -> list[float]:
        """The changes of quantity that would make up for the violation's amount."""
        data, j, amount = self.data, self.j, violation.amount or 0.0
        litres = data.syrup_per_unit[j]
        last = _needs_last_tank(trial.report.evaluation, j, violation.period)
        match violation.rule:
            case Rule.CAPACITY:
                amounts, each = [-amount], data.lines[trial.move.m].minutes_per_unit[j]
            case Rule.MIN_LOT:
                amounts, each = [amount], 1.0
            case Rule.TANK_MINIMUM:
                amounts, each = [amount, -last], litres
            case Rule.TANK_COUNT:
                amounts, each = [-last - (amount - 1) * data.tank_litres], litres
            case Rule.WAREHOUSE:
                amounts, each = [-amount], data.space_per_unit[j]
            case Rule.MATERIAL:
                names = [material.name for material in self.evaluation.problem.materials]
                k = names.index(violation.material or "")
                amounts, each = [-amount], data.material_per_unit[k, j]
            case _:
                return []
        if violation.rule in (Rule.MIN_LOT, Rule.TANK_MINIMUM) and violation.period != trial.period:
            amounts = [-amount for amount in amounts]  # it is the lot that was cut
        return [float(amount / each) for amount in amounts if each]
