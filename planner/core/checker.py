"""The rules, checked with no solver. Every plan passes through here before it is shown."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from planner.core.arrays import tolerance
from planner.core.evaluation import Cost, Evaluation, evaluate
from planner.core.plan import Plan
from planner.core.problem import Pin, Problem
from planner.core.room_checks import batch_rules, cleaning_rule
from planner.core.timeline import TimedLot
from planner.core.violations import Rule, Violation, figure, place


@dataclass(frozen=True)
class Report:
    """What a plan costs and which rules it breaks."""

    evaluation: Evaluation
    violations: tuple[Violation, ...]

    @property
    def cost(self) -> Cost:
        return self.evaluation.cost

    @property
    def is_valid(self) -> bool:
        return not self.violations


def check(problem: Problem, plan: Plan) -> Report:
    """Cost a plan and hold it against every rule. Unknown names raise ``InputError``."""
    evaluation = evaluate(problem, plan)
    found = [violation for rule in _RULES for violation in rule(problem, evaluation)]
    found.sort(key=lambda violation: problem.arrays.period_index[violation.period])
    return Report(evaluation, tuple(found))


def _capacity(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    for use in evaluation.lines:
        figures = zip(problem.periods, use.load_minutes, use.line.most_minutes, strict=True)
        for period, load, limit in figures:
            if load > limit + tolerance(limit):
                yield Violation(
                    rule=Rule.CAPACITY,
                    period=period.name,
                    line=use.line.name,
                    amount=float(load - limit),
                    message=f"{place(problem, period.name, use.line.name)} is overloaded by "
                    f"{figure(load - limit)} minutes: it needs {figure(load)} and has "
                    f"{figure(limit)}.",
                )


def _tanks(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    minimums = {syrup.name: syrup.min_litres for syrup in problem.syrups}
    counts: Counter[str] = Counter()
    for use in evaluation.tanks:
        counts[use.period] += use.count
        missing = minimums[use.syrup] - use.last_litres
        if missing > tolerance(use.litres) and not problem.tanks:
            yield Violation(
                rule=Rule.TANK_MINIMUM,
                period=use.period,
                syrup=use.syrup,
                amount=missing,
                message=f"{use.period}: the last tank of {use.syrup} holds "
                f"{figure(use.last_litres)} L, {figure(missing)} L under its minimum of "
                f"{figure(minimums[use.syrup])} L.",
            )
    for period in problem.periods:
        if period.max_tanks is not None and counts[period.name] > period.max_tanks:
            yield Violation(
                rule=Rule.TANK_COUNT,
                period=period.name,
                amount=counts[period.name] - period.max_tanks,
                message=f"{period.name} is over its tank limit: it needs "
                f"{counts[period.name]:,} and has {period.max_tanks:,}.",
            )


def _lot_counts(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    for use in evaluation.lines:
        for t in np.flatnonzero(use.lot_counts > use.line.max_lots):
            period, count, limit = problem.periods[t].name, use.lot_counts[t], use.line.max_lots[t]
            yield Violation(
                rule=Rule.LOT_COUNT,
                period=period,
                line=use.line.name,
                amount=int(count - limit),
                message=f"{place(problem, period, use.line.name)} is over its lot limit: it has "
                f"{count} and allows {limit:.0f}.",
            )


def _at(
    problem: Problem, lot: TimedLot, rule: Rule, text: str, amount: float | None = None
) -> Violation:
    message = f"{place(problem, lot.period, lot.line)}: {text}"
    return Violation(
        rule=rule, period=lot.period, item=lot.item, line=lot.line, amount=amount, message=message
    )


def _changeovers(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    data, seen = problem.arrays, set()
    for lot in evaluation.lots:
        line, j = data.lines[data.line_index[lot.line]], data.item_index[lot.item]
        previous = lot.previous_item
        if not line.can_make[j]:
            yield _at(problem, lot, Rule.LINE_ITEM, f"this line cannot make {lot.item}.")
        elif lot.setup == "carried":
            continue
        elif (lot.period, lot.line, lot.item) in seen or previous == lot.item:
            text = f"{lot.item} is set up twice. Join its lots."
            yield _at(problem, lot, Rule.REPEATED_ITEM, text)
        elif previous is not None:
            i = data.item_index[previous]
            if line.can_make[i] and not line.allowed[i, j]:
                text = f"the changeover from {previous} to {lot.item} is forbidden."
                yield _at(problem, lot, Rule.FORBIDDEN_CHANGEOVER, text)
        seen.add((lot.period, lot.line, lot.item))


def _lot_sizes(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    data, lots = problem.arrays, evaluation.lots
    last = {(lot.line, lot.period): lot for lot in lots}
    continued = {
        (lot.line, data.period_index[lot.period] - 1): lot.quantity
        for lot in lots
        if lot.setup == "carried" and not problem.min_lot_within_period
    }
    for lot in lots:
        j, run = data.item_index[lot.item], lot.quantity
        minimum = float(data.lines[data.line_index[lot.line]].min_lot[j])
        if last[lot.line, lot.period] is lot:
            run += continued.get((lot.line, data.period_index[lot.period]), 0.0)
        if lot.setup != "carried" and run < minimum - tolerance(minimum):
            text = (
                f"the run of {lot.item} is {figure(run)}, under its minimum lot of "
                f"{figure(minimum)}."
            )
            yield _at(problem, lot, Rule.MIN_LOT, text, minimum - run)
        if step := problem.items[j].lot_multiple:
            off = abs(lot.quantity - round(lot.quantity / step) * step)
            if off > tolerance(step):
                text = (
                    f"the lot of {lot.item} is {figure(lot.quantity)}, not a multiple of "
                    f"{figure(step)}."
                )
                yield _at(problem, lot, Rule.LOT_MULTIPLE, text, off)


def _warehouse(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    limits = problem.arrays.space_limit
    for period, used, limit in zip(problem.periods, evaluation.space_used, limits, strict=True):
        if used > limit + tolerance(limit):
            yield Violation(
                rule=Rule.WAREHOUSE,
                period=period.name,
                amount=float(used - limit),
                message=f"{period.name}: the warehouse is over-full by {figure(used - limit)}: "
                f"the stock takes {figure(used)} and it holds {figure(limit)}.",
            )


def _materials(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    used, limits = evaluation.material_used, problem.arrays.material_limit
    to_date = used.cumsum(axis=1)
    for k, t in np.argwhere((to_date > limits) & (used > 0)).tolist():
        material, period = problem.materials[k], problem.periods[t].name
        missing = float(to_date[k, t] - limits[k, t])
        if missing > tolerance(limits[k, t]):
            amount = f"{figure(missing)} {material.unit}".strip()
            yield Violation(
                rule=Rule.MATERIAL,
                period=period,
                material=material.name,
                amount=missing,
                message=f"{period}: {material.name} is short by {amount}, and more cannot "
                "arrive in time.",
            )


def lots_of_pins(problem: Problem, evaluation: Evaluation) -> Iterator[tuple[Pin, list[TimedLot]]]:
    """Each pin with the lots that it is about."""
    lots_of: dict[tuple[str, str], list[TimedLot]] = {}
    for lot in evaluation.lots if problem.pins else ():
        lots_of.setdefault((lot.period, lot.item), []).append(lot)
    for pin in problem.pins:
        lots = lots_of.get((pin.period, pin.item), [])
        yield pin, [lot for lot in lots if pin.line in (None, lot.line)]


def _pins(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    for pin, lots in lots_of_pins(problem, evaluation):
        if fault := _pin_fault(pin, lots):
            message = f"{place(problem, pin.period, pin.line)}: {pin.item} is pinned {fault}."
            yield Violation(
                rule=Rule.PIN, period=pin.period, item=pin.item, line=pin.line, message=message
            )


def _pin_fault(pin: Pin, lots: list[TimedLot]) -> str | None:
    made = sum(lot.quantity for lot in lots)
    if pin.quantity is not None and abs(made - pin.quantity) > tolerance(pin.quantity):
        return f"to {figure(pin.quantity)}, but the plan makes {figure(made)}"
    if pin.quantity == 0 and pin.position is None:
        is_set_up = any(lot.setup != "carried" for lot in lots)
        return "as not made, but the plan sets it up" if is_set_up else None
    if not lots:
        return "as made, but has no lot"
    if pin.position is not None and all(lot.position != pin.position for lot in lots):
        return f"to position {pin.position}, but runs at position {lots[0].position}"
    return None


_RULES = (
    _capacity,
    _tanks,
    _lot_counts,
    _changeovers,
    _lot_sizes,
    _warehouse,
    _materials,
    batch_rules,
    cleaning_rule,
    _pins,
)
