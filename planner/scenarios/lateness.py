"""The items whose lateness differs between two plans."""

import pandas as pd

from planner.core.arrays import tolerance
from planner.core.evaluation import Evaluation

NEWLY_LATE, LATER, NO_LONGER_LATE = "Newly late", "Later", "No longer late"
_CHANGES = (NEWLY_LATE, LATER, "Less late", NO_LONGER_LATE)


def lateness_changes(before: Evaluation, after: Evaluation) -> pd.DataFrame:
    """The worst news first. An item is later if its backorders, over all periods, are more."""
    old, rows = _owed(before), []
    for item, owed in _owed(after).items():
        was = old.get(item, {})
        growth = sum(owed.values()) - sum(was.values())
        if abs(growth) > tolerance(sum(was.values())):
            rank = (1 if was else 0) if growth > 0 else (2 if owed else 3)
            most = (max(amounts.values(), default=0.0) for amounts in (was, owed))
            rows.append(((rank, -abs(growth)), (item, _CHANGES[rank], *most, next(iter(owed), ""))))
    columns = ["Item", "Change", "Most short before", "Most short after", "Late from"]
    return pd.DataFrame([row for _, row in sorted(rows)], columns=columns)


def _owed(evaluation: Evaluation) -> dict[str, dict[str, float]]:
    """By item, then by period in which it is late."""
    problem = evaluation.problem
    rows = zip(problem.items, problem.demand, evaluation.backorders.tolist(), strict=True)
    return {
        item.name: {
            period.name: amount
            for period, amount in zip(problem.periods, owed, strict=True)
            if amount > tolerance(max(demand))
        }
        for item, demand, owed in rows
    }
