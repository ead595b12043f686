"""Each line can make what it is asked to: speeds, changeovers, pins and minimum lots."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from planner.core.errors import Fault
from planner.core.validation.form import LARGEST_NUMBER, fault, on_line

if TYPE_CHECKING:
    from planner.core.problem import Problem

_PAIRS_LISTED = 12


def speeds(problem: Problem) -> Iterator[Fault]:
    own = {item.name: item.minutes_per_unit for item in problem.items}
    for index, item in enumerate(() if problem.line_items else problem.items):
        if item.minutes_per_unit is None:
            remedy = "Enter the minutes that filling one unit takes."
            yield fault("Items", index, "Minutes per unit", "Minutes per unit is blank.", remedy)
    for index, record in enumerate(problem.line_items):
        if record.minutes_per_unit is None and own.get(record.item, 0.0) is None:
            message = f"'{record.item}' has no Minutes per unit{on_line(problem, record.line)}."
            remedy = "Enter it here, or in Items for all lines."
            yield fault("Line items", index, "Minutes per unit", message, remedy)


def lot_quantities(problem: Problem) -> Iterator[Fault]:
    for index, pin in enumerate(problem.pins):
        if pin.lot_quantity is not None and pin.position is None:
            message = "Lot quantity does not say which lot it is about."
            remedy = "Enter the lot's Position, or put the number under Quantity."
            yield fault("Pins", index, "Lot quantity", message, remedy)


def makers(problem: Problem) -> Iterator[Fault]:
    data = problem.arrays
    is_made = np.any([line.can_make for line in data.lines], axis=0)
    for j in np.flatnonzero(
        ~is_made & (data.demand.any(axis=1) | (data.opening_balance < 0))
    ).tolist():
        message = f"'{problem.items[j].name}' has demand, but no line can make it."
        yield fault("Items", j, "Item", message, "Add a row for it to Line items.")
    for index, line in enumerate(data.lines):
        if line.initial_item >= 0 and not line.can_make[line.initial_item]:
            message = f"'{line.name}' cannot make '{problem.items[line.initial_item].name}'."
            remedy = "Name an item that it makes, or add this one to Line items."
            yield fault("Lines", index, "Initial item", message, remedy)
    for index, pin in enumerate(problem.pins):
        j = data.item_index[pin.item]
        if pin.quantity == 0 and pin.position is None:
            continue
        if pin.line is not None and not data.lines[data.line_index[pin.line]].can_make[j]:
            able = ", ".join(f"'{line.name}'" for line in data.lines if line.can_make[j])
            remedy = f"Pin it on {able}, or leave Line blank." if able else "Remove the pin."
            yield fault("Pins", index, "Line", f"'{pin.line}' cannot make '{pin.item}'.", remedy)
        elif not is_made[j]:
            remedy = "Add a row for it to Line items, or remove the pin."
            yield fault("Pins", index, "Item", f"No line can make '{pin.item}'.", remedy)


def changeover_holes(problem: Problem) -> Iterator[Fault]:
    names = [item.name for item in problem.items]
    time_remedy = "Enter the minutes (0 for none, x if forbidden), or add a changeover rule."
    cost_remedy = "Enter it in Changeover costs, or set 'Changeover cost per minute' in Settings."
    for line in problem.arrays.lines:
        no_minutes = np.isnan(line.changeover_minutes)
        no_cost = np.isnan(line.changeover_cost) & ~no_minutes
        for sheet, holes, what, remedy in (
            ("Changeover times", no_minutes, "time", time_remedy),
            ("Changeover costs", no_cost, "cost", cost_remedy),
        ):
            if holes.any():
                pairs = np.argwhere(holes)
                listed = ", ".join(f"'{names[i]}' → '{names[j]}'" for i, j in pairs[:_PAIRS_LISTED])
                more = f" and {len(pairs) - _PAIRS_LISTED:,} more" * (len(pairs) > _PAIRS_LISTED)
                message = f"No changeover {what}{on_line(problem, line.name)} for {listed}{more}."
                yield fault(sheet, int(pairs[0][0]), names[pairs[0][1]], message, remedy, line.name)


def largest_runs(problem: Problem) -> list[list[float]]:
    """By line and item, the most that one run could make with the line and the tanks to itself."""
    data, largest = problem.arrays, []
    per_litre, step = data.syrup_per_unit[:, None], data.lot_multiple[:, None]
    for line in data.lines:
        per_minute = line.minutes_per_unit[:, None]
        with np.errstate(divide="ignore", invalid="ignore"):
            room = np.where(per_minute > 0, line.most_minutes / per_minute, LARGEST_NUMBER)
            by_tanks = np.where(
                per_litre > 0, data.max_tanks * data.tank_litres / per_litre, np.inf
            )
            room = np.minimum(room, by_tanks)
            room = np.where(step > 0, np.floor(room / step + 1e-9) * step, room)
        if problem.carry_over and not problem.min_lot_within_period:
            room[:, :-1] += room[:, 1:].copy()
        largest.append(room.max(axis=1).tolist())
    return largest


def minimum_lots(problem: Problem) -> Iterator[Fault]:
    """One line that can hold it will do: another may be down for the whole horizon."""
    if problem.has_begun:  # the time for a lot may simply have passed
        return
    lines, rooms = problem.arrays.lines, largest_runs(problem)
    own = {(r.line, r.item): k for k, r in enumerate(problem.line_items) if r.min_lot is not None}
    for j, item in enumerate(problem.items):
        able = [
            (line, room[j]) for line, room in zip(lines, rooms, strict=True) if line.can_make[j]
        ]
        if able and all(line.min_lot[j] > room * (1 + 1e-9) for line, room in able):
            line, room = max(able, key=lambda pair: pair[1])
            message = (
                f"No period can hold the minimum lot of '{item.name}': it is "
                f"{line.min_lot[j]:,.10g}, and line time and tanks allow at most {room:,.10g}."
            )
            remedy = "Lower Min lot, or raise a period's capacity or tanks."
            k = own.get((line.name or "", item.name))
            sheet, index = ("Items", j) if k is None else ("Line items", k)
            yield fault(sheet, index, "Min lot", message, remedy)
