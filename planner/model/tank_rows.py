"""The tight formulation's tanks: counted ones, or the batches of a syrup room.

The room's rows hold for any dispatch. They know nothing of the clock, so they relax it.
"""

import numpy as np

from planner.core.arrays import Arrays, Bools, Floats, Ints
from planner.core.index_arrays import ABSENT
from planner.model.constraints import add_litres
from planner.model.largest_lots import batch_sizes, ratio
from planner.model.variables import Model

_MOST_SUMS = 10_000  # so many sums of multiples lie too close together to matter
_NEARLY = 1 - 1e-4


def least_litres(data: Arrays) -> tuple[Floats, Floats]:
    """By [item, period], the least of its syrup that is drawn where a tank is mixed for it: with
    any other items, and alone. Coarse lot multiples cannot hit the tank minimum, so both may lie
    above it, unless the rest of a running lot makes up the difference.
    """
    draws = data.syrup_per_unit > 0
    steps = data.lot_multiple * data.syrup_per_unit
    shared, alone = np.zeros((2, *data.demand.shape))
    for syrup, minimum in enumerate(data.min_litres):
        kin = np.flatnonzero(draws & (data.syrup_of == syrup))
        if len(kin) and minimum > 0:
            shared[kin] = _least_sum(steps[kin], minimum)
            alone[kin] = [[_least_sum(steps[[j]], minimum)] for j in kin]
            if data.running[:, kin].any():
                shared[kin, 0] = alone[kin, 0] = minimum
    return shared, alone


def needs_tank(data: Arrays) -> Bools:
    """By [item, period], whether it can run only if a tank of its syrup is mixed."""
    return (data.litres_per_unit > 0).T @ (data.open_litres == 0)


def _least_sum(steps: Floats, minimum: float) -> float:
    """Of whole steps, from the minimum on. A step of 0 allows any amount."""
    short, least = np.zeros(1), np.inf
    for step in steps:
        if len(short) * minimum > _MOST_SUMS * step:
            return minimum
        sums = (short[:, None] + step * np.arange(np.ceil(minimum / step) + 1)).ravel()
        is_enough = sums >= _NEARLY * minimum
        short, least = np.unique(sums[~is_enough]), min(least, sums[is_enough].min())
    return max(least, minimum)


def most_tanks(model: Model) -> Floats:
    """By [pool, syrup, period]: the tanks of the largest lots. In a room, each has its own."""
    data = model.data
    size = np.pad(batch_sizes(model.scaled), ((0, 0), (0, 1), (0, 0)))[:, data.syrup_of]
    draws = model.cells & (data.syrup_per_unit > 0)[:, None]
    litres = np.where(draws, model.largest_lot, 0.0) * data.syrup_per_unit[:, None]
    tanks = ratio(litres, size, 0.0) + draws * 2 * data.has_room
    most = np.zeros((len(data.lines), len(data.min_litres) + 1, data.period_count))
    np.add.at(most.swapaxes(0, 1), data.syrup_of, tanks.swapaxes(0, 1))
    pooled = most if data.has_room else most.sum(axis=0, keepdims=True)
    return np.minimum(np.ceil(pooled[:, :-1]), data.max_tanks)


def add_tank_levels(model: Model, held: Floats | float = 0.0) -> None:
    """(2) and (3), with the slack of the last tank only where there is a tank. In a syrup room,
    every batch has that slack. An open tank's litres and those that are ``held`` need no tank.
    """
    program, cells, size = model.program, model.tank_cells, batch_sizes(model.scaled)
    slack = size - model.data.min_litres[:, None]
    at_hand = model.data.open_litres + held
    add_litres(model, program.add_rows("(2) syrup", cells, (-size, model.tanks), at_most=at_hand))
    part_filled = model.tanks if model.data.has_room else model.syrup_made
    terms = (-size, model.tanks), (slack, part_filled)
    add_litres(model, program.add_rows("(3) tank minimum", cells, *terms, at_least=0))


def add_tank_links(model: Model, runs: Ints, pool_runs: Ints) -> None:
    _tank_per_run(model, pool_runs)
    _minimum_from_running_items(model, pool_runs)
    if model.data.has_room:
        _batch_per_syrup_run(model, runs)


def _tank_per_run(model: Model, runs: Ints) -> None:
    """An item that draws syrup runs only where its syrup is made, or has an open tank."""
    draws = (runs != ABSENT) & needs_tank(model.data)
    made = model.of_items(model.syrup_made)
    model.program.add_rows("tank per run", draws, (1, runs), (-1, made), at_most=0)


def _minimum_from_running_items(model: Model, runs: Ints) -> None:
    """The tank minimum is drawn by items that run, each counting for at most the minimum.

    Always valid: either one item draws the minimum alone, or every item counts in full.
    """
    data, program, family = model.data, model.program, "minimum drawn"
    minimum, per_unit = least_litres(data)[0], data.syrup_per_unit[:, None]
    counts = (runs != ABSENT) & (minimum > 0)
    share = program.add_columns(counts, upper=1)
    program.add_rows(family, counts, (minimum, share), (-per_unit, model.make), at_most=0)
    program.add_rows(family, counts, (1, share), (-1, runs), at_most=0)
    has_minimum = model.tank_cells & (data.min_litres > 0)[:, None]
    rows = program.add_rows(family, has_minimum, (-1, model.syrup_made), at_least=0)
    program.add_terms(model.of_items(rows), 1, share)


def _batch_per_syrup_run(model: Model, runs: Ints) -> None:
    """Each unbroken run of a syrup has a batch of its own. k lots in a row have k - 1 changeovers
    between them, so the lots that draw, less those changeovers, count at most the runs.
    """
    data, program, arcs = model.data, model.program, model.arcs
    rows = program.add_rows("batch per run", model.tank_cells, (1, model.tanks), at_least=0)
    by_item = model.of_items(rows)
    program.add_terms(by_item, -1.0 * (data.syrup_per_unit > 0)[:, None], runs)
    within = arcs.where(data.syrup_of[arcs.source] == data.syrup_of[arcs.target])
    program.add_terms(by_item[within.head], 1, within.column)
