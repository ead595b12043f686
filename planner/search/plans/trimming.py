"""Making a plan keep the rules by cutting its lots, with no solver."""

import math
from collections import defaultdict
from dataclasses import replace

from planner.core.checker import check
from planner.core.plan import Lot, Plan
from planner.core.problem import Pin, Problem
from planner.core.rules.lot_sizes import multiple_of
from planner.core.rules.pins import freezes_one_lot
from planner.core.timeline import TimedLot
from planner.core.violations import TO_DATE, Rule, Violation, without_repeats

_ROUNDS = 24
# In a syrup room a cut moves the batches, and may free less time than it should. So cuts grow.
_GROWTH = 1.4


def trimmed(problem: Problem, plan: Plan) -> Plan:
    """For each broken rule, shorten or drop the last lot that has a part in it.

    Pinned lots stay as they are, so the result may still break rules.
    """
    pins = defaultdict(list)
    for pin in problem.pins:
        pins[pin.period, pin.item].append(pin)
    for round_number in range(_ROUNDS):
        report = check(problem, plan)
        lots, timed = report.evaluation.plan.lots, report.evaluation.lots
        free = [
            k
            for k, lot in enumerate(timed)
            if not any(_holds(pin, lot) for pin in pins[lot.period, lot.item])
        ]
        cuts: dict[int, float] = {}
        for violation in without_repeats(report.violations):
            k = next((k for k in reversed(free) if _has_part(problem, lots[k], violation)), None)
            if k is not None:
                cut = _excess(problem, lots[k], violation) * _GROWTH ** max(round_number - 2, 0)
                cuts[k] = max(cut, cuts.get(k, 0.0))
        if not cuts:
            break
        left = (
            _shortened(lot, cuts[k], multiple_of(problem, timed[k])) if k in cuts else lot
            for k, lot in enumerate(lots)
        )
        plan = Plan(tuple(filter(None, left)))
    return plan


def _holds(pin: Pin, lot: TimedLot) -> bool:
    """A pin on the lot's item and period does, unless it only freezes another of its lots."""
    if freezes_one_lot(pin):
        return pin.line in (None, lot.line) and pin.position in (None, lot.position)
    return pin.quantity != 0


def _has_part(problem: Problem, lot: Lot, violation: Violation) -> bool:
    data = problem.arrays
    if violation.rule in TO_DATE:
        is_in_time = data.period_index[lot.period] <= data.period_index[violation.period]
        return is_in_time and lot.quantity * _use_per_unit(problem, lot, violation) > 0
    return (
        lot.period == violation.period
        and violation.line in (None, lot.line)
        and violation.item in (None, lot.item)
        and violation.syrup in (None, problem.items[data.item_index[lot.item]].syrup)
    )


def _use_per_unit(problem: Problem, lot: Lot, violation: Violation) -> float:
    """Of the limit that is passed; 0 for a rule that no shorter lot can mend."""
    data = problem.arrays
    j = data.item_index[lot.item]
    match violation.rule:
        case Rule.CAPACITY:
            return float(data.lines[data.line_index[violation.line]].minutes_per_unit[j])
        case Rule.WAREHOUSE:
            return float(data.space_per_unit[j])
        case Rule.MATERIAL:
            names = [material.name for material in problem.materials]
            return float(data.material_per_unit[names.index(violation.material or ""), j])
    return 0.0


def _excess(problem: Problem, lot: Lot, violation: Violation) -> float:
    """The quantity that the lot must lose."""
    if violation.rule == Rule.LOT_MULTIPLE:
        return 0.0  # every cut lot is rounded down
    use = _use_per_unit(problem, lot, violation)
    return (violation.amount or 0.0) / use if use else math.inf


def _shortened(lot: Lot, cut: float, step: float) -> Lot | None:
    quantity = lot.quantity - cut
    if step and quantity > 0:
        quantity = math.floor(quantity / step + 1e-7) * step
    return replace(lot, quantity=quantity) if quantity > 0 else None
