"""Totals that are typed over what the plan and the actuals say has happened."""

from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np

from planner.core import wording
from planner.core.arrays import Floats, tolerance
from planner.core.calendar import AN_INSTANT, minutes_gone, plan_minute, plan_moment
from planner.core.errors import Fault, InputError
from planner.core.problem import Problem
from planner.core.validation import LARGEST_NUMBER
from planner.replanning.cut import Cut
from planner.replanning.fills import between, by_item, known_since

Amounts = Mapping[str, float]


@dataclass(frozen=True, kw_only=True)
class Totals:
    """Whatever is not named went as planned.

    By item: ``made``, ``sold`` (all that was ordered, delivered or not), the ``counted`` stock
    that is free to sell, and what is still ``owed`` on no order.
    By material: ``delivered``, ``ordered`` for later periods, and ``counted_materials``.
    By line: the ``setup_items`` that they were left set up for; ``None`` is a clean line.

    They are for the whole period, also if the plan began within it. ``made_counts_from`` and
    ``sold_counts_from`` give the exceptions.
    """

    made: Amounts = field(default_factory=dict)
    sold: Amounts = field(default_factory=dict)
    counted: Amounts = field(default_factory=dict)
    owed: Amounts = field(default_factory=dict)
    delivered: Amounts = field(default_factory=dict)
    ordered: Amounts = field(default_factory=dict)
    counted_materials: Amounts = field(default_factory=dict)
    setup_items: Mapping[str | None, str | None] = field(default_factory=dict)


def require_sound(cut: Cut, totals: Totals) -> None:
    problem = cut.opening
    items, materials = problem.arrays.item_index, {m.name for m in problem.materials}
    tables: tuple[tuple[str, Amounts, str, Container[str]], ...] = (
        ("made", totals.made, "Items", items),
        ("sold", totals.sold, "Items", items),
        ("counted", totals.counted, "Items", items),
        ("delivered", totals.delivered, "Materials", materials),
        ("ordered", totals.ordered, "Materials", materials),
        ("counted", totals.counted_materials, "Materials", materials),
    )
    faults = []
    for what, amounts, sheet, known in tables:
        for name, amount in amounts.items():
            if name not in known:
                faults.append(Fault(message=f"'{name}' is not in {sheet}.", remedy="Correct it."))
            elif not 0 <= amount <= LARGEST_NUMBER:
                message = f"The quantity {what} of '{name}' is {amount:,.10g}."
                faults.append(Fault(message=message, remedy="Enter 0 or more."))
    for name, shipped in zip(items, sold_before(cut), strict=True):
        if 0 <= totals.sold.get(name, shipped) < shipped - tolerance(shipped):
            message = (
                f"Sold of '{name}' is less than the {wording.quantity(shipped, problem.unit)} "
                "that had shipped before the last replan."
            )
            remedy = "Enter the whole period's sales. If less has shipped, count the stock."
            faults.append(Fault(message=message, remedy=remedy))
    for line in totals.setup_items.keys() - problem.arrays.line_index.keys():
        faults.append(Fault(message=f"'{line}' is not in Lines.", remedy="Correct it."))
    if faults:
        raise InputError(faults)


def deviations_in_words(what: str, typed: Amounts, expected: Amounts, word: str) -> Iterator[str]:
    """Yield a sentence on the amounts that differ, if any do."""
    differing = [
        f"{name} {wording.number(amount)} ({word} {wording.number(expected[name])})"
        for name, amount in typed.items()
        if abs(amount - expected[name]) > tolerance(amount)
    ]
    if differing:
        yield f"{what} otherwise: {wording.first_few(differing)}."


def made_counts_from(cut: Cut) -> datetime | None:
    """Return the time from which Made counts, if what the period filled before it is not known."""
    since = known_since(cut.planned)
    return plan_moment(cut.planned, since) if since > AN_INSTANT else None


def made_before(cut: Cut) -> Floats:
    """Return by item the part of Made that was filled before the plan, and is in its stock."""
    return by_item(cut.opening, between(cut.earlier_fills(), 0.0, minutes_gone(cut.planned)))


def made_since(cut: Cut, totals: Totals) -> Floats:
    """Return by item what Made adds to the plan's opening stock.

    It is negative where the whole period made less than that stock was taken to include.
    """
    before = made_before(cut)
    return typed_over(cut.opening, before + cut.made, totals.made) - before


def is_counted_within(cut: Cut, counted_at: datetime | None) -> bool:
    """Return whether a count lies in the period that has begun, and so settles its first part."""
    has_begun = cut.planned.has_begun
    return has_begun and counted_at is not None and plan_minute(cut.planned, counted_at) > 0


def sold_counts_from(cut: Cut) -> datetime | None:
    """Return the time from which Sold counts, if what the period sold before it is not known.

    A replan takes the past days of a daily forecast off the stock, and keeps no record of them.
    """
    problem = cut.opening
    return problem.plan_from if problem.has_begun and problem.demand_due == "daily" else None


def sold_before(cut: Cut) -> Floats:
    """Return by item the part of Sold that shipped before the plan, and has left its stock."""
    problem = cut.opening
    counts = problem.has_begun and problem.arrays.daily is not None and not sold_counts_from(cut)
    return np.array([item.orders_shipped if counts else 0.0 for item in problem.items])


def typed_over(problem: Problem, planned: Floats, given: Amounts) -> Floats:
    """Return by item the amount that is given, or else the planned one."""
    pairs = zip(problem.items, planned, strict=True)
    return np.array([given.get(item.name, amount) for item, amount in pairs], dtype=float)
