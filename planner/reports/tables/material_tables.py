"""What to buy and when, and each material's projected stock."""

from datetime import date

import numpy as np
import pandas as pd

from planner.core.arrays import PRECISION
from planner.core.calendar import begun_at
from planner.core.days import first_day
from planner.core.evaluation import Evaluation
from planner.core.now import plant_now
from planner.core.problem import Problem
from planner.core.purchases import Purchase, purchased

OVERDUE, DUE = "Overdue", "Order now"


def purchase_table(evaluation: Evaluation, today: date | None = None) -> pd.DataFrame:
    """The most urgent first. Dates are the first days that the plan has of the periods."""
    problem = evaluation.problem
    today = today or plant_now(problem).date()
    units = {material.name: material.unit for material in problem.materials}
    rows = []
    for purchase in evaluation.purchases:
        needed, order_by = (_first_day(problem, p) for p in (purchase.needed, purchase.order_by))
        amount = [purchase.material, purchase.quantity, units[purchase.material]]
        order = purchase.order_by or f"Before {problem.periods[0].name}"
        status = _status(problem, purchase, today)
        rows.append([*amount, order_by, needed, status, order, purchase.needed])
    dates, periods = ["Order by", "Needed on"], ["Order in", "Needed in"]
    columns = ["Material", "Quantity", "Unit", *dates, "Status", *periods]
    table = pd.DataFrame(rows, columns=columns)
    if not any(period.start for period in problem.periods):
        table = table.drop(columns=dates).rename(columns={"Order in": "Order by"})
    return table if any(units.values()) else table.drop(columns="Unit")


def _first_day(problem: Problem, period: str | None) -> date | None:
    if begun_at(problem, period):
        return first_day(problem)
    start = period and problem.periods[problem.arrays.period_index[period]].start
    return start.date() if start else None


def _status(problem: Problem, purchase: Purchase, today: date) -> str:
    day = _first_day(problem, purchase.order_by)
    if purchase.order_by is None or (day and day < today):
        return OVERDUE
    return DUE if day == today or purchase.order_by == problem.periods[0].name else ""


def material_table(evaluation: Evaluation) -> pd.DataFrame:
    """One row per material and period. Its closing stock counts on the purchases."""
    problem, used = evaluation.problem, evaluation.material_used
    supply, bought = problem.arrays.material_supply, purchased(problem, evaluation.opening, used)
    initial = np.array([material.initial_stock for material in problem.materials])[:, None]
    closing = supply + (bought - used).cumsum(axis=1)
    closing[np.abs(closing) <= PRECISION * used.cumsum(axis=1)] = 0.0
    figures = {
        "Opening stock": np.hstack([initial, closing[:, :-1]]),
        "Deliveries": np.diff(supply, axis=1, prepend=initial),
        "To buy": bought,
        "Used": used,
        "Closing stock": closing,
    }
    rows = [(m.name, m.unit, p.name) for m in problem.materials for p in problem.periods]
    table = pd.DataFrame(rows, columns=["Material", "Unit", "Period"])
    table = table.assign(**{name: values.ravel() for name, values in figures.items()})
    return table if any(m.unit for m in problem.materials) else table.drop(columns="Unit")
