"""Bounds that count what is late by the day, which the models by period leave out."""

import time
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from planner.core.arrays import Arrays
from planner.core.daily_demand import DailyDemand
from planner.core.most_made import deadlines, most_made
from planner.engines.base import Engine
from planner.model.day_model import Bucket, buckets_of, day_model
from planner.model.variables import arc_shape
from planner.search.bounds.lazy_lp import UnfinishedError
from planner.search.bounds.relaxation import Relaxation, nearest_arcs
from planner.search.bounds.tree import Tree
from planner.search.tuning import BOUNDS


def least_late_cost(data: Arrays) -> float:
    """Return a late cost that no plan avoids, even if each item had the lines to itself.

    It can be added to a bound on all the other costs.
    """
    if (daily := data.daily) is None:
        return 0.0
    cost, free_stock = 0.0, daily.free_stock(data.initial_stock)
    for j, groups in enumerate(daily.groups):
        made = most_made(data, j)
        periods = data.period_at(deadlines(data, j)).clip(min=0)
        for k in np.flatnonzero(data.material_per_unit[:, j]):
            made = np.minimum(made, data.material_limit[k, periods] / data.material_per_unit[k, j])
        supply = free_stock[j] + made
        # At best, all of the supply has gone to the dearest needs.
        open_of_dearest = (groups.due.cumsum(axis=0).cumsum(axis=1) - supply).clip(min=0.0)
        cost += float(-np.diff(groups.late_costs, append=0.0) @ open_of_dearest.sum(axis=1))
    return cost


def day_bounds(data: Arrays, engine: Engine, seconds: float) -> Iterator[float]:
    """Yield bounds from the day model for about so long. It has as many days as that allows."""
    deadline = time.monotonic() + seconds
    if not data.daily or not (buckets := _affordable_buckets(data, data.daily, seconds)):
        return
    model, structure = day_model(data, data.daily, buckets)
    arcs = np.broadcast_to(nearest_arcs(structure), arc_shape(model.data))
    relaxation, money = Relaxation(engine, model, arcs), model.scaled.money
    for rough in relaxation.first_order_rounds(deadline):
        yield rough.bound * money
        if time.monotonic() > deadline:
            return
    with suppress(UnfinishedError):
        root = relaxation.solve_root(lambda: np.inf, deadline)
        tree = Tree(relaxation, root.bound, lambda: np.inf, lambda _: None, BOUNDS.tree)
        while np.isfinite(tree.bound):
            yield tree.bound * money
            if tree.is_exhausted or time.monotonic() > deadline:
                return
            tree.step(deadline)


def _affordable_buckets(data: Arrays, daily: DailyDemand, seconds: float) -> list[Bucket]:
    routes = sum(int(line.can_make.sum()) for line in data.lines)
    most = min(BOUNDS.day_cells_a_second * seconds, BOUNDS.most_day_cells) / max(routes, 1)
    chosen: list[Bucket] = []
    for periods in range(1, data.period_count + 1) if data.period_count <= most else ():
        if len(buckets := buckets_of(data, daily, periods)) > most:
            break
        chosen = buckets
    return chosen
