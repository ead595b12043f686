"""Stock, cover, what is late, and the space that the stock takes."""

import numpy as np
import pandas as pd

from planner.core.days import day_of
from planner.core.evaluation import Evaluation
from planner.core.problem import Problem
from planner.explain.shortages import owed_by_step, step_names
from planner.reports.cover import cover_of


def stock_table(evaluation: Evaluation) -> pd.DataFrame:
    """One row per item and period, with stock and backorders at the period's end."""
    problem, cover = evaluation.problem, cover_of(evaluation)
    figures = {
        "Demand": problem.arrays.demand,
        "Made": evaluation.made,
        "Stock": evaluation.stock,
        "Backorders": evaluation.backorders,
    }
    if problem.arrays.safety_stock.any():
        figures["Under safety stock"] = evaluation.safety_shortfall
    figures["Cover"] = cover.periods
    limits = {"Min cover": cover.least, "Max cover": cover.most}
    figures |= {name: limit for name, limit in limits.items() if not np.isnan(limit).all()}
    names = {
        "Item": [item.name for item in problem.items for _ in problem.periods],
        "Period": [period.name for _ in problem.items for period in problem.periods],
    }
    return pd.DataFrame(names | {name: values.ravel() for name, values in figures.items()})


def late_table(evaluation: Evaluation) -> pd.DataFrame:
    """The items that are late, the soonest first. It names days where demand has days."""
    problem, owed = evaluation.problem, owed_by_step(evaluation)
    names = [*step_names(problem), "Not in this plan"]
    late = {j: np.flatnonzero(owed[j]) for j in np.flatnonzero(owed.any(axis=1)).tolist()}
    rows = [
        [problem.items[j].name, names[ts[0]], owed[j].max(), names[ts[-1] + 1], owed[j, -1]]
        for j, ts in sorted(late.items(), key=lambda pair: (pair[1][0], -owed[pair[0]].max()))
    ]
    columns = ["Late item", "First late", "Most owed", "Caught up", "Still owed"]
    return pd.DataFrame(rows, columns=columns)


def unused_stock_table(problem: Problem) -> pd.DataFrame:
    """Return the stock on hand that is written off or not free to sell."""
    rows = []
    for use in problem.arrays.batch_uses:
        batch = use.batch
        if lost := use.written_off if use.is_free else batch.quantity:
            why = "Expires unsold" if use.is_free else f"Not free to sell: {batch.status}"
            day = day_of(problem, batch.best_before) if batch.best_before else None
            rows.append([batch.item, batch.batch, day, batch.quantity, lost, why])
    columns = ["Item", "Batch", "Best before", "On hand", "Left out", "Reason"]
    return pd.DataFrame(rows, columns=columns)


def warehouse_table(evaluation: Evaluation) -> pd.DataFrame:
    """Empty if the warehouse has no limit."""
    space = evaluation.problem.arrays.warehouse_space
    columns = {
        "Period": list(evaluation.problem.arrays.period_index),
        "Space used": evaluation.space_used,
        "Warehouse space": space,
        "Over by": np.where(evaluation.space_used > space + 1e-6, evaluation.space_used - space, 0),
    }
    return pd.DataFrame(columns)[np.isfinite(space)]
