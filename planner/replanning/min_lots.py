"""Minimum lots across the end of a period: runs that have to go on, and lots that no longer fit."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from planner.core import wording
from planner.core.arrays import tolerance
from planner.core.errors import Fault, InputError
from planner.core.problem import Pin, Problem
from planner.core.validation import largest_runs
from planner.replanning.cut import Cut
from planner.replanning.totals import Totals, made_since


def unfinished_runs(
    cut: Cut, totals: Totals, left: Mapping[str | None, str | None]
) -> tuple[list[Pin], list[str]]:
    """A run that the period's end cut short of its minimum lot has to go on.

    The new problem no longer sees its changeover, so only a pin can hold it to that. ``left`` is
    by line the item that it is set up for.
    """
    evaluation, problem, data = cut.costed, cut.opening, cut.opening.arrays
    t = cut.periods_over - 1
    pins: list[Pin] = []
    notes: list[str] = []
    if not problem.carry_over or problem.min_lot_within_period:
        return pins, notes
    surplus = made_since(cut, totals) - evaluation.made[:, : t + 1].sum(axis=1)
    for use in evaluation.lines:
        line = use.line.name
        own = [lot for lot in evaluation.lots if lot.line == line]
        done = [lot for lot in own if data.period_index[lot.period] == t]
        if not done or done[-1].setup == "carried" or left.get(line) != done[-1].item:
            continue
        item, j = done[-1].item, data.item_index[done[-1].item]
        planned, minimum = evaluation.made[j, t], float(use.line.min_lot[j])
        share = use.made[j, t] / planned if planned else 1.0  # of a surplus or a shortfall
        owed = minimum - max(done[-1].quantity + share * surplus[j], 0.0)
        if owed <= tolerance(minimum):
            continue
        where = f" on {line}" if problem.has_several_lines else ""
        missing = wording.quantity(owed, problem.unit)
        note = f"The run of {item}{where} is still {missing} under its minimum lot"
        going_on = (x for x in own if data.period_index[x.period] == t + 1 and x.setup == "carried")
        if (lot := next(going_on, None)) and lot.quantity >= owed - tolerance(minimum):
            total = float(use.made[j, t + 1])
            pins.append(Pin(period=lot.period, item=item, quantity=total, position=1, line=line))
            notes.append(f"{note}, so it is pinned to go on first in {lot.period}, as planned.")
        else:
            notes.append(f"{note}. The new plan need not finish it: pin it if it must.")
    return pins, notes


def with_fitting_min_lots(
    onto: Problem, changes: dict[str, Any], finished: str, may_lower: bool
) -> tuple[Problem, list[str]]:
    """``onto`` with the changes. One line that can hold an item's minimum lot will do."""
    items, records = list(changes["items"]), list(onto.line_items)
    without: dict[str, Any] = {
        "items": tuple(replace(item, min_lot=0.0) for item in items),
        "line_items": tuple(replace(record, min_lot=None) for record in records),
    }
    rooms = largest_runs(replace(onto, **changes | without))
    own = {(r.line, r.item): k for k, r in enumerate(records) if r.min_lot is not None}
    notes, faults = [], []
    for j, item in enumerate(items):
        lines = zip(onto.arrays.lines, rooms, strict=True)
        able = [(room[j], line) for line, room in lines if line.can_make[j]]
        if not able or any(line.min_lot[j] <= room * (1 + 1e-9) for room, line in able):
            continue
        room, line = max(able, key=lambda pair: pair[0])
        if (k := own.get((line.name or "", item.name))) is None:
            items[j] = replace(item, min_lot=room)
        else:
            records[k] = replace(records[k], min_lot=room)
        before, after = wording.number(line.min_lot[j]), wording.number(room)
        notes.append(f"The minimum lot of {item.name} is lowered from {before} to {after}.")
        message = (
            f"Without '{finished}', no period can hold the minimum lot of '{item.name}': it is "
            f"{before}, and line time and tanks allow at most {after}."
        )
        remedy = "Add a period that can, or lower the minimum lot."
        faults.append(Fault(message=message, remedy=remedy, record=j, column="Min lot"))
    if faults and not may_lower:
        raise InputError(faults)
    fitted: dict[str, Any] = {"items": tuple(items), "line_items": tuple(records)}
    return replace(onto, **changes | fitted), notes
