"""The best quantities for a plan's running orders."""

from itertools import groupby

import numpy as np

from planner.core.arrays import CLEAN, NO_SYRUP, Floats
from planner.core.evaluation import Evaluation
from planner.core.index_arrays import everywhere
from planner.core.plan import Plan
from planner.engines.base import Engine, Request
from planner.model.constraints import add_shared_constraints
from planner.model.largest_lots import batch_sizes
from planner.model.scaling import ScaledProblem
from planner.model.schedule import (
    Schedule,
    arcs_of,
    each_sequence,
    integer_values,
    plan_of,
    read_schedule,
    schedule_of,
)
from planner.model.tank_rows import add_tank_levels, most_tanks
from planner.model.variables import Model
from planner.search.steadiness import RESIZING_SHARE, Steadiness


def best_quantities(
    engine: Engine,
    scaled: ScaledProblem,
    evaluation: Evaluation,
    seconds: float,
    steadiness: Steadiness | None = None,
) -> Plan | None:
    """The cheapest plan with these running orders, or the best found in time.

    With a syrup room or cleaning the lines are taken to stand still as long as they did.
    With ``steadiness``, a quantity leaves that of the start only where that pays.
    """
    data, schedule = scaled.data, schedule_of(evaluation)
    model = Model(scaled, arcs_of(data, schedule.sequences))
    program, start = model.program, integer_values(model, schedule)
    add_shared_constraints(model, model.largest_lot, most_tanks(model))
    held = _held_litres(model, evaluation)
    add_tank_levels(model, held)
    for columns in (model.setup, model.startup, model.last, model.arcs.column):
        present = columns[columns >= 0]
        program.fix(present, [start[column] for column in present.tolist()])
    _allow_for_stops(model, evaluation)
    if data.has_room:
        _keep_batches(model, schedule, held)
    if steadiness and steadiness.has_price:
        start |= _price_resizing(model, schedule, steadiness)
    outcome = engine.solve(program, Request(seconds=seconds, gap=2e-5, style="quick", start=start))
    if outcome.solution is None:
        return None
    return plan_of(scaled.problem, read_schedule(model, outcome.solution, schedule.sequences))


def _held_litres(model: Model, evaluation: Evaluation) -> Floats:
    """Return by [pool, syrup, period] what needs no batch, where the plan starts within a period.

    The rest of a running lot is often far less than a batch's minimum.
    """
    data, held = model.problem.arrays, np.zeros(model.tank_cells.shape)
    for draw in evaluation.held_draws if data.has_begun else ():
        syrup = data.syrup_of[data.item_index[draw.item]]
        held[data.line_index[draw.line], syrup, data.period_index[draw.period]] += draw.litres
    return held * model.data.tank_litres / data.tank_litres


def _allow_for_stops(model: Model, evaluation: Evaluation) -> None:
    """Take from each line's time the waits of that plan, and keep its cleanings."""
    waits = np.array([use.wait_minutes + use.start_time_minutes for use in evaluation.lines])
    model.program.row_upper[model.capacity_rows] -= waits[:, None]
    cleanings = np.array([use.cleanings for use in evaluation.lines])[:, None]
    model.program.limit(model.cleanings, cleanings, np.inf)
    model.program.fix(model.idle_cleanings, 0.0)


def _price_resizing(model: Model, schedule: Schedule, steadiness: Steadiness) -> dict[int, float]:
    """Returns the schedule's values for the new columns."""
    program, scaled = model.program, model.scaled
    before = steadiness.quantities.transpose(0, 2, 1) / scaled.quantity[:, None]
    is_kept = (before > 0) & (schedule.made > 0)
    price = RESIZING_SHARE * steadiness.prices / scaled.money
    resized = program.add_columns(is_kept, cost=price, upper=1, integer=True)
    most = (model.largest_lot - before).clip(min=0.0)
    program.add_rows("resized", is_kept, (1, model.make), (-most, resized), at_most=before)
    program.add_rows("resized", is_kept, (1, model.make), (before, resized), at_least=before)
    differs = ~np.isclose(schedule.made / scaled.quantity[:, None], before, rtol=1e-9)
    return dict(
        zip(resized[is_kept].tolist(), differs[is_kept].astype(float).tolist(), strict=True)
    )


def _keep_batches(model: Model, schedule: Schedule, held: Floats) -> None:
    """Each unbroken run of a syrup fills whole batches of its own, beyond what is ``held``."""
    data, program, sizes = model.data, model.program, batch_sizes(model.scaled)
    for m, t, carried, sequence in each_sequence(data, schedule.sequences):
        lots = sequence if carried in (CLEAN, *sequence) else [carried, *sequence]
        for syrup, run in groupby(lots, key=data.syrup_of.__getitem__):
            if syrup != NO_SYRUP:
                items = list(run)
                count = program.add_columns(everywhere(1), integer=True)
                litres = (data.syrup_per_unit[items], model.make[m, items, t])
                least, most = (-data.min_litres[syrup], count), (-sizes[m, syrup], count)
                program.add_rows("batches", everywhere(1), litres, least, at_least=0)
                program.add_rows("batches", everywhere(1), litres, most, at_most=held[m, syrup, t])
