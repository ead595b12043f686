"""Next week: a run's problem and plan with the finished period dropped and a new one added."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from planner.core import wording
from planner.core.arrays import tolerance
from planner.core.errors import Fault, InputError
from planner.core.evaluation import Evaluation, evaluate
from planner.core.plan import Plan
from planner.core.problem import Item, Period, Pin, Problem
from planner.core.validation import LARGEST_NUMBER, largest_runs

Demand = Mapping[tuple[str, str], float]  # by (item, period)

_SURPRISES_LISTED = 5


@dataclass(frozen=True, kw_only=True)
class Actuals:
    """What happened in the finished period. An item that is not named went as planned.

    ``sold`` is what customers ordered: the part that could not be delivered is a backorder.
    ``line`` is the item that the line was left set up for, or ``None`` if it is clean.
    """

    line: str | None
    made: Mapping[str, float] = field(default_factory=dict)
    sold: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Rolled:
    """``start`` is the rest of the old plan. ``notes`` tell of all that was carried or changed."""

    problem: Problem
    start: Plan
    notes: tuple[str, ...]


def planned_line(evaluation: Evaluation) -> str | None:
    """The item that the plan leaves on the line after its first period."""
    problem = evaluation.problem
    run = [lot.item for lot in evaluation.lots if lot.period == problem.periods[0].name]
    return [problem.initial_item, *run][-1] if problem.carry_over else None


def closing_balances(evaluation: Evaluation, actuals: Actuals) -> list[float]:
    """Each item's stock, or its backorder as a negative, after the first period."""
    problem = evaluation.problem
    _require_sound(problem, actuals)
    balances = []
    for j, item in enumerate(problem.items):
        made, sold = float(evaluation.made[j, 0]), problem.demand[j][0]
        correction = actuals.made.get(item.name, made) - made
        correction -= actuals.sold.get(item.name, sold) - sold
        balance = float(evaluation.stock[j, 0] - evaluation.backorders[j, 0]) + correction
        balances.append(round(balance, 9) + 0.0)
    return balances


def roll_forward(
    problem: Problem,
    plan: Plan,
    *,
    actuals: Actuals | None = None,
    new_periods: tuple[Period, ...] = (),
    demand: Demand | None = None,
    lower_min_lots: bool = False,
) -> Rolled:
    """``demand`` revises any remaining period and fills the new ones, which otherwise have none.

    A minimum lot that only the finished period could hold raises ``InputError``, unless
    ``lower_min_lots`` lets it down to what the other periods hold.
    """
    evaluation, finished = evaluate(problem, plan), problem.periods[0]
    actuals = actuals or Actuals(line=planned_line(evaluation))
    periods = problem.periods[1:] + new_periods
    if not periods:
        message = f"'{finished.name}' is the only period, so nothing is left to plan."
        raise InputError([Fault(message=message, remedy="Add a new period.")])
    items = tuple(
        replace(item, initial_stock=max(0.0, balance), initial_backorder=max(0.0, -balance))
        for item, balance in zip(problem.items, closing_balances(evaluation, actuals), strict=True)
    )
    kept_pins = tuple(pin for pin in problem.pins if pin.period != finished.name)
    run_pins, run_notes = _unfinished_run(evaluation, actuals)
    opens = periods[0].start
    without_min_lots = replace(
        problem,
        items=tuple(replace(item, min_lot=0.0) for item in items),
        periods=periods,
        demand=_demand(problem, new_periods, demand or {}),
        initial_item=actuals.line if problem.carry_over else problem.initial_item,
        pins=kept_pins + tuple(pin for pin in run_pins if pin not in kept_pins),
        downtime=tuple(stop for stop in problem.downtime if not opens or stop.end > opens),
    )
    items, lot_notes = _with_fitting_min_lots(without_min_lots, items, finished, lower_min_lots)
    rolled = replace(without_min_lots, items=items)
    notes = [_carried_in_words(rolled, finished), *_surprises(evaluation, actuals, rolled)]
    if spent := len(problem.pins) - len(kept_pins):
        notes.append(f"Dropped with {finished.name}: {wording.count(spent, 'pin')}.")
    return Rolled(
        problem=rolled,
        start=Plan(tuple(lot for lot in plan.lots if lot.period != finished.name)),
        notes=(*notes, *run_notes, *lot_notes),
    )


def _require_sound(problem: Problem, actuals: Actuals) -> None:
    faults = []
    for what, amounts in (("made", actuals.made), ("sold", actuals.sold)):
        for item, amount in amounts.items():
            if item not in problem.arrays.item_index:
                faults.append(Fault(message=f"'{item}' is not in Items.", remedy="Correct it."))
            elif not 0 <= amount <= LARGEST_NUMBER:
                message = f"The quantity {what} of '{item}' is {amount}."
                faults.append(Fault(message=message, remedy="Enter 0 or more."))
    if faults:
        raise InputError(faults)


def _demand(
    problem: Problem, new_periods: tuple[Period, ...], demand: Demand
) -> tuple[tuple[float, ...], ...]:
    names = [period.name for period in problem.periods[1:] + new_periods]
    strangers = {item for item, _ in demand} - set(problem.arrays.item_index)
    strangers |= {period for _, period in demand} - set(names)
    if strangers:
        raise InputError(
            Fault(message=f"There is demand for '{name}'.", remedy="It is not in the new plan.")
            for name in sorted(strangers)
        )
    return tuple(
        tuple(
            demand.get((item.name, name), before)
            for name, before in zip(names, row[1:] + (0.0,) * len(new_periods), strict=True)
        )
        for item, row in zip(problem.items, problem.demand, strict=True)
    )


def _unfinished_run(evaluation: Evaluation, actuals: Actuals) -> tuple[list[Pin], list[str]]:
    """A run that the period's end cut short of its minimum lot has to go on.

    The new problem no longer sees its changeover, so only a pin can hold it to that.
    """
    problem = evaluation.problem
    done = [lot for lot in evaluation.lots if lot.period == problem.periods[0].name]
    if not problem.carry_over or not done:
        return [], []
    last, j = done[-1], problem.arrays.item_index[done[-1].item]
    item, planned = problem.items[j], float(evaluation.made[j, 0])
    run = max(last.quantity + actuals.made.get(item.name, planned) - planned, 0.0)
    owed = item.min_lot - run
    if last.setup == "carried" or actuals.line != item.name or owed <= tolerance(item.min_lot):
        return [], []
    note = (
        f"The run of {item.name} is still {wording.quantity(owed, problem.unit)} under its "
        "minimum lot"
    )
    for lot in evaluation.lots[len(done) : len(done) + 1]:
        is_next = problem.arrays.period_index[lot.period] == 1 and lot.setup == "carried"
        if is_next and lot.quantity >= owed - tolerance(item.min_lot):
            total = float(evaluation.made[j, 1])
            pin = Pin(period=lot.period, item=item.name, quantity=total, position=1)
            return [pin], [f"{note}, so it is pinned to go on first in {lot.period}, as planned."]
    return [], [f"{note}. The new plan need not finish it: pin it if it must."]


def _with_fitting_min_lots(
    rolled: Problem, items: tuple[Item, ...], finished: Period, may_lower: bool
) -> tuple[tuple[Item, ...], list[str]]:
    fitted, notes, faults = [], [], []
    for index, (item, room) in enumerate(zip(items, largest_runs(rolled), strict=True)):
        fits = item.min_lot <= room * (1 + 1e-9)
        fitted.append(item if fits else replace(item, min_lot=room))
        if not fits:
            before, after = wording.number(item.min_lot), wording.number(room)
            notes.append(f"The minimum lot of {item.name} is lowered from {before} to {after}.")
            message = (
                f"Without '{finished.name}', no period can hold the minimum lot of "
                f"'{item.name}': it is {before}, and line time and tanks allow at most {after}."
            )
            remedy = "Add a period that can, or lower the minimum lot."
            faults.append(Fault(message=message, remedy=remedy, record=index, column="Min lot"))
    if faults and not may_lower:
        raise InputError(faults)
    return tuple(fitted), notes


def _surprises(evaluation: Evaluation, actuals: Actuals, rolled: Problem) -> Iterator[str]:
    before, after = evaluation.problem.arrays, rolled.arrays
    for what, typed, planned in (
        ("Made", actuals.made, evaluation.made[:, 0]),
        ("Sold", actuals.sold, before.demand[:, 0]),
    ):
        differing = [
            f"{item} {wording.number(amount)} (planned {wording.number(expected)})"
            for item, amount in typed.items()
            if abs(amount - (expected := planned[before.item_index[item]])) > tolerance(amount)
        ]
        if more := differing[_SURPRISES_LISTED:]:
            differing[_SURPRISES_LISTED:] = [f"and {len(more):,} more"]
        if differing:
            yield f"{what} otherwise: {'; '.join(differing)}."
    kept = before.period_count - 1
    if revised := int((after.demand[:, :kept] != before.demand[:, 1:]).sum()):
        yield f"The demand is revised in {wording.count(revised, 'place')}."
    for period, total in zip(rolled.periods[kept:], after.demand[:, kept:].sum(0), strict=True):
        yield f"{period.name} is new, with a demand of {wording.quantity(total, rolled.unit)}."


def _carried_in_words(rolled: Problem, finished: Period) -> str:
    stock = wording.quantity(sum(item.initial_stock for item in rolled.items), rolled.unit)
    owed = wording.quantity(sum(item.initial_backorder for item in rolled.items), rolled.unit)
    text = f"{finished.name} leaves {stock} in stock and {owed} on backorder."
    if not rolled.carry_over:
        return text
    line = f"set up for {rolled.initial_item}" if rolled.initial_item else "clean"
    return f"{text} The line is {line}."
