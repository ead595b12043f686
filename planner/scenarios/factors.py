"""Every change that the Scenarios page offers for a problem."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from planner.core.evaluation import COST_NAMES
from planner.core.problem import Problem
from planner.scenarios import line_time, supply, variants
from planner.scenarios.change_forms import (
    Choice,
    Factor,
    Number,
    all_or_one,
    any_period,
    one_of,
    percent,
)
from planner.scenarios.events import events_for, hourly_cost

_TWO_EITHER_WAY = (-2, -1, 0, 1, 2)


def factors_for(problem: Problem) -> dict[str, Factor]:
    """By label, the events first. What the plant does not use is not offered for changing."""
    groups = (events_for, _line_time, _limits, _costs, _item_rules, _other_rules, _rules_off)
    return {factor.label: factor for group in groups for factor in group(problem)}


def _on_a_line(problem: Problem, field: str) -> bool:
    return any(getattr(line, field).any() for line in problem.arrays.lines)


def _line_time(problem: Problem) -> Iterator[Factor]:
    note, cost = "The extra hours are not charged.", hourly_cost(problem)
    if problem.shifts:
        note = "Hours that the shifts do not hold become extra shifts, after the period's last."
    yield Factor(
        "Capacity",
        "Capacity {percent:+g}% in {period}",
        line_time.scale_capacity,
        {"percent": percent(10.0, -20, -10, 0, 10, 20), "period": any_period(problem), **cost},
        note,
    ).by_line(problem)
    hours = Number("Hours", 8.0, minimum=None, sweep=(0, 4, 8, 12, 16))
    yield Factor(
        "Line hours",
        "Line hours {hours:+g} in {period}",
        line_time.add_hours,
        {"hours": hours, "period": any_period(problem), **cost},
        note,
    ).by_line(problem)
    yield Factor(
        "Changeover times",
        "Changeover times {percent:+g}%",
        variants.scale_changeover_times,
        {"percent": percent(-20.0, -50, -25, 0, 25)},
        "Changeovers that are priced by the minute change in cost too.",
    )
    if problem.arrays.has_cleaning:
        yield Factor(
            "Cleaning time",
            "Cleaning time {percent:+g}%",
            supply.scale_cleaning,
            {"percent": percent(-25.0, -50, -25, 0, 25)},
        ).by_line(problem)


def _limits(problem: Problem) -> Iterator[Factor]:
    arrays, period = problem.arrays, any_period(problem)
    if problem.has_syrup and np.isfinite(arrays.max_tanks).any():
        follows = any(period.max_lots is None for period in problem.periods)
        more = Number("More tanks", 1, minimum=None, sweep=_TWO_EITHER_WAY)
        yield Factor(
            "Tank count",
            "Tanks {count:+g} in {period}",
            supply.add_tanks,
            {"count": more, "period": period},
            "Where Max lots is blank, it follows the tank count." if follows else "",
        )
    if problem.has_syrup and not problem.tanks:
        sizes = tuple(arrays.tank_litres * share for share in (0.75, 1, 1.25, 1.5))
        litres = Number("Litres", sizes[2], step=100, sweep=sizes)
        yield Factor(
            "Tank size", "Tanks of {tank_litres:,.10g} L", replace, {"tank_litres": litres}
        )
    if any(np.isfinite(line.max_lots).any() for line in arrays.lines):
        more = Number("More lots", 1, minimum=None, sweep=_TWO_EITHER_WAY)
        yield Factor(
            "Lot limit",
            "Lots {count:+g} in {period}",
            variants.add_lots,
            {"count": more, "period": period},
        ).by_line(problem)
    yield Factor(
        "Runs per period",
        "Up to {runs_per_period} runs of an item in a period",
        replace,
        {"runs_per_period": Number("Runs", problem.runs_per_period + 1, 1, sweep=(1, 2, 3))},
    )
    if spaces := [p.warehouse_space for p in problem.periods if p.warehouse_space is not None]:
        step = float(f"{max(spaces) / 10:.1g}") or 100.0
        space = Number("More space", step, None, step=step, sweep=(0, step, 2 * step, 3 * step))
        yield Factor(
            "Warehouse space",
            "Warehouse space {space:+,.10g} in {period}",
            supply.add_space,
            {"space": space, "period": period},
        )


def _costs(problem: Problem) -> Iterator[Factor]:
    arrays = problem.arrays
    in_use = {
        "changeover": True,
        "holding": True,
        "backorder": True,
        "startup": _on_a_line(problem, "startup_cost"),
        "safety": arrays.safety_cost.any(),
        "overtime": _on_a_line(problem, "overtime_cost") or _on_a_line(problem, "extra_shift_cost"),
        "production": _on_a_line(problem, "unit_cost"),
        "overflow": np.isfinite(arrays.overflow_cost).any(),
        "cleaning": any(line.cleaning_cost for line in arrays.lines),
        "excess": np.isfinite(arrays.cover_limit).any(),
        "closing": arrays.closing_stock.any(),
        "late": problem.has_days,
    }
    kinds = {COST_NAMES[kind]: kind for kind, is_used in in_use.items() if is_used}
    yield Factor(
        "Costs",
        "{kind}: cost {percent:+g}%",
        variants.scale_cost,
        {"percent": percent(50.0, -50, 0, 50, 100), "kind": Choice("Kind", kinds)},
    )


def _item_rules(problem: Problem) -> Iterator[Factor]:
    def rule(label: str, title: str, **fields: Number) -> Factor:
        questions: dict[str, Number | Choice]
        questions = {**fields, "item": all_or_one("For", "all items", problem.items)}
        return Factor(f"Rule on: {label}", f"{title} for {{item}}", variants.set_items, questions)

    yield rule(
        "minimum lot",
        "Minimum lot {min_lot:,.10g}",
        min_lot=Number("Quantity", 500.0, step=100, sweep=(0, 250, 500, 750, 1000)),
    )
    yield rule(
        "lot multiple",
        "Lots in multiples of {lot_multiple:,.10g}",
        lot_multiple=Number("Multiple", 1.0),
    )
    yield rule(
        "safety stock",
        "Safety stock {safety_stock:,.10g} at {safety_cost:g}",
        safety_stock=Number("Quantity", 100.0, step=50, sweep=(0, 100, 200, 300)),
        safety_cost=Number("Cost per unit under it", 1.0, step=0.5),
    )
    yield rule(
        "startups",
        "Startup {startup_minutes:g} min at {startup_cost:g}",
        startup_minutes=Number("Minutes", 30.0, step=5),
        startup_cost=Number("Cost", 100.0, step=10),
    )
    yield rule(
        "max cover",
        "Max cover {max_cover:g}",
        max_cover=Number("Periods", 2.0, sweep=(1, 2, 3, 4)),
    )


def _other_rules(problem: Problem) -> Iterator[Factor]:
    if not problem.carry_over:
        yield Factor("Rule on: carry-over", "Carry-over on", partial(replace, carry_over=True))
    yield Factor(
        "Rule on: closing cover",
        "Closing cover {closing_cover:g}",
        replace,
        {"closing_cover": Number("Periods", 1.0, step=0.5, sweep=(0, 0.5, 1, 1.5))},
        "For the items that have no closing stock of their own.",
    )
    yield Factor(
        "Rule on: overtime",
        "Overtime {hours:g} h at {cost:g} a minute in {period}",
        line_time.set_overtime,
        {
            "hours": Number("Hours", 4.0, sweep=(0, 2, 4, 6, 8)),
            "cost": Number("Cost a minute", 1.0),
            "period": any_period(problem),
        },
    ).by_line(problem)
    if problem.has_syrup:
        yield Factor(
            "Rule on: tank minimum",
            "Tank minimum {min_litres:,.10g} L for {syrup}",
            variants.set_syrups,
            {
                "min_litres": Number("Litres", problem.arrays.tank_litres / 4, step=50),
                "syrup": all_or_one("For", "all syrups", problem.syrups),
            },
        )
    if len(problem.items) > 1:
        yield Factor(
            "Rule on: forbid a changeover",
            "No changeover from {from_item} to {to_item}",
            variants.forbid_changeover,
            {"from_item": one_of("From", problem.items), "to_item": one_of("To", problem.items, 1)},
        )


def _rules_off(problem: Problem) -> Iterator[Factor]:
    arrays, items = problem.arrays, partial(partial, variants.set_items)
    has_startups = _on_a_line(problem, "startup_minutes") or _on_a_line(problem, "startup_cost")
    ahead = partial(line_time.still_ahead, problem)
    rules: list[tuple[str, object, Callable[..., Problem]]] = [
        ("carry-over", problem.carry_over, partial(replace, carry_over=False)),
        ("minimum lots", _on_a_line(problem, "min_lot"), items(min_lot=0.0)),
        ("lot multiples", arrays.lot_multiple.any(), items(lot_multiple=0.0)),
        ("safety stock", arrays.safety_stock.any(), items(safety_stock=0.0)),
        ("max cover", np.isfinite(arrays.cover_limit).any(), items(max_cover=None)),
        ("startups", has_startups, items(startup_minutes=0.0, startup_cost=0.0)),
        (
            "overtime",
            _on_a_line(problem, "overtime_minutes"),
            partial(line_time.set_overtime, hours=0.0),
        ),
        ("tank minimums", arrays.min_litres.any(), partial(variants.set_syrups, min_litres=0.0)),
        ("materials", problem.materials, partial(replace, materials=(), recipes=(), deliveries=())),
        ("downtime", ahead(problem.downtime), line_time.without_downtime),
        ("extra shifts", ahead(problem.extra_shifts), line_time.without_extra_shifts),
        ("pins", problem.pins, variants.without_pins),
    ]
    for label, is_on, change in rules:
        if is_on:
            yield Factor(f"Rule off: {label}", f"No {label}", change)
    if any(variants.forbidden_changeovers(line).any() for line in arrays.lines):
        yield Factor(
            "Rule off: forbidden changeovers",
            "All changeovers allowed",
            variants.allow_changeovers,
            note="Each takes as long and costs as much as the worst allowed changeover.",
        )
