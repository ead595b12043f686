"""Every name that one table takes from another is there, and no record is given twice."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from planner.core.calendar import SYRUP_ROOM
from planner.core.changeovers import ANY, attribute_value
from planner.core.errors import Fault
from planner.core.validation.form import fault

if TYPE_CHECKING:
    from planner.core.problem import Problem


def known_names(problem: Problem) -> Iterator[Fault]:
    """For pins only that: those that cannot be met together make a problem infeasible, not bad."""
    items, syrups = {item.name for item in problem.items}, {s.name for s in problem.syrups}
    lines = {line.name for line in problem.lines}
    known = {
        "Item": items,
        "Line": lines,
        "Period": {period.name for period in problem.periods},
        "Material": {material.name for material in problem.materials},
    }
    wider = {
        ("Shifts", "Line"): lines | {SYRUP_ROOM},
        ("Downtime", "Line"): lines | {SYRUP_ROOM},
        ("Extra shifts", "Line"): lines | {SYRUP_ROOM},
        ("Recipes", "Item"): items | syrups,
    }
    tables: dict[str, Sequence[Any]] = {
        "Line items": problem.line_items,
        "Line periods": problem.line_periods,
        "Changeover rules": problem.changeover_rules,
        "Pins": problem.pins,
        "Shifts": problem.shifts,
        "Downtime": problem.downtime,
        "Extra shifts": problem.extra_shifts,
        "Recipes": problem.recipes,
        "Deliveries": problem.deliveries,
        "Orders": problem.orders,
        "Stock on hand": problem.stock_on_hand,
        "Filled so far": problem.filled_so_far,
        "Shipped so far": problem.shipped_so_far,
    }
    for sheet, records in tables.items():
        remedy = f"Correct it, or remove the {'pin' if sheet == 'Pins' else 'row'}."
        for index, record in enumerate(records):
            for column in ("Period", "Item", "Line", "Material"):
                name = getattr(record, column.lower(), None)
                if name is not None and name not in wider.get((sheet, column), known[column]):
                    yield fault(sheet, index, column, f"'{name}' is not in {column}s.", remedy)
    for index, tank in enumerate(problem.tanks):
        for name in (name for name in tank.lines if name not in lines):
            remedy = "Correct it, or leave Lines blank for a tank that is piped to all."
            yield fault("Syrup tanks", index, "Lines", f"'{name}' is not in Lines.", remedy)
    for index, recipe in enumerate(problem.recipes):
        if recipe.item in items and recipe.item in syrups:
            message = f"'{recipe.item}' is both an item and a syrup."
            yield fault("Recipes", index, "Item", message, "Rename one of the two.")


def repeated_pairs(problem: Problem) -> Iterator[Fault]:
    for sheet, column, pairs in (
        ("Line items", "Item", [(r.item, r.line) for r in problem.line_items]),
        ("Line periods", "Period", [(r.period, r.line) for r in problem.line_periods]),
        ("Recipes", "Material", [(r.material, r.item) for r in problem.recipes]),
    ):
        first: dict[tuple[str, str], int] = {}
        for index, pair in enumerate(pairs):
            if first.setdefault(pair, index) != index:
                message = f"'{pair[0]}' is listed twice for '{pair[1]}'."
                yield fault(sheet, index, column, message, "Keep one row.")


def syrups_of_items(problem: Problem) -> Iterator[Fault]:
    syrups = {syrup.name for syrup in problem.syrups}
    for index, item in enumerate(problem.items):
        if item.syrup is not None and item.syrup not in syrups:
            message = f"The syrup '{item.syrup}' is not in Syrups."
            yield fault("Items", index, "Syrup", message, "Add it there, or correct the name.")
        if item.syrup is None and item.syrup_per_unit:
            message = f"'{item.name}' uses syrup but names none."
            remedy = "Name its syrup, or clear Syrup per unit."
            yield fault("Items", index, "Syrup", message, remedy)


def initial_items(problem: Problem) -> Iterator[Fault]:
    known = {None, *(item.name for item in problem.items)}
    given: list[tuple[str, int | None, str | None]] = [("Settings", None, problem.initial_item)]
    given += [("Lines", index, line.initial_item) for index, line in enumerate(problem.lines)]
    for sheet, index, name in given:
        if name not in known:
            message = f"The initial item '{name}' is not in Items."
            remedy = "Correct the name, or leave it blank for a clean line."
            yield fault(sheet, index, "Initial item", message, remedy)
    if problem.initial_item and problem.has_several_lines:
        message = "The initial item does not say which of the lines is set up for it."
        remedy = "Clear it here, and enter it under Initial item in Lines."
        yield fault("Settings", None, "Initial item", message, remedy)


def changeover_rules(problem: Problem) -> Iterator[Fault]:
    sheet, seen = "Changeover rules", set()
    attributes = {"Item", "Syrup"} | {name for i in problem.items for name, _ in i.attributes}
    values = {
        attribute: {ANY} | {attribute_value(item, attribute) for item in problem.items}
        for attribute in {"Syrup"} | {rule.attribute for rule in problem.changeover_rules}
    }
    values["Syrup"] |= {syrup.name for syrup in problem.syrups}
    for index, rule in enumerate(problem.changeover_rules):
        key = (rule.attribute, rule.from_value, rule.to_value, rule.line)
        if key in seen:
            message = f"{rule.attribute} from '{key[1]}' to '{key[2]}' has two rules."
            yield fault(sheet, index, "From", message, "Keep one.")
        seen.add(key)
        if rule.attribute not in attributes:
            remedy = f"Use one of: {', '.join(sorted(attributes))}; or add the column to Items."
            message = f"Items have no attribute '{rule.attribute}'."
            yield fault(sheet, index, "Attribute", message, remedy)
            continue
        for column, value in (("From", rule.from_value), ("To", rule.to_value)):
            if value not in values[rule.attribute]:
                message = f"No item has the {rule.attribute} '{value}'."
                yield fault(sheet, index, column, message, "Correct it, or remove the rule.")
