"""What the changeover matrices allow the tight formulation to assume and to exploit."""

from dataclasses import dataclass

import numpy as np

from planner.core.arrays import Bools, Floats, Ints, LineArrays
from planner.core.problem import Problem
from planner.core.rules.pins import lines_of, needs_lot
from planner.core.rules.setups import forbids_nothing, has_no_detour

_FAMILY_RATIO = 0.7  # changing within a family costs at most this share of leaving it


@dataclass(frozen=True)
class Structure:
    # By [line, item, period]: some optimal plan has no setup-only lot here, unless to carry the
    # setup over. No detour pays on the line, and no pin asks for the lot or counts it.
    setups_always_run: Bools
    # False if every order of the same lots takes the same time and costs the same: each changeover
    # equals the next item's startup, and there is no carried run, pin, syrup room or cleaning.
    order_matters: bool
    families: Bools  # [family, item]: items that are cheap to change between, such as one pack
    family_lines: Ints
    effort: Floats  # [line, from, to]: cost, then time, as one number; huge where forbidden


def structure_of(problem: Problem) -> Structure:
    data = problem.arrays
    is_direct = np.array([has_no_detour(line) for line in data.lines])
    always_run = is_direct[:, None, None] & np.ones(data.demand.shape, dtype=bool)
    for pin in filter(needs_lot, problem.pins):
        items = slice(None) if (pin.position or 0) > 1 else data.item_index[pin.item]
        always_run[lines_of(data, pin), items, data.period_index[pin.period]] = False
    is_plain = not (data.may_carry.any() or problem.pins or data.has_stops)
    order_matters = not (is_plain and all(map(_is_like_startup, data.lines)))
    effort = np.array([effort_of(line) for line in data.lines])
    found = [
        (m, members)
        for m, line in enumerate(data.lines)
        for members in (families_of(line) if order_matters else ())
    ]
    families = np.array([members for _, members in found], dtype=bool).reshape(-1, data.item_count)
    lines = np.array([m for m, _ in found], dtype=np.int64)
    return Structure(always_run, order_matters, families, lines, effort)


def _is_like_startup(line: LineArrays) -> bool:
    is_like = (line.changeover_minutes == line.startup_minutes) & (
        line.changeover_cost == line.startup_cost
    )
    return forbids_nothing(line) and bool(is_like[line.allowed].all())


def minute_value(line: LineArrays) -> float:
    """What a minute of changeover counts for in heuristics: little, beside its cost."""
    minutes = line.changeover_minutes.sum()
    return float(0.1 * line.changeover_cost.sum() / minutes) or 1.0 if minutes else 0.0


def effort_of(line: LineArrays) -> Floats:
    effort = line.changeover_cost + minute_value(line) * line.changeover_minutes
    effort = np.where(line.allowed, effort, 1000 * (effort.max() + line.startup_cost.max() or 1))
    np.fill_diagonal(effort, 0.0)
    return effort


def families_of(line: LineArrays) -> Bools:
    """By [family, item]. Two are apart or one holds the other, and the smaller comes first."""
    found = _clusters(effort_of(line)[np.ix_(line.can_make, line.can_make)])
    families = np.zeros((len(found), len(line.can_make)), dtype=bool)
    families[:, line.can_make] = found
    return families


def _clusters(effort: Floats) -> Bools:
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
    return np.array(families, dtype=bool).reshape(len(families), size)
