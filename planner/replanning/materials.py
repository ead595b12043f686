"""The material stock and the open deliveries that a finished period hands on."""

from collections import defaultdict
from dataclasses import dataclass, replace

from planner.core import wording
from planner.core.arrays import tolerance
from planner.core.errors import Fault, InputError
from planner.core.evaluation import Evaluation
from planner.core.problem import Delivery, Material, Problem
from planner.core.wording import first_few
from planner.replanning.totals import Totals, made, otherwise


@dataclass(frozen=True)
class Expected:
    """By material, what the plan expects of its first period.

    ``delivered`` includes what is bought with no lead time. ``ordered`` is what the purchase list
    has to have ordered by then, for the period that the lead time reaches.
    """

    delivered: dict[str, float]
    ordered: dict[str, float]


def expected_of(evaluation: Evaluation) -> Expected:
    problem, finished = evaluation.problem, evaluation.problem.periods[0].name
    delivered = dict.fromkeys((material.name for material in problem.materials), 0.0)
    delivered |= _due(problem, {finished})
    ordered = dict.fromkeys(delivered, 0.0)
    for purchase in evaluation.purchases:
        if purchase.order_by == finished:
            amounts = delivered if purchase.needed == finished else ordered
            amounts[purchase.material] += purchase.quantity
    return Expected(delivered, ordered)


def carried_materials(
    evaluation: Evaluation, totals: Totals, onto: Problem, periods: list[str]
) -> tuple[tuple[Material, ...], tuple[Delivery, ...], list[str]]:
    """The materials and deliveries of ``onto`` for the new ``periods``, and what to tell."""
    expected = expected_of(evaluation)
    stocks, notes = _stocks(evaluation, totals, expected)
    late, orders = _opened(evaluation.problem, totals, expected, onto, periods)
    names = {material.name for material in onto.materials}
    units = {material.name: material.unit for material in evaluation.problem.materials}
    for heading, added in (("Not delivered, still expected", late), ("Taken as ordered", orders)):
        listed = [
            f"{wording.quantity(d.quantity, units[d.material])} of {d.material} for {d.period}"
            for d in added
        ]
        notes += [f"{heading}: {first_few(listed)}."] * bool(listed)
    deliveries = (*onto.deliveries, *late, *orders)
    return (
        tuple(
            replace(m, initial_stock=stocks.get(m.name, m.initial_stock)) for m in onto.materials
        ),
        tuple(d for d in deliveries if d.period in periods and d.material in names),
        notes,
    )


def _stocks(
    evaluation: Evaluation, totals: Totals, expected: Expected
) -> tuple[dict[str, float], list[str]]:
    problem, delivered = evaluation.problem, expected.delivered | dict(totals.delivered)
    used = (problem.arrays.material_per_unit @ made(evaluation, totals)).tolist()
    booked, overdrawn = {}, []
    for material, amount in zip(problem.materials, used, strict=True):
        left = round(material.initial_stock + delivered[material.name] - amount, 9)
        booked[material.name] = max(0.0, left)
        if left < -tolerance(amount) and material.name not in totals.counted_materials:
            overdrawn.append(f"{material.name} by {wording.quantity(-left, material.unit)}")
    notes = [
        *otherwise("Delivered", totals.delivered, expected.delivered, "planned"),
        *otherwise("Materials counted", totals.counted_materials, booked, "expected"),
    ]
    if overdrawn:
        notes.append(
            f"More was used than there was: {first_few(overdrawn)}. None is taken to be left. "
            "Enter what was delivered, or count it."
        )
    return booked | dict(totals.counted_materials), notes


def _opened(
    problem: Problem, totals: Totals, expected: Expected, onto: Problem, periods: list[str]
) -> tuple[list[Delivery], list[Delivery]]:
    """The rest of short deliveries, and the period's orders.

    What has been entered in Deliveries since the plan is the same goods, and is not added again.
    """
    late: list[Delivery] = []
    orders: list[Delivery] = []
    due = _due(problem, {problem.periods[0].name})
    for material in problem.materials:
        name, reach = material.name, max(material.lead_periods, 1)
        span = set(periods[:reach])
        entered = max(_due(onto, span)[name] - _due(problem, span)[name], 0.0)
        short = max(due[name] - totals.delivered.get(name, due[name]), 0.0)
        if short - entered > tolerance(due[name]):
            late.append(Delivery(material=name, period=periods[0], quantity=short - entered))
        ordered = totals.ordered.get(name, expected.ordered[name])
        rest = ordered - max(entered - short, 0.0)
        if rest <= tolerance(ordered):
            continue
        if reach > len(periods):
            message = f"What was ordered of '{name}' comes after '{periods[-1]}', the last period."
            remedy = "Enter 0 here, and add it to Deliveries once its period is planned."
            raise InputError([Fault(message=message, remedy=remedy)])
        orders.append(Delivery(material=name, period=periods[reach - 1], quantity=rest))
    return late, orders


def _due(problem: Problem, periods: set[str]) -> defaultdict[str, float]:
    due: defaultdict[str, float] = defaultdict(float)
    for delivery in problem.deliveries:
        if delivery.period in periods:
            due[delivery.material] += delivery.quantity
    return due
