"""The problem that the bound search gets, where the models cannot see all plans of the real one.

Every plan of the real problem has a solution of this one's models that costs no more. The reverse
need not hold, so what those models find is only offered to the checker.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from planner.core.arrays import Floats, LineArrays
from planner.core.problem import Line, LineItem, Matrix, Problem
from planner.core.rules.setups import has_no_detour, repeats_can_pay
from planner.core.state import opening_state


def relaxed_for_bounds(problem: Problem) -> Problem:
    """Return the problem itself if nothing in it needs relaxing."""
    if repeats_can_pay(problem):
        problem = _for_repeated_runs(problem)
    if held := opening_state(problem).held:
        problem = _for_held_syrup(problem, {problem.syrups[one.syrup].name for one in held})
    return problem


def _for_held_syrup(problem: Problem, held: set[str]) -> Problem:
    """What a tank holds feeds runs that need no batch, and so no minimum and no count."""
    syrups = (replace(s, min_litres=0.0) if s.name in held else s for s in problem.syrups)
    periods = (
        replace(p, max_tanks=None, max_lots=p.max_tanks if p.max_lots is None else p.max_lots)
        for p in problem.periods
    )
    return replace(problem, syrups=tuple(syrups), periods=tuple(periods))


def _for_repeated_runs(problem: Problem) -> Problem:
    """Make each changeover as quick as the quickest way and as cheap as the cheapest.

    No pin keeps its position, and a line that has detours is never cleaned.
    """
    # A lot that is pinned to a position at 0 is a setup only, which no other pin can say.
    pins = tuple(
        replace(
            pin, position=None, lot_quantity=None, not_before=None, quantity=pin.quantity or None
        )
        if pin.position
        else pin
        for pin in problem.pins
    )
    data = problem.arrays
    own = [shortest_ways(line) for line in data.lines]
    changes: dict[str, Any] = {"pins": pins, "runs_per_period": 1}
    if problem.lines:
        changes["lines"] = tuple(map(_line, problem.lines, data.lines, own))
        changes["line_items"] = _line_items(problem, own)
    else:
        minutes, cost = own[0]
        changes |= {"changeover_minutes": _matrix(minutes), "changeover_costs": _matrix(cost)}
        changes["items"] = tuple(
            replace(item, startup_minutes=float(minutes[-1, j]), startup_cost=float(cost[-1, j]))
            for j, item in enumerate(problem.items)
        )
    return replace(problem, **changes)


def shortest_ways(line: LineArrays) -> tuple[Floats, Floats]:
    """Return the least minutes and the least cost by [from, to]. The last row is a clean line."""
    least = []
    for changeover, startup in (
        (line.changeover_minutes, line.startup_minutes),
        (line.changeover_cost, line.startup_cost),
    ):
        ways = np.vstack([np.where(line.allowed, changeover, np.inf), startup])
        for via in np.flatnonzero(line.can_make):
            ways = np.minimum(ways, ways[:, [via]] + ways[via])
        least.append(ways)
    return least[0], least[1]


def _matrix(ways: Floats) -> Matrix:
    return tuple(map(tuple, ways[:-1].tolist()))


def _line(record: Line, line: LineArrays, ways: tuple[Floats, Floats]) -> Line:
    if has_no_detour(line, may_fill=True):
        return record
    minutes, cost = map(_matrix, ways)
    return replace(
        record, changeover_minutes=minutes, changeover_costs=cost, clean_every_hours=None
    )


def _line_items(problem: Problem, ways: list[tuple[Floats, Floats]]) -> tuple[LineItem, ...]:
    given = {(record.line, record.item): record for record in problem.line_items}
    return tuple(
        replace(
            given.get((record.name, item.name)) or LineItem(line=record.name, item=item.name),
            startup_minutes=float(minutes[-1, j]),
            startup_cost=float(cost[-1, j]),
        )
        for record, line, (minutes, cost) in zip(
            problem.lines, problem.arrays.lines, ways, strict=True
        )
        for j, item in enumerate(problem.items)
        if line.can_make[j]
    )
