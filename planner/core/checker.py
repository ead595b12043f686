"""The rules, checked with no solver. Every plan passes through here before it is shown."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from planner.core.evaluation import Cost, Evaluation, TimedLot, evaluate, tolerance
from planner.core.plan import Plan
from planner.core.problem import Pin, Problem


@dataclass(frozen=True, kw_only=True)
class Violation:
    """A broken rule. ``amount`` is by how much, in the rule's own unit.

    ``rule`` is one of capacity, tank_minimum, tank_count, lot_count, repeated_item,
    forbidden_changeover, min_lot, lot_multiple and pin.
    """

    rule: str
    period: str
    message: str
    item: str | None = None
    syrup: str | None = None
    amount: float | None = None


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
    rules = (_capacity, _tanks, _lot_counts, _changeovers, _lot_sizes, _pins)
    found = [violation for rule in rules for violation in rule(problem, evaluation)]
    found.sort(key=lambda violation: problem.arrays.period_index[violation.period])
    return Report(evaluation, tuple(found))


def _number(value: float) -> str:
    return f"{value:.2g}" if 0 < value < 0.01 else f"{value:,.2f}".rstrip("0").rstrip(".")


def _capacity(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    limits = problem.arrays.most_minutes
    for period, load, limit in zip(problem.periods, evaluation.load_minutes, limits, strict=True):
        if load > limit + tolerance(limit):
            yield Violation(
                rule="capacity",
                period=period.name,
                amount=float(load - limit),
                message=f"{period.name} is overloaded by {_number(load - limit)} minutes: it "
                f"needs {_number(load)} and has {_number(limit)}.",
            )


def _tanks(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    minimums = {syrup.name: syrup.min_litres for syrup in problem.syrups}
    counts: Counter[str] = Counter()
    for use in evaluation.tanks:
        counts[use.period] += use.count
        missing = minimums[use.syrup] - use.last_litres
        if missing > tolerance(use.litres):
            yield Violation(
                rule="tank_minimum",
                period=use.period,
                syrup=use.syrup,
                amount=missing,
                message=f"{use.period}: the last tank of {use.syrup} holds "
                f"{_number(use.last_litres)} L, {_number(missing)} L under its minimum of "
                f"{_number(minimums[use.syrup])} L.",
            )
    for period in problem.periods:
        if counts[period.name] > period.max_tanks:
            yield Violation(
                rule="tank_count",
                period=period.name,
                amount=counts[period.name] - period.max_tanks,
                message=f"{period.name} is over its tank limit: it needs "
                f"{counts[period.name]:,} and has {period.max_tanks:,}.",
            )


def _lot_counts(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    counts = Counter(lot.period for lot in evaluation.lots if lot.setup != "carried")
    for period, limit in zip(problem.periods, problem.arrays.max_lots.tolist(), strict=True):
        if counts[period.name] > limit:
            yield Violation(
                rule="lot_count",
                period=period.name,
                amount=counts[period.name] - limit,
                message=f"{period.name} is over its lot limit: it has {counts[period.name]} "
                f"and allows {limit}.",
            )


def _at(lot: TimedLot, rule: str, text: str, amount: float | None = None) -> Violation:
    message = f"{lot.period}: {text}"
    return Violation(rule=rule, period=lot.period, item=lot.item, amount=amount, message=message)


def _changeovers(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    index, allowed = problem.arrays.item_index, problem.arrays.allowed
    seen = set()
    for lot in evaluation.lots:
        if lot.setup == "carried":
            continue
        previous = lot.previous_item
        if (lot.period, lot.item) in seen or previous == lot.item:
            yield _at(lot, "repeated_item", f"{lot.item} is set up twice. Join its lots.")
        elif previous is not None and not allowed[index[previous], index[lot.item]]:
            text = f"the changeover from {previous} to {lot.item} is forbidden."
            yield _at(lot, "forbidden_changeover", text)
        seen.add((lot.period, lot.item))


def _lot_sizes(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    arrays, lots = problem.arrays, evaluation.lots
    for index, lot in enumerate(lots):
        item = problem.items[arrays.item_index[lot.item]]
        run = lot.quantity
        for following in lots[index + 1 : index + 2]:
            periods_on = arrays.period_index[following.period] - arrays.period_index[lot.period]
            if following.setup == "carried" and periods_on == 1:
                run += following.quantity
        if lot.setup != "carried" and run < item.min_lot - tolerance(item.min_lot):
            text = (
                f"the run of {lot.item} is {_number(run)}, under its minimum lot of "
                f"{_number(item.min_lot)}."
            )
            yield _at(lot, "min_lot", text, item.min_lot - run)
        if step := item.lot_multiple:
            off = abs(lot.quantity - round(lot.quantity / step) * step)
            if off > tolerance(step):
                text = (
                    f"the lot of {lot.item} is {_number(lot.quantity)}, not a multiple of "
                    f"{_number(step)}."
                )
                yield _at(lot, "lot_multiple", text, off)


def _pins(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    lots_of: dict[tuple[str, str], list[TimedLot]] = {}
    for lot in evaluation.lots:
        lots_of.setdefault((lot.period, lot.item), []).append(lot)
    for pin in problem.pins:
        if fault := _pin_fault(pin, lots_of.get((pin.period, pin.item), [])):
            message = f"{pin.period}: {pin.item} is pinned {fault}."
            yield Violation(rule="pin", period=pin.period, item=pin.item, message=message)


def _pin_fault(pin: Pin, lots: list[TimedLot]) -> str | None:
    made = sum(lot.quantity for lot in lots)
    if pin.quantity is not None and abs(made - pin.quantity) > tolerance(pin.quantity):
        return f"to {_number(pin.quantity)}, but the plan makes {_number(made)}"
    if pin.quantity == 0 and pin.position is None:
        is_set_up = any(lot.setup != "carried" for lot in lots)
        return "as not made, but the plan sets it up" if is_set_up else None
    if not lots:
        return "as made, but has no lot"
    if pin.position is not None and all(lot.position != pin.position for lot in lots):
        return f"to position {pin.position}, but runs at position {lots[0].position}"
    return None
