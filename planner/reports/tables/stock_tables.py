"""Stock, cover, what is late, and the space that the stock takes."""

import numpy as np
import pandas as pd

from planner.core.evaluation import Evaluation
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
    """The items that are late, the soonest first."""
    problem, owed = evaluation.problem, evaluation.backorders
    names = [*(period.name for period in problem.periods), "Not in this plan"]
    late = {j: np.flatnonzero(owed[j]) for j in np.flatnonzero(owed.any(axis=1)).tolist()}
    rows = [
        [problem.items[j].name, names[ts[0]], owed[j].max(), names[ts[-1] + 1], owed[j, -1]]
        for j, ts in sorted(late.items(), key=lambda pair: (pair[1][0], -owed[pair[0]].max()))
    ]
    columns = ["Late item", "First late", "Most owed", "Caught up", "Still owed"]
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
