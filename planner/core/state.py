"""The state of the plant at one moment, from which a plan is evaluated.

Its times are elapsed minutes since its period began, so earlier ones are negative.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from planner.core.arrays import CLEAN, Floats
from planner.core.calendar import Clock, elapsed_at, minutes_gone, plan_minute
from planner.core.problem import Problem


@dataclass(frozen=True, kw_only=True)
class LineState:
    """A line is set up for ``setup_item``, and has filled for ``since_cleaning`` minutes.

    Within a period it has also finished ``lots_done`` lots, and is free from the working minute
    ``minute`` of its ``clock``. A changeover or cleaning that has begun counts as done by then.
    """

    setup_item: int
    since_cleaning: float = 0.0
    last_work: float = 0.0  # when it last filled, changed over or was cleaned
    syrup_asked: float = math.inf  # for its first batch, when the problem begins
    lots_done: int = 0
    minute: float = 0.0
    clock: Clock | None = None


@dataclass(frozen=True, kw_only=True)
class HeldSyrup:
    """Syrup that is in a tank, or that a line has been promised. No ``line``: any may draw it.

    A batch that a plan has begun keeps its turn: when it was ``asked`` for, and its first draw.
    """

    tank: int
    syrup: int
    litres: float
    ready: float
    line: int | None = None
    asked: float | None = None
    first_draw: float = -math.inf


class Filling(NamedTuple):
    """An unbroken stretch of filling. Its times are minutes since the first period began."""

    item: int
    quantity: float
    start: float
    end: float
    period: int
    line: int
    position: int  # of its lot


@dataclass(frozen=True, kw_only=True, eq=False)
class PlantState:
    """The plant at ``elapsed`` minutes into the period with the index ``period``."""

    period: int
    elapsed: float = 0.0
    balance: Floats  # by item: its stock, or what is owed as a negative
    materials_used: Floats  # since the problem began
    materials_bought: Floats  # for the periods before this one
    lines: tuple[LineState, ...]
    tanks_free: tuple[float, ...]  # by tank: when it can next be mixed in or drawn from
    held: tuple[HeldSyrup, ...] = ()  # in the order in which it is used: the oldest first
    # Where demand has days, all that has been filled. What is on hold and what is open follow.
    fillings: tuple[Filling, ...] = ()


def opening_state(problem: Problem) -> PlantState:
    """Return the state in which the problem begins. Without dates, only stock and setups count."""
    data = problem.arrays
    state = PlantState(
        period=0,
        balance=data.opening_balance,
        materials_used=np.zeros(len(problem.materials)),
        materials_bought=np.zeros(len(problem.materials)),
        lines=tuple(LineState(setup_item=line.initial_item) for line in data.lines),
        tanks_free=(-math.inf,) * len(problem.tanks),
    )
    if not data.is_dated:
        return state
    lines, now = list(state.lines), minutes_gone(problem)
    for m, line in enumerate(problem.lines):
        filled, stood = 60.0 * line.hours_since_cleaning, 60.0 * line.hours_standing
        last_work = data.lines[m].calendars[0].begins - stood
        lines[m] = replace(lines[m], since_cleaning=filled, last_work=last_work)
        if line.syrup_asked is not None and problem.has_begun:
            lines[m] = replace(lines[m], syrup_asked=plan_minute(problem, line.syrup_asked))
    free, held = list(state.tanks_free), []
    if problem.plan_from is not None:  # no batch is mixed in the past
        free = [elapsed_at(problem, problem.periods[0], problem.plan_from)] * len(free)
    syrups = [syrup.name for syrup in problem.syrups]
    for k, tank in enumerate(problem.tanks):
        if tank.free_from is not None:
            free[k] = max(free[k], elapsed_at(problem, problem.periods[0], tank.free_from))
        if tank.holds is not None and tank.litres_left:
            ready = elapsed_at(problem, problem.periods[0], tank.ready) if tank.ready else now
            free[k] = max(free[k], ready, 0.0)
            held.append(
                HeldSyrup(
                    tank=k,
                    syrup=syrups.index(tank.holds),
                    litres=float(tank.litres_left),
                    ready=ready,
                    line=None if tank.for_line is None else data.line_index[tank.for_line],
                )
            )
    held.sort(key=lambda one: (one.ready, -one.litres))
    return replace(state, elapsed=now, lines=tuple(lines), tanks_free=tuple(free), held=tuple(held))


def handed_on(problem: Problem, ended: PlantState) -> PlantState:
    """Return the state at a period's end as that in which the next one begins.

    Without dates, each period begins with clean lines and empty tanks.
    """
    data, t = problem.arrays, ended.period
    setups = [line.setup_item if data.carry_over else CLEAN for line in ended.lines]
    begun = replace(ended, period=t + 1, elapsed=0.0)
    if not data.is_dated:
        lines = tuple(LineState(setup_item=item) for item in setups)
        return replace(begun, lines=lines, tanks_free=(-math.inf,) * len(ended.tanks_free))
    step = float(data.period_starts[t + 1] - data.period_starts[t])
    return replace(
        begun,
        lines=tuple(
            LineState(
                setup_item=item, since_cleaning=line.since_cleaning, last_work=line.last_work - step
            )
            for item, line in zip(setups, ended.lines, strict=True)
        ),
        tanks_free=tuple(free - step for free in ended.tanks_free),
        held=tuple(shifted(held, -step) for held in ended.held),
    )


def shifted(held: HeldSyrup, minutes: float) -> HeldSyrup:
    """Return the syrup with so many minutes added to its times, to count from another period."""
    asked = None if held.asked is None else held.asked + minutes
    first_draw = held.first_draw + minutes
    return replace(held, ready=held.ready + minutes, asked=asked, first_draw=first_draw)
