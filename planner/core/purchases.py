"""What must be bought for a plan: the materials that stock and deliveries do not cover."""

from dataclasses import dataclass

import numpy as np

from planner.core.arrays import PRECISION, Floats
from planner.core.problem import Problem
from planner.core.state import PlantState


@dataclass(frozen=True, kw_only=True)
class Purchase:
    """``needed`` and ``order_by`` are periods. No ``order_by``: it is too late to order."""

    material: str
    quantity: float
    needed: str
    order_by: str | None


def used_to_date(opening: PlantState, used: Floats) -> Floats:
    """Return by [material, period] what has been used since the problem began.

    ``used`` is by the same, for the lots after ``opening``. Earlier periods have 0.
    """
    is_planned = np.arange(used.shape[1]) >= opening.period
    return (opening.materials_used[:, None] + used.cumsum(axis=1)) * is_planned


def beyond_supply(to_date: Floats, supply: Floats) -> Floats:
    missing = to_date - supply
    return np.where(missing <= PRECISION * np.maximum(to_date, 1.0), 0.0, missing)


def purchased(problem: Problem, opening: PlantState, used: Floats) -> Floats:
    """By [material, period], as late as will do. ``used`` is by the same."""
    missing = beyond_supply(used_to_date(opening, used), problem.arrays.material_supply)
    bought = np.hstack([opening.materials_bought[:, None], missing])
    return np.diff(np.maximum.accumulate(bought, axis=1), axis=1)


def purchases_of(problem: Problem, opening: PlantState, used: Floats) -> tuple[Purchase, ...]:
    """The most urgent first."""
    amounts, lead = purchased(problem, opening, used), problem.arrays.lead_periods
    cells = np.argwhere(amounts > PRECISION * used_to_date(opening, used)).tolist()
    return tuple(
        Purchase(
            material=problem.materials[k].name,
            quantity=float(amounts[k, t]),
            needed=problem.periods[t].name,
            order_by=problem.periods[t - lead[k]].name if t >= lead[k] else None,
        )
        for k, t in sorted(cells, key=lambda cell: cell[1] - lead[cell[0]])
    )
