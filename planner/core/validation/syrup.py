"""The tanks can hold each syrup's minimum, and the lines can draw it in time."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from planner.core.calendar import SYRUP_ROOM, of_line
from planner.core.errors import Fault
from planner.core.validation.form import fault, is_amount

if TYPE_CHECKING:
    from planner.core.problem import Problem


def tank_settings(problem: Problem) -> Iterator[Fault]:
    """Counted tanks need a size and a limit."""
    if problem.tanks or not problem.has_syrup:
        return
    if not problem.tank_litres:
        message = f"Tank litres is {'blank' if problem.tank_litres is None else 0}."
        yield fault("Settings", None, "Tank litres", message, "Enter a tank's size.")
    for index, period in enumerate(problem.periods):
        if period.max_tanks is None:
            remedy = "Enter how many tanks of syrup can be mixed in the period."
            yield fault("Periods", index, "Max tanks", "Max tanks is blank.", remedy)


def tank_contents(problem: Problem) -> Iterator[Fault]:
    """A tank that holds syrup says which and how much, and has room for it."""
    syrups, lines = {s.name for s in problem.syrups}, {line.name for line in problem.lines}
    for index, tank in enumerate(problem.tanks):
        name, left = f"'{tank.name}'", tank.litres_left
        own = partial(fault, "Syrup tanks", index)
        if tank.holds is None:
            if left or tank.ready or tank.for_line:
                remedy = "Name its syrup under Holds, or clear Litres left, Ready and For line."
                yield own("Holds", f"{name} does not say which syrup it holds.", remedy)
        elif tank.holds not in syrups:
            message = f"The syrup '{tank.holds}' is not in Syrups."
            yield own("Holds", message, "Add it there, or correct the name.")
        elif left is None:
            message = f"{name} holds {tank.holds}, but Litres left is blank."
            yield own("Litres left", message, "Enter the litres, or clear Holds.")
        elif is_amount(left) and is_amount(tank.litres) and left > tank.litres:
            message = f"{name} has {left:,.10g} L left, but holds at most {tank.litres:,.10g} L."
            yield own("Litres left", message, "Lower it, or raise Litres.")
        if tank.for_line is not None and tank.for_line not in (tank.lines or lines):
            message = f"{name} is not piped to a line '{tank.for_line}'."
            yield own("For line", message, "Name one of its lines, or leave it blank.")


def tank_minimums(problem: Problem) -> Iterator[Fault]:
    size = problem.arrays.tank_litres
    for index, syrup in enumerate(problem.syrups if problem.has_syrup else ()):
        if syrup.min_litres > size:
            message = (
                f"The minimum of '{syrup.name}', {syrup.min_litres:,.10g} L, is more than a tank "
                f"holds ({size:,.10g} L)."
            )
            where = "a tank's Litres in Syrup tanks" if problem.tanks else "Tank litres in Settings"
            remedy = f"Lower Min litres, or raise {where}."
            yield fault("Syrups", index, "Min litres", message, remedy)


def syrup_room(problem: Problem) -> Iterator[Fault]:
    data = problem.arrays
    if not data.has_room:
        return
    draws = (data.litres_per_unit > 0)[None] & np.array([m.can_make for m in data.lines])[:, None]
    for index, line in enumerate(data.lines):
        if draws[index].any() and not line.piped_tanks:
            remedy = "Add it under Lines in a row of Syrup tanks."
            yield fault("Lines", index, "Line", f"No tank is piped to '{line.name}'.", remedy)
    hours = [span for own in data.mixing_hours for span in own[:-1]]
    longest = max((closes - opens for opens, closes in hours), default=math.inf)
    for s, syrup in enumerate(problem.syrups):
        users = [m for m, line in enumerate(data.lines) if draws[m, s].any() and line.piped_tanks]
        if not users or syrup.min_litres > data.tank_litres:
            continue
        size = max(data.tank_sizes[k] for m in users for k in data.lines[m].piped_tanks)
        if syrup.min_litres > size:
            message = (
                f"The minimum of '{syrup.name}', {syrup.min_litres:,.10g} L, is more than any "
                f"tank holds that is piped to a line that fills it ({size:,.10g} L)."
            )
            remedy = "Lower Min litres, or pipe a larger tank to such a line."
            yield fault("Syrups", s, "Min litres", message, remedy)
        fastest = syrup.min_litres * min(
            (data.lines[m].minutes_per_unit[draws[m, s]] / data.syrup_per_unit[draws[m, s]]).min()
            for m in users
        )
        if fastest > data.keeps_minutes[s] * (1 + 1e-9):
            message = (
                f"'{syrup.name}' keeps {syrup.keeps_hours:g} h, but its minimum batch takes at "
                f"least {fastest / 60:,.3g} h to fill."
            )
            yield fault("Syrups", s, "Keeps hours", message, "Raise it, or lower Min litres.")
        if syrup.mixing_minutes > longest and of_line(problem.shifts, SYRUP_ROOM):
            message = f"Mixing '{syrup.name}' takes longer than the syrup room is ever open."
            remedy = "Lower Mixing minutes, or lengthen the room's shifts."
            yield fault("Syrups", s, "Mixing minutes", message, remedy)
