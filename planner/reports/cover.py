"""Stock as cover: the periods of demand that it lasts for."""

from dataclasses import dataclass

import numpy as np

from planner.core.arrays import Floats
from planner.core.evaluation import Evaluation
from planner.core.problem import Problem


@dataclass(frozen=True)
class Cover:
    """By [item, period]. NaN where no limit is set, or where no demand would use the stock up."""

    periods: Floats
    least: Floats
    most: Floats


def cover_of(evaluation: Evaluation, *, is_total: bool = False) -> Cover:
    """``is_total``: one row, for all items together."""
    data = evaluation.problem.arrays
    amounts = [data.demand, evaluation.stock, least_stock(evaluation.problem), data.cover_limit]
    demand, stock, floor, ceiling = (a.sum(0, keepdims=True) if is_total else a for a in amounts)
    means = whole_demand(evaluation.problem).mean(axis=1)
    means = means.sum(keepdims=True) if is_total else means
    least = np.where(floor > 0, _periods(demand, means, floor), np.nan)
    most = _periods(demand, means, ceiling)
    if not is_total:  # as the planner gave it, also where the demand ahead has gaps
        most[:] = np.array([item.max_cover for item in evaluation.problem.items], float)[:, None]
    return Cover(_periods(demand, means, stock), least, most)


def whole_demand(problem: Problem) -> Floats:
    """Return the demand by [item, period], with what has shipped of a period that has begun."""
    data = problem.arrays
    return data.daily.by_whole_period if data.daily else data.demand


def least_stock(problem: Problem) -> Floats:
    """By [item, period]: the safety stock and, at the end, the closing stock."""
    data = problem.arrays
    floor = np.tile(data.safety_stock[:, None], data.period_count)
    floor[:, -1] = np.maximum(floor[:, -1], data.closing_stock)
    return floor


def _periods(demand: Floats, means: Floats, stock: Floats) -> Floats:
    """Past the horizon, demand is the item's mean."""
    cover = np.zeros_like(stock)
    for j, t in np.argwhere(stock > 0).tolist():
        ahead = np.append(demand[j, t + 1 :], means[j])
        used = np.append(0.0, ahead[:-1].cumsum())
        whole = int(np.searchsorted(used, stock[j, t] * (1 - 1e-9))) - 1
        is_used_up = ahead[whole] > 0 and np.isfinite(stock[j, t])
        cover[j, t] = whole + (stock[j, t] - used[whole]) / ahead[whole] if is_used_up else np.nan
    return cover
