"""Smaller problems around a known schedule. Their plans count; their bounds prove nothing."""

from dataclasses import replace

import numpy as np

from planner.core.arrays import CLEAN, Bools, Floats
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.engines.base import Engine, Request
from planner.model.schedule import (
    Schedule,
    Sequences,
    arcs_of,
    line_states,
    read_plan,
    setups_of,
    tanks_of,
)
from planner.model.structure import Structure
from planner.model.tight import TightModel

_MARGIN = 2  # periods beside the freed ones in which quantities may still change


def restricted_model(
    problem: Problem,
    structure: Structure,
    schedule: Schedule,
    free: Bools,
    arcs: Bools | None = None,
) -> TightModel:
    """Setups in ``free`` [item, period] are open, and so is the order of their periods."""
    data = problem.arrays
    setups, is_open = setups_of(data, schedule.sequences), np.asarray(free.any(axis=0))
    runs = setups.copy()
    for t, line in enumerate(line_states(data, schedule.sequences)):
        runs[line, t] |= line != CLEAN
    may_run = ((runs | free) & is_open).T
    may_leave = may_run.copy()
    may_leave[1:] |= may_run[:-1] & is_open[1:, None] & data.carry_over
    usable = may_leave[:, :, None] & may_run[:, None, :]
    arcs = arcs_of(data, schedule.sequences) | (usable if arcs is None else usable & arcs)
    model = TightModel(problem, structure, arcs)
    program = model.program

    # With carry-over, an item that keeps running may get there by a setup or by being carried.
    either_way = runs & ~free & is_open & data.carry_over
    program.add_rows(
        either_way & (schedule.made > 0), (1, model.setup), (1, model.carried), at_least=1
    )
    fixed = ~free & ~either_way
    program.fix(model.setup[fixed], setups[fixed])

    near = np.convolve(is_open, np.ones(2 * _MARGIN + 1))[_MARGIN:-_MARGIN] > 0
    _keep_quantities(model, np.where(near, np.nan, schedule.made))
    return model


def _keep_quantities(model: TightModel, kept: Floats) -> None:
    """``kept`` is by [item, period], with NaN in the periods whose quantities stay open."""
    periods = ~np.isnan(kept).any(axis=0)
    tanks = tanks_of(model.data, np.nan_to_num(kept))[:, periods]
    model.program.fix(model.make[:, periods], kept[:, periods])
    model.program.fix(model.tanks[:, periods], tanks)
    model.program.fix(model.syrup_made[:, periods], tanks > 0)


def kept_quantities(model: TightModel) -> Floats:
    """The quantities of the periods in which a model fixes every lot; elsewhere NaN."""
    lower, upper = model.program.lower[model.make], model.program.upper[model.make]
    return np.where((lower == upper).all(axis=0), lower, np.nan)


def best_quantities(
    engine: Engine,
    problem: Problem,
    structure: Structure,
    sequences: Sequences,
    seconds: float,
    kept: Floats | None = None,
) -> Plan | None:
    """The cheapest plan with exactly these running orders, or the best found in time."""
    data = problem.arrays
    model = TightModel(
        problem, replace(structure, setups_always_run=False), arcs_of(data, sequences)
    )
    model.program.fix(model.setup, setups_of(data, sequences))
    model.program.fix(model.arcs.column, 1.0)
    if kept is not None:
        _keep_quantities(model, kept)
    outcome = engine.solve(model.program, Request(seconds=seconds, gap=2e-5, style="quick"))
    return None if outcome.solution is None else read_plan(model, outcome.solution)


def without_idle_setups(schedule: Schedule) -> Schedule:
    sequences = [
        [j for j in sequence if schedule.made[j, t] > 0]
        for t, sequence in enumerate(schedule.sequences)
    ]
    return Schedule(sequences, schedule.made)
