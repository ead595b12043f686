"""What the changeover matrix allows the tight formulation to assume and to exploit."""

from dataclasses import dataclass

import numpy as np

from planner.core.arrays import Arrays, Bools, Floats
from planner.core.problem import Problem

_FAMILY_RATIO = 0.7  # changing within a family costs at most this share of leaving it


@dataclass(frozen=True)
class Structure:
    # Some optimal plan has no setup-only lot: times and costs obey the triangle inequality,
    # startups included, and there is no forbidden changeover, carry-over or pin.
    setups_always_run: bool
    # False if every order of the same lots takes the same time and costs the same: each
    # changeover equals the next item's startup, and there is no carry-over or pin.
    order_matters: bool
    families: Bools  # [family, item]: items that are cheap to change between, such as one pack
    effort: Floats  # [from, to]: cost, then time, as one number; huge where forbidden


def structure_of(problem: Problem) -> Structure:
    data = problem.arrays
    is_open = (data.allowed | np.eye(data.item_count, dtype=bool)).all()
    is_plain = bool(is_open) and not (data.carry_over or problem.pins)
    is_like_startup = (data.changeover_minutes == data.startup_minutes) & (
        data.changeover_cost == data.startup_cost
    )
    order_matters = not (is_plain and is_like_startup[data.allowed].all())
    always_run = (
        is_plain
        and _has_no_shortcut(data.changeover_minutes, data.startup_minutes)
        and _has_no_shortcut(data.changeover_cost, data.startup_cost)
    )
    effort = effort_of(data)
    families = _families(effort)
    return Structure(always_run, order_matters, families if order_matters else families[:0], effort)


def _has_no_shortcut(changeover: Floats, startup: Floats) -> bool:
    direct = np.vstack([changeover, startup])
    return all(
        (direct <= direct[:, [via]] + changeover[via] + 1e-9).all()
        for via in range(len(changeover))
    )


def minute_value(data: Arrays) -> float:
    """What a minute of changeover counts for in heuristics: little, beside its cost."""
    minutes = data.changeover_minutes.sum()
    return float(0.1 * data.changeover_cost.sum() / minutes + 1e-6) if minutes else 0.0


def effort_of(data: Arrays) -> Floats:
    effort = data.changeover_cost + minute_value(data) * data.changeover_minutes
    effort = np.where(data.allowed, effort, 1000 * (effort.max() + data.startup_cost.max() + 1))
    np.fill_diagonal(effort, 0.0)
    return effort


def _families(effort: Floats) -> Bools:
    """Average-linkage clusters that are much closer within than to their nearest neighbour.

    Written out because importing scipy's clustering takes longer than a small solve.
    """
    size = len(effort)
    distance = (effort + effort.T) / 2 + np.diag(np.full(size, np.inf))
    members, spread = np.eye(size, dtype=bool), np.zeros(size)
    families = []
    for _ in range(size - 1):
        pair = list(np.unravel_index(distance.argmin(), distance.shape))
        kept, merged = pair
        apart, counts = distance[kept, merged], members[pair].sum(axis=1)
        is_family = (counts > 1) & (spread[pair] < _FAMILY_RATIO * apart)
        families += list(members[pair][is_family])
        distance[kept] = distance[:, kept] = counts @ distance[pair] / counts.sum()
        distance[merged] = distance[:, merged] = distance[kept, kept] = np.inf
        members[kept] |= members[merged]
        spread[kept] = apart
    return np.array(families, dtype=bool).reshape(-1, size)
