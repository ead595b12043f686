"""Where the cost comes from."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from planner.core.arrays import Floats
from planner.core.evaluation import COST_NAMES, Evaluation
from planner.reports.cost_split import costs_by_item, costs_by_kind, costs_by_line, costs_by_period


def cost_by_kind_table(evaluation: Evaluation) -> pd.DataFrame:
    currency = evaluation.problem.currency
    rows = [[COST_NAMES[kind], cost] for kind, cost in costs_by_kind(evaluation).items()]
    return pd.DataFrame(rows, columns=["Kind", f"Cost ({currency})" if currency else "Cost"])


def cost_by_period_table(evaluation: Evaluation) -> pd.DataFrame:
    return _table("Period", evaluation.problem.arrays.period_index, costs_by_period(evaluation))


def cost_by_item_table(evaluation: Evaluation) -> pd.DataFrame:
    return _table("Item", evaluation.problem.arrays.item_index, costs_by_item(evaluation))


def cost_by_line_table(evaluation: Evaluation) -> pd.DataFrame:
    names = (use.line.name or "" for use in evaluation.lines)
    return _table("Line", names, costs_by_line(evaluation))


def _table(key: str, names: Iterable[str], costs: dict[str, Floats]) -> pd.DataFrame:
    shown = {COST_NAMES[kind]: values for kind, values in costs.items()}
    return pd.DataFrame({key: list(names)} | shown | {"Total": np.sum(list(costs.values()), 0)})
