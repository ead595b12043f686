"""Demand and opening stock that put a plant under a chosen load."""

import math
from dataclasses import replace
from random import Random

import numpy as np

from planner.core.arrays import Arrays, Bools, Floats, LineArrays
from planner.core.problem import Problem

_DRAWS = 200
_SHARE_OF_IDLE_WEEKS = 0.12


def with_demand(
    plant: Problem, random: Random, sizes: list[float], load: float, round_to: int = 1
) -> Problem:
    """Draw demand and opening stock whose ``workload`` is ``load`` times each line's capacity.

    ``sizes`` say how well each item sells, 1 being usual. An item counts on its fastest line.
    """
    demand, stock = np.zeros((len(sizes), len(plant.periods))), np.zeros(len(sizes))
    for line, own in zip(plant.arrays.lines, own_items(plant.arrays), strict=True):
        drawn = _line_demand(plant, line, random, np.where(own, sizes, 0.0).tolist(), load)
        demand[own], stock[own] = (np.round(part[own] / round_to) * round_to for part in drawn)
    return replace(
        plant,
        items=tuple(
            replace(item, initial_stock=opening)
            for item, opening in zip(plant.items, stock.tolist(), strict=True)
        ),
        demand=tuple(map(tuple, demand.tolist())),
    )


def own_items(arrays: Arrays) -> Bools:
    """By [line, item], whether no other line fills the item faster."""
    minutes = [np.where(line.can_make, line.minutes_per_unit, np.inf) for line in arrays.lines]
    return np.argmin(minutes, axis=0) == np.arange(len(minutes))[:, None]


def to_make(demand: Floats, opening: Floats, closing: Floats) -> Floats:
    """By [item, period], the demand that the opening stock leaves, and the closing stock."""
    to_date = demand.cumsum(axis=1) - opening[:, None]
    to_date[:, -1] += closing
    return np.diff(np.maximum(to_date, 0.0), axis=1, prepend=0.0)


def workload(line: LineArrays, net_demand: Floats) -> tuple[Floats, Floats]:
    """By period, the minutes of filling with its cleanings, and of changeovers, to make this."""
    changeovers = [
        _nearest_neighbour_minutes(line.changeover_minutes, np.flatnonzero(due).tolist())
        for due in (net_demand > 1e-9).T
    ]
    with_cleanings = 1 + line.cleaning_minutes / line.clean_every
    return with_cleanings * (line.minutes_per_unit @ net_demand), np.array(changeovers)


def _line_demand(
    plant: Problem, line: LineArrays, random: Random, sizes: list[float], load: float
) -> tuple[Floats, Floats]:
    """A draw that crowds the early periods is made again: its backorders would long stay."""
    capacity = line.capacity.cumsum()
    best: tuple[float, Floats, Floats] | None = None
    for _ in range(_DRAWS):
        demand, stock = _draw(random, sizes, len(plant.periods))
        closing = (plant.closing_cover or 0) * demand.mean(axis=1)
        run, changeovers = workload(line, to_make(demand, stock, closing))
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
    return best[1:]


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
    demand, stock = np.zeros((len(sizes), periods)), np.zeros(len(sizes))
    for j, size in enumerate(sizes):
        if not size:
            continue
        idle_share = _SHARE_OF_IDLE_WEEKS / max(size, 0.8) ** 2  # best sellers sell every week
        demand[j] = [
            size * s * random.uniform(0.6, 1.4) * (random.random() > idle_share) for s in season
        ]
        stock[j] = size * short_horizon * random.triangular(0, 2.2, 1.0)
    return demand, stock
