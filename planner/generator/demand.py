"""Demand and opening stock that put a plant under a chosen load."""

import math
from dataclasses import replace
from random import Random

import numpy as np

from planner.core.arrays import Arrays, Floats
from planner.core.problem import Problem

_DRAWS = 200
_SHARE_OF_IDLE_WEEKS = 0.12


def with_demand(
    plant: Problem, random: Random, sizes: list[float], load: float, round_to: int = 1
) -> Problem:
    """Draw demand and opening stock whose ``workload`` is ``load`` times the capacity.

    ``sizes`` say how well each item sells, 1 being usual. A draw that crowds the early periods is
    made again, as its backorders would take long to clear.
    """
    capacity = plant.arrays.capacity.cumsum()
    best: tuple[float, Floats, Floats] | None = None
    for _ in range(_DRAWS):
        demand, stock = _draw(random, sizes, len(plant.periods))
        run, changeovers = workload(replace(plant.arrays, demand=demand, opening_balance=stock))
        room = load * capacity[-1] - changeovers.sum()
        if room <= 0 or not run.any():
            continue
        scale = room / run.sum()
        peak = float(((scale * run + changeovers).cumsum() / capacity).max())
        if best is None or peak < best[0]:
            best = peak, scale * demand, scale * stock
        if peak <= load + abs(1 - load) / 2:
            break
    if best is None:
        raise ValueError("Changeovers alone take more than this load. Raise the load.")
    demand, stock = (np.round(amounts / round_to) * round_to for amounts in best[1:])
    return replace(
        plant,
        items=tuple(
            replace(item, initial_stock=opening)
            for item, opening in zip(plant.items, stock.tolist(), strict=True)
        ),
        demand=tuple(map(tuple, demand.tolist())),
    )


def workload(arrays: Arrays) -> tuple[Floats, Floats]:
    """By period, the minutes of bottling and of changeovers to make each period's net demand."""
    net = arrays.net_demand
    changeovers = [
        _nearest_neighbour_minutes(arrays.changeover_minutes, np.flatnonzero(due).tolist())
        for due in (net > 1e-9).T
    ]
    return arrays.minutes_per_unit @ net, np.array(changeovers)


def _nearest_neighbour_minutes(minutes: Floats, waiting: list[int]) -> float:
    total = 0.0
    current = waiting.pop(0) if waiting else 0
    while waiting:
        following = waiting.pop(int(minutes[current, waiting].argmin()))
        total += minutes[current, following]
        current = following
    return total


def _draw(random: Random, sizes: list[float], periods: int) -> tuple[Floats, Floats]:
    """All items follow one season, and most open with a week or two in stock."""
    phase = random.uniform(0, 2 * math.pi)
    season = [1 + 0.12 * math.sin(phase + 2 * math.pi * t / 52) for t in range(periods)]
    short_horizon = min((periods - 1) / 3, 1.0)
    demand, stock = [], []
    for size in sizes:
        idle_share = _SHARE_OF_IDLE_WEEKS / max(size, 0.8) ** 2  # best sellers sell every week
        demand.append(
            [size * s * random.uniform(0.6, 1.4) * (random.random() > idle_share) for s in season]
        )
        stock.append(size * short_horizon * random.triangular(0, 2.2, 1.0))
    return np.array(demand), np.array(stock)
