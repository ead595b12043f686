"""What TS, DL and SD cannot express, and a problem without it."""

import math
from dataclasses import replace

from planner.core.calendar import SYRUP_ROOM
from planner.core.problem import Problem
from planner.model.published import unsupported_sheets

_RULES = {
    "Syrup tanks": ("the syrup room", "the syrup room (sheet Syrup tanks)"),
    "Lines": ("cleaning", "cleaning (sheet Lines, column Clean every hours)"),
}


def unsupported_in_words(problem: Problem) -> dict[str, str]:
    """Each rule by its name, with where it is set."""
    return dict(_RULES[sheet] for sheet in unsupported_sheets(problem))


def within_scope(problem: Problem) -> Problem:
    """Without cleaning, and with counted tanks of the largest size in place of a syrup room."""
    lines = tuple(replace(line, clean_every_hours=None) for line in problem.lines)
    if not problem.tanks:
        return replace(problem, lines=lines)
    # Counted tanks need a limit. This one holds the whole horizon's syrup, in any one period.
    data = problem.arrays
    least = max(line.min_lot.max() for line in data.lines) + data.lot_multiple.max()
    pinned = sum(pin.quantity or 0.0 for pin in problem.pins)
    most = data.net_demand.sum(axis=1) + data.safety_stock + data.closing_stock + least + pinned
    enough = math.ceil(most @ data.syrup_per_unit / data.tank_litres) + data.item_count
    return replace(
        problem,
        lines=lines,
        tanks=(),
        tank_litres=data.tank_litres,
        periods=tuple(
            replace(period, max_tanks=enough) if period.max_tanks is None else period
            for period in problem.periods
        ),
        shifts=tuple(shift for shift in problem.shifts if shift.line != SYRUP_ROOM),
        downtime=tuple(stop for stop in problem.downtime if stop.line != SYRUP_ROOM),
    )
