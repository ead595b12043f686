"""The syrup at the moment of a replan: what the tanks hold, and how many the period has mixed."""

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np

from planner.core import wording
from planner.core.arrays import tolerance
from planner.core.calendar import AN_INSTANT, minutes_gone, plan_minute, plan_moment
from planner.core.dispatch import Batch
from planner.core.problem import Period, Problem, Tank
from planner.core.state import HeldSyrup, PlantState, shifted
from planner.replanning.cut import Cut
from planner.replanning.fills import between, by_item

_DECIMALS = 10  # only float noise goes


def carried_tanks(cut: Cut, first: Period) -> tuple[dict[str, Any], list[str]]:
    """Return the data's fields on its syrup when ``first`` is its first period, and notes.

    Without dates nothing is handed on. A tank that the plan did not know stays as it is.
    """
    if cut.at is None or first.start is None:
        return {}, []
    problem, data = cut.planned, cut.data
    t = problem.arrays.period_index.get(first.name) if cut.has_begun(first) else None
    mixed = problem.tanks_so_far if t == 0 and problem.has_begun else 0
    if not problem.tanks:
        count, left = (0, {}) if t is None else _counted_tanks(cut, t)
        syrups = (replace(s, open_tank_litres=left.get(s.name, 0.0)) for s in data.syrups)
        return {"syrups": tuple(syrups), "tanks_so_far": mixed + count}, []
    contents, lost = _contents(cut)
    tanks = tuple(_tank(cut, tank, contents) for tank in data.tanks)
    mixed += sum(x.period == first.name and x.mix >= 0 for x in _mixed(cut)) if t is not None else 0
    notes = [
        f"No tank is known to hold the {wording.quantity(held.litres, 'L')} of "
        f"{problem.syrups[held.syrup].name} that were left, so they are mixed again."
        for held in lost
    ]
    return {"tanks": tanks, "tanks_so_far": mixed}, notes


def syrup_asked(cut: Cut, m: int, first: Period) -> datetime | None:
    """Return when the line asked for the batch that it draws or waits for, if there is one.

    With no such turn, a line that waits for the same tank would pour that batch away.
    """
    problem, evaluation, state = cut.planned, cut.progress.evaluation, cut.progress.lines[m].state
    if not (cut.has_begun(first) and problem.has_several_lines):
        return None
    reached = _minute(cut, state)
    for feed in (x for x in evaluation.feeds if problem.arrays.line_index[x.line] == m):
        asked = _offset(cut, feed) + feed.asked
        if feed.number == 1 and feed.period == problem.periods[0].name:
            asked = min(asked, evaluation.opening.lines[m].syrup_asked)
        if asked < reached - AN_INSTANT < _offset(cut, feed) + feed.empty - 2 * AN_INSTANT:
            return plan_moment(problem, min(asked, cut.progress.now))
    return None


def tanks_in_words(problem: Problem) -> Iterator[str]:
    for tank in (tank for tank in problem.tanks if tank.holds):
        yield f"{tank.name} holds {wording.quantity(tank.litres_left, 'L')} of {tank.holds}."


def _counted_tanks(cut: Cut, t: int) -> tuple[int, dict[str, float]]:
    """Return how many tanks the period has begun since the plan, and what is left in the last.

    They are mixed as planned: all full but a syrup's last.
    """
    problem, data, evaluation = cut.planned, cut.planned.arrays, cut.progress.evaluation
    since = max(float(data.period_starts[t]), minutes_gone(problem))
    drawn = data.litres_per_unit @ by_item(problem, between(cut.progress.fills, since, math.inf))
    planned = data.litres_per_unit @ evaluation.made[:, t]
    uses = {use.syrup: use for use in evaluation.tanks if use.period == problem.periods[t].name}
    count, left = 0, {}
    for s, syrup in enumerate(problem.syrups):
        is_open = data.open_tank_litres[s] if t == 0 else 0.0
        there = planned[s] - uses[syrup.name].litres if syrup.name in uses else is_open
        if drawn[s] > there + tolerance(drawn[s]):
            begun = int(data.tank_counts(np.array(drawn[s] - there)))
            count, there = count + begun, min(there + begun * data.tank_litres, planned[s])
        rest = float(there - drawn[s])
        left[syrup.name] = round(rest, _DECIMALS) if rest > tolerance(there) else 0.0
    return count, left


def _minute(cut: Cut, state: PlantState) -> float:
    return float(cut.planned.arrays.period_starts[state.period]) + state.elapsed


def _offset(cut: Cut, batch: Batch) -> float:
    data = cut.planned.arrays
    return float(data.period_starts[data.period_index[batch.period]])


def _mixed(cut: Cut) -> Iterator[Batch]:
    """Yield the batches whose mixing has begun. The room keeps pace with each line."""
    index = cut.planned.arrays.line_index
    for batch in cut.progress.evaluation.batches:
        reached = _minute(cut, cut.progress.lines[index[batch.line]].state)
        if _offset(cut, batch) + batch.mix < reached - AN_INSTANT:
            yield batch


def _contents(cut: Cut) -> tuple[dict[int, HeldSyrup], list[HeldSyrup]]:
    """Return by tank its syrup, with times from the plan's start, and what has no tank.

    The batch of a line that is off its plan takes another tank if a later batch has its own.
    """
    problem, contents, lost = cut.planned, dict[int, HeldSyrup](), []
    lines = sorted(
        range(len(cut.progress.lines)), key=lambda m: not cut.progress.lines[m].is_on_plan
    )
    batches = [held for m in lines for held in _batches_of(cut, m)]
    for held in (*batches, *_opening_syrup(cut)):
        free = (
            k
            for k in (held.tank, *problem.arrays.lines[held.line or 0].piped_tanks)
            if k not in contents and held.litres <= problem.tanks[k].litres + tolerance(held.litres)
        )
        is_new = held.asked is not None
        if (k := next(free, None)) is not None and (is_new or k == held.tank):
            contents[k] = held
        elif is_new:
            lost.append(held)
    keeps = problem.arrays.keeps_minutes
    fresh = {k: x for k, x in contents.items() if x.ready + keeps[x.syrup] > cut.progress.now}
    return fresh, lost


def _batches_of(cut: Cut, m: int) -> Iterator[HeldSyrup]:
    """Yield what is left of the batches that have been mixed for the line."""
    problem, line = cut.planned, cut.progress.lines[m]
    start, now = float(problem.arrays.period_starts[line.state.period]), cut.progress.now
    mixed = [batch for batch in _mixed(cut) if problem.arrays.line_index[batch.line] == m]
    for held in (shifted(held, start) for held in line.state.held if held.line == m):
        name = problem.tanks[held.tank].name
        own = (x for x in mixed if x.tank == name)
        batch = next((x for x in own if _is_drawn_from(cut, x, held.first_draw)), None)
        if batch is None:  # it is only asked for, or a draw from what the tank began with
            continue
        drawn, ready = batch.litres - held.litres, held.ready
        if not line.is_on_plan and drawn > tolerance(batch.litres):
            ready = _drawn_since(cut, m, drawn) - (batch.first_draw - batch.ready)
        elif not line.is_on_plan:
            ready -= max(_minute(cut, line.state) - now, 0.0)
        yield replace(held, ready=ready)


def _is_drawn_from(cut: Cut, batch: Batch, minute: float) -> bool:
    return abs(_offset(cut, batch) + batch.first_draw - minute) < 1e-4


def _drawn_since(cut: Cut, m: int, litres: float) -> float:
    """Return the minute from which the line has drawn so many litres."""
    data, minute = cut.planned.arrays, cut.progress.now
    for fill in reversed(cut.progress.lines[m].fills):
        j = data.item_index.get(fill.item)
        own = 0.0 if j is None else fill.quantity * float(data.syrup_per_unit[j])
        if own and litres > tolerance(own):
            minute = fill.end - min(litres / own, 1.0) * (fill.end - fill.start)
            litres -= own
    return minute


def _opening_syrup(cut: Cut) -> Iterator[HeldSyrup]:
    """Yield what is left of the syrup that the tanks held when the plan began."""
    problem, evaluation = cut.planned, cut.progress.evaluation
    index, refilled = problem.arrays.line_index, {batch.tank for batch in _mixed(cut)}
    for held in evaluation.opening.held:
        name, left = problem.tanks[held.tank].name, held.litres
        for draw in (draw for draw in evaluation.held_draws if draw.tank == name):
            state = cut.progress.lines[index[draw.line]].state
            begins = _offset(cut, draw) - float(problem.arrays.period_starts[state.period])
            if begins + draw.asked < state.elapsed - AN_INSTANT:
                undrawn = (
                    one.litres
                    for one in state.held
                    if one.tank == held.tank
                    and abs(one.first_draw - begins - draw.first_draw) < 1e-4
                )
                left -= draw.litres - sum(undrawn)
        if left > tolerance(held.litres) and name not in refilled:
            yield replace(held, litres=left)


def _tank(cut: Cut, tank: Tank, contents: dict[int, HeldSyrup]) -> Tank:
    problem, data, now = cut.planned, cut.data, cut.progress.now
    k = next((k for k, planned in enumerate(problem.tanks) if planned.name == tank.name), None)
    if k is None or (
        cut.has_newer_lines_and_tanks and _filling(tank) != _filling(problem.tanks[k])
    ):
        return tank
    is_blocked = tank.free_from is not None and plan_minute(problem, tank.free_from) > now
    empty = replace(tank, holds=None, litres_left=None, ready=None, for_line=None)
    empty = empty if is_blocked else replace(empty, free_from=None)
    held = contents.get(k)
    if held is None or (syrup := problem.syrups[held.syrup].name) not in (
        s.name for s in data.syrups
    ):
        return empty
    line = None if held.line is None else problem.arrays.lines[held.line].name
    is_piped = bool(data.lines) and line in (tank.lines or data.arrays.line_index)
    return replace(
        empty,
        holds=syrup,
        litres_left=min(round(held.litres, _DECIMALS), tank.litres),
        ready=_ready_time(problem, held.ready, now),
        for_line=line if is_piped else None,
    )


def _ready_time(problem: Problem, minute: float, now: float) -> datetime:
    """Round it to the second so that the syrup is neither stale sooner nor ready later."""
    seconds = math.ceil(60 * minute - 1e-3) if minute <= now else math.floor(60 * minute + 1e-3)
    return plan_moment(problem, seconds / 60)


def _filling(tank: Tank) -> tuple[object, ...]:
    return tank.holds, tank.litres_left, tank.ready, tank.for_line, tank.free_from
