"""The material stock and the open deliveries at the moment of a replan."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, replace

from planner.core import wording
from planner.core.arrays import deliveries_used, tolerance
from planner.core.errors import Fault, InputError
from planner.core.problem import Delivery, Material, Problem
from planner.core.wording import first_few
from planner.replanning.cut import Cut
from planner.replanning.totals import Totals, deviations_in_words, is_counted_within, made_since


@dataclass(frozen=True)
class Expected:
    """By material, what the plan expects of the periods that are over.

    ``delivered`` includes what is bought with no lead time. ``ordered`` is what the purchase list
    has to have ordered by then, and the first of that is ``needed`` in the period of that name.
    """

    delivered: dict[str, float]
    ordered: dict[str, float]
    needed: dict[str, str]


def expected_of(cut: Cut) -> Expected:
    problem, needed = cut.opening, dict[str, str]()
    delivered = dict.fromkeys((material.name for material in problem.materials), 0.0)
    delivered |= _due(problem.deliveries, cut.over)
    ordered = dict.fromkeys(delivered, 0.0)
    for purchase in cut.costed.purchases if cut.over else ():
        if purchase.order_by in cut.over and purchase.needed in cut.over:
            delivered[purchase.material] += purchase.quantity
        elif purchase.order_by in cut.over:
            ordered[purchase.material] += purchase.quantity
            needed.setdefault(purchase.material, purchase.needed)
    return Expected(delivered, ordered, needed)


def partly_delivered(cut: Cut) -> list[str]:
    """Return the materials whose Delivered leaves out some of what came before the plan.

    That is what a count includes, and what was bought as it was used.
    """
    return [
        material.name
        for material in cut.opening.materials
        if cut.planned.has_begun
        if is_counted_within(cut, material.counted_at)
        or not (material.lead_periods or material.initial_stock)
    ]


def carried_materials(
    cut: Cut, totals: Totals, periods: list[str], has_begun: bool
) -> tuple[tuple[Material, ...], tuple[Delivery, ...], list[str]]:
    """Return the data's materials and deliveries for the new ``periods``, and what to tell."""
    onto, expected = cut.data, expected_of(cut)
    late, orders = _opened(cut, totals, expected, periods) if cut.over else ([], [])
    names = {material.name for material in onto.materials}
    deliveries = [
        delivery
        for delivery in (*onto.deliveries, *late, *orders)
        if delivery.period in periods and delivery.material in names
    ]
    balances = _balances(cut, totals, expected)
    due = _due(deliveries, periods[:1] if has_begun else ())
    # What the stock lacked has come from the period's deliveries, whose rows stay as they are.
    drawn = {
        name: min(-balance, due[name])
        for name, balance in balances.items()
        if balance < 0 and name not in totals.counted_materials
    }
    balances |= {name: balances[name] + amount for name, amount in drawn.items()}
    stocks = {name: max(balance, 0.0) for name, balance in balances.items()}
    notes = [
        *deviations_in_words("Delivered", totals.delivered, expected.delivered, "planned"),
        *deviations_in_words("Materials counted", totals.counted_materials, stocks, "expected"),
        *_overdrawn(cut.opening, balances, totals, has_begun),
    ]
    units = {material.name: material.unit for material in cut.opening.materials}
    for heading, added in (("Not delivered, still expected", late), ("Taken as ordered", orders)):
        if listed := [
            f"{wording.quantity(d.quantity, units[d.material])} of {d.material} for {d.period}"
            for d in added
        ]:
            notes.append(f"{heading}: {first_few(listed)}.")
    if beside := [name for name in totals.counted_materials if due[name]]:
        notes.append(
            f"The deliveries for {periods[0]} of {first_few(beside)} are taken to be still to "
            "come. Delete those that the count includes."
        )
    stocks |= totals.counted_materials
    materials = tuple(
        replace(
            material,
            initial_stock=stocks.get(material.name, material.initial_stock),
            counted_at=cut.at if material.name in totals.counted_materials else material.counted_at,
            deliveries_used=drawn.get(material.name, 0.0),
        )
        for material in onto.materials
    )
    return materials, tuple(deliveries), notes


def _balances(cut: Cut, totals: Totals, expected: Expected) -> dict[str, float]:
    """Return by material what is left. It is negative where more was used than there was."""
    problem, delivered = cut.opening, expected.delivered | dict(totals.delivered)
    made, balances = made_since(cut, totals), {}
    for material, recipe in zip(problem.materials, problem.arrays.material_per_unit, strict=True):
        since = made.clip(min=0.0) if is_counted_within(cut, material.counted_at) else made
        used = float(recipe @ (since + cut.surplus_since(material.counted_at)))
        used += deliveries_used(problem, material)
        left = round(material.initial_stock + delivered[material.name] - used, 9)
        balances[material.name] = 0.0 if -tolerance(used) <= left < 0 else left
    return balances


def _overdrawn(
    problem: Problem, balances: dict[str, float], totals: Totals, has_begun: bool
) -> Iterator[str]:
    """Yield a sentence on the materials of which more was used than there was.

    Within a period, a material with no lead time is bought as it is used.
    """
    overdrawn = [
        f"{material.name} by {wording.quantity(-balances[material.name], material.unit)}"
        for material in problem.materials
        if balances[material.name] < -tolerance(material.initial_stock)
        and material.name not in totals.counted_materials
        and (material.lead_periods or not has_begun)
    ]
    if overdrawn:
        yield (
            f"More was used than there was: {first_few(overdrawn)}. None is taken to be left. "
            "Enter what was delivered, or count it."
        )


def _opened(
    cut: Cut, totals: Totals, expected: Expected, periods: list[str]
) -> tuple[list[Delivery], list[Delivery]]:
    """Return the rest of short deliveries, and what was ordered in the periods that are over.

    What has been entered in Deliveries since the plan is the same goods, and is not added again.
    """
    late: list[Delivery] = []
    orders: list[Delivery] = []
    problem, onto = cut.opening, cut.data
    due = _due(problem.deliveries, cut.over)
    for material in problem.materials:
        name, reach = material.name, max(material.lead_periods, 1)
        if len(cut.over) > 1 and expected.needed.get(name) in periods:
            reach = periods.index(expected.needed[name]) + 1
        span = periods[:reach]
        entered = max(_due(onto.deliveries, span)[name] - _due(problem.deliveries, span)[name], 0.0)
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


def _due(deliveries: Iterable[Delivery], periods: Container[str]) -> defaultdict[str, float]:
    due: defaultdict[str, float] = defaultdict(float)
    for delivery in deliveries:
        if delivery.period in periods:
            due[delivery.material] += delivery.quantity
    return due
