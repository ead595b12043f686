"""The changeover matrices that result from rules, matrix cells and the cost per minute."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from planner.core.arrays import Floats
    from planner.core.problem import ChangeoverRule, Item, Line, Matrix, Problem

ANY = "*"


def attribute_value(item: Item, attribute: str) -> str:
    """The item's value of a rule's attribute; empty if it has none."""
    built_in = {"Item": item.name, "Syrup": item.syrup or ""}
    return (built_in | dict(item.attributes)).get(attribute, "")


def resolve_changeovers(
    problem: Problem, line: Line | None, made: list[int]
) -> tuple[Floats, Floats]:
    """Minutes and cost by [from, to]: infinite if forbidden, NaN where nothing gives a value.

    The rows and columns are the items whose indexes are in ``made``.
    """
    rate = problem.changeover_cost_per_minute
    rule_minutes, rule_cost = _from_rules(problem, line, made)
    cell_minutes = _as_array(problem.changeover_minutes, made)
    cell_cost = _as_array(problem.changeover_costs, made)
    if line is not None:
        own_minutes = _as_array(line.changeover_minutes, made)
        own_cost = _as_array(line.changeover_costs, made)
        cell_minutes = np.where(np.isnan(own_minutes), cell_minutes, own_minutes)
        # A line that gives its own minutes is not bound by a cost that forbids the others.
        cell_cost[np.isfinite(own_minutes) & np.isinf(cell_cost)] = np.nan
        cell_cost = np.where(np.isnan(own_cost), cell_cost, own_cost)
    overridden = ~np.isnan(cell_minutes)
    minutes = np.where(overridden, cell_minutes, rule_minutes)
    # A cell that overrides the rules' minutes is priced by the rate, if there is one.
    use_rate = overridden & ((rate is not None) | np.isinf(rule_cost))
    fallback = np.where(use_rate, _priced(minutes, rate), rule_cost)
    return minutes, np.where(np.isnan(cell_cost), fallback, cell_cost)


def _as_array(matrix: Matrix | None, made: list[int]) -> Floats:
    if matrix is None or not made:
        return np.full((len(made), len(made)), np.nan)
    return np.array([matrix[j] for j in made], dtype=float).take(made, axis=1)


def _priced(minutes: Floats, rate: float | None) -> Floats:
    """Minutes times the rate. Without a rate only a changeover of no time has a known cost."""
    cost = np.where(np.isinf(minutes), np.inf, np.where(minutes == 0, 0.0, np.nan))
    if rate is not None:
        np.multiply(minutes, rate, out=cost, where=np.isfinite(minutes))
    return cost


def _from_rules(problem: Problem, line: Line | None, made: list[int]) -> tuple[Floats, Floats]:
    """Combine the attributes. A pair that differs in one with no matching row is a hole."""
    by_attribute: dict[str, list[ChangeoverRule]] = {}
    for rule in problem.changeover_rules:
        if rule.line in (None, line and line.name):
            by_attribute.setdefault(rule.attribute, []).append(rule)
    if not by_attribute:
        return _as_array(None, made), _as_array(None, made)
    layers = np.array([_one_attribute(problem, made, *entry) for entry in by_attribute.items()])
    combined = layers.sum(axis=0) if problem.combine_changeovers == "sum" else layers.max(axis=0)
    combined[np.isinf(layers).any(axis=0)] = np.inf
    return combined[0], combined[1]


def _specificity(rule: ChangeoverRule) -> tuple[bool, ...]:
    """Later rules overwrite: a named Line beats a named From, which beats a named To."""
    return rule.line is not None, rule.from_value != ANY, rule.to_value != ANY


def _one_attribute(
    problem: Problem, made: list[int], attribute: str, rules: list[ChangeoverRule]
) -> Floats:
    """Minutes and cost, stacked. They are worked out by value, since many items share one."""
    values = [attribute_value(problem.items[j], attribute) for j in made]
    index = {value: k for k, value in enumerate(dict.fromkeys(values))}
    places: dict[str, Any] = index | {ANY: slice(None)}
    differs = ~np.eye(len(index), dtype=bool)
    # Rows for single items are exceptions to the other attributes, so they need not cover all.
    minutes = np.where(differs & (attribute != "Item"), np.nan, 0.0)
    cost = np.full_like(minutes, np.nan)
    in_use = (rule for rule in rules if rule.from_value in places and rule.to_value in places)
    for rule in sorted(in_use, key=_specificity):
        cells: Any = places[rule.from_value], places[rule.to_value]
        if ANY in (rule.from_value, rule.to_value):
            covered = np.zeros_like(differs)
            covered[cells] = True
            cells = covered & differs
        minutes[cells] = rule.minutes
        cost[cells] = np.nan if rule.cost is None else rule.cost
    cost = np.where(np.isnan(cost), _priced(minutes, problem.changeover_cost_per_minute), cost)
    of_item = [index[value] for value in values]
    return np.array([minutes, cost]).take(of_item, axis=1).take(of_item, axis=2)
