"""Totals that are typed over what the plan and the actuals say has happened."""

from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from planner.core import wording
from planner.core.arrays import Floats, tolerance
from planner.core.errors import Fault, InputError
from planner.core.problem import Problem
from planner.core.validation import LARGEST_NUMBER

Amounts = Mapping[str, float]


@dataclass(frozen=True, kw_only=True)
class Totals:
    """Whatever is not named went as planned.

    By item: ``made``, ``sold`` (all that was ordered, delivered or not), the ``counted`` stock
    that is free to sell, and what is still ``owed`` on no order.
    By material: ``delivered``, ``ordered`` for later periods, and ``counted_materials``.
    By line: the ``setup_items`` that they were left set up for; ``None`` is a clean line.
    """

    made: Amounts = field(default_factory=dict)
    sold: Amounts = field(default_factory=dict)
    counted: Amounts = field(default_factory=dict)
    owed: Amounts = field(default_factory=dict)
    delivered: Amounts = field(default_factory=dict)
    ordered: Amounts = field(default_factory=dict)
    counted_materials: Amounts = field(default_factory=dict)
    setup_items: Mapping[str | None, str | None] = field(default_factory=dict)


def require_sound(problem: Problem, totals: Totals) -> None:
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


def typed_over(problem: Problem, planned: Floats, given: Amounts) -> Floats:
    """Return by item the amount that is given, or else the planned one."""
    pairs = zip(problem.items, planned, strict=True)
    return np.array([given.get(item.name, amount) for item, amount in pairs], dtype=float)
