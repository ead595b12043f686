"""Cuts against a fraction of a setup that is carried for free."""

import numpy as np

from planner.core.arrays import Floats
from planner.core.index_arrays import everywhere, shifted, values_at
from planner.model.demand_shares import add_lot_surplus
from planner.model.tight import TightModel

_LEAST_VIOLATION = 0.02


def add_broken_run_cuts(model: TightModel, solution: Floats) -> bool:
    """False if the solution breaks none."""
    return model.data.carry_over and _one_run(model, solution) | _lot_surplus(model, solution)


def _lot_surplus(model: TightModel, solution: Floats) -> bool:
    """The most broken row of a lot is that of the needs whose shares exceed its setup."""
    columns, amounts = model.shares.by_lot()
    setup, minimum = values_at(solution, model.setup), model.lines.min_lot
    beyond = (values_at(solution, columns) - setup).clip(min=0.0)
    made = values_at(solution, model.make) + values_at(solution, shifted(model.continued, 1))
    missing = minimum * setup + (amounts * beyond).sum(axis=0) - made
    rows = model.program.row_count
    is_broken = (minimum > 0) & (missing > _LEAST_VIOLATION * minimum)
    if is_broken.any():
        add_lot_surplus(model, model.shares, is_broken & (beyond > 1e-6))
    return model.program.row_count > rows


def _one_run(model: TightModel, solution: Floats) -> bool:
    """What a line makes for one need in a stretch of periods is at most the whole need, and nothing
    unless it begins the stretch set up for the item or sets it up within. Nor unless it begins
    in each family of the item, or gets into it. Always valid.

    Adds the most broken stretch of each; False if there is none.
    """
    families, makes = model.families, np.nonzero(model.lines.can_make[:, :, 0])
    m, j = np.append(makes[0], families.line), np.append(makes[1], families.item)
    ways_in = np.vstack([model.setup[makes], families.entries[families.family]])
    begins_in = np.vstack([model.carried[makes], families.carried[families.family]])
    # By [step, item or member, the need's period]; steps go from the earliest lot to the latest.
    ages, shares = model.shares.ages[::-1], model.shares.columns[::-1, m, j]
    setups = np.array([shifted(ways_in, -age) for age in ages])
    carried = np.array([shifted(begins_in, -age) for age in ages])
    gain = values_at(solution, shares) - values_at(solution, setups)
    is_in_horizon = np.arange(model.data.period_count) >= np.array(ages)[:, None, None]
    opening = np.where(is_in_horizon, -values_at(solution, carried), -np.inf)
    running, worst = np.full(gain.shape[1:], -np.inf), np.full(gain.shape[1:], _LEAST_VIOLATION)
    begun, first, last = np.full((3, *gain.shape[1:]), -1)
    for step in range(len(ages)):
        begun = np.where(opening[step] >= running, step, begun)
        running = np.maximum(running, opening[step]) + gain[step]
        is_worse = running > worst + 1e-9
        worst = np.where(is_worse, running, worst)
        first, last = np.where(is_worse, begun, first), np.where(is_worse, step, last)
    broken, steps = last >= 0, np.arange(len(ages))[:, None]
    if broken.any():
        inside = 1.0 * ((steps >= first[broken]) & (steps <= last[broken]))
        model.program.add_rows(
            "one run",
            everywhere(int(broken.sum())),
            (inside, setups[:, broken]),
            (steps == first[broken], carried[:, broken]),
            (-inside, shares[:, broken]),
            at_least=0,
        )
    return bool(broken.any())
