"""What must be bought for a plan: the materials that stock and deliveries do not cover."""

from dataclasses import dataclass

import numpy as np

from planner.core.arrays import PRECISION, Floats
from planner.core.problem import Problem


@dataclass(frozen=True, kw_only=True)
class Purchase:
    """``needed`` and ``order_by`` are periods. No ``order_by``: it is too late to order."""

    material: str
    quantity: float
    needed: str
    order_by: str | None


def purchased(problem: Problem, used: Floats) -> Floats:
    """By [material, period], as late as will do. ``used`` is by the same."""
    to_date = used.cumsum(axis=1)
    missing = to_date - problem.arrays.material_supply
    missing[missing <= PRECISION * np.maximum(to_date, 1.0)] = 0.0
    return np.diff(np.maximum.accumulate(missing, axis=1), axis=1, prepend=0.0)


def purchases_of(problem: Problem, used: Floats) -> tuple[Purchase, ...]:
    """The most urgent first."""
    amounts, lead = purchased(problem, used), problem.arrays.lead_periods
    cells = np.argwhere(amounts > PRECISION * used.cumsum(axis=1)).tolist()
    return tuple(
        Purchase(
            material=problem.materials[k].name,
            quantity=float(amounts[k, t]),
            needed=problem.periods[t].name,
            order_by=problem.periods[t - lead[k]].name if t >= lead[k] else None,
        )
        for k, t in sorted(cells, key=lambda cell: cell[1] - lead[cell[0]])
    )
