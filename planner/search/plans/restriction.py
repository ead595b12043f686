"""Smaller problems around a known schedule. Their plans count; their bounds prove nothing."""

from dataclasses import replace

import numpy as np

from planner.core.arrays import Bools
from planner.model.scaling import ScaledProblem
from planner.model.schedule import Schedule, arcs_of, carried_of, setups_of
from planner.model.structure import Structure
from planner.model.tight import TightModel
from planner.search.tuning import PARTS


def restricted_model(
    scaled: ScaledProblem,
    structure: Structure,
    schedule: Schedule,
    free: Bools,
    arcs: Bools | None = None,
) -> TightModel:
    """Setups in ``free`` [line, item, period] are open, and so is the order around them."""
    data = scaled.data
    setups = setups_of(data, schedule.sequences)
    is_open = np.asarray(free.any(axis=1, keepdims=True))
    runs = setups | carried_of(data, schedule.sequences)
    may_run = (runs | free) & is_open
    may_leave = may_run.copy()
    may_leave[:, :, 1:] |= may_run[:, :, :-1] & is_open[:, :, 1:] & data.carry_over
    usable = may_leave.transpose(0, 2, 1)[..., None] & may_run.transpose(0, 2, 1)[:, :, None]
    arcs = arcs_of(data, schedule.sequences) | (usable if arcs is None else usable & arcs)
    is_idle = setups & (schedule.made == 0) & ~free
    structure = replace(structure, setups_always_run=structure.setups_always_run & ~is_idle)
    model = TightModel(scaled, structure, arcs, focus=np.asarray(free.any(axis=(0, 2))))
    model.program.fix(model.idle_cleanings, 0.0)  # the lots of a solution wait for nothing

    # With carry-over, an item that keeps running may get there by a setup or by being carried.
    either_way = runs & ~free & is_open & data.carry_over
    terms = (1, model.setup), (1, model.carried)
    model.program.add_rows("kept", either_way & (schedule.made > 0), *terms, at_least=1)
    fixed = ~free & ~either_way
    model.program.fix(model.setup[fixed], setups[fixed])

    margin = PARTS.margin
    nearness = np.convolve(is_open.any(axis=(0, 1)), np.ones(2 * margin + 1))[margin:-margin]
    _keep_quantities(model, schedule, nearness == 0)
    return model


def _keep_quantities(model: TightModel, schedule: Schedule, periods: Bools) -> None:
    data, made = model.problem.arrays, schedule.made[:, :, periods]
    model.program.fix(model.make[:, :, periods], made / model.scaled.quantity[:, None])
    if not data.has_room:
        tanks = data.new_tanks(data.litres_per_unit @ schedule.made.sum(axis=0))[:, periods]
        model.program.fix(model.tanks[:, :, periods], tanks)
        model.program.fix(model.syrup_made[:, :, periods], tanks > 0)
