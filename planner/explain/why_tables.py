"""The tables of the Why tab."""

from collections import Counter

import numpy as np
import pandas as pd

from planner.core import wording
from planner.core.evaluation import Evaluation
from planner.core.problem import Problem
from planner.explain.causes import Explanation
from planner.explain.reasons import causes_in_words
from planner.explain.tank_surplus import TankSurplus
from planner.explain.trials import spare_minutes
from planner.explain.waits import Wait


def shortage_table(problem: Problem, explanations: list[Explanation]) -> pd.DataFrame:
    rows = [
        (
            e.shortage.item,
            e.shortage.quantity,
            e.shortage.begins,
            causes_in_words(problem, e),
            e.shortage.served_in or "Not in this plan",
            e.shortage.cost,
        )
        for e in explanations
    ]
    served = "Served on" if problem.has_days else "Served in"
    columns = ["Item", "Short by", "From", "Limited by", served, _cost_heading(problem)]
    return pd.DataFrame(rows, columns=columns)


def surplus_table(problem: Problem, surpluses: list[TankSurplus]) -> pd.DataFrame:
    rows = [
        (s.item, s.quantity, s.tank.period, s.tank.syrup, s.until or "The end", s.holding_cost)
        for s in surpluses
    ]
    columns = ["Item", "Quantity", "Made in", "Syrup", "Held until", _cost_heading(problem)]
    return pd.DataFrame(rows, columns=columns)


def wait_table(problem: Problem, waits: list[Wait]) -> pd.DataFrame:
    rows = [
        (w.line, w.tank, wording.hours(w.minutes), w.count, ", ".join(w.periods)) for w in waits
    ]
    table = pd.DataFrame(rows, columns=["Line", "Waits for", "In all", "Stops", "In"])
    return table if problem.has_several_lines else table.drop(columns="Line")


def spare_table(evaluation: Evaluation) -> pd.DataFrame:
    """By period and line. Tanks and space are the plant's; what has no limit is left out."""
    problem, data = evaluation.problem, evaluation.problem.arrays
    tanks: Counter[str] = Counter()
    for tank_use in evaluation.tanks:
        tanks[tank_use.period] += tank_use.count
    table = pd.DataFrame(
        {
            "Period": period.name,
            "Line": use.line.name if problem.has_several_lines else np.inf,
            "Spare minutes": round(spare_minutes(evaluation, m, t)),
            "Spare lots": use.line.max_lots[t] - use.lot_counts[t],
            "Spare tanks": data.max_tanks[t] - tanks[period.name] if problem.has_syrup else np.inf,
            "Spare warehouse space": data.warehouse_space[t] - evaluation.space_used[t],
        }
        for t, period in enumerate(problem.periods)
        for m, use in enumerate(evaluation.lines)
    )
    return table.loc[:, (table != np.inf).any()]


def _cost_heading(problem: Problem) -> str:
    return f"Cost ({problem.currency})" if problem.currency else "Cost"
