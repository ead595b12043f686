"""One change to a plan, put to the checker. Nothing here costs a plan or knows a rule."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from planner.core.arrays import CLEAN, tolerance
from planner.core.checker import Report, check
from planner.core.evaluation import Evaluation
from planner.core.plan import Lot, Plan
from planner.core.rules.pins import freezes_one_lot
from planner.core.rules.start_times import start_times
from planner.core.violations import Rule, Violation
from planner.scenarios.line_time import usual_hourly_cost


class Cause(StrEnum):
    """What keeps an item late, besides a ``Rule``."""

    WAIT = "wait"
    CLEANING_TIME = "cleaning_time"
    MAX_COVER = "max_cover"
    OVERFLOW = "overflow"
    OTHERS_LATE = "others_late"
    TOO_SOON = "too_soon"
    LATE_IS_CHEAPER = "late_is_cheaper"
    NOT_OPTIMAL = "not_optimal"
    UNEXPLAINED = "unexplained"


# Limits that have a price, by their kind of cost.
PRICED = {Cause.MAX_COVER: "excess", Cause.OVERFLOW: "overflow"}


class Slot(NamedTuple):
    """Before a line's lot number ``gap`` in a period, from 0, or within it if it ``joins``."""

    gap: int
    joins: bool = False


@dataclass(frozen=True, kw_only=True)
class Move:
    """``quantity`` more of item ``j`` on line ``m`` in period ``t``, at the ``slot``.

    The plan's lot at the index ``cut`` gives up as much, and goes once empty unless ``keeps_cut``.
    """

    j: int
    m: int
    t: int
    quantity: float
    slot: Slot
    cut: int | None = None
    keeps_cut: bool = False


@dataclass(frozen=True, kw_only=True)
class Trial:
    """A move's result. ``saving`` is what it saves once its ``limits`` are lifted."""

    move: Move
    report: Report
    saving: float
    limits: tuple[str, ...]

    @property
    def violations(self) -> tuple[Violation, ...]:
        return self.report.violations

    @property
    def period(self) -> str:
        return self.report.evaluation.problem.periods[self.move.t].name

    @property
    def line(self) -> str | None:
        return self.report.evaluation.lines[self.move.m].line.name


def lots_at(evaluation: Evaluation, m: int, t: int) -> list[int]:
    """The indices of a line's lots in a period."""
    where = evaluation.problem.periods[t].name, evaluation.lines[m].line.name
    return [k for k, lot in enumerate(evaluation.lots) if (lot.period, lot.line) == where]


def spare_minutes(evaluation: Evaluation, m: int, t: int) -> float:
    use = evaluation.lines[m]
    return max(float(use.line.most_minutes[t] - use.load_minutes[t]), 0.0)


def frozen_count(evaluation: Evaluation, m: int, t: int) -> int:
    """Return how many of a line's first lots in a period are frozen, with room behind them."""
    period, line = evaluation.problem.periods[t].name, evaluation.lines[m].line.name
    pins = filter(freezes_one_lot, evaluation.problem.pins)
    own = (pin for pin in pins if pin.period == period and pin.line in (None, line))
    return max((pin.position or 0 for pin in own), default=0)


def likely_slots(evaluation: Evaluation, j: int, m: int, t: int) -> list[Slot]:
    """Where more of an item is worth trying: in each of its lots and, if Runs per period allows
    one more, in the cheapest gap, the quickest, and both ends. What leaves the frozen lots alone
    comes first.
    """
    problem, use = evaluation.problem, evaluation.lines[m]
    there, planned = lots_at(evaluation, m, t), evaluation.plan.lots
    lots = [evaluation.lots[k] for k in there]
    items = [problem.arrays.item_index[lot.item] for lot in lots]
    own = [Slot(gap, joins=True) for gap, item in enumerate(items) if item == j]
    if sum(lots[slot.gap].setup != "carried" for slot in own) >= problem.runs_per_period:
        return own
    # Next to one of the item's lots, a run is no different from a larger lot, unless that lot
    # waits for its start time.
    is_apart = np.ones(len(items) + 1, dtype=bool)
    times = start_times(problem, t, use.line.name, [planned[k] for k in there])
    for gap, _ in own:
        is_apart[gap] &= problem.runs_per_period > 1 and times[gap] > 0
        is_apart[gap + 1] = False
    before, after = np.array([use.setup_items[t], *items]), np.array([*items, CLEAN])

    frozen = frozen_count(evaluation, m, t)
    is_free = is_apart & (np.arange(len(is_apart)) >= frozen)

    def best(matrix: np.ndarray) -> int:
        # A last row and column stand for the clean line.
        setups = np.pad(np.where(use.line.allowed, matrix, 1 + 3 * matrix.max()), (0, 1))
        np.fill_diagonal(setups, 0.0)
        added = setups[before, j] + setups[j, after] - setups[before, after]
        return int(np.where(is_free, added, np.inf).argmin())

    gaps = best(use.line.changeover_cost), best(use.line.changeover_minutes), len(items), 0
    slots = own + [Slot(gap) for gap in dict.fromkeys(gaps) if is_apart[gap]]
    return sorted(slots, key=lambda slot: slot.gap < frozen)


def slot_in_time(evaluation: Evaluation, m: int, t: int, minutes: float, deadline: float) -> Slot:
    """Return the last gap from which so many minutes of work end by the deadline, else the first.

    The deadline is in minutes since the first period began.
    """
    since = deadline - float(evaluation.problem.arrays.period_starts[t])
    latest = evaluation.lines[m].clocks[t].working(since) - minutes
    return Slot(sum(evaluation.lots[k].end <= latest for k in lots_at(evaluation, m, t)))


def try_move(evaluation: Evaluation, move: Move) -> Trial:
    problem = evaluation.problem
    report = check(problem, _moved(evaluation, move))
    before, after = evaluation.cost.by_kind(), report.cost.by_kind()
    saving, noise = evaluation.cost.total - report.cost.total, tolerance(evaluation.cost.total)
    for violation in report.violations:
        line = problem.arrays.lines[problem.arrays.line_index.get(violation.line, 0)]
        if violation.rule == Rule.CAPACITY:  # added time costs what an extra shift does, if any
            rate = line.overtime_cost[problem.arrays.period_index[violation.period]]
            price = usual_hourly_cost(problem, line.name) / 60
            saving += (float(rate) - price) * (violation.amount or 0.0)
        elif violation.rule == Rule.FORBIDDEN_CHANGEOVER:  # allowed, it is as dear as the worst
            saving -= float(line.changeover_cost.max())
    limits = list(dict.fromkeys(violation.rule for violation in report.violations))
    prices = {cause: after[k] - before[k] for cause, k in PRICED.items() if after[k] > before[k]}
    if (delay := delay_to_others(evaluation, report.evaluation, move.j)) > noise:
        prices[Cause.OTHERS_LATE] = delay
    if saving < noise <= saving + sum(prices.values()):
        saving += sum(prices.values())
        limits += prices
    return Trial(move=move, report=report, saving=saving, limits=tuple(limits))


def delay_to_others(base: Evaluation, tried: Evaluation, j: int) -> float:
    """Return the late cost that a move of item ``j`` adds by pushing other lots to a later day."""
    if base.shipping is None or tried.shipping is None:
        return 0.0
    return float(np.delete(tried.shipping.late_costs - base.shipping.late_costs, j, axis=0).sum())


def _moved(evaluation: Evaluation, move: Move) -> Plan:
    lots: list[list[Lot]] = [[lot] for lot in evaluation.plan.lots] + [[]]
    if move.cut is not None:
        left = max(lots[move.cut][0].quantity - move.quantity, 0.0)
        is_kept = left > tolerance(move.quantity) or move.keeps_cut
        lots[move.cut] = [replace(lots[move.cut][0], quantity=left)] * is_kept
    problem, there = evaluation.problem, lots_at(evaluation, move.m, move.t)
    item, period = problem.items[move.j].name, problem.periods[move.t].name
    k = [*there, -1][move.slot.gap]
    if move.slot.joins:
        joined = evaluation.plan.lots[k]
        added = 0.0 if k == move.cut else move.quantity
        lots[k] = [replace(joined, quantity=joined.quantity + added)]
    else:
        new = Lot(period, item, move.quantity, evaluation.lines[move.m].line.name)
        lots[k].insert(0, new)
    return Plan(tuple(lot for group in lots for lot in group))
