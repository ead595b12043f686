"""Cutting a plan at a moment: the state in which it leaves the plant, and the lots still to run.

Evaluating the rest from that state gives the times and the stock that the whole plan has.
"""

from collections import defaultdict
from dataclasses import replace
from datetime import datetime

import numpy as np

from planner.core.arrays import tolerance
from planner.core.calendar import AN_INSTANT, period_minutes, plan_minute
from planner.core.dispatch import Batch
from planner.core.evaluation import Evaluation
from planner.core.plan import Plan
from planner.core.state import HeldSyrup, LineState, PlantState, shifted
from planner.core.timeline import Work, fillings_of


def state_at(evaluation: Evaluation, moment: datetime) -> PlantState:
    """Return the plant's state at a moment of plant time. The periods must have dates."""
    return state_at_minute(evaluation, plan_minute(evaluation.problem, moment))


def state_at_minute(evaluation: Evaluation, minute: float) -> PlantState:
    """Return the plant's state so many minutes after the first period began.

    A period lasts until the next starts, since its overtime may run into a gap between them.
    """
    problem, last = evaluation.problem, len(evaluation.problem.periods) - 1
    starts = problem.arrays.period_starts.tolist()
    for t in range(evaluation.first_period, last + 1):
        if minute < starts[t + 1]:
            return _state(evaluation, t, minute - starts[t])
    elapsed, after_end = minute - starts[last], minute - starts[last + 1]
    if evaluation.first_period <= last and _works_on(evaluation, after_end):
        return _state(evaluation, last, elapsed)
    return _state(evaluation, last + 1, after_end)


def _works_on(evaluation: Evaluation, after_end: float) -> bool:
    """Return whether the last period still has work so many minutes after its end.

    It is taken to have the same gap after it as before it, and a single period to have none.
    """
    problem = evaluation.problem
    if len(problem.periods) == 1:
        return False
    before, length = np.diff(problem.arrays.period_starts)[-2:]
    if after_end >= before - period_minutes(problem, problem.periods[-2]):
        return False
    busy = (use for use in evaluation.lines if use.work[-1])
    ends = (use.clocks[-1].elapsed(use.work[-1][-1].end, is_end=True) for use in busy)
    return any(end > length + after_end + AN_INSTANT for end in ends)


def state_after(evaluation: Evaluation, t: int) -> PlantState:
    """Return the state in which period ``t`` hands over to the next, with or without dates."""
    return _state(evaluation, t + 1, 0.0)


def rest_of(evaluation: Evaluation, state: PlantState) -> Plan:
    """Return the lots that are still to run. One that is running has the quantity that is left."""
    data, lots = evaluation.problem.arrays, []
    for lot, timed in zip(evaluation.plan.lots, evaluation.lots, strict=True):
        m, t = data.line_index[lot.line], data.period_index[lot.period]
        if t > state.period:
            lots.append(lot)
        elif t == state.period and timed.position > state.lines[m].lots_done:
            work = _work_until(evaluation, m, t, state.elapsed)
            filled = sum(one.quantity for one in work if one.position == timed.position)
            lots.append(replace(lot, quantity=max(lot.quantity - filled, 0.0)))
    return Plan(tuple(lots))


def _state(evaluation: Evaluation, t: int, elapsed: float) -> PlantState:
    data, opening = evaluation.problem.arrays, evaluation.states[t]
    made, lines, fillings = np.zeros(data.item_count), [], list(opening.fillings)
    drawn: dict[tuple[str | None, int], float] = defaultdict(float)  # by line and batch number
    for m, line in enumerate(data.lines):
        work = _work_until(evaluation, m, t, elapsed)
        lines.append(_line_state(evaluation, m, t, elapsed, work))
        if work and evaluation.problem.has_days:
            fillings += fillings_of(evaluation.problem, m, t, evaluation.lines[m].clocks[t], work)
        for one in work:
            made[one.item] += one.quantity
            drawn[line.name, one.batch] += one.quantity * data.syrup_per_unit[one.item]
    tanks_free, held = _tank_states(evaluation, t, elapsed, drawn)
    return PlantState(
        period=t,
        elapsed=elapsed,
        balance=opening.balance + made,
        materials_used=opening.materials_used + data.material_per_unit @ made,
        materials_bought=opening.materials_bought,
        lines=tuple(lines),
        tanks_free=tanks_free,
        held=held,
        fillings=tuple(fillings),
    )


def _work_until(evaluation: Evaluation, m: int, t: int, elapsed: float) -> list[Work]:
    """Return the work that has begun by then, with a filling cut off at that moment."""
    if t == len(evaluation.problem.periods):
        return []
    use = evaluation.lines[m]
    clock, minute = use.clocks[t], use.clocks[t].working(elapsed)
    work = [one for one in use.work[t] if clock.elapsed(one.start) < elapsed - AN_INSTANT]
    if work and (last := work[-1]).quantity and last.end > minute + AN_INSTANT:
        work[-1] = last._replace(
            end=minute,
            quantity=last.quantity * (minute - last.start) / (last.end - last.start),
            since_cleaning=last.since_cleaning - (last.end - minute),
        )
    return work


def _line_state(
    evaluation: Evaluation, m: int, t: int, elapsed: float, work: list[Work]
) -> LineState:
    state, use = evaluation.states[t].lines[m], evaluation.lines[m]
    if elapsed > 0 and t < len(use.clocks):
        clock = use.clocks[t]
        state = replace(state, clock=clock, minute=max(clock.working(elapsed), state.minute))
        if timed := [one for one in work if one.end > one.start]:
            state = replace(state, last_work=clock.elapsed(timed[-1].end, is_end=True))
    if work:
        last, later = work[-1], use.work[t][len(work) :]
        is_unfinished = use.work[t][len(work) - 1].end > state.minute + AN_INSTANT
        goes_on = is_unfinished or any(one.position == last.position for one in later)
        state = replace(
            state,
            setup_item=last.item,
            since_cleaning=last.since_cleaning,
            lots_done=last.position - 1 if goes_on else last.position,
            minute=max(state.minute, last.end),
        )
    is_clean = elapsed - state.last_work >= use.line.idle_clean - AN_INSTANT
    return replace(state, since_cleaning=0.0) if is_clean else state


def _tank_states(
    evaluation: Evaluation, t: int, elapsed: float, drawn: dict[tuple[str | None, int], float]
) -> tuple[tuple[float, ...], tuple[HeldSyrup, ...]]:
    """Return when each tank is free, and the syrup that is in the tanks or has been promised."""
    problem, data, opening = evaluation.problem, evaluation.problem.arrays, evaluation.states[t]
    if not data.is_dated:
        return opening.tanks_free, ()
    tanks = [tank.name for tank in problem.tanks]
    free, older, promised = list(opening.tanks_free), list(opening.held), []
    for batch in sorted(evaluation.feeds, key=lambda batch: data.period_index[batch.period]):
        own, k = data.period_index[batch.period], tanks.index(batch.tank)
        ahead = float(data.period_starts[own] - data.period_starts[t])
        begins = batch.asked if batch.is_held else min(batch.asked, batch.mix)
        if own < t or begins + ahead >= elapsed - AN_INSTANT:
            continue
        if batch.is_held:
            older = _less(older, k, batch)
        else:  # what a tank began with is poured away when a batch is mixed in it
            older = [held for held in older if held.tank != k or held.asked is not None]
        left = batch.litres - (drawn[batch.line, batch.number] if own == t else 0.0)
        if left > tolerance(batch.litres):
            promised.append(shifted(_promised(evaluation, batch, k, left), ahead))
            free[k] = max(free[k], batch.ready + ahead)
        else:
            free[k] = max(free[k], batch.empty + ahead)
    fresh = (held for held in older if held.ready + data.keeps_minutes[held.syrup] > elapsed)
    return tuple(free), (*promised, *fresh)


def _less(held: list[HeldSyrup], k: int, draw: Batch) -> list[HeldSyrup]:
    """Return what the tanks began with, less one draw from tank ``k``."""
    index, own = next((index, one) for index, one in enumerate(held) if one.tank == k)
    left = own.litres - draw.litres
    rest = [replace(own, litres=left)] if left > tolerance(own.litres) else []
    return [*held[:index], *rest, *held[index + 1 :]]


def _promised(evaluation: Evaluation, batch: Batch, k: int, litres: float) -> HeldSyrup:
    problem = evaluation.problem
    return HeldSyrup(
        tank=k,
        syrup=[syrup.name for syrup in problem.syrups].index(batch.syrup),
        litres=litres,
        ready=batch.ready,
        line=problem.arrays.line_index[batch.line],
        asked=batch.asked,
        first_draw=batch.first_draw,
    )
